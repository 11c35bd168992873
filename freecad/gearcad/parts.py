"""A part as the shape of a gear in the document."""

import math

import numpy as np
import Part
from FreeCAD import Vector

from freecad.gearcad.solids import make_solid
from gearcad.errors import GearcadError
from gearcad.numerics import Reals
from gearcad.parts.part import GuideLine
from gearcad.parts.part import Part as DesignedPart
from gearcad.parts.solids import BandedRing, BevelBody, BooleanSolid, Loft, Prism, Solid


def make_shape(part: DesignedPart) -> Part.Shape:
    """The part's valid solid; without teeth, its pitch curve."""
    if part.solid is None:
        return Part.Compound([_polyline(line) for line in part.guide_lines("PITCH")])
    problem = f"FreeCAD could not make a valid solid of the {part.name}"
    advice = "Try a slightly different size, or import the STEP file from `gearcad build`."
    try:
        faces = make_solid(part.solid).Faces
        shape = Part.Solid(Part.Shell(_in_lasting_order(faces, _end_heights(part.solid))))
        shape = _without_history(shape)
    except Part.OCCError as error:
        raise GearcadError(f"{problem}: {error}. {advice}") from None
    if not shape.isValid():
        raise GearcadError(f"{problem}. {advice}")
    return shape


def make_path(points: Reals) -> Part.Shape:
    """A wire through points in space; or one vertex, for a point that stands still."""
    moves = np.r_[True, np.linalg.norm(np.diff(points, axis=0), axis=1) > 1e-6]
    vertices = [Vector(*point) for point in points[moves].tolist()]
    return Part.makePolygon(vertices) if vertices[1:] else Part.Vertex(vertices[0])


def _without_history(shape: Part.Shape) -> Part.Shape:
    """The same solid, with nothing but their numbers to name its faces.

    From 1.0, FreeCAD names a face after the steps that made it, and a sketch holds on to that
    name. The steps differ at each build. BREP text keeps the faces' order and drops the names.
    """
    plain = Part.Shape()
    plain.importBrepFromString(shape.exportBrepToString(), False)
    return plain


def _in_lasting_order(faces: list[Part.Face], ends: tuple[float, ...]) -> list[Part.Face]:
    """The two ends, then the body's faces from the axis outward, and last the teeth.

    FreeCAD attaches a sketch to a face by its number, so no number that matters may depend on
    how many teeth there are.
    """

    def rank(face: Part.Face) -> tuple[float, ...]:
        if not isinstance(face.Surface, Part.Plane | Part.Cylinder):
            return (3,)
        box = face.BoundBox
        if box.ZLength < 1e-5:
            return (1, round(box.ZMin, 4), -box.DiagonalLength)
        centre = box.Center
        bearing = math.atan2(round(centre.y, 4) + 0.0, round(centre.x, 4) + 0.0)
        return (2, round(math.hypot(centre.x, centre.y), 4), bearing, box.XLength, centre.z)

    ranks = [rank(face) for face in faces]
    for end in ends:
        level = [each for each in ranks if each[0] == 1 and abs(each[1] - end) < 1e-3]
        if level:
            ranks[ranks.index(min(level))] = (0, end)
    return [faces[index] for index in sorted(range(len(faces)), key=ranks.__getitem__)]


def _end_heights(solid: Solid) -> tuple[float, ...]:
    match solid:
        case BooleanSolid():
            return _end_heights(solid.base)
        case BandedRing():
            return (solid.bottom,) if solid.web_top is None else (solid.bottom, solid.web_top)
        case Prism() | Loft() | BevelBody():
            return solid.bottom, solid.top
    return ()


def _polyline(trace: GuideLine) -> Part.Wire:
    points = [Vector(point.real, point.imag, 0) for point in trace.points.tolist()]
    return Part.makePolygon(points + points[:1] * trace.closed)
