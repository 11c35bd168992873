"""The slow views, which are made in a worker process: whole builds and downloads."""

import base64
import io
import math
import zipfile
from dataclasses import asdict
from typing import Any

import numpy as np

from gearcad.design.design import Design
from gearcad.errors import DesignError
from gearcad.explore.limits import is_number
from gearcad.explore.sweeps import USUAL_FIGURES
from gearcad.explore.trials import flattened
from gearcad.export.cutting import cutter_scene
from gearcad.export.files import part_files, report_files, suitable_formats
from gearcad.mechanism.model import Mechanism, Mesh
from gearcad.numerics import Reals
from gearcad.report.headline import headline
from gearcad.report.json_view import report_of
from gearcad.report.scene import is_plane, packed, scene, scene_travels
from gearcad.report.summary import summary
from gearcad.studio.dragging import handles
from gearcad.studio.given_input import add_input, given_rows
from gearcad.studio.last_build import built
from gearcad.studio.places import placed_finding
from gearcad.studio.preview import plot_data

REPORT = "report"
"""Offered beside the formats: the files that every build writes."""


def whole_view(design: Design, cutter: str = "", in_space: bool = False) -> dict[str, Any]:
    """All that the page shows of the verified mechanism, with the ``cutter`` of one part.

    Gears that a plane view shows whole get their solids only if they are wanted ``in_space``.
    """
    mechanism = built(design)
    members, is_whole = mechanism.members, is_plane(mechanism)
    has_solids = all(member.part.solid for member in members)
    plane = _scene(mechanism, True) if all(member.is_flat for member in members) else None
    if plane:
        plane["cutter"] = _cutter(mechanism, cutter) if cutter in mechanism.by_name else None
        add_input(plane, mechanism)
    # A tool is shown at the pitch point of a mesh that is drawn.
    drawn = {name for mesh in mechanism.distinct_meshes for name in mesh.names}
    shown_cut = [each for each in members if each.name in drawn]
    return {
        "plane": plane,
        "space": _scene(mechanism, False) if has_solids and (in_space or not is_whole) else None,
        "isPlane": is_whole,
        "hasSolids": has_solids,
        "tools": [each.name for each in shown_cut if each.gear and each.gear.tool and plane],
        "verdict": mechanism.verdict,
        "headline": headline(mechanism),
        "module": mechanism.module,
        "rows": summary(mechanism),
        "figures": _numeric_figures(mechanism),
        "findings": [placed_finding(mechanism, finding) for finding in mechanism.findings],
        "plots": plot_data(mechanism.study.plots),
        "givenRows": given_rows(mechanism),
        "pictures": [asdict(picture) for picture in mechanism.study.pictures],
        "handles": handles(mechanism),
    }


def download(design: Design, format_name: str, force: bool) -> dict[str, Any]:
    """The files that ``gearcad build`` writes for one format, singly and as an archive."""
    mechanism = built(design)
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


def _scene(mechanism: Mechanism, plane: bool) -> dict[str, Any]:
    shown, t = scene(mechanism, plane), scene_travels(mechanism)
    for entry, mesh in zip(shown["meshes"], mechanism.distinct_meshes, strict=True):
        entry["contacts"] = _contacts(mesh, t, plane)
    return shown


def _contacts(mesh: Mesh, travels: Reals, plane: bool) -> dict[str, Any] | None:
    """What the viewer needs to place one mesh's points of contact at any angle."""
    if not mesh.marks:
        return None
    marks = mesh.marks()
    kept = marks.points[:, 0, 2] == 0 if plane else slice(None)
    is_loaded = marks.facing == -mesh.motion.load_direction
    return {
        "arc": mesh.pair.arc(mesh.motion.angle(travels)).round(5).tolist(),
        "period": marks.period,
        "paths": np.c_[is_loaded, marks.start, marks.end][kept].round(5).tolist(),
        "points": packed(marks.points[kept]),
    }


def _cutter(mechanism: Mechanism, name: str) -> dict[str, Any] | None:
    tool, member = cutter_scene(mechanism, name), mechanism.by_name[name]
    place = {"part": list(mechanism.by_name).index(name), "pitch": math.pi * member.module}
    return tool and tool | place


def _numeric_figures(mechanism: Mechanism) -> dict[str, list[str]]:
    """The names in the report that an optimiser could aim at."""
    listed = ("findings.", "design.", "format")
    names = [
        name
        for name, value in flattened(report_of(mechanism))
        if is_number(value) and not name.startswith(listed) and not name[-1].isdecimal()
    ]
    places = (".value", ".angle", ".tooth")
    located = {name.removesuffix(".value") for name in names if name.endswith(".value")}
    extras = {name + place for name in located for place in places}
    usual = [name for name in USUAL_FIGURES if name in names]
    return {"usual": usual, "others": [name for name in names if name not in {*extras, *usual}]}
