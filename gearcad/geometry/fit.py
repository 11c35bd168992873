"""Exact curves fitted with cubic splines, all at once."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from gearcad.geometry.outline import Cubics, Outline
from gearcad.numerics import Indices, Points, Reals, clamp, cross, dot, expand, unit

Curves = Callable[[Indices, Reals], tuple[Points, Points]]
"""For each edge and parameter from 0 to 1, the exact point and unit tangent."""

_PROBES = np.array([0, 0.25, 0.5, 0.75, 1])
_ROUNDS = 12
"""Each round splits a span into two to four, so this is far more than a smooth curve needs."""
_ACCEPTED, _AIMED = 0.85, 0.6
"""Shares of the tolerance. The probes can miss a span's worst point, hence the margin."""
_SPECK = 4
"""In tolerances: a span this short is left out. Such specks lie beside cusps."""


@dataclass(frozen=True)
class Fitted:
    """An outline, and how closely it follows the exact curve."""

    outline: Outline
    error: float
    """The greatest distance found from the exact curve, or across a gap between two spans."""
    worst_edge: int


def fit_outline(curves: Curves, role: Indices, tooth: Indices, tolerance: float) -> Fitted:
    """Consecutive edges, each split into as few spans as keep it within ``tolerance``.

    Where that cannot be reached, or the edges do not meet, the result's error says so.
    """
    return fit_outlines(curves, role, tooth, np.array([0, len(role)]), tolerance)[0]


def fit_outlines(
    curves: Curves, role: Indices, tooth: Indices, first: Indices, tolerance: float
) -> list[Fitted]:
    """The same for several chains. ``first`` has the first edge of each, then their total."""
    edge = np.arange(len(role))
    start, width = np.zeros(len(role)), np.ones(len(role))
    done: list[tuple[Indices, Reals, Points, Reals]] = []
    for remaining in reversed(range(_ROUNDS)):
        parameters = start[:, None] + width[:, None] * _PROBES
        points, tangents = curves(np.repeat(edge, 5), parameters.ravel())
        points, tangents = points.reshape(-1, 5), tangents.reshape(-1, 5)
        spans = _hermite(points[:, 0], tangents[:, 0], points[:, 4], tangents[:, 4])
        error = _deviation(spans, points[:, 1:4])
        too_short = np.abs(np.diff(points, axis=1)).sum(axis=1) < 2 * _SPECK * tolerance
        good = (error <= _ACCEPTED * tolerance) | too_short | (remaining == 0)
        done.append((edge[good], start[good], spans[good], error[good]))
        if good.all():
            break
        # A span's error goes with the fourth power of its length.
        counts = np.clip(np.ceil((error[~good] / (_AIMED * tolerance)) ** 0.25), 2, 4).astype(int)
        parent, index = expand(counts)
        width = (width[~good] / counts)[parent]
        edge, start = edge[~good][parent], start[~good][parent] + index * width
    edge, start, spans, error = (np.concatenate(column) for column in zip(*done, strict=True))
    advance = dot(spans[:, 3] - spans[:, 0], unit(spans[:, 1] - spans[:, 0]))
    order = np.lexsort((start, edge))
    order = order[advance[order] > _SPECK * tolerance]
    chains = np.split(order, edge[order].searchsorted(first[1:-1]))
    return [_joined(edge[each], spans[each], error[each], role, tooth) for each in chains]


def _joined(edge: Indices, spans: Points, error: Reals, role: Indices, tooth: Indices) -> Fitted:
    """From consecutive spans, with the edge and the error of each."""
    edges, starts = np.unique(edge, return_index=True)
    first = np.append(starts, len(edge))
    outline = Outline(spans, first, role[edges], tooth[edges], np.full(len(edges), np.nan))
    error = np.maximum(error, np.append(0, _welding_errors(spans)))
    return Fitted(outline, float(error.max()), int(edges.searchsorted(edge[error.argmax()])))


def weld(outline: Outline) -> Outline:
    """The closed outline, with each span starting exactly where the one before it ends."""
    spans = outline.spans.copy()
    ends = np.append(spans[-1, 3], spans[:-1, 3])
    spans[:, 1] += ends - spans[:, 0]
    spans[:, 0] = ends
    return replace(outline, spans=spans)


def _welding_errors(spans: Points) -> Reals:
    """How far `weld` will move each span after the first, across its own direction."""
    gaps = spans[:-1, 3] - spans[1:, 0]
    return np.abs(cross(unit(spans[1:, 1] - spans[1:, 0]), gaps))


def _hermite(start: Points, leaving: Points, end: Points, arriving: Points) -> Points:
    """Spans with the given end tangents, and the handles that a circle would have."""
    cosine_of_half = np.sqrt(np.maximum(0, 1 + dot(leaving, arriving)) / 2)
    handle = np.abs(end - start) / (1.5 * (1 + cosine_of_half))
    return np.stack([start, start + handle * leaving, end - handle * arriving, end], axis=1)


def _deviation(spans: Points, points: Points) -> Reals:
    chord, cubics = spans[:, 3:] - spans[:, :1] + 1e-300, Cubics.of_spans(spans[:, None])
    share = clamp(((points - spans[:, :1]) * (1 / chord)).real, 0, 1)
    near, velocity = cubics.at(share)
    near, velocity = cubics.at(clamp(share + ((points - near) / (velocity + 1e-300)).real, 0, 1))
    return np.abs(cross(unit(velocity), points - near)).max(axis=1)
