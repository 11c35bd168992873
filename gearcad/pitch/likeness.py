"""How like a pitch curve is to the shape that was asked for, and what the report says of that."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from gearcad.geometry.piecewise import polar_points
from gearcad.geometry.regions import deviation, enclosed, likeness
from gearcad.numerics import TURN, Points
from gearcad.pitch.corners import splice
from gearcad.pitch.driver_curve import DriverCurve
from gearcad.pitch.polar import PolarCurve
from gearcad.pitch.sizing import SizedPair
from gearcad.results import Figures, Finding, Picture, Row, Study

SEEN_DEVIATION = 0.04
"""Of a shape's width. A square whose corners are rounded for 60 teeth stays under it."""
SEEN_UNLIKENESS = 0.03
"""Of its area."""
POOR_FIT = 0.85
"""The likeness of a circle to a square, and a little more. A fit under this gets a warning."""
_DRAWN_APART = 0.002
"""Of its width: from here on, a picture can show the two apart."""


@dataclass(frozen=True)
class ShapeFigures(Figures):
    """The driver's pitch curve as built, against the shape that was given."""

    section = "shape"
    center: Sequence[float]
    """The axis, among the input's own coordinates."""
    likeness: float
    """The area that both cover, over the area that either covers."""
    deviation: float
    """In millimetres: the furthest that either lies from the other."""
    visibly_changed: bool

    def rows(self) -> Iterator[Row]:
        if self.likeness < 0.9995:
            yield (
                "Likeness",
                f"{self.likeness:.1%}, and up to {self.deviation:.3g} mm from the shape",
            )

    def caveats(self) -> Iterator[str]:
        if self.visibly_changed:
            yield (
                f"The gear is {min(self.likeness, 0.99):.0%} like the given shape, "
                f"and up to {self.deviation:.3g} mm from it."
            )


def given_outline(driver: DriverCurve, sized: SizedPair) -> Points | None:
    """The shape that was asked for, in the driver's frame and at its size; None if it is met."""
    if not sized.blends and not driver.is_fitted:
        return None
    points = _whole(driver.polar) if driver.shape is None else driver.shape.points
    return points * _scale(driver, sized)


def study_likeness(driver: DriverCurve, sized: SizedPair, name: str) -> Study:
    """Figures for a drawn or listed curve, and for any other that blends have changed."""
    shape, given = driver.shape, given_outline(driver, sized)
    if shape is None and given is None:
        return Study()
    centre = (shape.centre.real, shape.centre.imag) if shape else (0.0, 0.0)
    if given is None:
        return Study((ShapeFigures(centre, 1.0, 0.0, False),))
    hub = np.zeros(int(not driver.polar.closed))  # An open curve is taken as a sector.
    wanted, built = (enclosed(np.r_[each, hub]) for each in (given, _whole(sized.pair.polar)))
    alike, apart = likeness(wanted, built), deviation(wanted, built)
    width = 2 * shapely.minimum_bounding_radius(wanted)
    is_seen = bool(apart > SEEN_DEVIATION * width or alike < 1 - SEEN_UNLIKENESS)
    if shape is None and not is_seen:
        return Study()
    figures = ShapeFigures(centre, alike, apart, is_seen)
    pictures = (_picture(wanted, built),) if apart > _DRAWN_APART * width else ()
    return Study((figures,), tuple(_findings(driver, figures, name)), (), pictures)


def _findings(driver: DriverCurve, figures: ShapeFigures, name: str) -> Iterator[Finding]:
    facts = (
        f"{figures.likeness:.1%} like the given shape, and up to {figures.deviation:.3g} mm from it"
    )
    if driver.is_fitted:
        x, y = figures.center
        message = (
            f"The pitch curve was fitted about an axis at ({x:.5g}, {y:.5g}) mm. It is {facts}."
        )
        yield Finding("warn" if figures.likeness < POOR_FIT else "info", "fit", message, name)
    elif figures.visibly_changed:
        message = (
            f"Rounding its corners for the teeth has changed the {name} to the eye: it is {facts}."
        )
        message += " curve.fit looks for a nearer one." * bool(driver.shape and driver.polar.closed)
        yield Finding("warn", "shape-changed", message, name)


def _whole(curve: PolarCurve) -> Points:
    turns = np.exp(1j * TURN * np.arange(curve.lobes) / curve.lobes)
    return np.asarray((turns[:, None] * polar_points(curve.lobe)).ravel())


def _scale(driver: DriverCurve, sized: SizedPair) -> float:
    """From the driver's curve to the sized pair's. A law's own scale is not reported."""
    if driver.has_size:
        return sized.scale
    return sized.pair.polar.length / splice(driver.polar, sized.blends).length


def _picture(wanted: shapely.Polygon, built: shapely.Polygon) -> Picture:
    """To one scale, with the axis as a cross."""
    left, bottom, right, top = shapely.union_all([wanted.envelope, built.envelope]).bounds
    scale = min(480 / (right - left), 300 / (top - bottom))
    height, middle = scale * (top - bottom) + 44, np.array([left + right, bottom + top]) / 2

    def seen(points: Any) -> str:
        x, y = (np.reshape(points, (-1, 2)) - middle).T * scale
        return " ".join(
            f"{a:.1f},{b:.1f}" for a, b in zip(260 + x, height / 2 - 12 - y, strict=True)
        )

    given, pitch = (seen(each.simplify(0.1 / scale).exterior.coords) for each in (wanted, built))
    title = "The given shape over the pitch curve"
    return Picture(
        title,
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 520 {height:.0f}" role="img" '
        f'aria-label="{title}" font-family="sans-serif" font-size="12" fill="currentColor">'
        f'<path d="M{pitch}Z" fill="#e8b45e"/>'
        f'<path d="M{given}Z" fill="none" stroke="currentColor" stroke-linejoin="round"/>'
        f'<path d="M{seen([0, 0])}m-6 0h12m-6 -6v12" stroke="#27313b"/>'
        f'<text x="260" y="{height - 6:.0f}" text-anchor="middle">The line is the given shape, and '
        "the amber area the pitch curve.</text></svg>",
    )
