"""Hobbing and shaping: every axis moves together, at feeds in inverse time.

A machine goes straight from one row to the next, so rows are added until that keeps the tool within
the tolerance of its exact place.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from gearcad.errors import ConvergenceError
from gearcad.geometry.distance import Boundary, closest_approach
from gearcad.geometry.outline import Outline
from gearcad.manufacture.flank_surfaces import Flanks, marks_at
from gearcad.manufacture.gcode.program import GougeError, Job, Program, ProgramFigures
from gearcad.manufacture.gcode.reading import Moves, read_moves
from gearcad.manufacture.gcode.text import ProgramText
from gearcad.manufacture.generating import Axes, Generating
from gearcad.numerics import Indices, Reals
from gearcad.results import Finding

DEFAULT_STROKES = 200
_HOB_DIAMETER, _HOB_FEED, _SHAPER_STEP, _FINISH, _CLEAR = 40, 0.5, 0.8, 0.1, 0.6
"""In modules: the defaults; what roughing leaves; and how far a tool stands off the blank."""
_INFEED = 2
"""In pitches rolled, while the tool goes to the depth of a pass."""
_IDLE_SPEED = 5
"""Over the feed, for a tool that is clear of the work."""
_AT_ONCE = 3
"""The feed is divided by this for a shaper that cuts its whole depth in one pass."""
_MOST_HALVINGS = 14
_TEETH_REPLAYED, _POSES_A_PITCH, _ROUGH_POSES = 24, 6, 1500
_MOST_CORNER_POSES = 3_000_000
"""Tip corners times poses. Beyond that, at about 250 teeth, only some corners are followed."""


@dataclass(frozen=True)
class _Leg:
    """A move from the end of the one before: it has rolled so far, and ends at this lift and z."""

    rolled: float
    lift: float
    z: float
    is_idle: bool = False


def rolling_program(job: Job, generating: Generating, flanks: Flanks) -> Program:
    """The program for a hob or shaper, proven by its replay.

    A shaper that is drawn back in a tight hollow clips the teeth at its sides. It then goes to its
    full depth at once, where it has most room, and at a slower feed.
    """
    with suppress(GougeError):
        return _program(job, generating, flanks, in_passes=True)
    return _program(job, generating, flanks, in_passes=False)


def _program(job: Job, generating: Generating, flanks: Flanks, in_passes: bool) -> Program:
    process, (first, last) = generating.process, generating.span
    clear = generating.depth + _CLEAR * job.module
    legs = list(
        _hob_legs(job, generating, flanks, clear)
        if process == "hob"
        else _shaper_legs(job, generating, clear, in_passes)
    )
    grid = _grid(generating, math.pi * job.module, 0.8 * job.output.tolerance)
    job.require_short(sum(abs(each.rolled) for each in legs) / grid[-1] * len(grid))
    rolled, lift, z, minutes = _rows(legs, grid, job.feed(process) / (1 if in_passes else _AT_ONCE))
    axes = generating.axes(first + math.copysign(1, last - first) * rolled, lift, z)
    text = _written(job, generating, axes, minutes)
    moves = read_moves(text)
    progress = np.r_[0, np.cumsum(np.abs(np.diff([rolled, lift, z])).max(axis=0))]
    at_depth, a_pass = np.flatnonzero(lift == 0), grid[-1] + np.diff(grid).max()
    finishing = at_depth[progress[at_depth] >= progress[at_depth[-1]] - a_pass]
    replayed = _fed_axes(moves, axes)
    gouge, left = _replay(generating, flanks, replayed, progress, finishing)
    figures = ProgramFigures(
        process=process,
        tool=generating.tool,
        lines=text.count("\n"),
        minutes=moves.minutes,
        gouge=gouge,
        left=left,
    )
    path = generating.tool_path(replayed)[finishing]
    program = Program(text, figures, list(_findings(job, figures)), [path])
    return program.proven(job, instead="wire" if flanks.is_prismatic else None)


def _hob_legs(job: Job, generating: Generating, flanks: Flanks, clear: float) -> Iterator[_Leg]:
    """A roughing and a finishing cut, each from above the top face to below the bottom one."""
    length, module = abs(generating.span[1] - generating.span[0]), job.module
    diameter = max(job.machine.hob_diameter or _HOB_DIAMETER * module, 2 * generating.depth)
    top = math.sqrt(generating.depth * (diameter - generating.depth)) + module
    bottom = -flanks.across_range[1] - 2 * module
    turns = math.ceil((top - bottom) / (job.machine.step_down or _HOB_FEED * module))
    job.require_short(turns)
    for lift in (_FINISH * module, 0.0):
        yield _Leg(0, clear, top, True)
        if generating.closed:
            yield from (_Leg(0, lift, top), _Leg(turns * length, lift, bottom))
        for z in () if generating.closed else np.linspace(top, bottom, turns + 1)[1:].tolist():
            yield from (_Leg(0, clear, z, True), _Leg(0, lift, z), _Leg(length, lift, z))
            yield from (_Leg(0, clear, z, True), _Leg(-length, clear, z, True))
        yield _Leg(0, clear, bottom, True)


def _shaper_legs(job: Job, generating: Generating, clear: float, in_passes: bool) -> Iterator[_Leg]:
    """Roughing passes at ever greater depths, and a finishing pass."""
    length, module = abs(generating.span[1] - generating.span[0]), job.module
    step = (job.machine.process == "shaper" and job.machine.step_down) or _SHAPER_STEP * module
    passes = math.ceil((generating.depth - _FINISH * module) / step)
    job.require_short(passes)
    infeed = _INFEED * math.pi * module * generating.closed
    if not in_passes and generating.closed:
        yield _Leg(abs(generating.roomiest - generating.span[0]), clear, 0, True)
        yield from (_Leg(0, 0, 0), _Leg(length, 0, 0), _Leg(0, clear, 0, True))
        return
    yield _Leg(0, clear, 0, True)
    lifts = np.linspace(generating.depth, _FINISH * module, passes + 1)[1:].tolist()
    for lift in [*lifts * in_passes, 0.0]:
        yield from (_Leg(infeed, lift, 0), _Leg(length, lift, 0))
        if lift and not generating.closed:
            yield from (_Leg(0, clear, 0, True), _Leg(-length, clear, 0, True))
    yield _Leg(0, clear, 0, True)


def _grid(generating: Generating, pitch: float, tolerance: float) -> Reals:
    """Lengths rolled in one pass, between which the axes may move in a straight line."""
    first, last = generating.span
    s = np.linspace(first, last, 1 + math.ceil(2 * abs(last - first) / pitch))
    for _ in range(_MOST_HALVINGS):
        fine = np.interp(np.arange(3 * len(s) - 2) / 3, np.arange(len(s)), s)
        axes, errors = generating.axes(fine, 0 * fine, 0 * fine), []
        for third in (1, 2):  # At a join of the pitch curve, the error can vanish midway.
            exact = {letter: each[third::3, None] for letter, each in axes.items()}
            straight = {
                letter: (each[:-1:3] + third / 3 * np.diff(each[::3]))[:, None]
                for letter, each in axes.items()
            }
            near = generating.near_pitch_point(fine[third::3])
            apart = generating.in_tool(exact, near) - generating.in_tool(straight, near)
            errors.append(9 / 8 * np.abs(apart).max(axis=1))
        counts = np.ceil(np.sqrt(np.maximum(*errors) / tolerance)).clip(1, 8).astype(int)
        if counts.max() == 1:
            return np.abs(s - first)
        s = np.interp(np.arange(counts.sum() + 1), np.r_[0, np.cumsum(counts)], s)
    raise ConvergenceError.of("the rows of a program")


def _rows(legs: list[_Leg], grid: Reals, feed: float) -> tuple[Reals, Reals, Reals, Reals]:
    """The length rolled, the lift and the z at each row; and the minutes that each move takes."""
    rows, minutes = [np.array([[legs[0].rolled, legs[0].lift, legs[0].z]])], []
    for leg in legs[1:]:
        start = rows[-1][-1]
        move = np.array([leg.rolled, leg.lift - start[1], leg.z - start[2]])
        shares = np.ones(1)
        if leg.rolled:
            low, high = sorted((start[0], start[0] + leg.rolled))
            turns = np.arange(math.floor(low / grid[-1]), math.ceil(high / grid[-1]))
            every = (turns[:, None] * grid[-1] + grid[:-1]).ravel()
            inside = every[(every > low + 1e-6) & (every < high - 1e-6)]
            shares = np.r_[np.sort((inside - start[0]) / leg.rolled), 1]
        elif not move.any():
            continue
        rows.append(start + np.outer(shares, move))
        rows[-1][-1, 1:] = leg.lift, leg.z
        # A tool that goes straight into the metal does so slowly.
        speed = feed * (_IDLE_SPEED if leg.is_idle else 1 if leg.rolled else 1 / _IDLE_SPEED**2)
        minutes.append(np.diff(np.r_[0, shares]) * np.abs(move).max() / speed)
    rolled, lift, z = np.concatenate(rows).T
    return rolled, lift, z, np.concatenate(minutes)


def _written(job: Job, generating: Generating, axes: Axes, minutes: Reals) -> str:
    """The program's text, with a move for each row of the axes after the first."""
    is_shaper, name = generating.process == "shaper", job.part.name
    strokes = (job.machine.process == "shaper" and job.machine.speed) or DEFAULT_STROKES
    header = job.header(
        generating.process,
        f"Stock: the {name}'s blank, made to size out to its tips. The cutter's profile is in "
        f"{name}-cutter.csv.",
        *generating.set_up(),
        "M3 starts the ram, which must stroke right through the teeth." * is_shaper,
        "Z 0 is the height at which it does." * ("Z" not in axes),
    )
    text = ProgramText(job.output.units, header)
    working = float(axes["Z"].max()) if "Z" in axes else 0.0
    above = f"G0 {text.word('Z', working + job.thickness * is_shaper + job.machine.safe_height)}"
    start = {letter: each[:1] for letter, each in axes.items() if letter != "Z"}
    text.add(above, f"G0 {text.axis_words(start)[0]}")
    text.add(f"G0 {text.word('Z', float(axes['Z'][0]) if 'Z' in axes else 0)}")
    text.add(*[f"M3 S{strokes:g}"] * is_shaper, "G93")
    rows = zip(text.axis_words(axes)[1:], (1 / minutes).tolist(), strict=True)
    text.add(*(f"G1 {words} F{feed:.4f}" for words, feed in rows))
    text.add("G94", *["M5"] * is_shaper, above)
    return str(text)


def _fed_axes(moves: Moves, written: Axes) -> Axes:
    """The axes as they were read back, from the start of the first move at a feed."""
    fed = np.flatnonzero(moves.mode)
    return {letter: moves.axes[letter][fed[0] - 1 : fed[-1] + 1] for letter in written}


def _replay(
    generating: Generating, flanks: Flanks, axes: Axes, progress: Reals, finishing: Indices
) -> tuple[float, float]:
    """How far the tool enters the exact flanks and fillets, and how far it stays short of them.

    The finishing pass is followed closely, and all the others at intervals. A shaper in a hollow
    may clip a single tip in any pass, so a flat part's tip corners are followed through them all.
    """
    pitch, section = math.pi * flanks.module, generating.section()
    boundary = Boundary(Outline.of_arcs([*section, section[0]]), flanks.module / 8)
    teeth = np.unique(np.linspace(0, flanks.teeth - 1, _TEETH_REPLAYED).round().astype(int))
    low, high = flanks.across_range
    columns = [low] if flanks.is_prismatic else [low + share * (high - low) for share in (0.1, 0.9)]
    grids = np.meshgrid(np.r_[2 * teeth, 2 * teeth + 1], columns, np.linspace(0.02, 0.98, 7))
    side, across, share = (each.ravel() for each in grids)
    smooth, _, top = marks_at(flanks, side, across)
    points = flanks.at(side, across, smooth + share * (top - smooth))[0]

    def gap_at(chosen: Reals, row: Indices, at: Reals) -> Reals:
        posed = {letter: np.interp(at, progress, each) for letter, each in axes.items()}
        seen = generating.in_tool(posed, chosen[row])
        if generating.process == "hob":  # All its teeth are alike.
            seen = seen - 1j * pitch * np.round(seen.imag / pitch)
        return boundary.measure(seen, flanks.module)[0]

    def moments(first: float, last: float) -> Reals:
        return np.linspace(first, last, 2 + math.ceil(_POSES_A_PITCH * (last - first) / pitch))

    def least_gaps(chosen: Reals, times: Reals) -> Reals:
        every = np.tile(times, (len(chosen), 1))
        return closest_approach(partial(gap_at, chosen), every, 0.3 * flanks.module)[0]

    least = least_gaps(points, moments(*progress[finishing[[0, -1]]]))
    rows = np.arange(len(points))[:, None]
    spread = (np.arange(_ROUGH_POSES) + rows / len(points)) / _ROUGH_POSES * progress[-1]
    deepest = min(least.min(), gap_at(points, rows, spread).min())
    if generating.process == "shaper" and flanks.is_prismatic:
        times = moments(0, progress[-1])
        count = min(2 * flanks.teeth, 1 + _MOST_CORNER_POSES // len(times))
        side = np.linspace(0, 2 * flanks.teeth - 1, count).round().astype(int)
        across = np.full(count, low)
        corners = flanks.at(side, across, marks_at(flanks, side, across)[2])[0]
        for some in np.array_split(corners, 1 + count // _TEETH_REPLAYED):
            deepest = min(deepest, least_gaps(some, times).min())
    return max(0.0, -float(deepest)), max(0.0, float(least.max()))


def _findings(job: Job, figures: ProgramFigures) -> Iterator[Finding]:
    if figures.left > job.allowed:
        message = (
            f"The {figures.tool} leaves up to {figures.left * 1e3:.1f} µm on the flanks of the "
            f"{job.part.name}, which must then be eased as in its STEP file."
        )
        yield Finding("warn", "stock-left", message, job.part.name)
