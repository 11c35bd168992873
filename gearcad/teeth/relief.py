"""Tip relief: lowering the tips that would strike the other gear.

A tip strikes only where it has no conjugate partner: in the other's fillet or undercut, or on
another tip as they leave the mesh. So the flank that carries the contact is never touched.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gearcad.cutters.tooth_form import meeting_period
from gearcad.cutters.trim import ToothSides
from gearcad.geometry.distance import Boundary
from gearcad.numerics import Indices, Mask, Reals
from gearcad.pitch.pair import PitchPair
from gearcad.pitch.relative_motion import passing_gaps, passing_gaps_in_sections
from gearcad.teeth.family import SectionFamily
from gearcad.teeth.gear import Gear

SLACK = 1.2e-4
"""In modules: how much nearer than half the backlash a tip may come. It covers fitting errors."""
_LEVELS = 6
"""The highest clear level is sought among this many, twice over: to 1/36 of the addendum."""
_MANY_SIDES = 100
"""Most tips pass at the first level, so with more sides than this it is tried alone first."""

Gears = tuple[Gear, Gear]


def relieve(
    gears: Gears, pair: PitchPair, half_backlash: float, hollows_first: bool = False
) -> Gears:
    """Both gears with their colliding tips lowered, the mate's first.

    With ``hollows_first``, the driver's tips in its hollows go before those. Where two tips strike,
    the one in the hollow is the better to lose: it meets little but its partner's undercut.

    A gear that needs no relief comes back as the same object.
    """
    both = list(gears)
    for turn, index in enumerate((0, 1, 0) if hollows_first else (1, 0)):
        gear = both[index]
        side = np.arange(len(gear.sides.top))
        if hollows_first and not turn:
            side = side[gear.pitch_curve.curvature(gear.sides.envelope.gaps) < 0]
        other = both[1 - index]
        passage = Passage(pair, index, other.boundary, half_backlash, _meetings(gear, other))
        sides = passage.relieved(gear.sides, side)
        if sides is not gear.sides:
            lowered = int((sides.top < gear.sides.top).sum()) * gear.spacing.repeats
            count = min(gear.relieved_sides + lowered, 2 * gear.spacing.count)
            both[index] = replace(gear.with_sides(sides), relieved_sides=count)
    return both[0], both[1]


def tips_pass(
    pair: PitchPair, owner: int, family: SectionFamily, others: Sequence[Gear], half_backlash: float
) -> Mask:
    """For each section of a helical gear: whether its tips need no relief against the other's."""
    sides, module = family.sides, family.gear.form.module
    points, _, feet = sides.envelope.at(np.arange(len(sides.top)), sides.top)
    meetings, rows = _meetings(family.gear, others[0]), len(others)
    moving = (
        np.repeat(points, len(meetings)).reshape(rows, -1),
        np.add.outer(feet, meetings).reshape(rows, -1),
    )
    boundaries = [each.boundary for each in others]
    gaps = passing_gaps_in_sections(pair, owner, *moving, boundaries, module, half_backlash)[0]
    return np.asarray(gaps.min(axis=1) > half_backlash - SLACK * module)


def _meetings(gear: Gear, other: Gear) -> Reals:
    """`Passage.start`, for a gear that shares its s with the pair."""
    own = gear.spacing
    return own.pitch * np.arange(0, meeting_period(own, other.spacing), own.run)


@dataclass(frozen=True)
class Passage:
    """The way of the driver's (0) or the mate's (1) teeth past the ``other`` gear."""

    pair: PitchPair
    owner: int
    other: Boundary
    half_backlash: float
    start: Reals | float = 0.0
    """The pair's s at which the teeth's own s is 0; several, if they meet unlike teeth in turn."""

    def is_clear(self, sides: ToothSides, side: Indices, u: Reals) -> Mask:
        """Whether those points of the sides pass by half the backlash."""
        points, _, feet = sides.envelope.at(side, u)
        module, wanted = sides.envelope.form.module, self.half_backlash
        moving = (
            np.tile(points.ravel(), np.size(self.start)),
            np.add.outer(self.start, feet).ravel(),
        )
        gaps = passing_gaps(self.pair, self.owner, *moving, self.other, module, wanted)[0]
        return gaps.reshape(-1, *points.shape).min(axis=0) > wanted - SLACK * module

    def relieved(self, sides: ToothSides, chosen: Indices) -> ToothSides:
        """The chosen sides, lowered until their tip corners pass, or else to the pitch curve."""
        side = chosen[~self.is_clear(sides, chosen, sides.top[chosen])] if len(chosen) else chosen
        if not len(side):
            return sides
        high = sides.top[side]
        low = np.minimum(sides.floor[side] + 0.01, high)
        rows = np.arange(len(side))
        for is_first in (True, False):
            levels = np.linspace(high, low, _LEVELS + 1).T
            u = sides.outside_loops(side, levels[:, 1:-1])
            clear, left = np.ones((len(side), _LEVELS), bool), rows
            if is_first and len(side) > _MANY_SIDES:
                left = rows[~self.is_clear(sides, side, u[:, 0])]
            if len(left):
                clear[left, :-1] = self.is_clear(sides, side[left, None], u[left])
            highest = clear.argmax(axis=1)
            high, low = levels[rows, highest], levels[rows, highest + 1]
        return sides.lowered(side, low)
