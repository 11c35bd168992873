"""What follows from the gaps and the contacts of one section, whether it is plane or spherical."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from gearcad.cutters.tooth_form import ToothSpacing, meeting_period
from gearcad.geometry.outline import Outline
from gearcad.numerics import Indices, Reals, columns
from gearcad.pitch.pair import PitchPair
from gearcad.verify.contact import ContactIntervals, ToothShapes, contact_breaks, shared_intervals
from gearcad.verify.gaps import ANYWHERE, Gaps

NOISE = 4e-4
"""In modules: what fitting and measuring can account for. A smaller overlap or lapse is none."""
REACH = 0.35
"""In modules beyond half the backlash: the widest gap that is measured."""
COARSE = 2e-3
"""In modules: the tolerance of the polygon that shows whether an outline crosses itself."""
_LONGEST_STEP = 2.6
"""In modules rolled between two poses, so that no tooth passes unseen. A pitch is π."""
_POSE_STEP = 0.1
"""Times √(module · relative radius), which keeps the same error at any number of teeth."""


@dataclass(frozen=True)
class Extreme:
    """The worst value of a figure, and where it comes. ``t`` is the driver's travel."""

    value: float
    t: float
    tooth: int
    part: int = 0


class MeasuredMesh(ABC):
    """One section of a mesh, whose flanks should stand ``half_backlash`` apart on both sides of
    each tooth."""

    pair: PitchPair
    module: float
    half_backlash: float
    pressure_angle: float

    @property
    @abstractmethod
    def spacings(self) -> tuple[ToothSpacing, ToothSpacing]: ...

    @property
    @abstractmethod
    def edge_teeth(self) -> Indices:
        """The tooth that each of the driver's edges belongs to, or −1."""

    @cached_property
    @abstractmethod
    def broken(self) -> list[int]:
        """The parts whose outline crosses itself, so that they would fall apart."""

    @cached_property
    @abstractmethod
    def teeth(self) -> tuple[ToothShapes, ...]: ...

    @cached_property
    @abstractmethod
    def gaps(self) -> Gaps:
        """At the `poses`."""

    @cached_property
    @abstractmethod
    def nearest_tip(self) -> Extreme:
        """A tip can strike between two poses, so each one is followed all through the mesh."""

    @cached_property
    def intervals(self) -> ContactIntervals:
        return shared_intervals(self.teeth[0].intervals, self.teeth[1].intervals, self.spacings)

    @cached_property
    def contact_ratios(self) -> Reals:
        """For each side in a period of the driver's teeth: its true contact, in pitches."""
        spacing, intervals = self.spacings[0], self.intervals
        lengths = (intervals.end - intervals.start) / spacing.pitch
        sides = 2 * meeting_period(spacing, self.spacings[1])
        ratios = np.bincount(2 * intervals.tooth + (intervals.facing > 0), lengths, sides)
        if not self.spacings[1].closed:  # An end tooth's outer flank has no partner.
            places = spacing.start + (np.arange(len(ratios)) / 2 - 0.25) * spacing.pitch
            ratios = np.where(
                np.abs(places - self.cycle / 2) < (self.cycle + spacing.pitch) / 2, ratios, np.inf
            )
        return ratios

    @property
    def period(self) -> float | None:
        """The length rolled after which the intervals of contact repeat, on a closed driver."""
        own, other = self.spacings
        return meeting_period(own, other) * own.pitch if own.closed else None

    @property
    def cycle(self) -> float:
        """The length rolled until the same teeth meet in the same way, or the travel ends."""
        if self.period and self.spacings[1].closed:
            return self.period
        return self.pair.curves[1].length

    @property
    def poses(self) -> Reals:
        """The t at which gaps are measured, with extra poses wherever true contact is broken."""
        idle = contact_breaks(self.intervals, self.cycle, self.period)
        extra = np.linspace(idle[:, 0], idle[:, 1], 19)[1:-1].ravel()
        even = rolled_lengths(self.pair, self.cycle, self.module)
        return self.pair.angle_at(np.unique(np.r_[even, extra]))

    def passing_teeth(self, part: int) -> tuple[Indices, Reals]:
        """For each tip corner that passes the mesh in a cycle: its tooth, and that tooth's s."""
        spacing, is_endless = self.spacings[part], self.spacings[1].closed
        count = round(self.cycle / spacing.pitch) if is_endless else spacing.count
        tooth = np.repeat(np.arange(count), 2)
        feet = spacing.start + tooth * spacing.pitch
        if spacing.closed and not is_endless:
            feet = feet % self.pair.curves[0].length
        return tooth, feet

    @cached_property
    def tightest(self) -> Extreme:
        """The least gap anywhere, negative for an overlap."""
        gaps = self.gaps
        pose = int(gaps.gap[:, ANYWHERE].argmin())
        at_poses = self.at_pose(gaps.gap[pose, ANYWHERE], pose, ANYWHERE)
        return min(at_poses, self.nearest_tip, key=lambda each: each.value)

    @cached_property
    def lapse(self) -> Extreme:
        """How far the gap on either flank grows beyond half the backlash."""
        flanks = self.gaps.gap[:, :ANYWHERE]
        pose, flank = np.unravel_index(flanks.argmax(), flanks.shape)
        return self.at_pose(flanks[pose, flank] - self.half_backlash, int(pose), int(flank))

    @property
    def gap_error(self) -> float:
        """In modules, the most that a gap is too wide or too narrow; infinite if it cannot run."""
        if self.broken or self.tightest.value < -NOISE * self.module:
            return math.inf
        return max(self.lapse.value, self.half_backlash - self.tightest.value) / self.module

    def at_pose(self, value: float, pose: int, kind: int) -> Extreme:
        """The value, placed at the driver's tooth that has the given gap."""
        t, tooth = float(self.gaps.t[pose]), int(self.edge_teeth[self.gaps.edge[pose, kind]])
        in_reach = self.gaps.gap[pose, kind] < self.half_backlash + REACH * self.module
        return Extreme(float(value), t, tooth if in_reach and tooth >= 0 else self.tooth_at(t))

    def tooth_at(self, t: float) -> int:
        """The driver's tooth nearest to the pitch point."""
        spacing = self.spacings[0]
        index = round((float(self.pair.arc(np.array(t))) - spacing.start) / spacing.pitch)
        return index % spacing.count if spacing.closed else min(max(index, 0), spacing.count - 1)


def crosses_itself(outline: Outline, module: float) -> bool:
    return not shapely.LinearRing(columns(outline.flatten(COARSE * module))).is_simple


def rolled_lengths(pair: PitchPair, length: float, module: float) -> Reals:
    """The s of the poses at which gaps are measured, from 0 to ``length``."""
    s = np.linspace(0, length, 64 + 2 * round(length / module))
    bend = pair.relative_curvature(pair.angle_at(s))
    step = np.minimum(_POSE_STEP * np.sqrt(module / bend), _LONGEST_STEP * module)
    poses = np.r_[0, np.cumsum(np.diff(s) / step[1:])]
    return np.interp(np.linspace(0, poses[-1], max(33, math.ceil(poses[-1]))), poses, s)
