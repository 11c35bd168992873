"""Turning a finished face gear under a finished pinion, and measuring the gaps between them.

The pinion is a prism, so a point's distance from it is a distance in its plane section. Nothing
here knows how the teeth were made.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gearcad.gearing.face.gridded_boundary import GriddedBoundary
from gearcad.gearing.face.patch_grids import patch_grids
from gearcad.geometry.distance import Vicinity
from gearcad.geometry.outline import Role
from gearcad.numerics import TURN, Indices, Mask, Points, Reals, dot
from gearcad.parts.solids import Patch
from gearcad.pitch.pair import PitchPair
from gearcad.verify.gaps import ANYWHERE, COAST, DRIVE, ON_FLANK

PROBES = {Role.ROOT: 3, Role.FILLET: 5, Role.FLANK: 10, Role.TIP: 2}
"""How many places on each piece of a tooth's profile are measured at every pose."""
FINE = 16
"""Points to a probe. Wherever the gap dips, its least value is sought among these."""
_POSES_AT_ONCE = 20
"""The arrays for more would outgrow a processor's cache."""


@dataclass(frozen=True)
class ProfilePoints:
    """Close points round one run of teeth, with a row for each section across the face."""

    level: Points
    """x + iy."""
    z: Reals
    roles: tuple[Role, ...]
    """Of one tooth's patches."""
    repeats: int

    @staticmethod
    def of(
        run: Sequence[Patch], roles: Sequence[Role], repeats: int, shares: Reals
    ) -> "ProfilePoints":
        """From finished patches, whose u runs along the profile and v outward, from 0 to 1."""
        counts = [FINE * PROBES[role] for role in roles]
        grids = [
            patch_grids(run[piece :: len(roles)], np.arange(count) / count, shares)
            for piece, count in enumerate(counts)
        ]
        x, y, z = np.concatenate(grids, axis=1).reshape(-1, len(shares), 3).T.copy()
        return ProfilePoints(x + 1j * y, z, tuple(roles), repeats)

    @property
    def per_tooth(self) -> int:
        """The number of probes on one tooth."""
        return sum(PROBES[role] for role in self.roles)

    @property
    def run(self) -> int:
        return self.z.shape[1] // (FINE * self.per_tooth)

    def first_probe(self, role: Role, later: bool = False) -> int:
        """Within a tooth: where its patch of that role starts, or the later one of two."""
        index = self.roles.index(role, self.roles.index(Role.TIP) if later else 0)
        return sum(PROBES[each] for each in self.roles[:index])

    def at(self, section: Indices, index: Indices) -> tuple[Points, Reals]:
        """Indices go on round the gear, either way."""
        lap, index = np.divmod(index, self.z.shape[1])
        turns = np.exp(1j * TURN / self.repeats * np.arange(self.repeats))
        return self.level[section, index] * turns[lap % self.repeats], self.z[section, index]


@dataclass(frozen=True)
class GapMinima:
    """Every local least gap along a section, at each pose."""

    pose: Indices
    tooth: Indices
    """The face gear's; it counts on past the last, and back from the first."""
    gap: Reals
    kind: Indices
    """``DRIVE``, ``COAST``, or else ``ANYWHERE``."""
    lever: Reals
    """By how much the gap changes for a radian of the face gear."""
    radius: Reals


class _Rows(NamedTuple):
    """Each is one section of one tooth, at one pose."""

    pose: Indices
    tooth: Indices
    curve: Indices
    """Which of the run's sections and teeth it is a copy of."""
    back: Points
    onward: Points
    """The rotations that bring that curve to its place, and from there to the pinion's frame."""

    def chosen(self, rows: Indices) -> "_Rows":
        return _Rows(*(each[rows] for each in self))


class FaceGauge:
    """Measures gaps up to the pinion's ``reach``. ``span`` is the range of x that it fills."""

    def __init__(
        self,
        pair: PitchPair,
        pinion: GriddedBoundary,
        span: tuple[float, float],
        profiles: ProfilePoints,
    ) -> None:
        self.pair, self.pinion, self.span, self.profiles = pair, pinion, span, profiles
        self.reach = reach = pinion.reach
        self.least = np.full((len(profiles.z), profiles.run * profiles.per_tooth), reach)
        """For each section and probe, the least gap in all the poses measured so far."""
        self._stride = FINE * profiles.per_tooth
        self._middle = FINE * (profiles.first_probe(Role.FLANK) + PROBES[Role.FLANK] // 2)
        teeth = np.stack([profiles.level.real, profiles.level.imag, profiles.z], axis=-1)
        teeth = teeth.reshape(len(teeth), profiles.run, self._stride, 3)
        spread = np.linalg.norm(teeth[:, :, ::FINE] - teeth[:, :, self._middle, None], axis=-1)
        self._near = 1.1 * float(spread.max()) + reach
        self._vicinity = Vicinity(pinion.boundary.vertices, self._near)
        angles = np.unwrap(np.angle(profiles.level[0, self._middle :: self._stride]))
        self._angles = np.r_[angles, angles[0] + TURN / profiles.repeats]
        along = self._stride * np.arange(profiles.run)[:, None] + np.arange(-FINE, self._stride + 1)
        curves = profiles.at(np.arange(len(profiles.z))[:, None, None], along)
        self._curves = [each.reshape(-1, along.shape[1]) for each in curves]
        """x + iy and z round each tooth in each section, from one probe before it to one after."""
        self._probes = [each[:, ::FINE].copy() for each in self._curves]

    def measure(self, t: Reals) -> GapMinima:
        """At the given travels of the pinion."""
        batches = np.split(np.arange(len(t)), range(_POSES_AT_ONCE, len(t), _POSES_AT_ONCE))
        parts = [self._dips(self._rows_in_view(t, poses)) for poses in batches]
        *columns, index, gap = map(np.concatenate, zip(*parts, strict=True))
        dips = _Rows(*columns)
        index = self._bottoms(dips, index, gap)
        level, seen = (
            each[:, 0] for each in self._placed(dips, *self._points(dips, index[:, None]))
        )
        gap, normal, _ = self.pinion.boundary.measure(seen, self.reach)
        normal = normal * dips.onward.conj()
        # The pinion moves towards −y, so it pushes with the flanks that face that way.
        along = dot(normal, 1j * np.exp(-1j * self.pair.polar.obliquity(t))[dips.pose])
        kind = np.select([along < -ON_FLANK, along > ON_FLANK], [DRIVE, COAST], ANYWHERE)
        lever = np.abs(level.real * normal.imag)
        return GapMinima(dips.pose, dips.tooth, gap, kind, lever, np.abs(level))

    def _dips(self, rows: _Rows) -> tuple[Reals, ...]:
        """For each probe with less gap than its neighbours: its row's fields, its index and gap."""
        profiles = self.profiles
        # With a probe of each neighbour, so that a dip at a tooth's first or last is seen as one.
        probes = np.arange(-1, profiles.per_tooth + 1)
        level, z = (each.take(rows.curve, axis=0) for each in self._probes)
        gaps = self._gaps(rows, level, z)
        least = np.full((len(self._curves[1]), len(probes)), self.reach)
        curves, starts = np.unique(rows.curve, return_index=True)
        least[curves] = np.minimum.reduceat(gaps, starts)
        section, tooth = np.divmod(np.arange(len(least))[:, None], profiles.run)
        probe = (tooth * profiles.per_tooth + probes) % self.least.shape[1]
        np.minimum.at(self.least, (section, probe), least)
        row, place = np.nonzero((gaps[:, 1:-1] <= gaps[:, :-2]) & (gaps[:, 1:-1] < gaps[:, 2:]))
        return *rows.chosen(row), FINE * (place + 1), gaps[row, place + 1]

    def _rows_in_view(self, t: Reals, poses: Indices) -> _Rows:
        """At those poses, the rows that come near the pinion, in the order of their curves."""
        profiles, advance = self.profiles, self.pair.advance(t[poses])
        teeth = self._teeth_below(advance)
        pose, tooth = np.repeat(np.arange(len(poses)), teeth.shape[1]), teeth.ravel()
        lap, own = np.divmod(tooth, profiles.run)
        back = np.exp(1j * (lap * (TURN / profiles.repeats) - advance[pose]))
        below = _Rows(poses[pose], tooth, own, back, np.exp(1j * t[poses])[pose])
        middles = own * self._stride + self._middle
        level, seen = self._placed(below, profiles.level.T[middles], profiles.z.T[middles])
        is_beside = self._is_beside(level, self._near - self.reach)
        row, section = np.nonzero(self._vicinity.may_hold(seen) & ~is_beside)
        order = np.argsort(curve := section * profiles.run + own[row], kind="stable")
        return below.chosen(row[order])._replace(curve=curve[order])

    def _placed(self, rows: _Rows, level: Points, z: Reals) -> tuple[Points, Points]:
        """Some points of each row at its pose: as x + iy, and in the pinion's own section."""
        level, seen = level * rows.back[:, None], np.empty(level.shape, complex)
        seen.real, seen.imag = self.pair.center_distance - z, level.imag
        seen *= rows.onward[:, None]
        return level, seen

    def _is_beside(self, level: Points, slack: float = 0.0) -> Mask:
        return (level.real < self.span[0] - slack) | (level.real > self.span[1] + slack)

    def _gaps(self, rows: _Rows, level: Points, z: Reals) -> Reals:
        level, seen = self._placed(rows, level, z)
        return np.where(self._is_beside(level), self.reach, self.pinion.gaps(seen))

    def _points(self, rows: _Rows, index: Indices) -> tuple[Points, Reals]:
        """Some of the close points of each row's curve."""
        flat = rows.curve[:, None] * self._curves[1].shape[1] + index
        return self._curves[0].take(flat), self._curves[1].take(flat)

    def _bottoms(self, dips: _Rows, index: Indices, gap: Reals) -> Indices:
        """From a probe and its gap, down to the lowest of the close points, by halving steps."""
        for step in FINE // 2 ** np.arange(1, FINE.bit_length()):
            before, after = self._gaps(dips, *self._points(dips, index[:, None] + [-step, step])).T
            lower = np.minimum(before, after)
            index = index + (lower < gap) * np.where(after < before, step, -step)
            gap = np.minimum(gap, lower)
        return index

    def _teeth_below(self, advance: Reals) -> Indices:
        """For each pose, all the teeth that could be near any part of the pinion."""
        profiles, period = self.profiles, TURN / self.profiles.repeats
        lap, within = np.divmod(advance - self._angles[0], period)
        nearest = lap * profiles.run + np.searchsorted(self._angles - self._angles[0], within)
        extent = self.pair.center_distance + 2 * self._near
        angle = math.asin(min(1, extent / abs(profiles.level[0, 0])))
        most = min(
            math.ceil(angle / np.diff(self._angles).min()), profiles.run * profiles.repeats // 3
        )
        return np.asarray(nearest.astype(int)[:, None] + np.arange(-most - 1, most + 1))
