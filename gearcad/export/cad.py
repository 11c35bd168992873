"""Shapes as CadQuery solids. Importing this module imports CadQuery, which takes seconds."""

import cadquery as cq
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
)
from OCP.gp import gp_Trsf

from gearcad.export.cad_bevel import make_bevel
from gearcad.export.cad_ring import make_ring
from gearcad.export.kernel import (
    extruded,
    joined_edges,
    level_face,
    make_edge,
    make_wire,
    patch_face,
    patch_surface,
    sewn_solid,
)
from gearcad.numerics import Reals
from gearcad.parts.solids import (
    BandedRing,
    BevelBody,
    BooleanSolid,
    Cylinder,
    HelicalWall,
    Loft,
    Prism,
    Solid,
)


def make_solid(solid: Solid) -> cq.Solid:
    """The one CadQuery solid that the description stands for."""
    match solid:
        case Prism():
            section = level_face(
                [make_wire(each, solid.bottom) for each in (solid.outer, *solid.holes)],
                solid.bottom,
            )
            return cq.Solid(extruded(section, solid.top - solid.bottom).wrapped)
        case Loft():
            return _loft(solid)
        case BandedRing():
            return make_ring(solid)
        case BevelBody():
            return make_bevel(solid)
        case Cylinder():
            axis = cq.Vector(solid.end) - cq.Vector(solid.start)
            return cq.Solid.makeCylinder(solid.radius, axis.Length, solid.start, axis)
        case BooleanSolid():
            body: cq.Shape = make_solid(solid.base)
            if solid.added:
                body = body.fuse(*map(make_solid, solid.added))
            if solid.removed:
                body = body.cut(*map(make_solid, solid.removed))
            return body.Solids()[0]


def location(matrix: Reals) -> cq.Location:
    transformation = gp_Trsf()
    transformation.SetValues(*matrix[:3].ravel().tolist())
    return cq.Location(transformation)


def _loft(loft: Loft) -> cq.Solid:
    faces: list[cq.Face] = []
    ends: dict[float, list[cq.Wire]] = {loft.bottom: [], loft.top: []}
    for contour in (loft.outer, *loft.holes):
        if not isinstance(contour, HelicalWall):
            faces += extruded(make_wire(contour, loft.bottom), loft.top - loft.bottom).Faces()
            for z, wires in ends.items():
                wires.append(make_wire(contour, z))
            continue
        for band in contour.bands:
            faces += map(patch_face, band)
            if contour.back:
                low, high = band[0].poles[0, [0, -1], 2]
                faces += extruded(make_wire(contour.back, low), high - low).Faces()
        for (z, wires), end in zip(ends.items(), (0, -1), strict=True):
            curves = (patch_surface(each).VIso(each.knots_v[end]) for each in contour.bands[end])
            edges = [cq.Edge(BRepBuilderAPI_MakeEdge(curve).Edge()) for curve in curves]
            back = [make_edge(edge, z) for edge in contour.back.edges()] if contour.back else []
            wires.append(joined_edges(edges + back))
    return sewn_solid(faces + [level_face(wires, z) for z, wires in ends.items()])
