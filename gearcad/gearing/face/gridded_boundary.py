"""Distances from a pinion's outline, for points that come by the same places again and again.

The points nearest to one vertex of a curve form a strip across it, and the strips lie in the order
of the vertices. So if the corners of a small square are nearest to a few vertices in a row, each
point inside is nearest to one of those. Other squares are left to the search tree.
"""

import numpy as np

from gearcad.geometry.distance import Boundary, Vicinity
from gearcad.geometry.outline import Outline
from gearcad.numerics import Indices, Points, Reals

_CANDIDATES = 4
"""Vertices in a row, among which a square's points are compared."""
_SPACING, _SIDE = 1 / 8, 1 / 16
"""In modules: the longest arc, as in any gear's boundary, and the side of a square."""
_SLOTS = 1 << 17
"""Squares that are remembered. So many cover the teeth that are in mesh at one time."""
_ROW = (1 << 31) + 363
"""A square's key is its x times this, plus its y. In the slots, that wraps to rows of √_SLOTS."""
_OUT_OF_REACH, _UNSURE = -1, -2
_FEW = 500
"""For fewer points, the tree is quicker."""


class GriddedBoundary(Boundary):
    """A `Boundary` that remembers where to look, for distances up to ``reach``."""

    def __init__(self, outline: Outline, module: float, reach: float) -> None:
        super().__init__(outline, _SPACING * module)
        self.reach, self._side = reach, _SIDE * module
        self._keys, self._firsts = (
            np.full(_SLOTS, np.iinfo(np.int64).min),
            np.empty(_SLOTS, np.intp),
        )
        self._vicinity = Vicinity(self.vertices, reach)
        wrapped = np.r_[self.vertices, self.vertices[:_CANDIDATES]]
        self._x, self._y = wrapped.real.copy(), wrapped.imag.copy()

    def gaps(self, points: Points) -> Reals:
        """The distances of `measure`, up to ``reach``."""
        flat, gaps = points.ravel(), np.full(points.size, self.reach)
        (near,) = self._vicinity.may_hold(flat).nonzero()
        gaps[near] = self.measure(flat[near], self.reach)[0]
        return gaps.reshape(points.shape)

    def _nearest(self, points: Points, reach: float) -> Indices:
        if reach > self.reach or len(points) < _FEW:
            return super()._nearest(points, reach)
        first, count = self._first_candidates(points), len(self.vertices)
        (sure,), (unsure,) = (first >= 0).nonzero(), (first == _UNSURE).nonzero()
        nearest = np.full(len(points), count)
        nearest[unsure] = super()._nearest(points[unsure], reach)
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
        places, count = (x + 1j * (corners - x * _ROW)) * self._side, len(self.vertices)
        found = super()._nearest(places, self.reach + 2**0.5 * self._side)[own.reshape(4, -1)]
        first, last = found.min(axis=0), found.max(axis=0)
        return np.select(
            [last == count, last - first < _CANDIDATES], [_OUT_OF_REACH, first], _UNSURE
        )
