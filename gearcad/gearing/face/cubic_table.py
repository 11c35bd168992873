"""Smooth functions as cubics on equal cells, which are found without a search.

One face gear takes some million look-ups of its pitch curve and of its tool's motion.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearcad.numerics import Function, Indices, Mask, Reals

_TAYLOR = np.linalg.inv(np.vander(np.arange(-2.0, 3), increasing=True))[:4]
"""From the values at five equal steps to the terms of a cubic about the middle one."""


@dataclass(frozen=True)
class CubicTable:
    """Several functions of s, each in a row. Outside the table, and in any cell whose cubics would
    miss, as at a leap of the curvature, their values come from the ``exact`` function."""

    exact: Function
    first: float
    """The middle of the first cell."""
    step: float
    cubics: Reals
    """Indexed by the power, the row and the cell."""
    misses: Mask

    @staticmethod
    def of(
        exact: Function, extent: tuple[float, float], step: float, within: Reals
    ) -> "CubicTable":
        """``within`` has each row's tolerance. Cubics are judged at the ends of their cells."""
        first, count = float(extent[0]), int((extent[1] - extent[0]) / step) + 2
        halves = exact(first + step / 2 * np.arange(-4, 2 * count + 3))
        round_each = np.stack([halves[:, 2 * k :: 2][:, :count] for k in range(5)])
        cubics = np.tensordot(_TAYLOR / step ** np.arange(4)[:, None], round_each, 1)
        fits = np.ones(count, bool)
        for way in (-1, 1):
            fitted = np.tensordot((way * step / 2) ** np.arange(4), cubics, 1)
            fits &= (within > np.abs(fitted - halves[:, 4 + way :: 2][:, :count]).T).all(axis=1)
        fits[[0, -1]] = False  # They stand for all that lies beyond.
        return CubicTable(exact, first, float(step), cubics, ~fits)

    def first_rows(self, count: int) -> "CubicTable":
        cubics = self.cubics[:, :count].copy()
        return CubicTable(
            lambda s: self.exact(s)[:count], self.first, self.step, cubics, self.misses
        )

    def values(self, s: Reals) -> Reals:
        """At a flat array of s."""
        cell, within = self._cell(s)
        values = self.cubics[3].take(cell, axis=1, mode="clip")
        for term in self.cubics[2::-1]:
            values *= within
            values += term.take(cell, axis=1, mode="clip")
        return self._mended(values, cell, s)

    def values_and_rates(self, s: Reals) -> tuple[Reals, Reals]:
        """With the cubics' derivatives, which are only estimates where the cubics miss."""
        cell, within = self._cell(s)
        rates = self.cubics[3].take(cell, axis=1, mode="clip")
        values = rates * within
        values += self.cubics[2].take(cell, axis=1, mode="clip")
        for term in self.cubics[1::-1]:
            rates *= within
            rates += values
            values *= within
            values += term.take(cell, axis=1, mode="clip")
        return self._mended(values, cell, s), rates

    def rough_values_and_rates(self, s: Reals) -> tuple[Reals, Reals]:
        """Along each cell's tangent, in single precision: good to about six digits."""
        cell, within = self._cell(s)
        values, rates = self._lines.take(cell, axis=2, mode="clip")
        values += rates * within
        return values, rates

    @cached_property
    def _lines(self) -> Reals:
        return self.cubics[:2].astype(np.float32)

    def _cell(self, s: Reals) -> tuple[Indices, Reals]:
        """And how far s lies beyond that cell's middle."""
        place = (s - self.first) * (1 / self.step)
        nearest = np.rint(place)
        return nearest.astype(np.intp), (place - nearest) * self.step

    def _mended(self, values: Reals, cell: Indices, s: Reals) -> Reals:
        (missed,) = self.misses.take(cell, mode="clip").nonzero()
        if len(missed):
            values[:, missed] = self.exact(s[missed])
        return values
