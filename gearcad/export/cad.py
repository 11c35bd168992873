"""Solids and assemblies for CadQuery. Importing this module imports it, which takes seconds."""

import math
from collections.abc import Mapping

import cadquery as cq
from OCP.gp import gp_Trsf

from gearcad.export.cad_solids import kernel_solid
from gearcad.mechanism.model import Mechanism
from gearcad.numerics import Reals
from gearcad.parts.solids import Solid
from gearcad.report.colours import solid_colour


def make_solid(solid: Solid) -> cq.Solid:
    """The one CadQuery solid that the description stands for."""
    return cq.Solid(kernel_solid(solid))


def location(matrix: Reals) -> cq.Location:
    transformation = gp_Trsf()
    transformation.SetValues(*matrix[:3].ravel().tolist())
    return cq.Location(transformation)


def make_assembly(
    mechanism: Mechanism, solids: Mapping[str, cq.Solid], angle: float = 0
) -> cq.Assembly:
    """Every member, named and in mesh after ``angle`` degrees of the driver's travel.

    ``solids`` has each part's solid by its file's name. Equal members refer to one solid.
    """
    assembly = cq.Assembly(name=mechanism.stem)
    for member, shaft in zip(mechanism.members, mechanism.shaft_numbers, strict=True):
        place, colour = location(member.pose(math.radians(angle))), cq.Color(*solid_colour(shaft))
        assembly.add(solids[member.file], name=member.name, loc=place, color=colour)
    return assembly
