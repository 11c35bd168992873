"""The steps of a planetary set's build: lay out, cut, place, verify and analyse."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from gearcad.analysis.kinematics import Cycle, study_outputs
from gearcad.analysis.stress import study_output_load
from gearcad.analysis.trace import study_trace
from gearcad.design.design import Design
from gearcad.errors import DesignError, NoRoomError, TeethTooLargeError
from gearcad.geometry.placement import placement
from gearcad.mechanism.clearance import Clash
from gearcad.mechanism.cutting import GearCutter, MadeStage
from gearcad.mechanism.duty import Duty, materials_of, traced_path
from gearcad.mechanism.finishing import with_printed_parts, with_shop_findings
from gearcad.mechanism.judging import Assembled, study_running, tooth_numbers, unused_constants
from gearcad.mechanism.model import Mechanism, Member, Mesh
from gearcad.mechanism.planetary.closure import crossing_refusal
from gearcad.mechanism.planetary.figures import drive_of, set_travel, study_set
from gearcad.mechanism.planetary.interference import collisions, misfits
from gearcad.mechanism.planetary.layout import LaidSet, lay_out_set
from gearcad.mechanism.planetary.members import set_members
from gearcad.mechanism.planetary.sun import set_table
from gearcad.mechanism.service import with_service
from gearcad.mechanism.service.working import WorkingMesh
from gearcad.numerics import Reals
from gearcad.pitch.choices import blend_method
from gearcad.pitch.set_motion import SetKinematics, Station
from gearcad.results import Finding, Locator, Study

FUSING_GAP = 0.1
"""In millimetres. Surfaces that a common printer lays nearer together than this stick."""
_WIDER_BLENDS = (2, 4)
"""Those tried after the narrowest, among the blends for a sun's corners."""


def assemble_set(design: Design, on_trial: int = 0) -> Assembled:
    """A set with teeth.

    The ring closes anew for each blend of a sun's corners, so each blend needs a whole build.
    """
    laid = lay_out_set(design)
    if not laid.sun.sized.blends or blend_method(design.corners, design.teeth) != "auto":
        return _toothed(design, laid, on_trial)
    for blend in (0, *_WIDER_BLENDS):
        with suppress(DesignError if blend else TeethTooLargeError):
            built = _toothed(design, lay_out_set(design, blend) if blend else laid, on_trial)
            if built.mechanism.verdict != "fail":
                return built
    return _toothed(design, laid, on_trial)


def assemble_bare_set(design: Design, quick: bool) -> Assembled:
    """The pitch curves and their motion. A ``quick`` result verifies nothing."""
    return _analysed(design, lay_out_set(design, tries_teeth=not quick), (), quick)


def _toothed(design: Design, laid: LaidSet, on_trial: int) -> Assembled:
    cutter = GearCutter(design.output.tolerance, on_trial=on_trial)
    try:
        for stage in laid.stages:
            with stage.plan.keys.naming():
                cutter.cut(stage.plan, iter([stage.sized]), stage.turn)
        made = cutter.finish(laid.stages)
    except (TeethTooLargeError, NoRoomError):
        if laid.sun.crosses:  # That is the cause, and the teeth are only where it showed.
            raise crossing_refusal(design, laid.sun) from None
        raise
    built = _analysed(design, laid, made, False)
    mechanism = with_shop_findings(built.mechanism, made)
    mechanism = with_printed_parts(mechanism, laid.stages, made, built.locators)[0]
    working = [
        WorkingMesh(stage, own.meshed, locator, torque, len(laid.planets.stations))
        for stage, own, locator, torque in zip(
            laid.stages, made, built.locators, _torque_shares(design, laid), strict=True
        )
    ]
    return replace(built, mechanism=with_service(mechanism, working, built.plotted))


def _analysed(design: Design, laid: LaidSet, made: Sequence[MadeStage], quick: bool) -> Assembled:
    table, members = set_table(design), set_members(design, laid, made)
    drive, by_name = drive_of(table, laid.kinematics), {each.name: each for each in members}
    travel = set_travel(drive, members, bool(design.trace))
    load = replace(design.load, torque=None) if table.floats else design.load
    duty = Duty(load, materials_of(design, laid.stages), None, travel.plotted, quick)
    locators = [_locator(laid, index, made, by_name[laid.planets.names[0]]) for index in (0, 1)]
    each_planet, studies = (load.torque or 0) / len(laid.planets.stations), []
    torques = [
        each_planet * share(travel.plotted) if share and each_planet else None
        for share in _torque_shares(design, laid)
    ]
    for index, (stage, locator) in enumerate(zip(laid.stages, locators, strict=True)):
        own, keys = made[index] if made else None, stage.plan.keys
        with keys.naming():
            checks = study_running(stage, own, locator, quick)
            work = duty.study_shared_mesh(stage, own, locator, torques[index])
        studies.append(keys.labelled(checks + work))
    study = study_outputs(
        {drive.output: drive.law}, travel.plotted, drive.period, duty.rpm, drive.input
    )
    study += laid.study + study_set(design, laid, drive, members, travel.plotted)
    study += study_output_load(load, drive.output, drive.law, travel.plotted)
    trace = design.trace and replace(design.trace, part=design.trace.part or laid.planets.names[0])
    path = traced_path(trace, members, duty.rpm) if trace else None
    if trace and path:
        study += study_trace(path, travel.shown, travel.plotted, trace.through)
    clashes = [] if quick else list(collisions(laid, by_name, design.teeth))
    findings = [*design._remarks, *clashes, *unused_constants(design), *_remarks(design)]
    findings += duty.remarks(bool(design.teeth), made)
    findings += [each for member in members for each in member.study.findings]
    if (
        (teeth := laid.stages[0].plan.teeth)
        and made
        and all(each.meshed.plane_mesh for each in made)
    ):
        is_sound = all(each.severity != "fail" for own in studies for each in own.findings)
        findings += misfits(members, teeth) if is_sound else ()
        findings += _in_place_remarks(design, laid.stages[0].backlash)
    is_locked = bool(design.teeth and design.teeth.herringbone)
    mechanism = Mechanism(
        design=design,
        members=members,
        meshes=tuple(_meshes(laid, made, studies)),
        drive=drive,
        noun="planetary set",
        end=travel.end,
        cycle=travel.cycle,
        travel=travel.shown,
        study=sum((replace(each, figures=()) for each in studies), study)
        + Study(findings=tuple(findings)),
        trace=path,
        in_place=tuple(each.name for each in members if each.gear and is_locked),
    )
    found = [Clash(each, 2) for each in clashes]
    return Assembled(mechanism, laid.stages, found, made, locators, travel.plotted)


def _meshes(laid: LaidSet, made: Sequence[MadeStage], studies: Sequence[Study]) -> Iterator[Mesh]:
    """Each planet's with the sun, and then with the ring."""
    kinematics = laid.kinematics
    for name, station in zip(laid.planets.names, laid.planets.stations, strict=True):
        both = zip(laid.stages, kinematics.meshes(station), strict=True)
        for index, (stage, motion) in enumerate(both):
            names = (name, "ring") if index else ("sun", name)
            carried = partial(_ring_frame if index else _sun_frame, kinematics, station)
            yield Mesh(
                names=names,
                mate=stage.plan.mate,
                sized=stage.sized,
                motion=motion,
                frame=carried(np.zeros(())),
                study=studies[index],
                plane=made[index].meshed.plane_mesh if made else None,
                marks=made[index].meshed.marks if made else None,
                backlash=stage.backlash,
                label=stage.plan.keys.label,
                carried=carried,
                like=None if names == stage.plan.names else stage.plan.names,
            )


def _sun_frame(kinematics: SetKinematics, station: Station, travel: Reals) -> Reals:
    return placement(0, kinematics.ray(station, travel))


def _ring_frame(kinematics: SetKinematics, station: Station, travel: Reals) -> Reals:
    epicycle = kinematics.epicycle
    on_planet = epicycle.turn + epicycle.far_contact(station.t(travel))
    direction = kinematics.planet_angle(station, travel) + on_planet
    return placement(kinematics.axis(station, travel), direction)


def _locator(laid: LaidSet, index: int, made: Sequence[MadeStage], planet: Member) -> Locator:
    """For the sun's mesh (0) or the ring's (1).

    If the mesh's t falls from 0 as the set runs, each place is met some whole periods earlier than
    it was verified, and so by other teeth.
    """
    stage = laid.stages[index]
    motion, pair, pitch = stage.motion, stage.sized.pair, stage.sized.pitch
    mesh = made[index].meshed.plane_mesh if made else None
    period = (mesh and mesh.period) or pair.curves[0].lobe_length
    rolled = period * math.ceil(max(pair.lengths) / period - 1e-9) * (motion.direction < 0)
    numbers = [np.arange(gear.spacing.count) for gear in (made[index].gears if made else ())]
    if made and index:
        own = tooth_numbers(made[1].gears[0], planet.placement @ placement(0, stage.turn), planet)
        numbers[0] = numbers[0] if own is None else own
    numbers = [np.roll(each, round(rolled / pitch)) for each in numbers]
    return Locator(
        stage.plan.names,
        motion.load_direction,
        lambda t: motion.source.travel_at(motion.direction * t),
        (numbers[0], numbers[1]) if made else (None, None),
        start=0.0,
        way=motion.direction,
        lead=float(pair.angle_at(np.array(rolled))),
    )


def _torque_shares(design: Design, laid: LaidSet) -> list[Callable[[Reals], Reals] | None]:
    """On the sun, and on all the planets together, for each unit of the input's torque."""
    if set_table(design).floats:
        return [None, None]
    sun = laid.kinematics.sun_torque
    return [sun, lambda travel: sun(travel) / Cycle(laid.stages[0].motion, travel).ratio]


def _remarks(design: Design) -> Iterator[Finding]:
    if set_table(design).floats and design.load.is_rated:
        given = [f"load.{name}" for name in design.load.given() if name not in ("rpm", "friction")]
        message = f"Floating planets carry no torque to an output, so {given[0]} gives no stress."
        yield Finding("warn", "unused", message, remedy=dict.fromkeys(given))


def _in_place_remarks(design: Design, backlash: float) -> Iterator[Finding]:
    if not design.teeth or not design.teeth.herringbone:
        return
    gap = backlash / 2 + 2 * design.output.print_allowance
    message = (
        "Herringbone gears cannot be slid into their ring, so they are printed in mesh, from the "
        f"file in-place. Their flanks are {gap:.3g} mm apart in it"
    )
    if gap < FUSING_GAP - 1e-9:
        yield Finding("warn", "fusing", f"{message}, which most printers would fuse.")
    else:
        yield Finding("info", "in-place", f"{message}.")
