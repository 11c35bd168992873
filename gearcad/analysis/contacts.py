"""Where two gears touch through the cycle, in one form for every kind of gearing.

Sliding, friction, play and strength are all worked out from this.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from gearcad.numerics import Indices, Reals, expand

SAMPLES = 17
"""Along each path."""
MOST_SLIDING = 100.0
"""Specific sliding is unbounded at a flank's cusp, and is reported as at most this."""
_POSES_A_PITCH, _MOST_POSES = 96, 24_000


@dataclass(frozen=True)
class ContactPaths:
    """A row for each path of contact: that of one pair of flanks, in one section of the face.

    Its samples are evenly spaced in the length rolled, s. Vectors are in the mesh's frame, along a
    last axis. Where both gears have a value, the axis after the samples has the driver's first.
    """

    facing: Indices
    """+1 if the driver's flank faces along s. It then drives while s falls."""
    crossing: Reals
    """The s at which that flank crosses the pitch curve."""
    contact_ratio: Reals
    """The pitches for which the pair stays in contact, in that section."""
    start: Reals
    end: Reals
    place: Reals
    """Of the contact. Where the axes meet, it is measured from that point."""
    normal: Reals
    """From the driver into its mate."""
    velocity: Reals
    """Of each gear's own point, for each unit by which s grows."""
    curvature: Reals
    """The sum of both flanks', across the line of contact; for a helix, in the plane section."""
    height: Reals
    """Above each gear's pitch curve."""
    sliding: Reals
    """The size of the specific sliding on each gear."""

    @staticmethod
    def together(parts: Sequence["ContactPaths"]) -> "ContactPaths":
        names = (field.name for field in fields(ContactPaths))
        return ContactPaths(*(np.concatenate([getattr(p, name) for p in parts]) for name in names))

    @cached_property
    def pitch_curvature(self) -> Reals:
        """The curvature where each path comes nearest to the driver's pitch curve."""
        every, height = np.arange(len(self.start)), self.height[..., 0]
        index = np.abs(height[:, 1:] + height[:, :-1]).argmin(axis=1)
        before, after = height[every, index], height[every, index + 1]
        share = (index + np.clip(before / (before - after + 1e-300), 0, 1)) / (SAMPLES - 1)
        return self.at(self.curvature, every, self.start + share * (self.end - self.start))

    def at(self, values: Reals, path: Indices, s: Reals) -> Reals:
        """One of the sampled quantities, between its samples."""
        share = (s - self.start[path]) / (self.end - self.start)[path]
        place = np.clip(share, 0, 1) * (SAMPLES - 1)
        index = np.minimum(place.astype(int), SAMPLES - 2)
        rest = (place - index).reshape(place.shape + (1,) * (values.ndim - 2))
        return np.asarray((1 - rest) * values[path, index] + rest * values[path, index + 1])


@dataclass(frozen=True)
class Touching:
    """The contacts on one side of the teeth, at a mesh's poses. A pose may have none, or many."""

    pose: Indices
    normal: Reals
    velocity: Reals

    @cached_property
    def lever(self) -> Reals:
        """How fast each contact moves along its normal. It is the same on both gears."""
        return np.asarray(np.abs((self.normal * self.velocity[:, 0]).sum(axis=1)))


@dataclass(frozen=True)
class Contacts:
    """All the paths of one mesh. They repeat after ``length``, unless the travel ends there."""

    paths: ContactPaths
    pitch: float
    length: float
    repeats: bool

    @cached_property
    def s(self) -> Reals:
        """The length rolled at each of the mesh's poses, which are evenly spaced."""
        count = round(self.length / self.pitch * _POSES_A_PITCH)
        return np.linspace(0, self.length, min(count, _MOST_POSES), endpoint=not self.repeats)

    def touching(self, facing: int) -> Touching:
        """The contacts at every pose, on the driver's flanks that face that way along s."""
        paths, step = self.paths, self.s[1]
        own = np.flatnonzero(paths.facing == facing)
        first = np.ceil(paths.start[own] / step).astype(int)
        row, index = expand(np.maximum(np.floor(paths.end[own] / step).astype(int) + 1 - first, 0))
        pose = first[row] + index
        kept = self.repeats | ((pose >= 0) & (pose < len(self.s)))
        path, pose = own[row[kept]], pose[kept]
        normal, velocity = (
            paths.at(each, path, pose * step) for each in (paths.normal, paths.velocity)
        )
        return Touching(pose % len(self.s), normal, velocity)

    def filled(self, values: Reals) -> Reals:
        """The poses' values, joined across those that have none because contact lapses there."""
        known = np.isfinite(values)
        return np.asarray(np.interp(self.s, self.s[known], values[known], period=self._period))

    def along(self, values: Reals, s: Reals) -> Reals:
        """The poses' values at any other lengths rolled."""
        return np.asarray(np.interp(s, self.s, values, period=self._period))

    @property
    def has_both_sides(self) -> bool:
        return len(set(self.paths.facing.tolist())) == 2

    @property
    def _period(self) -> float | None:
        return self.length if self.repeats else None


def height_on_circle(local: np.ndarray, curvature: Reals) -> Reals:
    """Of a point x + iy, beside and above a pitch point, over the circle of curvature there."""
    power = 2 * local.imag + curvature * np.abs(local) ** 2
    return np.asarray(power / (1 + np.sqrt(np.maximum(1 + curvature * power, 0))))


def specific_sliding(speeds: Reals) -> tuple[Reals, Reals]:
    """From the speeds of a contact over both flanks, along a last axis: the sliding on each, which
    is 1 less the other's speed over its own; and those speeds, kept from falling to 0 at a cusp."""
    slip = np.abs(np.diff(speeds))
    speeds = np.maximum(speeds, slip / MOST_SLIDING + 1e-300)
    return slip / speeds, speeds
