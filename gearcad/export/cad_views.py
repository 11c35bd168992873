"""A part in CadQuery's other forms: tagged workplanes, and its plane section."""

import cadquery as cq
import numpy as np

from gearcad.errors import DesignError
from gearcad.export.kernel import level_face, make_wire
from gearcad.geometry.distance import Boundary
from gearcad.parts.part import CUT_LAYER, Part

_ON = 1e-4
"""In millimetres: how near a vertex must be to a surface to lie on it."""


def tagged(solid: cq.Solid, part: Part) -> cq.Workplane:
    """The solid, with what it has of the faces ``bottom``, ``top``, ``hub`` and ``bore``."""
    faces = [
        (face, np.array([each.toTuple() for each in face.Vertices()])) for face in solid.Faces()
    ]
    tags = {
        name: [face for face, corners in faces if np.abs(corners[:, 2] - z).max() < _ON]
        for name, z in part.levels.items()
    }
    if part.bore:
        wall = Boundary(part.bore, part.bore.cumulative_length[-1] / 50)
        reach = part.bore.cumulative_length[-1] / 25
        tags["bore"] = [
            face
            for face, corners in faces
            if np.ptp(corners[:, 2]) > _ON
            and np.abs(wall.measure(corners[:, 0] + 1j * corners[:, 1], reach)[0]).max() < _ON
        ]
    workplane = cq.Workplane(obj=solid)
    for name, found in tags.items():
        workplane.newObject(found).tag(name)
    return workplane


def section_wires(part: Part) -> list[cq.Wire]:
    """The contours at z = 0: the outer one, then the holes."""
    contours = part.contours(CUT_LAYER)
    if not contours:
        cause = "only a flat gear with teeth has a plane section. Use solid() for any other."
        raise DesignError(part.name, cause)
    return [cq.Wire(make_wire(each)) for each in contours]


def section_sketch(part: Part) -> cq.Sketch:
    face = level_face([wire.wrapped for wire in section_wires(part)], 0)
    return cq.Sketch(obj=cq.Compound.makeCompound([cq.Face(face)]))
