"""How each flat gear can be made: hobbed, shaped, or only cut along its profile."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from gearcad.cutters import selection
from gearcad.cutters.loops import ToothLostError
from gearcad.cutters.tool import PointedCutterError, Tool
from gearcad.geometry.outline import Role
from gearcad.numerics import columns
from gearcad.results import Figures, Finding, Study
from gearcad.teeth.gear import Gear

SHAPER_TEETH = (10, 200)
"""The range of shapers that is looked at."""
UNREACHED = 0.002
"""In modules: metal left in a root that is not worth a word."""


@dataclass(frozen=True)
class CutBy(Figures):
    """The tool that the teeth were generated with, in words."""

    cutter: str


@dataclass(frozen=True)
class Machines:
    """Whether a hob can make the part, and the fewest and most teeth of a shaper that can."""

    hob: bool
    shaper_teeth: tuple[int, int] | None
    reason: str


@dataclass(frozen=True)
class Machining(Figures):
    """How a flat gear was cut, and how else it could be."""

    cutter_tip_radius: float | None
    """In modules."""
    relieved_flanks: int
    outline_error: float
    """How far the splines of its section were found to lie from the exact teeth."""
    machining: Machines


def study_machining(gear: Gear) -> Study:
    """The tool that the teeth were cut with, and the machines that could make the part."""
    tool, hollow = gear.tool, gear.pitch_curve.least_concave_radius
    shapers = shaper_range(gear)
    if math.isinf(hollow):
        reason = "Its pitch curve is convex, so a hob or any shaper rolls round it."
    else:
        reason = f"It is {gear.pitch_curve.hollow_in_words}, so no hob can enter it. "
        reason += (
            "Any shaper fits."
            if shapers and shapers[1] == SHAPER_TEETH[1]
            else (
                f"A shaper of more than {shapers[1]} teeth would not fit, or would clip the tips."
                if shapers
                else "No shaper fits either: cut its profile by wire, laser, mill or printer."
            )
        )
    cutter = "profile" if tool is None else f"{tool.teeth}-tooth shaper" if tool.teeth else "hob"
    figures = Machining(
        tool.tip_radius / gear.form.module if tool else None,
        gear.relieved_sides,
        gear.fitted.error,
        Machines(math.isinf(hollow), shapers, reason),
    )
    notes = []
    if hollow < math.inf or tool is None:
        made = (
            f"can be shaped with {' to '.join(map(str, dict.fromkeys(shapers)))} teeth"
            if shapers
            else "can only be profile-cut"
        )
        made = "can be hobbed or shaped" if math.isinf(hollow) else made
        if tool is None and shapers:
            made += ", but runs better with the profile-cut roots that it has here"
        notes.append(Finding("info", "machining", f"The {gear.name} {made}. {reason}", gear.name))
    if gear.relieved_sides:
        message = f"{gear.relieved_sides} tip corners of the {gear.name} were lowered to pass."
        notes.append(Finding("info", "relief", message, gear.name))
    return Study((CutBy(cutter), figures), tuple(notes))


def shaper_range(gear: Gear) -> tuple[int, int] | None:
    """The fewest and the most teeth of a shaper that can cut the gear."""
    form, tool = gear.form, gear.tool
    tip_radius = max(each.tip_radius for each in gear.sides.envelope.tools)

    def shaper(teeth: int) -> Tool | None:
        try:
            return Tool.fitted(form, teeth, tip_radius)
        except PointedCutterError:
            return None

    def fits(teeth: int) -> bool:
        try:
            sides = selection.cut_with(
                shaper(teeth) or gear.sides.envelope.tools[0], gear.pitch_curve, gear.spacing
            )
        except ToothLostError:
            return False
        return not selection.shaper_clips_tips(sides, gear.spacing)

    high = int(min(selection.most_shaper_teeth(gear.pitch_curve, form.module), SHAPER_TEETH[1]))
    fewest = next((teeth for teeth in range(SHAPER_TEETH[0], high + 1) if shaper(teeth)), None)
    if fewest is None:
        return None
    if math.isinf(gear.pitch_curve.least_concave_radius) or fits(high):
        return fewest, high
    low = max(fewest, tool.teeth or 0) if tool else fewest
    if not tool and not fits(low):
        return None
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if fits(middle) else (low, middle)
    return fewest, low


def metal_left(gear: Gear, diameter: float) -> tuple[float, int]:
    """How much metal a round cutter leaves where it cannot reach, and beside which tooth."""
    outline, fine = gear.outline, UNREACHED * gear.form.module / 8
    contour = shapely.Polygon(columns(outline.flatten(fine)))
    outward = diameter / 2 * np.sign(outline.area)
    reached = contour.buffer(outward, quad_segs=48).buffer(-outward, quad_segs=48)
    roots = np.flatnonzero(outline.role <= Role.FILLET)
    points = outline.along(roots[:, None], np.linspace(0, 1, 5))[0]
    if reached.is_empty:
        return diameter, 0
    edge = shapely.get_coordinates(reached.boundary)
    tree = shapely.STRtree(shapely.linestrings(np.stack([edge[:-1], edge[1:]], axis=1)))
    left = tree.query_nearest(
        shapely.points(columns(points.ravel())), return_distance=True, all_matches=False
    )[1]
    return float(left.max()), int(outline.tooth[roots[left.argmax() // 5]])
