"""Pitch curves that roll correctly at one point, and cut through each other at another."""

import numpy as np

from gearcad.numerics import Points, Reals, cross
from gearcad.pitch.corners import find_corners
from gearcad.pitch.pair import PitchPair
from gearcad.results import Finding, Locator, Severity

_POSES, _POINTS = 48, 360
_IN_A_LOBE = 2000
"""The chords of each curve."""
_GRAZING = 2e-4
"""As a share of the driver's size: a crossing this shallow is an error of sampling."""


def crossing_findings(pair: PitchPair, locator: Locator) -> tuple[Finding, ...]:
    """A failure if the driver's curve enters its closed mate's anywhere in the cycle."""
    curve = pair.polar
    if not curve.closed or not pair.sense or len(curve.steps):  # Walls always meet at their step.
        return ()
    if curve.is_round or not pair.has_fixed_axes:  # A floating planet fits every bend of its track.
        return ()
    lobe = np.arange(-1, _IN_A_LOBE + 2) * (curve.lobe_angle / _IN_A_LOBE)  # And a step beyond.
    own = pair.pitch_points(lobe)
    mates = pair.carry(0, own, lobe)
    if pair.rolling.is_beside and _turns(own).min() >= 0 >= _turns(mates).max():
        return ()  # Convex curves stay on either side of their common tangent.
    angles, radii = pair.advance(lobe[1:-1]), pair.from_axis(mates[1:-1])
    t = np.linspace(0, curve.lobe_angle, _POSES, endpoint=False)
    around = t[:, None] + np.linspace(-np.pi, np.pi, max(_POINTS, 24 * curve.lobes))
    seen = pair.carry(0, pair.pitch_points(around), t[:, None])
    turned = (-pair.sense * np.angle(-pair.sense * seen)) % angles[-1]
    depth = pair.sense * (np.interp(turned, angles, radii) - pair.from_axis(seen)).astype(float)
    deepest = depth.max(axis=1)
    if deepest.max() < _GRAZING * curve.radius_range[1]:
        return ()
    angle = locator.angle(t[deepest.argmax()])
    where = "" if angle is None else f" at {angle:.1f}°"
    message = (
        f"The pitch curves cross each other by {deepest.max():.3g} mm{where}, away "
        "from the point where they roll. A milder curve or a mate with more lobes gives them room."
    )
    # The papers' sharp corners always do this. They are already warned of, and blends mend it.
    severity: Severity = "warn" if find_corners(curve) else "fail"
    return (Finding(severity, "pitch-crossing", message, locator.names[1], angle=angle),)


def _turns(points: Points) -> Reals:
    """Positive where a polygon turns to the left."""
    chords = np.diff(points)
    return cross(chords[:-1], chords[1:])
