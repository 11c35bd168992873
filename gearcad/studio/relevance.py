"""Which keys matter to a design: the few main ones, and those that it has no use for."""

from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

from gearcad.design.body import NEEDS, Body, BodyForm
from gearcad.design.corners import METHOD_KEYS
from gearcad.design.data_curves import DataCurve, Tabulated
from gearcad.design.design import OF_A_SET, TABLES, Design
from gearcad.design.duty import FOR_A_RATING
from gearcad.design.keys import entries
from gearcad.design.machine import USED_BY
from gearcad.design.mate import Mate, kinds_that_take
from gearcad.design.profile import Curve, ShapeCurve
from gearcad.design.stage import Stage
from gearcad.errors import DesignError
from gearcad.importers.columns import read_rows
from gearcad.mechanism.plan import StagePlan
from gearcad.parts import carrier
from gearcad.teeth.backing import external_backing
from gearcad.text import listed

Idle = Iterable[tuple[str, str]]
"""Dotted keys, each with the reason why it does not apply."""

_WITH_TEETH = ("cutter", "driver", "driven", "ring", "carrier", "tolerances", "machine")
_PAIRED = {"hub_diameter": "hub_length", "keyway_width": "keyway_depth", "bolts": "bolt_diameter"}
"""Keys that need each other. The first of each two is always offered."""
_LABELS = {
    "semi_major": "Half length",
    "semi_minor": "Half width",
    "a": "Greatest radius",
    "b": "Swing, b",
    "l": "Mean radius, l",
    "mean": "Mean radius",
    "center": "Axis",
    "fit": "Fit to the shape",
}
"""For the keys of curves whose names say little by themselves."""


def main_keys(design: Design) -> list[tuple[str, str]]:
    """The keys that most designs of its kind turn on, in order, each with its label."""
    curve = design.curve
    own = [name for name, entry in entries(type(curve)).items() if entry.starts_given]
    own += [name for name in ("semi_minor", "cos", "sin", "start", "end") if name in curve.given()]
    if "semi_minor" in own:
        own.remove("eccentricity")
    has_centre = _has_centre(curve, design.folder)
    own += ["file"] * ("file" in curve.given()) + ["center"] * has_centre
    if isinstance(curve, ShapeCurve) and (curve.fit or has_centre):
        own += ["fit"] + ["favor"] * curve.fit
    elif "sides" not in own:
        own.append("lobes")
    keys = [("curve.type", "Curve"), *((f"curve.{name}", _LABELS.get(name, "")) for name in own)]
    keys += [(f"constants.{name}", "") for name in design.constants]
    if design.planetary:
        size = "planet_lobes" if design.planetary.planet_lobes else "planet_teeth"
        keys += [(f"planetary.{name}", "") for name in (size, "planets", "held")]
    else:
        keys += [("mate.type", "Mate"), ("mate.lobes", "Mate's lobes")]
        keys += [(f"mate.{name}", "") for name in design.mate.kind.keys[:1]]
    if design.pump:
        keys += [("pump.radius", "Vane radius"), ("pump.height", "Vane length")]
    if design.teeth:
        size = "diametral_pitch" if design.teeth.diametral_pitch else "module"
        keys += [("teeth.count", "Teeth"), (f"teeth.{size}", ""), ("teeth.backlash", "")]
        keys += [("teeth.helix_angle", "")] * bool(design.teeth.helix_angle)
        keys += [("driver.width", "Face width"), ("driver.bore", "Driver's bore")]
        keys += [("driven.bore", "Planets' bore" if design.planetary else "Mate's bore")]
    return keys


def idle_keys(design: Design, plans: Sequence[StagePlan]) -> dict[str, str]:
    """``plans`` are those of the design's meshes."""
    first, last_shared = plans[0], plans[design.curve.stages - 1]
    idle = dict(_of_a_pair(design, first, "", design.mate))
    idle |= _of_a_curve("curve", design.curve, design.folder, first)
    idle |= _of_a_body("driver", design.driver, external_backing(first.is_closed).form)
    idle |= _of_a_body("driven", design.driven, last_shared.mate_form)
    for plan in (each for each in plans if each.keys.prefix and not design.planetary):
        prefix = plan.keys.prefix
        stage = design.stage[int(prefix.split(".")[1])]
        idle |= _of_a_pair(stage, plan, prefix, stage.mate)
        if stage.curve:
            idle |= _of_a_curve(f"{prefix}curve", stage.curve, design.folder, plan)
        idle |= _of_a_body(f"{prefix}driver", plan.bodies[0], external_backing(plan.is_closed).form)
        idle |= _of_a_body(f"{prefix}driven", plan.bodies[1], plan.mate_form)
    if design.planetary:
        idle |= _of_a_body("ring", design.ring, plans[1].mate_form)
        idle |= _of_a_body("carrier", design.carrier, carrier.FORM)
    return idle | dict(_of_the_duty(design, plans[-1])) | dict(_of_the_whole(design))


def _has_centre(curve: Curve, folder: Path) -> bool:
    """Whether it is given by x and y, so that its axis can be put anywhere."""
    if not isinstance(curve, Tabulated):
        return isinstance(curve, DataCurve)
    try:
        return (curve.columns or read_rows(curve, folder).kind) == "x/y"
    except DesignError:
        return curve.center is not None


def _only(table: str, names: str, reason: str, unless: object) -> Idle:
    """The keys of one table that are named, with spaces between, are idle ``unless`` that holds."""
    return () if unless else _with_reason(table, names, reason)


@cache
def _with_reason(table: str, names: str, reason: str) -> Idle:
    return tuple((f"{table}.{name}", reason) for name in names.split())


def _of_a_pair(owner: Design | Stage, plan: StagePlan, prefix: str, mate: Mate) -> Idle:
    for name in entries(Mate):
        if not mate.kind.takes(name):
            yield f"{prefix}mate.{name}", f"It is for {listed(kinds_that_take(name), 'or')}."
    yield from _only(f"{prefix}mate", "swing", "It is for an open curve.", not plan.is_closed)
    straight = f"The teeth of {mate.kind.noun} are straight."
    yield from _only(f"{prefix}teeth", "helix_angle herringbone", straight, not mate.kind.spur_only)
    has_helix = plan.teeth and plan.teeth.helix_angle
    yield from _only(f"{prefix}teeth", "herringbone", "It needs a helix angle.", has_helix)
    yield from _only(
        f"{prefix}cutter", "teeth", "It is for a shaper.", plan.cutter.type == "shaper"
    )
    crown = "Bevel teeth are generated by a crown gear."
    yield from _only(f"{prefix}cutter", "type teeth", crown, not plan.gearing.rolling.on_cones)
    for method, name in METHOD_KEYS.items():
        reason = f'It is for the method "{method}".'
        yield from _only(f"{prefix}corners", name, reason, owner.corners.method == method)


def _of_a_curve(table: str, curve: Curve, folder: Path, plan: StagePlan) -> Idle:
    given = curve.given()
    yield from _only(table, "fit", "It is for a shape.", plan.curve and plan.curve.shape)
    yield from _only(table, "favor", "It is for a fit.", "fit" in given)
    yield from _only(table, "sheet pick layer", "It goes with a file.", "file" in given)
    yield from _only(table, "points path", "The curve comes from a file.", "file" not in given)
    yield from _only(table, "center", "It is for x/y points.", _has_centre(curve, folder))


def _of_a_body(table: str, body: Body, form: BodyForm) -> Idle:
    given = body.given()
    for needed, dependants in NEEDS.items():
        for name in dependants:
            if needed not in given and _PAIRED.get(name) != needed:
                yield f"{table}.{name}", f"It needs {needed}."
    for name in form.lacks:
        yield f"{table}.{name}", f"A {form.noun} cannot have it."


def _of_the_duty(design: Design, last: StagePlan) -> Idle:
    slides = last.gearing.rolling.freedom.slides
    yield from _only("load", " ".join(FOR_A_RATING), "It needs a torque.", design.load.is_rated)
    yield from _only("load", "mass", "It is for a rack.", slides)
    yield from _only("load", "inertia", "A rack moves a mass.", not slides)
    for name, processes in USED_BY.items():
        if design.machine and design.machine.process not in processes:
            yield f"machine.{name}", f"It is for a {listed(processes, 'or')}."


def _of_the_whole(design: Design) -> Idle:
    def whole(tables: Sequence[str], reason: str, unless: object) -> Idle:
        for table in tables:
            yield from _only(table, " ".join(entries(TABLES[table])), reason, unless)

    floats = design.planetary and design.planetary.floats
    yield from whole(["material", "driven_material"], "It needs a torque.", design.load.is_rated)
    yield from whole(_WITH_TEETH, "It needs teeth.", design.teeth)
    yield from whole(OF_A_SET, "It is for a planetary set.", design.planetary)
    yield from whole(["carrier"], "Floating planets have no carrier.", not floats)
    yield from _only("planetary", "planet_lobes", "Floating planets are round.", not floats)
    is_train = design.stage or design.curve.stages > 1
    yield from whole(["pump"], "A pump is driven by a pair.", not (is_train or design.planetary))
    yield from whole(["planetary"], "A planetary set stands alone.", not (is_train or design.pump))
    if design.planetary:
        others = " ".join(name for name in entries(Mate) if name != "center_distance")
        yield from _only("mate", others, "The sun meshes with its planets.", False)
        for path in ("curve.stages", "output.base_plate", "trace.held"):
            yield path, "A planetary set has no use for it."
