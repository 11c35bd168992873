"""How thick the teeth are, from sizes that were measured over pins."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from gearcad.errors import DesignError
from gearcad.importers.measured_pins import KEY, MeasuredSizes
from gearcad.manufacture.pin_sizes import PinSizes
from gearcad.manufacture.pins import Seats
from gearcad.numerics import Indices, Reals

_FURTHEST = 0.5
"""In modules: a size further than this from nominal was taken in another way, or elsewhere."""


@dataclass(frozen=True)
class Thicknesses:
    """For each tooth beside a measured gap. A pin touches two flanks, and cannot tell which of
    them is off, so each is given half; a tooth with one measured gap is taken to be symmetric."""

    teeth: Indices
    gaps_measured: Indices
    deviation: Reals
    """Of both its flanks together, along their normals; positive if the tooth is too thick."""


def tooth_thicknesses(sizes: PinSizes, measured: MeasuredSizes) -> Thicknesses:
    """The teeth's errors of thickness. A size that was measured twice counts with its mean."""
    _refuse_unknown_gaps(sizes, measured)
    _refuse_far_sizes(sizes, measured)
    gaps, which = np.unique(np.sort(measured.gaps, axis=1), axis=0, return_inverse=True)
    means = np.bincount(which.ravel(), measured.sizes) / np.bincount(which.ravel())
    count = sizes.flanks.teeth
    total, uses = np.zeros(count), np.zeros(count)
    for batch in _without_shared_gaps(gaps):
        excess = sizes.excess(partial(_size, sizes, gaps[batch]), gaps[batch], means[batch])
        total[gaps[batch]] += excess[:, None]
        uses[gaps[batch]] += 1
    # Gap k lies between teeth k and k + 1.
    excess, is_known = total / np.maximum(uses, 1), (uses > 0).astype(int)
    beside = is_known + np.roll(is_known, 1)
    teeth = np.flatnonzero(beside)
    return Thicknesses(
        teeth, beside[teeth], 2 * (excess + np.roll(excess, 1))[teeth] / beside[teeth]
    )


def _size(sizes: PinSizes, gaps: Indices, seats: Seats) -> Reals:
    rows = np.searchsorted(seats.gap, gaps)
    if gaps.shape[1] == 1:
        return sizes.readings(seats)[rows[:, 0]]
    return sizes.sizes_across(rows[:, 0], rows[:, 1], seats)


def _without_shared_gaps(gaps: Indices) -> list[list[int]]:
    """The rows, in batches within which no gap comes twice."""
    batches: list[tuple[list[int], set[int]]] = []
    for row, own in enumerate(gaps.tolist()):
        if not (batch := next((each for each in batches if each[1].isdisjoint(own)), None)):
            batches.append(batch := ([], set()))
        batch[0].append(row)
        batch[1].update(own)
    return [rows for rows, _ in batches]


def _refuse_unknown_gaps(sizes: PinSizes, measured: MeasuredSizes) -> None:
    gaps, known = measured.gaps, sizes.seats.gap
    if (is_unknown := ~np.isin(gaps, known)).any():
        row = measured.rows[is_unknown.any(axis=1).argmax()]
        cause = (
            f"row {row} has gap {gaps[is_unknown][0]}, but a {sizes.noun} of {sizes.diameter:g} mm "
            f"rests in {len(known)} gaps of the {sizes.name}, numbered from {known[0]} to "
            f"{known[-1]}. See --part, and the table that --formats pins writes."
        )
        raise DesignError(KEY, cause)
    if gaps.shape[1] == 2 and (not sizes.gear or sizes.datum != "axis"):
        cause = f'the {sizes.name} is measured from its back, one gap at a time. Drop "other gap".'
        raise DesignError(KEY, cause)


def _refuse_far_sizes(sizes: PinSizes, measured: MeasuredSizes) -> None:
    nominal = _size(sizes, measured.gaps, sizes.seats)
    if (is_far := np.abs(measured.sizes - nominal) > _FURTHEST * sizes.flanks.module).any():
        index = int(is_far.argmax())
        cause = (
            f"row {measured.rows[index]} has {measured.sizes[index]:g} mm, where the {sizes.name} "
            f"should measure {nominal[index]:.4f} mm with a {sizes.noun} of {sizes.diameter:g} mm. "
            'Check --part, the gap and the unit, and give your own pin in a column "pin".'
        )
        raise DesignError(KEY, cause)
