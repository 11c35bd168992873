"""A mechanism as plain data for the viewers in ``web/``, which the report and the studio share."""

import base64
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from gearcad.geometry.extent import box_of
from gearcad.geometry.placement import in_plane, placement
from gearcad.mechanism.model import Mechanism, Member, Mesh
from gearcad.numerics import Points, Reals, columns
from gearcad.parts.carrier import PIN_LAYER
from gearcad.parts.part import CUT_LAYER
from gearcad.parts.solids import BooleanSolid, Prism, Solid
from gearcad.parts.svg_paths import guide_path, polygon_path
from gearcad.parts.tessellation import triangulate
from gearcad.parts.triangles import Triangles
from gearcad.report.colours import SHADES
from gearcad.report.vanes import PumpPart, pump_parts

_DETAIL = 0.004
"""In modules: how closely a picture follows the teeth."""
_SAMPLES_A_RADIAN, _MOST_SAMPLES = 120, 7200
"""Of the motion, for each mesh. A viewer draws straight lines between them."""
_PUMP_ROOM = 1.2
"""In the radii of its vanes: from a pump's axis to the edge of the place that it is given."""


def is_plane(mechanism: Mechanism) -> bool:
    """Whether a view along the axes shows every part whole."""
    solids = (member.part.solid for member in mechanism.members)
    bases = (solid.base if isinstance(solid, BooleanSolid) else solid for solid in solids)
    return all(base is None or isinstance(base, Prism) for base in bases)


def scene_travels(mechanism: Mechanism) -> Reals:
    """The driver's travels at which a scene gives whatever moves."""
    most = _MOST_SAMPLES * min(len(mechanism.meshes), 3)
    steps = int(min(most, max(360, _SAMPLES_A_RADIAN * mechanism.travel)))
    return np.linspace(0, mechanism.travel, steps + 1)


def scene(mechanism: Mechanism, plane: bool | None = None, margin: float = 0.0) -> dict[str, Any]:
    """The parts and their motion: SVG paths if it is ``plane``, and else triangles.

    It is plane by default where that shows all of it. ``margin`` widens the box that is shown.
    """
    t, members = scene_travels(mechanism), mechanism.members
    plane = is_plane(mechanism) if plane is None else plane
    shapes = {each.name: _shape(each, plane) for each in mechanism.distinct}
    parts = [
        {
            "name": member.name,
            "shade": shaft % SHADES,
            "slides": bool(member.stroke),
            "placement": member.placement.tolist(),
            **shapes[member.file],
            "given": given_path(member),
            "orbit": _x_and_y(member.orbit(t)) if member.orbit else None,
        }
        for member, shaft in zip(members, mechanism.shaft_numbers, strict=True)
    ]
    positions = [each.position(t) * (each.stroke or 1) for each in members]
    pump = mechanism.design.pump
    box = bounding_box(mechanism) + margin * np.array([-1, -1, 1, 1]) if plane or pump else None
    if pump and box is not None:
        room = _PUMP_ROOM * pump.radius
        for index, part in enumerate(pump_parts(mechanism, t)):
            parts.append(_pump_part(part, index + 1, box[2] + room, plane))
            positions.append(part.angles)
        box = np.array([box[0], min(box[1], -room), box[2] + 2 * room, max(box[3], room)])
    return {
        "plane": plane,
        "loops": mechanism.loops,
        "travel": float(np.degrees(t[-1])),
        "positions": [each.round(6).tolist() for each in positions],
        "box": None if box is None else box.tolist(),
        "parts": parts,
        "meshes": [_mesh(mechanism, mesh, t) for mesh in mechanism.distinct_meshes],
        "trace": _trace(mechanism, t),
    }


def pitch_points(mechanism: Mechanism, mesh: Mesh, t: Reals) -> Reals:
    """In the mesh's frame: in the middle of a flat driver's face, or at a cone's outer end."""
    driver, angle = mechanism.by_name[mesh.names[0]], mesh.motion.angle(t)
    if driver.apex is None:
        radius = mesh.pair.polar.radius(angle)
        height = 0 * radius + (driver.toothing.width / 2 if driver.toothing else 0)
    else:
        radius = mesh.pair.radius(angle)
        height = driver.apex - np.sqrt(np.maximum(mesh.pair.center_distance**2 - radius**2, 0))
    return np.stack([radius, 0 * radius, height], axis=-1)


def packed(values: Any, kind: str = "<f4") -> str:
    """Numbers as the bytes of a typed array, which a page reads ten times faster than a list."""
    return base64.b64encode(np.asarray(values, kind).tobytes()).decode()


def plane_paths(member: Member) -> dict[str, str]:
    """The part's metal, and the lines drawn on it, as SVG path data in its own frame."""

    def lines(*layers: str) -> str:
        return "".join(map(guide_path, member.part.guide_lines(*layers)))

    return {
        "metal": "".join(map(polygon_path, _contours(member, CUT_LAYER))),
        "pitch": lines("PITCH"),
        "marks": lines("CENTER", "MARK")
        + "".join(map(polygon_path, _contours(member, "HUB", "ENGRAVE", PIN_LAYER))),
    }


def given_path(member: Member) -> str:
    """The shape that the member's pitch curve was fitted to, or rounded from; if there is one."""
    if member.given is None:
        return ""
    line = shapely.LineString(columns(member.given))
    line = line.simplify(1e-4 * line.length, preserve_topology=False)
    points = shapely.get_coordinates(line) @ [1, 1j]
    return polygon_path(points, any(each.closed for each in member.part.guide_lines("PITCH")))


def bounding_box(mechanism: Mechanism, moving: bool = True) -> Reals:
    """Left, bottom, right and top of what the mechanism covers in its travel, or at its start."""
    t = np.linspace(0, mechanism.travel, 61) if moving else np.zeros(1)
    swing = np.exp(1j * t) if mechanism.trace and mechanism.trace.swings else 1
    seen = [traced_points(mechanism, scene_travels(mechanism))]
    for member in mechanism.members:
        lines = [line.points for line in member.part.guide_lines(*member.part.drawing)]
        lines += [] if member.given is None else [member.given]
        points = np.concatenate([*lines, *_contours(member, CUT_LAYER)])
        rotation, shift = in_plane(member.pose(t))
        seen.append(((points[:: 1 + len(points) // 1500, None] * rotation + shift) * swing).ravel())
    return np.array(box_of(seen))


def traced_points(mechanism: Mechanism, t: Reals) -> Points:
    """The traced path as it is seen along Z; no points if there is none."""
    return mechanism.trace.points(t)[:, :2] @ [1, 1j] if mechanism.trace else np.empty(0, complex)


def _mesh(mechanism: Mechanism, mesh: Mesh, t: Reals) -> dict[str, Any]:
    """Its pitch point lies ``pitchRadius`` from its driver's axis, along its ``direction``."""
    rotation, shift = in_plane(mesh.frame_at(t) if mesh.carried else np.stack([mesh.frame] * 2))
    radius, _, height = pitch_points(mechanism, mesh, t).round(4).T
    return {
        "parts": mesh.names,
        "label": mesh.label,
        **_x_and_y(shift),
        "direction": np.unwrap(np.angle(rotation)).round(6).tolist(),
        "module": mesh.sized.module,
        "frame": mesh.frame.tolist(),
        "carried": bool(mesh.carried),
        "pitchRadius": radius.tolist(),
        "pitchHeight": height.tolist() if np.ptp(height) else height[:2].tolist(),
    }


def _x_and_y(points: Points) -> dict[str, list[float]]:
    return {"x": points.real.round(4).tolist(), "y": points.imag.round(4).tolist()}


def _trace(mechanism: Mechanism, t: Reals) -> dict[str, Any] | None:
    if not mechanism.trace:
        return None
    x, y, z = mechanism.trace.points(t).round(4).T.tolist()
    part = list(mechanism.by_name).index(mechanism.trace.part)
    return {"part": part, "swings": mechanism.trace.swings, "x": x, "y": y, "z": z}


def _contours(member: Member, *layers: str) -> list[Points]:
    return [each.flatten(_DETAIL * member.module) for each in member.part.contours(*layers)]


def _shape(member: Member, plane: bool) -> dict[str, str]:
    if plane:
        return plane_paths(member)
    assert member.part.solid is not None
    return _triangles([member.part.solid], 3 * _DETAIL * member.module)


def _pump_part(part: PumpPart, shade: int, x: float, plane: bool) -> dict[str, Any]:
    own = part.solids
    shape = (
        {"metal": own.path, "pitch": "", "marks": ""}
        if plane
        else _triangles(own.prisms, own.detail)
    )
    place = {"slides": False, "placement": placement(x).tolist(), "orbit": None}
    return {"name": part.name, "shade": shade % SHADES, "given": "", **place, **shape}


def _triangles(solids: Sequence[Solid], tolerance: float) -> dict[str, str]:
    mesh = Triangles.together([triangulate(each, tolerance) for each in solids])
    return {"vertices": packed(mesh.vertices), "faces": packed(mesh.faces, "<u4")}
