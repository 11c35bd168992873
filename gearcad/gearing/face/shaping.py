"""Shaping a face gear: the machine's axes, and the cutter that goes with them.

The work turns about Z. The cutter strokes along X, over the teeth on +X, and turns about that axis.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from gearcad.cutters.tool import END, FLANK, GAP_CENTRE, RADIAL
from gearcad.gearing.face.cutters import PinionTool, Shaper
from gearcad.gearing.face.envelope import FaceEnvelope
from gearcad.gearing.face.tooth_sections import FaceGear
from gearcad.gearing.protocol import MeshSpec
from gearcad.manufacture.generating import Axes, UnrolledCut
from gearcad.numerics import TURN, Points, Reals, columns, in_space
from gearcad.pitch.sizing import SizedPair
from gearcad.teeth.gear import Gear

ROWS_PER_PITCH = 60
_POINTS = 80
"""On each piece of a cutter's side."""
_TEETH_SHOWN, _RUN_IN = 8, 4
"""In pitches: the length of an unrolled picture, and how far beyond its ends the tool rolls."""


@dataclass(frozen=True)
class FaceShaping:
    """The `Generating` of a face gear. C turns the work about +Z, and A the cutter about +X.

    At an A of 0, the X axis of the cutter's outline points straight down.
    """

    gear: FaceGear
    spec: MeshSpec
    sized: SizedPair
    pinion: Gear
    process = "shaper"
    closed = True
    roomiest = 0.0

    @property
    def tool(self) -> str:
        teeth = self.spec.cutter.teeth
        return f"shaper of {teeth} teeth" if teeth else "shaper in the form of the pinion"

    @property
    def span(self) -> tuple[float, float]:
        return 0.0, self.sized.pair.curves[1].length

    @property
    def depth(self) -> float:
        return self.gear.envelope.form.addendum + self.gear.envelope.form.dedendum

    def table(self) -> dict[str, Reals]:
        """One turn of the work."""
        s = np.linspace(*self.span, ROWS_PER_PITCH * round(self.span[1] / self.sized.pitch) + 1)
        axes = self.axes(s, 0 * s, 0 * s)
        names = {"C": "work_deg", "Y": "cutter_y_mm", "Z": "cutter_z_mm", "A": "cutter_deg"}
        return {name: axes[letter] for letter, name in names.items()}

    def axes(self, s: Reals, lift: Reals, z: Reals) -> Axes:
        pair = self.sized.pair
        pitch_point, tangent, _ = pair.curves[1].frame(s)
        if teeth := self.spec.cutter.teeth:
            radius = teeth * self.sized.module / 2
            centre = pitch_point.real + 1j * radius * tangent
            turned = (
                np.angle(-1j * tangent) - (s - self.spec.teeth.phase * self.sized.pitch) / radius
            )
        else:
            centre, turned = np.full(len(s), -pair.center_distance + 0j), -pair.angle_at(s)
        work = -np.degrees(pitch_point.imag / pair.rolling_distance)
        return {"Y": centre.imag, "Z": lift - centre.real, "A": np.degrees(turned), "C": work}

    def in_tool(self, axes: Axes, points: Reals) -> Points:
        """The cutter strokes over the half of the work that lies on +X, and over no other."""
        level = (points[..., 0] + 1j * points[..., 1]) * np.exp(1j * np.radians(axes["C"]))
        seen = level.imag - axes["Y"] + 1j * (points[..., 2] - axes["Z"])
        seen = np.where(level.real > 0, seen, -1j * self.gear.outer_radius * 100)
        return np.asarray(1j * seen * np.exp(-1j * np.radians(axes["A"])))

    def near_pitch_point(self, s: Reals) -> Reals:
        pair = self.sized.pair
        unrolled = pair.curves[1].place(s[:, None], self.sized.pitch * np.array([-1.5, 0, 1.5]))
        around = self.gear.outer_radius * np.exp(1j * unrolled.imag / pair.rolling_distance)
        return in_space(around, -unrolled.real)

    def section(self) -> Points:
        return cutter_outline(self.gear.envelope, self.pinion, self.spec.tolerance)

    def tool_path(self, axes: Axes) -> Points:
        beside = self.sized.pair.rolling_distance + 1j * axes["Y"]
        return beside * np.exp(-1j * np.radians(axes["C"]))

    def set_up(self) -> Iterator[str]:
        yield (
            "Origin: that of the part's STEP file, on its axis and level with its lowest pitch "
            "point. C turns the work anticlockwise."
        )
        yield (
            f"Tool: a {self.tool}. Y and Z are of its axis, which lies along X. A turns it about "
            "+X, and at A 0 the x axis of its profile points down. It strokes past X "
            f"{self.gear.inner_radius:.6g} mm and X {self.gear.outer_radius:.6g} mm."
        )

    def unrolled(self, per_pitch: int) -> list[UnrolledCut]:
        """At the inner, middle and outer radii."""
        pair, pitch, form = self.sized.pair, self.sized.pitch, self.gear.envelope.form
        s = pitch * np.arange(-_RUN_IN, _TEETH_SHOWN + _RUN_IN, 1 / per_pitch)
        axes, cutter = self.axes(s, 0 * s, 0 * s), self.section()
        shown = np.linspace(0, _TEETH_SHOWN * pitch, 12 * _TEETH_SHOWN)
        curve, tips = (pair.curves[1].place(shown, height) for height in (0, form.addendum))
        bottom, top = -tips.real.max() - self.depth - form.module, -tips.real.min() + form.module
        blank, reach = np.r_[tips, -bottom + 1j * tips.imag[[-1, 0]]], 0.9 * self.gear.inner_radius
        seen = []  # Along the stroke, as y + iz.
        for y, z, turn in zip(axes["Y"], axes["Z"], np.radians(axes["A"]), strict=True):
            whole = shapely.Polygon(columns(-1j * cutter * np.exp(1j * turn) + y + 1j * z))
            roots = z - 0.8 * float(np.abs(cutter).min())  # Above them the teeth hang together.
            near = shapely.clip_by_rect(whole, -reach, bottom, reach, max(top, roots))
            near = near.simplify(form.module / 200, preserve_topology=False)
            near = max(shapely.get_parts(near), key=shapely.area)
            seen.append(np.array(near.segmentize(form.module).exterior.coords) @ [1, 1j])

        def section(radius: float) -> UnrolledCut:
            scale = radius / pair.rolling_distance
            positions = [
                radius * (np.arcsin(each.real / radius) - work) + 1j * each.imag
                for each, work in zip(seen, np.radians(axes["C"]), strict=True)
            ]
            lines = (each.imag * scale - 1j * each.real for each in (curve, blank))
            return UnrolledCut(radius, next(lines), next(lines), positions)

        radii = np.linspace(self.gear.inner_radius, self.gear.outer_radius, 3)
        return list(map(section, radii.tolist()))


def cutter_outline(envelope: FaceEnvelope, pinion: Gear, tolerance: float) -> Points:
    """The whole cutter as an anticlockwise polygon. A shaper's tooth 0 is centred on +X."""
    tool, form = envelope.tool, envelope.form
    if isinstance(tool, Shaper):
        radius, count = tool.tool.pitch_radius, tool.tool.teeth or 0
        tooth = _teeth(envelope, 1, END)[0] * np.exp(-1j * tool.teeth.start / radius)
        root = min(radius - form.addendum - 0.25 * form.module, float(abs(tooth[0])))
        tooth = np.r_[tooth[0] / abs(tooth[0]) * root, tooth, tooth[-1] / abs(tooth[-1]) * root]
        points = np.outer(np.exp(1j * TURN / count * np.arange(count)), tooth).ravel()
        return points[np.abs(points - np.roll(points, 1)) > 1e-9 * form.module]
    assert isinstance(tool, PinionTool)
    body = shapely.Polygon(columns(pinion.outline.flatten(tolerance / 4)))
    body = body.buffer(tool.half_backlash, quad_segs=32)
    copies = pinion.spacing.count // envelope.run
    turns = np.exp(1j * TURN / copies * np.arange(copies))[:, None, None]
    tips = (_teeth(envelope, envelope.run, (FLANK + RADIAL) / 2) * turns).reshape(
        pinion.spacing.count, -1
    )
    whole = shapely.union_all([body, *shapely.buffer(shapely.polygons(columns(tips)), 0)])
    ring = shapely.geometry.polygon.orient(max(shapely.get_parts(whole), key=shapely.area)).exterior
    return np.asarray(np.array(ring.coords)[:-1] @ [1, 1j])


def _teeth(envelope: FaceEnvelope, count: int, deepest: float) -> Points:
    """A row for each of the tool's first teeth: up one side, and down the other."""
    u = np.linspace(GAP_CENTRE, deepest, round(_POINTS * (deepest - GAP_CENTRE)) + 1)
    side = np.repeat(np.arange(2 * count), len(u))
    sides = envelope.tool.profile(side, np.tile(u, 2 * count))[0].reshape(count, 2, -1)
    return np.concatenate([sides[:, 0, ::-1], sides[:, 1, 1:]], axis=1)
