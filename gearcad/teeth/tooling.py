"""Which tools can cut a gear, and which one does."""

import math
from collections.abc import Iterator

import numpy as np

from gearcad.numerics import Indices, Points, Reals
from gearcad.pitch.track import Track
from gearcad.plane.distance import closest_approach
from gearcad.teeth.cutters import END, FILLET, PointedCutterError, Tool
from gearcad.teeth.envelope import Envelope
from gearcad.teeth.form import Layout, ToothForm
from gearcad.teeth.trim import Sides, trim

STOCK_SHAPERS = (60, 50, 40, 34, 30, 26, 24, 22, 20, 18, 16, 14)
"""The shapers that ``auto`` tries, in this order."""
_LENDERS = (None, 40, 24, 16, 12, 9, 7)
"""The tools whose tips shape the roots of a profile-cut gear."""


def most_shaper_teeth(track: Track, module: float) -> float:
    """A shaper's pitch radius must be below the tightest concave radius."""
    limit = 2 * track.tightest_hollow / module
    return limit if math.isinf(limit) else math.ceil(limit - 1e-6) - 1


def cut_with(tool: Tool, track: Track, layout: Layout) -> Sides:
    """What one tool leaves of one run of teeth."""
    gaps = _facing_gaps(layout)
    return trim(Envelope(track, gaps, (tool,), np.zeros(len(gaps), np.intp)))


def cut_by_profile(form: ToothForm, tip_radius: float, track: Track, layout: Layout) -> Sides:
    """Teeth that no one rolling tool need make: each gap gets the flattest tool that suits it.

    That is one which fits the hollows near the gap, and does not undercut the bends near it.
    """
    tools = tuple(_lenders(form, tip_radius))
    gaps = _facing_gaps(layout)
    reach = 1.2 * form.pitch + abs(layout.slide) / 2
    around = layout.slide / 2 + np.linspace(-reach, reach, 1 + int(25 * reach / form.pitch) * 2)
    near = track.frame(gaps[:, None] + around)[2]
    hollow, bend = -near.min(axis=1), near.max(axis=1)
    fits = np.array([hollow * min(tool.pitch_radius, 1e9) < 0.8 for tool in tools])
    spares = np.array(
        [-tool.flank_range[0] * bend < math.sin(form.pressure_angle) for tool in tools]
    )
    spares[[(tool.teeth or math.inf) <= 16 for tool in tools]] = True
    suits = fits & spares
    suits[-1] = True
    used, choice = np.unique(suits.argmax(axis=0), return_inverse=True)
    return trim(Envelope(track, gaps, tuple(tools[index] for index in used), choice))


def _lenders(form: ToothForm, tip_radius: float) -> Iterator[Tool]:
    for teeth in _LENDERS:
        try:
            yield Tool.fitted(form, teeth, tip_radius, real=False)
        except PointedCutterError:
            if teeth is None:
                raise


def _facing_gaps(layout: Layout) -> Reals:
    return np.repeat(layout.gaps, 2)[1:-1]


def shaper_clips_tips(sides: Sides, layout: Layout) -> bool:
    """Whether the shaper, coming or going, cuts into teeth that it is not generating.

    That happens in a hollow or a ring hardly larger than the shaper, and across a narrow bay.
    """
    envelope = sides.envelope
    track, tool = envelope.track, envelope.tools[0]
    if math.isinf(track.tightest_hollow):
        return False
    module, radius = tool.form.module, tool.pitch_radius
    corners, _, feet = envelope.at(np.arange(len(sides.top)), sides.top)
    profile = tool.half_tooth(np.linspace(FILLET, min(END, tool.last), 600)) - 1j * radius
    radii, half_angles = np.abs(profile)[::-1], np.abs(np.angle(1j * profile))[::-1]

    def gap_at(row: Indices, s: Reals) -> Reals:
        point, tangent, _ = track.frame(s)
        local: Points = track.oriented((corners[row] - point) * tangent.conj()) - 1j * radius
        turned = np.angle(1j * local) + (s - layout.gaps[0]) / radius
        step = tool.form.pitch / radius
        off_centre = np.abs((turned + step / 2) % step - step / 2)
        beside = (off_centre - np.interp(np.abs(local), radii, half_angles)) * np.abs(local)
        return np.maximum(beside, np.abs(local) - radii[-1])

    reach = min(math.pi * radius + 4 * module, track.length / 2 if track.closed else math.inf)
    first, last = feet - reach, feet + reach
    if not layout.closed:
        first, last = np.clip([first, last], *cutting_range(tool, layout))
    times = np.linspace(first, last, 129).T
    return bool(closest_approach(gap_at, times, 0.3 * module)[0].min() < -1e-3 * module)


def cutting_range(tool: Tool, layout: Layout) -> tuple[float, float]:
    """The s from which to which the tool must roll."""
    if layout.closed:
        return 0.0, layout.count * layout.pitch
    run_out = tool.form.gap / 2 + max(map(abs, tool.flank_range)) / math.cos(
        tool.form.pressure_angle
    )
    return float(layout.gaps[0] - run_out), float(layout.gaps[-1] + run_out)
