"""The cut itself: a tool's successive positions, as drawings and as an animation."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from gearcad.design.output import Output
from gearcad.errors import DesignError
from gearcad.export.dxf import dxf_bytes
from gearcad.export.svg import svg_bytes
from gearcad.geometry.extent import box_of
from gearcad.geometry.placement import in_plane, inverse
from gearcad.manufacture.generating import UnrolledCut
from gearcad.manufacture.tool_motion import GeneratingMotion
from gearcad.mechanism.model import Mechanism
from gearcad.numerics import columns
from gearcad.parts.part import CUT_LAYER, Drawing, GuideLine, Note
from gearcad.parts.svg_paths import polygon_path
from gearcad.report.page import render

_MOST_DRAWN, _SHOWN_A_PITCH = 4000, 16
_POSES_A_PITCH, _MOST_POSES = 24, 20_000
_HOB_TEETH = 9
"""Drawn to each side of the tooth that is at work."""


def simulation_files(mechanism: Mechanism, per_pitch: int) -> Iterator[tuple[str, bytes]]:
    """cutting.html, and for each gear that a rolling tool makes, its positions as SVG and DXF."""
    if mechanism.design.teeth is None:
        raise DesignError("teeth", "there is nothing to cut without teeth.", {"teeth.count": 30})
    if all(member.is_conical for member in mechanism.members):
        cause = (
            "no hob or shaper cuts bevel teeth. `gearcad build` shows them turning, in its report."
        )
        raise DesignError("mate.type", cause)
    gears = (member.gear for member in mechanism.distinct)
    found = [GeneratingMotion(gear, gear.tool) for gear in gears if gear and gear.tool]
    machines = {
        each.name: machine
        for each in mechanism.distinct
        if each.toothing and (machine := each.toothing.generating())
    }
    unrolled = {name: cut for name, each in machines.items() if (cut := each.unrolled(per_pitch))}
    if not found and not unrolled:
        cause = (
            "no hob or shaper makes these parts, so there is no cut to show. See `gearcad check`."
        )
        raise DesignError("cutter.type", cause)
    output: Output = replace(mechanism.design.output, kerf=0)
    drawings = {cutting.gear.name: _positions(cutting, per_pitch) for cutting in found}
    drawings |= {name: _unrolled_positions(sections) for name, sections in unrolled.items()}
    for name, drawing in drawings.items():
        yield f"cutting-{name}.svg", svg_bytes(drawing, output)
        yield f"cutting-{name}.dxf", dxf_bytes(drawing, output)
    cuts = [_animation(each) for each in found]
    for name in unrolled:
        machine = machines[name]
        title = f"The {name}, cut by a {machine.tool}"
        cuts += [_unrolled_animation(title, each) for each in machine.unrolled(_SHOWN_A_PITCH)]
    yield "cutting.html", render("cutting.html", cuts=cuts).encode()


def cutter_scene(mechanism: Mechanism, name: str) -> dict[str, Any] | None:
    """A member's tool as an SVG path, with its ``poses`` [x, y, angle] in that member's frame.

    The poses are evenly spaced over the driver's travel, and keep the tool at the pitch point of
    the member's first mesh. A hob's path has a few teeth only, so it jumps back by whole pitches:
    take the nearest pose. None for a gear that no rolling tool makes.
    """
    member = mechanism.by_name[name]
    if not (gear := member.gear) or not gear.tool:
        return None
    mesh = next(each for each in mechanism.meshes if name in each.names)
    pair, ends = mesh.pair, mesh.motion.angle(np.array([0, mechanism.travel]))
    count = min(
        _MOST_POSES, round(_POSES_A_PITCH * float(np.ptp(pair.arc(ends))) / mesh.sized.pitch)
    )
    t = mesh.motion.angle(np.linspace(0, mechanism.travel, max(count, 2) + 1))
    s = pair.arc(t)
    if member.file != name:  # Another member's part: find the pitch point on that part's own s.
        rotation, shift = in_plane(inverse(member.placement) @ mesh.frame)
        start = np.atleast_1d(pair.polar.radius(t[0]) * rotation + shift)
        near = gear.spacing.centres[np.abs(gear.tooth_centres - start).argmin()]
        way = gear.pitch_curve.side * pair.curves[mesh.names.index(name)].side
        s = gear.pitch_curve.locate(start, np.array([near]))[0] + way * (s - s[0])
    return _scene(GeneratingMotion(gear, gear.tool), s)


def _scene(cutting: GeneratingMotion, s: Any) -> dict[str, Any]:
    rotation, shift = cutting.poses(s)
    if teeth := cutting.tool.teeth:
        outline = cutting.outline(range(teeth), 18)
    else:
        outline = cutting.outline(range(-_HOB_TEETH, _HOB_TEETH + 1), 18)
        outline = np.r_[outline, outline[[-1, 0]] + 2 * cutting.gear.form.module]
        shift = shift + 1j * rotation * cutting.gear.form.pitch * cutting.tooth_at_work(s)
    poses = np.c_[shift.real, shift.imag, np.unwrap(np.angle(rotation))]
    return {"path": polygon_path(outline), "poses": poses.round(5).tolist()}


def _animation(cutting: GeneratingMotion) -> dict[str, Any]:
    gear, teeth = cutting.gear, cutting.tool.teeth
    s = cutting.steps(max(2, min(_SHOWN_A_PITCH, _MOST_DRAWN // gear.spacing.count)))
    contours = [each.flatten(0.01 * gear.form.module) for each in gear.blank_contours]
    return {
        "title": f"The {gear.name}, cut by " + (f"a shaper of {teeth} teeth" if teeth else "a hob"),
        "blank": "".join(map(polygon_path, contours)),
        "box": box_of(contours, 4 * gear.form.module),
        **_scene(cutting, s),
    }


def _unrolled_animation(title: str, cut: UnrolledCut) -> dict[str, Any]:
    """Unrolling bends the tool differently at each position, so each has a path of its own."""
    return {
        "title": f"{title}: unrolled at radius {cut.radius:.4g} mm",
        "blank": polygon_path(cut.blank),
        "box": box_of([cut.blank], float(np.ptp(cut.blank.real)) / 25),
        "paths": [polygon_path(each.round(2)) for each in cut.positions],
        "poses": [[0, 0, 0]] * len(cut.positions),
    }


def _unrolled_positions(sections: Sequence[UnrolledCut]) -> Drawing:
    """One section below another."""
    layers: dict[str, list[GuideLine | Note]] = defaultdict(list)
    letters = float(np.ptp(sections[0].blank.real)) / 30
    spacing = float(np.ptp(sections[0].blank.imag)) + 4 * letters
    for row, cut in enumerate(sections):
        shift = -1j * row * spacing
        edges = shapely.MultiLineString([columns(each) for each in cut.positions])
        within = shapely.get_parts(shapely.clip_by_rect(edges, *box_of([cut.blank], letters / 2)))
        layers["CUTTER"] += [GuideLine(np.array(each.coords) @ [1, 1j] + shift) for each in within]
        layers["BLANK"].append(GuideLine(cut.blank + shift, closed=True))
        layers["PITCH"].append(GuideLine(cut.pitch_curve + shift))
        below = cut.blank[-2:].mean() + shift - 1j * letters
        layers["NOTES"].append(Note(f"Unrolled at radius {cut.radius:.6g} mm", below, letters))
    return {name: tuple(items) for name, items in layers.items()}


def _positions(cutting: GeneratingMotion, per_pitch: int) -> Drawing:
    """At each position, the three teeth of the tool that are at work."""
    gear = cutting.gear
    first, last = cutting.steps(1)[[0, -1]]
    s = np.linspace(
        first,
        last,
        min(round(per_pitch * (last - first) / gear.form.pitch), _MOST_DRAWN),
        endpoint=False,
    )
    traces = []
    for rotation, shift, tooth in zip(
        *cutting.poses(s), cutting.tooth_at_work(s).astype(int), strict=True
    ):
        traces.append(
            GuideLine(cutting.outline(range(tooth - 1, tooth + 2), 18) * rotation + shift)
        )
    pitch = GuideLine(gear.pitch_curve.polyline(max(24, 720 // gear.pitch_curve.lobes)))
    return {"CUTTER": tuple(traces), "PITCH": (pitch,), CUT_LAYER: (gear.outline,)}
