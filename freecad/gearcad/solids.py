"""Descriptions of solids as FreeCAD's shapes."""

from collections.abc import Sequence

import numpy as np
import Part
from FreeCAD import Placement, Rotation, Vector

from gearcad.geometry.outline import Arc, Outline, Spline
from gearcad.parts import bevel_faces
from gearcad.parts.solids import (
    BandedRing,
    BevelBody,
    BooleanSolid,
    Cylinder,
    HelicalWall,
    Loft,
    Patch,
    Prism,
    Solid,
)


def make_solid(solid: Solid) -> Part.Shape:
    """The one solid that the description stands for."""
    match solid:
        case Prism():
            wires = [_wire(each, solid.bottom) for each in (solid.outer, *solid.holes)]
            return _extruded(_level_face(wires, solid.bottom), solid.top - solid.bottom)
        case Loft():
            return _loft(solid)
        case BandedRing():
            return _banded_ring(solid)
        case BevelBody():
            return _bevel(solid)
        case Cylinder():
            start, axis = Vector(*solid.start), Vector(*solid.end) - Vector(*solid.start)
            return Part.makeCylinder(solid.radius, axis.Length, start, axis)
        case BooleanSolid():
            body = make_solid(solid.base)
            if solid.added:
                body = body.fuse([make_solid(each) for each in solid.added])
            if solid.removed:
                body = body.cut([make_solid(each) for each in solid.removed])
            return body.Solids[0]


def _loft(loft: Loft) -> Part.Shape:
    faces = []
    ends: dict[float, list[Part.Wire]] = {loft.bottom: [], loft.top: []}
    for contour in (loft.outer, *loft.holes):
        if not isinstance(contour, HelicalWall):
            faces += _extruded(_wire(contour, loft.bottom), loft.top - loft.bottom).Faces
            for z, wires in ends.items():
                wires.append(_wire(contour, z))
            continue
        bands = [[_surface(patch) for patch in band] for band in contour.bands]
        faces += [surface.toShape() for band in bands for surface in band]
        if contour.back:
            for low, high in (band[0].poles[0, [0, -1], 2] for band in contour.bands):
                faces += _extruded(_wire(contour.back, low), high - low).Faces
        for (z, wires), end in zip(ends.items(), (0, -1), strict=True):
            edges = [_border(surface, end) for surface in bands[end]]
            back = [_edge(edge, z) for edge in contour.back.edges()] if contour.back else []
            wires.append(Part.Wire(edges + back))
    return _sewn(faces + [_level_face(wires, z) for z, wires in ends.items()])


def _banded_ring(ring: BandedRing) -> Part.Shape:
    band = [_surface(patch) for patch in ring.band]
    floor = ring.bottom if ring.web_top is None else ring.web_top
    inner_wall, inner = _wall(band, 0, ring.inner_radius, floor)
    outer_wall, outer = _wall(band, -1, ring.outer_radius, ring.bottom)
    faces = [surface.toShape() for surface in band] + [inner_wall, outer_wall]
    holes = [_wire(hole, ring.bottom) for hole in ring.holes]
    if ring.web_top is None:
        return _sewn([*faces, _level_face([outer, inner.reversed()], ring.bottom)])
    faces += [side for hole in holes for side in _extruded(hole, floor - ring.bottom).Faces]
    faces.append(_level_face([inner, *(_wire(hole, floor) for hole in ring.holes)], floor))
    return _sewn([*faces, _level_face([outer, *holes], ring.bottom)])


def _wall(
    band: list[Part.BSplineSurface], end: int, radius: float, z: float
) -> tuple[Part.Face, Part.Wire]:
    """The cylinder from one edge of the band down to height z, and its anticlockwise foot."""
    rim = Part.Wire([_border(surface, end) for surface in band])
    corner = rim.Vertexes[0].Point
    # The cylinder's seam goes under a corner of the band, where it splits no edge.
    circle = Part.Circle(Vector(0, 0, z), Vector(0, 0, 1), radius)
    circle.XAxis = Vector(corner.x, corner.y, 0)
    wall = Part.Face(Part.Cylinder(circle), Part.Wire(circle.toShape()))
    wall.addWire(rim.reversed())
    wall.fix(1e-7, 1e-7, 1e-3)  # Adds the seam, and lays the edges on the cylinder.
    return wall, Part.Wire(circle.toShape())


def _bevel(body: BevelBody) -> Part.Shape:
    band = [_surface(patch) for patch in body.band]
    faces = [surface.toShape() for surface in band]
    for ends in bevel_faces.tooth_ends(body):
        sphere, seam = Part.Sphere(), Rotation(Vector(0, 0, 1), np.angle(ends.behind, deg=True))
        sphere.Radius = ends.radius
        sphere.transform(Placement(Vector(0, 0, body.apex), seam).toMatrix())
        edges = [_border(band[k], ends.end) for k in ends.patches] + _chain(ends.closing)
        # Given a list of wires, FreeCAD would take this one for a hole in the whole sphere.
        faces.append(Part.Face(sphere, Part.Wire(edges)))
        faces[-1].fix(1e-7, 1e-7, 1e-3)  # Lays the edges on the sphere.
    faces += [Part.Face(Part.Wire(_chain(side))) for side in bevel_faces.sector_sides(body)]
    for wall in filter(None, [bevel_faces.boss_arcs(body), *body.holes]):
        faces += _extruded(_wire(wall, body.bottom), body.top - body.bottom).Faces
    for end, z in ((0, body.top), (-1, body.bottom)):
        contours = bevel_faces.flat_outline(body, end), *body.holes
        faces.append(_level_face([_wire(each, z) for each in contours], z))
    return _sewn(faces)


def _chain(chain: bevel_faces.Chain) -> list[Part.Edge]:
    edges = ([Vector(*point) for point in each.tolist()] for each in chain)
    return [(Part.LineSegment if len(each) == 2 else Part.Arc)(*each).toShape() for each in edges]


def _border(surface: Part.BSplineSurface, end: int) -> Part.Edge:
    """The edge along u at the first or the last v."""
    return surface.vIso(surface.getVKnots()[end]).toShape()


def _sewn(faces: Sequence[Part.Face]) -> Part.Shape:
    """The solid inside faces that meet edge to edge."""
    skin = Part.Compound(faces)
    skin.sewShape()
    return Part.Solid(skin.Shells[0])


def _extruded(shape: Part.Shape, height: float) -> Part.Shape:
    return shape.extrude(Vector(0, 0, height))


def _level_face(wires: list[Part.Wire], z: float) -> Part.Face:
    """The flat face at height z inside an anticlockwise wire and outside clockwise ones."""
    return Part.Face(Part.Plane(Vector(0, 0, z), Vector(0, 0, 1)), wires)


def _surface(patch: Patch) -> Part.BSplineSurface:
    (knots_u, repeats_u), (knots_v, repeats_v) = (
        [column.tolist() for column in np.unique(knots, return_counts=True)]
        for knots in (patch.knots_u, patch.knots_v)
    )
    poles = [[Vector(*pole) for pole in row] for row in patch.poles.tolist()]
    surface = Part.BSplineSurface()
    surface.buildFromPolesMultsKnots(
        poles, repeats_u, repeats_v, knots_u, knots_v, False, False, *patch.degrees
    )
    return surface


def _wire(outline: Outline, z: float) -> Part.Wire:
    if outline.circle:
        centre, radius = outline.circle
        normal = Vector(0, 0, 1 if outline.area > 0 else -1)
        return Part.Wire(Part.Circle(_point(centre, z), normal, radius).toShape())
    return Part.Wire([_edge(edge, z) for edge in outline.edges()])


def _edge(edge: Arc | Spline, z: float) -> Part.Edge:
    if isinstance(edge, Arc):
        start, middle, end = (_point(point, z) for point in (edge.start, edge.middle, edge.end))
        return (
            Part.Arc(start, middle, end) if edge.bulge else Part.LineSegment(start, end)
        ).toShape()
    curve = Part.BSplineCurve()
    poles = [_point(pole, z) for pole in edge.poles.tolist()]
    curve.buildFromPolesMultsKnots(poles, edge.multiplicities, edge.knots.tolist(), False, 3)
    return curve.toShape()


def _point(point: complex, z: float) -> Vector:
    return Vector(point.real, point.imag, z)
