"""Where a drawing's axis is: as given, in a hole that it shows, or at its origin."""

from collections.abc import Callable, Iterator

import numpy as np

from gearcad.errors import Option, millimetres
from gearcad.importers.drawn_holes import DrawnHole, likeliest_bore
from gearcad.importers.settings import DrawingSettings
from gearcad.importers.visibility import place
from gearcad.numerics import Points
from gearcad.results import Finding

_SAME_PLACE = 1e-3
"""Of the outline's size."""


def centre_at(point: complex) -> dict[str, list[str]]:
    """The remedy that puts the axis at a point among the drawing's own coordinates."""
    return {
        "curve.center": [millimetres(round(each, 9) + 0.0, 9) for each in (point.real, point.imag)]
    }


def drawn_axis(
    outline: DrawingSettings,
    points: Points,
    holes: list[DrawnHole],
    scale: float,
    can_serve: Callable[[complex], bool],
) -> tuple[complex | None, list[Finding]]:
    """Among the drawing's own coordinates in millimetres; None if nothing says where it is.

    A keyed bore is the axis. So is a round one, unless the origin ``can_serve``, since a drawing
    that was made about its origin may well show a crank pin's hole.
    """
    near = _SAME_PLACE * float(np.abs(points - points.mean()).max())
    if outline.center is not None:
        given = complex(*outline.center)
        return given, list(
            _warn_of_unscaled_centre(outline, given, points, holes, scale, can_serve, near)
        )
    if any(abs(hole.centre) < near for hole in holes):
        return 0j, []
    if not (bore := likeliest_bore(holes)):
        return None, []
    if bore.is_keyed or outline.fit or not can_serve(0j):
        message = (
            f"The axis was taken to be in the {bore.size:.4g} mm hole at {place(bore.centre)}."
        )
        return bore.centre, [Finding("info", "outline-center", message)]
    message = f"The axis is at the drawing's origin, not in its circle at {place(bore.centre)}."
    options = Option(centre_at(bore.centre), "in the hole"), Option(centre_at(0j), "as it is")
    return 0j, [Finding("warn", "outline-center", message).offering(options)]


def scaled_centres(outline: DrawingSettings, scale: float) -> list[complex]:
    """Where ``center`` would be, had it been read off the file before that was scaled."""
    factors = dict.fromkeys([outline.scale or 1.0, scale]) if outline.center else {}
    return [complex(*outline.center or ()) * each for each in factors if abs(each - 1) > 1e-9]


def _warn_of_unscaled_centre(
    outline: DrawingSettings,
    given: complex,
    points: Points,
    holes: list[DrawnHole],
    scale: float,
    can_serve: Callable[[complex], bool],
    near: float,
) -> Iterator[Finding]:
    """A warning if the scaled point is in a hole, or is far better placed than the given one."""

    def is_in_hole(axis: complex) -> bool:
        return any(abs(hole.centre - axis) < 10 * near for hole in holes)

    for meant in scaled_centres(outline, scale):
        is_deeper = np.abs(points - meant).min() > 2 * np.abs(points - given).min()
        if not is_in_hole(given) and (is_in_hole(meant) or is_deeper) and can_serve(meant):
            message = (
                f"curve.center is a place on the drawing as scaled, in the design's unit. If "
                f"{place(given)} was read off the file itself, it comes to {place(meant)}."
            )
            yield Finding("warn", "outline-center", message, remedy=centre_at(meant))
            return
