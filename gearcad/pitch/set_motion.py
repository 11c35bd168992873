"""How the members of a planetary set move, with one of them held and another turned steadily.

Each planet sees the same `Epicycle`, at a t of its own. Holding a member only adds one rotation to
the whole set, which is Willis' method, and so every motion is a function of some planet's t.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from gearcad.design.planetary import Central
from gearcad.numerics import Function, Points, Reals
from gearcad.pitch.epicycle import Epicycle
from gearcad.pitch.lobe_function import LobeFunction
from gearcad.pitch.motion import InputMotion, MateMotion, Motion
from gearcad.pitch.rolling import TURNING

_LARGEST_DENOMINATOR = 100_000
"""Of a mean ratio, which is a fraction of tooth counts. A larger one would never be seen to end."""


@dataclass(frozen=True, eq=False)
class Station:
    """One planet's t as the input turns. ``clock`` gives the travel, plus ``lead``, at each t."""

    clock: LobeFunction
    lead: float = 0.0

    def t(self, travel: Reals) -> Reals:
        return self.clock.inverse(travel + self.lead)

    @cached_property
    def start(self) -> float:
        return float(self.t(np.zeros(())))


@dataclass(frozen=True, eq=False)
class SetMotion:
    """The `Motion` of anything whose anticlockwise angle is ``law`` of one planet's t."""

    station: Station
    law: LobeFunction
    freedom = TURNING

    @property
    def sign(self) -> int:
        return -1 if self.law.gain * self.station.clock.gain < 0 else 1

    @property
    def mean_ratio(self) -> Fraction:
        ratio = abs(self.law.gain / self.station.clock.gain)
        return Fraction(ratio).limit_denominator(_LARGEST_DENOMINATOR)

    def advance(self, travel: Reals) -> Reals:
        return self.sign * (self.law(self.station.t(travel)) - self.law(self.station.start))

    def rates(self, travel: Reals) -> tuple[Reals, Reals]:
        t, clock = self.station.t(travel), self.station.clock
        speed = self.law(t, 1) / clock(t, 1)
        change = (self.law(t, 2) - speed * clock(t, 2)) / clock(t, 1) ** 2
        return self.sign * speed, self.sign * change

    def travel_at(self, advance: Reals) -> Reals:
        t = self.law.inverse(self.law(self.station.start) + self.sign * advance)
        return self.station.clock(t) - self.station.lead


@dataclass(frozen=True, eq=False)
class SetMeshMotion(MateMotion):
    """A mesh of the set, in its own frame. Power may flow either way through it."""

    loaded: int = 1

    @property
    def load_direction(self) -> int:
        return self.loaded


@dataclass(frozen=True)
class SetKinematics:
    """The world's frame has the set's axis at its origin, and the first planet's on +X."""

    epicycle: Epicycle
    held: Central
    input: Central

    def central(self, member: Central) -> Motion:
        """The motion of the sun, the ring or the carrier.

        For a floating set, the carrier is the ray through the first planet's pitch points.
        """
        if member == self.input:
            return InputMotion()
        return SetMotion(self.first, self.epicycle.tabulated(self._angle(member)))

    @cached_property
    def first(self) -> Station:
        turned = self._angle(self.input)
        return Station(self.epicycle.tabulated(lambda t: -turned(t)))

    @property
    def period(self) -> float:
        """The travel over which a planet passes one of the sun's lobes, and every speed repeats."""
        return abs(self.first.clock.gain)

    @cached_property
    def heading(self) -> float:
        """The angle at which the sun and the ring stand at the start."""
        return -float(np.angle(self.epicycle.centre(np.zeros(())))) + 0.0

    def station(self, share: Fraction) -> Station:
        """Of the planet that stands where the first does after that share of its way round the sun.

        The way is measured by the input's travel, and so is the same share at every moment.
        """
        lobes = self.epicycle.pairs[0].polar.lobes
        return Station(self.first.clock, float(share) * lobes * self.first.clock.gain)

    def ray(self, station: Station, travel: Reals) -> Reals:
        """The direction of a planet's pitch points from the set's axis."""
        return self.heading + self._sun.sign * self._sun.advance(travel) + station.t(travel)

    def axis(self, station: Station, travel: Reals) -> Points:
        return self.epicycle.centre(station.t(travel)) * np.exp(1j * self.ray(station, travel))

    def planet_angle(self, station: Station, travel: Reals) -> Reals:
        """The direction of a planet's own +X."""
        return self.ray(station, travel) + self.epicycle.spin(station.t(travel))

    def planet(self, station: Station) -> SetMotion:
        return SetMotion(station, self._planet_law)

    def orbit(self) -> SetMotion:
        """Of the first planet's axis about the set's."""
        ray, centre = self._angle("carrier"), self.epicycle.centre
        return SetMotion(
            self.first, self.epicycle.tabulated(lambda t: ray(t) + np.angle(centre(t)))
        )

    def meshes(self, station: Station) -> tuple[SetMeshMotion, SetMeshMotion]:
        """A planet's mesh with the sun, and with the ring."""
        # A clockwise carrier pushes the sun clockwise, which is against the sun's own torque.
        loaded, (inner, outer) = -1 if self.input == "carrier" else 1, self.epicycle.pairs
        near, far = (SetMotion(station, law) for law in self._driver_angles)
        return (
            SetMeshMotion(inner, near, station.start, loaded),
            SetMeshMotion(outer, far, -float(far.law(station.start)), -loaded),
        )

    def sun_torque(self, travel: Reals) -> Reals:
        """The sun's torque over the input's, from the balance of power in the carrier's frame."""
        ring = self._ring(self.first.t(travel), 1)
        return {"sun": np.ones_like(ring), "ring": ring, "carrier": ring / (1 + ring)}[self.input]

    def _angle(self, member: Central) -> Function:
        """In the world, as a function of the first planet's t."""
        angles: dict[Central, Function] = {
            "sun": np.negative,
            "ring": self.epicycle.ring,
            "carrier": np.zeros_like,
        }
        return lambda t: angles[member](t) - angles[self.held](t)

    @cached_property
    def _sun(self) -> Motion:
        return self.central("sun")

    @cached_property
    def _ring(self) -> LobeFunction:
        return self.epicycle.tabulated(self.epicycle.ring)

    @cached_property
    def _planet_law(self) -> LobeFunction:
        ray = self._angle("carrier")
        return self.epicycle.tabulated(lambda t: ray(t) + self.epicycle.spin(t))

    @cached_property
    def _driver_angles(self) -> tuple[LobeFunction, LobeFunction]:
        """Of each pair's driver, in that pair's frame."""
        tabulated, far = self.epicycle.tabulated, self.epicycle.far_contact
        return tabulated(np.negative), tabulated(lambda t: -far(t))
