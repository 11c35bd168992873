"""Measuring pins and balls: where one comes to rest in each gap, and which size suits.

A ball of radius r that touches a flank has its centre r along that flank's normal. It is seated
where the two flanks of a gap give the same centre, which Newton's method finds on the exact
surfaces. In a spur gear, a pin rests just as a ball does.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace

import numpy as np

from gearcad.manufacture.flank_surfaces import Flanks, marks_at
from gearcad.numerics import Indices, Mask, Points, Reals

NEAR_PITCH = 0.65
"""In modules: how far from the pitch curve a pin may touch."""
_STOCK_STEPS = ((0.3, 0.01), (1, 0.05), (3, 0.1), (6, 0.25), (12, 0.5), (30, 1), (math.inf, 2))
"""Up to each diameter in millimetres, the step between the sizes that are offered."""
_BEST = 1.12
"""Over the pin that would touch on the pitch curve: one that also stands well proud of the tips."""
_TRIED = 0.7, 1.35
"""The range of stock pins that is tried, over that one."""
_MOST_STEPS = 12
_WIDEST_GAP = 1.2
"""In pitches. Neighbouring teeth that stand further apart have the wall of a step between them."""
_SECTION_SHARE = 0.25
"""Of the face: where a ball lies in helical teeth. That keeps it off a herringbone's apex."""


@dataclass(frozen=True)
class Seats:
    """A row for each gap. Gap k lies between teeth k and k + 1."""

    gap: Indices
    diameter: Reals
    centre: Reals
    normals: Reals
    """Of both flanks where they are touched."""
    height: Reals
    """Of the contact that lies further from the pitch curve."""
    on_flanks: Mask
    """Whether it rests on both flanks, and neither on a tip nor in the root."""
    proud: Reals
    """How far it stands out beyond the tips of its gap."""

    def chosen(self, rows: Mask | Indices) -> "Seats":
        return Seats(*(getattr(self, each.name)[rows] for each in fields(self)))

    @property
    def level(self) -> Points:
        """The centres, as they are seen along Z."""
        return self.centre[:, 0] + 1j * self.centre[:, 1]

    @property
    def outward(self) -> Reals:
        """The way out of each gap."""
        between = self.normals.sum(axis=1)
        return np.asarray(between / np.linalg.norm(between, axis=1, keepdims=True))

    def faults(self, module: float) -> Iterator[tuple[str, Mask]]:
        """Each thing that is wrong with the pin, the worst first, and in which gaps."""
        found = {
            "does not rest on both flanks": ~self.on_flanks,
            "lies below the tips": self.on_flanks & (self.proud <= 0),
            "touches far from the pitch curve": self.on_flanks
            & (np.abs(self.height) > NEAR_PITCH * module),
        }
        return ((words, where) for words, where in found.items() if where.any())


class PinGauge:
    """Seats pins in the gaps of one part. A ``closed`` one has a gap after its last tooth too."""

    def __init__(self, flanks: Flanks, closed: bool) -> None:
        self._flanks, (low, high) = flanks, flanks.across_range
        self._across = low + (_SECTION_SHARE if flanks.across_name == "z" else 0.5) * (high - low)
        gap = np.arange(flanks.teeth - (not closed))
        sides = (2 * gap[:, None] + [1, 2]) % (2 * flanks.teeth)
        across = np.full(sides.shape, self._across)
        _, start, top = marks_at(flanks, sides, across)
        u = start + (top - start) * np.linspace(0, 1, 9)[:, None, None]
        point, normal, height = flanks.at(*np.broadcast_arrays(sides, across, u))
        nearest = np.abs(height).argmin(axis=0)[None]
        u = np.take_along_axis(u, nearest, 0)[0]
        point, normal = (
            np.take_along_axis(each, nearest[..., None], 0)[0] for each in (point, normal)
        )
        width, opening = (
            np.linalg.norm(np.diff(each, axis=1)[:, 0], axis=1) for each in (point, normal)
        )
        is_gap = width < _WIDEST_GAP * math.pi * flanks.module
        self.gaps, self._sides, self._first_u = gap[is_gap], sides[is_gap], u[is_gap]
        self._ideal = (
            _BEST * float(np.median((2 * width / opening)[is_gap])) if is_gap.any() else 0.0
        )

    def stock_seats(self) -> Seats | None:
        """With the best of the stock pins that have the fewest faults; None without any gap."""
        tried: list[tuple[int, int, int, Seats]] = []
        for diameter in sorted(_stock_sizes(self._ideal), key=lambda each: abs(each - self._ideal)):
            seats = self.seats(np.full(len(self.gaps), diameter))
            counts = [int(where.sum()) for _, where in seats.faults(self._flanks.module)]
            if not counts:
                return seats
            tried.append((int((~seats.on_flanks).sum()), sum(counts), len(tried), seats))
        return min(tried)[-1] if tried else None

    def seats(self, diameter: Reals) -> Seats:
        """Where pins of a diameter for each gap come to rest, by Newton's method."""
        flanks, sides, radius = self._flanks, self._sides, diameter[:, None, None] / 2
        across, u, module = np.full(sides.shape, self._across), self._first_u, flanks.module

        def centres(across: Reals, u: Reals) -> Reals:
            point, normal, _ = flanks.at(sides, across, u)
            return np.asarray(point + radius * normal)

        for _ in range(_MOST_STEPS):
            centre = centres(across, u)
            miss = self._misses(centre)
            if np.abs(miss).max(initial=0) < 1e-8 * module:
                break
            jacobian = np.zeros((len(sides), 4, 4))
            moves = centres(across, u + 1e-6), centres(across + 1e-6, u)
            for column, (moved, side) in enumerate((each, k) for each in moves for k in (0, 1)):
                changed = centre.copy()
                changed[:, side] = moved[:, side]
                jacobian[..., column] = (self._misses(changed) - miss) / 1e-6
            step = -np.linalg.solve(jacobian + 1e-12 * np.eye(4), miss[..., None])[..., 0]
            across = np.clip(across + np.clip(step[:, 2:], -module, module), *flanks.across_range)
            _, start, top = marks_at(flanks, sides, across)
            u = np.clip(u + np.clip(step[:, :2], -0.1, 0.1), start, top)
        _, normals, heights = flanks.at(sides, across, u)
        centre = centres(across, u)
        seated = np.abs(self._misses(centre)).max(axis=1) < 1e-6 * module
        further = np.take_along_axis(heights, np.abs(heights).argmax(axis=1)[:, None], 1)[:, 0]
        seats = Seats(self.gaps, diameter, centre[:, 0], normals, further, seated, 0 * further)
        return self._against_root_and_tips(seats)

    def _misses(self, centres: Reals) -> Reals:
        """How far both flanks' centres lie apart, and the first from its place across the face."""
        first = centres[:, 0]
        place = first[:, 2] if self._flanks.across_name == "z" else np.hypot(*first[:, :2].T)
        return np.c_[centres[:, 1] - first, place - self._across]

    def _against_root_and_tips(self, seats: Seats) -> Seats:
        flanks, across = self._flanks, np.full(self._sides.shape, self._across)
        smooth, start, top = marks_at(flanks, self._sides, across)
        u = np.stack([*(smooth + share * (start - smooth) for share in (0, 0.3, 0.6)), top])
        points = flanks.at(*np.broadcast_arrays(self._sides, across, u))[0] - seats.centre[:, None]
        # Between the feet of both fillets lies the root.
        root = np.concatenate([points[:-1], points[:1].mean(axis=2, keepdims=True).repeat(2, 2)])
        clear = np.linalg.norm(root, axis=-1).min(axis=(0, 2)) > seats.diameter / 2 * (1 - 1e-6)
        tips = (points[-1] * seats.outward[:, None]).sum(axis=-1).max(axis=1)
        return replace(seats, on_flanks=seats.on_flanks & clear, proud=seats.diameter / 2 - tips)


def _stock_sizes(ideal: float) -> list[float]:
    if not ideal:
        return []
    step = next(step for most, step in _STOCK_STEPS if ideal <= most)
    step = step if step < ideal / 8 else 10.0 ** math.floor(math.log10(ideal / 8))
    first, last = (share * ideal / step for share in _TRIED)
    return [round(each * step, 6) for each in range(math.ceil(first), math.floor(last) + 1)]
