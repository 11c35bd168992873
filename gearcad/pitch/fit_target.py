"""What a fit aims at, and one candidate for it."""

import cmath
import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from scipy.optimize import brentq

from gearcad.design.body import Body
from gearcad.design.teeth import Teeth
from gearcad.geometry.distance import Boundary
from gearcad.geometry.outline import Outline
from gearcad.geometry.regions import likeness
from gearcad.geometry.symmetry import Symmetry
from gearcad.numerics import TURN, Points, Reals, columns
from gearcad.pitch.fit_spline import SymmetricSpline
from gearcad.pitch.rolling import Rolling

_MOST_KNOTS = 220
"""In a sector. A step's time grows with the square of their number."""
_LEAST_HUB = 4.0
"""In modules: the least pitch radius that leaves metal round an axis."""
_FEWEST_TEETH = 12
"""A fit plans for no fewer. With fewer, even a circle is too sharply bent."""


@dataclass(frozen=True, eq=False)
class Target:
    """A silhouette, and the pair that is to be made of it."""

    region: shapely.Polygon
    symmetry: Symmetry
    axis: complex | None
    rolling: Rolling
    mean_ratio: float
    """The mate's turns for each of the driver's."""
    teeth: Teeth
    center_distance: float | None
    bodies: tuple[Body, Body]

    @property
    def freedoms(self) -> Points:
        """The directions in which the axis may move without breaking the symmetry."""
        if self.axis is not None or self.symmetry.lobes > 1:
            return np.empty(0, complex)
        mirror = self.symmetry.mirror
        return np.array([1, 1j] if mirror is None else [cmath.rect(1, mirror)])

    def distances(self, axis: complex, rays: Points) -> Reals:
        """From the ends of rays in the sector to the silhouette, negative inside it.

        There is a row for each copy of the sector, so that all of a nearly symmetric shape counts.
        """
        return self._boundary.measure(axis + self.symmetry.copies(rays), np.inf)[0]

    @cached_property
    def _boundary(self) -> Boundary:
        ring = shapely.get_coordinates(shapely.geometry.polygon.orient(self.region).exterior)
        return Boundary(Outline.of_arcs(ring @ [1, 1j]), self.region.length / 700)


@dataclass(frozen=True, eq=False)
class Fit:
    """A pitch curve about an axis, in the silhouette's own coordinates and size."""

    target: Target
    spline: SymmetricSpline
    weights: Reals
    axis: complex

    @cached_property
    def log_radius(self) -> Reals:
        """log r and its first two derivatives, at the spline's samples."""
        return np.asarray(self.spline.bases @ self.weights)

    @cached_property
    def arcs(self) -> Reals:
        """The length of curve that each sample stands for."""
        level, slope, _ = self.log_radius
        return np.asarray(np.exp(level) * np.hypot(1, slope) * self.spline.steps)

    @cached_property
    def rolling_distance(self) -> float:
        """From the closure condition, as in `pair.solve_rolling_distance`, over the samples."""
        radius, target = np.exp(self.log_radius[0]), self.target
        shares = self.spline.steps / self.spline.steps.sum()
        unrolled = float(shares @ radius) / target.mean_ratio
        if not target.rolling.sense:
            return unrolled
        nearest = radius.max() * (1 + 1e-9) if target.rolling.sense > 0 else 0.0

        def excess(distance: float) -> float:
            return float(shares @ target.rolling.ratio(radius, distance)) - target.mean_ratio

        return float(brentq(excess, nearest, nearest + 1.001 * unrolled))

    @cached_property
    def module(self) -> float:
        """The module of the teeth, if the gear were as large as the silhouette."""
        teeth, distance = self.target.teeth, self.target.center_distance
        diameter = 2 * float(self.arcs.sum() / self.spline.steps.sum())
        module = (teeth.module or 0) * (self.rolling_distance / distance if distance else 1)
        return diameter / max(teeth.count or diameter / module, _FEWEST_TEETH)

    @cached_property
    def hubs(self) -> list[float]:
        """For each gear, the least pitch radius that leaves room for its bore and its hub."""
        teeth, distance, module = self.target.teeth, self.target.center_distance, self.module
        scale = distance / self.rolling_distance if distance else (teeth.module or module) / module
        depth = (teeth.dedendum + abs(teeth.shift) + 0.2) * module
        needs = (
            body.central_reach() + body.least_wall(module * scale) for body in self.target.bodies
        )
        # A bore that would take most of the gear is refused later, and must not bend the fit.
        most = 0.6 * math.sqrt(self.target.region.area / math.pi)
        return [max(min(each / scale + depth, most), _LEAST_HUB * module) for each in needs]

    @property
    def likeness(self) -> float:
        t = np.linspace(0, TURN, 1440, endpoint=False)
        curve = shapely.Polygon(columns(self.axis + self.radius(t) * np.exp(1j * t)))
        return likeness(self.target.region, curve)

    def radius(self, t: Reals) -> Reals:
        return np.asarray(np.exp(self.spline.function(self.weights)(t)))

    def moved(self, step: Reals) -> "Fit":
        """After a step, which has a change of each weight and then the moves of the axis."""
        count = len(self.weights)
        shift = complex(step[count:] @ self.target.freedoms)
        return replace(self, weights=self.weights + step[:count], axis=self.axis + shift)

    def reknotted(self, spacing: float) -> "Fit":
        """Nearly the same curve, on knots that are so many modules apart along it."""
        lengths = np.cumsum(self.arcs) - self.arcs / 2
        spans = min(max(math.ceil(self.arcs.sum() / self.module / spacing), 4), _MOST_KNOTS)
        knots = np.interp(
            np.linspace(lengths[0], lengths[-1], spans + 1), lengths, self.spline.angles
        )
        spline = SymmetricSpline(self.target.symmetry, knots)
        weights = spline.weights_for(self.spline.function(self.weights)(spline.angles))
        return replace(self, spline=spline, weights=weights)
