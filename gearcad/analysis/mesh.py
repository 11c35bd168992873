"""The verifier of flat pairs: it sees the finished outlines and the motion, and nothing else."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
import shapely

from gearcad.analysis.flanks import (
    Spells,
    ToothShapes,
    idle_stretches,
    measure_teeth,
    shared_spells,
)
from gearcad.analysis.gaps import ANYWHERE, Gaps, Gauge
from gearcad.numerics import Reals, columns
from gearcad.pitch.passage import passing_gaps
from gearcad.pitch.rolling import Rolling
from gearcad.plane.distance import Boundary
from gearcad.plane.outline import Outline
from gearcad.teeth.form import Layout

# All in modules.
NOISE = 4e-4
"""What fitting and measuring can account for. A smaller overlap or lapse is none."""
_REACH = 0.35
_POSE_STEP = 0.1
"""Times √(module · relative radius), which keeps the same error at any number of teeth."""


class Finished(Protocol):
    """A gear as the verifier may see it."""

    @property
    def outline(self) -> Outline: ...
    @property
    def boundary(self) -> Boundary: ...
    @property
    def layout(self) -> Layout: ...


@dataclass(frozen=True)
class Extreme:
    """The worst value of a figure, and where it comes. ``t`` is the driver's travel."""

    value: float
    t: float
    tooth: int
    part: int = 0


@dataclass(frozen=True)
class Mesh:
    """Everything measured on one plane section of a pair. ``play`` is half the backlash."""

    rolling: Rolling
    gears: tuple[Finished, Finished]
    module: float
    play: float
    pressure_angle: float

    @cached_property
    def broken(self) -> list[int]:
        """The parts whose outline crosses itself, so that they would fall apart."""
        rings = (gear.outline.flatten(2e-3 * self.module) for gear in self.gears)
        return [
            k for k, ring in enumerate(rings) if not shapely.LinearRing(columns(ring)).is_simple
        ]

    @cached_property
    def teeth(self) -> tuple[ToothShapes, ...]:
        return tuple(
            measure_teeth(gear.outline, track, gear.layout, self.pressure_angle)
            for gear, track in zip(self.gears, self.rolling.tracks, strict=True)
        )

    @cached_property
    def spells(self) -> Spells:
        layouts = self.gears[0].layout, self.gears[1].layout
        return shared_spells(self.teeth[0].spells, self.teeth[1].spells, layouts)

    @property
    def cycle(self) -> float:
        """The length rolled until the same teeth meet in the same way, or the travel ends."""
        if self.gears[1].layout.closed:
            runs = (gear.layout.count // gear.layout.repeats for gear in self.gears)
            return math.lcm(*runs) * self.gears[0].layout.pitch
        return self.rolling.tracks[1].length

    @cached_property
    def gaps(self) -> Gaps:
        """The gaps through the cycle, with extra poses wherever true contact is broken."""
        driver, mate = self.gears
        gauge = Gauge(
            self.rolling,
            (driver.outline, mate.outline),
            (driver.boundary, mate.boundary),
            self.module,
            self.play + _REACH * self.module,
        )
        period = driver.layout.count // driver.layout.repeats * driver.layout.pitch
        idle = idle_stretches(self.spells, self.cycle, period if driver.layout.closed else None)
        extra = np.linspace(idle[:, 0], idle[:, 1], 19)[1:-1].ravel()
        return gauge.measure(self.rolling.angle_at(np.unique(np.r_[self._rolled_lengths(), extra])))

    @cached_property
    def tightest(self) -> Extreme:
        """The least gap anywhere, negative for an overlap."""
        gaps = self.gaps
        pose = int(gaps.gap[:, ANYWHERE].argmin())
        found = [self.at_pose(gaps.gap[pose, ANYWHERE], pose, ANYWHERE)]
        # A tip can strike between two poses, so each one is followed through its passage.
        for part, gear in enumerate(self.gears):
            layout, other = gear.layout, self.gears[1 - part].boundary
            count = (
                round(self.cycle / layout.pitch) if self.gears[1].layout.closed else layout.count
            )
            tooth = np.repeat(np.arange(min(count, layout.count)), 2)
            tips = self.teeth[part].tips.ravel()[: len(tooth)]
            feet = layout.start + tooth * layout.pitch
            if layout.closed and not self.gears[1].layout.closed:
                feet = feet % self.rolling.tracks[0].length
            least, when = passing_gaps(
                self.rolling, part, tips, feet, other, self.module, self.play
            )
            worst = int(least.argmin())
            found.append(Extreme(float(least[worst]), float(when[worst]), int(tooth[worst]), part))
        return min(found, key=lambda each: each.value)

    @cached_property
    def lapse(self) -> Extreme:
        """How far the gap on either flank grows beyond the play."""
        flanks = self.gaps.gap[:, :ANYWHERE]
        pose, flank = np.unravel_index(flanks.argmax(), flanks.shape)
        return self.at_pose(flanks[pose, flank] - self.play, int(pose), int(flank))

    @property
    def flaw(self) -> float:
        """In modules, the worse of the lapse and the loss of play; infinite if it cannot run."""
        if self.broken or self.tightest.value < -NOISE * self.module:
            return math.inf
        return max(self.lapse.value, self.play - self.tightest.value) / self.module

    def at_pose(self, value: float, pose: int, kind: int) -> Extreme:
        """The value, placed at the driver's tooth that has the given gap."""
        t, driver = float(self.gaps.t[pose]), self.gears[0]
        tooth = int(driver.outline.tooth[self.gaps.edge[pose, kind]])
        in_reach = self.gaps.gap[pose, kind] < self.play + _REACH * self.module
        return Extreme(float(value), t, tooth if in_reach and tooth >= 0 else self.tooth_at(t))

    def tooth_at(self, t: float) -> int:
        """The driver's tooth nearest to the pitch point."""
        layout = self.gears[0].layout
        index = round((float(self.rolling.arc(np.array(t))) - layout.start) / layout.pitch)
        return index % layout.count if layout.closed else min(max(index, 0), layout.count - 1)

    def _rolled_lengths(self) -> Reals:
        s = np.linspace(0, self.cycle, 64 + 2 * round(self.cycle / self.module))
        bend = self.rolling.relative_curvature(self.rolling.angle_at(s))
        step = np.minimum(_POSE_STEP * np.sqrt(self.module / bend), 2.6 * self.module)
        poses = np.r_[0, np.cumsum(np.diff(s) / step[1:])]
        return np.interp(np.linspace(0, poses[-1], max(33, math.ceil(poses[-1]))), poses, s)
