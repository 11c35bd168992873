"""A bevel gear as triangles: the cone of its teeth, cut down to its turned blank."""

import math

import numpy as np

from gearcad.geometry.outline import Outline
from gearcad.numerics import TURN, Reals, expand, in_space
from gearcad.parts.solids import BevelBody
from gearcad.parts.triangles import Triangles, as_manifold, from_manifold, stack, strip

_BEYOND = 1.02
"""How far the cone of the teeth runs on past each sphere, as a factor on its radius."""


def bevel_triangles(body: BevelBody, tolerance: float) -> Triangles:
    rim = _rim(body, tolerance)
    widest = float(np.arctan2(np.hypot(*rim[:, :2].T), -rim[:, 2]).max())
    solid = as_manifold(_cone(body, rim)) ^ as_manifold(_blank(body, widest, tolerance))
    if body.boss:
        solid += as_manifold(_post(Outline.of_circle(0, body.boss), body, 0, tolerance))
    for hole in body.holes:
        solid -= as_manifold(_post(hole.reversed(), body, 1, tolerance))
    return from_manifold(solid)


def _rim(body: BevelBody, tolerance: float) -> Reals:
    """A polygon on the band's outer edge, from the apex. A chord L misses a bend k by k·L² / 8."""
    edge, marks = body.edge(-1)
    knots = np.unique(edge.t)
    lengths = np.diff(knots)
    at_ends = knots[:-1, None] + lengths[:, None] * [1e-6, 1 - 1e-6]
    bend = np.linalg.norm(edge(at_ends, 2), axis=-1).max(axis=1)
    need = np.r_[0, np.cumsum(lengths * np.sqrt(bend / (8 * 0.8 * tolerance)))]
    starts = np.interp(marks, knots, need)
    patch, index = expand(counts := np.ceil(np.diff(starts)).astype(int))
    u = np.interp(starts[patch] + index * (np.diff(starts) / counts)[patch], need, knots)
    return np.asarray(edge(np.r_[u, marks[-1:]] if body.boss else u))


def _cone(body: BevelBody, rim: Reals) -> Triangles:
    if body.boss:  # A sector's is closed inside its boss.
        first, last = np.unwrap(np.arctan2(rim[:, 1], rim[:, 0]))[[0, -1]]
        sine = body.boss / 2 / body.outer_radius
        level = sine * np.exp(1j * np.linspace(last, first + TURN, 5))
        rim = np.r_[rim, body.outer_radius * in_space(level, np.array(-math.sqrt(1 - sine**2)))]
    # From its rim, the cone drops straight past the blank. Triangles that led across to the axis
    # would each have to be tried against most of the blank's.
    outer, level = body.outer_radius, np.hypot(*rim[:, :2].T)
    wide = _BEYOND * outer / level[rim[:, 2] > 0].min(initial=outer) * rim
    below = wide * [1, 1, 0] - [0, 0, 2 * outer]
    rings = np.concatenate([below, wide, rim * body.inner_radius / outer / _BEYOND])
    index = np.arange(len(rings)).reshape(3, -1)
    bottom, apex = (
        np.c_[ring, np.roll(ring, -1), np.full(len(ring), len(rings) + k)]
        for k, ring in enumerate(index[::2])
    )
    vertices = np.r_[rings, [[0, 0, -2 * outer], [0, 0, 0]]] + np.array([0, 0, body.apex])
    return Triangles(vertices, np.concatenate([bottom[:, ::-1], strip(index), apex]))


def _blank(body: BevelBody, widest: float, tolerance: float) -> Triangles:
    """Out to just beyond the cone angle ``widest``. Each of its two bends takes half the error."""
    step = 2 * math.sqrt(0.9 * tolerance / body.outer_radius)
    radii, heights = [], []
    ends = ((body.outer_radius, body.bottom, 1), (body.inner_radius, body.top, -1))
    for radius, z, way in ends:
        first, last = math.acos((body.apex - z) / radius), widest + min(step, widest / 10)
        angles = np.linspace(first, last, 1 + math.ceil((last - first) / step))
        radii.append(radius * np.sin(angles)[::way])
        heights.append(np.r_[z, body.apex - radius * np.cos(angles[1:])][::way])
    count = max(12, math.ceil(TURN * math.sqrt(math.sin(min(1.1 * widest, TURN / 4))) / step))
    # Turned a little, so that no meridian lies in a plane of symmetry, where the teeth have edges.
    around = np.exp(1j * TURN * (np.arange(count) + 0.382) / count)
    return stack([(np.outer(np.concatenate(radii), around), np.concatenate(heights))])


def _post(outline: Outline, body: BevelBody, beyond: float, tolerance: float) -> Triangles:
    ring = outline.flatten(tolerance)
    return stack([(np.array([ring, ring]), np.array([body.bottom - beyond, body.top + beyond]))])
