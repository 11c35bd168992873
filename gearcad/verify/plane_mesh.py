"""The verifier of flat pairs: it sees the finished outlines and the motion, and nothing else."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import shapely

from gearcad.cutters.tooth_form import ToothSpacing
from gearcad.geometry.distance import Boundary
from gearcad.geometry.outline import Outline
from gearcad.numerics import Indices, columns
from gearcad.pitch.pair import PitchPair
from gearcad.pitch.relative_motion import passing_gaps
from gearcad.verify.contact import (
    ToothShapes,
    measure_teeth,
)
from gearcad.verify.gaps import GapGauge, Gaps
from gearcad.verify.measured_mesh import COARSE, REACH, Extreme, MeasuredMesh


class FinishedGear(Protocol):
    """A gear as the verifier may see it."""

    @property
    def outline(self) -> Outline: ...
    @property
    def boundary(self) -> Boundary: ...
    @property
    def spacing(self) -> ToothSpacing: ...


@dataclass(frozen=True)
class PlaneMesh(MeasuredMesh):
    """Everything measured on one plane section of a mesh."""

    pair: PitchPair
    gears: tuple[FinishedGear, FinishedGear]
    module: float
    half_backlash: float
    pressure_angle: float

    @property
    def spacings(self) -> tuple[ToothSpacing, ToothSpacing]:
        return self.gears[0].spacing, self.gears[1].spacing

    @property
    def edge_teeth(self) -> Indices:
        return self.gears[0].outline.tooth

    @cached_property
    def broken(self) -> list[int]:
        rings = (gear.outline.flatten(COARSE * self.module) for gear in self.gears)
        return [
            k for k, ring in enumerate(rings) if not shapely.LinearRing(columns(ring)).is_simple
        ]

    @cached_property
    def teeth(self) -> tuple[ToothShapes, ...]:
        return tuple(
            measure_teeth(gear.outline, pitch_curve, gear.spacing, self.pressure_angle)
            for gear, pitch_curve in zip(self.gears, self.pair.curves, strict=True)
        )

    @cached_property
    def gaps(self) -> Gaps:
        driver, mate = self.gears
        gauge = GapGauge(
            self.pair,
            (driver.outline, mate.outline),
            (driver.boundary, mate.boundary),
            self.module,
            self.half_backlash + REACH * self.module,
        )
        return gauge.measure(self.poses)

    @cached_property
    def nearest_tip(self) -> Extreme:
        found = []
        for part, gear in enumerate(self.gears):
            (tooth, feet), other = self.passing_teeth(part), self.gears[1 - part].boundary
            tips = self.teeth[part].tips[tooth[::2] % gear.spacing.count].ravel()
            least, when = passing_gaps(
                self.pair, part, tips, feet, other, self.module, self.half_backlash
            )
            worst = int(least.argmin())
            found.append(Extreme(float(least[worst]), float(when[worst]), int(tooth[worst]), part))
        return min(found, key=lambda each: each.value)
