"""Bisection for tests that take hardly longer on many values than on one."""

from collections.abc import Callable

import numpy as np

from gearcad.numerics import Mask, Reals


def bisected(
    is_low: Callable[[Reals], Mask], low: Reals, high: Reals, rounds: int, halvings: int
) -> tuple[Reals, Reals]:
    """The brackets after ``rounds`` times ``halvings`` steps of bisection.

    Each round tests every value that its halvings could come to, all at once. ``is_low`` is given
    a row of values for each of those, and a column for each bracket.
    """
    every, parts = np.arange(len(low)), 2**halvings
    for _ in range(rounds):
        values = np.linspace(low, high, parts + 1)
        passes, first = is_low(values[1:-1]), np.zeros(len(low), int)
        for step in parts >> np.arange(1, halvings + 1):
            first += step * passes[first + step - 1, every]
        low, high = values[first, every], values[first + 1, every]
    return low, high
