"""Volume, centre of mass and inertia, integrated from a solid's description."""

import numpy as np
import shapely
from scipy.integrate import cumulative_trapezoid

from gearcad.geometry.outline import Outline, bezier
from gearcad.geometry.piecewise import quadrature
from gearcad.numerics import Points, Reals, columns, cross
from gearcad.parts.bevel_faces import boss_arcs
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

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)
_NODES, _WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2
"""Gauss and Legendre's rule of six points, from 0 to 1."""
_NODES_ON_A_FACE_GEAR = 3
"""Each way on a span. Its spans are so many and so small that six change only the ninth digit."""
_GOLDEN_ANGLE = 2.399963
"""In radians. Points that turn by this much from one to the next cover a disc evenly."""


def moments(solid: Solid) -> Reals:
    """The integrals of 1, x, y, z and x² + y² over the solid."""
    match solid:
        case Prism() | Loft():
            contours = (solid.outer, *solid.holes)
            return sum((_side(each, solid.bottom, solid.top) for each in contours), np.zeros(5))
        case BandedRing():
            total = sum((_under(patch, solid.bottom) for patch in solid.band), np.zeros(5))
            total *= np.sign(total[0])
            if solid.web_top is not None:
                web = Outline.of_circle(0, solid.inner_radius)
                total += moments(Prism(web, solid.holes, solid.bottom, solid.web_top))
            return total
        case BevelBody():
            return _bevel(solid)
        case BooleanSolid():
            # A body's additions do not overlap, and its cuts lie in the metal, but for a set screw.
            total = sum(map(moments, (solid.base, *solid.added)), np.zeros(5))
            for cut in solid.removed:
                total -= _drilled(cut, solid) if isinstance(cut, Cylinder) else moments(cut)
            return total
        case Cylinder():
            return _of_points(*_rod_points(solid))


def _side(contour: Outline | HelicalWall, bottom: float, top: float) -> Reals:
    """One contour's share, by Green's theorem on each plane section."""
    if isinstance(contour, Outline):
        point, velocity = bezier(contour.spans[:, None], _NODES)
        return _of_sectors(
            point, cross(point, velocity) * _WEIGHTS * (top - bottom), (top + bottom) / 2
        )
    total = _side(contour.back, bottom, top) if contour.back else np.zeros(5)
    for patch in (each for band in contour.bands for each in band):
        point, along_u, along_v, weights = _gauss_grid(patch, len(_NODES))
        swept = cross(_plane(point), _plane(along_u)) * along_v[..., 2] * weights
        total += _of_sectors(_plane(point), swept, point[..., 2])
    return total


def _of_sectors(point: Points, swept: Reals, z: Reals | float) -> Reals:
    """For thin triangles from the axis to each point, where ``swept`` is twice their volume."""
    means = (1 / 2, point.real / 3, point.imag / 3, z / 2, np.abs(point) ** 2 / 4)
    return np.array([(swept * mean).sum() for mean in means])


def _under(patch: Patch, bottom: float) -> Reals:
    """For the metal between a patch and the plane below it."""
    point, along_u, along_v, weights = _gauss_grid(patch, _NODES_ON_A_FACE_GEAR)
    area = along_v[..., 0] * along_u[..., 1] - along_v[..., 1] * along_u[..., 0]
    volumes = area * weights * (point[..., 2] - bottom)
    return _of_points((point + np.array([0, 0, bottom])) * [1, 1, 0.5], volumes)


def _bevel(body: BevelBody) -> Reals:
    """By Green's theorem on the sphere: each step of the edge sweeps a wedge from the axis."""
    edge = body.edge(-1)[0]
    u, weights = quadrature(np.unique(edge.t), 4)
    point = edge(u)
    level = _plane(point)
    turns, cone_angles = (
        (_plane(edge(u, 1)) / level).imag * weights,
        np.arctan2(abs(level), -point[:, 2]),
    )
    angles = np.linspace(0, cone_angles.max(), 4001)
    sine, cosine = np.sin(angles), np.cos(angles)
    near = np.minimum(body.inner_radius, (body.apex - body.top) / np.maximum(cosine, 1e-9))
    far = np.minimum(body.outer_radius, (body.apex - body.bottom) / np.maximum(cosine, 1e-9))

    def wedges(power: int, factor: Reals) -> Reals:
        """Of r to that power, times a function of the cone angle."""
        rays = factor * sine * (far ** (power + 3) - near ** (power + 3)) / (power + 3)
        return turns * np.interp(cone_angles, angles, cumulative_trapezoid(rays, angles, initial=0))

    volume, first = wedges(0, np.ones(1)).sum(), (wedges(1, sine) * level / abs(level)).sum()
    z = body.apex * volume - wedges(1, cosine).sum()
    total = np.array([volume, first.real, first.imag, z, wedges(2, sine**2).sum()])
    contours = filter(None, [boss_arcs(body), *body.holes])
    return sum((_side(each, body.bottom, body.top) for each in contours), total)


def _gauss_grid(patch: Patch, nodes: int) -> tuple[Reals, Reals, Reals, Reals]:
    """At the nodes of every span: the points, their derivatives by u and by v, and the weights."""
    (u, weights_u), (v, weights_v) = (
        quadrature(np.unique(knots), nodes) for knots in (patch.knots_u, patch.knots_v)
    )
    grids = (patch.grid(u, v, orders) for orders in ((0, 0), (1, 0), (0, 1)))
    return next(grids), next(grids), next(grids), np.outer(weights_u, weights_v)


def _drilled(rod: Cylinder, solid: BooleanSolid) -> Reals:
    """The part of a set screw's hole that lies in the hub and outside the bore."""
    points, volumes = _rod_points(rod)
    for prism, keep in ((solid.added[0], True), (solid.removed[0], False)):
        assert isinstance(prism, Prism)
        section = shapely.Polygon(columns(prism.outer.flatten(rod.radius / 1000)))
        volumes = volumes * (shapely.contains_xy(section, points[..., 0], points[..., 1]) == keep)
    return _of_points(points, volumes)


def _rod_points(rod: Cylinder) -> tuple[Reals, Reals]:
    """Points that fill a level rod, with the volume that each stands for."""
    axis = np.subtract(rod.end, rod.start)
    length, steps, count = np.linalg.norm(axis), 400, 200
    index, sideways = np.arange(count), np.cross(axis / length, [0, 0, 1])
    disc = rod.radius * np.sqrt((index + 0.5) / count) * np.exp(1j * _GOLDEN_ANGLE * index)
    across = np.outer(disc.real, sideways) + np.outer(disc.imag, [0, 0, 1])
    points = rod.start + np.outer((np.arange(steps) + 0.5) / steps, axis)[:, None] + across
    return points, np.full((steps, count), np.pi * rod.radius**2 * length / (steps * count))


def _of_points(points: Reals, volumes: Reals) -> Reals:
    x, y, z = np.moveaxis(points, -1, 0)
    return np.array([(volumes * each).sum() for each in (1, x, y, z, x * x + y * y)])


def _plane(points: Reals) -> Points:
    return points[..., 0] + 1j * points[..., 1]
