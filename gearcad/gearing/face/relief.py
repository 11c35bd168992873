"""Relief: lowering the face gear's tips where they would strike the pinion, or have no flank."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from scipy.interpolate import PchipInterpolator

from gearcad.gearing.face.bisection import bisected
from gearcad.gearing.face.flank_sections import ROUGH, FlankSections
from gearcad.gearing.face.generating_motion import GeneratingMotion
from gearcad.gearing.face.gridded_boundary import GriddedBoundary
from gearcad.gearing.face.tooth_sections import FaceGear
from gearcad.geometry.distance import Boundary, closest_approach
from gearcad.numerics import Indices, Mask, Reals
from gearcad.teeth.relief import SLACK

_SHARES = np.linspace(0, 1, 31)
_STRIDE = 3
"""The flanks' height is found at every radius. Interference changes slowly, so a third will do."""
_LEVELS = np.array([0, 0.45, 0.75, 1])
"""Shares of the addendum at which a side is first tried against the pinion."""
_IN_VIEW, _SUSPECT = 0.3, 0.08
"""In modules beyond the backlash: the widest gap that is measured, and that gets a closer look."""
_SPARE = 0.02
"""In modules: the most that is added to a lowering, for the radii between those looked at."""
_LOWEST = 0.15
"""The share of the addendum that relief always leaves."""


@dataclass(frozen=True)
class RunningPinion:
    """The finished pinion, as it rolls on the face gear."""

    boundary: Boundary
    motion: GeneratingMotion
    half_backlash: float

    @cached_property
    def gridded(self) -> GriddedBoundary:
        module = self.motion.spacing.pitch / np.pi
        return GriddedBoundary(self.boundary, module, self.half_backlash + _IN_VIEW * module)


def relieved(gear: FaceGear, pinion: RunningPinion | None) -> FaceGear:
    """The gear with its tips lowered to where its flanks end, and until they clear ``pinion``."""
    envelope, form = gear.envelope, gear.envelope.form
    flanks = FlankSections.of_solved_teeth(envelope, gear.inner_radius + _SHARES * gear.width)
    heights = flanks.usable_height.reshape(len(_SHARES), -1)
    heights = np.clip(heights, _LOWEST * form.addendum, form.addendum)
    need = _with_spare(_widened(form.addendum - heights), form.module)
    if pinion:
        rows = np.arange(need.size).reshape(need.shape)[::_STRIDE].ravel()
        tips = form.addendum - need.ravel()[rows]
        clear = _clear_heights(flanks, rows, tips, pinion)
        struck = np.where(clear < tips, form.addendum - clear, 0).reshape(-1, need.shape[1])
        across = PchipInterpolator(_SHARES[::_STRIDE], _with_spare(struck, form.module))
        need = np.maximum(need, across(_SHARES))
    return replace(gear, lowering=envelope.mirror.completed(need)) if need.any() else gear


def _widened(need: Reals) -> Reals:
    padded = np.pad(need, ((1, 1), (0, 0)))
    return np.asarray(np.max([padded[:-2], need, padded[2:]], axis=0))


def _with_spare(need: Reals, module: float) -> Reals:
    return need + np.minimum(_widened(need), _SPARE * module)


def _clear_heights(
    flanks: FlankSections, rows: Indices, tips: Reals, pinion: RunningPinion
) -> Reals:
    """Up to where each side passes. A rounded tip may pass while the flank below it strikes.

    A side that strikes however low it is has too thick a flank, and is left to the verifier.
    """
    lowest = np.minimum(_LOWEST * flanks.envelope.form.addendum, tips)
    levels = lowest + np.outer(_LEVELS, tips - lowest)
    clear = _is_clear(flanks, rows, pinion, levels[1:])
    striking = np.flatnonzero(~clear.all(axis=0))
    if len(striking):
        striking = striking[_is_clear(flanks, rows[striking], pinion, levels[:1, striking])[0]]
    if not len(striking):
        return tips
    first = clear[:, striking].argmin(axis=0)
    low, high = levels[first, striking], levels[first + 1, striking]
    passes, heights = partial(_is_clear, flanks, rows[striking], pinion), tips.copy()
    heights[striking] = bisected(passes, low, high, halvings=6)[0]
    return heights


def _is_clear(flanks: FlankSections, rows: Indices, pinion: RunningPinion, heights: Reals) -> Mask:
    """Whether points pass the pinion. ``heights`` has a column for each of those sides."""
    envelope, rows = flanks.envelope, np.tile(rows, len(heights))
    corner = flanks.chosen(rows).at(flanks.at_height(heights.ravel(), ROUGH, rows))
    form, feet = envelope.form, envelope.foot(flanks.side[rows], corner)[0]
    half_backlash = pinion.half_backlash

    def gap_at(row: Indices, s: Reals) -> Reals:
        pose = pinion.motion.pose(s)
        turned = pose.pitch_point.imag / envelope.pitch_radius
        y = corner.radius[row] * np.sin(corner.angle[row] - turned)
        seen = pose.on_tool(-corner.z[row] - pose.pitch_point.real + 1j * y)
        return pinion.gridded.gaps(seen)

    # A circle of radius r rises by a tooth's depth h within √(2rh). Half as much again is spare.
    in_mesh = 1.5 * np.sqrt(2 * envelope.pitch_curve.size * (form.addendum + form.dedendum))
    in_mesh = min(in_mesh, 1.5 * envelope.pitch_radius)
    times = feet[:, None] + np.linspace(-in_mesh, in_mesh, 49)
    gaps = closest_approach(gap_at, times, half_backlash + _SUSPECT * form.module)[0]
    return np.asarray(gaps > half_backlash - SLACK * form.module).reshape(heights.shape)
