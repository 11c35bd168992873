"""Bisection for tests that take hardly longer on many values than on one."""

import math
from collections.abc import Callable

import numpy as np

from gearcad.numerics import Mask, Reals

_AT_ONCE = 130
"""Values. A test on so many takes about twice as long as on one."""


def bisected(
    is_low: Callable[[Reals], Mask], low: Reals, high: Reals, halvings: int
) -> tuple[Reals, Reals]:
    """The brackets after so many steps of bisection, which are taken several in a round.

    Each round tests every value that its steps could come to, all at once. ``is_low`` is given a
    row of values for each of those, and a column for each bracket.
    """
    every, most = np.arange(len(low)), max(2, int(np.log2(_AT_ONCE / len(low) + 1)))
    for in_round in np.array_split(np.arange(halvings), math.ceil(halvings / most)):
        parts = 2 ** len(in_round)
        values = np.linspace(low, high, parts + 1)
        passes, first = is_low(values[1:-1]), np.zeros(len(low), int)
        for step in parts >> np.arange(1, len(in_round) + 1):
            first += step * passes[first + step - 1, every]
        low, high = values[first, every], values[first + 1, every]
    return low, high
