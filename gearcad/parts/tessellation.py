"""Solids as closed triangle meshes, to an absolute tolerance, without a CAD kernel."""

import numpy as np

from gearcad.geometry.outline import Outline
from gearcad.parts.bevel_triangles import bevel_triangles
from gearcad.parts.loft_triangles import loft_triangles
from gearcad.parts.ring_triangles import ring_triangles
from gearcad.parts.solids import BandedRing, BevelBody, BooleanSolid, Cylinder, Loft, Prism, Solid
from gearcad.parts.triangles import Triangles, as_manifold, from_manifold, stack


def triangulate(solid: Solid, tolerance: float) -> Triangles:
    """The solid's surface, nowhere further than ``tolerance`` from the true one."""
    match solid:
        case Prism():
            rings = [contour.flatten(tolerance) for contour in (solid.outer, *solid.holes)]
            heights = np.array([solid.bottom, solid.top])
            return stack([(np.array([ring, ring]), heights) for ring in rings])
        case Loft():
            return loft_triangles(solid, tolerance)
        case BandedRing():
            return ring_triangles(solid, tolerance)
        case BevelBody():
            return bevel_triangles(solid, tolerance)
        case Cylinder():
            return _rod(solid, tolerance)
        case BooleanSolid():
            body = as_manifold(triangulate(solid.base, tolerance))
            for each in solid.added:
                body += as_manifold(triangulate(each, tolerance))
            for each in solid.removed:
                body -= as_manifold(triangulate(each, tolerance))
            return from_manifold(body)


def _rod(rod: Cylinder, tolerance: float) -> Triangles:
    axis = np.subtract(rod.end, rod.start)
    length = float(np.linalg.norm(axis))
    upright = triangulate(Prism(Outline.of_circle(0, rod.radius), (), 0, length), tolerance)
    along = axis / length
    across = np.cross(along, np.eye(3)[np.abs(along).argmin()])
    across /= np.linalg.norm(across)
    return upright.placed(np.c_[across, np.cross(along, across), along, rod.start])
