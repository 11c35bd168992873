"""The verifier of bevel gears: it sees the finished solids, their axes and their motion."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gearcad.cutters.tooth_form import ToothSpacing
from gearcad.gearing.bevel.cones import ConePair
from gearcad.gearing.bevel.gaps import ConeGauge, turned
from gearcad.gearing.bevel.profile import Profile, along
from gearcad.geometry.distance import closest_approach
from gearcad.geometry.outline import Role
from gearcad.geometry.placement import placement
from gearcad.numerics import Indices, Reals
from gearcad.verify.contact import ContactIntervals, ToothShapes, middlemost_rise, undercuts
from gearcad.verify.gaps import Gaps
from gearcad.verify.measured_mesh import REACH, Extreme, MeasuredMesh

_SCAN = np.linspace(-4, 4, 65)
"""Where a flank's contact is sought, from its tooth. The unit is the length that a rack rolls while
its contact climbs by one module."""
_MOMENTS = 65
"""At which a tip is first looked at, on its way through the mesh."""
_IN_VIEW, _SUSPECT = 0.6, 0.25
"""In modules beyond the backlash: the widest gap that is measured, and that gets a closer look."""
_DEPTH = 3.6
"""In modules: pitch curves that have parted by this much are out of reach of each other's teeth."""


@dataclass(frozen=True)
class ConeMesh(MeasuredMesh):
    """Everything measured at the outer ends of the teeth, where the backlash holds."""

    pair: ConePair
    profiles: tuple[Profile, Profile]
    mate_placement: Reals
    module: float
    half_backlash: float
    pressure_angle: float
    closing: float = 0.0
    """How much deeper the outer ends stand in mesh than they were cut for."""

    @property
    def spacings(self) -> tuple[ToothSpacing, ToothSpacing]:
        return self.profiles[0].spacing, self.profiles[1].spacing

    @property
    def edge_teeth(self) -> Indices:
        return self.profiles[0].tooth

    @cached_property
    def broken(self) -> list[int]:
        return [part for part, each in enumerate(self.profiles) if each.crosses_itself]

    @cached_property
    def misfit(self) -> float:
        """How far the solids are from being two cones with one apex. It counts against the gaps."""
        own, mates = ([0, 0, each.solid.apex, 1] for each in self.profiles)
        apart = float(np.linalg.norm(self.mate_placement @ mates - own))
        return apart + sum(each.misfit for each in self.profiles)

    def rotation(self, t: Reals) -> Reals:
        """The matrices that take the driver's vectors to the mate's."""
        tilt, angle = self.mate_placement[:3, :3].T, -t
        if self.closing:  # The driver is turned until its teeth are in the middle of their gaps.
            cosine, sine = (f(self.closing / self.pair.sphere.radius) for f in (math.cos, math.sin))
            tilt = tilt @ [[cosine, 0, -sine], [0, 1, 0], [sine, 0, cosine]]
            angle = angle - self.closing * np.tan(self.pair.obliquity(t)) / self.pair.radius(t)
        mates, own = (placement(0, each)[..., :3, :3] for each in (-self.pair.advance(t), angle))
        return np.asarray(mates @ tilt @ own)

    @cached_property
    def gaps(self) -> Gaps:
        def onward(t: Reals) -> Reals:
            point, tangent, _ = self.pair.curves[0].frame(self.pair.arc(t))
            return self.pair.sphere.lifted_direction(point, tangent)

        reach = self.half_backlash + REACH * self.module
        return ConeGauge(*self.profiles, self.rotation, onward, reach).measure(self.poses)

    @cached_property
    def nearest_tip(self) -> Extreme:
        nearest = min(map(self._nearest_tip, (0, 1)), key=lambda each: each.value)
        return replace(nearest, value=nearest.value - self.misfit)

    @cached_property
    def teeth(self) -> tuple[ToothShapes, ...]:
        return self._shapes(0), self._shapes(1)

    def _nearest_tip(self, part: int) -> Extreme:
        """The least gap at any tip corner of that part, all through the mesh."""
        (tooth, feet), other = self.passing_teeth(part), self.profiles[1 - part]
        corners = self.teeth[part].tips[tooth[::2] % self.spacings[part].count].reshape(-1, 3)
        pair, module, length = self.pair, self.module, self.pair.lengths[0]
        # The pitch curves part by k·s² / 2.
        flattest = pair.relative_curvature(pair.polar.grid).min()
        reach = math.sqrt(2 * _DEPTH * module / flattest) + 3 * module
        if pair.polar.closed:
            s = feet[:, None] + min(reach, min(pair.lengths) / 2) * np.array([-1, 1])
        else:
            s = (feet.clip(0, length)[:, None] + reach * np.array([-1, 1])).clip(0, length)

        def gap_at(row: Indices, t: Reals) -> Reals:
            rotation = self.rotation(t)
            seen = turned(rotation.swapaxes(-1, -2) if part else rotation, corners[row])
            return other.measure(seen, self.half_backlash + _IN_VIEW * module)[0]

        first, last = pair.angle_at(s).T
        moments = np.linspace(first, last, _MOMENTS).T
        least, when = closest_approach(gap_at, moments, self.half_backlash + _SUSPECT * module)
        worst = int(least.argmin())
        return Extreme(float(least[worst]), float(when[worst]), int(tooth[worst]), part)

    def _shapes(self, part: int) -> ToothShapes:
        """What `verify.contact.measure_teeth` finds on a flat gear, for that part's outer ends."""
        profile, side = self.profiles[part], self.pair.curves[part].side
        role, spacing = profile.role, profile.spacing
        points, tangents = profile.at(np.arange(len(role))[:, None], np.array([0.0, 1.0]))
        is_tip = np.flatnonzero(role == Role.TIP)
        tip_patch = is_tip[np.argsort(profile.tooth[is_tip])]
        kink = np.arccos(along(np.roll(tangents[:, 0], -1, axis=0), tangents[:, 1]).clip(-1, 1))
        flank = np.flatnonzero((role == Role.FLANK) & (profile.tooth < spacing.run))
        tooth = profile.tooth[flank]
        facing = np.where(flank > tip_patch[tooth], 1, -1) * side
        centres = np.repeat(spacing.start + tooth * spacing.pitch, 2)
        s = self._meshing_roll(part, tangents[flank].reshape(-1, 3), centres).reshape(-1, 2)
        meshes = np.isfinite(s).all(axis=1)
        tips = points[tip_patch]
        return ToothShapes(
            tips,
            np.linalg.norm(tips[:, 1] - tips[:, 0], axis=1),
            undercuts(role, profile.tooth, kink, spacing.count),
            ContactIntervals(tooth[meshes], facing[meshes], *np.sort(s[meshes]).T),
        )

    def _meshing_roll(self, part: int, tangents: Reals, centres: Reals) -> Reals:
        """The s at which each of a flank's normal planes holds the pitch line: the law of gearing.

        Such a plane passes through the apex, square to the flank's tangent.
        """
        curve, sphere = self.pair.curves[part], self.pair.sphere

        def miss(s: Reals, rows: Indices) -> Reals:
            return curve.side * along(sphere.lifted(curve.frame(s)[0]), tangents[rows])

        unit = self.module / (math.sin(self.pressure_angle) * math.cos(self.pressure_angle))
        return middlemost_rise(miss, centres[:, None] + unit * _SCAN, 1e-9 * self.module)
