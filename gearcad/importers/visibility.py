"""Whether an axis sees a whole curve, as it must for the curve to be a radius r(t)."""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import linprog

from gearcad.errors import DesignError, Option, millimetres
from gearcad.importers.spline import spread
from gearcad.numerics import TURN, Points, Reals, cross, dot, unit

STEEPEST = math.radians(88)
"""The most that a curve's normal may lean from its radius."""


def polar_angles(points: Points) -> Reals:
    """Each point's angle about the origin, counted on through whole turns."""
    return np.asarray(np.unwrap(np.angle(points)))


def jitter(points: Points, rounding: float) -> float:
    """How far noise and rounding may set one of these points behind the one before it."""
    if len(points) < 100:
        return 0.0
    # A fourth difference is ten times the noise, and next to nothing of the curve itself.
    noise = 1.5 * float(np.median(np.abs(np.diff(points, 4))))
    return min(noise + 2 * rounding, 0.02 * float(np.abs(points - points.mean()).max()))


def hidden_point(points: Points, center: complex, noise: float = 0.0) -> int | None:
    """The first point at which the chain stops going round ``center`` one way, at most once.

    Noisy points may step back by up to ``noise`` millimetres.
    """
    radii = np.abs(points - center)
    if radii.min() <= 1e-6 * radii.max():
        return int(radii.argmin())
    angles, slack = polar_angles(points - center), min(noise / radii.min(), 0.1)
    angles = (angles - angles[0]) * (1 if angles[-1] > angles[0] else -1)
    lost = np.maximum.accumulate(angles) - angles > slack + 1e-9
    lost |= angles > TURN + slack + 1e-3
    rise = np.abs(np.diff(np.log(radii)))
    lost[1:] |= rise > math.tan(STEEPEST) * (np.abs(np.diff(angles)) + slack) + 1e-4
    return int(lost.argmax()) if lost.any() else None


def hidden_refusal(
    points: Points,
    center: complex,
    where: str,
    noise: float = 0.0,
    hints: tuple[complex, ...] = (),
    in_file: Callable[[complex], complex] = complex,
    can_fit: bool = True,
) -> DesignError:
    """Says where the curve turns back, and offers a centre that works, or a fit.

    ``in_file`` gives a point in the coordinates of the user's file.
    """
    axis = in_file(center)
    cause = (
        f"from the axis at {place(axis)} the curve cannot be seen whole: it turns back {where}. "
        "Each ray from the axis must cross a pitch curve once."
    )
    is_inside = np.ptp(polar_angles(points - center)) > 1.9 * np.pi
    fit = {"curve.fit": True} | ({} if is_inside or not center else {"curve.center": None})
    fits = [Option(fit, "takes the nearest shape that runs")] * can_fit
    for candidate in (*hints, *_deepest(points)):
        decimals = 5 - math.ceil(math.log10(np.abs(points - candidate).max()))
        rounded = complex(round(candidate.real, decimals), round(candidate.imag, decimals))
        if hidden_point(points, rounded, noise) is None:
            better = in_file(rounded)
            remedy = [millimetres(better.real + 0.0, 12), millimetres(better.imag + 0.0, 12)]
            moved = Option({"curve.center": remedy}, "keeps the shape")
            return DesignError("curve.center", cause, options=[moved, *fits])
    advice = "No centre sees all of this one."
    advice += "" if can_fit else " Check its order, and remove its loops and overhangs."
    return DesignError("curve.center", f"{cause} {advice}", options=fits)


def whole_turn(lobe: Points, axis: complex, lobes: int) -> Points:
    """One lobe's points, repeated round the axis in the direction in which they run."""
    angles = polar_angles(lobe - axis)
    turns = np.exp(1j * math.copysign(TURN, angles[-1] - angles[0]) * np.arange(lobes) / lobes)
    return np.asarray(axis + (turns[:, None] * (lobe - axis)).ravel())


def place(point: complex) -> str:
    """A point for a message."""
    return f"({round(point.real, 4) + 0.0:.7g}, {round(point.imag, 4) + 0.0:.7g}) mm"


def _deepest(points: Points) -> list[complex]:
    """The centroid, and the point furthest inside all of the curve's tangents."""
    middle = complex(points.mean())
    size = float(np.abs(points - middle).max())
    if not size > 1e-9:
        return []
    ring = (points - middle) / size
    doubled = cross(ring, np.roll(ring, -1))
    found = []
    if abs(doubled.sum()) > 1e-9:
        found.append(complex(doubled @ (ring + np.roll(ring, -1)) / (3 * doubled.sum())))
    for most in (3000, 60):  # Long chords pass over noise.
        chain = ring[spread(len(ring), most)]
        sides = np.diff(chain)
        real = np.abs(sides) > 1e-9
        outward = unit(sides[real]) * (-1j if doubled.sum() > 0 else 1j)
        best = linprog(
            [0, 0, -1],
            np.c_[outward.real, outward.imag, np.ones(len(outward))],
            dot(outward, chain[:-1][real]),
            bounds=[(-2, 2), (-2, 2), (0, 2)],
        )
        if best.success:
            found.append(complex(*best.x[:2]))
    return [middle + size * each for each in found]
