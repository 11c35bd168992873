"""A face gear as a solid of the CAD kernel. Its faces share edges: nothing is cut or sewn."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from OCP.BRep import BRep_Builder
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeVertex
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism
from OCP.Geom import Geom_Circle, Geom_Curve, Geom_CylindricalSurface, Geom_Line, Geom_Surface
from OCP.Geom2d import Geom2d_BSplineCurve, Geom2d_Curve, Geom2d_Line
from OCP.gp import gp_Ax2, gp_Ax3, gp_Dir, gp_Dir2d, gp_Pnt, gp_Pnt2d, gp_Vec
from OCP.TColgp import TColgp_Array1OfPnt2d
from OCP.TopAbs import TopAbs_ShapeEnum
from OCP.TopoDS import (
    TopoDS,
    TopoDS_Edge,
    TopoDS_Face,
    TopoDS_Shell,
    TopoDS_Solid,
    TopoDS_Vertex,
    TopoDS_Wire,
)
from scipy.interpolate import BSpline, make_interp_spline

from gearcad.export.kernel import (
    joined_edges,
    knot_arrays,
    level_face,
    make_wire,
    patch_surface,
    reversed_wire,
    sub_shapes,
)
from gearcad.numerics import TURN, Reals
from gearcad.parts.solids import BandedRing, Patch

_EXACT = 1e-7
_UP = gp_Dir(0, 0, 1)


def make_ring(ring_solid: BandedRing) -> TopoDS_Solid:
    """The one solid that the description stands for."""
    builder, band = BRep_Builder(), ring_solid.band
    surfaces = [patch_surface(patch) for patch in band]
    corners = [[_vertex(patch.poles[0, end]) for patch in band] for end in (0, -1)]
    radials = [
        _edge(surface.UIso(patch.knots_u[0]), inner, outer, *patch.knots_v[[0, -1]])
        for patch, surface, inner, outer in zip(band, surfaces, *corners, strict=True)
    ]
    rims = [
        [
            _edge(surface.VIso(patch.knots_v[end]), first, second, *patch.knots_u[[0, -1]])
            for patch, surface, first, second in zip(
                band, surfaces, ring, _onward(ring), strict=True
            )
        ]
        for end, ring in zip((0, -1), corners, strict=True)
    ]
    faces = [
        _tooth_face(*each)
        for each in zip(band, surfaces, radials, _onward(radials), *rims, strict=True)
    ]
    floor = ring_solid.bottom if ring_solid.web_top is None else ring_solid.web_top
    inner_wall, inner = _wall(band, 0, rims[0], corners[0], ring_solid.inner_radius, floor)
    outer_wall, outer = _wall(
        band, -1, rims[1], corners[1], ring_solid.outer_radius, ring_solid.bottom
    )
    faces += [inner_wall.Reversed(), outer_wall]
    lower, upper = [], []
    for hole in ring_solid.holes:
        sides, below, above = _hole(make_wire(hole, ring_solid.bottom), floor - ring_solid.bottom)
        faces += sides
        lower.append(below)
        upper.append(above)
    if ring_solid.web_top is None:
        lower.append(reversed_wire(inner))
    else:
        faces.append(level_face([inner, *upper], floor))
    faces.append(level_face([outer, *lower], ring_solid.bottom).Reversed())
    shell, solid = TopoDS_Shell(), TopoDS_Solid()
    builder.MakeShell(shell)
    for face in faces:
        builder.Add(shell, face)
    shell.Closed(True)
    builder.MakeSolid(solid)
    builder.Add(solid, shell)
    return solid


def _onward(items: list[Any]) -> list[Any]:
    return [*items[1:], items[0]]


def _vertex(point: Reals) -> TopoDS_Vertex:
    return BRepBuilderAPI_MakeVertex(gp_Pnt(*point.tolist())).Vertex()


def _edge(
    curve: Geom_Curve, first: TopoDS_Vertex, second: TopoDS_Vertex, start: float, end: float
) -> TopoDS_Edge:
    return BRepBuilderAPI_MakeEdge(curve, first, second, float(start), float(end)).Edge()


def _line(u: float, v: float, along_u: bool) -> Geom2d_Line:
    return Geom2d_Line(gp_Pnt2d(u, v), gp_Dir2d(1, 0) if along_u else gp_Dir2d(0, 1))


def _face(surface: Geom_Surface, edges: Sequence[tuple[TopoDS_Edge, bool]]) -> TopoDS_Face:
    """The face inside edges that follow one another, each forward or not."""
    builder, face, wire = BRep_Builder(), TopoDS_Face(), TopoDS_Wire()
    builder.MakeFace(face, surface, _EXACT)
    builder.MakeWire(wire)
    for edge, forward in edges:
        builder.Add(wire, edge if forward else edge.Reversed())
    wire.Closed(True)
    builder.Add(face, wire)
    return face


def _tooth_face(
    patch: Patch,
    surface: Geom_Surface,
    before: TopoDS_Edge,
    after: TopoDS_Edge,
    inner: TopoDS_Edge,
    outer: TopoDS_Edge,
) -> TopoDS_Face:
    face = _face(surface, [(inner, True), (after, True), (outer, False), (before, False)])
    builder = BRep_Builder()
    for edge, end in ((before, 0), (after, -1)):
        builder.UpdateEdge(edge, _line(patch.knots_u[end], 0, False), face, _EXACT)
    for edge, end in ((inner, 0), (outer, -1)):
        builder.UpdateEdge(edge, _line(0, patch.knots_v[end], True), face, _EXACT)
    # With u anticlockwise and v outward, the surface's own normal points into the metal.
    return face.Reversed()


def _wall(
    band: Sequence[Patch],
    end: int,
    rim: Sequence[TopoDS_Edge],
    corners: list[TopoDS_Vertex],
    radius: float,
    z: float,
) -> tuple[TopoDS_Face, TopoDS_Wire]:
    """The cylinder from one edge of the band down to height z, and its anticlockwise foot."""
    builder, (x, y, top) = BRep_Builder(), band[0].poles[0, end].tolist()
    axes = gp_Ax2(gp_Pnt(0, 0, z), _UP, gp_Dir(x, y, 0))
    foot = _vertex(np.array([x, y, z]))
    circle = _edge(Geom_Circle(axes, radius), foot, foot, 0, TURN)
    seam = _edge(Geom_Line(gp_Pnt(x, y, z), _UP), foot, corners[0], 0, top - z)
    edges = [(circle, True), (seam, True), *((edge, False) for edge in rim[::-1]), (seam, False)]
    face = _face(Geom_CylindricalSurface(gp_Ax3(axes), radius), edges)
    builder.UpdateEdge(circle, _line(0, 0, True), face, _EXACT)
    builder.UpdateEdge(seam, _line(TURN, 0, False), _line(0, 0, False), face, _EXACT)
    angle = 0.0
    for patch, edge, start, stop in zip(band, rim, corners, _onward(corners), strict=True):
        curve, angle, apart = _unrolled(patch, end, radius, angle, z)
        builder.UpdateEdge(edge, curve, face, apart)
        builder.UpdateVertex(start, apart)
        builder.UpdateVertex(stop, apart)
    return face, joined_edges([circle])


def _unrolled(
    patch: Patch, end: int, radius: float, start: float, z: float
) -> tuple[Geom2d_Curve, float, float]:
    """A patch's edge on the cylinder, the angle at which it ends, and the tolerance it needs."""
    knots, degree = patch.knots_u, patch.degrees[0]
    edge = BSpline(knots, patch.poles[:, end], degree)

    def unrolled(u: Reals) -> Reals:
        points = edge(u)
        level = points[:, 0] + 1j * points[:, 1]
        return np.c_[start + np.angle(level / level[0]), points[:, 2] - z]

    sites = np.convolve(knots[1:-1], np.ones(degree) / degree, "valid").clip(knots[0], knots[-1])
    flat = make_interp_spline(sites, unrolled(sites), degree, knots)
    probes = np.linspace(knots[0], knots[-1], 8 * len(knots))
    aside = radius * (flat(probes) - unrolled(probes))[:, 0]
    apart = np.hypot(aside, np.hypot(*edge(probes)[:, :2].T) - radius).max()
    poles = TColgp_Array1OfPnt2d(1, len(flat.c))
    for index, pole in enumerate(flat.c.tolist(), start=1):
        poles.SetValue(index, gp_Pnt2d(*pole))
    curve = Geom2d_BSplineCurve(poles, *knot_arrays(*np.unique(knots, return_counts=True)), degree)
    return curve, float(flat.c[-1, 0]), float(1.5 * apart + _EXACT)


def _hole(wire: TopoDS_Wire, height: float) -> tuple[list[TopoDS_Face], TopoDS_Wire, TopoDS_Wire]:
    """The sides of a hole that rises from a clockwise wire, and its lower and upper edge."""
    prism = BRepPrimAPI_MakePrism(wire, gp_Vec(0, 0, height))
    sides = [face.Reversed() for face in sub_shapes(prism.Shape(), TopAbs_ShapeEnum.TopAbs_FACE)]
    return sides, TopoDS.Wire_s(prism.FirstShape()), TopoDS.Wire_s(prism.LastShape())
