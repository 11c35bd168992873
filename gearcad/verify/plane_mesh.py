"""The verifier of flat pairs: it sees the finished outlines and the motion, and nothing else."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from gearcad.cutters.tooth_form import ToothSpacing
from gearcad.geometry.distance import Boundary
from gearcad.geometry.outline import Outline
from gearcad.numerics import Indices
from gearcad.pitch.pair import PitchPair
from gearcad.pitch.relative_motion import passing_gaps_in_sections
from gearcad.verify.contact import ToothShapes, measure_teeth
from gearcad.verify.gaps import ANYWHERE, GapGauge, Gaps
from gearcad.verify.measured_mesh import REACH, Extreme, MeasuredMesh, crosses_itself

_TEETH_AT_ONCE = 256
"""More in one array would take more memory, and save no time."""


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
        return [k for k, gear in enumerate(self.gears) if crosses_itself(gear.outline, self.module)]

    @cached_property
    def teeth(self) -> tuple[ToothShapes, ...]:
        return tuple(
            measure_teeth(gear.outline, pitch_curve, gear.spacing, self.pressure_angle)
            for gear, pitch_curve in zip(self.gears, self.pair.curves, strict=True)
        )

    @cached_property
    def gaps(self) -> Gaps:
        return self._gauge.measure(self.poses)

    def has_gap_error_below(self, bound: float, suspect: float) -> bool:
        """A lapse at the ``suspect`` travel settles it without measuring the whole cycle."""
        if self.broken:
            return False
        widest = self._gauge.measure(np.array([suspect])).gap[0, :ANYWHERE].max()
        return bool(widest - self.half_backlash < bound * self.module and self.gap_error < bound)

    @cached_property
    def nearest_tip(self) -> Extreme:
        return _nearest_tips([self])[0]

    @cached_property
    def _gauge(self) -> GapGauge:
        driver, mate = self.gears
        return GapGauge(
            self.pair,
            (driver.outline, mate.outline),
            (driver.boundary, mate.boundary),
            self.module,
            self.half_backlash + REACH * self.module,
        )


def follow_tips_together(sections: Sequence[PlaneMesh]) -> None:
    """Find `PlaneMesh.nearest_tip` for sections of one helical mesh, which is quicker at once."""
    if sum(mesh.spacings[0].run for mesh in sections) <= _TEETH_AT_ONCE:
        for mesh, tip in zip(sections, _nearest_tips(sections), strict=True):
            vars(mesh)["nearest_tip"] = tip


def _nearest_tips(sections: Sequence[PlaneMesh]) -> list[Extreme]:
    """For each section, the least gap at any tip corner of either gear."""
    first, found = sections[0], []
    for part, spacing in enumerate(first.spacings):
        tooth = first.passing_teeth(part)[0]
        least, when = passing_gaps_in_sections(
            first.pair,
            part,
            np.array(
                [mesh.teeth[part].tips[tooth[::2] % spacing.count].ravel() for mesh in sections]
            ),
            np.array([mesh.passing_teeth(part)[1] for mesh in sections]),
            [mesh.gears[1 - part].boundary for mesh in sections],
            first.module,
            first.half_backlash,
        )
        found.append(
            [
                Extreme(float(least[row, worst]), float(when[row, worst]), int(tooth[worst]), part)
                for row, worst in enumerate(least.argmin(axis=1))
            ]
        )
    return [min(both, key=lambda each: each.value) for both in zip(*found, strict=True)]
