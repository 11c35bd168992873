"""Relief: lowering the face gear's tips where they would strike the pinion, or have no flank."""

from dataclasses import replace

import numpy as np

from gearcad.face.sections import FaceGear, lowering_shapes
from gearcad.face.sides import Ascent
from gearcad.numerics import Indices, Mask, Reals
from gearcad.pitch.rolling import Rolling
from gearcad.plane.distance import Boundary, closest_approach
from gearcad.teeth.relief import SLACK

_SHARES = np.array([0, 0.08, 0.2, 0.35, 0.5, 0.65, 0.8, 0.92, 1])
_SPARE = 0.02
"""In modules: added to a lowering, for the radii between those that were looked at."""
_LOWEST = 0.15
"""The share of the addendum that relief always leaves."""


def relieved(gear: FaceGear, rolling: Rolling, pinion: Boundary | None, play: float) -> FaceGear:
    """The gear with tips that its sides reach, and that pass ``pinion`` with ``play`` to spare."""
    form = gear.envelope.form
    ascent = gear.ascent(gear.inner_radius + _SHARES * gear.width)
    heights = np.clip(ascent.ceiling, _LOWEST * form.addendum, form.addendum)
    if pinion:
        striking = np.flatnonzero(~_is_clear(ascent, heights, rolling, pinion, play))
        if len(striking):
            ascent = Ascent(gear.envelope, ascent.side[striking], ascent.radius[striking])
            heights[striking] = _clear_heights(ascent, heights[striking], rolling, pinion, play)
    need = (form.addendum - heights).reshape(len(_SHARES), -1)
    if not need.any():
        return gear
    need = np.where(need > 0, need + _SPARE * form.module, 0)
    # One smooth curve above the need of each side, so that the tip is one smooth face.
    everywhere = need[np.abs(_SHARES - 0.5) < 0.2].max(axis=0)
    shapes = lowering_shapes(_SHARES)
    ends = [
        np.maximum((need[near] - everywhere) / shapes[near, term, None], 0).max(axis=0)
        for term, near in ((1, _SHARES < 0.3), (2, _SHARES > 0.7))
    ]
    lowering = np.stack([everywhere, *ends], axis=-1)
    overdone = (shapes @ lowering.T).max(axis=0) > need.max(axis=0) + 0.1 * form.addendum
    lowering[overdone] = need.max(axis=0)[overdone, None] * [1, 0, 0]
    return replace(gear, lowering=lowering)


def _clear_heights(
    ascent: Ascent, heights: Reals, rolling: Rolling, pinion: Boundary, play: float
) -> Reals:
    """A side that strikes however low it is has too thick a flank, and is left to the verifier."""
    low, high = np.full(len(heights), _LOWEST * ascent.envelope.form.addendum), heights
    helps = _is_clear(ascent, low, rolling, pinion, play)
    for _ in range(6):
        middle = (low + high) / 2
        clear = _is_clear(ascent, middle, rolling, pinion, play)
        low, high = np.where(clear, middle, low), np.where(clear, high, middle)
    return np.where(helps, low, heights)


def _is_clear(
    ascent: Ascent, heights: Reals, rolling: Rolling, pinion: Boundary, play: float
) -> Mask:
    """Whether each side's point at the given height passes the pinion."""
    envelope, corner = ascent.envelope, ascent.at(ascent.reach(heights, 4))
    form, feet = envelope.form, envelope.foot(ascent.side, corner)[0]
    own, mates = rolling.tracks

    def gap_at(row: Indices, s: Reals) -> Reals:
        on_pinion, pinion_tangent, _ = own.frame(s)
        pitch_point, tangent, _ = mates.frame(s)
        y = corner.radius[row] * np.sin(corner.angle[row] - pitch_point.imag / rolling.divisor)
        offset = -corner.z[row] + 1j * y - pitch_point.real
        seen = on_pinion + offset * pinion_tangent * tangent.conj()
        return pinion.measure(seen, play + 0.3 * form.module)[0]

    passage = 1.5 * np.sqrt(2 * own.size * (form.addendum + form.dedendum))
    passage = min(passage, 1.5 * rolling.divisor)
    times = feet[:, None] + np.linspace(-passage, passage, 49)
    gaps = closest_approach(gap_at, times, play + 0.08 * form.module)[0]
    return np.asarray(gaps > play - SLACK * form.module)
