"""Descriptions of solids. The Z axis is the part's axis."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import BSpline

from gearcad.geometry.outline import Outline
from gearcad.numerics import Reals

Vector = tuple[float, float, float]


@dataclass(frozen=True)
class Patch:
    """A B-spline surface. u runs along a tooth's profile, and v across the face."""

    poles: Reals
    """Indexed by u, v and the coordinate."""
    knots_u: Reals
    knots_v: Reals
    """Both with every repeat, and clamped at their ends."""

    @property
    def degrees(self) -> tuple[int, int]:
        count_u, count_v, _ = self.poles.shape
        return len(self.knots_u) - count_u - 1, len(self.knots_v) - count_v - 1

    def grid(self, u: Reals, v: Reals, derivatives: tuple[int, int] = (0, 0)) -> Reals:
        """The points, or their derivatives, at every pairing of the given parameters."""
        degree_u, degree_v = self.degrees
        rows = BSpline(self.knots_u, self.poles, degree_u)(u, derivatives[0])
        return np.asarray(BSpline(self.knots_v, rows, degree_v, axis=1)(v, derivatives[1]))


@dataclass(frozen=True)
class Prism:
    """A plane section, drawn from ``bottom`` to ``top``. Holes run clockwise."""

    outer: Outline
    holes: tuple[Outline, ...]
    bottom: float
    top: float


@dataclass(frozen=True)
class HelicalWall:
    """The side of a helical gear: one band of patches, or two for a herringbone, bottom first.

    A band's patches follow one another in u, with the metal on their left, and v runs upward.
    On a part with ends, the straight chain ``back`` leads from a band's end to its start.
    """

    bands: tuple[tuple[Patch, ...], ...]
    back: Outline | None


@dataclass(frozen=True)
class Loft:
    """A prism, one of whose contours is a wall of helical teeth."""

    outer: HelicalWall | Outline
    holes: tuple[HelicalWall | Outline, ...]
    bottom: float
    top: float


@dataclass(frozen=True)
class BandedRing:
    """A face gear: a ring whose top is a band of teeth, between two cylinders, on a flat back.

    The band's patches follow one another anticlockwise in u. Each starts on the inner cylinder
    and ends on the outer one in v. With a ``web_top``, a disc fills the ring from the back up to
    that height, and ``holes`` pass through the disc.
    """

    band: tuple[Patch, ...]
    inner_radius: float
    outer_radius: float
    bottom: float
    web_top: float | None = None
    holes: tuple[Outline, ...] = ()


@dataclass(frozen=True)
class BevelBody:
    """A bevel gear: a band of teeth between two spheres, with a flat back and a flat front.

    Both spheres are centred on the axis, at the height ``apex``. The band's patches follow one
    another anticlockwise in u, and are straight in v, from the inner sphere to the outer one.
    ``holes`` pass through both flats.
    """

    band: tuple[Patch, ...]
    halfway: int
    """A patch that starts in a root, about halfway along the band."""
    apex: float
    inner_radius: float
    outer_radius: float
    bottom: float
    top: float
    boss: float | None = None
    """On a sector, whose sides are planes through the axis: the radius of the metal round that."""
    holes: tuple[Outline, ...] = ()

    @property
    def flat_radii(self) -> tuple[float, float]:
        """Where the inner sphere meets the front, and where the outer one meets the back."""
        front = self.inner_radius**2 - (self.apex - self.top) ** 2
        return front**0.5, (self.outer_radius**2 - (self.apex - self.bottom) ** 2) ** 0.5

    def edge(self, end: int) -> tuple[BSpline, Reals]:
        """The band's inner (0) or outer (−1) edge, as seen from the apex, in one spline; and the
        parameters at which its patches start, and at which the last ends."""
        marks = np.r_[0, np.cumsum([each.knots_u[-1] for each in self.band])]
        knots = [each.knots_u[:-4] + mark for each, mark in zip(self.band, marks, strict=False)]
        poles = np.concatenate([each.poles[:, end] for each in self.band]) - [0, 0, self.apex]
        return BSpline(np.concatenate([*knots, np.full(4, marks[-1])]), poles, 3), marks


@dataclass(frozen=True)
class Cylinder:
    """A cylinder between two points."""

    start: Vector
    end: Vector
    radius: float


@dataclass(frozen=True)
class BooleanSolid:
    """``base`` joined with everything ``added``, less everything ``removed``."""

    base: "Solid"
    added: tuple["Solid", ...]
    removed: tuple["Solid", ...]


Solid = Prism | Loft | BandedRing | BevelBody | Cylinder | BooleanSolid
