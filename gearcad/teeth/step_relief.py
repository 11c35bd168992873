"""Relief beside a step.

When the speed jumps, the teeth that are in mesh move on at a speed that is not theirs, and would
plough through each other. The tips of the gear that is low at the wall are lowered first, and then
the other's. Only a tooth that cannot pass even at the pitch curve is left out, because every stub
that stays helps to push the mate through the step.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gearcad.numerics import Indices
from gearcad.pitch.pair import PitchPair
from gearcad.teeth.relief import Passage
from gearcad.teeth.stepped_gear import SteppedGear, Stretch

SteppedGears = tuple[SteppedGear, SteppedGear]
_Change = Callable[[Stretch, Passage], Stretch]


def relieve_steps(gears: SteppedGears, pair: PitchPair, half_backlash: float) -> SteppedGears:
    """Both gears, with every tip that would strike lowered or left out."""
    both = list(gears)
    changes: tuple[_Change, ...] = _low_ends_lowered, _all_lowered, _without_struck_teeth
    for change in changes:
        for index in (1, 0):
            other = both[1 - index].boundary
            stretches = tuple(
                change(each, Passage(pair, index, other, half_backlash, each.start))
                for each in both[index].stretches
            )
            if stretches != both[index].stretches:
                both[index] = both[index].with_stretches(stretches)
    driver, mate = (
        replace(each, relieved_sides=_lowered_sides(each), ready=each.fitted) for each in both
    )
    return driver, mate


def _lowered(stretch: Stretch, passage: Passage, side: Indices) -> Stretch:
    sides = passage.relieved(stretch.sides, side)
    return stretch if sides is stretch.sides else replace(stretch, sides=sides)


def _low_ends_lowered(stretch: Stretch, passage: Passage) -> Stretch:
    side = np.arange(len(stretch.sides.top))
    return _lowered(stretch, passage, side[np.where(side < len(side) / 2, *stretch.is_low)])


def _all_lowered(stretch: Stretch, passage: Passage) -> Stretch:
    return _lowered(stretch, passage, np.arange(len(stretch.sides.top)))


def _without_struck_teeth(stretch: Stretch, passage: Passage) -> Stretch:
    """From each end, up to the last tooth that still strikes."""
    sides, count = stretch.sides, stretch.spacing.count
    struck = np.flatnonzero(~passage.is_clear(sides, np.arange(2 * count), sides.top)) // 2
    first = int(struck[struck < count / 2].max(initial=-1)) + 1
    return stretch.keeping(first, int(struck[struck >= count / 2].min(initial=count)))


def _lowered_sides(gear: SteppedGear) -> int:
    heights = np.concatenate([each.sides.corners.imag for each in gear.stretches])
    return gear.curve.lobes * int((heights < 0.999 * gear.form.addendum).sum())
