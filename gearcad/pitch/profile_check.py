"""Checking a design's radius or speed ratio, which must be defined, positive and unbroken."""

import math

import numpy as np
from scipy.interpolate import PPoly

from gearcad.errors import DesignError, Remedy
from gearcad.geometry import piecewise
from gearcad.geometry.piecewise import NotSmoothError, approximate, either_side, samples
from gearcad.numerics import TURN
from gearcad.pitch.closure import EXACT
from gearcad.profile import Profile

_MOST_PANELS = 5000
"""A profile that needs more has ripples far finer than any tooth, and is refused at once."""
_SMALLEST, _LARGEST, _WIDEST_SPREAD = 1e-6, 1e6, 2000
"""The limits on a profile's values, and on its greatest over its least."""


def checked_profile(profile: Profile) -> PPoly:
    """The profile as piecewise polynomials. One that no gear could follow is refused."""
    end = profile.span or TURN / (profile.lobes or 1)
    breaks = piecewise.with_ends(profile.breaks, 0, end)
    name = "the radius" if profile.quantity == "radius" else "the speed ratio"

    def refuse(t: float, problem: str, remedy: Remedy | None = None) -> DesignError:
        return DesignError(profile.key, f"at t = {math.degrees(t):.2f}° {name} {problem}", remedy)

    try:
        function = approximate(profile.function, breaks, most=_MOST_PANELS)
        if np.diff(function.x).min() < 4 * piecewise.SMALLEST_PANEL * end:
            hidden = piecewise.hidden_breaks(profile.function, breaks)
            function = approximate(
                profile.function, piecewise.with_ends([*breaks, *hidden], 0, end)
            )
    except NotSmoothError as error:
        advice = "It must be a smooth, positive number at every angle."
        raise refuse(error.where, f"{error}. {advice}") from None
    t = samples(function, 16)
    values = function(t)
    least, most = values.min(), values.max()
    if most > _LARGEST or (most > _WIDEST_SPREAD * least > 0):
        raise refuse(
            t[values.argmax()],
            f"reaches {most:.4g}, against a least {least:.4g}. "
            f"Keep it within {_WIDEST_SPREAD:,} to 1.",
            _gentler_formula(function, profile) if most <= _LARGEST else None,
        )
    if least <= _SMALLEST:
        effect = (
            "" if profile.quantity == "radius" else ", so the mate would stop or turn backwards"
        )
        problem = f"falls to {round(least, 9) + 0.0:.4g}{effect}. It must stay above 0."
        raise refuse(t[values.argmin()], problem, _gentler_formula(function, profile))
    before, after = either_side(function)
    jumps = np.flatnonzero(np.abs(after - before)[1:] > EXACT * most) + 1
    if len(jumps) and not profile.steps:
        jump = f"jumps from {before[jumps[0]]:.6g} to {after[jumps[0]]:.6g}. "
        jump += "Make the pieces meet there"
        if profile.steps is None:
            raise refuse(function.x[jumps[0]], f"{jump}.")
        raise refuse(
            function.x[jumps[0]], f"{jump}, or keep the jump as a step.", {"curve.steps": True}
        )
    return function


def _gentler_formula(function: PPoly, profile: Profile) -> Remedy | None:
    """The same shape, kept above half its mean. The mean stays, so a law that closed still does."""
    if not profile.rescaled:
        return None
    mean = mean_of(function)
    sign = -1 if mean < 0 else 1
    values, mean = sign * function(samples(function, 16)), abs(mean)
    size = float(np.abs(values).max())
    if mean <= 1e-3 * size or size < 1e-3:  # There is no mean to keep.
        return profile.rescaled(1, math.ceil(3 * size) or 1)
    dip = max(mean - float(values.min()), mean / 2)
    factor = float(f"{mean / 2 / dip:.2g}")
    return profile.rescaled(sign * factor, (1 - factor) * mean)


def mean_of(function: PPoly) -> float:
    return float(function.integrate(0, function.x[-1]) / function.x[-1])
