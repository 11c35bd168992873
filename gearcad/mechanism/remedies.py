"""Changes that may help a design, in groups that each give up something different.

Within a group the least change comes first. No group removes a feature of a body, opens a closed
curve, or puts a stock shape or formula in place of the user's.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from gearcad.design.curves import Eccentric, Ellipse, Fourier, Lemniscate, Pascal, Polygon
from gearcad.design.design import Design
from gearcad.design.formula_curves import FormulaCurve
from gearcad.design.profile import MAX_STAGES, Curve, ShapeCurve
from gearcad.design.teeth import Teeth
from gearcad.errors import NoRoomError, Remedy, millimetres
from gearcad.mechanism.clearance import Clash, Shaft
from gearcad.mechanism.layout import LaidStage, maker_of
from gearcad.mechanism.plan import StagePlan, origin_of
from gearcad.mechanism.screening import that_keep_the_swing
from gearcad.pitch.driver_curve import milder_formula
from gearcad.pitch.sizing import choose_count, count_step
from gearcad.results import Study

Groups = list[Iterable[Remedy]]

_MOST_TEETH_TRIED = 1200
FINER = (1.3, 1.8, 2.6, 4, 7, 12)
"""Factors on the tooth count."""
_MILDER = (0.85, 0.7, 0.5, 0.35)
"""Shares of a curve's departure from a circle."""
_MILDER_AND_FINER = ((0.7, 1.8), (0.5, 1.8), (0.35, 1.8), (0.35, 4))
"""Such a share, with a factor on the tooth count."""
_LOOSEST = 0.25
"""In modules: a given backlash is kept for finer teeth unless it comes to more than this."""
_MORE_STAGES = 3
_DIRECTION_STEP = 10
"""In degrees."""
_RESIZED = (1.15, 1.3, 1.5, 1.8, 2.2, 3)
"""Factors on a compound stage's size, to bring a gear clear of a shaft."""
_LARGER = (1.3, 1.7, 2.5, 4)
"""Factors on a pair's size, to make room for a feature of its body."""
_OF_THE_CUTTER = "small-shaper"
_OF_THE_CURVE = {"pressure-angle", "pitch-crossing", "locking"}
"""Failures that no change to the teeth can mend."""
OF_THE_TEETH = ("undercut", "contact-ratio", "lapse", "thin-tip", "tight")
"""Warnings that other teeth can mend."""
_WIDER_ANGLE = 25
"""In degrees: the standard pressure angle above 20°."""


@dataclass(frozen=True)
class _MarkedGroup:
    remedies: Iterable[Remedy]

    def __iter__(self) -> Iterator[Remedy]:
        return iter(self.remedies)


class MoreTeeth(_MarkedGroup):
    """A group that ends in ever more teeth, so that each takes longer to build than the last.

    The group after it keeps the law or the shape too, so a search may turn to that halfway.
    """


class LastResort(_MarkedGroup):
    """A group that is tried only if no earlier one has a remedy."""


def screened(
    group: Iterable[Remedy], screen: Callable[[Iterable[Remedy]], Iterable[Remedy]]
) -> Iterable[Remedy]:
    """Those of the group that pass the screen, as a group of the same kind."""
    return type(group)(screen(group)) if isinstance(group, _MarkedGroup) else screen(group)


def is_of_the_curve(study: Study) -> bool:
    return any(each.severity == "fail" and each.code in _OF_THE_CURVE for each in study.findings)


def for_mesh(design: Design, plans: Sequence[StagePlan], number: int, study: Study) -> Groups:
    """For the stage of that number, whose ``study`` says how it failed.

    Other teeth keep the shape and the law, and more stages keep the law, so a milder curve is last.
    An open curve is made milder by a shorter range, which keeps its shape, so that comes earlier.
    """
    plan = plans[number - 1]
    origin = origin_of(plan, plans)
    assert origin.curve is not None
    usual = (
        ()
        if is_of_the_curve(study)
        else chain(usual_teeth(plan, origin), other_phases(origin), finer_teeth(origin, FINER))
    )
    teeth = plan.gearing.remedies(plan.mate, origin.curve.polar.lobes, study, usual)
    first, finer, stages = (
        map(plan.keys.remedy, group)
        for group in (fitted(origin), teeth, more_stages(design, origin))
    )
    rounder = _keeping_the_swing(design, origin, milder(origin.family, design.folder))
    both = _keeping_the_swing(design, origin, _milder_and_finer(design, plan, origin))
    later = (stages, rounder) if origin.curve.polar.closed else (rounder, stages)
    return [first, MoreTeeth(finer), *later, LastResort(both)]


def for_cutter(stage: LaidStage, study: Study) -> Iterator[Remedy]:
    """If ``study`` blames the given cutter: the one that the gearing proposes, and the default."""
    if any(each.code == _OF_THE_CUTTER for each in study.findings):
        plan, default = stage.plan, {"cutter.type": None, "cutter.teeth": None}
        cutters = plan.gearing.remedies(plan.mate, stage.sized.pair.polar.lobes, study, [default])
        yield from map(plan.keys.remedy, cutters)


def for_room(design: Design, stages: Sequence[LaidStage], error: NoRoomError) -> Groups:
    """For a gear that is too small for a feature of its body."""
    plans = [stage.plan for stage in stages]
    plan = plans[error.stage - 1]
    origin = origin_of(plan, plans)
    sizes = (_resized(stages[origin.keys.number - 1], factor) for factor in _LARGER)
    larger = map(plan.keys.remedy, sizes)
    if design.planetary:  # The other changes would open its ring.
        return [larger]
    more_teeth = map(plan.keys.remedy, finer_teeth(origin, FINER))
    shared = map(plan.keys.remedy, more_stages(design, origin))
    rounder = _keeping_the_swing(design, origin, milder(origin.family, design.folder))
    # If not even a small one fits, the walls are in its way, and they grow with the module.
    likely, other = (larger, more_teeth) if error.remedy else (more_teeth, larger)
    return [likely, LastResort(other), shared, rounder]


def _keeping_the_swing(
    design: Design, origin: StagePlan, group: Iterable[Remedy]
) -> Iterator[Remedy]:
    return that_keep_the_swing(design, map(origin.keys.remedy, group), origin.keys.number)


def _milder_and_finer(design: Design, plan: StagePlan, origin: StagePlan) -> Iterator[Remedy]:
    """Both at once, and with the usual tooth form and cutter."""
    assert origin.curve is not None
    *_, usual = {}, *usual_teeth(origin, origin)
    combined = (
        {**rounder, **finer, **usual}
        for share, factor in _MILDER_AND_FINER
        for rounder in milder(origin.family, design.folder, [share])
        for finer in finer_teeth(origin, [factor])
    )
    suited = plan.gearing.remedies(plan.mate, origin.curve.polar.lobes, Study(), combined)
    return (each for each in suited if "teeth.count" in each)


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


def for_clash(stages: Sequence[LaidStage], clash: Clash) -> Groups:
    """Another direction for the stage; for a shaft, also other sizes, or ending it short."""
    stage = stages[clash.stage - 1]
    plan, prefix = stage.plan, stage.plan.keys.prefix
    directions = ({f"{prefix}direction": each} for each in _other_directions(plan.direction))
    if not prefix or not clash.shaft:
        return [directions] if prefix else []
    # A new shaft moves away from the gear as its stage grows; a new gear must shrink instead.
    is_new_shaft = maker_of(clash.shaft.members[0].name, stages)[0] is stage
    factors = (each if is_new_shaft else 1 / each for each in _RESIZED if plan.curve)
    sizes = (plan.keys.remedy(_resized(stage, factor)) for factor in factors)
    is_fixed = _is_one_mesh_away(clash.shaft, clash.finding.part, stages)
    return [() if is_fixed else directions, sizes, [{f"{prefix}overhung": True}]]


def _other_directions(direction: float) -> Iterator[float]:
    """In degrees, to either side of one in radians, the nearest first."""
    for step in range(_DIRECTION_STEP, 181, _DIRECTION_STEP):
        for way in (1, -1):
            angle = math.remainder(round(math.degrees(direction), 6) + way * step, 360)
            yield int(angle) if angle % 1 == 0 else angle


def _is_one_mesh_away(shaft: Shaft, gear: str | None, stages: Sequence[LaidStage]) -> bool:
    """Whether one stage joins that shaft to the gear's, so that no direction can part them."""
    maker, role = maker_of(gear, stages)
    shafts = {shaft.members[0].motion, maker.motion if role else maker.driver.motion}
    return any(shafts == {stage.driver.motion, stage.motion} for stage in stages)


def _resized(stage: LaidStage, factor: float) -> Remedy:
    """The same gears at another scale, which keeps the stage's law."""
    plan, sized = stage.plan, stage.sized
    if plan.teeth and not plan.mate.center_distance:
        return {"teeth.count": sized.count, "teeth.module": millimetres(factor * sized.module, 2)}
    distance = {"mate.center_distance": millimetres(factor * sized.pair.center_distance, 3)}
    return distance | ({"teeth.count": sized.count, "teeth.module": None} if plan.teeth else {})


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


def milder(
    curve: Curve | None, folder: Path, shares: Iterable[float] = _MILDER
) -> Iterator[Remedy]:
    """The same family, with less and less of its departure from a circle."""
    return filter(None, (_milder(curve, folder, share) for share in shares))


def _milder(curve: Curve | None, folder: Path, share: float) -> Remedy:
    match curve:
        case Ellipse(semi_minor=float(short)):
            rounder = curve.semi_major - share * (curve.semi_major - short)
            return {"curve.semi_minor": millimetres(rounder, 3)}
        case Ellipse():
            return {"curve.eccentricity": round(share * curve.e, 2 if curve.e > 0.2 else 3)}
        case Eccentric():
            return {"curve.offset": millimetres(share * curve.offset, 3)}
        case Pascal():
            return {"curve.b": millimetres(share * curve.b, 3)}
        case Fourier():
            return {"curve.mean": millimetres(curve.mean / share, 3)}
        case Polygon():
            inner = curve.radius * math.cos(math.pi / curve.sides)
            rounding = curve.corner_radius or 0
            return {"curve.corner_radius": millimetres(inner - share * (inner - rounding), 2)}
        case Lemniscate(start=float(start), end=float(end)):
            # The lemniscate is flattest at 45°.
            start, end = (round(45 + share * (angle - 45), 1) for angle in (start, end))
            return {"curve.start": start, "curve.end": end}
        case FormulaCurve():
            return milder_formula(curve.profile(folder), share)
    return {}
