"""The teeth that a generating crown gear leaves on a pitch cone, undercut included.

The law of gearing holds on the sphere as it does in the plane, with great circles for lines. So the
flank is cos d·P(s) + sin d·Rot(±α)·T(s), with d = (s₀ − s)·cos α, and only the path of the tool's
tip needs formulas of its own. They are derived here, and the tests hold them against cutting by
brute force. Trimming and relief are those of flat gears, done on the gear's chart.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from gearcad.cutters.envelope import Envelope
from gearcad.cutters.selection import GAP_REACH, HOLLOW_SHARE
from gearcad.cutters.tool import PointedCutterError, Tool
from gearcad.cutters.tooth_form import ToothForm, ToothSpacing
from gearcad.cutters.trim import trim
from gearcad.design.body import Body, BodyForm
from gearcad.errors import TeethTooLargeError
from gearcad.gearing.bevel.cones import ConeCurve
from gearcad.geometry.distance import Boundary
from gearcad.geometry.outline import Outline
from gearcad.geometry.sphere import Sphere
from gearcad.numerics import TURN, Indices, Points, Reals
from gearcad.pitch.curve import STRAIGHT
from gearcad.teeth.backing import Backing, closed_by_arc, root_curve, swept_angle
from gearcad.teeth.gear import (
    Gear,
    GearBlank,
    explaining_lost_teeth,
    require_gentle_curvature,
    require_room_round_axis,
    spline_tolerance,
)

_IN_HOLLOWS = (400, 200, 120, 80, 60, 48, 40, 32, 26, 22, 18, 15, 12, 9, 7)
"""A crown gear cannot enter a hollow, so a cone takes its place there. These are the teeth of
the spur gears that are as curved as those cones."""
_STEEPEST_ROOT = 0.9
"""Of the pressure angle: the deepest root, as an angle at the apex. A crown gear's involute ends at
the pressure angle itself."""
_LONGEST_FLANK = 1.2
"""In cone distances: an involute is followed no further, well short of a right angle."""


class Wheel(Backing):
    """A whole bevel gear."""

    form = BodyForm("bevel gear", hub_at_back=True)


class Wedge(Backing):
    """A bevel gear with ends, whose sides lead straight towards its axis."""

    form = BodyForm("bevel sector", all_round=False, hub_at_back=True)

    @classmethod
    def behind(cls, roots: Points, module: float, body: Body) -> Self:
        return cls(float(np.abs(roots).min()) / 2)

    def close(self, teeth: Outline) -> Outline:
        return closed_by_arc(teeth, self.size, 0, TURN - swept_angle(teeth))


@dataclass(frozen=True)
class GeneratingCone(Tool):
    """A crown gear; or with ``teeth``, a cone that is as curved as a spur gear with so many."""

    cone_distance: float = field(kw_only=True)

    @cached_property
    def flank_range(self) -> tuple[float, float]:
        lowest, highest = super().flank_range
        return lowest, min(highest, _LONGEST_FLANK * self.cone_distance)

    def _tip_centre(self, normal: Points) -> tuple[Reals, Reals]:
        """From the spherical triangle of the tool's axis, the pitch point and the tip's centre."""
        size = self.cone_distance
        cone = math.atan2(self.pitch_radius, size)
        depth = (self.form.dedendum - self.tip_radius) / size
        sine, cosine = math.sin(cone), math.cos(cone)
        up, along = normal.imag, normal.real
        # For x = tan(reach / 2), the law of cosines is this quadratic.
        inward = 2 * math.sin(cone + depth / 2) * math.sin(depth / 2)
        root = np.sqrt((sine * up) ** 2 + inward * (2 * cosine - inward))
        reach = 2 * np.arctan(inward / (sine * up + root))
        turned = np.arctan2(
            np.sin(reach) * along, np.cos(reach) * sine + np.sin(reach) * up * cosine
        )
        return size * reach, size * sine * turned


@dataclass(frozen=True)
class ConeEnvelope(Envelope):
    """The tooth profiles that generating cones leave, as points and tangents on the chart."""

    pitch_curve: ConeCurve

    def at(self, side: Indices, u: Reals) -> tuple[Points, Points, Reals]:
        roll, local, normal = self._contact(side, u)
        facing = self.facing[side]
        s = self.gaps[side] + facing * roll
        frame, across = self.pitch_curve.frame(s), facing * local.real
        rising = 1j * normal.real - facing * normal.imag
        point, direction = self.pitch_curve.set_out(frame, across + 1j * local.imag, rising)
        return point, direction, self._near_foot(s, across, local.imag, frame[2])

    def _lever(self, distance: Reals) -> Reals:
        """On a sphere, the lever of a point at the angle d from the pitch line is R·tan d."""
        radius = self.pitch_curve.sphere.radius
        return radius * np.tan(distance / radius)


class _ChartBoundary(Boundary):
    """An outline on the chart, whose distances are those on the sphere."""

    def __init__(self, outline: Outline, spacing: float, sphere: Sphere) -> None:
        super().__init__(outline, spacing)
        self._sphere, self._largest = sphere, float(sphere.scale(outline.spans).max())

    def measure(self, points: Points, reach: float) -> tuple[Reals, Points, Indices]:
        gap, normal, edge = super().measure(points, self._largest * reach)
        true = gap / self._sphere.scale(points - normal * gap / 2)
        return np.where(normal == 0, reach, true), normal, edge


@dataclass(frozen=True)
class ConeGear(Gear):
    """The outer ends of a bevel gear's teeth, on its chart."""

    @property
    def sphere(self) -> Sphere:
        assert isinstance(self.pitch_curve, ConeCurve)
        return self.pitch_curve.sphere

    @cached_property
    def boundary(self) -> Boundary:
        return _ChartBoundary(self.outline, self.form.module / 8, self.sphere)


def generate(blank: GearBlank, tip_radius: float, tolerance: float) -> ConeGear:
    """``tip_radius`` is the tool's, in modules. PointedCutterError if no tool has this form."""
    curve, form, spacing = blank.pitch_curve, blank.form, blank.spacing
    assert isinstance(curve, ConeCurve)
    if form.dedendum > _STEEPEST_ROOT * form.pressure_angle * curve.sphere.radius:
        cause = (
            f"a cone distance of {curve.sphere.radius:.3g} mm is too short for teeth of module "
            f"{form.module:.3g}: no crown gear reaches the roots of the {blank.name}."
        )
        raise TeethTooLargeError("teeth.count", cause)
    require_gentle_curvature(blank.name, curve, form)
    roots = root_curve(curve, spacing, form)
    require_room_round_axis(blank, roots)
    tools, choice = _tools_for(curve, form, spacing, tip_radius * form.module)
    with explaining_lost_teeth(blank.name):
        sides = trim(ConeEnvelope(curve, spacing.faced_gaps, tools, choice))
    backing = blank.backing.behind(roots, form.module, blank.body)
    return ConeGear(blank.name, sides, spacing, backing, spline_tolerance(tolerance, form.module))


def _tools_for(
    curve: ConeCurve, form: ToothForm, spacing: ToothSpacing, tip_radius: float
) -> tuple[tuple[Tool, ...], Indices]:
    """For each side, the flattest tool that fits the hollows near its gap."""

    def tools() -> Iterator[Tool]:
        for teeth in (None, *_IN_HOLLOWS):
            sharp = GeneratingCone(form, teeth, 0, False, cone_distance=curve.sphere.radius)
            try:
                yield sharp.rounded(tip_radius)
            except PointedCutterError:
                if teeth is None:
                    raise

    around = GAP_REACH * form.pitch * np.linspace(-1, 1, 61)
    hollow = -curve.frame(spacing.faced_gaps[:, None] + around)[2].min(axis=1)
    used: list[Tool] = []
    choice = np.full(len(hollow), -1)
    for tool in tools():
        most = HOLLOW_SHARE / tool.pitch_radius if tool.teeth else STRAIGHT / curve.size
        choice[(choice < 0) & (hollow < most)] = len(used)
        used.append(tool)
        if choice.min() >= 0:
            break
    chosen, choice = np.unique(choice % len(used), return_inverse=True)
    return tuple(used[index] for index in chosen), choice
