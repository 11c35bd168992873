"""Offsetting a chain of arcs, so that it stays a chain of arcs."""

import numpy as np

from gearcad.geometry.arcs import Polyline
from gearcad.geometry.distance import Boundary
from gearcad.numerics import Indices, Mask, Points, Reals, cross, dot, unit

_PROBES = np.linspace(0, 1, 13)


class OffsetError(ValueError):
    """The offset would close a hole, or cut one part of it off from another."""


def offset(polyline: Polyline, distance: float, tolerance: float) -> Polyline:
    """The path ``distance`` to the right, which is outside the metal.

    It goes round convex corners in an arc, and leaves out whatever would come nearer than
    ``distance`` to the contour, as in a concave corner or a fillet that is too tight.
    """
    start, end, sweep = _raw(polyline, distance)
    boundary = Boundary(polyline.outline(), min(distance / 3, np.sqrt(2 * distance * tolerance)))
    slack = min(tolerance / 20, distance / 1000)

    def point(arc: Indices, share: Reals) -> Points:
        turned = np.expm1(1j * sweep[arc] * share) / np.expm1(1j * sweep[arc])
        return np.asarray(start[arc] + (end - start)[arc] * turned)

    def is_clear(arc: Indices, share: Reals) -> Mask:
        return boundary.measure(point(arc, share), 2 * distance)[0] > distance - slack

    clear = is_clear(np.arange(len(start))[:, None], _PROBES)
    changes = np.diff(np.pad(clear, ((0, 0), (1, 1))).astype(int))
    (arc, first), (_, last) = np.nonzero(changes > 0), np.nonzero(changes < 0)
    inside = _PROBES[np.stack([first, last - 1])]
    outside = _PROBES[np.clip([first - 1, last], 0, len(_PROBES) - 1)]
    cut = np.nonzero(inside != outside)
    for _ in range(22):
        middle = (inside[cut] + outside[cut]) / 2
        good = is_clear(arc[cut[1]], middle)
        inside[cut], outside[cut] = (
            np.where(good, middle, inside[cut]),
            np.where(good, outside[cut], middle),
        )
    ends = point(arc, inside)
    # At a shallow corner the two offsets cross so slowly that they overlap by this much unseen.
    blur = 3 * np.sqrt(2 * distance * slack)
    lengths = np.abs(ends[1] - ends[0])
    is_short, sweeps = lengths < blur, sweep[arc] * (inside[1] - inside[0])
    kept = ~is_short | (np.roll(is_short, 1) & np.roll(is_short, -1) & (lengths > blur / 20))
    # A short arc out of a sharp corner stays, or the one before it would bend to take its place.
    before = np.flatnonzero(kept)[np.cumsum(kept) - 1] if kept.any() else np.arange(len(kept))
    heading = (unit(ends[1] - ends[0]) * np.exp(0.5j * sweeps))[before]
    aside = np.abs(cross(heading, ends[1] - ends[1][before]))
    kept |= (aside > tolerance / 2) & (lengths > blur / 20)
    ends, sweeps = ends[:, kept], sweeps[kept]
    if kept.sum() < 2 or np.abs(np.roll(ends[0], -1) - ends[1]).max() > 8 * blur + distance / 4:
        raise OffsetError
    return _joined(ends[0], ends[1], sweeps)


def _raw(polyline: Polyline, distance: float) -> tuple[Points, Points, Reals]:
    """Each arc moved along its normals, then the arc round the corner that follows it."""
    start, end = polyline.vertices, np.roll(polyline.vertices, -1)
    sweep = 4 * np.arctan(polyline.bulges) + 1e-20
    leaving, arriving = (unit(end - start) * np.exp(0.5j * side * sweep) for side in (-1, 1))
    start, end = start - 1j * distance * leaving, end - 1j * distance * arriving
    turn = np.angle(np.roll(leaving, -1) * arriving.conj())
    forward = dot(end - start, np.roll(polyline.vertices, -1) - polyline.vertices) > 0
    kept = np.stack([forward, turn > 1e-7], axis=1)
    rows = (start, end), (end, np.roll(start, -1)), (sweep, turn)
    first, last, swept = (np.stack(pair, axis=1)[kept] for pair in rows)
    return first, last, swept


def _joined(start: Points, end: Points, sweep: Reals) -> Polyline:
    """Arcs that almost meet, each run on along its circle to where the next one starts."""
    stretch = np.abs(np.roll(start, -1) - start) / np.abs(end - start)
    is_minor = np.abs(sweep) < 2
    half = np.where(is_minor, np.arcsin(np.clip(np.sin(sweep / 2) * stretch, -1, 1)), sweep / 2)
    return Polyline(start, np.where(np.abs(half) < 1e-9, 0, np.tan(half / 2)))
