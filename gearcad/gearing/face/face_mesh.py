"""The verifier of face gear pairs: it sees the finished surfaces, the motion and nothing else."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from gearcad.gearing.face.gaps import FINE, PROBES, FaceGauge, GapMinima, ProfilePoints
from gearcad.gearing.face.gridded_boundary import GriddedBoundary
from gearcad.geometry.outline import Role
from gearcad.numerics import Indices, Reals
from gearcad.pitch.pair import PitchPair
from gearcad.verify.gaps import ANYWHERE, COAST, DRIVE
from gearcad.verify.measured_mesh import NOISE, REACH, Extreme, crosses_itself
from gearcad.verify.plane_mesh import FinishedGear

POSES_PER_PITCH = 14
_SHORTEST_LEVER = 0.05
"""Of the pitch radius. A contact with less leverage could not turn the face gear."""
_SUSPECTS = 6
"""How many of the worst poses are looked at more closely."""


@dataclass(frozen=True)
class PoseGaps:
    """For each pose: the least gap on the driving flanks, on the coasting flanks, and anywhere."""

    s: Reals
    t: Reals
    gap: Reals
    tooth: Indices
    radius: Reals
    """The face gear's tooth and radius at each of those gaps."""
    minima: GapMinima


@dataclass(frozen=True)
class FaceMesh:
    """Everything measured on a face gear and its pinion, whose flanks should stand
    ``half_backlash`` apart on both sides of each tooth."""

    pair: PitchPair
    pinion: FinishedGear
    span: tuple[float, float]
    """The range of x that the pinion fills."""
    profiles: ProfilePoints
    module: float
    half_backlash: float

    @cached_property
    def broken(self) -> list[int]:
        """The parts whose section crosses itself, so that they would fall apart."""
        level, z = self.profiles.level[:, ::4], self.profiles.z[:, ::4]
        unrolled = np.stack([np.unwrap(np.angle(level)) * np.abs(level), z], axis=-1)
        whole = (
            not crosses_itself(self.pinion.outline, self.module),
            shapely.is_simple(shapely.linestrings(unrolled)).all(),
        )
        return [part for part in (0, 1) if not whole[part]]

    @cached_property
    def poses(self) -> PoseGaps:
        """Evenly through one run of teeth, after which both gears repeat."""
        steps = np.arange(self.profiles.run * POSES_PER_PITCH)
        return self._at(steps * self.pinion.spacing.pitch / POSES_PER_PITCH)

    @cached_property
    def tightest(self) -> tuple[Extreme, float]:
        """The least gap anywhere, negative for an overlap, and the radius at which it is."""
        poses = self._worst_poses
        pose = int(poses.gap[:, ANYWHERE].argmin())
        return self.at_pose(poses, pose, ANYWHERE), float(poses.radius[pose, ANYWHERE])

    @cached_property
    def lapse(self) -> Extreme:
        """How far the gap on either flank grows beyond half the backlash."""
        poses = self._worst_poses
        pose, flank = divmod(int(poses.gap[:, :ANYWHERE].argmax()), ANYWHERE)
        return self.at_pose(poses, pose, flank, poses.gap[pose, flank] - self.half_backlash)

    def lag(self, flank: int) -> Reals:
        """In radians at each pose: how far the face gear falls behind while that flank drives."""
        minima, lag = self.poses.minima, np.full(len(self.poses.t), np.inf)
        drives = minima.kind == flank
        lever = np.maximum(minima.lever[drives], _SHORTEST_LEVER * self.pair.rolling_distance)
        np.minimum.at(lag, minima.pose[drives], (minima.gap[drives] - self.half_backlash) / lever)
        return np.where(np.isfinite(lag), lag, REACH * self.module / self.pair.rolling_distance)

    @cached_property
    def contact_ratios(self) -> Reals:
        """For each tooth of the run and each flank, the pitches for which it stays in contact.

        A gap opens with the square of the time, which places each end between two poses.
        """
        poses, run = self.poses, self.profiles.run
        minima = poses.minima
        on_flank = minima.kind < ANYWHERE
        if not on_flank.any():
            return np.zeros((run, 2))
        pose, tooth, kind = (each[on_flank] for each in (minima.pose, minima.tooth, minima.kind))
        moment = pose - POSES_PER_PITCH * tooth
        table = np.full((run, 2, np.ptp(moment) + 5), REACH * self.module)
        excess = minima.gap[on_flank] - poses.gap[pose, kind]
        np.minimum.at(table, (tooth % run, kind, moment - moment.min() + 2), excess)
        touching = table < NOISE * self.module
        ratios = touching.sum(axis=-1) - 1.0
        for order in (1, -1):
            first = np.maximum(touching[..., ::order].argmax(axis=-1), 2)[..., None]
            near, far = (
                np.sqrt(np.take_along_axis(table[..., ::order], first - back, -1)[..., 0])
                for back in (1, 2)
            )
            ratios += np.clip(1 - near / np.maximum(far - near, 1e-9), -1, 1)
        return np.asarray(np.maximum(ratios, 0) / POSES_PER_PITCH)

    @cached_property
    def tip_widths(self) -> Reals:
        """For each section and each tooth of the run."""
        profiles = self.profiles
        first = profiles.first_probe(Role.TIP) + profiles.per_tooth * np.arange(profiles.run)
        left, right = FINE * first, FINE * (first + PROBES[Role.TIP])
        level, z = profiles.level, profiles.z
        return np.hypot(np.abs(level[:, right] - level[:, left]), z[:, right] - z[:, left])

    def pattern(self, tooth: int, kind: int) -> tuple[Reals, Reals, Reals]:
        """Over one flank, by section and from the fillet up: radius, z and the least gap."""
        profiles, _ = self.profiles, self.poses  # Measuring the poses fills in the gauge's gaps.
        first = tooth * profiles.per_tooth + profiles.first_probe(Role.FLANK, kind == DRIVE)
        probes = (first + np.arange(PROBES[Role.FLANK] + 1))[:: 1 if kind == COAST else -1]
        gaps = self._gauge.least[:, probes] - self.half_backlash
        return np.abs(profiles.level[:, FINE * probes]), profiles.z[:, FINE * probes], gaps

    def at_pose(self, poses: PoseGaps, pose: int, kind: int, value: float | None = None) -> Extreme:
        """A gap, or else the value, placed at the face gear's tooth that has that gap."""
        tooth = int(poses.tooth[pose, kind]) % (self.profiles.run * self.profiles.repeats)
        value = poses.gap[pose, kind] if value is None else value
        return Extreme(float(value), float(poses.t[pose]), tooth, 1)

    @cached_property
    def _gauge(self) -> FaceGauge:
        reach = self.half_backlash + REACH * self.module
        pinion = GriddedBoundary(self.pinion.boundary, self.module, reach)
        return FaceGauge(self.pair, pinion, self.span, self.profiles)

    def _at(self, s: Reals) -> PoseGaps:
        """The gaps at the poses where so much has rolled."""
        t, spacing = self.pair.angle_at(s), self.pinion.spacing
        minima = self._gauge.measure(t)
        gap = np.full((len(s), 3), self._gauge.reach)
        radius = np.full(gap.shape, self.pair.rolling_distance)
        tooth = np.repeat(((s[:, None] - spacing.start) // spacing.pitch).astype(int), 3, axis=1)
        order = np.argsort(-minima.gap)  # Where a pose repeats, its least gap is assigned last.
        for kind in (DRIVE, COAST, ANYWHERE):
            pick = order if kind == ANYWHERE else order[minima.kind[order] == kind]
            for table, values in (
                (gap, minima.gap),
                (tooth, minima.tooth),
                (radius, minima.radius),
            ):
                table[minima.pose[pick], kind] = values[pick]
        return PoseGaps(s, t, gap, tooth, radius, minima)

    @cached_property
    def _worst_poses(self) -> PoseGaps:
        """The worst can lie between two poses, so those round the tightest few and the slackest
        few are refined. Places are counted in whole steps, so that none is measured twice."""
        poses, step = self.poses, self.pinion.spacing.pitch / POSES_PER_PITCH
        places, cycle = np.arange(len(poses.s)), len(poses.s)
        for count in (_SUSPECTS, 2):
            tightest = np.argsort(poses.gap[:, ANYWHERE])[:count]
            slackest = np.argsort(-poses.gap[:, :ANYWHERE].max(axis=1))[:count]
            step, cycle = step / 3, 3 * cycle
            around = 3 * places[np.r_[tightest, slackest], None] + np.arange(-2, 3)
            places = np.unique(around % cycle)
            poses = self._at(places * step)
        return poses
