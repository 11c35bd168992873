"""The one form of a contour: smooth edges, each a spline or a true arc."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from itertools import pairwise

import numpy as np

from gearcad.numerics import Indices, Points, Reals, clamp, cross, expand, unit

_ARC_STEP = np.radians(12)


class Role(IntEnum):
    """What an edge is for."""

    ROOT = 0
    FILLET = 1
    FLANK = 2
    RELIEF = 3
    """Above the flank, where the radial part of a shaper's tooth has cut."""
    TIP = 4
    BODY = 5
    WALL = 6
    """Across a step of the pitch curve."""


@dataclass(frozen=True)
class Arc:
    """A circular arc, or a line if ``bulge``, the tangent of a quarter of its sweep, is 0."""

    start: complex
    end: complex
    bulge: float

    @property
    def middle(self) -> complex:
        return (self.start + self.end) / 2 - 0.5j * self.bulge * (self.end - self.start)


@dataclass(frozen=True)
class Spline:
    """A cubic B-spline with a continuous first derivative."""

    poles: Points
    knots: Reals
    multiplicities: list[int]


@dataclass(frozen=True)
class Outline:
    """A chain of edges, with the metal on its left. Most are closed.

    Every edge is a run of cubic Bézier spans. A *place* is a span's index plus a share of it.
    """

    spans: Points
    """Four control points a span."""
    first: Indices
    """Each edge's first span, and then the number of spans."""
    role: Indices
    tooth: Indices
    """The tooth that each edge belongs to, or −1."""
    bulge: Reals
    """For an edge that is a true arc or line; NaN for a spline."""
    circle: tuple[complex, float] | None = None
    """The centre and radius, if the whole outline is a circle."""

    @staticmethod
    def of_arcs(vertices: Sequence[complex], bulges: Sequence[float] | None = None) -> "Outline":
        """Arcs and lines from each vertex to the next. Repeat the first vertex to close it."""
        points = np.asarray(vertices, complex)
        bulge = np.zeros(len(points) - 1) if bulges is None else np.asarray(bulges, float)
        sweep = 4 * np.arctan(bulge) + 1e-20
        counts = np.ceil(np.abs(sweep) / _ARC_STEP).astype(int)
        edge, index = expand(counts)
        step = (sweep / counts)[edge]
        radial = (np.diff(points) / np.expm1(1j * sweep))[edge]
        start, end = (points[edge] + radial * np.expm1(1j * step * k) for k in (index, index + 1))
        handle = 4j / 3 * np.tan(step / 4) * radial * np.exp(1j * step * index)
        spans = np.stack([start, start + handle, end - handle * np.exp(1j * step), end], axis=1)
        first, count = np.r_[0, np.cumsum(counts)], len(bulge)
        return Outline(spans, first, np.full(count, Role.BODY), np.full(count, -1), bulge)

    @staticmethod
    def of_circle(centre: complex, radius: float) -> "Outline":
        """An anticlockwise circle."""
        halves = Outline.of_arcs([centre + radius, centre - radius, centre + radius], [1, 1])
        return replace(halves, circle=(centre, radius))

    @staticmethod
    def join(chains: Sequence["Outline"]) -> "Outline":
        """The chains end to end."""
        counts = np.concatenate([np.diff(chain.first) for chain in chains])
        spans, role, tooth, bulge = (
            np.concatenate([getattr(chain, name) for chain in chains])
            for name in ("spans", "role", "tooth", "bulge")
        )
        return Outline(spans, np.r_[0, np.cumsum(counts)], role, tooth, bulge)

    def moved(self, rotation: complex = 1, shift: complex = 0) -> "Outline":
        """Each point p taken to p·rotation + shift."""
        circle = self.circle and (self.circle[0] * rotation + shift, self.circle[1] * abs(rotation))
        return replace(self, spans=self.spans * rotation + shift, circle=circle)

    def reversed(self) -> "Outline":
        first = len(self.spans) - self.first[::-1]
        backwards = self.role[::-1], self.tooth[::-1], -self.bulge[::-1]
        return Outline(self.spans[::-1, ::-1], first, *backwards, self.circle)

    @cached_property
    def edge_of_span(self) -> Indices:
        return expand(np.diff(self.first))[0]

    @cached_property
    def span_lengths(self) -> Reals:
        a, b, c, d = self.spans.T
        return np.asarray((np.abs(b - a) + np.abs(c - b) + np.abs(d - c) + np.abs(d - a)) / 2)

    @cached_property
    def span_turns(self) -> Reals:
        """How far each span's tangent turns, either way."""
        a, b, c, d = self.spans.T
        back = (c - b).conj()
        return np.asarray(np.abs(np.angle((b - a) * back)) + np.abs(np.angle((d - c) * back)))

    @cached_property
    def cumulative_length(self) -> Reals:
        """The length up to the start of each span, and then the whole length."""
        return np.r_[0, np.cumsum(self.span_lengths)]

    @cached_property
    def edge_lengths(self) -> Reals:
        return np.diff(self.cumulative_length[self.first])

    @property
    def area(self) -> float:
        """Positive if the outline runs anticlockwise."""
        nodes, weights = np.polynomial.legendre.leggauss(3)
        point, velocity = bezier(self.spans[:, None], (nodes + 1) / 2)
        return float((cross(point, velocity) @ weights).sum() / 4)

    @property
    def reach(self) -> float:
        """From the origin to the furthest end of a span."""
        return float(np.abs(self.spans[:, 0]).max())

    def along(self, edge: Indices, share: Reals) -> tuple[Points, Points]:
        """The point and unit tangent at about the given share of each edge's length."""
        first, last, lengths = self.first[edge], self.first[edge + 1], self.cumulative_length
        start = lengths[first]
        length = start + share * (lengths[last] - start)
        span = clamp(lengths.searchsorted(length) - 1, first, last - 1)
        point, velocity = self.on_spans(span, (length - lengths[span]) / self.span_lengths[span])
        return point, unit(velocity)

    def on_spans(self, span: Indices, share: Reals) -> tuple[Points, Points]:
        """The point and the velocity at a share of each of those spans."""
        return self._cubics[span].at(share)

    def flatten(self, tolerance: float) -> Points:
        """The vertices of a closed polygon that stays within ``tolerance`` of the outline."""
        bend = np.abs(np.diff(self.spans, 2, axis=1)).max(axis=1)
        need = np.r_[0, np.cumsum(np.sqrt(0.75 * bend / (0.8 * tolerance)))]
        need += 1e-9 * np.arange(len(need))
        share = np.diff(need[self.first])
        counts = np.ceil(share).astype(int)
        edge, index = expand(counts)
        wanted = need[self.first[edge]] + index * (share / counts)[edge]
        place = np.interp(wanted, need, np.arange(len(need)))
        span = clamp(place.astype(int), self.first[edge], self.first[edge + 1] - 1)
        return self.on_spans(span, place - span)[0]

    def edges(self) -> Iterator[Arc | Spline]:
        """Each edge, as a CAD kernel wants it."""
        for (first, last), bulge in zip(pairwise(self.first), self.bulge, strict=True):
            spans = self.spans[first:last]
            if not np.isnan(bulge):
                yield Arc(complex(spans[0, 0]), complex(spans[-1, 3]), float(bulge))
                continue
            # A span's two handles are equally long, so these knots make the joints smooth.
            knots = np.r_[0, np.cumsum(3 * np.abs(spans[:, 1] - spans[:, 0]))]
            poles = np.r_[spans[0, 0], spans[:, 1:3].ravel(), spans[-1, 3]]
            yield Spline(poles, knots, [4, *[2] * (len(spans) - 1), 4])

    @cached_property
    def _cubics(self) -> "Cubics":
        return Cubics.of_spans(self.spans)


@dataclass(frozen=True)
class Cubics:
    """Bézier spans as polynomials in their share, for spans that are evaluated many times."""

    constant: Points
    linear: Points
    square: Points
    cube: Points

    @staticmethod
    def of_spans(spans: Points) -> "Cubics":
        a, b, c, d = spans[..., 0], spans[..., 1], spans[..., 2], spans[..., 3]
        linear, middle = 3 * (b - a), 3 * (c - b)
        return Cubics(a, linear, middle - linear, d - a - middle)

    def __getitem__(self, span: Indices) -> "Cubics":
        return Cubics(self.constant[span], self.linear[span], self.square[span], self.cube[span])

    def at(self, share: Reals) -> tuple[Points, Points]:
        """The point and the velocity, by Horner's scheme for both together."""
        share = np.asarray(share, complex)
        highest = share * self.cube
        upper = self.square + highest
        lower = self.linear + share * upper
        return self.constant + share * lower, lower + share * (upper + highest)


def bezier(spans: Points, share: Reals) -> tuple[Points, Points]:
    """The point and the velocity on cubic spans."""
    return Cubics.of_spans(spans).at(share)
