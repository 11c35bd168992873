"""Relief: lowering the face gear's tips where they would strike the pinion, or have no flank."""

from dataclasses import replace

import numpy as np

from gearcad.face.sections import FaceGear
from gearcad.face.sides import Ascent
from gearcad.numerics import Indices, Mask, Reals
from gearcad.pitch.rolling import Rolling
from gearcad.plane.distance import Boundary, closest_approach
from gearcad.teeth.relief import SLACK

_SHARES = np.linspace(0, 1, 11)
_SPARE = 0.02
"""In modules: the most that is added to a lowering, for the radii between those that were looked at."""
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
    padded = np.pad(need, ((1, 1), (0, 0)))
    nearby = np.max([padded[:-2], need, padded[2:]], axis=0)
    spare = np.minimum(nearby, _SPARE * form.module)
    return replace(gear, lowering=need + spare)


def _clear_heights(
    ascent: Ascent, heights: Reals, rolling: Rolling, pinion: Boundary, play: float
) -> Reals:
    """A side that strikes however low it is has too thick a flank, and is left to the verifier."""
    low, high = np.full(len(heights), _LOWEST * ascent.envelope.form.addendum), heights
    helps = _is_clear(ascent, low, rolling, pinion, play)
    for _ in range(7):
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
