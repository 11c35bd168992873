"""Milling a flat spur gear from plate. Z = 0 is the top of the stock.

Each contour is roughed in passes that ramp down along it, and then finished at full depth in one
climbing pass. Small holes are cleared as pockets, so that no slug comes loose.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from gearcad.errors import DesignError
from gearcad.geometry.offset import OffsetError
from gearcad.geometry.outline import Role
from gearcad.manufacture.gcode.contours import (
    Contour,
    circle,
    contours_of,
    started_at,
    stock_in_words,
    unmade_in_words,
)
from gearcad.manufacture.gcode.program import Job, Program, ProgramFigures, StockLeftError
from gearcad.manufacture.gcode.reading import read_moves
from gearcad.manufacture.gcode.replay import Replay
from gearcad.manufacture.gcode.text import Chain, ProgramText
from gearcad.manufacture.machining import UNREACHED
from gearcad.numerics import Mask, Reals
from gearcad.results import Finding

DEFAULT_TABS, DEFAULT_RPM = 4, 12_000
_BREAKTHROUGH, _HOVER, _TAB_WIDTH, _TAB_HEIGHT = 0.2, 0.5, 3.0, 1.0
"""In millimetres: below the stock; above it, where a rapid move ends; and of a tab, at most."""
_STEP_DOWN, _FINISH, _STEP_OVER, _WIDEST_POCKET = 0.3, 0.06, 0.6, 8
"""In diameters of the end mill. The finish is what roughing leaves; the last is a radius."""
_RAMP = math.tan(math.radians(5))
_MOST_LAPS = 4
"""For one step down. In a hole hardly larger than the tool, the ramp gets steeper instead."""
_PLUNGE = 1 / 3
"""Of the feed."""


@dataclass(frozen=True)
class _Lap:
    """A closed path, with its words, and the pieces on which the tool keeps above a tab."""

    chain: Chain
    moves: list[str]
    tabs: Mask


def mill_program(job: Job, diameter: float) -> Program:
    """The program for an end mill of that diameter, proven by its replay.

    StockLeftError if the end mill does not finish the teeth, or does not pass through a bore.
    """
    every, radius, depth = contours_of(job), diameter / 2, job.thickness
    drilled = [each for each in every if each.is_hole and each.room[1] < radius - 1e-6]
    contours = [each for each in every if each not in drilled]
    mill = _MillWriter(job, diameter, list(_header(job, diameter, every, drilled)))
    for contour in contours:
        mill.cut(contour)
    text = mill.finished()
    moves = read_moves(text)
    z, replay = moves.axes["Z"], Replay(moves, radius, job.module)
    in_stock = np.r_[False, np.minimum(z[1:], z[:-1]) < 0]
    # Over a tab, the tool has finished all that stands above it.
    lowest = mill.tab_top if mill.has_tabs else -depth
    through = np.flatnonzero(np.r_[False, np.maximum(z[1:], z[:-1]) <= lowest + 1e-3])
    left = {each: replay.left(through, each) for each in contours if not _is_plunged(each, radius)}
    figures = ProgramFigures(
        process="mill",
        tool=f"end mill of {diameter:g} mm",
        lines=text.count("\n"),
        minutes=moves.minutes,
        gouge=replay.gouge(np.flatnonzero(in_stock), every),
        left=max(teeth for teeth, _ in left.values()),
    )
    if figures.left > UNREACHED * job.module + job.allowed:
        cause = (
            f"an end mill of {diameter:g} mm leaves {figures.left:.3g} mm among the teeth "
            f"of the {job.part.name}, where its mate may strike."
        )
        raise StockLeftError("output.end_mill", cause)
    findings = _unfinished(job, diameter, drilled, {each: rest for each, (_, rest) in left.items()})
    return Program(text, figures, list(findings), *replay.paths(moves.mode > 0)).proven(job)


def _is_plunged(contour: Contour, radius: float) -> bool:
    """Whether it is a round hole that is just as wide as the tool."""
    return bool(contour.is_hole and contour.outline.circle and contour.room[1] < radius + 1e-3)


def _header(
    job: Job, diameter: float, contours: Sequence[Contour], drilled: Sequence[Contour]
) -> Iterator[str]:
    return job.header(
        "mill",
        stock_in_words(job, contours, 2 * diameter + 5),
        f"Z 0 is the top of the stock. The tool goes {job.size(_BREAKTHROUGH)} below its bottom.",
        f"Tool: a centre-cutting end mill of {job.size(diameter)}. Its radius is in the path.",
        unmade_in_words(job),
        *(f"Too small for this tool, to be drilled: {each.in_words}." for each in drilled),
    )


def _unfinished(
    job: Job, diameter: float, drilled: Sequence[Contour], left: dict[Contour, float]
) -> Iterator[Finding]:
    name = job.part.name
    if drilled:
        message = (
            f"{len(drilled)} hole(s) of the {name} are smaller than the end mill of {diameter:g} "
            "mm. Its program lists them, to be drilled."
        )
        yield Finding("info", "drilling", message, name)
    for contour, stock in left.items():
        if contour.is_hole and not contour.has_teeth and stock > 5 * job.allowed:
            message = (
                f"An end mill of {diameter:g} mm leaves up to {stock:.2f} mm in the corners of the "
                f"{name}'s {contour.in_words}. File or broach them."
            )
            yield Finding("info", "corners-left", message, name)


class _MillWriter:
    """Writes one contour after another."""

    def __init__(self, job: Job, diameter: float, header: Sequence[str]) -> None:
        self._job, self._diameter, self._feed = job, diameter, job.feed("mill")
        self._text, self._z = ProgramText(job.output.units, header), 0.0
        self._bottom = -job.thickness - _BREAKTHROUGH
        passes = math.ceil(-self._bottom / (job.machine.step_down or _STEP_DOWN * diameter) - 1e-9)
        job.require_short(passes)
        self._levels = np.linspace(0, self._bottom, passes + 1).round(4).tolist()
        self.tab_top = min(_TAB_HEIGHT, job.thickness / 3) - job.thickness
        self.has_tabs = False
        self._retract()
        self._text.add(f"M3 S{job.machine.speed or DEFAULT_RPM:g}", "G4 P3")

    def finished(self) -> str:
        self._text.add("M5")
        return str(self._text)

    def cut(self, contour: Contour) -> None:
        """Write one contour's moves: its roughing passes, and then its finishing pass."""
        radius, text = self._diameter / 2, self._text
        text.comment(contour.in_words.capitalize())
        is_pocket = contour.is_hole and contour.room[1] <= _WIDEST_POCKET * self._diameter
        if _is_plunged(contour, radius):
            self._drill(contour.room[0])
            return
        tabs = DEFAULT_TABS if self._job.machine.tabs is None else self._job.machine.tabs
        away, rough = self._rough_path(contour)
        finish = contour.path(radius, self._diameter + _TAB_WIDTH) if away > radius else rough
        sites = self._tab_sites(contour, finish, 0 if is_pocket else tabs)
        last = self._lap(contour, finish, radius, sites)
        laps = self._lap(contour, rough, away, sites, last.chain.vertices[0]), last
        self._job.require_short(len(self._levels) * len(rough.bulges))
        self._rough([*(self._rings(contour, laps[0].chain, away) if is_pocket else ()), laps[0]])
        if away > radius:
            text.comment("Finishing pass")
            self._cross_to(laps[1])
            self._go_round(laps[1], np.full(len(finish.vertices), self._bottom))
            self._cross_to(laps[0])
        self._retract()

    def _rough_path(self, contour: Contour) -> tuple[float, Chain]:
        """With as much of the finishing allowance as there is room for."""
        radius, longest = self._diameter / 2, self._diameter + _TAB_WIDTH
        for share in (1, 0.3, 0):
            away = radius + share * _FINISH * self._diameter
            with suppress(OffsetError):
                return away, contour.path(away, longest)
        cause = f"it does not pass through the {self._job.part.name}'s {contour.in_words}."
        raise StockLeftError("output.end_mill", cause)

    def _tab_sites(self, contour: Contour, path: Chain, count: int) -> list[tuple[complex, float]]:
        """Circles that hold the pieces of each tab. Tabs stand on tips or on the body, never on a
        flank; and one is left only where the tool's two ends of it do not meet."""
        if not count:
            return []
        roles, along = contour.roles(path, self._diameter / 2), np.r_[0, np.cumsum(path.lengths)]
        edges = np.flatnonzero(np.diff(np.r_[False, roles == Role.TIP, False]))
        on_body = np.flatnonzero(roles == Role.BODY)
        spans = np.r_[edges.reshape(-1, 2), np.c_[on_body, on_body + 1]]
        ends = path.vertices[spans]
        is_wide = np.abs(ends[:, 1] - ends[:, 0]) > 1.1 * self._diameter
        if is_wide.sum() <= count:
            cause = f"the {self._job.part.name}'s {contour.in_words} have no room for {count} tabs."
            raise DesignError(
                "machine.tabs", cause, {"machine.tabs": max(int(is_wide.sum()) - 1, 0)}
            )
        wanted, places = (np.arange(count) + 0.5) / count * along[-1], along[spans[is_wide, 0]]
        chosen = ends[is_wide][np.unique(np.abs(places - wanted[:, None]).argmin(axis=1))]
        self.has_tabs = True
        return [((first + last) / 2, abs(last - first) / 2) for first, last in chosen.tolist()]

    def _lap(
        self,
        contour: Contour,
        chain: Chain,
        away: float,
        sites: Sequence[tuple[complex, float]],
        near: complex | None = None,
    ) -> _Lap:
        """It starts ``near`` a place; or else on a tip or the body, where a mark does no harm."""
        roles, tabs = contour.roles(chain, away), np.zeros(len(chain.bulges), bool)
        middles, is_idle = (
            chain.at(np.arange(len(roles)), 0.5),
            np.isin(roles, (Role.TIP, Role.BODY)),
        )
        clear = np.full(len(roles), np.inf)
        for centre, reach in sites:
            beyond = np.abs(middles - centre) - reach - (away - self._diameter / 2)
            tabs |= is_idle & (beyond < 0.1 * self._diameter)
            clear = np.minimum(clear, beyond)
        if near is None:  # Between two such pieces, and as far from every tab as can be.
            is_between = is_idle & np.roll(is_idle, 1) & ~tabs
            start = int(np.where(is_between, np.minimum(clear, 1e6), -1).argmax())
        else:
            start = int(np.abs(chain.vertices[:-1] - near).argmin())
        chain = started_at(chain, start)
        return _Lap(chain, self._text.moves(chain), np.roll(tabs, -start))

    def _rings(self, contour: Contour, outermost: Chain, away: float) -> Iterator[_Lap]:
        """Circles that clear a pocket from its middle outward, up to its rough path."""
        (centre, room), innermost = contour.room, 0.4 * self._diameter
        if (widest := room - away) > innermost:
            count = math.ceil((widest - innermost) / (_STEP_OVER * self._diameter))
            radii = np.linspace(innermost, widest, count + 1)[
                : -1 if contour.outline.circle else None
            ]
            towards = np.exp(1j * np.angle(outermost.vertices[0] - centre))
            for radius in radii.tolist():
                ring = circle(0, radius, 1)
                chain = Chain(centre + ring.vertices * towards, ring.bulges)
                yield _Lap(chain, self._text.moves(chain), np.zeros(4, bool))

    def _rough(self, laps: Sequence[_Lap]) -> None:
        """The first lap takes the tool down, and any others follow at each depth."""
        text, first = self._text, laps[0]
        text.add(f"G0 {text.xy(first.chain.vertices[0])}", f"G0 {text.word('Z', _HOVER)}")
        self._z = _HOVER
        self._plunge(0)
        along = np.r_[0, np.cumsum(first.chain.lengths)]
        for top, bottom in pairwise(self._levels):
            ramp = min((top - bottom) / _RAMP, _MOST_LAPS * along[-1])
            # The wedge under a ramp goes with the next pass, unless other laps must follow first.
            is_level = bottom == self._levels[-1] or len(laps) > 1
            for done in np.arange(math.ceil(ramp / along[-1] - 1e-9)) * along[-1]:
                self._go_round(first, np.interp(done + along, [0, ramp], [top, bottom]))
            if is_level:
                self._go_round(first, np.full(len(along), bottom))
            for lap in laps[1:]:
                self._cross_to(lap)
                self._go_round(lap, np.full(len(lap.chain.vertices), bottom))
            if len(laps) > 1 and bottom > self._levels[-1]:
                self._cross_to(first)

    def _go_round(self, lap: _Lap, heights: Reals) -> None:
        """With a height for each vertex."""
        text, ends = self._text, pairwise(heights.round(4).tolist())
        for move, is_tab, (start, end) in zip(lap.moves, lap.tabs.tolist(), ends, strict=True):
            floor = self.tab_top if is_tab else -math.inf
            start, end = max(start, floor), max(end, floor)
            if start != self._z:
                self._plunge(start)
            text.cut(move if end == self._z else f"{move} {text.word('Z', end)}", self._feed)
            self._z = end

    def _cross_to(self, lap: _Lap) -> None:
        self._text.cut(f"G1 {self._text.xy(lap.chain.vertices[0])}", self._feed)

    def _drill(self, centre: complex) -> None:
        """A hole as wide as the tool, in pecks."""
        text = self._text
        text.add(f"G0 {text.xy(centre)}")
        for level in self._levels[1:]:
            text.add(f"G0 {text.word('Z', _HOVER)}")
            self._z = _HOVER
            self._plunge(level)
        self._retract()

    def _plunge(self, z: float) -> None:
        if z != self._z:
            self._text.cut(f"G1 {self._text.word('Z', z)}", _PLUNGE * self._feed)
            self._z = z

    def _retract(self) -> None:
        self._text.add(f"G0 {self._text.word('Z', self._job.machine.safe_height)}")
