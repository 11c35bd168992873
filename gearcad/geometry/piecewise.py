"""Any function as piecewise polynomials, good to about twelve digits.

Formulas, tables and blends all end in this one form, whose derivatives and integrals are exact.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial, chebyshev
from scipy.interpolate import PPoly

from gearcad.errors import ConvergenceError
from gearcad.numerics import Points, Reals, clamp, expand

DEGREE = 9
MAX_PANELS = 40_000
SMALLEST_PANEL = 2e-5
"""As a share of the whole range. On narrower panels a second derivative is only rounding noise."""

_POLYGON_STEP = np.radians(0.25)
_MOST_NEWTON_STEPS, _LAST_STEP = 30, 1e-10
"""Newton's method doubles its digits, so after a step of that share of the range none is left."""
_INVERSE_SAMPLES = 1024
"""Between so many, a chord is near enough to a smooth function for two of those steps."""

_NODES = (1 + chebyshev.chebpts1(DEGREE + 1)) / 2
_ENDS = np.array([1e-5, 1 - 1e-5])
_NODES_AND_ENDS = np.r_[_NODES, _ENDS]
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(2 * _NODES - 1, DEGREE))
_AT_ENDS = chebyshev.chebvander(2 * _ENDS - 1, DEGREE)
_TO_POWERS = np.array(
    [
        np.pad(Chebyshev.basis(n, [0, 1]).convert(kind=Polynomial).coef, (0, DEGREE - n))
        for n in range(DEGREE + 1)
    ]
).T

_gauss = cache(np.polynomial.legendre.leggauss)


class NotSmoothError(ValueError):
    """The function is undefined, or too rough to follow, near ``where``."""

    def __init__(self, where: float, problem: str) -> None:
        super().__init__(problem)
        self.where = where


def approximate(
    function: Callable[[Reals], Any],
    breaks: Sequence[float] | Reals,
    tolerance: float = 1e-12,
    smallest: float = SMALLEST_PANEL,
    most: int = MAX_PANELS,
) -> PPoly:
    """Halve the panels between ``breaks`` until a polynomial follows the function on each.

    The function may be complex, and may return several values along a last axis; ``tolerance``
    is relative to the largest of them. Halving may add ``most`` panels.
    """
    edges = np.asarray(breaks, float)
    starts, widths = edges[:-1], np.diff(edges)
    done: list[tuple[Reals, Reals, Any]] = []
    size, count = 0.0, 0
    while len(starts):
        t = starts[:, None] + widths[:, None] * _NODES_AND_ENDS
        values = np.asarray(function(t.ravel()))
        shape = values.shape[1:]
        values = values.reshape(*t.shape, -1)
        if not np.isfinite(values).all():
            raise NotSmoothError(t[~np.isfinite(values).all(axis=2)].min(), "is undefined")
        size = size or np.abs(values).max()
        level = values[:, :1]  # Taken out first, so that rounding does not reach the derivatives.
        series = _TO_SERIES @ (values[:, :-2] - level)
        missed = np.abs(_AT_ENDS @ series + level - values[:, -2:]).max(axis=(1, 2))
        error = np.maximum(missed, np.abs(series[:, -1]).max(axis=1) / 10)
        good = (error <= tolerance * size) | (widths < 2 * smallest * (edges[-1] - edges[0]))
        powers = _TO_POWERS @ series[good]
        powers[:, :1] += level[good]
        done.append((starts[good], widths[good], powers))
        starts, widths = starts[~good], widths[~good] / 2
        starts, widths = np.append(starts, starts + widths), np.append(widths, widths)
        count += int(good.sum())
        if count + len(starts) > most + len(edges):
            raise NotSmoothError(starts.min(), "changes too fast")
    starts, widths, powers = (np.concatenate(column) for column in zip(*done, strict=True))
    order = np.argsort(starts)
    scaled = powers[order] / widths[order, None, None] ** np.arange(DEGREE + 1)[:, None]
    coefficients = np.moveaxis(scaled[:, ::-1], 0, 1).reshape(DEGREE + 1, len(order), *shape)
    return PPoly(np.ascontiguousarray(coefficients), np.r_[starts[order], edges[-1]])


def with_ends(breaks: Sequence[float] | Reals, start: float, end: float) -> Reals:
    """The breaks inside a range, in order and without near twins, between its two ends."""
    apart = 1e-7 * (end - start)
    inner = np.sort(np.asarray(breaks, float))
    inner = inner[(inner > start + apart) & (inner < end - apart)]
    return np.r_[start, inner[np.diff(inner, prepend=start) > apart], end]


def hidden_breaks(function: Callable[[Reals], Reals], breaks: Reals) -> Reals:
    """Kinks and jumps that nothing announced, as in ``acos(cos(t))``.

    Halving goes on round such a point when it has long stopped elsewhere.
    """
    edges = approximate(function, breaks, smallest=1e-12).x
    widths = np.diff(edges)
    narrow = np.flatnonzero(widths < SMALLEST_PANEL * (edges[-1] - edges[0]) / 4)
    runs = np.split(narrow, np.flatnonzero(np.diff(narrow) > 4) + 1)
    return np.array([edges[run[widths[run].argmin()]] for run in runs if len(run)])


def invert(rising: PPoly, values: Reals) -> Reals:
    """Where an increasing function takes the given values, or else ends."""
    return Inverse(rising)(values)


class Inverse:
    """`invert` for many calls. Newton's method starts from a table, which is made once."""

    def __init__(self, rising: PPoly) -> None:
        self._grid = samples(rising, max(4, _INVERSE_SAMPLES // len(rising.x)))
        self._table, powers = rising(self._grid), rising.c
        with_slopes = np.zeros((*powers.shape, 2))
        with_slopes[..., 0] = powers
        with_slopes[1:, :, 1] = powers[:-1] * np.arange(len(powers) - 1, 0, -1)[:, None]
        self._with_slope = PPoly(with_slopes, rising.x)

    def __call__(self, values: Reals) -> Reals:
        start, end = self._grid[0], self._grid[-1]
        t: Reals = np.interp(values, self._table, self._grid)
        for _ in range(_MOST_NEWTON_STEPS):
            row = self._with_slope(t)
            t, before = clamp(t - (row[..., 0] - values) / row[..., 1], start, end), t
            if not (np.abs(t - before) > _LAST_STEP * (end - start)).any():
                return t
        raise ConvergenceError.of("an angle of the pitch curve")


def samples(function: PPoly, per_panel: int) -> Reals:
    """Points that are close where the function has detail, from one end to the other."""
    edges = function.x
    steps = np.arange(per_panel) / per_panel
    return np.append(edges[:-1, None] + np.diff(edges)[:, None] * steps, edges[-1])


def polar_points(radius: PPoly) -> Points:
    """A polygon that follows r(t) to the eye, with both sides of any jump."""
    widths = np.diff(radius.x)
    panel, index = expand(counts := np.ceil(widths / _POLYGON_STEP).astype(int) + 1)
    offsets = widths[panel] * index / (counts[panel] - 1)
    return np.asarray(
        np.polyval(radius.c[:, panel], offsets) * np.exp(1j * (radius.x[panel] + offsets))
    )


def quadrature(edges: Reals, order: int = 16) -> tuple[Reals, Reals]:
    """Gauss points and weights for integrating panel by panel."""
    nodes, weights = _gauss(order)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()


def either_side(function: PPoly, derivative: int = 0) -> tuple[Reals, Reals]:
    """The value just before and just after the start of each panel, wrapping round at the first."""
    powers = function.c
    for _ in range(derivative):  # Much quicker than making a PPoly of the derivative.
        factors = np.arange(len(powers) - 1, 0, -1)[:, None]
        powers = powers[:-1] * factors if len(factors) else 0 * powers
    return np.roll(np.polyval(powers, np.diff(function.x)), 1), powers[-1]
