"""Making a profile close: its ends must meet, and its mate must turn by whole lobes."""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from scipy.interpolate import PPoly

from gearcad.errors import DesignError, Option
from gearcad.geometry import piecewise
from gearcad.geometry.piecewise import approximate
from gearcad.numerics import TURN
from gearcad.profile import CORRECTABLE, MAX_LOBES, Profile
from gearcad.results import Finding

EXACT = 1e-6
"""The relative mismatch up to which a curve counts as closed."""
_MOST_LOBES_OFFERED = 16


def join_ends(function: PPoly, profile: Profile) -> tuple[PPoly, tuple[Finding, ...]]:
    """A closed curve must end at the value it began with, unless it has a step there."""
    end = function.x[-1]
    first, last = function(np.array([0, end]))
    mismatch = abs(last / first - 1)
    is_step = profile.steps and (not profile.close or mismatch > CORRECTABLE)
    if profile.span is not None or is_step or mismatch <= (1e-11 if profile.close else EXACT):
        return function, ()
    facts = f"is {first:.6g} at t = 0 but {last:.6g} at t = {math.degrees(end):.6g}°"
    if not profile.close or mismatch > CORRECTABLE:
        cause = f"the curve does not close: the {profile.quantity} {facts}."
        raise DesignError(profile.key, cause, options=_ways_to_join(profile, mismatch))
    tilted = approximate(lambda t: function(t) - (last - first) * (t / end - 0.5), function.x)
    message = f"The {profile.quantity} {facts}; each end was moved by {abs(last - first) / 2:.3g}."
    return tilted, (Finding("info", "closed", message),)


def _ways_to_join(profile: Profile, mismatch: float) -> Iterator[Option]:
    if mismatch <= CORRECTABLE:
        yield Option({"curve.close": True}, f"moves each end by {mismatch / 2:.2%}")
        return
    if profile.steps is not None:
        yield Option({"curve.steps": True}, "keeps the jump as a wall, at which the parts knock")
    span = {"curve.span": round(min(180, 360 / (profile.lobes or 1)), 3)}
    lobes = {"curve.lobes": None} if profile.lobes not in (None, 1) else {}
    close = {"curve.close": None} if profile.close else {}
    yield Option(span | lobes | close, "makes sectors, which only swing to and fro")


def one_lobe(ratio: PPoly, mate_lobes: int | None, slides: bool) -> tuple[PPoly, int]:
    """The shortest part of a whole turn's law that repeats, and how often it does."""
    t = np.random.default_rng(0).uniform(0, TURN, 64)
    values = ratio(t)
    orders = np.arange(1, MAX_LOBES + 1)
    shifted = ratio((t + TURN / orders[:, None]) % TURN)
    repeats = orders[np.abs(shifted - values).max(axis=1) < 1e-8 * values.max()]
    mean = float(ratio.integrate(0, TURN)) / TURN
    lobes = int(repeats[-1])
    if len(repeats) == MAX_LOBES:  # A constant ratio repeats at every angle.
        lobes = 1 if slides else Fraction(mean).limit_denominator(MAX_LOBES).numerator
    if mate_lobes and not slides and round(mate_lobes * mean) in repeats:
        lobes = round(mate_lobes * mean)
    lobes = min(max(lobes, 1), MAX_LOBES)
    return approximate(ratio, piecewise.with_ends(ratio.x, 0, TURN / lobes)), lobes


def close_law(
    ratio: PPoly, lobes: int, profile: Profile, asked_lobes: int | None
) -> tuple[PPoly, int, tuple[Finding, ...]]:
    """The mate must turn by a whole fraction of a turn over each of the driver's lobes.

    The result is the ratio, the mate's lobes, and what was done to close it.
    """
    advance = float(ratio.integrate(0, ratio.x[-1]))
    mate_lobes = min(max(round(TURN / advance), 1), MAX_LOBES)
    if asked_lobes and profile.close and abs(TURN / mate_lobes / advance - 1) > CORRECTABLE:
        mate_lobes = asked_lobes
    factor = TURN / mate_lobes / advance
    mismatch = abs(factor - 1)
    facts = (
        f"the mate turns {math.degrees(advance * lobes):.6g}° for each turn of the driver, "
        f"and {lobes} against {mate_lobes} lobes need {360 * lobes / mate_lobes:.6g}°"
    )
    if mismatch > EXACT and not profile.close:
        options = _ways_to_close(profile, TURN / advance, lobes, factor)
        raise DesignError(profile.key, f"the law does not close: {facts}.", options=options)
    if asked_lobes not in (None, mate_lobes):
        cause = f"the law gives the mate {mate_lobes} lobes, not {asked_lobes}."
        raise DesignError("mate.lobes", cause, {"mate.lobes": mate_lobes})
    message = f"The law was multiplied by {factor:.9g} to close it: {facts}."
    finding = Finding("info" if mismatch <= CORRECTABLE else "warn", "closed", message)
    return PPoly(ratio.c * factor, ratio.x), mate_lobes, (finding,) * (mismatch > 1e-9)


def _ways_to_close(
    profile: Profile, mate_lobes: float, lobes: int, factor: float
) -> Iterator[Option]:
    """Each gives a pair that goes round. ``mate_lobes`` is the fraction that the law needs."""
    cost = f"every speed is {factor:.4g} times as great"
    if abs(factor - 1) <= CORRECTABLE or not profile.rescaled:
        yield Option({"curve.close": True}, cost)
    else:
        yield Option(profile.rescaled(factor, 0), cost)
    fraction = Fraction(mate_lobes).limit_denominator(_MOST_LOBES_OFFERED // lobes or 1)
    is_exact = abs(fraction / mate_lobes - 1) < EXACT
    if is_exact and profile.repeated and (remedy := profile.repeated(fraction.denominator)):
        cost = (
            f"keeps the speeds, but goes through them {lobes * fraction.denominator} times a turn, "
            f"against a mate of {fraction.numerator} lobe(s)"
        )
        yield Option(remedy, cost)
