"""From a design's profile to the driver's pitch curve, and the condition that fixes its mate."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import PPoly

from gearcad.design.mate import CENTRE_KEYS, Mate
from gearcad.design.profile import Curve
from gearcad.errors import DesignError, Remedy, millimetres
from gearcad.geometry.piecewise import approximate, samples
from gearcad.numerics import TURN, Points
from gearcad.pitch.closure import close_law, join_ends, one_lobe
from gearcad.pitch.denature import denature
from gearcad.pitch.pair import PitchPair, solve_rolling_distance
from gearcad.pitch.polar import PolarCurve
from gearcad.pitch.profile_check import checked_profile, mean_of
from gearcad.pitch.rolling import Rolling
from gearcad.profile import Profile, Silhouette
from gearcad.results import Finding

NOMINAL_SIZE = 100.0
"""The centre distance, or face gear radius, of a law that is given no size."""

FASTEST_RING = 0.98
"""The greatest speed ratio of a ring. At 1 its pinion would be infinitely large."""


@dataclass(frozen=True, eq=False)
class GivenShape:
    """The polygon that a curve was drawn or listed as, in the driver's frame."""

    points: Points
    centre: complex
    """The axis, among the user's own coordinates."""
    is_polygon: bool
    is_fitted: bool

    @staticmethod
    def of(shape: Silhouette) -> "GivenShape":
        """The silhouette, moved and turned into the driver's frame."""
        axis = shape.axis or 0j
        points = (shape.points - axis) * np.exp(-1j * (shape.start or 0))
        return GivenShape(
            points,
            axis.conjugate() + 0 if shape.y_down else axis,
            shape.is_polygon,
            shape.is_fitted,
        )


@dataclass(frozen=True)
class DriverCurve:
    """The driver's curve before blending and sizing, and the condition that fixes its mate."""

    polar: PolarCurve
    rolling: Rolling
    mate_lobes: int
    advance: float | None
    """The mate's angle over one lobe; None where the centre distance is given instead."""
    distance: float | None
    has_size: bool
    """False for a law, which fixes the shape alone."""
    findings: tuple[Finding, ...] = ()
    is_law: bool = False
    """Whether the user asked for a motion, and not for a shape."""
    shape: GivenShape | None = None

    @property
    def is_fitted(self) -> bool:
        return bool(self.shape and self.shape.is_fitted)

    @property
    def is_at_limit(self) -> bool:
        """Whether gearcad chooses its bends, as sharp as teeth allow."""
        return self.is_fitted or bool(self.shape and self.shape.is_polygon)

    def mirrored(self) -> "DriverCurve":
        """With t running the other way; see `PolarCurve.mirrored`."""
        turn = np.exp(1j * self.polar.lobe_angle * (not self.polar.closed))
        shape = self.shape and replace(self.shape, points=self.shape.points.conj() * turn)
        return replace(self, polar=self.polar.mirrored(), shape=shape)

    def started_at(self, start: float) -> "DriverCurve":
        """For a closed curve: with its t = 0 at the given angle."""
        shape = self.shape and replace(self.shape, points=self.shape.points * np.exp(-1j * start))
        return replace(self, polar=self.polar.started_at(start), shape=shape)

    def roll(self, curve: PolarCurve) -> PitchPair:
        """The pair for this curve, or for a blended or scaled form of it."""
        greatest = curve.radius_range[1]
        if self.distance is not None:
            if self.rolling.sense > 0 and self.distance < 1.01 * greatest:
                cause = f"the mate's axis must clear the driver, which reaches {greatest:.6g} mm."
                remedy = {"mate.center_distance": millimetres(2 * greatest, 3)}
                raise DesignError("mate.center_distance", cause, remedy)
            return PitchPair(curve, self.rolling, 1, self.distance)
        try:
            rolling_distance = solve_rolling_distance(curve, self.rolling, self.advance or 0.0)
        except ValueError:
            raise self._too_fast() from None
        return PitchPair(curve, self.rolling, self.mate_lobes, rolling_distance)

    def _too_fast(self) -> DesignError:
        ring = self.rolling.sense < 0
        cause = "the mate would have to pass through its own axis to turn so far."
        if not self.polar.closed:
            cause = "an internal mate turns less far than its driver." if ring else cause
            swing = round(math.degrees(self.polar.span) / (2 if ring else 1), 1)
            return DesignError("mate.swing", cause, {"mate.swing": max(swing, 1)})
        cause = "a ring needs more lobes than the driver inside it." if ring else cause
        return DesignError("mate.lobes", cause, {"mate.lobes": self.polar.lobes * (1 + ring)})


def driver_curve(profile: Profile, keys: Curve, mate: Mate, rolling: Rolling) -> DriverCurve:
    """Check a profile, denature it as its ``keys`` ask, and work out what fixes its mate."""
    closed, slides = profile.span is None, rolling.freedom.slides
    _refuse_misplaced_keys(profile, keys, mate, rolling)
    function, findings = join_ends(checked_profile(profile), profile)
    lobes, mate_lobes = profile.lobes or 1, mate.lobes or profile.lobes or 1
    advance = TURN / mate_lobes if closed else math.radians(mate.swing) if mate.swing else None
    is_law = profile.quantity == "ratio"
    if is_law:
        if closed and profile.lobes is None:
            function, lobes = one_lobe(function, mate.lobes, slides)
            mate_lobes = mate.lobes or lobes
        if closed and not slides:
            function, mate_lobes, notes = close_law(function, lobes, profile, mate.lobes)
            findings += notes
        advance = TURN / mate_lobes if closed else float(function.integrate(0, function.x[-1]))
        function = _radius_of_law(function, rolling, profile.key)
    curve = PolarCurve(function, lobes, closed)
    if keys.segments:
        curve, notes = denature(curve, keys.segments)
        findings += notes
    distance = None if closed or is_law else mate.center_distance
    if advance is None and distance is None and not slides:
        swing = max(1, round(math.degrees(curve.span) / (2 if rolling.sense < 0 else 1)))
        needed = [f"mate.{name}" for name in CENTRE_KEYS if name in mate.kind.keys]
        cause = f"an open curve needs {' or '.join(needed)}."
        raise DesignError(needed[0], cause, {"mate.swing": swing})
    findings = (*profile.findings, *findings)
    has_size = not is_law or slides
    shape = GivenShape.of(profile.shape) if profile.shape and not keys.segments else None
    if len(curve.steps) and not rolling.is_parallel:
        cause = "a step needs a mate on a parallel axis: an external gear or a ring."
        raise DesignError("mate.type", cause, {"mate.type": "external"})
    if profile.steps and not len(curve.steps):
        findings += (
            Finding(
                "warn",
                "unused",
                "The curve has no jump, so curve.steps does nothing.",
                remedy={"curve.steps": None},
            ),
        )
    return DriverCurve(
        curve, rolling, mate_lobes, advance, distance, has_size, findings, is_law, shape
    )


def _refuse_misplaced_keys(profile: Profile, keys: Curve, mate: Mate, rolling: Rolling) -> None:
    is_open = profile.span is not None
    if profile.for_rack not in (None, rolling.freedom.slides):
        rule = "a rack's table holds angle/travel, and a gear's holds angle/angle."
        raise DesignError("mate.type", rule, {"mate.type": "rack" if profile.for_rack else None})
    only_closed = "an open curve does not repeat, so this is for closed curves."
    conflicts = {
        "mate.swing": mate.swing
        and (not is_open or profile.quantity == "ratio")
        and "a closed curve or a law fixes the mate's travel by itself.",
        "curve.lobes": is_open and keys.order > 1 and only_closed,
        "curve.segments": is_open and keys.segments and only_closed,
        "curve.close": is_open and profile.close and only_closed,
        "mate.lobes": is_open and (mate.lobes or 1) > 1 and only_closed,
        "mate.type": is_open and rolling.open_refusal,
    }
    for key, cause in conflicts.items():
        if cause:
            raise DesignError(key, str(cause), {key: None})


def milder_formula(profile: Profile, share: float) -> Remedy:
    """The user's formula, with the given share of its departure from its mean."""
    return (
        profile.rescaled(share, (1 - share) * mean_of(checked_profile(profile)))
        if profile.rescaled
        else {}
    )


def _radius_of_law(ratio: PPoly, rolling: Rolling, key: str) -> PPoly:
    """The driver's radius at the nominal distance. A rack's ratio is a radius already."""
    if rolling.freedom.slides:
        return ratio
    if rolling.sense < 0 and (most := ratio(samples(ratio, 16)).max()) > FASTEST_RING:
        cause = f"a ring turns more slowly than its driver, but the speed ratio reaches {most:.4g}."
        raise DesignError(key, cause, {"mate.type": "external"})
    return approximate(lambda t: rolling.radius(ratio(t), NOMINAL_SIZE), ratio.x)
