"""Cutting a flat spur gear right through in one pass, with a laser or a wire."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from gearcad.geometry.outline import Role
from gearcad.manufacture.gcode.contours import (
    Contour,
    contours_of,
    started_at,
    stock_in_words,
    unmade_in_words,
)
from gearcad.manufacture.gcode.program import Job, Program, ProgramFigures
from gearcad.manufacture.gcode.reading import read_moves
from gearcad.manufacture.gcode.replay import Replay
from gearcad.manufacture.gcode.text import Chain, ProgramText
from gearcad.numerics import unit
from gearcad.results import Finding

DEFAULT_POWER = 1000
"""GRBL's full power, unless it has been set otherwise."""
_LEAD_IN = 2.0
"""In millimetres: the radius of the arc that leads into a contour, where the waste has room."""
_BRIDGE = 0.7
"""In millimetres: what still holds a part or a slug when the wire stops for it to be secured."""


def beam_program(job: Job, process: str) -> Program:
    """The program, proven by its replay. Holes come first, and every cut starts in the waste."""
    contours, kerf, feed = contours_of(job), job.output.kerf, job.feed(process)
    power = job.machine.speed or DEFAULT_POWER
    text = ProgramText(job.output.units, _header(job, process, contours))
    text.add("M5")
    for contour in contours:
        path = _from_an_idle_edge(contour, kerf / 2)
        lead = _lead_in(contour, path, kerf / 2)
        text.comment(contour.in_words.capitalize())
        text.add(f"G0 {text.xy(lead.vertices[0])}")
        if process == "wire":
            text.comment("Thread the wire here")
        text.add(*(["M0", "M3"] if process == "wire" else [f"M3 S{power:g}", "G4 P0.3"]))
        to_go = np.cumsum(path.lengths[::-1])[::-1]
        stop = len(lead.bulges) + int((to_go >= min(_BRIDGE, to_go[0] / 4)).sum()) - 1
        for index, move in enumerate(text.moves(lead) + text.moves(path)):
            if process == "wire" and index == stop:
                text.comment("Secure the piece that will come loose")
                text.add("M0")
            text.cut(move, feed)
        text.add("M5")
        if process == "wire" and contour is not contours[-1]:
            text.comment("Take out the slug and the wire")
            text.add("M0")
    moves = read_moves(str(text))
    replay, cutting = Replay(moves, kerf / 2, job.module), np.flatnonzero(moves.mode > 0)
    figures = ProgramFigures(
        process=process,
        tool=f"{process} with a kerf of {kerf:g} mm",
        lines=str(text).count("\n"),
        minutes=moves.minutes,
        gouge=replay.gouge(cutting, contours),
        left=max(
            replay.left(cutting, each)[0] for each in contours if each.has_teeth or not each.is_hole
        ),
    )
    program = Program(str(text), figures, list(_findings(job)), *replay.paths(moves.mode > 0))
    return program.proven(job)


def _header(job: Job, process: str, contours: Sequence[Contour]) -> Iterator[str]:
    kerf = job.output.kerf
    return job.header(
        process,
        stock_in_words(job, contours, 2 * _LEAD_IN + 3),
        f"Tool: a {process} with a kerf of {job.size(kerf)}. That is in the path: do not add it."
        if kerf
        else f"Tool: a {process}. The path is the part's own edge, with no kerf in it.",
        "M3 and M5 switch the cut on and off. Each cut needs a start hole." * (process == "wire"),
        unmade_in_words(job),
    )


def _findings(job: Job) -> Iterator[Finding]:
    if not job.output.kerf:
        message = (
            f"The {job.part.name}'s program has no kerf in it, so its teeth come out thinner by "
            "the width of the cut. Measure that, and give it as output.kerf."
        )
        yield Finding("warn", "no-kerf", message, job.part.name)


def _from_an_idle_edge(contour: Contour, away: float) -> Chain:
    """The path, from the middle of its longest tip or piece of the body. A mark does no harm there,
    and a lead-in meets no corner."""
    path = contour.path(away, 4 * _BRIDGE)
    is_idle = np.isin(contour.roles(path, away), (Role.TIP, Role.BODY))
    path = started_at(path, int((path.lengths * (0.001 + is_idle)).round(6).argmax()))
    middle, half = path.at(np.zeros(1, int), 0.5), np.tan(np.arctan(path.bulges[:1]) / 2)
    return Chain(np.r_[middle, path.vertices[1:], middle], np.r_[half, path.bulges[1:], half])


def _lead_in(contour: Contour, path: Chain, away: float) -> Chain:
    """A quarter circle in the waste, which meets the path along its tangent."""
    start = path.vertices[0]
    heading = unit(path.vertices[1] - start) * np.exp(-2j * np.arctan(path.bulges[0]))
    for radius in _LEAD_IN * 0.7 ** np.arange(20):
        # The waste lies to the left of the path.
        lead = Chain(
            np.array([start + radius * heading * (1j - 1), start]),
            np.array([math.tan(math.pi / 8)]),
        )
        # Its points lie much closer than the teeth, so that none is crossed between two of them.
        shares = np.linspace(0, 1, 9 + int(30 * radius / contour.job.module))
        gaps = contour.boundary.measure(lead.at(np.zeros(len(shares), int), shares), np.inf)[0]
        if gaps[0] > away + 0.6 * radius and gaps.min() > away - contour.job.allowed / 2:
            break
    return lead
