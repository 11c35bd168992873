"""Steps in a drawn or listed curve: radial walls, with a smooth stretch from each to the next."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.interpolate import PPoly

from gearcad.errors import DesignError, Option
from gearcad.importers.pieces import between
from gearcad.numerics import Mask, Points

_WIDEST_WALL = math.radians(3)
_LEAST_LEAN = math.radians(80)
"""A line that covers less than the first angle about the axis, and whose normal leans from the
radius by more than the second, was meant to be radial."""
_LOWEST_WALL = 0.01
"""Of the radius. A shorter line is more likely to be noise."""


def is_wall(starts: Points, ends: Points) -> Mask:
    """For straight lines between points that are taken from the axis."""
    with np.errstate(all="ignore"):
        step = np.log(ends / starts)
    rise, sweep = np.abs(step.real), np.abs(step.imag)
    return np.asarray(
        (sweep < _WIDEST_WALL) & (rise > np.maximum(math.tan(_LEAST_LEAN) * sweep, _LOWEST_WALL))
    )


def wall_refusal(where: str) -> DesignError:
    """For a curve that has a wall, in a design that does not ask for steps."""
    cause = f"the curve has a radial wall {where}, at which the speed would jump."
    options = (
        Option({"curve.steps": True}, "keeps it"),
        Option({"curve.fit": True}, "rounds it off"),
    )
    return DesignError("curve.steps", cause, options=options)


def with_steps(stretches: Sequence[PPoly], period: float | None) -> PPoly:
    """Stretches in order as one function. Each wall stands midway between its neighbours' ends."""
    starts, ends = (np.array([each.x[end] for each in stretches]) for end in (0, -1))
    walls = (ends[:-1] + starts[1:]) / 2
    first = (starts[0] + ends[-1] - period) / 2 if period else starts[0]
    edges = np.r_[first, walls, first + period if period else ends[-1]]
    parts = [between(each, *edges[index : index + 2]) for index, each in enumerate(stretches)]
    breaks = np.concatenate([*(each.x[:-1] for each in parts), edges[-1:]])
    return PPoly(np.concatenate([each.c for each in parts], axis=1), breaks)
