"""The radii between which a face gear's teeth are whole: undercut inside, and pointed outside."""

import math
from dataclasses import dataclass

import numpy as np

from gearcad.gearing.face.bisection import bisected
from gearcad.gearing.face.envelope import FaceEnvelope
from gearcad.gearing.face.flank_sections import ROUGH, FlankSections
from gearcad.gearing.face.tooth_sections import thickness
from gearcad.numerics import Indices, Mask, Reals, find_roots

AMPLE_TIP = 0.25
"""In modules: the thinnest tip that a default outer radius leaves."""
_AMPLE_FLANK = 0.7
"""Of its height at the pitch radius: the least flank that a default inner radius leaves."""
_MARGIN = 0.1
"""In modules: how far a default inner radius keeps from the undercut."""
_NARROWEST_FACE = 1.5
"""In modules."""
_RADIUS_RESOLUTION = 0.005
"""In modules: how exactly a limit is placed where a tip's thickness jumps."""
_OUTWARD = 1 + np.array([0, 0.03, 0.06, 0.1, 0.15, 0.21, 0.28, 0.37, 0.5, 0.7, 1])
"""The radii that are looked at first, over the pitch radius."""
_FIRST_OUTWARD = 7
"""Most teeth are pointed within so many of them, and then the rest are spared."""


@dataclass(frozen=True)
class RadialLimits:
    """The undercut and pointing limits of each tooth in one run, as radii of the face gear.

    A limit beyond twice the pitch radius is given as that.
    """

    undercut: Reals
    """Inside this radius the cutter's tip cuts into a flank, or leaves none."""
    pointing: Reals
    """At this radius the flanks meet on the tip curve."""
    usable: tuple[float, float]
    """The default radii: inside all limits by a margin, wherever the limits leave room."""


def find_limits(envelope: FaceEnvelope) -> RadialLimits:
    """Each tooth's two limits, and the radii that a design gets if it gives none."""
    module, radius, mirror = envelope.form.module, envelope.pitch_radius, envelope.mirror
    pointing, ample = _thinning_radii(envelope, (0.0, AMPLE_TIP * module))
    undercut = _undercut_radii(envelope, np.repeat(pointing, 2)).reshape(-1, 2).max(axis=1)
    inner, outer = float(undercut.max()) + _MARGIN * module, float(ample.min())
    if inner < radius:
        inner = _with_ample_flanks(envelope, inner)
    outer = _with_steady_flanks(envelope, max(inner, radius), outer)
    least = min(_NARROWEST_FACE * module, 0.1 * radius)
    if outer - inner < least:
        # Thin tips do less harm than an undercut, but some undercut stays at every radius.
        inner = min(inner, max(float(pointing.min()) - least / 2, radius))
        outer = float(np.clip(pointing.min() - _MARGIN * module, inner + least / 2, inner + least))
    step = 10.0 ** math.floor(math.log10(0.1 * module))
    usable = round(math.ceil(inner / step) * step, 9), round(math.floor(outer / step) * step, 9)
    return RadialLimits(mirror.completed(undercut), mirror.completed(pointing), usable)


def innermost_share(pressure_angle: float) -> float:
    """Of the pitch radius: well inside where the pressure angle falls to zero and flanks end."""
    return 0.85 * math.cos(pressure_angle)


def _with_ample_flanks(envelope: FaceEnvelope, inner: float) -> float:
    """A large pinion's flanks have shrunk to a strip well before they are undercut."""
    radii = np.linspace(inner, envelope.pitch_radius, 9)
    heights = FlankSections.of_solved_teeth(envelope, radii).flank_height.reshape(len(radii), -1)
    shares = (heights / np.maximum(heights[-1], 1e-9)).min(axis=1)
    return float(np.interp(_AMPLE_FLANK, np.maximum.accumulate(shares), radii))


def _with_steady_flanks(envelope: FaceEnvelope, inner: float, outer: float) -> float:
    """Opposite a tight hollow of the pinion, flanks turn back before the teeth are pointed."""
    radii = np.linspace(inner, max(inner, outer), 9)
    flanks = FlankSections.of_solved_teeth(envelope, radii)
    lost = flanks.undercut | (flanks.usable_height < _AMPLE_FLANK * envelope.form.addendum / 2)
    lost = np.asarray(lost.reshape(len(radii), -1)[1:].any(axis=1))
    return float(radii[lost.argmax()]) if lost.any() else outer


def _tip_thickness(envelope: FaceEnvelope, tooth: Indices, radii: Reals) -> Reals:
    """Of each of these teeth, at its own radius."""
    side = (2 * tooth[:, None] + np.arange(2)).ravel()
    flanks = FlankSections(envelope, side, np.repeat(radii, 2))
    top = flanks.at_height(np.full(len(side), envelope.form.addendum), ROUGH)
    return thickness(flanks, flanks.foot(top)[0])


def _thinning_radii(envelope: FaceEnvelope, widths: tuple[float, ...]) -> Reals:
    """For each width, where each solved tooth's tip first gets that thin, going out."""
    radii = envelope.pitch_radius * np.r_[0.97, _OUTWARD]
    teeth, module = envelope.mirror.solved, envelope.form.module
    tips = np.empty((0, teeth))
    for some in np.split(radii[1:], [_FIRST_OUTWARD]):
        found = _tip_thickness(envelope, np.tile(np.arange(teeth), len(some)), some.repeat(teeth))
        tips = np.r_[tips, found.reshape(-1, teeth)]
        if (tips < min(widths)).any(axis=0).all():
            break
    thin = tips[:, None] < np.array(widths)[:, None]
    thin[-1] = True
    first, wanted = thin.argmax(axis=0).ravel(), np.repeat(widths, teeth)
    before, after = (
        tips[each, np.arange(len(first)) % teeth] - wanted for each in (first - 1, first)
    )
    return find_roots(
        lambda radius, rows: _tip_thickness(envelope, rows % teeth, radius) - wanted[rows],
        radii[first],
        radii[first + 1],
        unknown="the radius at which a face gear's teeth are pointed",
        tolerance=10 * ROUGH * module,
        resolution=_RADIUS_RESOLUTION * module,
        or_nearer_end=True,
        at_ends=(before, after) if first.all() else None,
    ).reshape(-1, teeth)


def _undercut_radii(envelope: FaceEnvelope, pointing: Reals) -> Reals:
    """For each solved side, the radius inside which it is undercut."""
    sides = np.arange(2 * envelope.mirror.solved)

    def is_cut(radii: Reals) -> Mask:
        flanks = FlankSections(envelope, np.tile(sides, len(radii)), radii.ravel())
        no_flank = flanks.fillet_height >= envelope.form.addendum
        inside = flanks.radius < envelope.pitch_radius
        return np.asarray(flanks.undercut | (no_flank & inside)).reshape(radii.shape)

    # From the pitch radius, go inward while a side is whole, or else outward while it is not.
    middle = np.full(len(sides), envelope.pitch_radius)
    starts_cut = is_cut(middle[None])[0]
    innermost = middle * innermost_share(envelope.form.pressure_angle)
    radii = np.linspace(middle, np.where(starts_cut, np.maximum(pointing, middle), innermost), 7)
    changed = np.r_[is_cut(radii[1:-1]) != starts_cut, np.ones((1, len(sides)), bool)]
    first = changed.argmax(axis=0)
    low, high = np.sort([radii[first, sides], radii[first + 1, sides]], axis=0)
    return bisected(is_cut, low, high, halvings=10)[1]
