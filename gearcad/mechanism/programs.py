"""A machine program for each part of a mechanism, by the process that suits it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice

from gearcad.design.machine import Machine
from gearcad.errors import DesignError, Option, millimetres
from gearcad.manufacture.gcode.beam import beam_program
from gearcad.manufacture.gcode.mill import mill_program
from gearcad.manufacture.gcode.program import Job, Program, StockLeftError
from gearcad.manufacture.gcode.rolling import rolling_program
from gearcad.manufacture.shop import largest_cutter, reaches_roots, stock_end_mills
from gearcad.mechanism.model import Mechanism, Member
from gearcad.results import Finding, Study

_GENERATING = ("hob", "shaper")
_END_MILLS_TRIED = 3


def programs_of(mechanism: Mechanism) -> tuple[dict[str, Program], dict[str, Study]]:
    """By the name of a part: its program, and what there is to say of it.

    Without [machine] they are for a mill. A face gear is always shaped.
    """
    parts = [each for each in mechanism.distinct if each.part.solid and not each.is_conical]
    design, studies = mechanism.design, {}
    machine = design.machine or Machine()
    jobs = {each.name: Job(each.part, each.module, machine, design.output) for each in parts}
    for member in parts:
        _require_suits(member, machine, _takes_named_cutter(member, mechanism))
    milled = [each for each in parts if each.is_flat and machine.process == "mill"]
    programs = _milled(milled, jobs) if milled else {}
    for member in parts:
        job = jobs[member.name]
        program = programs.get(member.name) or _unmilled(member, job)
        studies[member.name] = Study(findings=tuple(_remarks(member, machine, program)))
        if program:
            programs[member.name] = program
            studies[member.name] += program.study(job)
    return programs, studies


def _milled(members: Sequence[Member], jobs: Mapping[str, Job]) -> dict[str, Program]:
    """All with one end mill: the one that is given, or else the largest stock one that will do."""
    given, gears = (
        jobs[members[0].name].output.end_mill,
        [each.gear for each in members if each.gear],
    )

    def programs(size: float) -> dict[str, Program]:
        return {each.name: mill_program(jobs[each.name], size) for each in members}

    cause = "no usual end mill reaches into roots as narrow as these."
    if given and not reaches_roots(gears, given):
        cause = f"an end mill of {given:g} mm cannot reach the roots."
        cause += (
            f" The largest that can is {most:g} mm."
            if (most := largest_cutter(gears, given))
            else ""
        )
    elif given:
        try:
            return programs(given)
        except StockLeftError as error:
            cause = error.cause
    for size in islice(stock_end_mills(gears, given or math.inf), _END_MILLS_TRIED):
        with suppress(StockLeftError):
            found = programs(size)
            if given:
                raise DesignError("output.end_mill", cause, {"output.end_mill": millimetres(size)})
            return found
    raise DesignError("output.end_mill", cause, {"machine": {"process": "wire"}})


def _unmilled(member: Member, job: Job) -> Program | None:
    process, toothing = job.machine.process or "mill", member.toothing
    if member.is_flat and process not in _GENERATING:
        return beam_program(job, process)
    if toothing and (generating := toothing.generating()):
        return rolling_program(job, generating, toothing.flanks())
    return None


def _takes_named_cutter(member: Member, mechanism: Mechanism) -> bool:
    """Not so a face gear's pinion: there, [cutter] describes the face gear's shaper alone."""
    mesh = next((each for each in mechanism.meshes if member.name in each.names), None)
    return not mesh or all(mechanism.by_name[name].is_flat for name in mesh.names)


def _require_suits(member: Member, machine: Machine, takes_named_cutter: bool) -> None:
    if not (gear := member.gear) or not member.toothing:
        return
    generating, name = member.toothing.generating(), member.name
    if machine.process not in _GENERATING and gear.spacing.slide:
        cause = f"a {machine.process} cuts straight through the plate, and the {name} is helical."
        raise _other_process(cause, generating.process if generating else None)
    if machine.process in _GENERATING and not generating:
        if gear.tool:
            cause = f"no {machine.process} cuts a herringbone in one setting. Make two halves."
            raise _other_process(cause, None)
        cause = f"the {name} is profile-cut: no hob or shaper leaves the teeth that were verified."
        raise _other_process(cause, None if gear.spacing.slide else "wire")
    is_hobbed = generating and generating.process == "hob"
    if machine.process == "shaper" and is_hobbed and takes_named_cutter:
        cause = (
            f"the {name} was verified with a hob's roots, and a shaper leaves others. Name yours."
        )
        options = (
            Option({"cutter.type": "shaper", "cutter.teeth": 20}),
            Option({"machine": {"process": "hob"}}, "a shaper only where no hob can cut"),
        )
        raise DesignError("cutter.type", cause, options=options)


def _other_process(cause: str, process: str | None) -> DesignError:
    """Feeds and depths do not carry over to another process, so the whole table is replaced."""
    return DesignError(
        "machine.process", cause, {"machine": {"process": process}} if process else {}
    )


def _remarks(member: Member, machine: Machine, program: Program | None) -> Iterator[Finding]:
    name = member.name
    if not program:
        yield Finding(
            "info", "no-program", f"The {name} has no teeth to generate, so no program.", name
        )
        return
    if program.figures.process != machine.process:
        tool = program.figures.tool
        message = (
            f"The {name}'s teeth need a {tool}, so its program is not for a {machine.process}."
        )
        yield Finding("info", "other-process", message, name)
    if program.figures.process in _GENERATING and member.gear and member.gear.relieved_sides:
        message = (
            f"The {program.figures.tool} does not make the relief on {member.gear.relieved_sides} "
            f"tip corners of the {name}. Take them back as in its DXF, or build with "
            "teeth.relief = false to see whether it runs without."
        )
        yield Finding("warn", "relief-left", message, name)
