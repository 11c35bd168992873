"""Array types, and the solvers that must work on many problems at once."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

# These say what an array holds. They share one type, since numpy's own stubs lose track of an
# array's element type through arithmetic, and differently in each release.
Reals = NDArray[Any]
Points = NDArray[Any]
"""Points and directions of the plane are complex numbers, so that a product is a rotation."""
Indices = NDArray[Any]
Mask = NDArray[Any]
Function = Callable[[Reals], Reals]

TURN = 2 * np.pi


def dot(a: Any, b: Any) -> Reals:
    """The scalar product of plane vectors."""
    return np.asarray(a.real * b.real + a.imag * b.imag)


def cross(a: Any, b: Any) -> Reals:
    """Positive where ``b`` points to the left of ``a``."""
    return np.asarray(a.real * b.imag - a.imag * b.real)


def unit(vectors: Any) -> Points:
    """Directions of length one; a zero vector stays zero."""
    return np.asarray(vectors / np.maximum(np.abs(vectors), 1e-300))


def columns(points: Points) -> Reals:
    """Points as x and y along a new last axis."""
    return np.stack([points.real, points.imag], axis=-1)


def expand(counts: Indices) -> tuple[Indices, Indices]:
    """For groups of the given sizes, each member's group and its place within the group."""
    group = np.repeat(np.arange(len(counts)), counts)
    return group, np.arange(len(group)) - (np.cumsum(counts) - counts)[group]


def find_roots(function: Function, low: Reals, high: Reals, steps: int = 8) -> Reals:
    """A root in each bracket, by the Illinois form of false position.

    Where a bracket holds no change of sign, the result is the end nearer to a root.
    """
    a, b = low.astype(float), high.astype(float)
    at_a, at_b = function(a), function(b)
    for _ in range(steps):
        drop = at_b - at_a
        share = np.clip(at_b / np.where(drop == 0, np.inf, drop), 0, 1)
        guess = b - share * (b - a)
        value = function(guess)
        crossed = value * at_b < 0
        kept = np.where(value * at_a < 0, at_a / 2, at_a)
        a, at_a = np.where(crossed, b, a), np.where(crossed, at_b, kept)
        b, at_b = guess, value
    return b
