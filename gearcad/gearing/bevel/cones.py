"""The pitch cones, as curves on the sphere through the teeth's outer ends.

Two cones with a common apex roll without slip if they touch along the axis of their relative
rotation. With the shaft angle Σ and the speed ratio i, that puts the driver's cone angle at
tan ψ = i·sin Σ / (1 + i·cos Σ), and its mate's at Σ − ψ. Each gear's curve is held on the chart of
`geometry.sphere` whose pole is on that gear's axis.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearcad.errors import DesignError
from gearcad.geometry.piecewise import approximate, invert
from gearcad.geometry.sphere import Sphere
from gearcad.numerics import TURN, Points, Reals, unit
from gearcad.pitch.curve import Frame, PitchCurve, tabulate
from gearcad.pitch.lobe_function import LobeFunction
from gearcad.pitch.pair import PitchPair

_ROUNDING = 1e-9
"""So that a true crown gear, whose cone is flat, is not refused."""


@dataclass(frozen=True, kw_only=True)
class ConeCurve(PitchCurve):
    """Its points and tangents are on the chart. Lengths and curvature are those on the sphere."""

    sphere: Sphere

    def set_out(self, frame: Frame, local: Points, direction: Points) -> tuple[Points, Points]:
        """The point at the local coordinates, and a local direction carried there."""
        foot, tangent, _ = frame
        point, twist = self.sphere.set_out(foot, tangent * self.oriented(local))
        return point, twist * tangent * self.oriented(direction)

    def place(self, s: Reals, local: Points | complex) -> Points:
        return self.set_out(self.frame(s), np.asarray(local), np.ones(()))[0]

    def seen_from(self, foot: Points, tangent: Points, points: Points) -> Points:
        """On the chart whose pole is the foot."""
        return self.oriented(self.sphere.moved(points, -foot) * tangent.conj())

    def on_land(self, place: Points, step: Points) -> tuple[Points, Points]:
        frame, radius = self.frame(place.real), self.sphere.radius
        angle = place.imag / radius
        stretch = np.cos(angle) + frame[2] * radius * np.sin(angle)
        return self.set_out(frame, 1j * place.imag, unit(stretch * step.real + 1j * step.imag))

    def locate(self, points: Points, near: Reals, rough: bool = False) -> tuple[Reals, Reals]:
        s, height = super().locate(points, near, rough)
        return s, np.sign(height) * self.sphere.radius * self.sphere.polar_angle(height)

    def _carried_on(self, frame: Frame, length: Reals) -> Frame:
        """The frame turns steadily about the axis of that circle."""
        (foot, tangent, curvature), radius = frame, self.sphere.radius
        bend = self.side * curvature * radius
        rate = np.hypot(1, bend)
        half = rate * length / (2 * radius)
        swing = np.cos(half) + 1j * bend / rate * np.sin(half)
        near = tangent * 2 * radius * np.sin(half) / (rate * swing.conj())
        twist = swing * (1 - foot * near.conj() / (2 * radius) ** 2)
        return self.sphere.moved(near, foot), tangent * twist / twist.conj(), curvature


@dataclass(frozen=True)
class ConePair(PitchPair):
    """The cones that have the law of a flat pair, and at their outer end its length too.

    ``polar`` and `pose` remain that flat pair's. All that is measured along the pitch curves, or
    across them, is on the sphere.
    """

    shaft_angle: float
    """In radians."""

    @staticmethod
    def of(flat: PitchPair, degrees: float) -> "ConePair":
        """DesignError if either cone would open past a plane."""
        least, most = flat.ratio_range
        angle, slowest = math.radians(degrees), min(least, 1 / most)
        if math.cos(angle) < -slowest - _ROUNDING:
            name, ratio = ("mate", least) if least <= 1 / most else ("driver", most)
            opening = math.degrees(math.atan2(math.sin(angle), slowest + math.cos(angle)))
            limit = math.floor(10 * math.degrees(math.acos(-slowest)) + 1e-6) / 10
            cause = (
                f"at a speed ratio of {ratio:.4g}, the {name}'s pitch cone would open to "
                f"{opening:.1f}°. At 90° it is a flat crown gear, and beyond that its teeth would "
                f"be internal. This law allows shafts up to {limit:g}° apart."
            )
            raise DesignError("mate.shaft_angle", cause, {"mate.shaft_angle": limit})
        return ConePair(flat.polar, flat.rolling, flat.mate_lobes, flat.rolling_distance, angle)

    @cached_property
    def sphere(self) -> Sphere:
        """Its radius is the cone distance."""
        return Sphere(self.polar.length / (self.polar.lobes * self._unit_arc.gain))

    @property
    def center_distance(self) -> float:
        return self.sphere.radius

    @property
    def distance_noun(self) -> str:
        return "cone distance"

    @cached_property
    def in_plane(self) -> PitchPair:
        return PitchPair(self.polar, self.rolling, self.mate_lobes, self.rolling_distance)

    @property
    def mate_origin(self) -> float:
        return self.in_plane.mate_origin

    def cone_angle(self, t: Reals) -> tuple[Reals, Reals, Reals]:
        """The driver's ψ, and its first and second derivative by t."""
        radius, slope, bend = (self.polar.radius(t, order) for order in range(3))
        sine, versine = math.sin(self.shaft_angle), 2 * math.sin(self.shaft_angle / 2) ** 2
        x, y = self.rolling_distance - versine * radius, sine * radius
        gain = self.rolling_distance * sine / (x * x + y * y)
        spread = 2 * (y * sine - x * versine) / (x * x + y * y)
        return np.arctan2(y, x), gain * slope, gain * (bend - spread * slope**2)

    @property
    def cone_angle_range(self) -> tuple[float, float]:
        """The least and the greatest ψ."""
        ratio, angle = np.array(self.ratio_range), self.shaft_angle
        least, most = np.arctan2(ratio * math.sin(angle), 1 + ratio * math.cos(angle)).tolist()
        return least, most

    def arc(self, t: Reals) -> Reals:
        return self.sphere.radius * self._unit_arc(t)

    def angle_at(self, s: Reals) -> Reals:
        return self._unit_arc.inverse(s / self.sphere.radius)

    def radius(self, t: Reals) -> Reals:
        return self.sphere.radius * np.sin(self.cone_angle(t)[0])

    def pitch_points(self, t: Reals) -> Points:
        return self.sphere.from_pole(self.cone_angle(t)[0]) * np.exp(1j * t)

    def from_axis(self, points: Points) -> Reals:
        return self.sphere.radius * self.sphere.polar_angle(points)

    def speed(self, t: Reals) -> Reals:
        return self.sphere.radius * self._unit_speed(t)

    def obliquity(self, t: Reals) -> Reals:
        angle, slope, _ = self.cone_angle(t)
        return np.asarray(np.arctan2(slope, np.sin(angle)))

    def curvature(self, t: Reals) -> Reals:
        """The geodesic curvature, which is 0 on a great circle."""
        angle, slope, bend = self.cone_angle(t)
        sine = np.sin(angle)
        turning = (sine**2 + 2 * slope**2) * np.cos(angle) - sine * bend
        return np.asarray(turning / (self.sphere.radius * np.hypot(sine, slope) ** 3))

    def relative_curvature(self, t: Reals) -> Reals:
        spin = np.abs(1 + self.ratio(t) * np.exp(1j * self.shaft_angle))
        return spin / self.speed(t)

    def carry(self, owner: int, points: Points, t: Reals) -> Points:
        """From one gear's chart to the other's."""
        pole = complex(self.sphere.from_pole(self.shaft_angle))
        own, mates = np.exp(-1j * t), np.exp(1j * self.advance(t))
        if owner:
            return self.sphere.moved(points * mates, pole) / own
        return self.sphere.moved(points * own, -pole) / mates

    @cached_property
    def curves(self) -> tuple[ConeCurve, ConeCurve]:
        """The driver's pitch curve and the mate's, each on its own chart."""
        polar, sphere, arc = self.polar, self.sphere, self._unit_arc.table
        size = float(sphere.from_pole(self.cone_angle_range[1]))

        def both(s: Reals) -> tuple[Frame, Frame]:
            t = invert(arc, s / sphere.radius)
            point, curvature = self.pitch_points(t), self.curvature(t)
            tangent = np.exp(1j * (np.pi / 2 - self.obliquity(t)))
            mates = (
                self.carry(0, point, t),
                tangent * np.exp(-1j * self.advance(t)),
                self.relative_curvature(t) - curvature,
            )
            return (point, tangent * np.exp(1j * t), curvature), mates

        own, mates = tabulate(both, sphere.radius * arc(polar.lobe.x), size)
        turns = (polar.lobe_angle, -TURN / self.mate_lobes) if polar.closed else (None, None)
        return (
            ConeCurve(own, size, 1, polar.lobes, turns[0], sphere=sphere),
            ConeCurve(mates, size, -1, self.mate_lobes, turns[1], sphere=sphere),
        )

    def _unit_speed(self, t: Reals) -> Reals:
        angle, slope, _ = self.cone_angle(t)
        return np.hypot(np.sin(angle), slope)

    @cached_property
    def _unit_arc(self) -> LobeFunction:
        """The length rolled on a sphere of radius 1."""
        integral = approximate(self._unit_speed, self.polar.lobe.x).antiderivative()
        return LobeFunction(integral, self.polar.closed)
