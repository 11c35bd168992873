"""Changes to one stage that keep its law or its shape, such as finer teeth or more stages."""

import math
from collections.abc import Iterable, Iterator

from gearcad.design.design import Design
from gearcad.design.profile import MAX_STAGES, ShapeCurve
from gearcad.design.teeth import Teeth
from gearcad.errors import Remedy, millimetres
from gearcad.mechanism.layout import LaidStage
from gearcad.mechanism.plan import StagePlan
from gearcad.pitch.sizing import choose_count, count_step

_MOST_TEETH_TRIED = 1200
FINER = (1.3, 1.8, 2.6, 4, 7, 12)
"""Factors on the tooth count."""
_LOOSEST = 0.25
"""In modules: a given backlash is kept for finer teeth unless it comes to more than this."""
_MORE_STAGES = 3
_WIDER_ANGLE = 25
"""In degrees: the standard pressure angle above 20°."""


def usual_teeth(plan: StagePlan, origin: StagePlan) -> Iterator[Remedy]:
    """Back to the defaults, for keys of the teeth, the cutter and the blends that are given."""
    if not plan.teeth:
        return
    groups = (
        ("teeth", plan.teeth, ("relief",)),
        ("cutter", plan.cutter, ("type", "teeth")),
        ("corners", origin.corners, ("method", "time", "half_width")),
        ("teeth", plan.teeth, ("shift", "addendum", "dedendum", "pressure_angle")),
    )
    given = (
        {f"{section}.{name}": None for name in names if name in table.given()}
        for section, table, names in groups
    )
    defaults = [remedy for remedy in given if remedy]
    yield from defaults
    if len(defaults) > 1:
        yield {key: value for each in defaults for key, value in each.items()}


def wider_angle(teeth: Teeth, code: str) -> list[Remedy]:
    can_widen = code == "undercut" and teeth.pressure_angle < _WIDER_ANGLE
    return [{"teeth.pressure_angle": _WIDER_ANGLE}] if can_widen else []


def other_phases(plan: StagePlan) -> Iterator[Remedy]:
    """For a curve with steps, where much depends on which tooth stands beside a wall."""
    if plan.teeth and plan.curve and len(plan.curve.polar.steps):
        for step in (0.25, 0.5, 0.75):
            yield {"teeth.phase": round((plan.teeth.phase + step) % 1, 4)}


def finer_teeth(plan: StagePlan, factors: Iterable[float]) -> Iterator[Remedy]:
    teeth, curve, distance = plan.teeth, plan.curve, plan.mate.center_distance
    if not teeth or not curve:
        return
    count, step = choose_count(curve, teeth, distance), count_step(curve)
    # A module that only chose the count must go, or it would now enlarge the pair.
    keeps_module = teeth.count and not distance
    drop = {"teeth.module": None} if teeth.module and not keeps_module else {}
    most = _MOST_TEETH_TRIED / max(1, curve.mate_lobes / curve.polar.lobes)
    step = math.lcm(step, curve.polar.lobes) if count % curve.polar.lobes == 0 else step
    length = curve.polar.length * (
        distance / curve.roll(curve.polar).center_distance if distance else 1
    )
    for factor in factors:
        finer = step * math.ceil(count * factor / step)
        if finer > most:
            return
        module = teeth.module if keeps_module and teeth.module else length / math.pi / finer
        is_loose = (teeth.backlash or 0) > _LOOSEST * module
        backlash = {"teeth.backlash": millimetres(_LOOSEST * module / 2, 1)} if is_loose else {}
        yield {"teeth.count": finer, **drop, **backlash}


def resized(stage: LaidStage, factor: float) -> Remedy:
    """The same gears at another scale, which keeps the stage's law."""
    plan, sized = stage.plan, stage.sized
    if plan.teeth and not plan.mate.center_distance:
        return {"teeth.count": sized.count, "teeth.module": millimetres(factor * sized.module, 2)}
    distance = {"mate.center_distance": millimetres(factor * sized.pair.center_distance, 3)}
    return distance | ({"teeth.count": sized.count, "teeth.module": None} if plan.teeth else {})


def fitted(plan: StagePlan) -> Iterator[Remedy]:
    """For a closed shape: a fit, and then one that gives more weight to contact."""
    family, curve = plan.family, plan.curve
    is_whole_shape = curve and curve.shape and curve.polar.closed and not len(curve.polar.steps)
    if isinstance(family, ShapeCurve) and is_whole_shape:
        if not family.fit:
            yield {"curve.fit": True} | {f"corners.{name}": None for name in plan.corners.given()}
        if family.favor == "likeness":
            yield {"curve.favor": None}
        if family.favor != "contact":
            yield {"curve.favor": "contact"} | ({} if family.fit else {"curve.fit": True})


def more_stages(design: Design, plan: StagePlan) -> Iterator[Remedy]:
    """For the first pair, unless it was drawn: someone who drew a shape came for that gear."""
    if plan.family is design.curve and plan.curve and not plan.curve.shape and not design.pump:
        most = min(design.curve.stages + _MORE_STAGES, MAX_STAGES - len(design.stage))
        # A later stage or a trace that names a part would now mean another one.
        names = [stage.from_ for stage in design.stage] + [design.trace and design.trace.part]
        if all(name in (None, "driver") for name in names):
            for count in range(design.curve.stages + 1, most + 1):
                yield {"curve.stages": count}
