"""Solids as closed triangle meshes, to an absolute tolerance, without a CAD kernel."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gearcad.numerics import Indices, Points, Reals, columns
from gearcad.plane.outline import Outline
from gearcad.shapes.solids import Carved, Crown, Loft, Prism, Rod, Solid


@dataclass(frozen=True)
class Triangles:
    """A closed mesh whose faces run anticlockwise, seen from outside."""

    vertices: Reals
    faces: Indices

    def placed(self, matrix: Reals) -> "Triangles":
        return Triangles(self.vertices @ matrix[:3, :3].T + matrix[:3, 3], self.faces)


def triangulate(solid: Solid, tolerance: float) -> Triangles:
    """The solid's surface, nowhere further than ``tolerance`` from the true one."""
    match solid:
        case Prism():
            rings = [contour.flatten(tolerance) for contour in (solid.outer, *solid.holes)]
            heights = np.array([solid.bottom, solid.top])
            return stack([(np.array([ring, ring]), heights) for ring in rings])
        case Loft():
            from gearcad.shapes.helical import loft_triangles

            return loft_triangles(solid, tolerance)
        case Crown():
            from gearcad.shapes.crown import crown_triangles

            return crown_triangles(solid, tolerance)
        case Rod():
            return _rod(solid, tolerance)
        case Carved():
            body = as_manifold(triangulate(solid.base, tolerance))
            for each in solid.added:
                body += as_manifold(triangulate(each, tolerance))
            for each in solid.removed:
                body -= as_manifold(triangulate(each, tolerance))
            return from_manifold(body)


def stack(walls: Sequence[tuple[Points, Reals]]) -> Triangles:
    """A solid from its walls, the outer one first, closed by two flat ends.

    A wall is a row of vertices at each of its heights, with the metal on the left of the rows.
    """
    vertices, faces, bottoms, tops, used = [], [], [], [], 0
    for rows, heights in walls:
        index = used + np.arange(rows.size).reshape(rows.shape)
        vertices.append(np.c_[columns(rows.ravel()), np.repeat(heights, rows.shape[1])])
        faces.append(strip(index))
        bottoms.append(index[0])
        tops.append(index[-1])
        used += rows.size
    points = np.concatenate(vertices)
    faces += [cap(points, bottoms)[:, ::-1], cap(points, tops)]
    return Triangles(points, np.concatenate(faces))


def strip(index: Indices) -> Indices:
    """Two triangles for each cell of a grid of vertices whose rows are closed rings."""
    onward = np.roll(index, -1, axis=1)
    a, b, c, d = index[:-1], onward[:-1], onward[1:], index[1:]
    return np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)


def cap(vertices: Reals, rings: Sequence[Indices]) -> Indices:
    """Upward triangles that fill level rings: an anticlockwise one, less clockwise holes."""
    import manifold3d

    triangles = manifold3d.triangulate([np.ascontiguousarray(vertices[ring, :2]) for ring in rings])
    return np.concatenate(rings)[triangles]


def as_manifold(mesh: Triangles) -> Any:
    import manifold3d

    vertices, faces = np.array(mesh.vertices, order="C"), np.array(mesh.faces, np.uint64, order="C")
    return manifold3d.Manifold(manifold3d.Mesh64(vertices, faces))


def from_manifold(body: Any) -> Triangles:
    # STL has single precision, in which vertices closer than this would merge and tear the mesh.
    size = float(np.abs(body.bounding_box()).max())
    mesh = body.as_original().simplify(1e-6 * size).to_mesh64()
    return Triangles(np.array(mesh.vert_properties[:, :3]), np.array(mesh.tri_verts, np.intp))


def _rod(rod: Rod, tolerance: float) -> Triangles:
    axis = np.subtract(rod.end, rod.start)
    length = float(np.linalg.norm(axis))
    upright = triangulate(Prism(Outline.of_circle(0, rod.radius), (), 0, length), tolerance)
    along = axis / length
    across = np.cross(along, np.eye(3)[np.abs(along).argmin()])
    across /= np.linalg.norm(across)
    return upright.placed(np.c_[across, np.cross(along, across), along, rod.start])
