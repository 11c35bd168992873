"""The verifier of pairs with steps. It too sees only the finished outlines and the motion."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from gearcad.cutters.tooth_form import ToothSpacing
from gearcad.geometry.distance import Boundary
from gearcad.geometry.outline import Outline
from gearcad.numerics import Indices, Reals
from gearcad.pitch.curve import PitchCurve
from gearcad.pitch.pair import PitchPair
from gearcad.pitch.relative_motion import passing_gaps
from gearcad.verify.contact import ContactIntervals, ToothShapes, measure_teeth, shared_intervals
from gearcad.verify.gaps import ANYWHERE, GapGauge, Gaps
from gearcad.verify.measured_mesh import REACH, Extreme, crosses_itself, rolled_lengths

BESIDE_A_STEP = 3.5
"""In pitches: how far from a step the teeth may be relieved, so that contact is not expected."""
_STEP_POSES = 0.08
"""In modules rolled: between the poses beside a step, where far parts of the gears move fast."""


class FinishedStretch(Protocol):
    """The teeth between two walls. Their own s is 0 at the pair's s = ``start``."""

    @property
    def start(self) -> float: ...
    @property
    def outline(self) -> Outline: ...
    @property
    def pitch_curve(self) -> PitchCurve: ...
    @property
    def spacing(self) -> ToothSpacing: ...


class FinishedSteppedGear(Protocol):
    """A whole gear, and the stretches of its first lobe. Every lobe is the same."""

    @property
    def outline(self) -> Outline: ...
    @property
    def boundary(self) -> Boundary: ...
    @property
    def stretches(self) -> Sequence[FinishedStretch]: ...


@dataclass(frozen=True)
class SteppedMesh:
    """As a `PlaneMesh`, but for teeth that are only expected to touch away from the steps."""

    pair: PitchPair
    gears: tuple[FinishedSteppedGear, FinishedSteppedGear]
    module: float
    half_backlash: float
    pressure_angle: float

    @property
    def pitch(self) -> float:
        return math.pi * self.module

    @cached_property
    def broken(self) -> list[int]:
        """The parts whose outline crosses itself."""
        return [k for k, gear in enumerate(self.gears) if crosses_itself(gear.outline, self.module)]

    @cached_property
    def gaps(self) -> Gaps:
        """Through one lobe, from t = 0."""
        driver, mate = self.gears
        both = (driver.outline, mate.outline), (driver.boundary, mate.boundary)
        gauge = GapGauge(self.pair, *both, self.module, self.half_backlash + REACH * self.module)
        lobe, reach = self.pair.lengths[0] / self.pair.polar.lobes, BESIDE_A_STEP * self.pitch
        near = np.arange(_STEP_POSES * self.module / 2, reach, _STEP_POSES * self.module)
        beside = (self.pair.arc(self.pair.polar.steps)[:, None] + np.r_[-near, near]).ravel()
        beside = beside % lobe if self.pair.polar.closed else beside.clip(0, lobe)
        s = np.unique(np.r_[rolled_lengths(self.pair, lobe, self.module), beside])
        return gauge.measure(self.pair.angle_at(s))

    def _pitches_from_steps(self, s: Reals) -> Reals:
        """How far each place on the pitch curves is from the nearest step."""
        apart = s[:, None] - self.pair.arc(self.pair.polar.steps)
        if self.pair.polar.closed:
            lobe = self.pair.lengths[0] / self.pair.polar.lobes
            apart = (apart + lobe / 2) % lobe - lobe / 2
        return np.asarray(np.abs(apart).min(axis=1) / self.pitch)

    def away_from_steps(self, s: Reals) -> Indices:
        """Which of those places are not beside a step; or the furthest from one, if all are."""
        apart = self._pitches_from_steps(s)
        return np.flatnonzero(apart >= min(BESIDE_A_STEP, apart.max()))

    def centres(self, part: int) -> Reals:
        """The s of each tooth in a lobe."""
        return np.concatenate(
            [each.start + each.spacing.centres for each in self.gears[part].stretches]
        )

    def at_tooth(self, value: float, part: int, tooth: int) -> Extreme:
        s = np.clip(
            self.centres(part)[tooth], 0, np.inf if self.pair.polar.closed else self.pair.lengths[0]
        )
        return Extreme(float(value), float(self.pair.angle_at(s)), int(tooth), part)

    def at_angle(self, value: float, t: float) -> Extreme:
        """The value, placed at the driver's tooth that is nearest to the pitch point."""
        return Extreme(
            float(value),
            float(t),
            int(np.abs(self.centres(0) - self.pair.arc(np.array(t))).argmin()),
        )

    @cached_property
    def teeth(self) -> list[list[ToothShapes]]:
        """For each gear, and each of its stretches."""
        return [
            [
                measure_teeth(each.outline, each.pitch_curve, each.spacing, self.pressure_angle)
                for each in gear.stretches
            ]
            for gear in self.gears
        ]

    @cached_property
    def intervals(self) -> list[ContactIntervals]:
        """For each stretch, in its own s."""
        every = zip(*self.teeth, *(gear.stretches for gear in self.gears), strict=True)
        return [
            shared_intervals(own.intervals, mates.intervals, (first.spacing, second.spacing))
            for own, mates, first, second in every
        ]

    @cached_property
    def contact_ratios(self) -> Reals:
        """For each of the driver's teeth in a lobe: the lesser of its two sides'."""
        found = []
        for stretch, shared in zip(self.gears[0].stretches, self.intervals, strict=True):
            lengths, count = (shared.end - shared.start) / self.pitch, stretch.spacing.count
            ratios = np.bincount(2 * shared.tooth + (shared.facing > 0), lengths, 2 * count)
            found.append(ratios.reshape(-1, 2).min(axis=1))
        return np.concatenate(found)

    @cached_property
    def tightest(self) -> Extreme:
        """The least gap anywhere. Every tip corner and both ends of every wall are followed too."""
        pose = int(self.gaps.gap[:, ANYWHERE].argmin())
        found = [self.at_angle(self.gaps.gap[pose, ANYWHERE], self.gaps.t[pose])]
        for part, gear in enumerate(self.gears):
            corners = [shapes.tips.ravel() for shapes in self.teeth[part]]
            feet = [np.repeat(self.centres(part), 2)]
            for each in gear.stretches:
                corners.append(each.outline.spans[[0, -1], [0, 3]][:: each.pitch_curve.side])
                feet.append(each.start + np.array([0, each.pitch_curve.length]))
            moving = np.concatenate(corners), np.concatenate(feet)
            other = self.gears[1 - part].boundary
            least, when = passing_gaps(
                self.pair, part, *moving, other, self.module, self.half_backlash
            )
            found.append(self.at_angle(least.min(), when[least.argmin()]))
        return min(found, key=lambda each: each.value)
