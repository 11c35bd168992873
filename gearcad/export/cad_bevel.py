"""A bevel gear as a CadQuery solid, sewn from its faces. Nothing is cut."""

from typing import Any

import cadquery as cq
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeFace
from OCP.Geom import Geom_SphericalSurface
from OCP.gp import gp_Ax3, gp_Dir, gp_Pnt
from OCP.ShapeFix import ShapeFix_Face

from gearcad.export.kernel import (
    extruded,
    joined_edges,
    level_face,
    make_wire,
    patch_face,
    patch_surface,
    sewn_solid,
)
from gearcad.parts import bevel_faces
from gearcad.parts.solids import BevelBody


def make_bevel(body: BevelBody) -> cq.Solid:
    """The one solid that the description stands for."""
    surfaces = [patch_surface(patch) for patch in body.band]
    faces = [patch_face(patch) for patch in body.band]
    faces += [_tooth_ends(body, surfaces, each) for each in bevel_faces.tooth_ends(body)]
    for side in bevel_faces.sector_sides(body):
        faces.append(cq.Face.makeFromWires(joined_edges(_edges(side))))
    for wall in filter(None, [bevel_faces.boss_arcs(body), *body.holes]):
        faces += extruded(make_wire(wall, body.bottom), body.top - body.bottom).Faces()
    for end, z in ((0, body.top), (-1, body.bottom)):
        contours = bevel_faces.flat_outline(body, end), *body.holes
        faces.append(level_face([make_wire(each, z) for each in contours], z))
    return sewn_solid(faces)


def _tooth_ends(body: BevelBody, surfaces: list[Any], ends: bevel_faces.ToothEnds) -> cq.Face:
    curves = (surfaces[k].VIso(body.band[k].knots_v[ends.end]) for k in ends.patches)
    edges = [cq.Edge(BRepBuilderAPI_MakeEdge(curve).Edge()) for curve in curves]
    seam = gp_Dir(ends.behind.real, ends.behind.imag, 0)
    sphere = Geom_SphericalSurface(
        gp_Ax3(gp_Pnt(0, 0, body.apex), gp_Dir(0, 0, 1), seam), ends.radius
    )
    # The metal lies below the teeth's edge, so that edge runs clockwise round the face.
    wire = cq.Wire(joined_edges(edges + _edges(ends.closing)).wrapped.Reversed())
    mender = ShapeFix_Face(BRepBuilderAPI_MakeFace(sphere, wire.wrapped, False).Face())
    mender.FixAddNaturalBoundMode = mender.FixMissingSeamMode = mender.FixOrientationMode = 0
    mender.FixWireTool().FixSelfIntersectionMode = 0
    mender.Perform()  # Lays the edges on the sphere.
    return cq.Face(mender.Face())


def _edges(chain: bevel_faces.Chain) -> list[cq.Edge]:
    return [
        (cq.Edge.makeLine if len(points) == 2 else cq.Edge.makeThreePointArc)(*map(tuple, points))
        for points in (each.tolist() for each in chain)
    ]
