"""The loops of an envelope, where it runs backwards and crosses itself, as in an undercut."""

from itertools import pairwise

import numpy as np

from gearcad.cutters.envelope import Envelope
from gearcad.numerics import Indices, Mask, Points, Reals, clamp, cross, dot

_IN_A_SLOW_STEP = 25
"""The samples that look for a reversal within one step of the grid."""
_ROUND_A_REVERSAL = np.linspace(-3, 4, 57)
"""In lengths of a reversal, from its start: the samples that look for its crossing."""
_DIGITS = 9
"""Of u: samples that agree in so many are one."""
_SLIM = 2e-4
"""In modules: the step across a side that is taken for none."""

Loop = tuple[float, float]
"""The u at which an envelope first and last passes the point where it crosses itself."""


class ToothLostError(ValueError):
    """The cutter leaves nothing of a tooth's flank."""

    def __init__(self, tooth: int) -> None:
        super().__init__(tooth)
        self.tooth = tooth


def find_loops(
    envelope: Envelope, grid: Reals, slow: Mask, floor: Reals
) -> tuple[dict[int, list[Loop]], Reals]:
    """The loops of the sides that have any; and for every side, the u past which it is of no use.

    ``slow`` marks each side's steps of the ``grid`` in which it may run backwards. ``floor`` is the
    u of each side's pitch point: a side that ends below that is lost.
    """
    loops: dict[int, list[Loop]] = {}
    limit, samples = envelope.last.copy(), {}
    for side, (start, end) in _reversals(envelope, grid, slow).items():
        more = start[:, None] + (end - start)[:, None] * _ROUND_A_REVERSAL
        u = clamp(np.append(grid, more), grid[0], limit[side])
        samples[side] = np.unique(u.round(_DIGITS))
    if not samples:
        return loops, limit
    counts = [len(u) for u in samples.values()]
    points, tangents, _ = envelope.at(
        np.repeat([*samples], counts), np.concatenate([*samples.values()])
    )
    for (side, u), (first, stop) in zip(
        samples.items(), pairwise(np.cumsum([0, *counts])), strict=True
    ):
        found, limit[side] = _loops(
            envelope, side, u, points[first:stop], tangents[first:stop], floor[side]
        )
        if found:
            loops[side] = found
    _refine(envelope, loops)
    if _merge(loops):
        _refine(envelope, loops)
    return loops, limit


def _reversals(envelope: Envelope, grid: Reals, slow: Mask) -> dict[int, tuple[Reals, Reals]]:
    """For each side that runs backwards: the u just before and just after each such stretch."""
    sides, steps = np.flatnonzero(slow.any(axis=1)), np.flatnonzero(slow.any(axis=0))
    if not len(sides):
        return {}
    u = np.linspace(grid[steps], grid[steps + 1], _IN_A_SLOW_STEP).T.round(_DIGITS)
    backward = (envelope.contact_speed(sides[:, None, None], u) < 0) & slow[sides][:, steps, None]
    flips = np.diff(backward.reshape(len(sides), -1), prepend=False, append=False)
    row, place = np.nonzero(flips)
    side, start = sides[row[::2]], u.take(place[::2] - 1, mode="clip")
    end = np.minimum(u.take(place[1::2], mode="clip"), envelope.last[side])
    return {each: (start[side == each], end[side == each]) for each in np.unique(side).tolist()}


def _loops(
    envelope: Envelope, side: int, u: Reals, points: Points, tangents: Points, floor: float
) -> tuple[list[Loop], float]:
    """From samples of one side: its loops, roughly, and the u past which it is of no use."""
    chords = points[1:] - points[:-1]
    forward = dot(chords, tangents[1:] + tangents[:-1]) >= -1e-13 * envelope.form.module
    loops: list[Loop] = []
    resumed = 0
    while not forward[resumed:].all():
        turn = resumed + int(forward[resumed:].argmin())
        back = turn + int(np.append(forward[turn:], True).argmax())
        crossing = _first_crossing(
            points, chords, np.arange(resumed, turn), back + np.flatnonzero(forward[back:])
        )
        if crossing is None:
            # A loop may be too slim to cross anywhere: then go on from abreast of where it turned.
            onward = np.maximum.accumulate(dot(points[back:] - points[turn], tangents[turn]))
            place = float(np.interp(0, onward, np.arange(back, len(points))))
            step = abs(np.interp(place, np.arange(len(points)), points) - points[turn])
            if onward[-1] <= 0 or step > _SLIM * envelope.form.module:
                if u[turn] > floor:
                    return loops, float(u[turn] - 0.01)
                raise ToothLostError(side // 2)
            crossing = turn, place
        start, end = np.interp(crossing, np.arange(len(u)), u)
        loops.append((float(start), float(end)))
        resumed = max(int(crossing[1]), back)
    return loops, float(envelope.last[side])


def _first_crossing(
    points: Points, chords: Points, before: Indices, after: Indices
) -> tuple[float, float] | None:
    """The earliest chord of ``before`` that crosses one of ``after``, as fractional indices."""
    offset = points[after] - points[before, None]
    area = cross(chords[before, None], chords[after]) + 1e-300
    with np.errstate(over="ignore"):
        first = cross(offset, chords[after]) / area
        second = cross(offset, chords[before, None]) / area
    rows, others = np.nonzero((first >= 0) & (first <= 1) & (second >= 0) & (second <= 1))
    if not len(rows):
        return None
    row, other = rows[0], others[0]
    return before[row] + first[row, other], after[other] + second[row, other]


def _merge(loops: dict[int, list[Loop]]) -> bool:
    """Make one loop of any that overlap, and say whether there were some."""
    count = sum(map(len, loops.values()))
    for found in loops.values():
        for index in reversed(range(1, len(found))):
            if found[index][0] < found[index - 1][1]:
                found[index - 1 : index + 1] = [(found[index - 1][0], found[index][1])]
    return sum(map(len, loops.values())) < count


def _refine(envelope: Envelope, loops: dict[int, list[Loop]]) -> None:
    """Move both ends of every loop onto the exact crossing, by Newton's method.

    Any miss that remains is a gap in the outline, which `teeth.outline` measures and reports.
    """
    side = np.array([each for each, found in loops.items() for _ in found], np.intp)[:, None]
    if not len(side):
        return
    u = np.array([loop for found in loops.values() for loop in found])
    best, least, step = u, np.full(len(u), np.inf), 1e-7
    for _ in range(8):
        points = envelope.at(side, u)[0]
        miss = points[:, 1] - points[:, 0]
        better = np.abs(miss) < least
        best, least = np.where(better[:, None], u, best), np.where(better, np.abs(miss), least)
        # Differences are taken away from the loop, where the curve is smooth.
        outward = np.array([-step, step])
        velocity = (envelope.at(side, u + outward)[0] - points) / outward
        area = cross(velocity[:, 0], velocity[:, 1]) + 1e-30
        move = cross(miss[:, None], velocity[:, ::-1]) / area[:, None]
        most = 0.2 * np.minimum(u[:, 1:] - u[:, :1], 0.3)
        u = u + np.clip(move, -most, most)
    exact = iter(best.tolist())
    for found in loops.values():
        found[:] = [tuple(next(exact)) for _ in found]
