"""What the verifier reads off a finished solid: the outer ends of its teeth, as a curve in space.

Vectors are from the apex, in the part's own axes. Nothing here knows how the teeth were made.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from scipy.interpolate import BSpline
from scipy.spatial import cKDTree

from gearcad.cutters.tooth_form import ToothSpacing
from gearcad.geometry.arcs import arc_distance
from gearcad.numerics import TURN, Indices, Reals, expand, in_space
from gearcad.parts.solids import BevelBody

_ARC_LENGTH = 0.125
"""In modules: of the short arcs that distances are measured from."""
_ARC_TURN = 0.07
"""In radians: the most that one of them turns."""
_INSIDE = 1e-9
"""Of a patch: how far inside its ends it is looked at, so that the next one is not taken for it."""


def along(first: Reals, second: Reals) -> Reals:
    """The scalar product."""
    return np.asarray(np.einsum("...i,...i", first, second))


def of_unit_length(vectors: Reals) -> Reals:
    return np.asarray(vectors / np.sqrt(along(vectors, vectors) + 1e-300)[..., None])


@dataclass(frozen=True)
class _Arcs:
    """A closed chain of short arcs, anticlockwise. Each lies nearly in the plane that touches the
    sphere there, and has its own axes in that plane."""

    start: Reals
    leaving: Reals
    arrived: Reals
    """The direction in which the arc before it ends."""
    axes: Reals
    """Along its chord, and to the left of that, where the metal is."""
    length: Reals
    bulge: Reals
    patch: Indices


@dataclass(frozen=True)
class Profile:
    """``role`` and ``tooth`` say what each patch of the solid's band is."""

    solid: BevelBody
    role: Indices
    tooth: Indices
    spacing: ToothSpacing
    module: float

    @property
    def lengths(self) -> Reals:
        """The length of each patch's outer edge, nearly."""
        return np.diff(self._edge[1])

    def at(self, patch: Indices, share: Reals) -> tuple[Reals, Reals]:
        """The point and the unit tangent."""
        spline, marks = self._edge
        u = marks[patch] + np.clip(share, _INSIDE, 1 - _INSIDE) * self.lengths[patch]
        return spline(u), of_unit_length(spline(u, 1))

    @cached_property
    def misfit(self) -> float:
        """The most by which any ruling passes the apex, which for a true cone is 0."""
        inner, outer = (self.solid.edge(end)[0].c for end in (0, -1))
        return float(np.linalg.norm(np.cross(inner, of_unit_length(outer - inner)), axis=1).max())

    @property
    def crosses_itself(self) -> bool:
        x, y, z = self._arcs.start.T
        seen_from_above = np.c_[x, y] / (self.solid.outer_radius - z)[:, None]
        return not shapely.LinearRing(seen_from_above).is_simple

    @property
    def outline(self) -> Reals:
        """Close points all the way round."""
        return self._arcs.start

    def measure(self, points: Reals, reach: float) -> tuple[Reals, Reals, Indices]:
        """For points on the outer sphere: the distance from the cone of the teeth, negative inside
        it; the outward normal; and the nearest patch. Beyond ``reach``, the distance is that."""
        arcs, flat = self._arcs, points.reshape(-1, 3)
        nearest = self._tree.query(flat, distance_upper_bound=reach)[1]
        within = np.flatnonzero(nearest < len(arcs.start))
        point, vertex = flat[within], nearest[within]
        offset = point - arcs.start[vertex]
        ahead, behind = along(offset, arcs.leaving[vertex]), -along(offset, arcs.arrived[vertex])
        arc = vertex - (behind > ahead)
        local = along(arcs.axes[arc], (point - arcs.start[arc])[:, None]) @ [1, 1j]
        gap, level = arc_distance(local, 0 * local, arcs.length[arc] + 0j, arcs.bulge[arc])
        normal = level.real[:, None] * arcs.axes[arc, 0] + level.imag[:, None] * arcs.axes[arc, 1]
        cornered = np.flatnonzero((ahead < -1e-12) & (behind < -1e-12))
        corner, offset = vertex[cornered], offset[cornered]
        outward = np.cross(arcs.start[corner], arcs.leaving[corner] + arcs.arrived[corner])
        sign = np.sign(along(offset, outward))
        gap[cornered] = sign * np.linalg.norm(offset, axis=1)
        normal[cornered] = sign[:, None] * of_unit_length(offset)
        gaps, normals = np.full(len(flat), float(reach)), np.zeros(flat.shape)
        patches = np.zeros(len(flat), np.intp)
        gaps[within], normals[within], patches[within] = gap, normal, arcs.patch[arc]
        shape = points.shape[:-1]
        return gaps.reshape(shape), normals.reshape(points.shape), patches.reshape(shape)

    @cached_property
    def _edge(self) -> tuple[BSpline, Reals]:
        return self.solid.edge(-1)

    @cached_property
    def _tree(self) -> cKDTree:
        return cKDTree(self._arcs.start, balanced_tree=False, compact_nodes=False)

    @cached_property
    def _arcs(self) -> _Arcs:
        spline, marks = self._edge
        knots = np.unique(spline.t)
        first, steps = knots[:-1], np.diff(knots)
        sides = of_unit_length(spline(first[:, None] + steps[:, None] * [1e-6, 0.5, 1 - 1e-6], 1))
        turns = np.linalg.norm(np.diff(sides, axis=1), axis=-1).sum(axis=1)
        counts = np.maximum(steps / (_ARC_LENGTH * self.module), turns / _ARC_TURN)
        span, index = expand(counts := np.ceil(np.maximum(counts, 2)).astype(int))
        shares = (index[:, None] + [1e-6, 1 - 1e-6]) / counts[span, None]
        u = first[span, None] + steps[span, None] * shares
        start, (leaving, arriving) = spline(u[:, 0]), of_unit_length(spline(u, 1)).swapaxes(0, 1)
        patch = np.searchsorted(marks, u.mean(axis=1)) - 1
        if self.solid.boss:
            closing = self._closing(spline(marks[-1]), start[0])
            chords = of_unit_length(np.diff(closing, axis=0))
            start, patch = np.r_[start, closing[:-1]], np.r_[patch, np.zeros(len(chords), int)]
            leaving, arriving = np.r_[leaving, chords], np.r_[arriving, chords]
        chord = np.roll(start, -1, axis=0) - start
        axes = of_unit_length(np.stack([chord, np.cross(chord, start)], axis=1))
        leaves, arrives = (along(axes, each[:, None]) @ [1, 1j] for each in (leaving, arriving))
        bulge = np.tan(np.angle(arrives * leaves.conj()) / 4)
        arrived, length = np.roll(arriving, 1, axis=0), np.linalg.norm(chord, axis=1)
        return _Arcs(start, leaving, arrived, axes, length, bulge, patch)

    def _closing(self, last: Reals, first: Reals) -> Reals:
        """For a sector: down one side, round the cone that holds its boss, and up the other."""
        solid = self.solid
        boss = np.arctan2(solid.boss or 0, solid.apex - solid.top)
        ends = [
            complex(np.arctan2(y, x), np.arctan2(np.hypot(x, y), -z)) for x, y, z in (last, first)
        ]
        onward = ends[0].real + (ends[1] - ends[0]).real % TURN
        way = [
            ends[0],
            complex(ends[0].real, boss),
            complex(onward, boss),
            complex(onward, ends[1].imag),
        ]
        step = _ARC_LENGTH * self.module / solid.outer_radius
        pieces = [
            np.linspace(
                a, b, 1 + int(abs(b.imag - a.imag + (b - a).real * np.sin(boss)) / step), False
            )
            for a, b in pairwise(way)
        ]
        angles = np.concatenate([*pieces, way[-1:]])
        level = np.sin(angles.imag) * np.exp(1j * angles.real)
        return solid.outer_radius * in_space(level, -np.cos(angles.imag))
