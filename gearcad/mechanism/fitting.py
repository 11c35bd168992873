"""Fitting a pair to a shape: a pitch curve, trial teeth, and a wider bend wherever those falter."""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
import shapely

from gearcad.design.body import Body
from gearcad.design.mate import Mate
from gearcad.design.profile import Curve, Favor, ShapeCurve
from gearcad.design.teeth import Cutter, Teeth
from gearcad.errors import DesignError, TeethTooLargeError
from gearcad.gearing import gearing_of
from gearcad.gearing.protocol import MeshSpec
from gearcad.geometry.regions import enclosed
from gearcad.geometry.symmetry import Symmetry, find_symmetry
from gearcad.numerics import TURN, Reals
from gearcad.pitch.choices import CREASELESS_RADIUS
from gearcad.pitch.crossing import crossing_findings
from gearcad.pitch.driver_curve import driver_curve
from gearcad.pitch.fit import Bounds, first_fit, refit
from gearcad.pitch.fit_target import Fit, Target
from gearcad.pitch.sizing import choose_count, size_pair
from gearcad.profile import Profile, Silhouette
from gearcad.progress import announce
from gearcad.results import Locator
from gearcad.verify.criteria import LOW_CONTACT_RATIO, STEEP_PRESSURE_ANGLE

UNTOOTHED_COUNT = 100
"""A design without teeth is fitted as if it had so many."""
_MOST_TRIALS = 5
_WORTH_STEEPER = 0.015
"""The gain of likeness for which a fit goes past the pressure angle that gets a warning."""
_WIDENING_STEPS = 720
_WIDENED_PITCHES = 2.0
"""To each side of a flank that falters, unless its bend grows by more than `_MOST_GROWTH`."""
_SPARE_RATIO = 0.04
"""How far above its goal the contact ratio is aimed, so that one widening is usually enough."""
_LEAST_GROWTH, _MOST_GROWTH = 0.04, 0.35
"""Of a bend's radius, in one trial."""
_SPARE_GROWTH = 0.25
"""Of any growth beyond that. The square law falls short over a long way, and trials are slow."""
_COARSE_COUNT = 100
"""With more teeth than this, a bend is a smaller part of the shape, and may grow in proportion."""


@dataclass(frozen=True)
class Aim:
    """What one setting of ``curve.favor`` asks for. Radii are in modules, for teeth of 20°.

    They were found by trial. At a convex radius of 7 no tool undercuts; at 5, with a hollow of 7.5
    against it, contact is about to break; below 3 it lapses by more than a pair may.
    """

    convex: float
    concave: float
    steepest: float
    """The greatest pressure angle, in degrees."""
    contact_ratio: float


AIMS: dict[Favor, Aim] = {
    "contact": Aim(7.2, 10, STEEP_PRESSURE_ANGLE, 1.3),
    "balance": Aim(5, 7.5, 70.5, LOW_CONTACT_RATIO + 0.01),
    "likeness": Aim(3.5, 4, 76.5, 0),
}
_UNDER = 0.6
"""In degrees: how far inside its limit the obliquity is aimed, since a penalty lets it pass."""


@dataclass(frozen=True)
class _Request:
    """All that a fit depends on, so that an equal request need not be fitted again."""

    outline: bytes
    axis: complex | None
    lobes: int | None
    """As the design fixes them; None if the fit may take those of the shape's symmetry."""
    favor: Favor
    mate: Mate
    teeth: Teeth
    cutter: Cutter
    bodies: tuple[Body, Body]
    tries_teeth: bool
    shape: Silhouette = field(compare=False)


def fitted_profile(
    table: ShapeCurve,
    shape: Silhouette,
    mate: Mate,
    teeth: Teeth | None,
    cutter: Cutter,
    bodies: tuple[Body, Body],
    tries_teeth: bool,
) -> Profile:
    """The nearest curve that runs. Unless it ``tries_teeth``, it only keeps to the usual bounds."""
    is_free = table.order == 1 and not (table.lobes or mate.lobes or table.segments)
    request = _Request(
        shape.points.tobytes(),
        shape.axis,
        None if is_free else table.order,
        table.favor,
        mate,
        teeth or Teeth(count=UNTOOTHED_COUNT),
        cutter,
        bodies,
        tries_teeth and teeth is not None,
        shape,
    )
    fit, lobes = _fitted(request)
    found = replace(shape, axis=fit.axis, is_fitted=True)
    return replace(_profile(fit, lobes), findings=shape.findings, shape=found)


@lru_cache(maxsize=16)
def _fitted(request: _Request) -> tuple[Fit, int]:
    """The fit, widened until its trial teeth run, and the lobes of its driver."""
    announce("Fitting the pitch curve")
    target, lobes = _target(request)
    aim, teeth = AIMS[request.favor], request.teeth
    is_curved = bool(teeth.helix_angle) or gearing_of(request.mate).has_curved_flanks
    # Undercut sets in at a radius of addendum / sin² α. Thin tips allow little less than at 20°.
    sines = math.sin(math.radians(20)) / math.sin(math.radians(teeth.pressure_angle))
    factor, least = max(teeth.addendum * sines**2, 0.8), CREASELESS_RADIUS * is_curved
    convex, concave = (max(factor * each, least) for each in (aim.convex, aim.concave))
    bounds = Bounds(convex, concave, _obliquity(STEEP_PRESSURE_ANGLE, teeth))
    fit = first_fit(target, bounds)
    if aim.steepest > STEEP_PRESSURE_ANGLE and fit.likeness < 1 - _WORTH_STEEPER:
        steeper = replace(bounds, obliquity=_obliquity(aim.steepest, teeth))
        if (other := refit(fit, steeper)).likeness > fit.likeness + _WORTH_STEEPER:
            fit, bounds = other, steeper
    for _ in range(_MOST_TRIALS if request.tries_teeth else 0):
        announce(f"Trying teeth on a fit of likeness {fit.likeness:.1%}")
        wider = _after_trial(request, fit, lobes, bounds, 0 if is_curved else aim.contact_ratio)
        if wider is None:
            break
        fit, bounds = refit(fit, wider), wider
    return fit, lobes


def _obliquity(pressure_angle: float, teeth: Teeth) -> float:
    return math.radians(pressure_angle - _UNDER - teeth.pressure_angle)


def _target(request: _Request) -> tuple[Target, int]:
    """What the fit aims at, and the lobes that the driver is said to have."""
    region, axis = enclosed(request.shape.points), request.axis
    if region.is_empty or region.area < 1e-4 * region.length**2:
        raise DesignError(
            "curve.fit", "the outline encloses next to no area, so no gear is like it."
        )
    if axis is not None and not shapely.contains_xy(region, axis.real, axis.imag):
        cause = "the axis lies outside the shape. Without it, the fit chooses one."
        raise DesignError("curve.center", cause, {"curve.center": None})
    ring = shapely.get_coordinates(region.exterior) @ [1, 1j]
    centroid = complex(*region.centroid.coords[0])
    symmetry = find_symmetry(ring, centroid if axis is None else axis)
    lobes = request.lobes or symmetry.lobes
    if symmetry.lobes % lobes:  # Lobes that the design asks for are made alike.
        symmetry = Symmetry(lobes, symmetry.mirror)
    mate, rolling = request.mate, gearing_of(request.mate).rolling
    # A circle is refused for all that is wrong with the design apart from its shape.
    radius = math.sqrt(region.area / math.pi)
    circle = driver_curve(
        Profile("radius", lambda t: radius + 0 * t, "curve", lobes), Curve(), mate, rolling
    )
    circle.roll(circle.polar)
    choose_count(circle, request.teeth, mate.center_distance)
    sizes = request.teeth, mate.center_distance, request.bodies
    return Target(region, symmetry, axis, rolling, lobes / circle.mate_lobes, *sizes), lobes


def _profile(fit: Fit, lobes: int) -> Profile:
    knots = fit.target.symmetry.copies(np.exp(1j * fit.spline.knots))
    breaks = np.angle(knots).ravel() % TURN
    is_inside = (breaks > 1e-3) & (breaks < TURN / lobes - 1e-3)
    return Profile("radius", fit.radius, "curve", lobes, breaks=breaks[is_inside])


def _after_trial(
    request: _Request, fit: Fit, lobes: int, bounds: Bounds, goal: float
) -> Bounds | None:
    """Wider bounds, or None if the teeth on this fit reach the ``goal`` of contact ratio."""
    mate, teeth, gearing = request.mate, request.teeth, gearing_of(request.mate)
    curve = driver_curve(_profile(fit, lobes), Curve(), mate, gearing.rolling)
    count = choose_count(curve, teeth, mate.center_distance)
    sized = size_pair(curve, (), count, teeth, None)
    sized = replace(sized, pair=gearing.pitch_pair(mate, sized.pair))
    gentler = Bounds(
        1.25 * bounds.convex, 1.25 * bounds.concave, 0.8 * bounds.obliquity, bounds.widening
    )
    if crossing_findings(sized.pair, Locator()):
        return gentler
    if not goal:
        return None
    spec = MeshSpec(
        ("driver", "driven"),
        mate,
        teeth,
        request.cutter,
        request.bodies,
        0.01,
        at_limit=True,
        is_trial=True,
    )
    try:
        mesh = gearing.cut(spec, iter([sized])).verified
    except TeethTooLargeError:
        return gentler
    except DesignError:  # The build itself will meet it, and say so.
        return None
    if mesh is None or mesh.contact_ratios.min() >= goal:
        return None
    spacing, ratios = mesh.spacings[0], mesh.contact_ratios
    flanks = np.flatnonzero(ratios < goal)
    s = spacing.start + (flanks / 2 - 0.25) * spacing.pitch
    growth = _growth(ratios[flanks], goal, spacing.count)
    # A bend that grows much takes in more teeth, in proportion.
    reach = _WIDENED_PITCHES * spacing.pitch * np.maximum(growth / (1 + _MOST_GROWTH), 1)
    ends = sized.pair.angle_at(np.array([s - reach, s + reach]))
    return replace(bounds, widening=_widened(bounds, fit.target.symmetry, ends, growth))


def _growth(ratios: Reals, goal: float, teeth: int) -> Reals:
    """The factor on the radius of a bend whose flanks have those contact ratios.

    The contact ratio in a tight bend was found to rise about as the square of its radius.
    """
    most = 1 + _MOST_GROWTH * max(teeth / _COARSE_COUNT, 1)
    wanted = np.sqrt((goal + _SPARE_RATIO) / np.maximum(ratios, 1e-3))
    wanted += _SPARE_GROWTH * np.maximum(wanted - 1 - _MOST_GROWTH, 0)
    return np.clip(wanted, 1 + _LEAST_GROWTH, most)


def _widened(bounds: Bounds, symmetry: Symmetry, ends: Reals, growth: Reals) -> Reals:
    """The bounds' widening, grown between each pair of angles and their symmetric copies."""
    t = np.arange(_WIDENING_STEPS) * TURN / _WIDENING_STEPS
    seen = np.angle(symmetry.copies(np.exp(1j * t)))[..., None]
    is_between = (seen - ends[0]) % TURN < ends[1] - ends[0]
    return np.asarray(bounds.widening_at(t) * np.where(is_between, growth, 1).max(axis=(0, 2)))
