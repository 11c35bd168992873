"""Turning two finished bevel gears on their axes, and measuring the gaps between them.

Both are cones about one apex. So every gap is greatest at the outer end, and shrinks in proportion
towards that apex; and if the outer ends are clear of each other, all of the teeth are.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from gearcad.gearing.bevel.profile import Profile, along
from gearcad.numerics import Indices, Reals, find_roots
from gearcad.verify.gaps import FINEST_SHARE, PARALLEL, PROBE_SPACING, Gaps, even_places, least_gaps

_RUN = 8
"""Probes are culled in runs of this many."""
_PAIRS_AT_ONCE = 150_000
"""Of a pose and a run."""

_Found = tuple[Indices, Reals, Reals, Indices]
"""For some gaps: the pose, the size, the direction from the driver, and the driver's patch."""


def turned(matrices: Reals, vectors: Reals) -> Reals:
    return np.asarray(np.einsum("...ij,...j->...i", matrices, vectors))


def turned_back(matrices: Reals, vectors: Reals) -> Reals:
    return np.asarray(np.einsum("...ji,...j->...i", matrices, vectors))


@dataclass(frozen=True)
class ConeGauge:
    """Measures up to ``reach``. At each travel, ``rotation`` takes the driver's vectors to the
    mate's, and ``onward`` is the driver's direction of s at the pitch point."""

    driver: Profile
    mate: Profile
    rotation: Callable[[Reals], Reals]
    onward: Callable[[Reals], Reals]
    reach: float

    def measure(self, t: Reals) -> Gaps:
        step = max(1, _PAIRS_AT_ONCE * _RUN // len(self._probes[0]))
        parts = [self._measure(t[first : first + step]) for first in range(0, len(t), step)]
        return Gaps(t, *(np.concatenate(column) for column in zip(*parts, strict=True)))

    def _measure(self, t: Reals) -> tuple[Reals, Indices]:
        rotation = self.rotation(t)
        found = *self._at_probes(rotation), self._at_corners(rotation)
        columns = [np.concatenate(each) for each in zip(*found, strict=True)]
        pose, gap, towards, patch = (each[columns[1] < self.reach] for each in columns)
        lean = along(towards, self.onward(t)[pose])
        return least_gaps(len(t), pose, gap, lean, patch, self.reach)

    def _at_probes(self, rotation: Reals) -> tuple[_Found, _Found]:
        """From places on the driver; and from between two, where both gears are parallel."""
        patch, share, points, tangents = self._probes
        first = np.arange(0, len(points), _RUN)
        middles = points[np.minimum(first + _RUN // 2, len(points) - 1)]
        bound = self.reach + (_RUN / 2 + 1) * PROBE_SPACING * self.driver.module
        pose, run = _near(rotation, middles, self._trees[1], bound)
        # Each run takes in the next one's first probe, so that no interval is left out.
        probe = np.minimum(first[run, None] + np.arange(_RUN + 1), len(points) - 1)
        gap, normal, _ = self.mate.measure(
            points[probe] @ rotation[pose].swapaxes(1, 2), self.reach
        )
        normal = normal @ rotation[pose]
        slope, near = along(tangents[probe], normal), np.nonzero(gap < self.reach)
        dips = (slope[:, :-1] < 0) & (slope[:, 1:] > 0) & (np.diff(patch[probe]) == 0)
        row, column = np.nonzero(dips)
        before, turn = probe[row, column], rotation[pose[row]]

        def look(at: Reals, rows: Indices) -> tuple[Reals, Reals, Reals]:
            point, tangent = self.driver.at(patch[before[rows]], at)
            gap, normal, _ = self.mate.measure(turned(turn[rows], point), self.reach)
            normal = turned_back(turn[rows], normal)
            return gap, normal, along(tangent, normal)

        parallel = find_roots(
            lambda at, rows: look(at, rows)[2],
            share[before],
            share[before + 1],
            unknown="the least gap between two flanks",
            tolerance=PARALLEL,
            resolution=FINEST_SHARE,
            or_nearer_end=True,
        )
        least, between, _ = look(parallel, np.arange(len(row)))
        return (
            (pose[near[0]], gap[near], -normal[near], patch[probe[near]]),
            (pose[row], least, -between, patch[before]),
        )

    def _at_corners(self, rotation: Reals) -> _Found:
        """From the mate's corners, which can slip between the driver's probes."""
        back, corners = rotation.swapaxes(1, 2), self._corners
        pose, corner = _near(back, corners, self._trees[0], self.reach + self.mate.module / 8)
        return pose, *self.driver.measure(turned(back[pose], corners[corner]), self.reach)

    @cached_property
    def _probes(self) -> tuple[Indices, Reals, Reals, Reals]:
        patch, share = even_places(self.driver.lengths, PROBE_SPACING * self.driver.module)
        return patch, share, *self.driver.at(patch, share)

    @cached_property
    def _corners(self) -> Reals:
        return self.mate.at(np.arange(len(self.mate.role)), np.zeros(()))[0]

    @cached_property
    def _trees(self) -> list[cKDTree]:
        return [cKDTree(each.outline[::2]) for each in (self.driver, self.mate)]


def _near(rotation: Reals, points: Reals, tree: cKDTree, bound: float) -> tuple[Indices, Indices]:
    """The poses and the points that come within ``bound`` of the other gear, wherever that is."""
    pose, point = np.nonzero(rotation[:, 2] @ points.T < tree.maxes[2] + bound)
    distance = tree.query(turned(rotation[pose], points[point]), distance_upper_bound=bound)[0]
    return pose[distance < bound], point[distance < bound]
