"""The one way in: a design becomes a drive, and what goes wrong gets a way out that was tried."""

from dataclasses import replace

from gearcad.analysis.duty import study_duty
from gearcad.design.read import load_design
from gearcad.design.whole import Design
from gearcad.drive.flat import flat_drive
from gearcad.drive.remedies import candidates
from gearcad.drive.section import pitch_curves, toothed_section
from gearcad.drive.value import Drive
from gearcad.errors import DesignError, Remedy
from gearcad.pitch.crossing import crossing_findings
from gearcad.results import Study
from gearcad.shapes.blanks import pitch_parts
from gearcad.teeth.gears import TeethTooLargeError


def build_drive(design: Design, advise: bool = True) -> Drive:
    """Generate and verify. With ``advise``, a failure costs a few more builds to find a remedy."""
    try:
        drive = _build(design)
    except TeethTooLargeError as error:
        remedy = _working_remedy(design, {"too-large"}) if advise else {}
        cause = error.cause if remedy else f"{error.cause} It needs finer teeth or a milder curve."
        raise DesignError(error.key, cause, remedy) from None
    failures = [each for each in drive.study.findings if each.severity == "fail"]
    if not advise or not failures or any(each.remedy for each in failures):
        return drive
    remedy = _working_remedy(design, {each.code for each in failures})
    findings = [
        replace(each, remedy=remedy) if each is failures[0] else each
        for each in drive.study.findings
    ]
    return replace(drive, study=replace(drive.study, findings=tuple(findings)))


def pitch_drive(design: Design) -> Drive:
    """The pitch curves, the motion and their analysis, leaving out the design's teeth."""
    sized, study = pitch_curves(design)
    study += Study(findings=design._remarks + crossing_findings(sized.rolling))
    study += study_duty(design, sized, None, 0)
    return Drive(design, sized, pitch_parts(sized.rolling), study)


def _build(design: Design) -> Drive:
    if design.teeth is None:
        return pitch_drive(design)
    if design.mate.type == "face":
        from gearcad.drive.face import face_drive

        drive = face_drive(design, design.teeth)
    else:
        section, study = toothed_section(design, design.teeth)
        drive = flat_drive(design, section)
        drive = replace(drive, study=study + drive.study)
    remarks = design._remarks + crossing_findings(drive.rolling)
    return replace(drive, study=Study(findings=remarks) + drive.study)


def _working_remedy(design: Design, codes: set[str]) -> Remedy:
    for remedy in candidates(design, codes):
        try:
            if _build(load_design(design, remedy)).verdict != "fail":
                return remedy
        except DesignError:
            continue
    return {}
