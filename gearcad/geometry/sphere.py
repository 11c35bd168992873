"""A sphere's stereographic chart, on which its points are complex numbers.

The chart touches the sphere at its lowest point, and is seen from above. A point at the angle ψ
from that pole, on a sphere of radius R, lies 2R·tan(ψ/2) from the chart's origin. Angles and
circles are kept, and a turn about the Z axis is a product, just as in the plane.
"""

from dataclasses import dataclass

import numpy as np

from gearcad.numerics import Points, Reals, dot, in_space, unit


@dataclass(frozen=True)
class Sphere:
    """Centred on the origin."""

    radius: float

    def scale(self, points: Points) -> Reals:
        """By how much the chart enlarges what lies at its points."""
        return 1 + dot(points, points) / (2 * self.radius) ** 2

    def from_pole(self, angle: Reals | float) -> Reals:
        """How far a point at that angle from the pole lies from the chart's origin."""
        return np.asarray(2 * self.radius * np.tan(angle / 2))

    def polar_angle(self, points: Points) -> Reals:
        """The inverse of `from_pole`."""
        return np.asarray(2 * np.arctan(np.abs(points) / (2 * self.radius)))

    def moved(self, points: Points, to: Points | complex) -> Points:
        """After the sphere has rolled straight, so that its pole has come ``to`` a point."""
        return (points + to) / (1 - np.conj(to) * points / (2 * self.radius) ** 2)

    def set_out(self, foot: Points, offset: Points) -> tuple[Points, Points]:
        """The point that is reached from ``foot`` along a great circle, of the length and first
        direction of ``offset``; and the rotation of any direction that is carried along."""
        near = self.from_pole(np.abs(offset) / self.radius) * unit(offset)
        twist = 1 - foot * near.conj() / (2 * self.radius) ** 2
        return self.moved(near, foot), twist / twist.conj()

    def lifted(self, points: Points) -> Reals:
        """In space."""
        scale = self.scale(points)
        return in_space(points / scale, self.radius * (1 - 2 / scale))

    def lifted_direction(self, points: Points, directions: Points) -> Reals:
        """In space, for unit directions at points of the chart."""
        outward = dot(points, directions) / (self.radius * self.scale(points))
        return in_space(directions - points * outward / (2 * self.radius), outward)

    def charted(self, points: Reals) -> Points:
        """The inverse of `lifted`, for any points on the same rays from the centre."""
        length = np.linalg.norm(points, axis=-1)
        return np.asarray(2 * self.radius * (points[..., :2] @ [1, 1j]) / (length - points[..., 2]))
