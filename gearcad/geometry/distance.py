"""Signed distances from a closed outline."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise, product

import numpy as np
from scipy.spatial import cKDTree

from gearcad.geometry.arcs import Circles
from gearcad.geometry.outline import Outline
from gearcad.numerics import Indices, Mask, Points, Reals, clamp, columns, cross, dot, expand, unit

_MOST_TURN = 0.07
"""In radians, along one arc of a `Boundary`."""
_LEAF = 32
"""Vertices in a leaf of the search tree. It is built sooner than with fewer, and is as quick."""
_CELLS_IN_REACH = 3
"""How fine the grid of a `Vicinity` is. A finer one takes longer to mark than it saves."""
_AROUND = np.array(
    [
        steps
        for steps in product(range(-_CELLS_IN_REACH, _CELLS_IN_REACH + 1), repeat=2)
        if math.hypot(*(max(abs(each) - 1, 0) for each in steps)) < _CELLS_IN_REACH
    ]
).T
"""In rows and columns: the steps from a cell to those that come within reach of it."""
_SLOTS_A_POINT = 128
"""Points along a curve mark about ten cells each, so few slots of the table are taken."""
_TRIALS = np.array([0, -2, -1, 1, 2])
"""In thirds of the last step: the best moment so far, and those that are tried beside it."""
_ZOOMS = 5

Measured = tuple[Reals, Points, Indices]
"""For each point: its distance, the outward normal, and the nearest edge."""


@dataclass(frozen=True)
class _Arcs:
    """Short arcs, each of which starts at a vertex."""

    vertices: Points
    leaving: Points
    arrived: Points
    """The unit tangents at each vertex: of its own arc, and of the arc before."""
    previous: Indices
    edge: Indices
    circles: Circles

    @staticmethod
    def along(outline: Outline, spacing: float) -> "_Arcs":
        """Arcs no longer than ``spacing``, and at least two to a span of the outline."""
        counts = np.maximum(outline.span_lengths / spacing, outline.span_turns / _MOST_TURN)
        counts = np.ceil(np.maximum(counts, 2)).astype(int)
        span, index = expand(counts + 1)
        share = index / counts[span]
        points, velocities = outline.on_spans(span, share)
        tangents, [start] = unit(velocities), (share < 1).nonzero()
        vertices, leaving, arriving = points[start], tangents[start], tangents[start + 1]
        halfway = unit(1 + arriving * leaving.conj())
        previous = np.arange(-1, len(start) - 1)
        previous[0] += len(start)
        edge = outline.edge_of_span[span[start]]
        circles = Circles.of_chords(vertices, points[start + 1], halfway.real.copy(), halfway.imag)
        return _Arcs(vertices, leaving, arriving[previous], previous, edge, circles)

    @staticmethod
    def joined(parts: Sequence["_Arcs"]) -> "_Arcs":
        """Several closed chains, numbered on through them all."""
        firsts = accumulate((len(each.vertices) for each in parts), initial=0)
        rows = (
            (each.vertices, each.leaving, each.arrived, each.previous + first, each.edge)
            for each, first in zip(parts, firsts, strict=False)
        )
        vertices, leaving, arrived, previous, edge = map(np.concatenate, zip(*rows, strict=True))
        circles = Circles.joined([each.circles for each in parts])
        return _Arcs(vertices, leaving, arrived, previous, edge, circles)

    def measure(self, points: Points, vertex: Indices, reach: float) -> Measured:
        """`Boundary.measure`, given each point's nearest vertex, or a number past the last."""
        within = vertex < len(self.vertices)
        if within.all():
            return self._beside(points, vertex)
        gaps, normals = np.full(len(points), float(reach)), np.zeros(len(points), complex)
        edges, [near] = np.zeros(len(points), np.intp), within.nonzero()
        gaps[near], normals[near], edges[near] = self._beside(points[near], vertex[near])
        return gaps, normals, edges

    def _beside(self, points: Points, vertex: Indices) -> Measured:
        """From the arc before the vertex, from the arc after it, or from the corner between."""
        offset, leaving = points - self.vertices[vertex], self.leaving[vertex]
        arrived = self.arrived[vertex]
        ahead, behind = dot(offset, leaving), -dot(offset, arrived)
        arc = np.where(behind > ahead, self.previous[vertex], vertex)
        gap, normal = self.circles[arc].distance(points)
        [cornered] = (np.maximum(ahead, behind) < -1e-12).nonzero()
        if len(cornered):
            offset = offset[cornered]
            sign = np.sign(cross(offset, leaving[cornered] + arrived[cornered]))
            gap[cornered], normal[cornered] = sign * np.abs(offset), sign * unit(offset)
        return gap, normal, self.edge[arc]


class Boundary:
    """An outline as short arcs, no longer than ``spacing``, with an index to find the nearest."""

    def __init__(self, outline: Outline, spacing: float) -> None:
        self._arcs = _Arcs.along(outline, spacing)
        self.vertices = self._arcs.vertices
        self._tree = cKDTree(
            columns(self.vertices), _LEAF, balanced_tree=False, compact_nodes=False
        )

    def measure(self, points: Points, reach: float) -> Measured:
        """Each point's distance, negative in the metal; the outward normal; the nearest edge.

        A point out of ``reach`` gets that distance, and a normal of 0.
        """
        flat, shape = points.ravel(), points.shape
        gap, normal, edge = self.measure_from(self.nearest_vertex(flat, reach), flat, reach)
        return gap.reshape(shape), normal.reshape(shape), edge.reshape(shape)

    def nearest_vertex(self, points: Points, reach: float) -> Indices:
        """For each point; or the number of vertices, if none is within ``reach``."""
        return np.asarray(self._tree.query(columns(points), distance_upper_bound=reach)[1])

    def measure_from(self, vertex: Indices, points: Points, reach: float) -> Measured:
        """`measure`, for a flat array of points whose `nearest_vertex` is known."""
        return self._arcs.measure(points, vertex, reach)


class BoundaryStack:
    """Plane boundaries in layers, such as the sections of a helical gear, to measure at once."""

    def __init__(self, layers: Sequence[Boundary]) -> None:
        self._layers = layers
        self._first = np.cumsum([0, *(len(each.vertices) for each in layers)])

    def gaps(self, layer: Indices, points: Points, reach: float) -> Reals:
        """For rows of points: the distance from the layer of that row. ``layer`` never falls."""
        if len(self._layers) == 1:
            return self._layers[0].measure(points, reach)[0]
        flat, vertex = points.ravel(), np.empty(points.size, np.intp)
        cuts = (layer.searchsorted(np.arange(len(self._first))) * points.shape[1]).tolist()
        for each, first, (start, end) in zip(
            self._layers, self._first, pairwise(cuts), strict=False
        ):
            own = each.nearest_vertex(flat[start:end], reach)
            vertex[start:end] = np.where(own < len(each.vertices), first + own, self._first[-1])
        return self._arcs.measure(flat, vertex, reach)[0].reshape(points.shape)

    @cached_property
    def _arcs(self) -> _Arcs:
        return _Arcs.joined([each._arcs for each in self._layers])


class Vicinity:
    """The cells of a square grid that come within ``reach`` of any of some points.

    It rules places out far sooner than a search for the nearest point can. The grid is wrapped
    onto a table of limited size, so a few distant cells count as near too.
    """

    def __init__(self, points: Points, reach: float) -> None:
        self._scale = _CELLS_IN_REACH / reach
        self._marked = np.zeros(1 << (_SLOTS_A_POINT * len(points)).bit_length(), bool)
        self._row = math.isqrt(len(self._marked)) + 1
        cells = self._cells(points)
        cells = cells[np.append(True, cells[1:] != cells[:-1])]
        around = self._row * _AROUND[0] + _AROUND[1]
        self._marked[(around[:, None] + cells) & (len(self._marked) - 1)] = True

    def may_hold(self, points: Points) -> Mask:
        """False only for a point that is out of reach."""
        return np.asarray(self._marked[self._cells(points) & (len(self._marked) - 1)])

    def _cells(self, points: Points) -> Indices:
        x, y = np.floor(points.real * self._scale), np.floor(points.imag * self._scale)
        return np.asarray(x * self._row + y).astype(np.int64)


def closest_approach(
    gap_at: Callable[[Indices, Reals], Reals], times: Reals, suspect: float
) -> tuple[Reals, Reals]:
    """The least gap of each moving point, and when it comes.

    ``times`` has a row of evenly spaced moments for each point. Every local minimum below
    ``suspect`` is pursued, since the deepest may lie between two of them.
    """
    rows = np.arange(len(times))
    gaps = gap_at(rows[:, None], times)
    least, when = gaps.min(axis=1), times[rows, gaps.argmin(axis=1)]
    is_least = gaps < suspect
    is_least[:, 1:] &= gaps[:, 1:] <= gaps[:, :-1]
    is_least[:, :-1] &= gaps[:, :-1] < gaps[:, 1:]
    row, column = is_least.nonzero()
    best, time = gaps[row, column], times[row, column]
    first, last = times[row, :1], times[row, -1:]
    step, each = times[row, 1:2] - first, np.arange(len(row))
    for _ in range(_ZOOMS):
        step = step / 3
        trials = clamp(time[:, None] + step * _TRIALS, first, last)
        values = np.concatenate([best[:, None], gap_at(row[:, None], trials[:, 1:])], axis=1)
        pick = values.argmin(axis=1)
        best, time = values[each, pick], trials[each, pick]
    order = np.argsort(-best)  # Where a row repeats, its least is assigned last.
    least[row[order]], when[row[order]] = best[order], time[order]
    return least, when
