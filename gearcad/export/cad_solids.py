"""Each kind of solid, translated for the OpenCascade kernel."""

import math
from collections.abc import Sequence

import numpy as np
from OCP.BRepAlgoAPI import BRepAlgoAPI_BooleanOperation, BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge
from OCP.BRepPrimAPI import BRepPrimAPI_MakeCylinder
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt
from OCP.TopAbs import TopAbs_ShapeEnum
from OCP.TopoDS import TopoDS_Shape, TopoDS_Solid, TopoDS_Wire
from OCP.TopTools import TopTools_ListOfShape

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
    sub_shapes,
    wall_faces,
)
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


def kernel_solid(solid: Solid) -> TopoDS_Shape:
    """The one solid that the description stands for."""
    match solid:
        case Prism():
            section = level_face(
                [make_wire(each, solid.bottom) for each in (solid.outer, *solid.holes)],
                solid.bottom,
            )
            return extruded(section, solid.top - solid.bottom)
        case Loft():
            return _loft(solid)
        case BandedRing():
            return make_ring(solid)
        case BevelBody():
            return make_bevel(solid)
        case Cylinder():
            axis = np.subtract(solid.end, solid.start).tolist()
            frame = gp_Ax2(gp_Pnt(*solid.start), gp_Dir(*axis))
            return BRepPrimAPI_MakeCylinder(frame, solid.radius, math.hypot(*axis)).Shape()
        case BooleanSolid():
            body = _combined(BRepAlgoAPI_Fuse(), kernel_solid(solid.base), solid.added)
            body = _combined(BRepAlgoAPI_Cut(), body, solid.removed)
            return sub_shapes(body, TopAbs_ShapeEnum.TopAbs_SOLID)[0]


def _combined(
    operation: BRepAlgoAPI_BooleanOperation, body: TopoDS_Shape, others: Sequence[Solid]
) -> TopoDS_Shape:
    if not others:
        return body
    arguments, tools = TopTools_ListOfShape(), TopTools_ListOfShape()
    arguments.Append(body)
    for other in others:
        tools.Append(kernel_solid(other))
    operation.SetArguments(arguments)
    operation.SetTools(tools)
    operation.Build()
    return operation.Shape()


def _loft(loft: Loft) -> TopoDS_Solid:
    faces: list[TopoDS_Shape] = []
    ends: dict[float, list[TopoDS_Wire]] = {loft.bottom: [], loft.top: []}
    for contour in (loft.outer, *loft.holes):
        if not isinstance(contour, HelicalWall):
            faces += wall_faces(contour, loft.bottom, loft.top)
            for z, wires in ends.items():
                wires.append(make_wire(contour, z))
            continue
        for band in contour.bands:
            faces += map(patch_face, band)
            if contour.back:
                low, high = band[0].poles[0, [0, -1], 2]
                faces += wall_faces(contour.back, low, high)
        for (z, wires), end in zip(ends.items(), (0, -1), strict=True):
            curves = (patch_surface(each).VIso(each.knots_v[end]) for each in contour.bands[end])
            edges = [BRepBuilderAPI_MakeEdge(curve).Edge() for curve in curves]
            back = [make_edge(edge, z) for edge in contour.back.edges()] if contour.back else []
            wires.append(joined_edges(edges + back))
    return sewn_solid(faces + [level_face(wires, z) for z, wires in ends.items()])
