"""Rolling two finished outlines, and measuring the gaps between them.

Nothing here knows how the teeth were made, so a mistake of the generator cannot hide.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gearcad.geometry.distance import Boundary, Vicinity
from gearcad.geometry.outline import Outline
from gearcad.numerics import Indices, Points, Reals, dot, expand, find_minima
from gearcad.pitch.pair import PitchPair

DRIVE, COAST, ANYWHERE = range(3)
"""The columns of a table of gaps: on the driving flanks, on the coasting ones, and the least."""
ON_FLANK = 0.5
"""A gap lies between two flanks if its direction is within 60° of the pitch curves' tangent."""
PROBE_SPACING = 0.3
"""In modules. The least gap between two probes is then found from the slope at each."""
PARALLEL = 5e-5
"""In radians. Over the probes' spacing, so small a slope changes a gap by 1.5e-5 module."""
FINEST_SHARE = 1e-4
"""Of an edge: how exactly a least gap is placed where it lies at a corner of the mate."""
_GAP_TOLERANCE = 1e-5
"""In modules: how far a least gap between two probes may lie below the one that is found."""
_NEARBY_CORNERS = np.arange(-1, 3)[:, None]
"""Counted from the start of an edge: its own two corners, and the next on either side."""
_RUN = 8
"""Probes are culled in runs of this many."""
_POSES_AT_ONCE = 512
_LONGEST_STRIDE = 24
"""In poses. At the verifier's step, a tooth stays near the mate for about sixty."""


def loaded_flanks(direction: int) -> tuple[int, int]:
    """The columns of the driving and of the coasting flanks, for t growing (+1) or falling (−1)."""
    return (DRIVE, COAST) if direction > 0 else (COAST, DRIVE)


@dataclass(frozen=True)
class Gaps:
    """For each pose, the least gap on the driving flanks, on the coasting flanks, and anywhere."""

    t: Reals
    gap: Reals
    edge: Indices
    """The driver's edge at each of those gaps."""


@dataclass(frozen=True)
class _Probes:
    """Points round an outline, back to the first, with one at each end of every edge.

    The rest describes the interval from each to the next, with a row for either end.
    """

    points: Points
    edge: Indices
    shares: Reals
    velocities: Points
    """For each unit of the edge's share."""

    @staticmethod
    def along(outline: Outline, spacing: float) -> "_Probes":
        edge, share = even_places(outline.edge_lengths, spacing)
        points, tangents = outline.along(edge, share)
        starts = np.append(np.flatnonzero(share < 1), len(share) - 1)
        ends = np.minimum([starts, starts + 1], len(share) - 1)
        velocities = tangents * outline.edge_lengths[edge]
        return _Probes(points[starts], edge[starts], share[ends], velocities[ends])


class _Found(NamedTuple):
    """Gaps at single points, in any order."""

    pose: Indices
    gap: Reals
    towards: Points
    """The direction from the driver to its mate, in the driver's frame."""
    edge: Indices


class GapGauge:
    """Measures the gaps between two outlines, up to ``reach``, at any poses of their motion."""

    def __init__(
        self,
        pair: PitchPair,
        outlines: tuple[Outline, Outline],
        boundaries: tuple[Boundary, Boundary],
        module: float,
        reach: float,
    ) -> None:
        self.pair = pair
        self.driver = outlines[0]
        self.boundaries = boundaries
        self.reach = reach
        self.tolerance = _GAP_TOLERANCE * module
        spacing = PROBE_SPACING * module
        self.probes = _Probes.along(self.driver, spacing)
        self.corners = outlines[1].spans[outlines[1].first[:-1], 0]
        self.in_reach = Vicinity(boundaries[1].vertices, reach)
        coarse = outlines[1].along(*even_places(outlines[1].edge_lengths, 2 * spacing))[0]
        bound = reach + (_RUN / 2 + 1) * spacing
        self.near, self.around = Vicinity(coarse, bound), Vicinity(coarse, 1.5 * bound)

    def measure(self, t: Reals) -> Gaps:
        """The gaps at the given travels, which must be in order."""
        parts = [self._measure(t[k : k + _POSES_AT_ONCE]) for k in range(0, len(t), _POSES_AT_ONCE)]
        return Gaps(t, *(np.concatenate(column) for column in zip(*parts, strict=True)))

    def _measure(self, t: Reals) -> tuple[Reals, Indices]:
        rotation, shift = self.pair.pose(t)
        pose, probe, moved = self._near_probes(rotation, shift)
        gap, normal, mate_edge = self.boundaries[1].measure(moved, self.reach)
        [within] = (gap < self.reach).nonzero()
        pose, probe = pose[within], probe[within]
        towards = -normal[within] * rotation.conj()[pose]
        probed = _Found(pose, gap[within], towards, self.probes.edge[probe])
        cornered = self._corners(pose, moved[within], mate_edge[within], rotation, shift)
        tangent = np.exp(1j * (t + np.pi / 2 - self.pair.polar.obliquity(t)))

        def least_of(*found: _Found) -> tuple[Reals, Indices]:
            pose, gap, towards, edge = (np.concatenate(each) for each in zip(*found, strict=True))
            return least_gaps(len(t), pose, gap, dot(towards, tangent[pose]), edge, self.reach)

        least, edges = least_of(probed, cornered)
        if between := self._between(probed, probe, rotation, shift, least.max(axis=1)):
            lower, their_edges = least_of(*between)
            return np.minimum(least, lower), np.where(lower < least, their_edges, edges)
        return least, edges

    def _near_probes(self, rotation: Points, shift: Points) -> tuple[Indices, Indices, Points]:
        """In order, the poses and probes that may be within reach; and where the mate sees them."""
        (pose, run), points = self._near_runs(rotation, shift), self.probes.points
        probe = np.minimum(_RUN * run[:, None] + np.arange(_RUN), len(points) - 1)
        moved = (points[probe] * rotation[pose, None] + shift[pose, None]).ravel()
        [near] = self.in_reach.may_hold(moved).nonzero()
        return pose[near // _RUN], probe.ravel()[near], moved[near]

    def _near_runs(self, rotation: Points, shift: Points) -> tuple[Indices, Indices]:
        """The same for runs of probes, wherever on the driver they are."""
        last = len(self.probes.points) - 1
        middles = self.probes.points[np.minimum(np.arange(0, last + 1, _RUN) + _RUN // 2, last)]
        # The whole driver is looked at in a few poses; those between inherit what was near.
        stride = max(1, min(len(middles) // 24, len(rotation) // 4, _LONGEST_STRIDE))
        keys = np.append(np.arange(0, len(rotation) - 1, stride), len(rotation) - 1)
        near = self.around.may_hold(middles * rotation[keys, None] + shift[keys, None])
        near = near | np.roll(near, 1, axis=1) | np.roll(near, -1, axis=1)
        near[:-1] |= near[1:]
        key, run = np.nonzero(near)
        each, offset = expand(np.diff(keys, append=len(rotation))[key])
        pose, run = keys[key[each]] + offset, run[each]
        close = self.near.may_hold(middles[run] * rotation[pose] + shift[pose])
        return np.divmod(np.sort((pose * len(middles) + run)[close]), len(middles))

    def _between(
        self, probed: _Found, probe: Indices, rotation: Points, shift: Points, widest: Reals
    ) -> list[_Found]:
        """Gaps between each probe and the next, down to where the two outlines are parallel.

        ``widest`` is each pose's wider flank gap so far. No gap above that could change its row.
        """
        [low] = ((probe[1:] == probe[:-1] + 1) & (probed.pose[1:] == probed.pose[:-1])).nonzero()
        ends = np.array([low, low + 1])
        slopes = -dot(self.probes.velocities.take(probe[low], axis=1), probed.towards[ends])
        [dips] = ((slopes[0] < 0) & (slopes[1] > 0)).nonzero()
        low = low[dips]
        found = []

        def look(share: Reals, rows: Indices) -> tuple[Reals, Reals]:
            pose, edge = probed.pose[low[rows]], probed.edge[low[rows]]
            (point, tangent), turn = self.driver.along(edge, share), rotation[pose]
            gap, normal, _ = self.boundaries[1].measure(point * turn + shift[pose], self.reach)
            found.append(_Found(pose, gap, -normal * turn.conj(), edge))
            return gap, dot(tangent * turn, normal) * self.driver.edge_lengths[edge]

        find_minima(
            look,
            self.probes.shares[:, probe[low]],
            probed.gap[ends[:, dips]],
            slopes[:, dips],
            unknown="the least gap between two flanks",
            tolerance=self.tolerance,
            ceilings=widest[probed.pose[low]],
        )
        return found

    def _corners(
        self, pose: Indices, near: Points, mate_edge: Indices, rotation: Points, shift: Points
    ) -> _Found:
        """The gaps at the mate's corners, which can slip between the driver's probes."""
        count = len(self.corners)
        nearby = (np.arange(count) + _NEARBY_CORNERS) % count
        offset = self.corners[nearby].take(mate_edge, axis=1) - near
        [place] = (np.abs(offset) < self.reach).ravel().nonzero()
        step, row = np.divmod(place, len(near))
        found = np.sort(pose[row] * count + nearby[step, mate_edge[row]])
        pose, corner = np.divmod(found[np.diff(found, prepend=-1) > 0], count)
        seen = (self.corners[corner] - shift[pose]) * rotation[pose].conj()
        return _Found(pose, *self.boundaries[0].measure(seen, self.reach))


def least_gaps(
    poses: int, pose: Indices, gap: Reals, lean: Reals, edge: Indices, reach: float
) -> tuple[Reals, Indices]:
    """The tables of `Gaps`, from every gap that was found. A pose that has none gets ``reach``.

    ``lean`` is the cosine between a gap's direction from the driver, and the direction of s.
    """
    # The driver turns clockwise, so it pushes with the flanks that face back along its curve.
    [flank] = (np.abs(lean) > ON_FLANK).nonzero()
    kind = np.where(lean[flank] < 0, DRIVE, COAST)
    cell = np.concatenate([3 * pose[flank] + kind, 3 * pose + ANYWHERE])
    gap, edge = np.append(gap[flank], gap), np.append(edge[flank], edge)
    least, edges = np.full(3 * poses, np.inf), np.zeros(3 * poses, np.intp)
    np.minimum.at(least, cell, gap)
    [is_least] = (gap == least[cell]).nonzero()
    edges[cell[is_least]] = edge[is_least]
    return np.where(np.isinf(least), reach, least).reshape(-1, 3), edges.reshape(-1, 3)


def even_places(lengths: Reals, spacing: float) -> tuple[Indices, Reals]:
    """On edges of these lengths, with both their ends: each place's edge, and its share of that."""
    counts = np.ceil(lengths / spacing).astype(int)
    edge, index = expand(counts + 1)
    return edge, index / counts[edge]
