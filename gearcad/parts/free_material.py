"""The metal in which holes may still be made."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from gearcad.geometry.outline import Outline
from gearcad.numerics import TURN, Points, Reals, columns


@dataclass(frozen=True)
class FreeMaterial:
    """What is left of a part's core, and the wall that every hole must leave in it."""

    metal: shapely.Geometry
    wall: float

    def without(self, taken: Outline | shapely.Geometry) -> "FreeMaterial":
        return replace(self, metal=self.metal.difference(self.polygon(taken)))

    def holds(self, hole: Outline | shapely.Geometry) -> bool:
        shape = self.polygon(hole)
        is_near = shapely.dwithin(self._edge, shape, 0.999 * self.wall)
        return bool(not is_near and self.metal.contains(shape))

    def radius_at(self, centres: Points) -> Reals:
        """The largest hole that fits round each centre; negative where none does."""
        inside = shapely.contains_xy(self.metal, centres.real, centres.imag)
        radii = np.full(centres.shape, -self.wall)
        radii[inside] += shapely.distance(self._edge, shapely.points(columns(centres[inside])))
        return radii

    def ray(self, direction: complex) -> Points:
        """Close points from the axis outward, as far as there is metal."""
        return direction * np.linspace(0, np.abs(self.metal.bounds).max() * 2**0.5, 300)

    @cached_property
    def lattice(self) -> Points:
        """Evenly spread points in the metal."""
        if not self.metal.area:
            return np.empty(0, complex)
        left, bottom, right, top = self.metal.bounds
        step = max(self.metal.area / 1500, (right - left) * (top - bottom) / 200_000) ** 0.5
        x, y = (
            step * np.arange(low // step, high // step + 1)
            for low, high in ((left, right), (bottom, top))
        )
        points = (x[:, None] + 1j * y).ravel()
        return points[shapely.contains_xy(self.metal, points.real, points.imag)]

    @cached_property
    def fan(self) -> tuple[float, float]:
        """The first angle and the sweep of the part as seen from its axis, leaving out any hub."""
        if not len(distance := np.abs(self.lattice)):
            return 0.0, TURN
        angles = np.sort(np.angle(self.lattice[distance >= np.median(distance)]))
        gaps = np.diff(angles, append=angles[0] + TURN)
        return float(np.roll(angles, -1)[gaps.argmax()]), float(TURN - gaps.max())

    def polygon(self, shape: Outline | shapely.Geometry) -> shapely.Geometry:
        if isinstance(shape, Outline):
            return shapely.Polygon(
                columns(shape.flatten(min(self.wall, shape.cumulative_length[-1]) / 2000))
            )
        return shape

    @cached_property
    def _edge(self) -> shapely.Geometry:
        edge = self.metal.boundary
        shapely.prepare(edge)
        return edge


def largest(fits: Callable[[float], bool], size: float, least: float = 0.05) -> float | None:
    """The largest size below one that does not fit, to three digits; None if there is none."""
    if size <= least or not fits(least):
        return None
    low, high = least, size
    while high > 1.002 * low:
        middle = (low * high) ** 0.5
        low, high = (middle, high) if fits(middle) else (low, middle)
    digit = 10.0 ** (np.floor(np.log10(low)) - 2)
    return float(max(np.floor(low / digit) * digit, least))
