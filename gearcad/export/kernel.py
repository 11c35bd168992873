"""Edges, wires and faces in OpenCascade, which is CadQuery's kernel.

The kernel is called directly, because CadQuery itself takes as long again to import. Its
parallel modes are left off: they keep threads, which a forked process would wait on for ever.
"""

from collections.abc import Sequence

import numpy as np
from OCP.BRep import BRep_Builder
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakeWire,
    BRepBuilderAPI_Sewing,
)
from OCP.BRepCheck import BRepCheck_Analyzer, BRepCheck_Shell, BRepCheck_Solid, BRepCheck_Status
from OCP.BRepLib import BRepLib
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism
from OCP.GC import GC_MakeArcOfCircle
from OCP.Geom import Geom_BSplineCurve, Geom_BSplineSurface
from OCP.gp import gp_Ax2, gp_Circ, gp_Dir, gp_Pln, gp_Pnt, gp_Vec
from OCP.ShapeFix import ShapeFix_Solid
from OCP.TColgp import TColgp_Array1OfPnt, TColgp_Array2OfPnt
from OCP.TColStd import TColStd_Array1OfInteger, TColStd_Array1OfReal
from OCP.TopAbs import TopAbs_ShapeEnum
from OCP.TopExp import TopExp
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import (
    TopoDS,
    TopoDS_Compound,
    TopoDS_Edge,
    TopoDS_Face,
    TopoDS_Shape,
    TopoDS_Solid,
    TopoDS_Wire,
)
from OCP.TopTools import TopTools_IndexedMapOfShape

from gearcad.geometry.outline import Arc, Outline, Spline
from gearcad.numerics import Reals
from gearcad.parts.solids import Patch

SEWING_TOLERANCE = 1e-5


def make_wire(outline: Outline, z: float = 0) -> TopoDS_Wire:
    """The outline at height z, with one edge for each of its own."""
    if outline.circle:
        centre, radius = outline.circle
        normal = gp_Dir(0, 0, 1 if outline.area > 0 else -1)
        circle = gp_Circ(gp_Ax2(gp_Pnt(centre.real, centre.imag, z), normal), radius)
        return joined_edges([BRepBuilderAPI_MakeEdge(circle).Edge()])
    return joined_edges([make_edge(edge, z) for edge in outline.edges()])


def make_edge(edge: Arc | Spline, z: float) -> TopoDS_Edge:
    """One edge of an outline, at height z."""
    if isinstance(edge, Arc):
        points = (edge.start, edge.middle, edge.end) if edge.bulge else (edge.start, edge.end)
        return line_or_arc([(point.real, point.imag, z) for point in points])
    poles = TColgp_Array1OfPnt(1, len(edge.poles))
    for index, pole in enumerate(edge.poles.tolist(), start=1):
        poles.SetValue(index, gp_Pnt(pole.real, pole.imag, z))
    curve = Geom_BSplineCurve(poles, *knot_arrays(edge.knots, np.array(edge.multiplicities)), 3)
    return BRepBuilderAPI_MakeEdge(curve).Edge()


def line_or_arc(points: Sequence[Sequence[float]]) -> TopoDS_Edge:
    """The line between two points, or the arc through three."""
    places = [gp_Pnt(*point) for point in points]
    if len(places) == 2:
        return BRepBuilderAPI_MakeEdge(*places).Edge()
    return BRepBuilderAPI_MakeEdge(GC_MakeArcOfCircle(*places).Value()).Edge()


def joined_edges(edges: Sequence[TopoDS_Edge]) -> TopoDS_Wire:
    builder = BRepBuilderAPI_MakeWire()
    for edge in edges:
        builder.Add(edge)
    return builder.Wire()


def reversed_wire(wire: TopoDS_Wire) -> TopoDS_Wire:
    return TopoDS.Wire_s(wire.Reversed())


def level_face(wires: Sequence[TopoDS_Wire], z: float) -> TopoDS_Face:
    """The flat face at height z inside an anticlockwise wire and outside clockwise ones."""
    builder = BRepBuilderAPI_MakeFace(gp_Pln(gp_Pnt(0, 0, z), gp_Dir(0, 0, 1)), wires[0], False)
    for hole in wires[1:]:
        builder.Add(hole)
    face = builder.Face()
    # Unless they are stored, the kernel projects each edge onto the plane whenever it looks at it.
    for edge in sub_shapes(face, TopAbs_ShapeEnum.TopAbs_EDGE):
        BRepLib.BuildPCurveForEdgeOnPlane_s(TopoDS.Edge_s(edge), face)
    return face


def extruded(shape: TopoDS_Shape, height: float) -> TopoDS_Shape:
    return BRepPrimAPI_MakePrism(shape, gp_Vec(0, 0, height)).Shape()


def wall_faces(outline: Outline, bottom: float, top: float) -> list[TopoDS_Shape]:
    """The upright faces that stand on an outline."""
    wall = extruded(make_wire(outline, bottom), top - bottom)
    return sub_shapes(wall, TopAbs_ShapeEnum.TopAbs_FACE)


def sub_shapes(shape: TopoDS_Shape, kind: TopAbs_ShapeEnum) -> list[TopoDS_Shape]:
    """The shape's edges, faces, shells or solids, each once."""
    found = TopTools_IndexedMapOfShape()
    TopExp.MapShapes_s(shape, kind, found)
    return [found.FindKey(index) for index in range(1, found.Extent() + 1)]


def patch_surface(patch: Patch) -> Geom_BSplineSurface:
    """The B-spline surface of a patch."""
    count_u, count_v, _ = patch.poles.shape
    poles = TColgp_Array2OfPnt(1, count_u, 1, count_v)
    for u, row in enumerate(patch.poles.tolist(), start=1):
        for v, pole in enumerate(row, start=1):
            poles.SetValue(u, v, gp_Pnt(*pole))
    (knots_u, repeats_u), (knots_v, repeats_v) = (
        knot_arrays(*np.unique(knots, return_counts=True))
        for knots in (patch.knots_u, patch.knots_v)
    )
    return Geom_BSplineSurface(poles, knots_u, knots_v, repeats_u, repeats_v, *patch.degrees)


def patch_face(patch: Patch) -> TopoDS_Face:
    return BRepBuilderAPI_MakeFace(patch_surface(patch), 1e-7).Face()


def sewn_solid(faces: Sequence[TopoDS_Shape]) -> TopoDS_Solid:
    """The solid inside faces that meet edge to edge."""
    sewing = BRepBuilderAPI_Sewing(SEWING_TOLERANCE)
    for face in faces:
        sewing.Add(face)
    sewing.Perform()
    shell = sub_shapes(sewing.SewedShape(), TopAbs_ShapeEnum.TopAbs_SHELL)[0]
    return ShapeFix_Solid().SolidFromShell(TopoDS.Shell_s(shell))


def is_valid(solid: TopoDS_Shape) -> bool:
    """The kernel's checks of a solid, its shells and its faces.

    A prism's top is its bottom, moved. The analyser would check both, and those two faces take
    most of its time, so it is given each face once, wherever that stands.
    """
    builder, faces, seen = BRep_Builder(), TopoDS_Compound(), TopTools_IndexedMapOfShape()
    builder.MakeCompound(faces)
    for face in sub_shapes(solid, TopAbs_ShapeEnum.TopAbs_FACE):
        if not seen.Contains(unmoved := face.Located(TopLoc_Location())):
            seen.Add(unmoved)
            builder.Add(faces, face)
    statuses = list(BRepCheck_Solid(TopoDS.Solid_s(solid)).Status())
    for shell in sub_shapes(solid, TopAbs_ShapeEnum.TopAbs_SHELL):
        check = BRepCheck_Shell(TopoDS.Shell_s(shell))
        statuses += [*check.Status(), check.Closed(), check.Orientation()]
    is_whole = set(statuses) == {BRepCheck_Status.BRepCheck_NoError}
    return is_whole and BRepCheck_Analyzer(faces).IsValid()


def knot_arrays(
    values: Reals, repeats: Reals
) -> tuple[TColStd_Array1OfReal, TColStd_Array1OfInteger]:
    """Distinct knots and their multiplicities, as the kernel's arrays."""
    knots = TColStd_Array1OfReal(1, len(values))
    multiplicities = TColStd_Array1OfInteger(1, len(values))
    for index, (value, repeat) in enumerate(
        zip(values.tolist(), repeats.tolist(), strict=True), start=1
    ):
        knots.SetValue(index, value)
        multiplicities.SetValue(index, repeat)
    return knots, multiplicities
