"""The one way in: a design becomes a drive, and what goes wrong gets a way out that was tried."""

from collections.abc import Iterable
from dataclasses import replace

from gearcad.analysis.duty import study_duty
from gearcad.design.gearing import Teeth
from gearcad.design.read import load_design
from gearcad.design.whole import Design
from gearcad.drive.flat import flat_drive
from gearcad.drive.printing import thinned_design
from gearcad.drive.remedies import candidates, general_advice
from gearcad.drive.section import pitch_curves
from gearcad.drive.shop import study_shop
from gearcad.drive.value import Drive
from gearcad.errors import DesignError, Remedy, millimetres
from gearcad.pitch.crossing import crossing_findings
from gearcad.results import Finding, Study
from gearcad.shapes.blanks import face_widths, pitch_parts
from gearcad.shapes.plate import base_plate
from gearcad.teeth.gears import TeethTooLargeError


def build_drive(design: Design, advise: bool = True) -> Drive:
    """Generate and verify. With ``advise``, a failure costs a few more builds to find a remedy."""
    try:
        drive = _build(design)
    except TeethTooLargeError as error:
        remedy = _first_that_runs(design, candidates(design, set())) if advise else {}
        cause = error.cause if remedy else f"{error.cause} {general_advice(set())}"
        raise DesignError(error.key, cause, remedy) from None
    failures = [each for each in drive.study.findings if each.severity == "fail"]
    if not advise or not failures or any(each.remedy for each in failures):
        return drive
    codes = {each.code for each in failures}
    blamed = next((each for each in failures if each.code == "small-shaper"), failures[0])
    shaper = drive.report["face"]["least_shaper_teeth"] if "small-shaper" in codes else None
    remedy = _first_that_runs(design, candidates(design, codes, shaper))
    message = blamed.message if remedy else f"{blamed.message} {general_advice(codes)}"
    advised = replace(blamed, message=message, remedy=remedy)
    findings = [advised if each is blamed else each for each in drive.study.findings]
    return replace(drive, study=replace(drive.study, findings=tuple(findings)))


def pitch_drive(design: Design) -> Drive:
    """The pitch curves, the motion and their analysis, leaving out the design's teeth."""
    sized, study = pitch_curves(design)
    study += Study(findings=design._remarks + crossing_findings(sized.rolling))
    study += study_duty(design, sized, None, 0)
    if design.mate.type == "face":
        from gearcad.analysis.face_pitch import study_face_pitch

        study += study_face_pitch(sized.rolling)
    return Drive(design, sized, pitch_parts(sized.rolling), study)


def _build(design: Design) -> Drive:
    if design.teeth is None:
        return _noting_unused_tables(pitch_drive(design))
    drive = _toothed(design, design.teeth)
    remarks = design._remarks + crossing_findings(drive.rolling)
    drive = replace(drive, study=Study(findings=remarks) + drive.study + study_shop(drive))
    return _for_printing(drive)


def _toothed(design: Design, teeth: Teeth) -> Drive:
    if design.mate.type == "face":
        from gearcad.drive.face import face_drive

        return face_drive(design, teeth)
    return flat_drive(design, teeth)


def _noting_unused_tables(drive: Drive) -> Drive:
    names = ("cutter", "driver", "driven", "output")
    keys = [f"{name}.{key}" for name in names for key in getattr(drive.design, name).given()]
    keys += [
        f"mate.{key}" for key in drive.design.mate.given() if key.endswith(("radius", "crowning"))
    ]
    if not (unused := [key for key in keys if key not in ("output.units", "output.dxf_version")]):
        return drive
    message = f"Without a [teeth] table there is no use for {', '.join(unused)}."
    return replace(drive, study=drive.study + Study(findings=(Finding("warn", "unused", message),)))


def _for_printing(drive: Drive) -> Drive:
    design, output = drive.design, drive.design.output
    if output.print_chamfer > (
        most := min(
            0.5 * drive.sized.module, *(w / 3 for w in face_widths(design, drive.sized.module))
        )
    ):
        cause = "it would take too much of the teeth."
        raise DesignError(
            "output.print_chamfer", cause, {"output.print_chamfer": millimetres(0.95 * most, 2)}
        )
    made = drive
    if output.print_allowance and drive.verdict != "fail":
        thinned = thinned_design(drive)
        assert thinned.teeth is not None
        made = _toothed(thinned, thinned.teeth)
        failures = [
            replace(
                each,
                message=f"With the print allowance: {each.message}",
                remedy={"output.print_allowance": None},
            )
            for each in made.findings
            if each.severity == "fail"
        ]
        drive = replace(
            drive, printed=made.parts, study=drive.study + Study(findings=tuple(failures))
        )
    if output.base_plate:
        stroke = made.rolling.tracks[1].length
        drive = replace(drive, plate=base_plate(design, made.gears, made.parts, stroke))
    return drive


def _first_that_runs(design: Design, remedies: Iterable[Remedy]) -> Remedy:
    for remedy in remedies:
        try:
            if _build(load_design(design, remedy)).verdict != "fail":
                return remedy
        except DesignError:
            continue
    return {}
