"""The finished teeth, as their sections with cylinders round the face gear's axis."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.interpolate import PchipInterpolator

from gearcad.face.envelope import Crowning, FaceEnvelope, Touch
from gearcad.face.sides import Ascent
from gearcad.numerics import Indices, Mask, Points, Reals, find_roots
from gearcad.teeth.cutters import FILLET, FLANK, GAP_CENTRE
from gearcad.teeth.trim import NARROWEST_TIP

_SHORTEST_FLANK = 0.1
_JOINT = 0.02
"""Both in modules; the second is how nearly an undercut's fillet must end on its flank."""


@dataclass(frozen=True)
class Sections:
    """One run of teeth at several radii. Arrays are indexed by the radius and the side."""

    envelope: FaceEnvelope
    radii: Reals
    start: Reals
    top: Reals
    """The flank's range of u. It starts on the fillet where too little of the flank is left."""
    undercut_end: Reals
    """The s at which the fillet cuts into the flank; NaN on a side that is not undercut."""
    corners: Points
    """The foot and the height, s + ih, of each side's top."""
    sound: Mask
    """For each radius, whether every tooth still has both flanks and a tip."""

    def flank(self, share: Reals, near: Reals | None = None) -> Touch:
        """From the fillet to the tip. Shares go along a third axis."""
        u = self.start[..., None] + share * (self.top - self.start)[..., None]
        return self.envelope.at(self._sides, self.radii[:, None, None], u, near)

    def fillet(self, share: Reals, near: Reals | None = None) -> Touch:
        """From the root to the flank."""
        envelope, undercut = self.envelope, np.isfinite(self.undercut_end)
        u = share * np.where(undercut, FILLET, self.start)[..., None]
        near = None if undercut.any() else near
        touch = envelope.at(self._sides, self.radii[:, None, None], u, near)
        if undercut.any():
            row, side = np.nonzero(undercut)
            deepest = touch.s[undercut]
            span = self.undercut_end[undercut][:, None] - deepest
            s = deepest + np.broadcast_to(share, u.shape)[undercut] * span
            looping = envelope.round_at(side[:, None], self.radii[row, None], s)
            for name in ("angle", "z", "normal", "s", "turned"):
                getattr(touch, name)[undercut] = getattr(looping, name)
        return touch

    def root(self, share: Reals) -> Touch:
        """Anticlockwise, across the gap that comes before each tooth."""
        later = self._sides[::2]
        across = 2 * share - 1
        side = np.where(across < 0, later - 1, later)
        return self.envelope.at(side, self.radii[:, None, None], GAP_CENTRE + np.abs(across))

    def tip(self, share: Reals) -> Points:
        """Anticlockwise across each tooth, as −z + iRθ."""
        left, right = self.corners[:, ::2, None], self.corners[:, 1::2, None]
        place = left + share * (right - left)
        return self.envelope.track.place(place.real, 1j * place.imag)

    @property
    def _sides(self) -> Indices:
        return np.arange(2 * self.envelope.run)[:, None]


@dataclass(frozen=True)
class FaceGear:
    """A face gear's teeth between two radii."""

    envelope: FaceEnvelope
    inner_radius: float
    outer_radius: float
    lowering: Reals = field(default_factory=lambda: np.zeros((2, 1)))
    """How far the tips are lowered: at even steps across the face, for each side."""

    @staticmethod
    def crowned(envelope: FaceEnvelope, inner: float, outer: float, depth: float) -> "FaceGear":
        return FaceGear(replace(envelope, crowning=Crowning(depth, inner, outer)), inner, outer)

    @property
    def width(self) -> float:
        return self.outer_radius - self.inner_radius

    def ascent(self, radii: Reals) -> Ascent:
        """Every side of one run at each radius in turn."""
        count = 2 * self.envelope.run
        return Ascent(self.envelope, np.tile(np.arange(count), len(radii)), np.repeat(radii, count))

    def sections(self, radii: Reals) -> Sections:
        envelope, ascent = self.envelope, self.ascent(radii)
        module, shape = envelope.form.module, (len(radii), 2 * envelope.run)
        shares = (radii - self.inner_radius) / self.width
        lowering = PchipInterpolator(np.linspace(0, 1, len(self.lowering)), self.lowering)
        heights = envelope.form.addendum - lowering(shares)
        top = _blunted(ascent, np.broadcast_to(heights, shape).ravel())
        feet, heights = ascent.foot(top)
        start, undercut_end = ascent.crossing(top)
        shortest = _SHORTEST_FLANK * module
        swallowed = ~ascent.undercut & (ascent.fillet_height > heights - 1.5 * shortest)
        if swallowed.any():
            start = np.where(
                swallowed, np.minimum(ascent.reach(heights - 1.5 * shortest), FLANK), start
            )
        low, high = ascent.at(start), ascent.at(top)
        sound = low.found & high.found & (heights - ascent.foot(start)[1] > shortest)
        if (rows := np.flatnonzero(ascent.undercut)).size:
            meeting = envelope.round_at(ascent.side[rows], ascent.radius[rows], undercut_end[rows])
            sound[rows] &= np.abs(meeting.developed - low.developed[rows]) < _JOINT * module
        sound &= np.repeat(thickness(ascent, feet) > 0.9 * NARROWEST_TIP * module, 2)
        marks = start.reshape(shape), top.reshape(shape), undercut_end.reshape(shape)
        corners, whole = (feet + 1j * heights).reshape(shape), sound.reshape(shape).all(axis=1)
        return Sections(envelope, radii, *marks, corners, np.asarray(whole))


def thickness(ascent: Ascent, feet: Reals) -> Reals:
    """Of each tooth, from the feet of a point on both its sides."""
    return (feet[1::2] - feet[::2]) * ascent.radius[::2] / ascent.envelope.pitch_radius


def _blunted(ascent: Ascent, heights: Reals) -> Reals:
    """The u of each side's top: at the given height, or lower if the tooth would be pointed."""
    narrowest = NARROWEST_TIP * ascent.envelope.form.module
    top = ascent.reach(heights)
    thin = np.repeat(thickness(ascent, ascent.foot(top)[0]) < narrowest, 2)
    if not thin.any():
        return top
    pointed, heights = (
        Ascent(ascent.envelope, ascent.side[thin], ascent.radius[thin]),
        heights[thin],
    )

    def cut_at(level: Reals) -> Reals:
        return pointed.reach(np.minimum(heights, np.repeat(level, 2)), 4)

    highest = np.maximum(heights[::2], heights[1::2])
    level = find_roots(
        lambda level: thickness(pointed, pointed.foot(cut_at(level))[0]) - narrowest,
        np.zeros(len(highest)),
        highest,
        5,
    )
    top[thin] = cut_at(level)
    return top
