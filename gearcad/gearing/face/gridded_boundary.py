"""Distances from a pinion's outline, for points that come by the same places again and again.

The points nearest to one vertex of a curve form a strip across it, and the strips lie in the order
of the vertices. So if the corners of a small square are nearest to a few vertices in a row, each
point inside is nearest to one of those. Other squares are left to the search tree.
"""

import numpy as np

from gearcad.geometry.distance import Boundary, Vicinity
from gearcad.numerics import Indices, Points, Reals

_CANDIDATES = 4
"""Vertices in a row, among which a square's points are compared."""
_SIDE = 1 / 16
"""In modules: the side of a square, which is half the longest arc of a gear's boundary."""
_SLOTS = 1 << 17
"""Squares that are remembered. So many cover the teeth that are in mesh at one time."""
_ROW = (1 << 31) + 363
"""A square's key is its x times this, plus its y. In the slots, that wraps to rows of √_SLOTS."""
_OUT_OF_REACH, _UNSURE = -1, -2
_FEW = 500
"""For fewer points, the tree is quicker."""


class GriddedBoundary:
    """Distances up to ``reach`` from a gear's ``boundary``, with a memory of where to look."""

    def __init__(self, boundary: Boundary, module: float, reach: float) -> None:
        self.boundary, self.reach, self._side = boundary, reach, _SIDE * module
        self._keys = np.full(_SLOTS, np.iinfo(np.int64).min)
        self._firsts = np.empty(_SLOTS, np.intp)
        self._vicinity = Vicinity(boundary.vertices, reach)
        wrapped = np.r_[boundary.vertices, boundary.vertices[:_CANDIDATES]]
        self._x, self._y = wrapped.real.copy(), wrapped.imag.copy()

    def gaps(self, points: Points) -> Reals:
        """The distances of `Boundary.measure`, up to ``reach``."""
        flat, gaps = points.ravel(), np.full(points.size, self.reach)
        (near,) = self._vicinity.may_hold(flat).nonzero()
        flat = flat[near]
        gaps[near] = self.boundary.measure_from(self._nearest_vertex(flat), flat, self.reach)[0]
        return gaps.reshape(points.shape)

    def _nearest_vertex(self, points: Points) -> Indices:
        reach = self.reach
        if len(points) < _FEW:
            return self.boundary.nearest_vertex(points, reach)
        first, count = self._first_candidates(points), len(self.boundary.vertices)
        (sure,), (unsure,) = (first >= 0).nonzero(), (first == _UNSURE).nonzero()
        nearest = np.full(len(points), count)
        nearest[unsure] = self.boundary.nearest_vertex(points[unsure], reach)
        first, x, y = first[sure], points.real[sure], points.imag[sure]
        least, best = np.full(len(sure), reach**2), np.zeros(len(sure), np.intp)
        for step in range(_CANDIDATES):
            square = (self._x[step:].take(first) - x) ** 2 + (self._y[step:].take(first) - y) ** 2
            best += (square < least) * (step - best)
            np.minimum(least, square, out=least)
        nearest[sure] = np.where(least < reach**2, (first + best) % count, count)
        return nearest

    def _first_candidates(self, points: Points) -> Indices:
        x, y = (np.floor(each / self._side).astype(np.int64) for each in (points.real, points.imag))
        keys = x * _ROW + y
        slots = keys & (_SLOTS - 1)
        if len(new := np.flatnonzero(self._keys.take(slots) != keys)):
            self._firsts[slots[new]] = new  # Of the points that share a slot, one is left in it.
            new = new[self._firsts.take(slots[new]) == new]
            self._keys[slots[new]] = keys[new]
            self._firsts[slots[new]] = self._surveyed(keys[new])
        return np.where(self._keys.take(slots) == keys, self._firsts.take(slots), _UNSURE)

    def _surveyed(self, keys: Indices) -> Indices:
        """For each square: the first of its candidates, or why it has none."""
        corners, own = np.unique(np.add.outer([0, 1, _ROW, _ROW + 1], keys), return_inverse=True)
        x = (corners + _ROW // 2) // _ROW
        places, count = (x + 1j * (corners - x * _ROW)) * self._side, len(self.boundary.vertices)
        reach = self.reach + 2**0.5 * self._side
        found = self.boundary.nearest_vertex(places, reach)[own.reshape(4, -1)]
        first, last = found.min(axis=0), found.max(axis=0)
        return np.select(
            [last == count, last - first < _CANDIDATES], [_OUT_OF_REACH, first], _UNSURE
        )
