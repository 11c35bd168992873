"""Changes that may help a planetary set. Each keeps its ring closed."""

import math
from collections.abc import Iterator
from itertools import chain, islice

from gearcad.design.design import Design
from gearcad.design.read import load_design
from gearcad.errors import DesignError, Remedy, millimetres
from gearcad.mechanism.planetary.assemble import FUSING_GAP
from gearcad.mechanism.planetary.closure import TIGHTEST_BEND, other_counts
from gearcad.mechanism.planetary.interference import SUN_IN_RING
from gearcad.mechanism.planetary.layout import LaidSet, lay_out_set
from gearcad.mechanism.planetary.solving import Unknown
from gearcad.mechanism.planetary.sun import set_table
from gearcad.mechanism.remedies.changes import (
    FINER,
    usual_teeth,
    wider_angle,
)
from gearcad.mechanism.remedies.for_stages import OF_THE_TEETH, is_of_the_curve
from gearcad.mechanism.remedies.groups import Groups
from gearcad.results import Finding, Study
from gearcad.verify.criteria import STEEP_PRESSURE_ANGLE

_MOST_RING_TEETH = 800
_MOST_OTHER_COUNTS = 5


def for_failure(design: Design, finding: Finding | None, study: Study) -> Groups:
    """Finer teeth keep the shape and the ratio. Other counts give the sun milder lobes.

    ``finding`` is the one to blame, if the teeth could be cut, and ``study`` is its mesh's.
    """
    code = finding.code if finding else ""
    if code == "collision":
        return _for_planets(design)
    laid = lay_out_set(design)
    plan = laid.stages[0].plan
    teeth = chain(usual_teeth(plan, plan), _finer_teeth(design, laid))
    is_too_steep = is_of_the_curve(study) or code == SUN_IN_RING or laid.sun.crosses
    groups = [() if is_too_steep else teeth, _milder_sun(design, laid)]
    # A floating sun that is solved for anyway keeps its ratio among other counts, with fewer teeth.
    is_free = laid.sun.counts.axes_wander and set_table(design).solve
    return [map(plan.keys.remedy, group) for group in groups[:: -1 if is_free else 1]]


def _for_planets(design: Design) -> Groups:
    """The most planets that fit; or as many, with finer and therefore shorter teeth."""
    laid = lay_out_set(design)
    finer = map(laid.stages[0].plan.keys.remedy, _finer_teeth(design, laid))
    is_slight = laid.planets.gap > -laid.sun.sized.module
    return [[{"planetary.planets": laid.planets.possible[-1]}], finer if is_slight else ()]


def for_warning(design: Design, code: str) -> Groups:
    if code == "collision":
        return _for_planets(design)
    if code in (SUN_IN_RING, "locking"):
        return [_milder_sun(design, lay_out_set(design))]
    if not design.teeth or code not in (*OF_THE_TEETH, "pressure-angle", "fusing"):
        return []
    laid = lay_out_set(design)
    plan, module = laid.stages[0].plan, laid.sun.sized.module
    if code == "fusing":
        backlash = 3 * FUSING_GAP
        allowance = (backlash - design.teeth.normal_backlash(module)) / 4
        return [
            [{"output.print_allowance": millimetres(allowance, 2)}],
            [{"teeth.backlash": millimetres(backlash)}],
        ]
    if code == "pressure-angle":
        steepest = math.radians(STEEP_PRESSURE_ANGLE - design.teeth.pressure_angle)
        return [(each for each in _milder_sun(design, laid) if _obliquity(design, each) < steepest)]
    usual = list(usual_teeth(plan, plan))[-1:]
    groups = _finer_teeth(design, laid), usual, wider_angle(design.teeth, code)
    return [map(plan.keys.remedy, group) for group in groups]


def _obliquity(design: Design, remedy: Remedy) -> float:
    """The greatest, from the pitch curves alone, which spares cutting teeth that cannot help."""
    try:
        polar = lay_out_set(load_design(design, remedy)).sun.sized.pair.polar
    except DesignError:
        return math.inf
    return polar.steepest_obliquity


def _finer_teeth(design: Design, laid: LaidSet) -> Iterator[Remedy]:
    """Every count in the same proportion, which keeps the ratio and the ring's closure."""
    teeth, counts, given = laid.stages[0].plan.teeth, laid.sun.counts, set_table(design).given()
    if not teeth:
        return
    sun, planet, ring = counts.teeth
    parts = math.gcd(*counts.teeth)
    if not counts.is_round and sun % counts.lobes[0] == 0:  # Keep whole teeth on each lobe.
        parts = math.gcd(parts, sun // counts.lobes[0])
    keeps_module = teeth.count and not design.mate.center_distance
    drop = {"teeth.module": None} if teeth.module and not keeps_module else {}
    for finer in dict.fromkeys(math.ceil(parts * factor) for factor in FINER):
        if ring * finer > _MOST_RING_TEETH * parts:
            return
        if laid.sun.tightest_bend * finer / parts < TIGHTEST_BEND and not laid.sun.sized.blends:
            continue
        remedy = {"teeth.count": sun * finer // parts}
        if "planet_teeth" in given or counts.axes_wander:
            remedy["planetary.planet_teeth"] = planet * finer // parts
        if "ring_teeth" in given:
            remedy["planetary.ring_teeth"] = ring * finer // parts
        yield {**remedy, **drop}


def _milder_sun(design: Design, laid: LaidSet) -> Iterator[Remedy]:
    if not laid.sun.counts.is_round:
        solve = set_table(design).solve or Unknown.of(design, laid.sun.curve, None).name
        others = other_counts(design, laid.sun.counts, solve)
        yield from (each.remedy for each in islice(others, _MOST_OTHER_COUNTS))
