"""From a design to its stages, each with every table that it needs: given, inherited or shared.

A lone pair is a plan of one stage.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from gearcad.analysis.play import backlash_for
from gearcad.design.body import Body, BodyForm
from gearcad.design.corners import Corners
from gearcad.design.design import Design, stage_names
from gearcad.design.mate import Mate
from gearcad.design.profile import Curve, ShapeCurve
from gearcad.design.stage import Stage
from gearcad.design.teeth import Cutter, Teeth, in_modules
from gearcad.design.tolerances import Tolerances
from gearcad.errors import DesignError, millimetres
from gearcad.gearing import gearing_of
from gearcad.gearing.protocol import Gearing
from gearcad.mechanism import inheritance
from gearcad.mechanism.fitting import fitted_profile
from gearcad.mechanism.key_scope import KeyScope
from gearcad.pitch.driver_curve import DriverCurve, driver_curve
from gearcad.pitch.shared_law import shared_law
from gearcad.pitch.sizing import count_step
from gearcad.teeth.backing import external_backing
from gearcad.text import did_you_mean, spell

_WIDEST_FACE = 1.25
"""Over its pitch radius: about where a face gear's teeth come to a point. The cosine of their
pressure angle falls in inverse proportion to the radius."""


@dataclass(frozen=True, kw_only=True)
class StagePlan:
    """One mesh as the design asks for it. Names and bodies are the driver's, then the mate's."""

    names: tuple[str, str]
    source: str | None = None
    """The gear whose shaft turns the driver; None for the input's."""
    curve: DriverCurve | None
    """None if the source itself is the driver: an idler, or the root of a branch."""
    family: Curve | None
    """The table that the curve came from."""
    corners: Corners
    mate: Mate
    teeth: Teeth | None
    cutter: Cutter
    bodies: tuple[Body, Body]
    direction: float = 0.0
    phase: float = 0.0
    """Both in radians."""
    overhung: bool = False
    keeps_key_angle: bool = False
    """Whether the design says where a keyed driver's keyway points."""
    further_marks: tuple[Sequence[complex], Sequence[complex]] = ((), ())
    """On each gear: the pitch points at which other copies of its partner start."""
    has_chosen_backlash: bool = False
    keys: KeyScope

    @property
    def gearing(self) -> Gearing:
        return gearing_of(self.mate)

    @property
    def is_closed(self) -> bool:
        return self.curve is None or self.curve.polar.closed

    @property
    def roles(self) -> tuple[int, ...]:
        """Of the gears that this stage makes: 0 for its driver, and 1 for its mate."""
        return (0, 1) if self.curve else (1,)

    @property
    def mate_form(self) -> BodyForm:
        return self.gearing.mate_form(self.is_closed)


Makers = Mapping[str, tuple[StagePlan, int]]
"""For each gear's name, the stage that makes it and its role there."""


def plan_stages(design: Design, tries_teeth: bool = True) -> list[StagePlan]:
    """The first pair, or the stages that share its law; and then one for each [[stage]].

    Unless it ``tries_teeth``, a fit is quicker, and may differ a little from the final one.
    """
    plans = list(_first_stages(design, tries_teeth))
    for index, stage in enumerate(design.stage):
        prefix, number = f"stage.{index}.", len(plans) + 1
        plans.append(_further_stage(design, stage, prefix, makers(plans), number, tries_teeth))
    return with_chosen_backlash(plans, design.tolerances)


def with_chosen_backlash(
    plans: Sequence[StagePlan], tolerances: Tolerances | None
) -> list[StagePlan]:
    """With tolerances, teeth that are given no backlash get as much as they need."""

    def chosen(plan: StagePlan) -> StagePlan:
        if not tolerances or not plan.teeth or plan.teeth.backlash is not None:
            return plan
        curve = origin_of(plan, plans).curve
        assert curve is not None
        obliquity = curve.polar.steepest_obliquity
        angle = math.radians(plan.teeth.pressure_angle)
        if plan.gearing.has_curved_flanks:
            angle = math.acos(math.cos(angle) / _WIDEST_FACE)
        teeth = replace(plan.teeth, backlash=backlash_for(tolerances.errors, angle, obliquity))
        return replace(plan, teeth=teeth, has_chosen_backlash=True)

    return list(map(chosen, plans))


def origin_of(plan: StagePlan, plans: Sequence[StagePlan]) -> StagePlan:
    """The stage that gave this one its curve and teeth: itself, unless an idler drives it."""
    while not plan.curve:
        plan = makers(plans)[plan.names[0]][0]
    return plan


def makers(plans: Sequence[StagePlan]) -> Makers:
    return {plan.names[role]: (plan, role) for plan in plans for role in plan.roles}


def curve_of(
    table: Curve,
    folder: Path,
    mate: Mate,
    teeth: Teeth | None,
    cutter: Cutter,
    bodies: tuple[Body, Body],
    tries_teeth: bool,
) -> DriverCurve:
    """Only a fit depends on the teeth, the cutter and the bodies."""
    if isinstance(table, ShapeCurve) and table.fit:
        shape = table.silhouette(folder)
        profile = fitted_profile(table, shape, mate, teeth, cutter, bodies, tries_teeth)
    else:
        profile = table.profile(folder)
    return driver_curve(profile, table, mate, gearing_of(mate).rolling)


def _first_stages(design: Design, tries_teeth: bool) -> Iterator[StagePlan]:
    table, mate, teeth = design.curve, design.mate, design.teeth and design.teeth.metric
    bodies = design.driver, design.driven
    by_pitch = bool(design.teeth and design.teeth.diametral_pitch)
    with KeyScope(by_diametral_pitch=by_pitch).naming():
        curve = curve_of(table, design.folder, mate, teeth, design.cutter, bodies, tries_teeth)
    whole = StagePlan(
        names=stage_names(1),
        curve=curve,
        family=table,
        corners=design.corners,
        mate=mate,
        teeth=teeth,
        cutter=design.cutter,
        bodies=bodies,
        keys=KeyScope(1, bool(design.stage) or table.stages > 1, by_diametral_pitch=by_pitch),
    )
    return iter([whole]) if table.stages == 1 else _sharing(whole, curve, table.stages)


def _sharing(whole: StagePlan, curve: DriverCurve, count: int) -> Iterator[StagePlan]:
    """Compound stages in a row, whose product is the law of the ``whole`` pair.

    [driver] describes the first gear and [driven] the last. Those between inherit from them.
    """
    pair, teeth = curve.roll(curve.polar), whole.teeth
    distance = whole.mate.center_distance
    if curve.has_size and pair.sense and not (teeth and teeth.count and teeth.module):
        distance = distance or pair.center_distance
    between_form = external_backing(whole.is_closed).form
    table, keys = inheritance.mate_body(between_form, whole.bodies, whole.mate_form)
    driving = "driver", whole.bodies[0]
    for number, (law, lobes) in enumerate(shared_law(pair, count, "curve"), start=1):
        is_last = number == count
        mate = replace(whole.mate if is_last else Mate(), lobes=lobes, swing=None)
        if "center_distance" in mate.kind.keys:
            mate = replace(mate, center_distance=distance)
        driven = ("driven", whole.bodies[1]) if is_last else (table, Body(**keys))
        scope = replace(whole.keys, number=number, bodies=(driving[0], driven[0]))
        with scope.naming():
            law = replace(law, steps=bool(len(pair.polar.steps)))
            own = driver_curve(law, Curve(), mate, gearing_of(mate).rolling)
        if number > 1 and teeth and teeth.count:
            teeth = replace(teeth, count=_suitable_count(teeth.count, count_step(own)))
        yield replace(
            whole,
            names=stage_names(number),
            source=stage_names(number - 1)[1] if number > 1 else None,
            curve=replace(own, findings=curve.findings * (number == 1), is_law=True),
            mate=mate,
            teeth=teeth,
            bodies=(driving[1], driven[1]),
            keys=scope,
        )
        driving = driven


def _further_stage(
    design: Design, stage: Stage, prefix: str, made: Makers, number: int, tries_teeth: bool
) -> StagePlan:
    source = stage.from_.strip().lower() if stage.from_ else stage_names(number - 1)[1]
    own_bodies = f"{prefix}driver", f"{prefix}driven"
    _require_can_drive(source, stage, prefix, made)
    maker, role = made[source]
    by_pitch = bool(stage.overrides("teeth").get("diametral_pitch"))
    keys = own_keys = KeyScope(number, True, prefix, own_bodies, by_diametral_pitch=by_pitch)
    if not stage.curve:
        keys = replace(keys, bodies=(maker.keys.bodies[role], own_bodies[1]), fixed_by=maker.keys)
    gearing, first = gearing_of(stage.mate), made["driver"][0]
    curve, teeth, driver_body = None, None, inheritance.idler_body(maker.bodies, role)
    first_teeth = design.teeth and design.teeth.metric
    with own_keys.naming():
        cutter = inheritance.cutter(design.cutter, stage.overrides("cutter"))
        if stage.curve:
            shafts_keys = inheritance.copied_keys(maker.bodies[role])
            driver_body = inheritance.body("driver", shafts_keys, stage.overrides("driver"))
            to_fit = first_teeth and _own_teeth(first_teeth, stage, True, 1)
            bodies = driver_body, driver_body
            curve = curve_of(
                stage.curve, design.folder, stage.mate, to_fit, cutter, bodies, tries_teeth
            )
        if first_teeth and curve:
            teeth = _own_teeth(first_teeth, stage, curve.has_size, count_step(curve))
        elif maker.teeth:
            teeth = inheritance.idler_teeth(maker.teeth, role, stage.overrides("teeth"))
        form = gearing.mate_form(curve is None or curve.polar.closed)
        first_mate = gearing_of(design.mate).mate_form(first.is_closed)
        _, inherited = inheritance.mate_body(form, (design.driver, design.driven), first_mate)
        mate_body = inheritance.body("driven", inherited, stage.overrides("driven"))
    if teeth:
        with keys.naming():
            teeth.require_suits(stage.mate.kind)
    return StagePlan(
        names=(stage_names(number)[0] if curve else source, stage_names(number)[1]),
        source=source,
        curve=curve,
        family=stage.curve,
        corners=stage.corners,
        mate=stage.mate,
        teeth=teeth,
        cutter=cutter,
        bodies=(driver_body, mate_body),
        direction=math.radians(stage.direction),
        phase=math.radians(stage.phase),
        overhung=stage.overhung,
        keeps_key_angle="bore_angle" in stage.overrides("driver"),
        keys=keys,
    )


def _require_can_drive(source: str, stage: Stage, prefix: str, made: Makers) -> None:
    def on_parallel_shaft(name: str) -> bool:
        plan, role = made[name]
        return not role or plan.gearing.rolling.is_beside

    key, able = f"{prefix}from", [name for name in made if on_parallel_shaft(name)]
    if source not in made:
        cause = (
            f"{spell(source)} is not a gear of an earlier stage{did_you_mean(source, made)}. "
            f"Those are {', '.join(made)}."
        )
        raise DesignError(key, cause, {key: able[-1]})
    plan = made[source][0]
    if source not in able:
        cause = f"the {source} is {plan.mate.kind.noun}, and a train cannot go on from that."
        raise DesignError(key, cause, {key: able[-1]})
    if stage.curve:
        return
    curve = origin_of(plan, [each for each, _ in made.values()]).curve
    assert curve is not None
    if plan.gearing.rolling.on_cones:
        why = "is conical, and suits only its own mesh"
    elif gearing_of(stage.mate).rolling.on_cones:
        why = f"is flat, and {stage.mate.kind.noun} needs a conical driver"
    elif not curve.polar.closed:
        why = "is a sector, whose teeth cover only its own mesh"
    elif len(curve.polar.steps):
        why = "has steps, which suit only its own mesh"
    else:
        return
    cause = f"the {source} {why}. Give this stage a curve, which keys a new gear to that shaft."
    circle = {"type": "circle", "radius": millimetres(sum(curve.polar.radius_range) / 2, 2)}
    raise DesignError(key, cause, {f"{prefix}curve": circle})


def _own_teeth(first: Teeth, stage: Stage, has_size: bool, step: int) -> Teeth:
    """Of a compound stage. A count or a module is inherited only if its size needs one."""
    given = in_modules(stage.overrides("teeth"))
    inherited: dict[str, Any] = inheritance.tooth_form_keys(first, stage.mate.kind.spur_only)
    needed = 1 if has_size or stage.mate.center_distance else 2
    needed -= sum(bool(given.get(name)) for name in ("count", "module"))
    if needed > 0 and first.module and "module" not in given:
        inherited["module"], needed = first.module, needed - 1
    if needed > 0 and first.count and "count" not in given:
        inherited["count"] = _suitable_count(first.count, step)
    return Teeth(**inheritance.overridden(Teeth, inherited, given))


def _suitable_count(count: int, step: int) -> int:
    """The count, or the next above it that gives the mate whole teeth too."""
    return step * math.ceil(count / step)
