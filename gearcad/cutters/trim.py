"""Trimming an envelope to what is really left: its loops cut away, and its top at the tip."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate

import numpy as np

from gearcad.cutters.envelope import Envelope
from gearcad.cutters.loops import Loop, ToothLostError, find_loops
from gearcad.cutters.tool import END, FILLET, FLANK, GAP_CENTRE, RADIAL
from gearcad.numerics import Indices, Points, Reals, find_roots

NARROWEST_TIP = 0.04
"""In modules. A tooth that would come to a point is cut off where it is this thick."""

# An undercut starts as a tiny loop where the fillet meets the flank, so samples crowd there.
_CROWD = np.geomspace(1e-4, 0.012, 7)
_GRID = np.unique(
    np.r_[
        GAP_CENTRE,
        np.linspace(FILLET, FLANK, 17),
        FLANK - 3 * _CROWD,
        FLANK + _CROWD / 2,
        np.linspace(FLANK, RADIAL, 65),
        np.linspace(RADIAL, END, 17),
    ]
)

_HEIGHT_TOLERANCE = 1e-9
"""In modules: how exactly a side ends at the height that it is given."""
_SLOW = 0.15
"""Where `Envelope.contact_speed` falls below this, a loop may hide between two samples."""
_NEARLY_POINTED = 8
"""In narrowest tips: a tooth with a thinner tip is searched for a waist at which its sides meet."""


@dataclass(frozen=True)
class ToothSides:
    """The tooth profiles that remain after cutting: the envelope up to u = ``top`` on each side.

    Where the cutter undercuts a flank, the envelope runs through a loop that lies in the air.
    ``loops`` has those of each side, which are left out.
    """

    envelope: Envelope
    top: Reals
    loops: dict[int, list[Loop]]
    floor: Reals
    """The u of each side's pitch point, below which it is never lowered."""

    @cached_property
    def corners(self) -> Points:
        """Where each side ends, as s + ih: its foot on the pitch curve, and its height."""
        feet, heights = self.envelope.foot(np.arange(len(self.top)), self.top)
        return feet + 1j * heights

    def runs(self, side: int) -> list[Loop]:
        """The ranges of u that are kept, from the root up."""
        top = float(self.top[side])
        if side not in self.loops:
            return [(GAP_CENTRE, top)]
        cuts = [u for loop in self.loops[side] if loop[0] < top for u in loop]
        marks = [GAP_CENTRE, *cuts, top]
        return [run for run in zip(marks[::2], marks[1::2], strict=True) if run[1] > run[0]]

    def looped(self, side: Indices) -> list[int]:
        """Which of those sides have loops, by their places in the array."""
        return [row for row, each in enumerate(side.tolist()) if each in self.loops]

    def outside_loops(self, side: Indices, u: Reals) -> Reals:
        """Each u, or the start of the loop that it lies in. Rows go with sides."""
        u = u.copy()
        for row in self.looped(side):
            for start, end in self.loops[side[row]]:
                u[row] = np.where((u[row] > start) & (u[row] < end + 1e-3), start, u[row])
        return u

    def topped(self, heights: Reals) -> "ToothSides":
        """Each side lowered to its own height above the pitch curve, if it reaches that."""
        wanted = np.broadcast_to(heights, self.top.shape)
        tolerance, excess = (
            _HEIGHT_TOLERANCE * self.envelope.form.module,
            self.corners.imag - wanted,
        )
        if not len(side := np.flatnonzero(excess > tolerance)):
            return self
        u = find_roots(
            lambda at, rows: self.envelope.foot(side[rows], at)[1] - wanted[side[rows]],
            self.floor[side],
            self.top[side],
            unknown="the height of a relieved tip",
            tolerance=tolerance,
            or_nearer_end=True,
        )
        return self.lowered(side, u)

    def lowered(self, side: Indices, u: Reals) -> "ToothSides":
        top = self.top.copy()
        top[side] = self.outside_loops(side, np.minimum(top[side], u))
        return replace(self, top=top)

    @staticmethod
    def joined(parts: Sequence["ToothSides"]) -> "ToothSides":
        """The sides of each in turn. They must share their pitch curve and their tools."""
        if len(parts) == 1:
            return parts[0]
        columns = (
            (each.envelope.gaps, each.envelope.choice, each.top, each.floor) for each in parts
        )
        gaps, choice, top, floor = map(np.concatenate, zip(*columns, strict=True))
        starts = accumulate((len(each.top) for each in parts), initial=0)
        loops = {
            start + side: found
            for each, start in zip(parts, starts, strict=False)
            for side, found in each.loops.items()
        }
        return ToothSides(replace(parts[0].envelope, gaps=gaps, choice=choice), top, loops, floor)

    def part(self, side: Indices) -> "ToothSides":
        """Only those sides, which must be both sides of some teeth."""
        whole = self.envelope
        part = self.renumbered(
            replace(whole, gaps=whole.gaps[side], choice=whole.choice[side]), side
        )
        vars(part)["corners"] = self.corners[side]  # They need not be located again.
        return part

    def renumbered(self, envelope: Envelope, old: Indices) -> "ToothSides":
        """The same sides on an equal envelope, whose side k is side ``old[k]`` here."""
        loops = {
            new: self.loops[each] for new, each in enumerate(old.tolist()) if each in self.loops
        }
        return ToothSides(envelope, self.top[old], loops, self.floor[old])


def trim(envelope: Envelope) -> ToothSides:
    """Cut the loops that undercut and tight bends make, and end each side at the tip curve."""
    grid = _GRID[envelope.last.max() >= _GRID]
    sides = np.arange(len(envelope.gaps))
    kept = grid <= envelope.last[:, None]
    upper = (grid > FLANK + 0.01) & (np.arange(len(grid)) % 3 == 0) | (grid == grid[-1])
    points, _, near = envelope.at(sides[:, None], grid[upper])
    heights = np.full(kept.shape, -np.inf)
    heights[:, upper] = envelope.pitch_curve.locate(points, near, rough=True)[1]
    slow = envelope.contact_speed(sides[:, None], grid) < _SLOW
    slow = slow[:, 1:] | slow[:, :-1]
    below_tip = np.maximum.accumulate(heights, axis=1)[:, :-1] < envelope.form.addendum
    lowest, highest = np.array([tool.flank_range for tool in envelope.tools])[envelope.choice].T
    floor = FLANK - lowest / (highest - lowest)

    slow &= kept[:, 1:]
    slow[~(slow & below_tip).any(axis=1)] = False
    loops, limit = find_loops(envelope, grid, slow, floor)
    kept &= grid <= limit[:, None]
    for looped, found in loops.items():
        for start, end in found:
            kept[looped] &= (grid < start) | (grid > end)
    heights[~kept] = -np.inf
    trimmed = ToothSides(envelope, limit, loops, floor)
    return _blunted(_cut_at(trimmed, grid, heights, envelope.form.addendum))


def _cut_at(sides: ToothSides, grid: Reals, heights: Reals, height: float) -> ToothSides:
    """End each side where it first reaches the height, if it does."""
    every, reached = np.arange(len(heights)), heights >= height
    high = np.where(reached.any(axis=1), grid[reached.argmax(axis=1)], sides.top)
    low = np.where((grid < high[:, None]) & np.isfinite(heights), grid, FLANK).max(axis=1)
    low = np.maximum(low - 0.01, FLANK)

    def excess(u: Reals, side: Indices) -> Reals:
        return sides.envelope.foot(side, u)[1] - height

    for side, loops in sides.loops.items():
        for start, end in loops:
            if start < high[side] and end > low[side]:
                # The crossing lies on one side of the loop or the other.
                above = excess(np.array([end]), np.array([side]))[0] > 0
                if above and start < sides.floor[side]:
                    raise ToothLostError(side // 2)
                low[side], high[side] = (
                    (min(low[side], start - 0.05), start) if above else (end, high[side])
                )
    at_low, at_high = excess(np.array([low, high]), every)
    if len(short := np.flatnonzero(at_high <= 0)):
        high[short] = np.minimum(high[short] + 0.05, sides.top[short])
        at_high[short] = excess(high[short], short)
    reaching = np.flatnonzero(at_high > 0)
    high[reaching] = find_roots(
        lambda u, rows: excess(u, reaching[rows]),
        low[reaching],
        high[reaching],
        unknown="the place where a flank meets the tip curve",
        tolerance=_HEIGHT_TOLERANCE * sides.envelope.form.module,
        at_ends=(at_low[reaching], at_high[reaching]),
    )
    return sides.lowered(every, high)


def _blunted(sides: ToothSides) -> ToothSides:
    """Lower the teeth whose two sides meet or cross below the tip curve."""
    envelope = sides.envelope
    narrowest = NARROWEST_TIP * envelope.form.module
    feet = sides.corners.real
    thin = np.flatnonzero(feet[1::2] - feet[::2] < _NEARLY_POINTED * narrowest)
    if not len(thin):
        return sides
    side = np.stack([2 * thin, 2 * thin + 1], axis=1).ravel()
    u = sides.outside_loops(side, np.linspace(sides.floor[side], sides.top[side], 40).T)
    feet, heights = envelope.foot(side[:, None], u)
    heights = np.maximum.accumulate(heights, axis=1)
    tops = sides.top[side]
    for row in range(0, len(side), 2):
        both = (row, row + 1)
        levels = np.linspace(0, heights[both, -1].min(), 60)
        left, right = (np.interp(levels, heights[each], feet[each]) for each in both)
        if feet[row + 1, -1] - feet[row, -1] >= narrowest and (right - left).min() >= narrowest:
            continue
        level = np.interp(-narrowest, np.maximum.accumulate(left - right), levels)
        tops[row : row + 2] = [np.interp(level, heights[each], u[each]) for each in both]
    return sides.lowered(side, tops)
