"""Helical teeth. The pitch curve does not twist: the teeth slide along it by z·tan β.

So every plane section is an envelope of its own, and no section is a turned copy of another.
"""

import math
from dataclasses import replace

import numpy as np

from gearcad.cutters.tool import FILLET, FLANK
from gearcad.design.teeth import Teeth
from gearcad.errors import TeethTooLargeError
from gearcad.geometry.outline import Role
from gearcad.numerics import Indices, Points, Reals
from gearcad.pitch.pair import PitchPair
from gearcad.teeth.gear import Gear
from gearcad.teeth.outline import land_ends
from gearcad.teeth.relief import Gears, relieve

MOST_SLIDE = 12
"""In pitches, over the face."""
_SECTIONS_A_PITCH, _MOST_SECTIONS = 5, 17
"""How many sections are relieved: for each pitch of slide, and at most."""
_SPARE = 0.01
"""In modules: taken from a lowered tip, for the heights between those that were looked at."""

STRIPS = (Role.ROOT, Role.FILLET, Role.FLANK, Role.TIP, Role.FLANK, Role.FILLET)
"""The surfaces of one tooth, in the order of s."""


def slide_at(teeth: Teeth, height: float) -> float:
    """How far the teeth have slid at a height, before any herringbone turns."""
    return height * math.tan(math.radians(teeth.helix_angle))


def relieve_helical(gears: Gears, pair: PitchPair, half_backlash: float | None) -> Gears:
    """Both gears with ``tip_heights``, each side as low as the relief of any section needs it.

    One height for all sections makes a tip's edge run smoothly. Without ``half_backlash`` there is
    no relief, and only teeth that would be pointed are lowered.
    """
    slide, pitch, module = gears[1].spacing.slide, gears[1].spacing.pitch, gears[1].form.module
    lowest = [np.full(len(gear.sides.top), gear.form.addendum) for gear in gears]
    count = min(2 + math.ceil(_SECTIONS_A_PITCH * abs(slide) / pitch), _MOST_SECTIONS)
    for distance in np.linspace(0, slide, count):
        sections = gears[0].slid(distance), gears[1].slid(distance)
        if half_backlash is not None:
            sections = relieve(sections, pair, half_backlash)
        for heights, section in zip(lowest, sections, strict=True):
            tips = land_ends(section.sides, section.spacing)[1]
            np.minimum(heights, tips.imag.ravel(), out=heights)

    def with_heights(gear: Gear, needed: Reals) -> Gear:
        full = np.full(len(needed), gear.form.addendum)
        before = full if gear.tip_heights is None else gear.tip_heights
        heights = np.where(needed < before - 1e-4 * module, needed - _SPARE * module, before)
        lowered = 0 if half_backlash is None else int((heights < full).sum()) * gear.spacing.repeats
        return replace(gear, tip_heights=heights, relieved_sides=lowered)

    return with_heights(gears[0], lowest[0]), with_heights(gears[1], lowest[1])


def strip_points(gear: Gear, strip: int, shares: Reals) -> tuple[Points, Points]:
    """Points and unit tangents across one of the ``STRIPS``, in a row for each tooth of a run.

    Every section has the same strips, whatever undercut does to their ends.
    """
    role = STRIPS[strip]
    if role in (Role.ROOT, Role.TIP):
        ends = land_ends(gear.sides, gear.spacing)[role == Role.TIP]
        step = ends[:, 1:] - ends[:, :1]
        return gear.pitch_curve.on_land(ends[:, :1] + shares * step, step)
    falls = strip > STRIPS.index(Role.TIP)
    side = np.arange(int(falls), len(gear.sides.top), 2)
    u = _spread(gear, side, role, 1 - shares if falls else shares)
    points, rising, _ = gear.sides.envelope.at(side[:, None], u)
    return points, -rising if falls else rising


def _spread(gear: Gear, side: Indices, role: Role, shares: Reals) -> Reals:
    """The u at the given shares of each side's fillet or flank, stepping over its loops."""
    sides = gear.sides
    u = FILLET + shares + 0.0 * side[:, None]
    if role == Role.FLANK:
        u = FLANK + np.outer(sides.top[side] - FLANK, shares)
    low, high = (FLANK, np.inf) if role == Role.FLANK else (FILLET, FLANK)
    for row in np.flatnonzero(np.isin(side, list(sides.loops))):
        runs = np.clip(sides.runs(side[row]), low, high)
        runs = runs[runs[:, 1] > runs[:, 0]]
        if not len(runs):
            cause = f"tooth {side[row] // 2} of the {gear.name} loses its {role.name.lower()}."
            raise TeethTooLargeError("teeth.count", cause)
        ends = np.cumsum(runs[:, 1] - runs[:, 0])
        run = np.minimum(np.searchsorted(ends, shares * ends[-1]), len(runs) - 1)
        u[row] = runs[run, 1] - (ends[run] - shares * ends[-1])
    return u
