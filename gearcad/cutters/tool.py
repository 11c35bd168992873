"""Hobs and shapers, and where each touches the gear that it cuts.

By the law of gearing, a cutter touches the gear where its profile's normal passes through the
pitch point. So the contact is w = λ·n in the pitch curve's local coordinates, with n the gear's
outward normal and λ the signed distance from the pitch point. All that a cutter must tell is how
far it has rolled at that moment. The formulas are derived here from that law, and the tests hold
them against cutting by brute force.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.optimize import brentq

from gearcad.cutters.tooth_form import ToothForm
from gearcad.numerics import Points, Reals, clamp

# The profile parameter u runs along one side of a tooth, from the middle of the gap to the tip.
# These are its values where the root land, the fillet and the flank start, where the radial part
# of a shaper's profile takes over, and where that ends.
GAP_CENTRE, FILLET, FLANK, RADIAL, END = -1.0, 0.0, 1.0, 2.0, 3.0

_NARROWEST_LAND = 1e-3
"""In modules. A tip land narrower than this becomes a full round."""
_PAST_TIP = 2.2
"""In addenda: how far up a flank is generated. In a hollow, 1 would not reach the tip."""


class PointedCutterError(ValueError):
    """The cutter's teeth come to a point before they reach the root."""


@dataclass(frozen=True)
class Tool:
    """A shaper with ``teeth``, or a hob, whose section is a rack, with none.

    It has the complement of the gear's form: its teeth fill the gear's gaps on the pitch curve.
    """

    form: ToothForm
    teeth: int | None
    tip_radius: float
    real: bool = True
    """False for a tool that only lends its tip to a profile-cut gear, whose flank runs on."""

    @staticmethod
    def fitted(form: ToothForm, teeth: int | None, tip_radius: float, real: bool = True) -> "Tool":
        return Tool(form, teeth, 0, real).rounded(tip_radius)

    def rounded(self, tip_radius: float) -> Self:
        """The tool with that tip radius, or with a full round if that is smaller."""
        form = self.form

        def land(radius: float) -> float:
            return replace(self, tip_radius=radius).half_land

        radius = min(tip_radius, 0.95 * form.dedendum)
        if land(0) < 2 * _NARROWEST_LAND * form.module:
            raise PointedCutterError
        if land(radius) < _NARROWEST_LAND * form.module:
            larger = min(radius + 0.01 * form.module, 0.99 * form.dedendum)
            radius = brentq(land, 0, larger, xtol=1e-14) if land(larger) < 0 else radius
        return replace(self, tip_radius=radius)

    @property
    def pitch_radius(self) -> float:
        return self.teeth * self.form.module / 2 if self.teeth else math.inf

    @cached_property
    def half_land(self) -> float:
        """Half the flat of the tool's tip, as a length rolled."""
        angle = self.form.pressure_angle
        reach, roll = self._tip_centre(self._flank_normal)
        return float(self.form.gap / 2 - (reach + self.tip_radius) / math.cos(angle) + roll)

    @cached_property
    def flank_range(self) -> tuple[float, float]:
        """λ where the fillet ends, and where the flank ends or is sure to be past the tip."""
        angle = self.form.pressure_angle
        lowest = -float(self._tip_centre(self._flank_normal)[0]) - self.tip_radius
        highest = _PAST_TIP * self.form.addendum / math.sin(angle)
        return lowest, min(highest, self.pitch_radius * math.sin(angle)) if self.real else highest

    @cached_property
    def last(self) -> float:
        """The u at which a side ends. A shaper's flank is radial inside its base circle."""
        base = self.pitch_radius * math.sin(self.form.pressure_angle)
        return END if self.flank_range[1] == base else RADIAL

    def contact(self, u: Reals) -> tuple[Reals, Points, Points]:
        """The roll from the gap's centre, the contact w and the normal n, on a side facing +s."""
        form, angle = self.form, self.form.pressure_angle
        lowest, highest = self.flank_range
        if np.min(u, initial=FLANK) >= FLANK:
            normal, distance, roll = self._flank_start
        else:
            normal, distance, roll = self._on_tip(u)
        along_flank = (clamp(u, FLANK, RADIAL) - FLANK) * (highest - lowest)
        distance, roll = distance + along_flank, roll - along_flank / math.cos(angle)
        if self.last == END and np.max(u, initial=RADIAL) > RADIAL:
            radius = self.pitch_radius
            steepest = math.asin(
                math.sqrt(min(0.9, math.sin(angle) ** 2 + _PAST_TIP * form.addendum / radius))
            )
            swing = np.maximum(u - RADIAL, 0) * (steepest - angle)
            turn = np.exp(1j * swing)
            distance = distance + radius * ((self._flank_normal * turn).imag - math.sin(angle))
            normal, roll = normal * turn, roll - radius * swing
        return roll, distance * normal, normal if np.ndim(normal) else np.full(np.shape(u), normal)

    def half_tooth(self, u: Reals) -> Points:
        """The tool's own profile, for the side that cuts ``contact(u)``.

        The tooth points down the Y axis, and its middle crosses the pitch line at the origin.
        """
        roll, point, _ = self.contact(u)
        if not self.teeth:
            return point + roll
        centre = 1j * self.pitch_radius
        return centre + (point - centre) * np.exp(1j * roll / self.pitch_radius)

    @cached_property
    def _flank_normal(self) -> Points:
        return np.asarray(np.exp(1j * self.form.pressure_angle))

    @cached_property
    def _flank_start(self) -> tuple[Points, Reals, Reals]:
        return self._on_tip(np.array(FLANK))

    def _on_tip(self, u: Reals) -> tuple[Points, Reals, Reals]:
        """The normal n, the distance λ and the roll, on the tip's land and round."""
        # For the normal's direction β, even steps of ln tan(β/2) are nearly even along the fillet.
        half = np.exp(math.log(math.tan(self.form.pressure_angle / 2)) * clamp(u, FILLET, FLANK))
        scale = 2 / (1 + half * half)
        normal = scale - 1 + 1j * (scale * half)
        reach, roll = self._tip_centre(normal)
        on_land = self.half_land * (1 + np.minimum(u, FILLET))
        return normal, -reach - self.tip_radius, roll - on_land

    def _tip_centre(self, normal: Points) -> tuple[Reals, Reals]:
        """How far behind the pitch point the tip's centre lies along a normal, and the roll since
        it was straight below."""
        depth = self.form.dedendum - self.tip_radius
        sine, cosine = normal.imag, normal.real
        if not self.teeth:
            return depth / sine, depth * cosine / sine
        radius = self.pitch_radius
        reach = np.sqrt((radius * sine) ** 2 + depth * (2 * radius + depth)) - radius * sine
        return reach, radius * np.arctan2(reach * cosine, radius + reach * sine)
