"""Sizes over pins and machine programs for a mechanism's parts. Each is worked out only once."""

from collections.abc import Mapping
from dataclasses import replace

from gearcad.manufacture.pin_sizes import size_over_pins
from gearcad.mechanism.model import Mechanism
from gearcad.results import Study


def with_asked_shop_work(mechanism: Mechanism) -> Mechanism:
    """For a design that names a pin or a machine, and whose gears run."""
    design = mechanism.design
    if mechanism.verdict == "fail":
        return mechanism
    mechanism = with_pins(mechanism) if design.output.pin else mechanism
    return with_programs(mechanism) if design.machine else mechanism


def with_pins(mechanism: Mechanism) -> Mechanism:
    if mechanism.pins is not None:
        return mechanism
    sizes, studies = {}, {}
    for member in mechanism.distinct:
        if (toothing := member.toothing) and not member.is_conical:
            back, given = member.part.levels["bottom"], mechanism.design.output.pin
            found, findings = size_over_pins(
                member.name, toothing.flanks(), member.gear, back, given
            )
            studies[member.name] = Study(findings=tuple(findings))
            if found:
                sizes[member.name] = found
                studies[member.name] += found.study()
    return replace(_with_studies(mechanism, studies), pins=sizes)


def with_programs(mechanism: Mechanism) -> Mechanism:
    if mechanism.programs is not None:
        return mechanism
    from gearcad.mechanism.programs import programs_of

    programs, studies = programs_of(mechanism)
    return replace(_with_studies(mechanism, studies), programs=programs)


def _with_studies(mechanism: Mechanism, studies: Mapping[str, Study]) -> Mechanism:
    """Figures go to each member that is made from a part, and all the rest to the whole."""
    members = tuple(
        replace(each, study=each.study + Study(studies.get(each.file, Study()).figures))
        for each in mechanism.members
    )
    study = sum((replace(each, figures=()) for each in studies.values()), mechanism.study)
    return replace(mechanism, members=members, study=study)
