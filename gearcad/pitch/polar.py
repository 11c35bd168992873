"""A driving gear's pitch curve in polar form."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.interpolate import PPoly

from gearcad.geometry.piecewise import (
    SMALLEST_PANEL,
    approximate,
    either_side,
    quadrature,
    samples,
    with_ends,
)
from gearcad.numerics import TURN, Function, Points, Reals
from gearcad.pitch.lobe_function import LobeFunction

_LEAST_STEP = 3e-6
"""Of the radius: a little more than the mismatch with which a curve still counts as unbroken."""


@dataclass(frozen=True)
class PolarCurve:
    """r(t) over one lobe, which repeats; or over the travel of an open curve, with one lobe."""

    lobe: PPoly
    lobes: int
    closed: bool

    @cached_property
    def lobe_angle(self) -> float:
        return float(self.lobe.x[-1])

    @property
    def span(self) -> float:
        """A whole turn, or the travel of an open curve."""
        return self.lobes * self.lobe_angle

    def radius(self, t: Reals | float, derivative: int = 0) -> Reals:
        """r, r′ or r″ at any angle."""
        return np.asarray(self.lobe(np.mod(t, self.lobe_angle) if self.closed else t, derivative))

    def obliquity(self, t: Reals | float) -> Reals:
        """μ = atan(r′/r): how far the curve's normal leans from the radius."""
        return np.asarray(np.arctan2(self.radius(t, 1), self.radius(t)))

    @property
    def steepest_obliquity(self) -> float:
        """The greatest size of μ, in radians."""
        return float(np.abs(self.obliquity(self.grid)).max())

    def speed(self, t: Reals) -> Reals:
        """Arc length per radian."""
        return np.hypot(self.radius(t), self.radius(t, 1))

    def curvature(self, t: Reals) -> Reals:
        """(r² + 2r′² − r·r″) / (r² + r′²)^1.5, positive where the curve is convex."""
        r, slope, bend = (self.radius(t, order) for order in range(3))
        return (r * r + 2 * slope * slope - r * bend) / (r * r + slope * slope) ** 1.5

    def frame(self, t: Reals) -> tuple[Points, Points, Reals]:
        """The point, the unit tangent and the curvature."""
        tangent = np.exp(1j * (t + np.pi / 2 - self.obliquity(t)))
        return self.radius(t) * np.exp(1j * t), tangent, self.curvature(t)

    @cached_property
    def arc(self) -> LobeFunction:
        """The length of the curve from t = 0."""
        return LobeFunction(approximate(self.speed, self.lobe.x).antiderivative(), self.closed)

    @cached_property
    def grid(self) -> Reals:
        """Angles over one lobe, close enough together to find extremes by looking."""
        return samples(self.lobe, max(2, 2048 // len(self.lobe.x)))

    @cached_property
    def radius_range(self) -> tuple[float, float]:
        """The least and the greatest radius."""
        radii = self.lobe(self.grid)
        last = len(radii) - 1
        near = [
            np.linspace(self.grid[max(index - 1, 0)], self.grid[min(index + 1, last)], 2001)
            for index in (int(radii.argmin()), int(radii.argmax()))
        ]
        return float(self.lobe(near[0]).min()), float(self.lobe(near[1]).max())

    @cached_property
    def length(self) -> float:
        """Of the whole curve."""
        t, weights = quadrature(self.lobe.x)
        return self.lobes * float(weights @ self.speed(t))

    @cached_property
    def steps(self) -> Reals:
        """The angles in a lobe at which the radius jumps."""
        before, after = either_side(self.lobe)
        jumps = np.abs(after - before) > _LEAST_STEP * after.max()
        jumps[0] &= self.closed
        return np.asarray(self.lobe.x[:-1][jumps])

    def scaled(self, factor: float) -> "PolarCurve":
        return replace(self, lobe=PPoly(self.lobe.c * factor, self.lobe.x))

    @property
    def is_round(self) -> bool:
        least, most = self.radius_range
        return most - least < 1e-12 * most

    def mirrored(self) -> "PolarCurve":
        """The same curve with t running the other way, from the end of its lobe or its travel."""
        end = self.lobe_angle
        return replace(
            self, lobe=approximate(lambda t: self.lobe(end - t), end - self.lobe.x[::-1])
        )

    def started_at(self, start: float) -> "PolarCurve":
        """The same closed curve, with its t = 0 at the given angle."""
        return periodic_polar(lambda t: self.radius(t + start), self.lobe.x - start, self.lobes)


def round_polar(radius: float, lobes: int) -> PolarCurve:
    """A circle, taken to repeat so many times."""
    return PolarCurve(PPoly([[radius]], [0, TURN / lobes]), lobes, True)


def periodic_polar(radius: Function, breaks: Reals, lobes: int) -> PolarCurve:
    """A closed curve, whose radius may have a kink at each of ``breaks``, in any lobe."""
    end = TURN / lobes
    inner, margin = breaks % end, SMALLEST_PANEL * end
    inner = inner[(inner > margin) & (inner < end - margin)]
    return PolarCurve(approximate(radius, with_ends(inner, 0, end)), lobes, True)
