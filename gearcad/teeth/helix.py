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
from gearcad.teeth.family import SectionFamily, in_batches
from gearcad.teeth.gear import Gear
from gearcad.teeth.relief import Gears, relieve, tips_pass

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
    no relief, and only teeth that would be pointed are lowered. The gears come with the relief of
    their section at z = 0. One that keeps all its tips goes back as the same object.
    """
    slide, pitch, module = gears[1].spacing.slide, gears[1].spacing.pitch, gears[1].form.module
    count = min(2 + math.ceil(_SECTIONS_A_PITCH * abs(slide) / pitch), _MOST_SECTIONS)
    distances = np.linspace(0, slide, count)
    lowest = [np.full(len(gear.sides.top), gear.form.addendum) for gear in gears]
    if not any(gear.relieved_sides or gear.tip_heights is not None for gear in gears):
        lowest, distances = [gear.sides.corners.imag.copy() for gear in gears], distances[1:]
    for batch in in_batches(distances, max(gear.spacing.run for gear in gears)):
        driver, mate = (SectionFamily.of(gear, batch) for gear in gears)
        for needed, tips in zip(
            lowest, _tip_heights(driver, mate, pair, half_backlash), strict=True
        ):
            np.minimum(needed, tips.min(axis=0), out=needed)

    def with_heights(gear: Gear, needed: Reals) -> Gear:
        full = np.full(len(needed), gear.form.addendum)
        before = full if gear.tip_heights is None else gear.tip_heights
        heights = np.where(needed < before - 1e-4 * module, needed - _SPARE * module, before)
        lowered = 0 if half_backlash is None else int((heights < full).sum()) * gear.spacing.repeats
        if (heights == before).all() and lowered == gear.relieved_sides:
            return gear
        return replace(gear, tip_heights=heights, relieved_sides=lowered)

    return with_heights(gears[0], lowest[0]), with_heights(gears[1], lowest[1])


def _tip_heights(
    driver: SectionFamily, mate: SectionFamily, pair: PitchPair, half_backlash: float | None
) -> list[Reals]:
    """For both gears, a row for each section: the heights of its sides, after any relief."""
    heights = [
        each.sides.corners.imag.reshape(len(each.distances), -1).copy() for each in (driver, mate)
    ]
    if half_backlash is None:
        return heights
    passing = tips_pass(pair, 1, mate, driver.gears, half_backlash)
    if passing.any():
        passing &= tips_pass(pair, 0, driver, mate.gears, half_backlash)
    for index in np.flatnonzero(~passing):
        relieved = relieve((driver.gears[index], mate.gears[index]), pair, half_backlash)
        for own, section in zip(heights, relieved, strict=True):
            own[index] = section.sides.corners.imag
    return heights


def strip_points(
    family: SectionFamily, sections: Indices, strip: int, shares: Reals
) -> tuple[Points, Points]:
    """Points and unit tangents across one of the ``STRIPS``: a row for each tooth of a run, in each
    of those sections in turn.

    Every section has the same strips, whatever undercut does to their ends.
    """
    role = STRIPS[strip]
    if role in (Role.ROOT, Role.TIP):
        ends = family.lands[role == Role.TIP][sections].reshape(-1, 2)
        step = ends[:, 1:] - ends[:, :1]
        return family.gear.pitch_curve.on_land(ends[:, :1] + shares * step, step)
    falls = strip > STRIPS.index(Role.TIP)
    side = family.sides_of(sections)[int(falls) :: 2]
    u = _spread(family, side, role, 1 - shares if falls else shares)
    points, rising, _ = family.sides.envelope.at(side[:, None], u)
    return points, -rising if falls else rising


def _spread(family: SectionFamily, side: Indices, role: Role, shares: Reals) -> Reals:
    """The u at the given shares of each side's fillet or flank, stepping over its loops."""
    sides, gear, looped = family.sides, family.gear, family.sides.looped(side)
    if role == Role.FLANK:
        u = FLANK + np.outer(sides.top[side] - FLANK, shares)
    else:  # Without loops, one row serves every fillet.
        u = np.tile(FILLET + shares, (len(side) if looped else 1, 1))
    low, high = (FLANK, np.inf) if role == Role.FLANK else (FILLET, FLANK)
    for row in looped:
        runs = np.clip(sides.runs(side[row]), low, high)
        runs = runs[runs[:, 1] > runs[:, 0]]
        if not len(runs):
            tooth = side[row] // 2 % gear.spacing.run
            cause = f"tooth {tooth} of the {gear.name} loses its {role.name.lower()}."
            raise TeethTooLargeError("teeth.count", cause)
        ends = np.cumsum(runs[:, 1] - runs[:, 0])
        run = np.minimum(np.searchsorted(ends, shares * ends[-1]), len(runs) - 1)
        u[row] = runs[run, 1] - (ends[run] - shares * ends[-1])
    return u
