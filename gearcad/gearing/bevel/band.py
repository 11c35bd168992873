"""From the teeth's outline on the chart to patches in space, each ruled straight to the apex."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from gearcad.gearing.bevel.generate import ConeGear
from gearcad.geometry.outline import Role, bezier
from gearcad.geometry.sphere import Sphere
from gearcad.numerics import Indices, Points, Reals, cross, expand, unit
from gearcad.parts.solids import Patch

_ACROSS = np.array([0.0, 0, 1, 1])
_AIMED = 0.3
"""Of the outline's tolerance: what lifting it from the chart may add."""


@dataclass(frozen=True)
class Band:
    """The teeth's outer ends as cubic spans in space, seen from the apex, anticlockwise.

    ``first``, ``role`` and ``tooth`` are as in an `Outline`.
    """

    spans: Reals
    first: Indices
    role: Indices
    tooth: Indices
    error: float
    """The greatest distance found from the exact teeth."""

    @staticmethod
    def of(gear: ConeGear) -> "Band":
        outline, sphere = gear.outline, gear.sphere
        edges = int((outline.role != Role.BODY).sum())
        flat = outline.spans[: outline.first[edges]]
        # A span's error goes with the fourth power of its length.
        error = _lifted(sphere, flat, np.ones(len(flat), int))[1]
        counts = np.ceil((error / (_AIMED * gear.tolerance)) ** 0.25).clip(1, 16).astype(int)
        spans, error = _lifted(sphere, flat, counts)
        first = np.r_[0, np.cumsum(counts)][outline.first[: edges + 1]]
        total = gear.fitted.error + float(error.max())
        return Band(spans, first, outline.role[:edges], outline.tooth[:edges], total)

    @property
    def halfway(self) -> int:
        """An edge that starts in a root, about halfway along."""
        between = np.flatnonzero(np.diff(self.tooth)) + 1
        return int(between[len(between) // 2]) if len(between) else 1

    def patches(self, taper: float, apex: float) -> tuple[Patch, ...]:
        """One for each edge, whose u is about its length. ``apex`` is a height on the Z axis."""
        lengths = 3 * np.linalg.norm(self.spans[:, 1] - self.spans[:, 0], axis=1)
        scaled = self.spans[:, :, None] * [[taper], [1]] + [0, 0, apex]
        patches = []
        for first, last in pairwise(self.first.tolist()):
            spans = scaled[first:last]
            # A span's two handles are equally long, so these knots make the joints smooth.
            knots = np.repeat(np.concatenate([[0, 0], lengths[first:last], [0]]).cumsum(), 2)
            poles = np.concatenate([spans[:1, 0], spans[:, 1:3].reshape(-1, 2, 3), spans[-1:, 3]])
            patches.append(Patch(poles, knots, _ACROSS))
        return tuple(patches)


def _lifted(sphere: Sphere, flat: Points, counts: Indices) -> tuple[Reals, Reals]:
    """Each span of the chart in so many pieces, with the handles that a circle would have; and how
    far the middle of each piece lies from that span, or from the sphere."""
    span, index = expand(counts)
    shares = (index[:, None] + [0, 0.5, 1]) / counts[span, None]
    points, velocity = bezier(flat[span, None], shares)
    start, _, end = sphere.lifted(points).swapaxes(0, 1)
    leaving, _, arriving = sphere.lifted_direction(points, unit(velocity)).swapaxes(0, 1)
    cosine_of_half = np.sqrt(np.maximum(0, 1 + (leaving * arriving).sum(axis=1)) / 2)
    handle = (np.linalg.norm(end - start, axis=1) / (1.5 * (1 + cosine_of_half)))[:, None]
    spans = np.stack([start, start + handle * leaving, end - handle * arriving, end], axis=1)
    middle = np.array([1, 3, 3, 1]) @ spans / 8
    seen = sphere.charted(middle)
    share = shares[:, 1] + ((seen - points[:, 1]) / velocity[:, 1]).real
    near, along = bezier(flat[span], share)
    aside = cross(unit(along), seen - near) / sphere.scale(near)
    return spans, np.hypot(aside, np.linalg.norm(middle, axis=1) - sphere.radius)
