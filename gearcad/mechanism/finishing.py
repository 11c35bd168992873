"""A verified mechanism, made ready for the shop and for the printer."""

from collections.abc import Sequence
from dataclasses import replace

from gearcad.design.design import Design
from gearcad.manufacture import shop
from gearcad.manufacture.print_allowance import require_chamfer_fits
from gearcad.mechanism.cutting import MadeStage, cut_for_printing
from gearcad.mechanism.layout import LaidStage
from gearcad.mechanism.model import Mechanism, Member
from gearcad.results import Finding, Locator, Study

_FOR_OUTLINES = ("output.kerf", "output.end_mill", "output.pin", "output.dxf_version")


def with_shop_findings(mechanism: Mechanism, made: Sequence[MadeStage]) -> Mechanism:
    """Whether the kerf, the end mill and the tolerance suit its parts."""
    if any(finding.code == "falls-apart" for finding in mechanism.study.findings):
        return mechanism
    members, output = mechanism.distinct, mechanism.design.output
    gears = [member.gear for member in members if member.gear]
    module = min(member.module for member in members)
    shop.require_room_for_kerf([member.part for member in members], output, module)
    flat = [each.gears for each in made if each.gears]
    if not flat:
        return replace(mechanism, study=mechanism.study + Study(findings=_unused(mechanism.design)))
    clearance = min(abs(each[0].form.dedendum - each[-1].form.addendum) for each in flat)
    findings = (
        *shop.unreached_roots(gears, output, clearance),
        *shop.inexact_outlines(gears, output.tolerance),
    )
    return replace(mechanism, study=mechanism.study + Study(findings=findings))


def _unused(design: Design) -> tuple[Finding, ...]:
    """For gears that have no plane outline to cut or to measure."""
    given = (path for path, _, _ in design.given() if path in _FOR_OUTLINES)
    if not (unused := [*given, *["machine"] * bool(design.machine)]):
        return ()
    message = f"Teeth that taper have no use for {', '.join(unused)}."
    return (Finding("warn", "unused", message, remedy=dict.fromkeys(unused)),)


def with_printed_parts(
    mechanism: Mechanism,
    stages: Sequence[LaidStage],
    made: Sequence[MadeStage],
    locators: Sequence[Locator],
) -> tuple[Mechanism, Sequence[Member]]:
    """With each gear cut and verified again, if there is a print allowance.

    Also its members, with the teeth that they have as printed.
    """
    output, members = mechanism.design.output, mechanism.members
    width = min(member.toothing.width for member in members if member.toothing)
    require_chamfer_fits(output.print_chamfer, min(member.module for member in members), width)
    if not output.print_allowance or mechanism.verdict == "fail":
        return mechanism, members
    made = cut_for_printing(stages, made, output.tolerance, output.print_allowance)
    failures = [
        replace(
            finding,
            message=f"With the print allowance: {finding.message}",
            remedy={"output.print_allowance": None},
        )
        for each, locator in zip(made, locators, strict=True)
        for finding in each.meshed.judge(locator).findings
        if finding.severity == "fail"
    ]
    printed = {own.part.name: own for each in made for own in each.parts}
    members = tuple(
        replace(each, printed=printed[each.file].part) if each.toothing else each
        for each in members
    )
    thinned = [
        replace(each, toothing=printed[each.file].toothing) if each.toothing else each
        for each in members
    ]
    study = mechanism.study + Study(findings=tuple(failures))
    return replace(mechanism, members=members, study=study), thinned
