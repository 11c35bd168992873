"""A pitch curve by arc length, as the cutter that rolls on it sees it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import PPoly

from gearcad.errors import ConvergenceError
from gearcad.geometry.piecewise import approximate, samples
from gearcad.numerics import Points, Reals, clamp, unit

STRAIGHT = 1e-4
"""Over a curve's greatest radius: a concave curvature this small is no hollow. Along a side as long
as that radius, it would be an 80,000th of it deep."""
_MOST_STEPS = 60
"""In the search for a foot, which takes about three."""
_LAST_STEP, _ROUGH_STEP = 1e-9, 1e-4
"""Of the curve's size: a step that ends that search, and one after which the height is known."""
_LEAST_STRETCH = 0.2
"""Of 1 + k·h, which falls to 0 at the centre of curvature, where a step would be endless."""
_CURVATURE_WEIGHT = 1e-5
"""Curvature is fitted at this weight beside position, because it needs fewer digits."""
_TABLE_TOLERANCE = 1e-10
"""Of the pitch curves by arc length, as a share of their size."""

Frame = tuple[Points, Points, Reals]
"""A curve's points, its unit tangents and its curvatures."""


def tabulate(frames: Callable[[Reals], Sequence[Frame]], breaks: Reals, size: float) -> list[PPoly]:
    """The `PitchCurve.table` of each of some curves that share their arc length s."""

    def columns(s: Reals) -> Points:
        weighted = (
            (point / size, tangent, curvature * size * _CURVATURE_WEIGHT)
            for point, tangent, curvature in frames(s)
        )
        return np.stack([column for each in weighted for column in each], axis=-1)

    table = approximate(columns, breaks, _TABLE_TOLERANCE)
    unweighted = np.array([1, 1, round(1 / _CURVATURE_WEIGHT)])
    return [
        PPoly(np.ascontiguousarray(own * unweighted).view(float)[..., :5].copy(), table.x)
        for own in np.split(table.c, table.c.shape[-1] // 3, axis=-1)
    ]


@dataclass(frozen=True)
class PitchCurve:
    """One gear's pitch curve P(s), in that gear's own frame.

    Both gears of a pair share s: their points P(s) meet. *Local* coordinates x + ih at s have x
    along the curve and h outward, away from the gear's metal. Past its ends, an open
    curve goes on along its circle of curvature, which gives the end teeth their shape.
    """

    table: PPoly
    """Over one lobe: x and y of P over ``size``, of the unit tangent, and curvature times ``size``.

    Real columns, since scipy evaluates those a third faster than complex ones."""
    size: float
    side: int
    """+1 if the metal lies to the left of the direction of s, as on the driver; else −1."""
    lobes: int
    turn: float | None
    """The rotation from one lobe to the next, or None if the curve does not repeat."""
    shift: complex = 0j
    """The translation from one lobe to the next, on a rack."""

    @cached_property
    def lobe_length(self) -> float:
        return float(self.table.x[-1])

    @property
    def length(self) -> float:
        return self.lobes * self.lobe_length

    @property
    def closed(self) -> bool:
        return bool(self.turn)

    def frame(self, s: Reals) -> Frame:
        """The point, the unit tangent, and the curvature, positive where the gear is convex."""
        if self.turn is None:
            within = clamp(s, 0, self.lobe_length)
            return self._carried_on(self._look_up(within), s - within)
        lobe = np.floor(s / self.lobe_length)
        point, tangent, curvature = self._look_up(s - lobe * self.lobe_length)
        if not self.turn:
            return point + lobe * self.shift, tangent, curvature
        if self.lobes == 1:
            return point, tangent, curvature
        rotation = self._rotations[lobe.astype(int) % self.lobes]
        return point * rotation, tangent * rotation, curvature

    def curvature(self, s: Reals) -> Reals:
        """That of `frame`, in half the time."""
        length = self.lobe_length
        within = clamp(s, 0, length) if self.turn is None else s - np.floor(s / length) * length
        return np.asarray(self._curvatures(within))

    def oriented(self, local: Points) -> Points:
        """Local coordinates as multiples of the tangent, and the other way round."""
        return local.conj() if self.side > 0 else local

    def place(self, s: Reals, local: Points | complex) -> Points:
        """The gear's point at the given local coordinates."""
        point, tangent, _ = self.frame(s)
        return point + tangent * self.oriented(np.asarray(local))

    def seen_from(self, foot: Points, tangent: Points, points: Points) -> Points:
        """The local coordinates of points, at the place that has this foot and tangent."""
        return self.oriented((points - foot) * tangent.conj())

    def on_land(self, place: Points, step: Points) -> tuple[Points, Points]:
        """The point at s + ih, and its unit tangent as that value moves by ``step``."""
        foot, tangent, curvature = self.frame(place.real)
        velocity = step + curvature * place.imag * step.real
        point = foot + tangent * self.oriented(1j * place.imag)
        return point, unit(tangent * self.oriented(velocity))

    def locate(self, points: Points, near: Reals, rough: bool = False) -> tuple[Reals, Reals]:
        """The s of each point's foot on the curve, sought from ``near``, and its height.

        A ``rough`` answer is the estimate after at most three steps, for points that may lie where
        the curve has no single foot. A height is still good then, as it is stationary at the foot.
        """
        s, before, gain = near, np.zeros(()), np.ones(())
        for _ in range(3 if rough else _MOST_STEPS):
            point, tangent, curvature = self.frame(s)
            local = self.seen_from(point, tangent, points)
            # Exact where the curve is its circle of curvature, and damped where it overshoots.
            up = np.maximum(1 + curvature * local.imag, _LEAST_STRETCH)
            straight = local.real / up
            slope = curvature * straight + 1e-30
            step = straight * np.arctan(slope) / slope
            overshot = step * before < -0.5 * before * before
            gain, before = np.where(overshot, gain / 2, gain), step
            s = s + gain * step
            if np.abs(step).max(initial=0) < (_ROUGH_STEP if rough else _LAST_STEP) * self.size:
                break
        else:
            if not rough:
                raise ConvergenceError.of("a tooth's place on the pitch curve")
        reach = 2 * local.imag + curvature * np.abs(local) ** 2
        return s, reach / (1 + np.abs(1j + curvature * local))

    @cached_property
    def curvature_samples(self) -> tuple[Reals, Reals]:
        """Close samples of s over one lobe, and the curvature at each."""
        s = samples(self.table, max(2, 1024 // len(self.table.x)))
        return s, self._curvatures(s)

    @property
    def least_concave_radius(self) -> float:
        """The least concave radius; infinite on a convex curve."""
        least = float(self.curvature_samples[1].min())
        return -1 / least if least * self.size < -STRAIGHT else np.inf

    @property
    def hollow_in_words(self) -> str:
        """How concave the curve is, for a message. A radius far beyond its size is not stated."""
        if (radius := self.least_concave_radius) > 30 * self.size:
            return "very slightly concave"
        digits = f"{radius:.4g}" if radius < 1000 else f"{radius:,.0f}"
        return f"concave, down to a radius of {digits} mm"

    def between(self, start: float, end: float) -> "PitchCurve":
        """The open curve from one join of the table to another, with its own s from 0.

        It may run on into the next lobe.
        """
        onward = self.table.c.copy()
        onward[..., :4] = (
            onward[..., :4].copy().view(complex) * np.exp(1j * (self.turn or 0))
        ).view(float)
        edges = np.r_[self.table.x, self.table.x[1:] + self.lobe_length]
        first, last = (int(np.abs(edges - each).argmin()) for each in (start, end))
        panels = np.concatenate([self.table.c, onward], axis=1)[:, first:last]
        table = PPoly(np.ascontiguousarray(panels), edges[first : last + 1] - edges[first])
        return PitchCurve(table, self.size, self.side, 1, None)

    def polyline(self, per_lobe: int) -> Points:
        """Evenly spaced points from one end to the other."""
        return self.frame(np.linspace(0, self.length, per_lobe * self.lobes + 1))[0]

    @cached_property
    def _rotations(self) -> Points:
        return np.exp(1j * (self.turn or 0) * np.arange(self.lobes))

    def _carried_on(self, frame: Frame, length: Reals) -> Frame:
        """The frame at that length further on, along the circle of curvature."""
        point, tangent, curvature = frame
        half = self.side * curvature * length / 2
        swing = np.exp(1j * half)
        chord = length * np.sinc(half / np.pi) * swing
        return point + tangent * chord, tangent * swing * swing, curvature

    @cached_property
    def _frames(self) -> PPoly:
        """The table in millimetres."""
        scales = np.array([self.size, self.size, 1, 1, 1 / self.size])
        return PPoly(self.table.c * scales, self.table.x)

    @cached_property
    def _curvatures(self) -> PPoly:
        return PPoly(np.ascontiguousarray(self._frames.c[..., 4]), self.table.x)

    def _look_up(self, s: Reals) -> Frame:
        row = self._frames(s)
        pairs = row[..., :4].view(complex)
        return pairs[..., 0], pairs[..., 1], row[..., 4]
