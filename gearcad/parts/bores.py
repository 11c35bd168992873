"""The hole on a part's axis."""

import math

import numpy as np

from gearcad.design.body import Body
from gearcad.geometry.outline import Outline

_METRIC_SHAFTS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 14, 15, 16, 18, 20, 22, 25, 28, 30, 32, 35)
"""In millimetres: the usual sizes of ground bar. Above these they go in steps of 5."""
_INCH_SHAFTS = (1, 2, 3, 4, 5, 6, 8, 10, 12, 14, 16)
"""In sixteenths of an inch. Above these they go in quarters."""
_SIXTEENTH = 25.4 / 16


def stock_shaft(most: float, like: float) -> float:
    """The largest usual shaft up to a size; in inches if it is to replace one that is."""
    is_inch = abs(math.remainder(like / _SIXTEENTH, 1)) < 1e-6
    sizes, step, unit = (_INCH_SHAFTS, 4, _SIXTEENTH) if is_inch else (_METRIC_SHAFTS, 5, 1)
    fitting = [each for each in (*sizes, most / unit // step * step) if 0 < each * unit <= most]
    within = [each for each in fitting if each in sizes or each > sizes[-1]]
    return float(max(within) * unit) if within else most


def bore_outline(body: Body, allowance: float = 0.0) -> Outline:
    """The bore, anticlockwise. The fit and a print ``allowance`` move every wall outward."""
    assert body.bore is not None
    grown = body.bore_allowance / 2 + allowance
    radius = body.bore / 2 + grown
    if body.bore_shape in ("hex", "square"):
        sides = 6 if body.bore_shape == "hex" else 4
        angles = (2 * np.arange(sides) + 1) * math.pi / sides
        corners = radius / math.cos(math.pi / sides) * np.exp(1j * angles)
        outline = Outline.of_arcs([*corners, corners[0]])
    elif body.flat_size:
        across = body.flat_size - body.bore / 2 + grown
        outline = _round_but_for(complex(across, math.sqrt(radius**2 - across**2)), [])
    elif keyway := body.keyway_size():
        # The key's fit is its own: the bore's allowance does not widen the keyway.
        half, bottom = keyway[0] / 2 + allowance, radius + keyway[1]
        mouth = complex(math.sqrt(radius**2 - half**2), half)
        outline = _round_but_for(mouth, [complex(bottom, -half), complex(bottom, half)])
    else:
        return Outline.of_circle(0, radius)
    return outline.moved(np.exp(1j * math.radians(body.bore_angle)))


def _round_but_for(corner: complex, detour: list[complex]) -> Outline:
    """An arc from ``corner`` round the back to its mirror image, then lines back to the start."""
    bulge = math.tan((math.pi - np.angle(corner)) / 2)
    return Outline.of_arcs(
        [corner, corner.conjugate(), *detour, corner], [bulge, 0, *[0] * len(detour)]
    )
