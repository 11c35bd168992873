"""The pitch pairs that a driver's curve can give. Corners leave a choice of blends."""

import math
from collections.abc import Iterator, Sequence

from gearcad.design.corners import Corners
from gearcad.design.teeth import Teeth
from gearcad.errors import DesignError, TeethTooLargeError
from gearcad.pitch.blends import Blend, NoBlendError
from gearcad.pitch.corners import (
    Corner,
    arc_blends,
    chosen_blends,
    find_corners,
    rounding_blends,
    tight_fillets,
)
from gearcad.pitch.driver_curve import DriverCurve
from gearcad.pitch.sizing import SizedPair, choose_count, size_pair

BLEND_RADII = (3.8, 4.8, 6, 8, 11, 15, 21, 30, 45)
"""In modules: what ``auto`` rounds the corners to, one after another, until the teeth mesh."""
CREASELESS_RADIUS = 11
"""In modules. A tighter blend puts a crease in the flanks, which only a spur tooth can follow."""
_LEAST_ARC = 4.8
"""In modules: the least radius of a polygon's corners. Their contact ratio is then about 1.15."""
TIGHT_FILLET = 2.5
"""In modules. In a drawn shape, a tighter bend is a corner: no tooth would keep a flank on it."""
_SHORTEST_BLEND = 0.2
"""Of its radius: the least length of a blend, so that a slight corner gets a smooth one too."""


def blend_method(corners: Corners, teeth: Teeth | None) -> str:
    """The method that is given; or else "auto" for a design with teeth, and "keep" without."""
    return corners.method or ("auto" if teeth else "keep")


def pitch_choices(
    driver: DriverCurve,
    corners: Corners,
    teeth: Teeth | None,
    distance: float | None,
    curved_flanks: bool,
    count: int = 0,
) -> Iterator[SizedPair]:
    """At least one sized pair, the one nearest to the given curve first.

    ``distance`` is the centre distance, if one is asked for. ``curved_flanks`` says that the teeth
    change from one section to the next. ``count`` is the driver's, if that is settled already.
    """
    count = count or (choose_count(driver, teeth, distance) if teeth else 0)
    refusals, found = [], False
    for blends in _blends(driver, corners, blend_method(corners, teeth), count, curved_flanks):
        try:
            sized = size_pair(driver, blends, count, teeth, distance)
        except DesignError as error:  # A wider blend changes the length, and may yet suit.
            refusals.append(error)
            continue
        found = True
        yield sized
    if not found:
        raise refusals[-1]


def _blends(
    driver: DriverCurve, table: Corners, method: str, count: int, curved_flanks: bool
) -> Iterator[Sequence[Blend]]:
    curve = driver.polar
    found, module = find_corners(curve), curve.length / (math.pi * (count or math.inf))
    if method == "auto" and driver.shape and not driver.is_fitted:
        found += tight_fillets(curve, TIGHT_FILLET * module)
    if not found or (method == "keep" and not count):
        yield ()
    elif method == "keep":
        cause = f"no tool can roll through the corner at {math.degrees(found[0].angle):.2f}°."
        raise DesignError("corners.method", cause, {"corners.method": "auto"})
    elif method != "auto":
        yield chosen_blends(curve, found, table)
    elif not count:
        cause = '"auto" fits the blend to the teeth, and this design has none.'
        raise DesignError("corners.method", cause, {"corners.method": "keep"})
    else:
        yield from _ever_wider_blends(driver, found, module, CREASELESS_RADIUS * curved_flanks)


def _ever_wider_blends(
    driver: DriverCurve, corners: Sequence[Corner], module: float, least: float
) -> Iterator[Sequence[Blend]]:
    """Ever wider blends, from the ``least`` radius in modules. A polygon gets true arcs."""
    curve, is_polygon = driver.polar, bool(driver.shape and driver.shape.is_polygon)
    radii = [each * module for each in BLEND_RADII if each >= max(least, _LEAST_ARC * is_polygon)]
    for radius in radii:
        try:
            blends = is_polygon and arc_blends(curve, corners, radius)
            yield blends or rounding_blends(curve, corners, radius, _SHORTEST_BLEND * radius)
        except NoBlendError:
            if radius > radii[0]:
                return
            cause = "the corners are too close together to blend for teeth this large."
            raise TeethTooLargeError("teeth.count", cause) from None
