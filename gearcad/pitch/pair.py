"""A driver's pitch curve and its conjugate, which roll on each other without slip."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import ClassVar

import numpy as np
from scipy.optimize import brentq

from gearcad.geometry.piecewise import approximate, invert, quadrature
from gearcad.numerics import TURN, Points, Reals
from gearcad.pitch.curve import Frame, PitchCurve, tabulate
from gearcad.pitch.lobe_function import LobeFunction
from gearcad.pitch.polar import PolarCurve, periodic_polar
from gearcad.pitch.rolling import Rolling

_NEAREST_AXIS = 1.002
"""An external mate's axis is sought from this multiple of the driver's greatest radius."""


@dataclass(frozen=True)
class PitchPair:
    """Both pitch curves of one mesh, in that mesh's own frame.

    The driver's axis is the origin and the pitch point lies on +X. The driver turns clockwise
    through the angle t, in radians, which brings the point r(t)·exp(it) of its curve to the pitch
    point. A mate that is wrapped round a cylinder stands here unrolled, as a rack.
    """

    polar: PolarCurve
    rolling: Rolling
    mate_lobes: int
    rolling_distance: float
    has_fixed_axes: ClassVar[bool] = True

    @property
    def sense(self) -> int:
        return self.rolling.sense

    @property
    def slides(self) -> bool:
        """Whether the mate's position is a length, and not an angle."""
        return self.rolling.freedom.slides

    @property
    def has_ends(self) -> bool:
        """Whether the travel is limited."""
        return self.slides or not self.polar.closed

    @property
    def center_distance(self) -> float:
        """Between the axes; or from the driver's axis to the lowest pitch point of its mate."""
        return self.rolling_distance if self.sense else self.polar.radius_range[1]

    @property
    def distance_noun(self) -> str:
        """What people call `center_distance`."""
        return "centre distance" if self.sense else "axis height"

    @property
    def in_plane(self) -> "PitchPair":
        """The pair as a plane drawing shows it."""
        return self

    @property
    def mate_origin(self) -> float:
        """Where the mate's frame stands on the X axis."""
        return self.center_distance * (self.sense or 1)

    @property
    def mate_sign(self) -> int:
        """+1 if the mate turns anticlockwise as t grows; −1 if clockwise, or if it slides to −Y."""
        return 1 if self.sense > 0 else -1

    @property
    def travel(self) -> float:
        """The t at which the travel ends, or at which both gears are back at their start."""
        if self.has_ends:
            return self.mate_lobes * self.polar.lobe_angle
        return TURN * (self.mate_lobes // math.gcd(self.polar.lobes, self.mate_lobes))

    @property
    def lobes(self) -> tuple[int, int]:
        return self.polar.lobes, self.mate_lobes

    @property
    def lengths(self) -> tuple[float, float]:
        """Of both pitch curves. A lobe is equally long on each."""
        return self.polar.length, self.polar.length * self.mate_lobes / self.polar.lobes

    @cached_property
    def stretches(self) -> list[tuple[float, float]]:
        """For a curve with steps: the s at which each smooth stretch of a lobe starts and ends."""
        walls, lobe = self.arc(self.polar.steps), self.lengths[0] / self.polar.lobes
        edges = np.r_[walls, walls[0] + lobe] if self.polar.closed else np.r_[0, walls, lobe]
        return list(pairwise(edges.tolist()))

    def ratio(self, t: Reals) -> Reals:
        """Driven speed over driver speed; for a rack, millimetres a radian."""
        return self.rolling.ratio(self.polar.radius(t), self.rolling_distance)

    def ratio_slope(self, t: Reals) -> Reals:
        """The ratio's derivative by t: a·r′ / (a − sense·r)²."""
        radius, distance = self.polar.radius(t), self.rolling_distance
        return distance * self.polar.radius(t, 1) / (distance - self.sense * radius) ** 2

    @property
    def ratio_range(self) -> tuple[float, float]:
        least, most = self.rolling.ratio(np.array(self.polar.radius_range), self.rolling_distance)
        return float(least), float(most)

    def advance(self, t: Reals) -> Reals:
        """How far the mate has gone since t = 0: the integral of the ratio."""
        return self._advance(t)

    def angle_of_advance(self, advance: Reals) -> Reals:
        """The inverse of `advance`."""
        return self._advance.inverse(advance)

    def arc(self, t: Reals) -> Reals:
        """The length s that has rolled off each curve since t = 0."""
        return self.polar.arc(t)

    def angle_at(self, s: Reals) -> Reals:
        """The inverse of `arc`: the t at which s is the pitch point."""
        return self.polar.arc.inverse(s)

    def radius(self, t: Reals) -> Reals:
        """Of the pitch point, from the driver's axis."""
        return self.polar.radius(t)

    def pitch_points(self, t: Reals) -> Points:
        """Of the driver's curve, in its own frame."""
        return self.polar.radius(t) * np.exp(1j * t)

    def from_axis(self, points: Points) -> Reals:
        """How far such points of either gear lie from its axis, along the pitch curves' surface."""
        return np.abs(points)

    def speed(self, t: Reals) -> Reals:
        """The length rolled for each radian."""
        return self.polar.speed(t)

    def obliquity(self, t: Reals) -> Reals:
        """μ: how far the pitch curves' normal leans from the line of centres."""
        return self.polar.obliquity(t)

    @property
    def steepest_obliquity(self) -> float:
        """The greatest size of μ, in radians."""
        return float(np.abs(self.obliquity(self.polar.grid)).max())

    def curvature(self, t: Reals) -> Reals:
        """Of the driver's pitch curve, positive where it is convex."""
        return self.polar.curvature(t)

    def relative_curvature(self, t: Reals) -> Reals:
        """The sum of both curvatures: how fast one gear turns against the other, per length."""
        return (1 + self.sense * self.ratio(t)) / self.polar.speed(t)

    def pose(self, t: Reals) -> tuple[Points, Points]:
        """(rotation, shift) that take a driver's point p to p·rotation + shift on the mate."""
        advance = self.advance(t)
        if not self.sense:
            return np.exp(-1j * t), 1j * advance * self.rolling_distance - self.mate_origin
        back = np.exp(-1j * self.sense * advance)
        return np.exp(-1j * t) * back, -self.mate_origin * back

    def carry(self, owner: int, points: Points, t: Reals) -> Points:
        """Points of the driver (0) or the mate (1), as the other gear sees them at travel t."""
        rotation, shift = self.pose(t)
        return (points - shift) * rotation.conj() if owner else points * rotation + shift

    def scaled(self, factor: float) -> "PitchPair":
        distance = self.rolling_distance * (1 if self.slides else factor)
        return replace(self, polar=self.polar.scaled(factor), rolling_distance=distance)

    @cached_property
    def mate_polar(self) -> PolarCurve:
        """A closed external mate's own curve, with which it can drive a further gear.

        Its point at the polar angle π − advance(t) has the radius a − r(t).
        """

        def radius(angle: Reals) -> Reals:
            return self.rolling_distance - self.polar.radius(self.angle_of_advance(np.pi - angle))

        return periodic_polar(radius, np.pi - self.advance(self.polar.lobe.x), self.mate_lobes)

    @cached_property
    def curves(self) -> tuple[PitchCurve, PitchCurve]:
        """The driver's and the mate's pitch curve by arc length, each in its own frame."""
        polar, size = self.polar, self.polar.radius_range[1]

        def both(s: Reals) -> tuple[Frame, Frame]:
            t = invert(polar.arc.table, s)
            (point, tangent, curvature), (rotation, shift) = polar.frame(t), self.pose(t)
            remainder = self.relative_curvature(t) - curvature
            mates = point * rotation + shift, tangent * rotation, remainder
            return (point, tangent, curvature), mates

        own, mates = tabulate(both, polar.arc.table(polar.lobe.x), size)
        if not polar.closed:
            return PitchCurve(own, size, 1, 1, None), PitchCurve(mates, size, -1, 1, None)
        step = self._advance.gain
        turn, shift = -self.sense * TURN / self.mate_lobes, 1j * step * self.rolling_distance
        return (
            PitchCurve(own, size, 1, polar.lobes, polar.lobe_angle),
            PitchCurve(mates, size, -1, self.mate_lobes, turn, 0j if self.sense else shift),
        )

    @cached_property
    def _advance(self) -> LobeFunction:
        integral = approximate(self.ratio, self.polar.lobe.x).antiderivative()
        return LobeFunction(integral, self.polar.closed)


def solve_rolling_distance(polar: PolarCurve, rolling: Rolling, advance: float) -> float:
    """The closure condition: the distance at which the mate turns by ``advance`` in one lobe.

    ValueError if there is none, as when a ring is asked to turn as far as its pinion.
    """
    if rolling.freedom.slides:
        return 1.0
    t, weights = quadrature(polar.lobe.x, 48)
    radius = polar.lobe(t)
    unrolled = float(weights @ radius) / advance
    if not rolling.sense:
        return unrolled
    # At the near end the mate turns too far. One unrolled distance further, it turns too little.
    nearest = polar.radius_range[1] * (_NEAREST_AXIS if rolling.sense > 0 else 1e-6)

    def excess(distance: float) -> float:
        return float(weights @ rolling.ratio(radius, distance)) - advance

    return float(brentq(excess, nearest, nearest + 1.001 * unrolled, xtol=1e-14 * unrolled))
