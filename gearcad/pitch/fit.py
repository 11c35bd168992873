"""The pitch curve that is nearest to a silhouette, among those that teeth can follow.

"Nearest" is by the area that only one of the two covers. Moving a piece ds of the curve outward by
δ changes that area by ±δ·ds, with plus where the piece lies outside the silhouette. This holds for
any silhouette, so the axis need not see all of it.

What teeth need is a bound on the obliquity, and on the curvature of both gears. The mate's follows
from the driver's, since κ₁ + κ₂ = (1 + sense·ratio) / (ds/dt). Breaking a bound costs a penalty
that is raised in stages, each solved by Gauss–Newton steps. The method is derived here.

A fit is never taken on trust: its likeness is measured afterwards, and its teeth are verified.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from gearcad.numerics import TURN, Reals, dot
from gearcad.pitch.fit_axis import RAYS, first_guess
from gearcad.pitch.fit_spline import SymmetricSpline
from gearcad.pitch.fit_target import Fit, Target

KNOT_SPACING = 1.7
"""In modules: about half a pitch, so that the curve can bend as sharply as teeth allow."""
_STAGES = ((3, 3.0), (30, 1.5), (2000, 1.0))
"""Each penalty, with the factor on the knots' spacing. The last keeps the bounds within 1%."""
_STIFFNESS = 0.5
"""In cubic modules: a slight cost of bending, which keeps ripples out of straight sides."""
_ON_EDGE = 0.1
"""In modules: over this distance from the silhouette, the pull on the curve changes its sign."""
_MOST_STEPS = 25
_LONGEST_STEP = 0.15
"""Of log r."""
_AXIS_DAMPING = 0.3
"""Moving the axis hardly changes the curve, so this keeps its steps within a few modules."""
_NO_GAIN = 5e-5
"""Of the silhouette's area: a step that gains less ends its stage."""
_DIFFERENCE = 1e-7


@dataclass(frozen=True, eq=False)
class Bounds:
    """What the teeth of both gears need. Radii are in modules."""

    convex: float
    concave: float
    """The least radii of curvature."""
    obliquity: float
    """The greatest, in radians."""
    widening: Reals = field(default_factory=lambda: np.ones(1))
    """Factors on both radii, at even steps round a turn from t = 0."""

    def widening_at(self, angles: Reals) -> Reals:
        steps = np.arange(len(self.widening)) * TURN / len(self.widening)
        return np.asarray(np.interp(angles, steps, self.widening, period=TURN))


def first_fit(target: Target, bounds: Bounds) -> Fit:
    """The curve that is nearest to the silhouette, starting from a rough guess."""
    axis, guess = first_guess(target.region, target.axis, target.symmetry, bounds.obliquity)
    first, last = SymmetricSpline.sector(target.symmetry)
    spans = max(math.ceil(24 * (last - first) / TURN), 4)
    spline = SymmetricSpline(target.symmetry, np.linspace(first, last, spans + 1))
    weights = spline.weights_for(np.interp(spline.angles, RAYS, guess, period=TURN))
    return _through_stages(Fit(target, spline, weights, axis), bounds, _STAGES)


def refit(fit: Fit, bounds: Bounds) -> Fit:
    """The same, starting from an earlier fit whose bounds were nearly these."""
    return _through_stages(fit, bounds, ((_STAGES[-2][0], 1.0), _STAGES[-1]))


def _through_stages(fit: Fit, bounds: Bounds, stages: tuple[tuple[float, float], ...]) -> Fit:
    """The fit after Gauss–Newton steps at each penalty and knot spacing in turn."""
    for penalty, spacing in stages:
        fit = fit.reknotted(spacing * KNOT_SPACING)
        enough = _NO_GAIN * fit.target.region.area / fit.module**2
        for _ in range(_MOST_STEPS):
            fit, gain = _improved(fit, bounds, penalty)
            if gain < enough:
                break
    return fit


def _improved(fit: Fit, bounds: Bounds, penalty: float) -> tuple[Fit, float]:
    """One Gauss–Newton step, as far as the cost keeps falling; and about how much it fell."""
    here, count = _Linearised(fit, bounds, penalty), len(fit.weights)
    step = -np.linalg.solve(here.hessian(), here.gradient)
    step *= min(1, _LONGEST_STEP / max(np.abs(step[:count]).max(), 1e-12))
    falling, low, high, size = float(here.gradient @ step), 0.0, 3.0, 1.0
    for _ in range(8):
        slope = _Linearised(fit.moved(size * step), bounds, penalty).gradient @ step
        if abs(slope) < -0.4 * falling:
            break
        low, high = (size, high) if slope < 0 else (low, size)
        size = (low + high) / 2 if low else high / 3
    return fit.moved(size * step), -falling / 2


class _Linearised:
    """The cost's derivatives by the spline's weights and the axis, with lengths in modules.

    The module and the centre distance change little with any one weight, and are held.
    """

    def __init__(self, fit: Fit, bounds: Bounds, penalty: float) -> None:
        self._fit, self._arcs = fit, fit.arcs / fit.module
        values, bases = fit.log_radius, fit.spline.bases
        rays = np.exp(values[0] + 1j * fit.spline.angles)
        normals = rays * (1 - 1j * values[1]) / np.abs(rays) / np.hypot(1, values[1])
        moves = bases[0] * dot(rays, normals)[:, None], dot(normals[:, None], fit.target.freedoms)
        self._outward = np.concatenate(moves, axis=1) / fit.module
        distances = fit.target.distances(fit.axis, rays) / fit.module
        self._pulls = self._arcs / np.hypot(distances, _ON_EDGE)

        nudged = values[:, None] + _DIFFERENCE * np.eye(3, 4, 1)[..., None]
        costs = _residuals(fit, bounds, nudged, penalty)
        counts = costs[:, :1] > 0
        counts[0] = True
        self._slopes = (costs[:, 1:] - costs[:, :1]) / _DIFFERENCE * counts
        by_value = (self._slopes * costs[:, :1]).sum(axis=0) * self._arcs
        self.gradient = (self._pulls * distances).mean(axis=0) @ self._outward
        self.gradient[: len(fit.weights)] += np.tensordot(by_value, bases)

    def hessian(self) -> Reals:
        """With the area's part by reweighted least squares."""
        bases, count = self._fit.spline.bases, len(self._fit.weights)
        matrix = self._outward.T @ (self._pulls.mean(axis=0)[:, None] * self._outward)
        coupling = np.einsum("rds,res->sde", self._slopes, self._slopes) * self._arcs[:, None, None]
        rows = bases.swapaxes(0, 1)
        matrix[:count, :count] += rows.reshape(-1, count).T @ (coupling @ rows).reshape(-1, count)
        matrix[count:, count:] += np.eye(len(matrix) - count) * _AXIS_DAMPING / self._fit.module**2
        return np.asarray(matrix)


def _residuals(fit: Fit, bounds: Bounds, values: Reals, penalty: float) -> Reals:
    """From log r and its derivatives: the bending, and then by how much each bound is broken."""
    level, slope, bend = values
    radius, secant, module = np.exp(level), np.hypot(1, slope), fit.module
    sense, distance = fit.target.rolling.sense, fit.rolling_distance
    own = module * (secant**2 - bend) / (radius * secant**3)
    mates = module * distance / (distance - sense * radius) / (radius * secant) - own
    widening, hubs = bounds.widening_at(fit.spline.angles), fit.hubs
    excess = [
        *(each * bounds.convex * widening - 1 for each in (own, mates)),
        *(-each * bounds.concave * widening - 1 for each in (own, mates)),
        np.abs(slope) / math.tan(bounds.obliquity) - 1,
        1 - radius / hubs[0],
        (1 - (distance - radius) / hubs[1]) * (sense > 0),
    ]
    return np.array([math.sqrt(_STIFFNESS) * own, *(math.sqrt(penalty) * each for each in excess)])
