"""The slow oracle: a plain polygon cutter, moved step by step, that knows no envelope.

A point lies on what the cutter leaves if the cutter reaches it and never passes it. So for each
point of an outline, the least signed distance to the cutter over all steps must be zero.
"""

import numpy as np
import shapely
import shapely.affinity
from scipy.spatial import cKDTree

from tests.support import xy


def rack(module, teeth, angle=20.0, dedendum=1.25, tip=0.38, thickness=np.pi / 2):
    """Teeth along Y that point to −X, with tooth 0 on the origin. Sizes are in modules."""
    slope, back = np.tan(np.radians(angle)), 1.25
    half = [
        (-dedendum, thickness / 2 - dedendum * slope),
        (back + 1, thickness / 2 + (back + 1) * slope),
    ]
    tooth = _rounded(shapely.Polygon([*half, *[(x, -y) for x, y in reversed(half)]]), tip)
    row = [shapely.affinity.translate(tooth, 0, np.pi * index) for index in teeth]
    bar = shapely.box(back, np.pi * teeth[0] - 2, back + 3, np.pi * teeth[-1] + 2)
    return shapely.affinity.scale(shapely.union_all([*row, bar]), module, module, origin=(0, 0))


def shaper(module, teeth, angle=20.0, dedendum=1.25, tip=0.2, thickness=np.pi / 2):
    """An involute gear with radial flanks inside its base circle. Tooth 0 points to −X."""
    pitch, angle = teeth / 2, np.radians(angle)
    base = pitch * np.cos(angle)
    radii = np.r_[
        0.4 * pitch,
        base * np.sqrt(1 + np.linspace(0, np.sqrt(((pitch + dedendum) / base) ** 2 - 1), 150) ** 2),
    ]
    pressure = np.arccos(np.minimum(base / radii, 1))
    half = thickness / (2 * pitch) + np.tan(angle) - angle - np.tan(pressure) + pressure
    side = -radii * np.exp(1j * half)
    land = -radii[-1] * np.exp(1j * np.linspace(half[-1], -half[-1], 9)[1:-1])
    tooth = _rounded(shapely.Polygon(xy(np.r_[side, land, side[::-1].conj()])), tip)
    ring = [shapely.affinity.rotate(tooth, 360 * index / teeth, (0, 0)) for index in range(teeth)]
    hub = shapely.Point(0, 0).buffer(pitch - 1.25, quad_segs=64)
    return shapely.affinity.scale(shapely.union_all([*ring, hub]), module, module, origin=(0, 0))


def _rounded(tooth, radius):
    return (
        tooth.buffer(-radius, join_style="mitre").buffer(radius, quad_segs=40) if radius else tooth
    )


def closest_pass(points, cutter, rotations, shifts, reach):
    """For each point, its least signed distance to the cutter at p·rotation + shift."""

    ring = np.array(shapely.segmentize(cutter.exterior, reach / 2).coords) @ [1, 1j]
    seen = (points[:, None] - shifts) / rotations
    near = np.isfinite(cKDTree(xy(ring)).query(xy(seen), distance_upper_bound=reach)[0])
    edges = shapely.STRtree(shapely.linestrings(xy(np.stack([ring[:-1], ring[1:]], axis=1))))
    gaps = np.full(seen.shape, reach)
    gaps[near] = edges.query_nearest(
        shapely.points(xy(seen[near])), return_distance=True, all_matches=False
    )[1]
    shapely.prepare(cutter)
    return np.where(shapely.contains_xy(cutter, seen.real, seen.imag), -gaps, gaps).min(axis=1)
