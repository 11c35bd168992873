"""Remedies that bring a curve nearer to a circle, in the user's own family or formula."""

import math
from collections.abc import Iterable, Iterator
from pathlib import Path

from gearcad.design.curves import Eccentric, Ellipse, Fourier, Lemniscate, Pascal, Polygon
from gearcad.design.formula_curves import FormulaCurve
from gearcad.design.profile import Curve
from gearcad.errors import Remedy, millimetres
from gearcad.pitch.driver_curve import milder_formula

_MILDER = (0.85, 0.7, 0.5, 0.35)
"""Shares of a curve's departure from a circle."""


def milder(
    curve: Curve | None, folder: Path, shares: Iterable[float] = _MILDER
) -> Iterator[Remedy]:
    """The same family, with less and less of its departure from a circle."""
    return filter(None, (_milder(curve, folder, share) for share in shares))


def _milder(curve: Curve | None, folder: Path, share: float) -> Remedy:
    match curve:
        case Ellipse(semi_minor=float(short)):
            rounder = curve.semi_major - share * (curve.semi_major - short)
            return {"curve.semi_minor": millimetres(rounder, 3)}
        case Ellipse():
            return {"curve.eccentricity": round(share * curve.e, 2 if curve.e > 0.2 else 3)}
        case Eccentric():
            return {"curve.offset": millimetres(share * curve.offset, 3)}
        case Pascal():
            return {"curve.b": millimetres(share * curve.b, 3)}
        case Fourier():
            return {"curve.mean": millimetres(curve.mean / share, 3)}
        case Polygon():
            inner = curve.radius * math.cos(math.pi / curve.sides)
            rounding = curve.corner_radius or 0
            return {"curve.corner_radius": millimetres(inner - share * (inner - rounding), 2)}
        case Lemniscate(start=float(start), end=float(end)):
            # The lemniscate is flattest at 45°.
            start, end = (round(45 + share * (angle - 45), 1) for angle in (start, end))
            return {"curve.start": start, "curve.end": end}
        case FormulaCurve():
            return milder_formula(curve.profile(folder), share)
    return {}
