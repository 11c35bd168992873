"""The slow work, which runs in a worker process: whole builds, downloads and thumbnails."""

import base64
import io
import math
import zipfile
from dataclasses import asdict
from typing import Any

import numpy as np

from gearcad.analysis.plane_contacts import flank_crossings
from gearcad.design.design import Design
from gearcad.design.read import load_design
from gearcad.errors import DesignError
from gearcad.export.cutting import cutter_scene
from gearcad.export.files import part_files, report_files, suitable_formats
from gearcad.geometry.placement import in_plane, inverse
from gearcad.mechanism.build import build_mechanism
from gearcad.mechanism.model import Mechanism, Member, Mesh
from gearcad.numerics import Reals
from gearcad.report.headline import headline
from gearcad.report.picture import picture_svg
from gearcad.report.scene import scene, scene_travels
from gearcad.report.summary import summary
from gearcad.results import Finding
from gearcad.studio.design_folder import design_templates
from gearcad.studio.preview import plot_data
from gearcad.studio.shaping import handles
from gearcad.studio.worker import ways_out

REPORT = "report"
"""Offered beside the formats: the files that every build writes."""


def whole_view(design: Design, cutter: str = "") -> dict[str, Any]:
    """All that the page shows of the verified mechanism, with the ``cutter`` of one part."""
    mechanism = build_mechanism(design)
    shown, members = scene(mechanism), mechanism.members
    has_section = not shown["plane"] and all(member.is_flat for member in members)
    section = scene(mechanism, plane=True) if has_section else None
    if flat := shown if shown["plane"] else section:
        for entry, mesh in zip(flat["meshes"], mechanism.distinct_meshes, strict=True):
            entry["contacts"] = _contacts(mesh, scene_travels(mechanism))
        flat["cutter"] = _cutter(mechanism, cutter) if cutter in mechanism.by_name else None
    # A tool is shown at the pitch point of a mesh that is drawn.
    drawn = {name for mesh in mechanism.distinct_meshes for name in mesh.names}
    shown_cut = [each for each in members if each.name in drawn]
    return {
        "scene": shown,
        "section": section,
        "tools": [each.name for each in shown_cut if each.gear and each.gear.tool and flat],
        "verdict": mechanism.verdict,
        "headline": headline(mechanism),
        "module": mechanism.module,
        "rows": summary(mechanism),
        "findings": [_finding(mechanism, finding) for finding in mechanism.findings],
        "plots": plot_data(mechanism.study.plots),
        "pictures": [asdict(picture) for picture in mechanism.study.pictures],
        "handles": handles(mechanism),
    }


def download(design: Design, format_name: str, force: bool) -> dict[str, Any]:
    """The files that ``gearcad build`` writes for one format, singly and as an archive."""
    mechanism = build_mechanism(design)
    if format_name == REPORT:
        files = dict(report_files(mechanism))
    elif mechanism.verdict == "fail" and not force:
        return {"withheld": f"{headline(mechanism)} {mechanism.findings[0]}"}
    else:
        chosen = suitable_formats(mechanism, [format_name])[0]
        files = dict(part_files(mechanism, chosen))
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
    return {"svg": picture_svg(build_mechanism(design, advise=False), 280)}


def _cutter(mechanism: Mechanism, name: str) -> dict[str, Any] | None:
    tool, member = cutter_scene(mechanism, name), mechanism.by_name[name]
    place = {"part": list(mechanism.by_name).index(name), "pitch": math.pi * member.module}
    return tool and tool | place


def _contacts(mesh: Mesh, travels: Reals) -> dict[str, Any] | None:
    """What the viewer needs to place one mesh's points of contact at any angle."""
    if (plane := mesh.plane) is None:
        return None
    t, intervals = mesh.motion.angle(travels), plane.intervals
    crossings = flank_crossings(plane, mesh.driver_thickness)
    return {
        "arc": mesh.pair.arc(t).round(5).tolist(),
        "obliquity": mesh.pair.polar.obliquity(t).round(6).tolist(),
        "pressureAngle": plane.pressure_angle,
        "period": plane.period,
        "loaded": -mesh.motion.load_direction,
        "intervals": np.c_[intervals.facing, crossings, intervals.start, intervals.end]
        .round(5)
        .tolist(),
    }


def _finding(mechanism: Mechanism, finding: Finding) -> dict[str, Any]:
    """The finding, with the place of its tooth in that part's frame."""
    facts = asdict(finding) | ways_out(finding.remedy, finding.options) | {"spot": None}
    member = mechanism.by_name.get(finding.part or "")
    if finding.tooth is None or not member or not member.gear:
        return facts
    point = complex(member.gear.tooth_centres[finding.tooth])
    if finding.angle is None:
        facts["angle"] = _nearest_to_mesh(mechanism, member, point)
    index = list(mechanism.by_name).index(member.name)
    return facts | {
        "spot": {"part": index, "x": point.real, "y": point.imag, "module": member.module}
    }


def _nearest_to_mesh(mechanism: Mechanism, member: Member, point: complex) -> float:
    """The driver's angle at which a point is nearest to the pitch point of its first mesh."""
    mesh = next(each for each in mechanism.meshes if member.name in each.names)
    t = scene_travels(mechanism)
    rotation, shift = in_plane(inverse(mesh.frame_at(t)) @ member.pose(t))
    apart = np.abs(point * rotation + shift - mesh.pair.polar.radius(mesh.motion.angle(t)))
    return math.degrees(t[apart.round(3).argmin()])
