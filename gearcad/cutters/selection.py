"""Which tools can cut a gear, and which one does."""

import math
from collections.abc import Iterator

import numpy as np

from gearcad.cutters.envelope import Envelope
from gearcad.cutters.tool import END, FILLET, PointedCutterError, Tool
from gearcad.cutters.tooth_form import ToothForm, ToothSpacing
from gearcad.cutters.trim import ToothSides, trim
from gearcad.geometry.distance import closest_approach
from gearcad.numerics import Indices, Points, Reals
from gearcad.pitch.curve import PitchCurve

STOCK_SHAPERS = (60, 50, 40, 34, 30, 26, 24, 22, 20, 18, 16, 14)
"""The shapers that ``auto`` tries, in this order."""
HOLLOW_SHARE = 0.8
"""Of a concave radius: the largest shaper that ``auto`` puts in it. A closer fit clips the tips."""
_ROOT_TOOLS = (None, 40, 24, 16, 12, 9, 7)
"""The tools that shape the roots of a profile-cut gear: a hob, then shapers by their teeth."""
_SMALL_TOOL = 16
"""In teeth: a shaper this small is taken even if it undercuts."""
GAP_REACH = 1.2
"""In pitches: how far to each side of a gap its tool rolls while it cuts."""
_CLIPPED, _SUSPECT = 1e-3, 0.3
"""In modules: the depth from which a tip counts as clipped, and the gap that gets a closer look."""


def most_shaper_teeth(pitch_curve: PitchCurve, module: float) -> float:
    """A shaper's pitch radius must be below the tightest concave radius."""
    limit = 2 * pitch_curve.least_concave_radius / module
    return limit if math.isinf(limit) else math.ceil(limit - 1e-6) - 1


def cut_with(tool: Tool, pitch_curve: PitchCurve, spacing: ToothSpacing) -> ToothSides:
    """What one tool leaves of one run of teeth."""
    gaps = spacing.faced_gaps
    return trim(Envelope(pitch_curve, gaps, (tool,), np.zeros(len(gaps), np.intp)))


def cut_by_profile(
    form: ToothForm, tip_radius: float, pitch_curve: PitchCurve, spacing: ToothSpacing
) -> ToothSides:
    """Teeth that no one rolling tool need make: each gap gets the flattest tool that suits it.

    That is one which fits the hollows near the gap, and does not undercut the bends near it.
    """
    tools = tuple(_root_tools(form, tip_radius))
    gaps = spacing.faced_gaps
    reach = GAP_REACH * form.pitch + abs(spacing.slide) / 2
    around = spacing.slide / 2 + np.linspace(-reach, reach, 1 + int(25 * reach / form.pitch) * 2)
    near = pitch_curve.curvature(gaps[:, None] + around)
    hollow, bend = -near.min(axis=1), near.max(axis=1)
    fits = np.array([hollow * min(tool.pitch_radius, 1e9) < HOLLOW_SHARE for tool in tools])
    spares = np.array(
        [-tool.flank_range[0] * bend < math.sin(form.pressure_angle) for tool in tools]
    )
    spares[[(tool.teeth or math.inf) <= _SMALL_TOOL for tool in tools]] = True
    suits = fits & spares
    suits[-1] = True
    used, choice = np.unique(suits.argmax(axis=0), return_inverse=True)
    return trim(Envelope(pitch_curve, gaps, tuple(tools[index] for index in used), choice))


def _root_tools(form: ToothForm, tip_radius: float) -> Iterator[Tool]:
    for teeth in _ROOT_TOOLS:
        try:
            yield Tool.fitted(form, teeth, tip_radius, real=False)
        except PointedCutterError:
            if teeth is None:
                raise


def shaper_clips_tips(sides: ToothSides, spacing: ToothSpacing) -> bool:
    """Whether the shaper, coming or going, cuts into teeth that it is not generating.

    That happens in a hollow or a ring hardly larger than the shaper, and across a narrow bay.
    """
    envelope = sides.envelope
    pitch_curve, tool = envelope.pitch_curve, envelope.tools[0]
    if math.isinf(pitch_curve.least_concave_radius):
        return False
    module, radius = tool.form.module, tool.pitch_radius
    corners, _, feet = envelope.at(np.arange(len(sides.top)), sides.top)
    profile = tool.half_tooth(np.linspace(FILLET, min(END, tool.last), 600)) - 1j * radius
    radii, half_angles = np.abs(profile)[::-1], np.abs(np.angle(1j * profile))[::-1]

    def gap_at(row: Indices, s: Reals) -> Reals:
        point, tangent, _ = pitch_curve.frame(s)
        local: Points = pitch_curve.oriented((corners[row] - point) * tangent.conj()) - 1j * radius
        turned = np.angle(1j * local) + (s - spacing.gaps[0]) / radius
        step = tool.form.pitch / radius
        off_centre = np.abs((turned + step / 2) % step - step / 2)
        beside = (off_centre - np.interp(np.abs(local), radii, half_angles)) * np.abs(local)
        return np.maximum(beside, np.abs(local) - radii[-1])

    reach = min(
        math.pi * radius + 4 * module, pitch_curve.length / 2 if pitch_curve.closed else math.inf
    )
    first, last = feet - reach, feet + reach
    if not spacing.closed:
        first, last = np.clip([first, last], *cutting_range(tool, spacing))
    times = np.linspace(first, last, 129).T
    return bool(closest_approach(gap_at, times, _SUSPECT * module)[0].min() < -_CLIPPED * module)


def cutting_range(tool: Tool, spacing: ToothSpacing) -> tuple[float, float]:
    """The s from which to which the tool must roll."""
    if spacing.closed:
        return 0.0, spacing.count * spacing.pitch
    run_out = tool.form.gap / 2 + max(map(abs, tool.flank_range)) / math.cos(
        tool.form.pressure_angle
    )
    return float(spacing.gaps[0] - run_out), float(spacing.gaps[-1] + run_out)
