"""The slow work, which runs in a worker process: whole builds, downloads and thumbnails."""

import base64
import io
import math
import zipfile
from dataclasses import asdict
from typing import Any

import numpy as np

from gearcad.analysis.sliding import flank_crossings
from gearcad.design.read import load_design
from gearcad.design.whole import PART_NAMES, Design
from gearcad.drive.build import build_drive
from gearcad.drive.value import Drive
from gearcad.errors import DesignError, describe_remedy
from gearcad.export.cutting import cutter_scene
from gearcad.export.files import checked_formats, part_files, report_files
from gearcad.export.picture import picture_svg
from gearcad.export.scene import bounding_box, plane_paths, scene
from gearcad.export.summary import headline, summary
from gearcad.results import Finding
from gearcad.studio.shaping import handles
from gearcad.studio.shelf import design_templates
from gearcad.studio.sketch import plot_data

REPORT = "report"
"""Offered beside the formats: the files that every build writes."""


def whole_view(design: Design, cutter: str = "") -> dict[str, Any]:
    """The verified pair, with all that the page shows of it, and the ``cutter`` of one part."""
    drive = build_drive(design)
    shown = scene(drive)
    section = None if shown["plane"] or len(drive.gears) < 2 else _section(drive, shown)
    if flat := shown if shown["plane"] else section:
        flat["contacts"] = _contacts(drive, len(shown["pitchRadius"]))
        flat["cutter"] = _cutter(drive, PART_NAMES.index(cutter)) if cutter in PART_NAMES else None
    return {
        "scene": shown,
        "section": section,
        "tools": [gear.name for gear in drive.gears if gear.tool and flat],
        "verdict": drive.verdict,
        "headline": headline(drive.report),
        "module": drive.sized.module,
        "rows": summary(drive.report),
        "findings": [_finding(drive, finding) for finding in drive.findings],
        "plots": plot_data(drive.study.plots),
        "pictures": [asdict(picture) for picture in drive.study.pictures],
        "handles": handles(design, drive.rolling),
    }


def download(design: Design, format_name: str, force: bool) -> dict[str, Any]:
    """The files that ``gearcad build`` writes for one format, singly and as an archive."""
    drive = build_drive(design)
    if format_name == REPORT:
        files = dict(report_files(drive))
    elif drive.verdict == "fail" and not force:
        return {"withheld": f"{headline(drive.report)} {drive.findings[0]}"}
    else:
        chosen = checked_formats([format_name])[0]
        files = dict(part_files(drive, chosen))
    if not files:
        cause = f"this design has nothing to write as {format_name}."
        raise DesignError("formats", cause + " It has no teeth." * (design.teeth is None))
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return {
        "files": [[name, base64.b64encode(content).decode()] for name, content in files.items()],
        "archive": base64.b64encode(stream.getvalue()).decode(),
    }


def thumbnail(template: str) -> dict[str, Any]:
    """A template's picture."""
    design = load_design(design_templates()[template])
    return {"svg": picture_svg(build_drive(design, advise=False), 280)}


def _section(drive: Drive, solid: dict[str, Any]) -> dict[str, Any] | None:
    """A helical pair as a plane scene, at z = 0."""
    if drive.rolling.mate == "face":
        return None
    parts = [
        {name: shown[name] for name in ("name", "slides", "placement")} | plane_paths(part, drive)
        for shown, part in zip(solid["parts"], drive.parts, strict=True)
    ]
    return solid | {"plane": True, "box": bounding_box(drive), "parts": parts}


def _cutter(drive: Drive, index: int) -> dict[str, Any] | None:
    tool = cutter_scene(drive, index)
    return tool and tool | {"part": index, "pitch": drive.sized.pitch}


def _contacts(drive: Drive, samples: int) -> dict[str, Any] | None:
    """What the viewer needs to place the points of contact at any angle."""
    mesh, teeth = drive.mesh, drive.design.teeth
    if mesh is None or teeth is None:
        return None
    t, spells = np.linspace(0, drive.rolling.travel, samples), mesh.spells
    layout = mesh.gears[0].layout
    rows = np.c_[spells.facing, flank_crossings(mesh, teeth), spells.start, spells.end]
    return {
        "arc": drive.rolling.arc(t).round(5).tolist(),
        "obliquity": drive.rolling.curve.obliquity(t).round(6).tolist(),
        "pressureAngle": mesh.pressure_angle,
        "period": layout.count // layout.repeats * layout.pitch if layout.closed else None,
        "spells": rows.round(5).tolist(),
    }


def _finding(drive: Drive, finding: Finding) -> dict[str, Any]:
    """The finding, with the place of its tooth in that part's frame."""
    facts = asdict(finding) | {"advice": describe_remedy(finding.remedy), "spot": None}
    index = PART_NAMES.index(finding.part) if finding.part in PART_NAMES else len(drive.gears)
    if finding.tooth is None or index >= len(drive.gears):
        return facts
    gear = drive.gears[index]
    s = np.array([gear.layout.start + finding.tooth * gear.layout.pitch])
    point = complex(gear.track.frame(s)[0][0])
    if finding.angle is None:
        facts["angle"] = math.degrees(drive.rolling.angle_at(s)[0])
    return facts | {"spot": {"part": index, "x": point.real, "y": point.imag}}
