"""Array types, and the solvers that must work on many problems at once."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gearcad.errors import ConvergenceError

# These say what an array holds. They share one type, since numpy's own stubs lose track of an
# array's element type through arithmetic, and differently in each release.
Reals = NDArray[Any]
Points = NDArray[Any]
"""Points and directions of the plane are complex numbers, so that a product is a rotation."""
Indices = NDArray[Any]
Mask = NDArray[Any]
Function = Callable[[Reals], Reals]
Residual = Callable[[Reals, Indices], Reals]
"""Of many equations at once. It is given trial values, and the rows that they belong to."""

TURN = 2 * np.pi
_MOST_STEPS = 120
"""Every other one halves the bracket, which takes it below a float's precision."""
_FIRST_BISECTION = 6
"""False position has solved nearly every smooth equation by this step."""
_LEAST_SHARE = 0.01
"""Of a bracket: how near to its ends a minimum is sought."""


def dot(a: Any, b: Any) -> Reals:
    """The scalar product of plane vectors."""
    return np.asarray(a.real * b.real + a.imag * b.imag)


def cross(a: Any, b: Any) -> Reals:
    """Positive where ``b`` points to the left of ``a``."""
    return np.asarray(a.real * b.imag - a.imag * b.real)


def unit(vectors: Any) -> Points:
    """Directions of length one; a zero vector stays zero."""
    return np.asarray(vectors * (1 / np.maximum(np.abs(vectors), 1e-300)))


def columns(points: Points) -> Reals:
    """Points as x and y along a new last axis."""
    return np.array(points, complex, order="C")[..., None].view(float)


def clamp(values: Reals, least: Reals | float, most: Reals | float) -> Reals:
    """As `numpy.clip`, which on a short array takes three times as long."""
    clamped: Reals = np.minimum(np.maximum(values, least), most)
    return clamped


def in_space(level: Points, z: Reals) -> Reals:
    """Points of the plane at the heights z, with x, y and z along a new last axis."""
    points = np.empty((*np.broadcast(level, z).shape, 3))
    points[..., 0], points[..., 1], points[..., 2] = level.real, level.imag, z
    return points


def expand(counts: Indices) -> tuple[Indices, Indices]:
    """For groups of the given sizes, each member's group and its place within the group."""
    group = np.repeat(np.arange(len(counts)), counts)
    return group, np.arange(len(group)) - (np.cumsum(counts) - counts)[group]


def find_roots(
    residual: Residual,
    low: Reals,
    high: Reals,
    *,
    unknown: str,
    tolerance: float,
    resolution: float = 1e-9,
    or_nearer_end: bool = False,
    at_ends: tuple[Reals, Reals] | None = None,
) -> Reals:
    """A root in each bracket, by Anderson and Björck's false position, guarded by bisection.

    A row is solved when its residual is within ``tolerance``. Where the residual jumps past zero,
    it is solved when the jump is located to ``resolution``. A bracket that holds no change of sign
    is an error, unless the caller wants the end with the smaller residual in its place.
    ``at_ends`` has the residuals at ``low`` and ``high``, if the caller knows them already.

    Raises `ConvergenceError`, which names the ``unknown``, if any row is left unsolved.
    """
    a, b = low.astype(float), high.astype(float)
    rows = np.arange(len(a))
    at_a, at_b = at_ends or (residual(a, rows), residual(b, rows))
    roots = np.where(np.abs(at_a) < np.abs(at_b), a, b)
    live = ~(np.minimum(np.abs(at_a), np.abs(at_b)) <= tolerance)
    one_sided = live & (at_a * at_b > 0)
    if one_sided.any() and not or_nearer_end:
        raise ConvergenceError.of(unknown)
    live &= ~one_sided
    for step in range(_MOST_STEPS):
        rows, a, b, at_a, at_b = (each[live] for each in (rows, a, b, at_a, at_b))
        if not len(rows):
            return roots
        if np.isnan(at_a + at_b).any():
            break
        bisects = step >= _FIRST_BISECTION and step % 2 == 0
        guess = (a + b) / 2 if bisects else b - at_b / (at_b - at_a) * (b - a)
        value = residual(guess, rows)
        crossed = value * at_b < 0
        gained = 1 - value / at_b
        weight = np.where(gained > 0, gained, 0.5)
        a, at_a = np.where(crossed, b, a), np.where(crossed, at_b, weight * at_a)
        b, at_b, roots[rows] = guess, value, guess
        live = np.isnan(value) | ((np.abs(value) > tolerance) & (np.abs(b - a) > resolution))
    raise ConvergenceError.of(unknown)


def find_minima(
    function: Callable[[Reals, Indices], tuple[Reals, Reals]],
    ends: Reals,
    values: Reals,
    slopes: Reals,
    *,
    unknown: str,
    tolerance: float,
    ceilings: Reals,
) -> Reals:
    """The least value in each bracket, which falls at its first end and rises at its second.

    ``function`` gives values and slopes, as a `Residual` gives values. ``ends`` has a row for
    either end, and so have the ``values`` and ``slopes`` there. A bracket is done when the tangent
    at its lower end, over its whole width, stays within ``tolerance`` of the least value found. The
    higher end's is not trusted, since the function may be concave there. It is done too when both
    tangents stay above its ceiling, where a minimum is of no interest.

    Raises `ConvergenceError`, which names the ``unknown``, if any bracket is left open.
    """
    rows, least = np.arange(ends.shape[1]), values.min(axis=0)
    known = np.array([ends, values, slopes])
    # The first trial is at the least of the cubic that has those values and slopes.
    width, (falling, rising) = ends[1] - ends[0], slopes
    excess = falling + rising - 3 * (values[1] - values[0]) / width
    root = np.sqrt(excess * excess - falling * rising)
    trial = ends[0] + width * (root + excess - falling) / (rising - falling + 2 * root)
    for step in range(_MOST_STEPS):
        (a, b), (at_a, at_b), (falling, rising) = known
        floors = at_a + falling * (b - a), at_b - rising * (b - a)
        is_found = np.where(at_a < at_b, *floors) >= least[rows] - tolerance
        live = ~(is_found | (np.minimum(*floors) >= ceilings[rows]))
        rows, known, trial = rows[live], known[..., live], trial[live]
        if not len(rows):
            return np.asarray(least)
        (a, b), (at_a, at_b), (falling, rising) = known
        if step >= _FIRST_BISECTION and step % 2 == 0:
            trial = (a + b) / 2
        else:  # Where the secant leaves the bracket, there is a kink: the two tangents meet at it.
            share = (rising - (at_b - at_a) / (b - a)) / (rising - falling)
            kink = a + clamp(share, _LEAST_SHARE, 1 - _LEAST_SHARE) * (b - a)
            trial = np.where((trial > a) & (trial < b), trial, kink)
        value, slope = function(trial, rows)
        least[rows] = np.minimum(least[rows], value)
        end, each = (slope > 0).astype(int), np.arange(len(rows))
        replaced, _, its_slope = known[:, end, each]
        known[:, end, each] = trial, value, slope
        trial = _secant(replaced, its_slope, trial, slope)
    raise ConvergenceError.of(unknown)


def _secant(a: Reals, at_a: Reals, b: Reals, at_b: Reals) -> Reals:
    """Where the line through two values is 0; or ``b``, if that line is level."""
    return np.asarray(b - at_b * (b - a) / np.where(at_a == at_b, np.inf, at_b - at_a))


def on_all_rows(function: Function, start: Reals) -> Residual:
    """For equations that can only be evaluated together. Solved rows keep their last value."""
    values = start.astype(float)

    def residual(trial: Reals, rows: Indices) -> Reals:
        values[rows] = trial
        return function(values)[rows]

    return residual


def require_converged(residuals: Reals, tolerance: float, unknown: str) -> None:
    """Raise `ConvergenceError` unless an iteration has left every residual within tolerance."""
    if not (np.abs(residuals) <= tolerance).all():
        raise ConvergenceError.of(unknown)
