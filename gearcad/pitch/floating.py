"""Round planets that float between a lobed sun and a lobed ring.

By Kennedy's theorem, a planet's two pitch points lie on one ray from the set's axis. Where the
sun has the radius r and the obliquity μ, a planet of radius ρ has its axis at r + ρ·exp(−iμ), and
touches the ring at the radius r + 2ρ·cos μ. See `epicycle` for the frame.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from gearcad.geometry.piecewise import approximate, invert, quadrature
from gearcad.numerics import TURN, Points, Reals
from gearcad.pitch.curve import Frame, PitchCurve, tabulate
from gearcad.pitch.epicycle import Epicycle
from gearcad.pitch.lobe_function import LobeFunction
from gearcad.pitch.pair import PitchPair
from gearcad.pitch.polar import PolarCurve, round_polar
from gearcad.pitch.rolling import Rolling

_TOLERANCE = 1e-10
"""Of the ring's speed, which holds the sun's second derivative."""


@dataclass(frozen=True)
class FloatingPair(PitchPair):
    """Two pitch curves that roll on each other while the distance between their axes changes.

    The pair's frame keeps the driver's axis at the origin and the pitch point on +X, but the
    mate's axis wanders in it. ``rolling_distance`` is the distance between the axes at t = 0.
    """

    own_curves: tuple[PitchCurve, PitchCurve]
    has_fixed_axes: ClassVar[bool] = False

    @property
    def curves(self) -> tuple[PitchCurve, PitchCurve]:
        return self.own_curves

    @property
    def lengths(self) -> tuple[float, float]:
        return self.curves[0].length, self.curves[1].length

    def ratio(self, t: Reals) -> Reals:
        """The pitch point's distance from the driver's axis, over that from the mate's."""
        return self.polar.radius(t) / np.abs(self.curves[1].frame(self.arc(t))[0])

    def relative_curvature(self, t: Reals) -> Reals:
        return self.polar.curvature(t) + self.curves[1].frame(self.arc(t))[2]

    def pose(self, t: Reals) -> tuple[Points, Points]:
        """The points at the same arc length meet, with a common tangent."""
        s = self.arc(t)
        (own, tangent, _), (mates, mates_tangent, _) = (each.frame(s) for each in self.curves)
        rotation = mates_tangent * tangent.conj()
        return rotation, mates - own * rotation


@dataclass(frozen=True)
class FloatingPlanet:
    """A planet of that ``radius`` on a sun, with the ring that it would roll in."""

    sun: PolarCurve
    radius: float

    def ring_radius(self, t: Reals) -> Reals:
        return self.sun.radius(t) + 2 * self.radius * np.cos(self.sun.obliquity(t))

    def ring_speed(self, t: Reals) -> Reals:
        """The ring's speed over the sun's.

        The planet turns (1/ρ + κ)·ds against the sun, and the ring (r₃ − r)/r₃ of that.
        """
        rolled = 2 * (1 + self.radius * self.sun.curvature(t)) * self.sun.radius(t)
        return rolled / self.ring_radius(t) - 1

    @property
    def ring_advance(self) -> float:
        """The angle through which the ring turns over one of the sun's lobes."""
        t, weights = quadrature(self.sun.lobe.x, 48)
        return float(weights @ self.ring_speed(t))

    @property
    def folds_ring(self) -> bool:
        """Whether the contact would run backwards along the ring, whose curve then has cusps."""
        return bool(self.ring_speed(self.sun.grid).min() <= 0)

    def epicycle(self, planet_teeth: int, ring_lobes: int) -> Epicycle:
        """The set's pitch curves and motion. Its ring must close.

        The planet's curve is taken to repeat with each tooth.
        """
        sun, radius, lean = self.sun, self.radius, float(self.sun.obliquity(0.0))
        speed = approximate(self.ring_speed, sun.lobe.x, _TOLERANCE).antiderivative()
        speed.c *= TURN / ring_lobes / speed(sun.lobe_angle)  # What a rounded value leaves open.
        ring = LobeFunction(speed)

        def centre(t: Reals) -> Points:
            return sun.radius(t) + radius * np.exp(-1j * sun.obliquity(t))

        def far_contact(t: Reals) -> Reals:
            return 2 * (sun.obliquity(t) - lean) - sun.arc(t) / radius

        distance, size = abs(complex(centre(np.zeros(())))), sun.radius_range[1]
        track = LobeFunction(approximate(lambda t: radius * far_contact(t), speed.x, _TOLERANCE))
        [sun_table] = tabulate(
            lambda s: [sun.frame(invert(sun.arc.table, s))], sun.arc.table(sun.lobe.x), size
        )
        [ring_table] = tabulate(
            lambda s: [self._ring_frame(ring, track.inverse(s))],
            np.r_[0, track.table(track.table.x[-2::-1]) - track.gain],
            size,
        )
        planet, tooth = round_polar(radius, planet_teeth), TURN / planet_teeth
        outward, inward = tabulate(
            lambda s: [planet.frame(s / radius), _seen_from_the_sun(planet.frame(s / radius))],
            np.array([0, radius * tooth]),
            size,
        )
        inner = (
            PitchCurve(sun_table, size, 1, sun.lobes, sun.lobe_angle),
            PitchCurve(inward, size, -1, planet_teeth, -tooth),
        )
        outer = (
            PitchCurve(outward, size, 1, planet_teeth, tooth),
            PitchCurve(ring_table, size, -1, ring_lobes, TURN / ring_lobes),
        )
        return Epicycle(
            pairs=(
                FloatingPair(sun, Rolling(sense=1), planet_teeth, distance, inner),
                FloatingPair(planet, Rolling(sense=-1), ring_lobes, distance, outer),
            ),
            centre=centre,
            spin=lambda t: sun.arc(t) / radius - sun.obliquity(t),
            ring=ring,
            far_contact=far_contact,
            turn=2 * lean,
            breaks=track.table.x,
        )

    def _ring_frame(self, ring: LobeFunction, t: Reals) -> Frame:
        """The ring's pitch curve where it meets the planet. Its normal there leans by +μ."""
        sun, back = self.sun, np.exp(-1j * ring(t))
        leaning = 1 - sun.curvature(t) * sun.speed(t)  # dμ/dt
        along = sun.speed(t) - 2 * self.radius * leaning
        curvature = (leaning - self.ring_speed(t)) / along
        return self.ring_radius(t) * back, 1j * back * np.exp(1j * sun.obliquity(t)), curvature


def _seen_from_the_sun(frame: Frame) -> Frame:
    """A circle that runs anticlockwise from +X, mirrored to run clockwise from −X."""
    return -frame[0].conj(), -frame[1].conj(), frame[2]
