"""Outlines as tangent arcs and lines, which is what cutting machines run."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gearcad.geometry.outline import Outline
from gearcad.numerics import Indices, Mask, Points, Reals, dot, require_converged

_PROBES = (1 - np.cos(np.linspace(0, np.pi, 25))) / 4 + np.linspace(0, 0.5, 25)
"""Shares of an arc at which its error is measured. They crowd towards its ends."""
_ATTEMPTS, _MOST_HALVINGS = 6, 20
_SHORTEST_STEP = 1e-3
"""Of an edge: the search for the longest biarc starts from one that is this long."""
_SMOOTH = 1e-4
"""The jump in direction, in radians, below which two edges meet without a corner."""


@dataclass(frozen=True)
class Polyline:
    """A closed chain of arcs. Each vertex has the bulge of the arc that leaves it."""

    vertices: Points
    bulges: Reals

    def outline(self) -> Outline:
        return Outline.of_arcs([*self.vertices, self.vertices[0]], list(self.bulges))


def to_arcs(outline: Outline, tolerance: float) -> Polyline:
    """Each spline as one arc where that will do, or else as the longest biarcs that fit."""
    edges = np.arange(len(outline.role))
    points, tangents = outline.along(edges[:, None], _PROBES)
    is_spline = np.isnan(outline.bulge)
    bulge, single = _single_arcs(points, tangents, tolerance)
    whole = single | ~is_spline
    bulge = np.where(is_spline, bulge, outline.bulge)
    found = [(edges[whole], np.zeros(whole.sum()), points[whole, 0], bulge[whole])]
    edge, start = edges[~whole], np.zeros((~whole).sum())
    while len(edge):
        end = _longest_step(outline, edge, start, tolerance)
        vertices, bulges, error = _biarcs(outline, edge, start, end)
        for _ in range(_MOST_HALVINGS):  # Even the shortest step may pass over a crease.
            if (error <= tolerance).all():
                break
            end = np.where(error <= tolerance, end, (start + end) / 2)
            vertices, bulges, error = _biarcs(outline, edge, start, end)
        require_converged(error, tolerance, "the arcs of an outline")
        found.append((edge, start, vertices[0], bulges[0]))
        found.append((edge, (start + end) / 2, vertices[1], bulges[1]))
        edge, start = edge[end < 1], end[end < 1]
    edge, start, vertex, bulge = (np.concatenate(column) for column in zip(*found, strict=True))
    order = np.lexsort((start, edge))
    return Polyline(vertex[order], np.where(np.abs(bulge) < 1e-9, 0, bulge)[order])


@dataclass(frozen=True)
class Circles:
    """The circles of some arcs, each about the middle of its chord.

    They are written with the curvature, not the centre, so that a straight line is one too.
    """

    middle: Points
    direction: Points
    """Of the chord."""
    curvature: Reals
    cosine: Reals
    """Of half the sweep."""
    power_of_middle: Reals
    """The power of the chord's middle with respect to the circle, times the curvature."""

    @staticmethod
    def of_arcs(start: Points, end: Points, bulge: Reals) -> "Circles":
        square = bulge * bulge
        return Circles.of_chords(start, end, (1 - square) / (1 + square), 2 * bulge / (1 + square))

    @staticmethod
    def of_chords(start: Points, end: Points, cosine: Reals, sine: Reals) -> "Circles":
        """From the cosine and the sine of half of each arc's sweep."""
        chord = end - start
        half = np.abs(chord) / 2 + 1e-300
        return Circles(start + 0.5 * chord, chord * (0.5 / half), sine / half, cosine, -sine * half)

    @staticmethod
    def joined(parts: Sequence["Circles"]) -> "Circles":
        rows = (vars(each).values() for each in parts)
        return Circles(*map(np.concatenate, zip(*rows, strict=True)))

    def __getitem__(self, index: Indices) -> "Circles":
        return Circles(*[each[index] for each in vars(self).values()])

    def distance(self, points: Points) -> tuple[Reals, Points]:
        """From each circle, positive on its arc's right; and the normal to that side."""
        local = (points - self.middle) * self.direction.conj()
        power = (
            self.curvature * dot(local, local) - 2 * self.cosine * local.imag + self.power_of_middle
        )
        radial = self.curvature * local
        radial.imag -= self.cosine
        size = np.abs(radial)
        return power / (1 + size), radial * self.direction * (1 / (size + 1e-300))


def arc_distance(points: Points, start: Points, end: Points, bulge: Reals) -> tuple[Reals, Points]:
    """The distance from each arc's circle, positive on its right, and the normal to that side."""
    return Circles.of_arcs(start, end, bulge).distance(points)


def _single_arcs(points: Points, tangents: Points, tolerance: float) -> tuple[Reals, Mask]:
    """The arc through each edge's ends and middle, and whether it fits and keeps smooth joints."""
    start, middle, end = points[:, 0], points[:, len(_PROBES) // 2], points[:, -1]
    half_sweep = np.angle((end - middle) * (middle - start).conj())
    bulge = np.tan(half_sweep / 2)
    error = np.abs(arc_distance(points, start[:, None], end[:, None], bulge[:, None])[0])
    kinked = np.abs(np.angle(tangents[:, 0] * np.roll(tangents[:, -1], 1).conj())) > _SMOOTH
    chord = (end - start).conj()
    leaves_true = np.abs(np.angle(tangents[:, 0] * chord) + half_sweep) < _SMOOTH / 10
    arrives_true = np.abs(np.angle(tangents[:, -1] * chord) - half_sweep) < _SMOOTH / 10
    joints = (kinked | leaves_true) & (np.roll(kinked, -1) | arrives_true)
    return bulge, joints & (error.max(axis=1) < 0.9 * tolerance)


def _longest_step(outline: Outline, edge: Indices, start: Reals, tolerance: float) -> Reals:
    """How far along each edge one biarc from ``start`` can reach."""
    end = np.ones(len(edge))
    limit = 0.93 * tolerance
    error = _biarcs(outline, edge, start, end)[2]
    short = np.flatnonzero(~(error <= limit))
    edge, start, error = edge[short], start[short], error[short]
    fits, fails = start + _SHORTEST_STEP, np.ones(len(short))
    trial = fails
    for attempt in range(_ATTEMPTS if len(short) else 0):
        # The error goes with the cube of the length. Where it does not, the bracket guards the
        # search, and it aims ever lower until something fits.
        aim = np.where(fits > start + _SHORTEST_STEP, 0.95, 0.95 * 0.8 ** (attempt * attempt))
        aimed = start + (trial - start) * np.cbrt(aim * limit / np.maximum(error, 1e-300))
        trial = np.where((aimed > fits) & (aimed < fails), aimed, (fits + fails) / 2)
        error = _biarcs(outline, edge, start, trial)[2]
        fits, fails = np.where(error <= limit, trial, fits), np.where(error <= limit, fails, trial)
    # A sliver at the end would stall a machine: share what is left between two steps.
    evened = np.minimum(fits, start + 0.75 * (1 - start))
    end[short] = np.where(_biarcs(outline, edge, start, evened)[2] <= limit, evened, fits)
    return np.minimum(end, 1)


def _biarcs(
    outline: Outline, edge: Indices, start: Reals, end: Reals
) -> tuple[tuple[Points, Points], tuple[Reals, Reals], Reals]:
    """Two arcs of equal chord that match both end tangents: vertices, bulges and error."""
    points, tangents = outline.along(edge[:, None], start[:, None] + np.outer(end - start, _PROBES))
    first, last = points[:, 0], points[:, -1]
    chord = last - first
    leaving, arriving = (np.angle(tangents[:, k] * chord.conj()) for k in (0, -1))
    rise = (leaving - arriving) / 4
    joint = first + chord / 2 * (1 + 1j * np.tan(rise))
    bulges = np.tan((rise - leaving) / 2), np.tan((arriving + rise) / 2)
    onward = dot(points - joint[:, None], chord[:, None]) > 0
    ends = (first, joint), (joint, last), bulges
    arcs = (np.where(onward, second[:, None], one[:, None]) for one, second in ends)
    return (first, joint), bulges, np.abs(arc_distance(points, *arcs)[0]).max(axis=1)
