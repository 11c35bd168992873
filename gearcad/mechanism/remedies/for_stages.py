"""The groups of remedies for a pair or a train: for a mesh, for a body, and for a collision.

No group removes a feature of a body, opens a closed curve, or puts a stock shape or formula in
place of the user's.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from gearcad.design.design import Design
from gearcad.errors import NoRoomError, Remedy
from gearcad.mechanism.clearance import Clash, Shaft
from gearcad.mechanism.layout import LaidStage, maker_of
from gearcad.mechanism.plan import StagePlan, origin_of
from gearcad.mechanism.remedies.changes import (
    FINER,
    finer_teeth,
    fitted,
    more_stages,
    other_phases,
    resized,
    usual_teeth,
)
from gearcad.mechanism.remedies.groups import Groups, LastResort, MoreTeeth
from gearcad.mechanism.remedies.milder import milder
from gearcad.mechanism.remedies.screening import that_keep_the_swing
from gearcad.results import Study

_MILDER_AND_FINER = ((0.7, 1.8), (0.5, 1.8), (0.35, 1.8), (0.35, 4))
"""Such a share, with a factor on the tooth count."""
_DIRECTION_STEP, _COARSE_STEP = 10, 45
"""In degrees, between the directions that are tried: alone, and together with other sizes."""
_RESIZED = (1.15, 1.3, 1.5, 1.8, 2.2, 3)
"""Factors on a compound stage's size, to bring a gear clear of a shaft."""
_LARGER = (1.3, 1.7, 2.5, 4)
"""Factors on a pair's size, to make room for a feature of its body."""
_OF_THE_CUTTER = "small-shaper"
_OF_THE_CURVE = {"pressure-angle", "pitch-crossing", "locking"}
"""Failures that no change to the teeth can mend."""
OF_THE_TEETH = ("undercut", "contact-ratio", "lapse", "thin-tip", "tight")
"""Warnings that other teeth can mend."""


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
    sizes = (resized(stages[origin.keys.number - 1], factor) for factor in _LARGER)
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


def for_clash(stages: Sequence[LaidStage], clash: Clash) -> Groups:
    """Another direction for the stage. For a shaft, also other sizes, or ending it short."""
    stage = stages[clash.stage - 1]
    plan, prefix = stage.plan, stage.plan.keys.prefix
    angles = _other_directions(plan.direction, _DIRECTION_STEP)
    directions = ({f"{prefix}direction": each} for each in angles)
    if not prefix or not clash.shaft:
        return [directions] if prefix else []
    # A new shaft moves away from the gear as its stage grows; a new gear must shrink instead.
    is_new_shaft = maker_of(clash.shaft.members[0].name, stages)[0] is stage
    factors = (each if is_new_shaft else 1 / each for each in _RESIZED if plan.curve)
    sizes = [plan.keys.remedy(resized(stage, factor)) for factor in factors]
    both = (
        {**size, f"{prefix}direction": direction}
        for size in sizes[1::2]
        for direction in _other_directions(plan.direction, _COARSE_STEP)
    )
    is_fixed = _is_one_mesh_away(clash.shaft, clash.finding.part, stages)
    return [() if is_fixed else directions, sizes, [{f"{prefix}overhung": True}], LastResort(both)]


def _other_directions(direction: float, step: int) -> Iterator[float]:
    """In degrees, to either side of one in radians, the nearest first."""
    for turn in range(step, 181, step):
        for way in (1, -1):
            angle = math.remainder(round(math.degrees(direction), 6) + way * turn, 360)
            yield int(angle) if angle % 1 == 0 else angle


def _is_one_mesh_away(shaft: Shaft, gear: str | None, stages: Sequence[LaidStage]) -> bool:
    """Whether one stage joins that shaft to the gear's, so that no direction can part them."""
    maker, role = maker_of(gear, stages)
    shafts = {shaft.members[0].motion, maker.motion if role else maker.driver.motion}
    return any(shafts == {stage.driver.motion, stage.motion} for stage in stages)
