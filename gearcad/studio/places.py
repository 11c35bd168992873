"""The place at which each finding points: a tooth of any kind of gear, or a pump's vanes."""

import math
from dataclasses import asdict
from typing import Any

import numpy as np

from gearcad.geometry.placement import inverse
from gearcad.manufacture.flank_surfaces import marks_at
from gearcad.mechanism.model import Mechanism, Member
from gearcad.numerics import Reals
from gearcad.report.scene import pitch_points, scene_travels
from gearcad.results import Finding
from gearcad.studio.answers import remedy_buttons

_RING = 1.7
"""In modules: the radius of the ring round a tooth."""
_OF_THE_VANES = ("vane-collision", "backflow")


def placed_finding(mechanism: Mechanism, finding: Finding) -> dict[str, Any]:
    """The finding, with a ``spot`` to ring: a centre in one part's frame, and a radius."""
    facts = asdict(finding) | remedy_buttons(finding.remedy, finding.options) | {"spot": None}
    if finding.code in _OF_THE_VANES and (pump := mechanism.design.pump):
        spot = {"part": "casing", "centre": [0, 0, pump.height / 2], "radius": 1.1 * pump.radius}
        return facts | {"spot": spot}
    member = mechanism.by_name.get(finding.part or "")
    if finding.tooth is None or not member or not member.toothing:
        return facts
    centre = tooth_centre(member, finding.tooth)
    if finding.angle is None:
        facts["angle"] = _nearest_to_mesh(mechanism, member, centre)
    spot = {"part": member.name, "centre": centre.tolist(), "radius": _RING * member.module}
    return facts | {"spot": spot}


def tooth_centre(member: Member, tooth: int) -> Reals:
    """In the part's frame: on a flat gear's bottom face, or else in the middle of the face."""
    assert member.toothing is not None
    if member.gear:
        point = member.gear.tooth_centres[tooth]
        return np.array([point.real, point.imag, 0])
    flanks = member.toothing.flanks()
    sides, across = 2 * tooth + np.arange(2), np.full(2, np.mean(flanks.across_range))
    middle = marks_at(flanks, sides, across)[1:].mean(axis=0)
    return np.asarray(flanks.at(sides, across, middle)[0].mean(axis=0))


def _nearest_to_mesh(mechanism: Mechanism, member: Member, point: Reals) -> float:
    """The driver's angle at which a point is nearest to the pitch point of its first mesh."""
    mesh = next(each for each in mechanism.meshes if member.name in each.names)
    t = scene_travels(mechanism)
    seen = (inverse(mesh.frame_at(t)) @ member.pose(t) @ np.r_[point, 1])[:, :3]
    apart = np.linalg.norm(seen - pitch_points(mechanism, mesh, t), axis=1)
    return math.degrees(t[apart.round(3).argmin()])
