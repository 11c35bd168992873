"""The finished teeth, as their sections with cylinders round the face gear's axis."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.interpolate import PchipInterpolator

from gearcad.cutters.tool import FILLET, FLANK, GAP_CENTRE
from gearcad.cutters.trim import NARROWEST_TIP
from gearcad.gearing.face.envelope import ContactPoints, Crowning, FaceEnvelope
from gearcad.gearing.face.flank_sections import EXACT, ROUGH, FlankSections
from gearcad.numerics import Indices, Mask, Points, Reals, dot, find_roots, on_all_rows

_SHORTEST_FLANK = 0.1
"""In modules. A tooth whose flank is lower than this has lost it."""
_JOINT = 0.02
"""In modules: how nearly an undercut's fillet must end on its flank."""
_PATH_POINTS = 65
_RETRACE = 1e-4
"""In modules: how far a fillet may seem to step back, between two of so many points."""


@dataclass(frozen=True)
class ToothSections:
    """The first teeth of a run at several radii. Arrays are indexed by the radius and the side."""

    envelope: FaceEnvelope
    radii: Reals
    start: Reals
    top: Reals
    """The flank's range of u. It starts on the fillet where too little of the flank is left."""
    fillet_end: Reals
    loop_end: Reals
    """The u at which the fillet ends; or, where the tool's round loops, the s. That is else NaN."""
    corners: Points
    """The foot and the height, s + ih, of each side's top."""
    sound: Mask
    """For each radius, whether every tooth still has both flanks and a tip."""

    def completed(self) -> "ToothSections":
        """The whole run, from its solved teeth."""
        mirror = self.envelope.mirror
        return replace(
            self,
            start=mirror.completed(self.start),
            top=mirror.completed(self.top),
            fillet_end=mirror.completed(self.fillet_end),
            loop_end=mirror.completed_moments(self.loop_end),
            corners=mirror.completed_places(self.corners),
        )

    def flank(self, share: Reals) -> ContactPoints:
        """From the fillet to the tip. Shares go along a third axis."""
        u = self.start[..., None] + share * (self.top - self.start)[..., None]
        return self.envelope.at(self._sides, self.radii[:, None, None], u)

    def fillet(self, share: Reals, near: Reals | None = None) -> ContactPoints:
        """From the root to the flank."""
        envelope, loops = self.envelope, np.isfinite(self.loop_end)
        u = share * np.where(loops, FILLET, self.fillet_end)[..., None]
        near = None if loops.any() else near
        contact = envelope.at(self._sides, self.radii[:, None, None], u, near)
        if loops.any():
            row, side = np.nonzero(loops)
            deepest = contact.s[loops]
            span = self.loop_end[loops][:, None] - deepest
            s = deepest + np.broadcast_to(share, u.shape)[loops] * span
            looping = envelope.round_at(side[:, None], self.radii[row, None], s)
            for name in ("angle", "z", "normal", "s", "turned"):
                getattr(contact, name)[loops] = getattr(looping, name)
        return contact

    def root(self, share: Reals) -> ContactPoints:
        """Anticlockwise, across the gap that comes before each tooth."""
        later = self._sides[::2]
        across = 2 * share - 1
        side = np.where(across < 0, later - 1, later)
        return self.envelope.at(side, self.radii[:, None, None], GAP_CENTRE + np.abs(across))

    def tip(self, share: Reals) -> Points:
        """Anticlockwise across each tooth, as −z + iRθ."""
        left, right = self.corners[:, ::2, None], self.corners[:, 1::2, None]
        place = left + share * (right - left)
        return self.envelope.pitch_curve.place(place.real, 1j * place.imag)

    @property
    def _sides(self) -> Indices:
        return np.arange(self.top.shape[1])[:, None]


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

    def flanks(self, radii: Reals) -> FlankSections:
        """Every side of one run at each radius in turn."""
        return FlankSections.of_teeth(self.envelope, self.envelope.run, radii)

    def sections(self, radii: Reals) -> ToothSections:
        """Of one whole run of teeth."""
        return self.solved_sections(radii).completed()

    def solved_sections(self, radii: Reals) -> ToothSections:
        """Of the teeth that are not mirror images of earlier ones."""
        envelope, flanks = self.envelope, FlankSections.of_solved_teeth(self.envelope, radii)
        module, shape = envelope.form.module, (len(radii), 2 * envelope.mirror.solved)
        shares = (radii - self.inner_radius) / self.width
        lowering = PchipInterpolator(np.linspace(0, 1, len(self.lowering)), self.lowering)
        heights = envelope.form.addendum - lowering(shares)[:, : shape[1]]
        top, high, (feet, heights) = _blunted(flanks, np.broadcast_to(heights, shape).ravel())
        start, loop_end = flanks.undercut_end(top)
        shortest = _SHORTEST_FLANK * module
        swallowed = ~flanks.undercut & (flanks.fillet_height > heights - 1.5 * shortest)
        if (rows := np.flatnonzero(swallowed)).size:
            lowest = flanks.at_height(heights[rows] - 1.5 * shortest, rows=rows)
            start[rows] = np.minimum(lowest, FLANK)
        sound = high.found & (heights - flanks.height_at(start) > shortest)
        fillet_end = start.copy()
        if (rows := np.flatnonzero(flanks.undercut)).size:
            fillet_end[rows], loop_end[rows], meeting = _undercut_fillets(
                flanks.chosen(rows), start[rows], loop_end[rows]
            )
            low = flanks.chosen(rows).at(start[rows])
            sound[rows] &= np.abs(meeting - low.developed) < _JOINT * module
        sound &= np.repeat(thickness(flanks, feet) > 0.9 * NARROWEST_TIP * module, 2)
        start, top, fillet_end, loop_end = (
            each.reshape(shape) for each in (start, top, fillet_end, loop_end)
        )
        corners = (feet + 1j * heights).reshape(shape)
        whole = np.asarray(sound.reshape(shape).all(axis=1))
        return ToothSections(envelope, radii, start, top, fillet_end, loop_end, corners, whole)


def thickness(flanks: FlankSections, feet: Reals) -> Reals:
    """Of each tooth, from the feet of a point on both its sides."""
    return (feet[1::2] - feet[::2]) * flanks.radius[::2] / flanks.envelope.pitch_radius


def _undercut_fillets(
    flanks: FlankSections, start: Reals, moment: Reals
) -> tuple[Reals, Reals, Points]:
    """The u, the s and the point at which fillets end, whose flanks start at the u ``start``.

    Such a fillet follows s up to ``moment``. But s may lead back over ground already covered, or
    to the round's far side, as where the pitch curve's curvature leaps. Then it follows u, and
    its s is NaN.
    """
    envelope, side, radius = flanks.envelope, flanks.side[:, None], flanks.radius[:, None]
    first, last = np.full(len(side), FILLET), np.full(len(side), FLANK)
    deepest = flanks.at(first)
    path = envelope.round_at(side, radius, np.linspace(deepest.s, moment, _PATH_POINTS, axis=1))
    module, meeting = envelope.form.module, path.developed[:, -1]
    steady = (path.advances(side) > -_RETRACE * module).all(axis=1)
    steady &= np.abs(path.developed[:, 0] - deepest.developed) < _JOINT * module
    if steady.all():
        return start, moment, meeting
    rising = path.rising(side)[:, -1]

    def beyond(u: Reals, rows: Indices) -> Reals:
        return dot(flanks.chosen(rows).at(u).developed - meeting[rows], rising[rows])

    abreast = find_roots(
        beyond,
        first,
        last,
        unknown="the end of a face gear's fillet",
        tolerance=EXACT * module,
        resolution=10 * EXACT,
        or_nearer_end=True,  # It is used only where it reaches the flank.
    )
    end = np.where(beyond(last, np.arange(len(last))) < 0, start, abreast)
    reached = flanks.at(end).developed
    by_u = ~steady & (np.abs(reached - meeting) < _JOINT * module)
    return end, np.where(by_u, np.nan, moment), np.where(by_u, reached, meeting)


def _blunted(
    flanks: FlankSections, heights: Reals
) -> tuple[Reals, ContactPoints, tuple[Reals, Reals]]:
    """Each side's top: at the given height, or lower if the tooth would be pointed.

    It is given as its u, as a point, and as that point's foot and height.
    """
    narrowest = NARROWEST_TIP * flanks.envelope.form.module
    corners = flanks.at(top := flanks.at_height(heights))
    feet, reached = flanks.envelope.foot(flanks.side, corners)
    thin = np.flatnonzero(np.repeat(thickness(flanks, feet) < narrowest, 2))
    if not len(thin):
        return top, corners, (feet, reached)
    pointed, heights = flanks.chosen(thin), heights[thin]

    def cut_at(level: Reals) -> Reals:
        return flanks.at_height(np.minimum(heights, np.repeat(level, 2)), rows=thin)

    def spare(level: Reals) -> Reals:
        return thickness(pointed, pointed.foot(cut_at(level))[0]) - narrowest

    highest, module = np.maximum(heights[::2], heights[1::2]), flanks.envelope.form.module
    level = find_roots(
        on_all_rows(spare, highest),
        np.zeros(len(highest)),
        highest,
        unknown="the height of a face gear's pointed tooth",
        tolerance=ROUGH * module,
        resolution=10 * ROUGH * module,
        or_nearer_end=True,  # A tooth that is too thin on its pitch curve ends there.
    )
    top[thin] = cut_at(level)
    corners = flanks.at(top)
    return top, corners, flanks.envelope.foot(flanks.side, corners)
