"""The plane sections of a helical gear as one family, which is solved in one array.

A side of a tooth depends only on where its gap stands on the pitch curve. So the sections at
several heights are one envelope with that many times the teeth.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gearcad.cutters.trim import ToothSides
from gearcad.numerics import Indices, Points, Reals
from gearcad.teeth.gear import Gear, explaining_lost_teeth
from gearcad.teeth.outline import fitted_chains, land_ends

_TEETH_AT_ONCE = 256
"""More in one array would take more memory, and save no time."""
_SAME_TOP = 1e-8
"""As a range of u: two sides whose tops were solved to their tolerance differ by less."""


def in_batches(sections: Indices, teeth: int) -> list[Indices]:
    """The sections, of so many teeth each, in groups that are small enough to solve at once."""
    size = max(1, _TEETH_AT_ONCE // teeth)
    return [sections[first : first + size] for first in range(0, len(sections), size)]


@dataclass(frozen=True)
class SectionFamily:
    """The sections of ``gear`` whose teeth have slid by each of ``distances``."""

    gear: Gear
    distances: Reals
    sides: ToothSides
    """One run of teeth for each section in turn."""

    @staticmethod
    def of(gear: Gear, distances: Reals) -> "SectionFamily":
        batches = in_batches(distances, gear.spacing.run)
        return SectionFamily(gear, distances, ToothSides.joined([*map(gear.slid_sides, batches)]))

    def refined(self) -> "SectionFamily":
        """With one more section midway between each two, which must lead away from 0."""
        middles = SectionFamily.of(self.gear, (self.distances[1:] + self.distances[:-1]) / 2)
        distances = np.append(self.distances, middles.distances)
        both = SectionFamily(self.gear, distances, ToothSides.joined([self.sides, middles.sides]))
        return both.at(distances[np.argsort(np.abs(distances))])

    def at(self, distances: Reals) -> "SectionFamily":
        """Only the sections at those of its distances, in that order."""
        sections = np.abs(distances[:, None] - self.distances).argmin(axis=1)
        return SectionFamily(self.gear, distances, self.sides.part(self.sides_of(sections)))

    def sides_of(self, sections: Indices) -> Indices:
        """The numbers that the sides of those sections have in ``sides``."""
        count = 2 * self.gear.spacing.run
        return np.asarray(count * sections[:, None] + np.arange(count)).ravel()

    @cached_property
    def lands(self) -> tuple[Points, Points]:
        """`land_ends`, with a first axis for the sections."""
        roots, tips = land_ends(self.sides, self.gear.spacing)
        return roots.reshape(len(self.distances), -1, 2), tips.reshape(len(self.distances), -1, 2)

    @cached_property
    def gears(self) -> list[Gear]:
        """Each section with its outline. One that is the very ``gear`` comes as that."""
        gear, every = self.gear, np.arange(len(self.distances))
        tops = self.sides.top.reshape(len(every), -1)
        is_own = (self.distances == 0) & (np.abs(tops - gear.sides.top).max(axis=1) < _SAME_TOP)
        known = {float(each): gear for each in self.distances[is_own]} | gear.last_section
        missing = np.flatnonzero([each not in known for each in self.distances.tolist()])
        for batch in in_batches(missing, gear.spacing.run):
            with explaining_lost_teeth(gear.name):
                sides = self.sides.part(self.sides_of(batch))
                chains = fitted_chains(sides, gear.spacing, gear.tolerance)
            for index, chain in zip(batch, chains, strict=True):
                sides = self.sides.part(self.sides_of(np.array([index])))
                section = gear.with_slid_sides(sides, distance := float(self.distances[index]))
                known[distance] = replace(section, ready=gear.closed(chain))
        if (slide := gear.spacing.slide) in known:
            gear.last_section[slide] = known[slide]
        return [known[each] for each in self.distances.tolist()]
