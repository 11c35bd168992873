"""Whether the shop's tools, as the design states them, can make the parts."""

from collections.abc import Iterator
from dataclasses import replace

from gearcad.analysis.machining import UNREACHED, metal_left, study_machining
from gearcad.design.output import Output
from gearcad.drive.value import Drive
from gearcad.errors import DesignError, millimetres
from gearcad.plane.offset import OffsetError
from gearcad.plane.outline import Outline
from gearcad.results import Finding, Study
from gearcad.shapes.cut import cut_path
from gearcad.shapes.part import CUT_LAYER
from gearcad.shapes.room import largest


def study_shop(drive: Drive) -> Study:
    """How each flat gear can be made, and whether the kerf and the end mill suit it."""
    study = sum(map(study_machining, drive.gears), Study())
    if any(finding.code == "falls-apart" for finding in drive.study.findings):
        return study
    _require_room_for_kerf(drive)
    return study + Study(findings=tuple(_unreached_roots(drive)))


def _require_room_for_kerf(drive: Drive) -> None:
    output = drive.design.output
    contours = [each for part in drive.parts for each in part.drawing.get(CUT_LAYER, ())]

    def fits(kerf: float) -> bool:
        wide: Output = replace(output, kerf=kerf)
        try:
            return all(cut_path(each, wide) for each in contours if isinstance(each, Outline))
        except OffsetError:
            return False

    if output.kerf and not fits(output.kerf):
        size = largest(fits, output.kerf, 0.02 * drive.sized.module)
        cause = "so wide a cut does not fit into a hole, or between two teeth."
        raise DesignError("output.kerf", cause, {"output.kerf": size and millimetres(size)})


def _unreached_roots(drive: Drive) -> Iterator[Finding]:
    output, module = drive.design.output, drive.sized.module
    for name, what in (("end_mill", "An end mill"), ("kerf", "A kerf")):
        if not (diameter := getattr(output, name)):
            continue
        left, tooth, gear = max(
            ((*metal_left(gear, diameter), gear) for gear in drive.gears), key=lambda each: each[0]
        )
        if left <= UNREACHED * module:
            continue

        def reaches(size: float) -> bool:
            return all(metal_left(gear, size)[0] <= UNREACHED * module for gear in drive.gears)

        size = largest(reaches, diameter, 0.005 * module)
        clearance = drive.gears[0].form.dedendum - drive.gears[-1].form.addendum
        effect = (
            "may strike the other part's tips"
            if left > abs(clearance) / 2
            else "is less than the clearance"
        )
        message = (
            f"{what} of {diameter:g} mm cannot reach the roots: it leaves {left:.3f} mm beside "
            f"{gear.name} tooth {tooth}, which {effect}."
        )
        remedy = {f"output.{name}": millimetres(size)} if size else {}
        yield Finding("warn", name.replace("_", "-"), message, gear.name, tooth, remedy=remedy)
