"""One bevel gear's exact teeth, in its own frame, and the figures that a shop needs of it."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearcad.design.body import Body
from gearcad.gearing.bevel.generate import ConeGear
from gearcad.geometry.outline import Outline
from gearcad.manufacture.flank_surfaces import FlatFlanks
from gearcad.manufacture.machining import CutBy
from gearcad.numerics import Indices, Reals
from gearcad.parts.solids import BevelBody, Prism
from gearcad.results import Figures, Range, Row, Study
from gearcad.teeth.backing import tip_curve


def degrees_in_words(angles: Range) -> str:
    least, most = f"{angles.min:.3f}°", f"{angles.max:.3f}°"
    return least if least == most else f"{least} to {most}"


@dataclass(frozen=True, kw_only=True)
class ConeFigures(Figures):
    """Of one gear. The teeth's sizes hold at their outer end."""

    section = "bevel"
    pitch_angle: Range
    shaft_angle: float
    mounting_distance: float
    """From the apex to the flat back."""
    hub_distance: float | None = None
    """From the apex to the end of the hub."""
    face_width: float
    addendum: float
    dedendum: float
    tooth_thickness: float
    relieved_flanks: int

    def rows_of(self, part: str) -> Iterator[Row]:
        yield f"Mounting, {part}", self._mounting(" mm")

    def specification(self) -> Iterator[Row]:
        yield "Flanks", "spherical involute, from a crown gear. Sizes hold at the outer end."
        yield "Addendum, dedendum", f"{self.addendum:.3f}, {self.dedendum:.3f}"
        yield "Tooth thickness", f"{self.tooth_thickness:.4f}, along the pitch curve"
        yield "Pitch angle", degrees_in_words(self.pitch_angle)
        yield "Shaft angle", f"{self.shaft_angle:g}°"
        yield "Face width", f"{self.face_width:.6g}, along the cone"
        yield "Mounting distance", self._mounting("")
        if self.relieved_flanks:
            yield "Relief", f"{self.relieved_flanks} tip corners, as in the solid"

    def _mounting(self, unit: str) -> str:
        words = f"{round(self.mounting_distance, 4):.8g}{unit} from the apex to the back"
        if self.hub_distance:
            words += f", {round(self.hub_distance, 4):.8g}{unit} to the hub's end"
        return words


@dataclass(frozen=True)
class BevelFlanks:
    """`Flanks` that are the outer profile, made smaller towards the apex."""

    gear: ConeGear
    solid: BevelBody
    across_name = "cone distance"
    usual_columns = 5
    is_prismatic = False

    @property
    def teeth(self) -> int:
        return self.gear.spacing.count

    @property
    def module(self) -> float:
        return self.gear.form.module

    @property
    def across_range(self) -> tuple[float, float]:
        return self.solid.inner_radius, self.solid.outer_radius

    @property
    def marks(self) -> Reals:
        return self._charted.marks

    def at(self, side: Indices, across: Reals, u: Reals) -> tuple[Reals, Reals, Reals]:
        side, across, u = np.broadcast_arrays(side, across, u)
        sphere = self.gear.sphere
        point, normal, height = self._charted.at(side, np.zeros(()), u)
        point, normal = (each[..., :2] @ [1, 1j] for each in (point, normal))
        size = across / sphere.radius
        in_space = sphere.lifted(point) * size[..., None] + [0, 0, self.solid.apex]
        return in_space, sphere.lifted_direction(point, normal), height * size

    @cached_property
    def _charted(self) -> FlatFlanks:
        return FlatFlanks(self.gear, 1, np.zeros_like)


@dataclass(frozen=True)
class BevelToothing:
    """The `Toothing` of a bevel gear. Its angles are in degrees."""

    teeth: ConeGear
    solid: BevelBody
    body: Body
    pitch_angle: Range
    shaft_angle: float
    gear = None

    @property
    def width(self) -> float:
        return self.solid.outer_radius - self.solid.inner_radius

    @property
    def apex(self) -> float:
        return self.solid.apex

    def space(self) -> Prism:
        teeth, solid = self.teeth, self.solid
        tips = teeth.sphere.polar_angle(tip_curve(teeth.pitch_curve, teeth.spacing, teeth.form))
        widest = float(tips.max())
        top = solid.apex - min(each * math.cos(widest) for each in self.flanks().across_range)
        circle = Outline.of_circle(0, solid.outer_radius * math.sin(min(widest, math.pi / 2)))
        return Prism(circle, (), -(self.body.hub_length or 0), top)

    def flanks(self) -> BevelFlanks:
        return BevelFlanks(self.teeth, self.solid)

    def machine_tables(self) -> Mapping[str, Mapping[str, Reals]]:
        return {}

    def generating(self) -> None:
        return None

    def study(self) -> Study:
        form, hub = self.teeth.form, self.body.hub_length
        figures = ConeFigures(
            pitch_angle=self.pitch_angle,
            shaft_angle=self.shaft_angle,
            mounting_distance=self.apex,
            hub_distance=self.apex + hub if hub else None,
            face_width=self.width,
            addendum=form.addendum,
            dedendum=form.dedendum,
            tooth_thickness=form.thickness,
            relieved_flanks=self.teeth.relieved_sides,
        )
        has_hollows = any(tool.teeth for tool in self.teeth.sides.envelope.tools)
        return Study((CutBy("crown gear" + " (cones in hollows)" * has_hollows), figures))
