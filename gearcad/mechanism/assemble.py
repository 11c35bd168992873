"""The steps of a build, in order: plan, lay out, cut, place, verify and analyse."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from gearcad.analysis.kinematics import study_outputs
from gearcad.analysis.trace import study_trace
from gearcad.design.design import Design
from gearcad.geometry.placement import placement
from gearcad.mechanism.base_plate import base_plate
from gearcad.mechanism.clearance import Clearances
from gearcad.mechanism.cutting import GearCutter, MadeStage
from gearcad.mechanism.duty import Duty, materials_of, traced_path
from gearcad.mechanism.finishing import with_printed_parts, with_shop_findings
from gearcad.mechanism.judging import (
    Assembled,
    study_running,
    tooth_numbers,
    unused_constants,
    unused_keys,
)
from gearcad.mechanism.layout import LaidStage, lay_out, maker_of
from gearcad.mechanism.members import Placed, bare_members, toothed_members
from gearcad.mechanism.model import Drive, Mechanism, Member, Mesh
from gearcad.mechanism.plan import plan_stages
from gearcad.mechanism.service import with_service
from gearcad.mechanism.service.backlash import with_enough_backlash
from gearcad.mechanism.service.working import train_meshes
from gearcad.mechanism.travel import travel_of
from gearcad.numerics import TURN, Indices, Reals
from gearcad.results import Finding, Locator, Study


def assemble(design: Design, on_trial: int = 0) -> Assembled:
    """Generate and verify all that the design asks for.

    A search for remedies may put so many first meshes ``on_trial``: if one is seen to fail, the
    build ends there with a `TrialFailedError`. A build that does not end so is whole.
    """
    if design.teeth is None:
        bare = assemble_pitch_curves(design)
        unused = Study(findings=tuple(unused_keys(design)))
        return replace(bare, mechanism=replace(bare.mechanism, study=bare.mechanism.study + unused))
    if design.planetary:
        from gearcad.mechanism.planetary.assemble import assemble_set

        return with_enough_backlash(design, partial(assemble_set, on_trial=on_trial))
    return with_enough_backlash(design, partial(_toothed, on_trial=on_trial))


def _toothed(design: Design, on_trial: int) -> Assembled:
    cutter = GearCutter(design.output.tolerance, on_trial=on_trial)
    stages = lay_out(plan_stages(design), cutter.cut)
    made = cutter.finish(stages)
    placed = toothed_members(stages, made)
    built = _analysed(design, stages, placed, made)
    mechanism = with_shop_findings(built.mechanism, made)
    mechanism, printed = with_printed_parts(mechanism, stages, made, built.locators)
    working = train_meshes(stages, [each.meshed for each in made], built.locators)
    mechanism = with_service(mechanism, working, built.plotted)
    if design.output.base_plate:
        clearances = Clearances(stages, printed, mechanism.end)
        mechanism = replace(mechanism, plate=base_plate(stages, printed, clearances))
    return replace(built, mechanism=mechanism)


def assemble_pitch_curves(design: Design, quick: bool = False) -> Assembled:
    """The pitch curves and their motion, leaving out the design's teeth.

    A ``quick`` result is for a preview: its curves are coarse, and nothing is verified.
    """
    if design.planetary:
        from gearcad.mechanism.planetary.assemble import assemble_bare_set

        return assemble_bare_set(design, quick)
    stages = lay_out(plan_stages(design, tries_teeth=not quick))
    return _analysed(design, stages, bare_members(stages, quick), (), quick)


def _analysed(
    design: Design,
    stages: Sequence[LaidStage],
    placed: Placed,
    made: Sequence[MadeStage],
    quick: bool = False,
) -> Assembled:
    members, travel = placed.members, travel_of([stage.motion for stage in stages])
    duty = Duty(design.load, materials_of(design, stages), design.pump, travel.plotted, quick)
    meshes, locators, verified, at_work = [], [], Study(findings=design._remarks), Study()
    for index, (stage, frame) in enumerate(zip(stages, placed.frames, strict=True)):
        own, keys = made[index] if made else None, stage.plan.keys
        locator = _locator(stage, own, frame, members, travel.end)
        locators.append(locator)
        with keys.naming():
            checks = keys.labelled(study_running(stage, own, locator, quick))
            work = keys.labelled(duty.study_mesh(stage, own, locator))
        # The figures stay with their mesh. Findings, plots and pictures go to the whole as well.
        verified += replace(checks, figures=())
        at_work += replace(work, figures=())
        meshes.append(
            Mesh(
                names=stage.plan.names,
                mate=stage.plan.mate,
                sized=stage.sized,
                motion=stage.motion,
                frame=frame,
                study=checks + work,
                plane=own.meshed.plane_mesh if own else None,
                marks=own.meshed.marks if own else None,
                backlash=stage.backlash,
                label=keys.label,
            )
        )
    sources = {stage.motion.source for stage in stages}
    outputs = {stage.plan.names[1]: stage.motion for stage in stages if stage.motion not in sources}
    whole = study_outputs(outputs, travel.plotted, travel.period, duty.rpm)
    path = traced_path(design.trace, members, duty.rpm) if design.trace else None
    if design.trace and path:
        whole += study_trace(path, travel.shown, travel.plotted, design.trace.through)
    is_checked = len(stages) > 1 and not quick
    clashes = Clearances(stages, members, travel.end).clashes() if is_checked else []
    findings = [*(clash.finding for clash in clashes), *travel.findings, *_key_findings(stages)]
    findings += unused_constants(design)
    findings += duty.remarks(bool(design.teeth), made)
    findings += [each for member in members for each in member.study.findings]
    mechanism = Mechanism(
        design=design,
        members=members,
        meshes=tuple(meshes),
        drive=Drive(members[0].name, members[-1].name, members[-1].motion, travel.period),
        noun="train" if len(stages) > 1 else "pair",
        end=travel.end,
        cycle=travel.cycle,
        travel=travel.shown,
        study=(whole + verified if len(stages) > 1 else verified + whole)
        + at_work
        + Study(findings=tuple(findings)),
        trace=path,
    )
    return Assembled(mechanism, stages, clashes, made, locators, travel.plotted)


def _locator(
    stage: LaidStage, made: MadeStage | None, frame: Reals, members: Sequence[Member], end: float
) -> Locator:
    if not stage.plan.keys.in_train:
        return Locator()
    motion, by_name = stage.motion, {member.name: member for member in members}
    numbers: list[Indices | None] = [None, None]
    for role, gear in enumerate(made.gears if made else ()):
        pair = stage.sized.pair
        member = by_name[stage.plan.names[role]]
        turned = member.moved(stage.mate_turn)
        own = placement(pair.mate_origin) @ turned if role else placement(0, -motion.start)
        numbers[role] = tooth_numbers(gear, frame @ own, member)
    travel_at = partial(motion.first_travel_at, most=end)
    start = None if stage.sized.pair.has_ends else motion.start
    teeth, way = (numbers[0], numbers[1]), motion.direction
    return Locator(stage.plan.names, way, travel_at, teeth, start, way)


def _key_findings(stages: Sequence[LaidStage]) -> Iterator[Finding]:
    """A warning for each gear whose given keyway does not line up with its shaft's."""
    for stage in (each for each in stages if each.plan.keeps_key_angle):
        maker, role = maker_of(stage.plan.source, stages)
        own, other = stage.plan.bodies[0], maker.plan.bodies[role]
        heading = (maker.mate if role else maker.driver).heading
        apart = math.radians(own.bore_angle - other.bore_angle) + stage.driver.heading - heading
        if own.is_keyed and other.is_keyed and abs(apart := math.remainder(apart, TURN)) > 1e-4:
            name = stage.plan.names[0]
            message = (
                f"The {name} is keyed {math.degrees(apart):.2f}° from the {stage.plan.source} on "
                "the same shaft, so that shaft needs two keys or flats at this angle."
            )
            remedy = {f"{stage.plan.keys.bodies[0]}.bore_angle": None}
            yield Finding("warn", "key-angle", message, name, remedy=remedy)
