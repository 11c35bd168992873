"""What a pair shows of its last build, and what it keeps of it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from gearcad.errors import DesignError, Option, describe_ways
from gearcad.report.verdicts import verdict_line
from gearcad.results import Finding

_SHOWN = {
    "Verdict": ("String", "pass, warn or fail; or refused, if a value is wrong."),
    "Message": ("String", "The verdict in words, with the worst finding."),
    "Findings": ("StringList", "All that the build has to say, the worst first."),
    "CenterDistance": (
        "Distance",
        "Between parallel axes; for bevel gears the cone distance; else the driver's axis height.",
    ),
    "BuiltModule": ("Distance", "The module as built; a bevel gear's at its outer end."),
    "BuiltScale": ("Float", "The factor by which the curve was scaled to suit its teeth."),
    "DriverTeeth": ("Integer", "The driver's teeth."),
    "DrivenTeeth": ("Integer", "The driven part's teeth."),
    "SpeedRatioMin": ("Float", "Driven speed over driver speed, at its least; a rack's in mm/rad."),
    "SpeedRatioMax": ("Float", "Driven speed over driver speed, at its most; a rack's in mm/rad."),
    "Travel": ("Float", "The Angle, in degrees, at which the travel ends or the motion repeats."),
    "DrivenPosition": ("Float", "At this Angle: the last driven part's degrees, or a rack's mm."),
}
_KEPT = {
    "FormatVersion": ("Integer", "The version of the form in which the pair is saved."),
    "Report": ("String", "The content of report.json."),
    "Stamp": ("String", "Identifies the design that was built last."),
    "Keys": ("StringList", "The keys that were given in that design."),
    "Motion": (
        "FloatList",
        "Over one lobe: the driver's angles, the mate's positions, its speeds.",
    ),
    "Linkage": ("String", "How the gears of a train or a planetary set follow the input."),
    "Frames": ("PlacementList", "The frames in which the parts move."),
    "Slides": ("Bool", "Whether the mate is a rack."),
    "HasEnds": ("Bool", "Whether the travel is limited."),
    "Driver": ("LinkHidden", "The driver."),
    "Driven": ("LinkHidden", "The driven part."),
}


def add_outputs(pair: Any) -> None:
    """Give the pair every output that it lacks."""
    for name, (kind, tip) in {**_SHOWN, **_KEPT}.items():
        if name not in pair.PropertiesList:
            pair.addProperty(f"App::Property{kind}", name, "Result", tip)
            pair.setPropertyStatus(name, ["Output", "ReadOnly", *["Hidden"] * (name in _KEPT)])
        pair.setDocumentationOfProperty(name, tip)  # A document keeps the tips it was saved with.


def show_figures(pair: Any, report: Mapping[str, Any]) -> None:
    """The figures of the gears that are on show."""
    pair.CenterDistance = report["center_distance"]
    pair.BuiltModule, pair.BuiltScale = report["module"] or 0, report["scale"]
    driver, driven, *_ = report["parts"].values()
    pair.DriverTeeth, pair.DrivenTeeth = driver["teeth"] or 0, driven["teeth"] or 0
    pair.SpeedRatioMin, pair.SpeedRatioMax = report["ratio"]["min"], report["ratio"]["max"]


def findings_of(report: Mapping[str, Any]) -> list[Finding]:
    return [
        Finding(
            **finding | {"options": tuple(Option(**each) for each in finding.get("options", ()))}
        )
        for finding in report["findings"]
    ]


def show_verdict(pair: Any, report: Mapping[str, Any]) -> None:
    findings = pair.Proxy.findings = findings_of(report)
    pair.Verdict = report["verdict"]
    pair.Findings = [f"{finding.severity}: {finding}" for finding in findings]
    # The reports in older documents have no headline.
    headline = report.get("headline") or verdict_line(pair.Verdict, "pair", bool(report["module"]))
    pair.Message = headline + ("" if pair.Verdict == "pass" else f" {findings[0]}")


def show_refusal(pair: Any, message: str, error: Exception) -> None:
    finding = Finding("fail", "refused", message)
    if isinstance(error, DesignError):
        cause = message.removesuffix(describe_ways(error.remedy, error.options)).strip()
        finding = replace(finding, message=cause, remedy=error.remedy, options=error.options)
    pair.Proxy.findings = [finding]
    pair.Verdict, pair.Message, pair.Findings = "refused", message, []
