"""A spline that follows points as closely as they deserve, and no closer.

Teeth depend on curvature, and a curve through every rounded or noisy point has little else than
noise for curvature. So knots are added where the points are missed most, and the fit that is kept
is the first to reach the points' rounding, or else the best by Schwarz's information criterion.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import BSpline, PPoly, make_interp_spline
from scipy.sparse import csr_matrix, identity
from scipy.sparse.linalg import spsolve

from gearcad.numerics import Indices, Reals

MAX_KNOTS = 1500
MAX_THROUGH = 3000
"""The most points that a spline is passed through one by one."""
MANY = 30
"""Fewer points are taken as meant exactly, however round their values."""
EXACT = 3e-8
HARMLESS = 2e-5
"""As shares of the values' size: a miss that counts as none, and one that needs no asking."""
_SEARCHED = 4000


@dataclass(frozen=True)
class Precision:
    """What is known of the values' errors, in the values' own unit."""

    size: float
    rounding: float = 0.0
    """The step to which they were rounded."""
    smoothing: float | None = None
    """Their scatter, if the user has stated it."""


@dataclass(frozen=True)
class Fit:
    """A spline, and how it stands to its points."""

    function: PPoly
    miss: float
    """The furthest that it passes from a point."""
    scatter: float = 0.0
    """The standard deviation of noise in the points beyond what was allowed for, or 0."""


@dataclass(frozen=True)
class _Trial:
    """One least-squares fit: its knots, its number of unknowns, and its miss at each point."""

    knots: Reals
    freedom: int
    misses: Reals

    @property
    def squares(self) -> float:
        return float(self.misses @ self.misses)


def rounding_step(values: Reals) -> float:
    """The power of ten to which the values were rounded, or 0.

    Only the larger ones are asked, since some formats give small numbers more decimals.
    """
    sizes = np.sort(np.abs(values))[3 * len(values) // 4 :]
    for decimals in range(9):
        scaled = sizes * 10**decimals
        if (np.abs(scaled - np.rint(scaled)) < 1e-4).all():
            return float(10.0**-decimals)
    return 0.0


def fit_spline(
    t: Reals, values: Reals, period: float | None, precision: Precision, order: int = 2
) -> Fit:
    """The spline for rising ``t``; with a ``period``, from the first point once round.

    ``order`` is the derivative of the values on which the pitch curve's curvature depends.
    """
    count, size, smoothing = len(t), precision.size, precision.smoothing
    if count < (6 if smoothing else 12) or (smoothing == 0 and count <= MAX_THROUGH):
        return Fit(_through(t, values, period), 0.0)
    some = spread(count, _SEARCHED)
    step = min(precision.rounding, math.inf if count >= MANY else HARMLESS * size)
    step = max(0.0 if smoothing == 0 else step, EXACT * size)
    trials = []
    for trial in _trials(t[some], values[some], period):
        trials.append(trial)
        if trial.squares <= len(some) * step**2 / 9 and np.abs(trial.misses).max() <= step:
            break
    else:
        step = 0.0
    price = math.log(len(some))

    def kept(trial: _Trial, scatter: float = 0.0) -> Fit:
        spline = _least_squares(t, values, trial.knots, period)
        return Fit(_pieces(spline, trial.knots), float(np.abs(spline(t) - values).max()), scatter)

    if step and not smoothing:
        return kept(trials[-1])
    best = min(
        trials, key=lambda each: len(some) * math.log(each.squares + 1e-300) + price * each.freedom
    )
    scatter = math.sqrt(best.squares / (len(some) - best.freedom))
    if smoothing and smoothing > scatter / 2:
        weight = price * max(smoothing, scatter) ** 2
        return kept(min(trials, key=lambda each: each.squares + weight * each.freedom))
    # Where more knots stopped helping long before they ran out, what is left is noise.
    is_noise = count >= MANY and best.freedom <= min(len(some) / 3, 0.6 * MAX_KNOTS)
    if is_noise and scatter < HARMLESS * size:
        return kept(best)
    ripple = 3**order * scatter / float(np.median(np.diff(t))) ** order
    if count > MAX_THROUGH or (is_noise and ripple > size):
        return kept(best, scatter if is_noise and smoothing != 0 else 0.0)
    return Fit(_through(t, values, period), 0.0)


def spread(count: int, most: int) -> Indices:
    """At most so many of ``count`` places, evenly, with the first and the last."""
    return np.rint(np.linspace(0, count - 1, min(count, most))).astype(np.intp)


def _trials(t: Reals, values: Reals, period: float | None) -> Iterator[_Trial]:
    """Least-squares fits, each of which halves the worst third of the last one's spans."""
    starts = np.array([0])
    while True:
        knots = np.r_[t[starts], t[0] + period if period else t[-1]]
        freedom = len(starts) + (0 if period else _degree(len(t)))
        misses = _least_squares(t, values, knots, period)(t) - values
        yield _Trial(knots, freedom, misses)
        counts = np.diff(starts, append=len(t))
        worst = np.argsort(-np.add.reduceat(misses**2, starts))
        room = min(len(starts) // 3 + 1, min(len(t) // 2, MAX_KNOTS) - freedom)
        worst = worst[counts[worst] >= 4][: max(room, 0)]
        if not len(worst):
            return
        starts = np.sort(np.r_[starts, starts[worst] + counts[worst] // 2])


def _degree(count: int) -> int:
    return 5 if count >= 12 else 3


def _least_squares(t: Reals, values: Reals, knots: Reals, period: float | None) -> BSpline:
    degree, spans = _degree(len(t)), len(knots) - 1
    places = np.arange(-degree, spans + degree + 1)
    if period:
        padded = knots[places % spans] + period * (places // spans)
    else:
        padded = knots[np.clip(places, 0, spans)]
    freedom = spans if period else spans + degree
    basis = BSpline.design_matrix(t, padded, degree)
    basis = csr_matrix((basis.data, basis.indices % freedom, basis.indptr), (len(t), freedom))
    level = values.mean()
    normal = (basis.T @ basis + 1e-13 * identity(freedom)).tocsc()
    weights = np.atleast_1d(spsolve(normal, basis.T @ (values - level))) + level
    return BSpline(padded, weights[np.arange(spans + degree) % freedom], degree)


def _through(t: Reals, values: Reals, period: float | None) -> PPoly:
    """Cubic, which rings less, unless a quintic is better at foretelling points left out."""

    def spline(t: Reals, values: Reals, degree: int) -> BSpline:
        if period:
            # Copies before and after stand in for periodic ends, whose solver is quadratic.
            places = np.arange(-60, len(t) + 61)
            t, values = t[places % len(t)] + period * (places // len(t)), values[places % len(t)]
        return make_interp_spline(t, values, min(degree, len(t) - 1))

    def error(degree: int) -> float:
        left_out = slice(1, -1, 2)
        return float(np.abs(spline(t[::2], values[::2], degree)(t) - values)[left_out].max())

    degree = min((3, 5), key=error) if len(t) >= 12 else 3
    return _pieces(spline(t, values, degree), np.r_[t, t[0] + period] if period else t)


def _pieces(spline: BSpline, edges: Reals) -> PPoly:
    powers = [spline(edges[:-1], power) / math.factorial(power) for power in range(spline.k + 1)]
    return PPoly(np.array(powers[::-1]), edges)
