"""The weakest section of each tooth's root, measured on the finished profile.

ISO 6336-3 puts it where lines at 30° to the tooth's middle touch the fillets, or at 60° on a ring.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gearcad.analysis.contacts import height_on_circle
from gearcad.cutters.tooth_form import ToothSpacing
from gearcad.geometry.outline import Outline, Role
from gearcad.numerics import Indices, Mask, Points, Reals
from gearcad.pitch.curve import PitchCurve

EXTERNAL, INTERNAL = math.radians(30), math.radians(60)
POINTS = 120
"""On each side of a tooth."""
_SPREAD = math.radians(5)
"""To each side of the section: the turn of the fillet over which its radius is measured."""


@dataclass(frozen=True)
class ToothProfiles:
    """The teeth of one run. Each has two sides, from the root to the tip, the earlier one first.

    A point is x + iy: along the pitch curve's tangent at the tooth's centre, and out from it.
    """

    centres: Reals
    """The s of all the gear's teeth, which repeat those of the run."""
    points: Points
    curvature: Reals
    """Of the pitch curve, at each tooth."""

    @staticmethod
    def together(parts: Sequence["ToothProfiles"], centres: Reals) -> "ToothProfiles":
        points, curvature = zip(*((each.points, each.curvature) for each in parts), strict=True)
        return ToothProfiles(centres, np.concatenate(points), np.concatenate(curvature))


def profiles_in_frames(points: Points, curve: PitchCurve, spacing: ToothSpacing) -> ToothProfiles:
    """From the sides' points in the plane of their pitch curve."""
    centre, tangent, curvature = curve.frame(spacing.centres[: len(points)])
    local = curve.seen_from(centre[:, None, None], tangent[:, None, None], points)
    return ToothProfiles(spacing.centres, local, curvature)


def plane_profiles(outline: Outline, curve: PitchCurve, spacing: ToothSpacing) -> ToothProfiles:
    """The tooth profiles of a flat gear, sampled from its outline."""
    tips = np.flatnonzero(outline.role == Role.TIP)
    tips = tips[np.argsort(outline.tooth[tips])][: spacing.run]
    rising = (Role.FILLET, Role.FLANK, Role.RELIEF)
    edges = np.flatnonzero(np.isin(outline.role, rising) & (outline.tooth < spacing.run))
    first, last = tips.copy(), tips.copy()
    np.minimum.at(first, outline.tooth[edges], edges)
    np.maximum.at(last, outline.tooth[edges], edges)
    marks = outline.cumulative_length[outline.first]
    feet, tops = marks[np.c_[first, last + 1]], marks[np.c_[tips, tips + 1]]
    # Closer together in the fillet, whose radius is wanted.
    length = feet[..., None] + (tops - feet)[..., None] * np.linspace(0, 1, POINTS) ** 1.5
    edge = np.clip(np.searchsorted(marks, length) - 1, 0, len(marks) - 2)
    points = outline.along(edge, (length - marks[edge]) / np.diff(marks)[edge])[0]
    return profiles_in_frames(points[:, :: curve.side], curve, spacing)


@dataclass(frozen=True)
class RootForm:
    """For some loaded teeth, in millimetres. These are ISO 6336-3's s_Fn, ρ_F, h_Fe and α_Fen."""

    chord: Reals
    fillet_radius: Reals
    arm: Reals
    load_angle: Reals


def root_forms(
    sides: ToothProfiles, tooth: Indices, side: Indices, height: Reals, helix: float, tangent: float
) -> RootForm:
    """Each tooth's weakest section, normal to any helix, for a load at a height on one side.

    The section is where lines at the angle ``tangent`` to the tooth's middle touch the fillets.
    """
    points = sides.points.real * math.cos(helix) + 1j * sides.points.imag
    points = np.stack([-points[:, 0].conj(), points[:, 1]], axis=1)  # Both as the later side.
    steps = np.diff(points)
    middles, lengths = points[..., :-1] + steps / 2, np.cumsum(np.abs(steps), axis=-1)
    lean, along = np.arctan2(-steps.real, steps.imag), lengths - np.abs(steps) / 2
    # A flank that leans by more than that has its weakest section where the fillet begins.
    least = lean.min(axis=-1, keepdims=True) + 1.2 * _SPREAD
    angle = np.maximum(tangent, least)
    before, section, after = (
        _first_at(-lean, -each) for each in (angle + _SPREAD, angle, angle - _SPREAD)
    )
    radius = (_between(along, after) - _between(along, before)) / np.maximum(
        _between(lean, before) - _between(lean, after), 1e-9
    )
    touch, tooth = _between(middles, section), tooth % len(points)
    own, other = touch[tooth, side], -touch[tooth, 1 - side].conj()
    heights = height_on_circle(middles[tooth, side], sides.curvature[tooth, None])
    loaded = _first_at(heights, height[:, None])
    point, push = _between(middles[tooth, side], loaded), _between(lean[tooth, side], loaded)
    across = (own - other) / np.abs(own - other)
    load_angle = push - np.angle(across)
    offset = (point - (own + other) / 2) * across.conj()
    arm = offset.imag - offset.real * np.tan(load_angle)
    return RootForm(np.abs(own - other), radius[tooth, side], arm, load_angle)


def _first_at(values: Reals, level: Reals | float) -> Reals:
    """Along the last axis, where rising values first reach a level, or come nearest to it."""
    reached: Mask = values >= level
    index = np.where(reached.any(axis=-1), reached.argmax(axis=-1), values.argmax(axis=-1))
    before, after = (
        np.take_along_axis(values - level, each[..., None], -1)[..., 0]
        for each in (np.maximum(index - 1, 0), index)
    )
    return np.asarray(
        index - np.clip(after / np.maximum(after - before, 1e-300), 0, 1) * (index > 0)
    )


def _between(values: np.ndarray, place: Reals) -> np.ndarray:
    index = np.minimum(place.astype(int), values.shape[-1] - 2)[..., None]
    before, after = (np.take_along_axis(values, index + step, -1)[..., 0] for step in (0, 1))
    return np.asarray(before + (after - before) * (place - index[..., 0]))
