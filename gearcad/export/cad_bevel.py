"""A bevel gear as a solid of the CAD kernel, sewn from its faces. Nothing is cut."""

from typing import Any

from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeFace
from OCP.Geom import Geom_SphericalSurface
from OCP.gp import gp_Ax3, gp_Dir, gp_Pnt
from OCP.ShapeFix import ShapeFix_Face
from OCP.TopoDS import TopoDS_Edge, TopoDS_Face, TopoDS_Solid

from gearcad.export.kernel import (
    joined_edges,
    level_face,
    line_or_arc,
    make_wire,
    patch_face,
    patch_surface,
    reversed_wire,
    sewn_solid,
    wall_faces,
)
from gearcad.parts import bevel_faces
from gearcad.parts.solids import BevelBody


def make_bevel(body: BevelBody) -> TopoDS_Solid:
    """The one solid that the description stands for."""
    surfaces = [patch_surface(patch) for patch in body.band]
    faces = [patch_face(patch) for patch in body.band]
    faces += [_tooth_ends(body, surfaces, each) for each in bevel_faces.tooth_ends(body)]
    for side in bevel_faces.sector_sides(body):
        faces.append(BRepBuilderAPI_MakeFace(joined_edges(_edges(side)), True).Face())
    for wall in filter(None, [bevel_faces.boss_arcs(body), *body.holes]):
        faces += wall_faces(wall, body.bottom, body.top)
    for end, z in ((0, body.top), (-1, body.bottom)):
        contours = bevel_faces.flat_outline(body, end), *body.holes
        faces.append(level_face([make_wire(each, z) for each in contours], z))
    return sewn_solid(faces)


def _tooth_ends(body: BevelBody, surfaces: list[Any], ends: bevel_faces.ToothEnds) -> TopoDS_Face:
    curves = (surfaces[k].VIso(body.band[k].knots_v[ends.end]) for k in ends.patches)
    edges = [BRepBuilderAPI_MakeEdge(curve).Edge() for curve in curves]
    seam = gp_Dir(ends.behind.real, ends.behind.imag, 0)
    sphere = Geom_SphericalSurface(
        gp_Ax3(gp_Pnt(0, 0, body.apex), gp_Dir(0, 0, 1), seam), ends.radius
    )
    # The metal lies below the teeth's edge, so that edge runs clockwise round the face.
    wire = reversed_wire(joined_edges(edges + _edges(ends.closing)))
    mender = ShapeFix_Face(BRepBuilderAPI_MakeFace(sphere, wire, False).Face())
    mender.FixAddNaturalBoundMode = mender.FixMissingSeamMode = mender.FixOrientationMode = 0
    mender.FixWireTool().FixSelfIntersectionMode = 0
    mender.Perform()  # Lays the edges on the sphere.
    return mender.Face()


def _edges(chain: bevel_faces.Chain) -> list[TopoDS_Edge]:
    return [line_or_arc(points.tolist()) for points in chain]
