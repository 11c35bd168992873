"""Bevel designs, and what the tests read off their finished solids."""

import json
from functools import cache

import numpy as np

import gearcad
from gearcad.parts.solids import BooleanSolid
from gearcad.parts.tessellation import triangulate
from gearcad.parts.triangles import as_manifold

CIRCLE = {"type": "circle", "radius": 30}
OVAL = {"type": "ellipse", "semi_major": 40, "eccentricity": 0.2, "lobes": 2}
SECTOR = {"type": "ratio", "speed_ratio": "0.6 + 0.3*t", "span": 120}
HUB = {"bore": 8, "keyway": True, "hub_diameter": 20, "hub_length": 8, "set_screw": 3}


def design(curve=CIRCLE, angle=90, count=24, lobes=None, teeth=None, **tables):
    mate = {"type": "bevel", "shaft_angle": angle} | ({"lobes": lobes} if lobes else {})
    sizes = {"count": count, "module": 2, "backlash": 0.1} | (teeth or {})
    return {"curve": curve, "mate": mate, "teeth": sizes, **tables}


def built(*args, **keys):
    return _built(json.dumps(design(*args, **keys)))


@cache
def _built(text):
    return gearcad.build(json.loads(text))


def body_of(part):
    solid = part._member.part.solid
    return solid.base if isinstance(solid, BooleanSolid) else solid


def surface_points(part, roles, across=(1.0,)):
    """On the solid's patches of some roles, seen from the apex."""
    body, outline = body_of(part), part._member.toothing.teeth.outline
    grids = [
        patch.grid(np.linspace(0, patch.knots_u[-1], 15), np.array(across)).reshape(-1, 3)
        for patch, role in zip(body.band, outline.role, strict=False)
        if role in roles
    ]
    return np.concatenate(grids) - [0, 0, body.apex]


def polar_angles(points):
    """From the axis, and round it."""
    x, y, z = points.T
    return np.arctan2(np.hypot(x, y), -z), np.arctan2(y, x)


def involute(cone, base):
    """The spherical involute function: how far round the axis a flank has come at a cone angle."""
    unwound = np.arccos(np.cos(cone) / np.cos(base)) / np.sin(base)
    return unwound - np.arccos(np.tan(base) / np.tan(cone))


def meshes_of(gears, tolerance):
    members = gears._mechanism.members[-2:]
    return [as_manifold(triangulate(each.part.solid, tolerance)) for each in members]


def posed(gears, meshes, degrees):
    members = gears._mechanism.members[-2:]
    return [
        mesh.transform(each.pose(np.radians(degrees))[:3])
        for mesh, each in zip(meshes, members, strict=True)
    ]
