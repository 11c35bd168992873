"""Rolling two finished outlines, and measuring the gaps between them.

Nothing here knows how the teeth were made, so a mistake of the generator cannot hide.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from gearcad.geometry.distance import Boundary
from gearcad.geometry.outline import Outline
from gearcad.numerics import Indices, Points, Reals, columns, dot, expand, find_roots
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
        self.spacing = PROBE_SPACING * module
        self.edge, self.share = _probes(self.driver, self.spacing)
        self.points, self.tangents = self.driver.along(self.edge, self.share)
        self.runs = self.points[
            np.minimum(np.arange(0, len(self.points), _RUN) + _RUN // 2, len(self.points) - 1)
        ]
        edge, share = _probes(outlines[1], 2 * self.spacing)
        self.coarse = cKDTree(columns(outlines[1].along(edge, share)[0]))
        self.corners = outlines[1].spans[outlines[1].first[:-1], 0]
        self.corner_tree = cKDTree(columns(self.corners))

    def measure(self, t: Reals) -> Gaps:
        """The gaps at the given travels, which must be in order."""
        parts = [self._measure(t[k : k + _POSES_AT_ONCE]) for k in range(0, len(t), _POSES_AT_ONCE)]
        return Gaps(t, *(np.concatenate(column) for column in zip(*parts, strict=True)))

    def _measure(self, t: Reals) -> tuple[Reals, Indices]:
        rotation, shift = self.pair.pose(t)
        pose, run = self._near_runs(rotation, shift)
        # Each run takes in the next one's first probe, so that no interval is left out.
        probe = np.minimum(run[:, None] * _RUN + np.arange(_RUN + 1), len(self.points) - 1)
        turn, move = rotation[pose, None], shift[pose, None]
        gap, normal, _ = self.boundaries[1].measure(self.points[probe] * turn + move, self.reach)
        slope = dot(self.tangents[probe] * turn, normal)
        minima = (slope[:, :-1] < 0) & (slope[:, 1:] > 0)
        row, column = np.nonzero(minima & (np.diff(self.edge[probe]) == 0))
        near = np.nonzero(gap < self.reach)
        found = [
            (
                pose[near[0]],
                gap[near],
                -normal[near] * turn[near[0], 0].conj(),
                self.edge[probe[near]],
            ),
            self._between(pose[row], probe[row, column], rotation, shift),
        ]
        found.append(
            self._corners(found[0][0], (self.points[probe] * turn + move)[near], rotation, shift)
        )
        pose, gap, towards, edge = (np.concatenate(each) for each in zip(*found, strict=True))
        tangent = np.exp(1j * (t + np.pi / 2 - self.pair.polar.obliquity(t)))
        return least_gaps(len(t), pose, gap, dot(towards, tangent[pose]), edge, self.reach)

    def _near_runs(self, rotation: Points, shift: Points) -> tuple[Indices, Indices]:
        """The poses and runs of probes that may be within reach of the mate, wherever that is."""
        bound = self.reach + (_RUN / 2 + 1) * self.spacing

        def is_near(pose: Indices, run: Indices, distance: float) -> Reals:
            moved = self.runs[run] * rotation[pose] + shift[pose]
            return np.isfinite(self.coarse.query(columns(moved), distance_upper_bound=distance)[0])

        # The whole driver is looked at in a few poses; those between inherit what was near.
        stride = max(1, min(len(self.runs) // 24, len(rotation) // 4, _LONGEST_STRIDE))
        keys = np.unique(np.r_[np.arange(0, len(rotation), stride), len(rotation) - 1])
        near = is_near(keys[:, None], np.arange(len(self.runs)), 1.5 * bound).astype(bool)
        near = near | np.roll(near, 1, axis=1) | np.roll(near, -1, axis=1)
        near[:-1] |= near[1:]
        key, run = np.nonzero(near)
        each, offset = expand(np.diff(np.r_[keys, len(rotation)])[key])
        pose, run = keys[key[each]] + offset, run[each]
        close = is_near(pose, run, bound).astype(bool)
        return pose[close], run[close]

    def _between(
        self, pose: Indices, probe: Indices, rotation: Points, shift: Points
    ) -> tuple[Indices, Reals, Points, Indices]:
        """The least gap between each probe and the next, where the two outlines are parallel."""
        edge, turn, move = self.edge[probe], rotation[pose], shift[pose]

        def look(share: Reals, rows: Indices) -> tuple[Reals, Points, Reals]:
            point, tangent = self.driver.along(edge[rows], share)
            moved = point * turn[rows] + move[rows]
            gap, normal, _ = self.boundaries[1].measure(moved, self.reach)
            return gap, normal, dot(tangent * turn[rows], normal)

        share = find_roots(
            lambda at, rows: look(at, rows)[2],
            self.share[probe],
            self.share[probe + 1],
            unknown="the least gap between two flanks",
            tolerance=PARALLEL,
            resolution=FINEST_SHARE,
        )
        gap, normal, _ = look(share, np.arange(len(share)))
        return pose, gap, -normal * turn.conj(), edge

    def _corners(
        self, pose: Indices, near: Points, rotation: Points, shift: Points
    ) -> tuple[Indices, Reals, Points, Indices]:
        """The gaps at the mate's corners, which can slip between the driver's probes."""
        count = len(self.corners)
        corner = self.corner_tree.query(columns(near), 2, distance_upper_bound=self.reach)[1]
        pose, corner = np.divmod(np.unique((pose[:, None] * count + corner)[corner < count]), count)
        seen = (self.corners[corner] - shift[pose]) * rotation[pose].conj()
        return pose, *self.boundaries[0].measure(seen, self.reach)


def _probes(outline: Outline, spacing: float) -> tuple[Indices, Reals]:
    return even_places(np.diff(outline.cumulative_length[outline.first]), spacing)


def least_gaps(
    poses: int, pose: Indices, gap: Reals, lean: Reals, edge: Indices, reach: float
) -> tuple[Reals, Indices]:
    """The tables of `Gaps`, from every gap that was found. A pose that has none gets ``reach``.

    ``lean`` is the cosine between a gap's direction from the driver, and the direction of s.
    """
    least, edges = np.full((poses, 3), reach), np.zeros((poses, 3), np.intp)
    order = np.argsort(-gap)  # Where a pose repeats, its least gap is assigned last.
    # The driver turns clockwise, so it pushes with the flanks that face back along its curve.
    for kind, chosen in enumerate((lean < -ON_FLANK, lean > ON_FLANK, np.isfinite(lean))):
        pick = order[chosen[order]]
        least[pose[pick], kind], edges[pose[pick], kind] = gap[pick], edge[pick]
    return least, edges


def even_places(lengths: Reals, spacing: float) -> tuple[Indices, Reals]:
    """On edges of these lengths, with both their ends: each place's edge, and its share of that."""
    counts = np.ceil(lengths / spacing).astype(int)
    edge, index = expand(counts + 1)
    return edge, index / counts[edge]
