"""A base plate for a pair whose axes cross: the gear lies on it, and a post holds the pinion."""

from dataclasses import replace

import numpy as np

from gearcad.geometry.outline import Outline
from gearcad.geometry.placement import inverse
from gearcad.mechanism.holders import (
    RUNNING_FIT,
    SNUG,
    SUNK,
    THICKNESS,
    pin_radius,
    plate_under,
    sleeves,
)
from gearcad.mechanism.layout import LaidStage
from gearcad.mechanism.model import BasePlate, Member
from gearcad.parts.solids import BooleanSolid, Cylinder, Prism, Solid

_POST_LENGTH = 2.0
"""In diameters of the axle, and at least 8 mm: enough to hold it level."""
_LEAST_POST, _HEAD, _COLLAR_HEIGHT = 8.0, 2.0, 2.0
"""In millimetres. The axle's head is that thick, and stands that far out from the bore."""


def crossed_plate(stage: LaidStage, pinion: Member, gear: Member) -> BasePlate:
    """In the gear's frame, lowered so that its back lies on z = 0.

    The gear turns on a pin, or in a collar if it has no bore. The pinion turns on a loose ``axle``,
    which is pushed through it into the post.
    """
    assert gear.toothing is not None
    back, rim = gear.part.levels["bottom"], gear.toothing.space().outer.reach
    fittings: dict[str, Solid] = {}
    if gear.body.bore:
        radius = pin_radius(gear, [stage])
        fittings |= sleeves([gear], radius)
        holder = Prism(
            Outline.of_circle(0, radius), (), SUNK, max(gear.part.levels.values()) - back
        )
        under = Outline.of_circle(0, rim - 2 * THICKNESS)
    else:
        inner = Outline.of_circle(0, rim + RUNNING_FIT).reversed()
        under = Outline.of_circle(0, rim + RUNNING_FIT + THICKNESS)
        holder = Prism(under, (inner,), SUNK, _COLLAR_HEIGHT)
    radius = pin_radius(pinion, [stage])
    seen = inverse(gear.placement) @ pinion.placement
    ends = [seen @ [0, 0, level, 1] for level in pinion.part.levels.values()]
    near, far = (extreme((complex(*end[:2]) for end in ends), key=abs) for extreme in (min, max))
    outward, height = far / abs(far), float(ends[0][2] - back)
    start = max(abs(far), rim) + 2 * RUNNING_FIT
    end, half = start + max(_LEAST_POST, 2 * _POST_LENGTH * radius), radius + THICKNESS
    corners = outward * (
        np.array([start, end, end, start, start]) + half * np.array([-1, -1, 1, 1, -1]) * 1j
    )
    post = Prism(Outline.of_arcs(corners), (), SUNK, height + half)
    first, last = ((at.real, at.imag, height) for at in outward * np.array([start - 1, end + 1]))
    plate = plate_under([under, post.outer], 2 * THICKNESS)
    solid = BooleanSolid(plate, (holder, post), (Cylinder(first, last, radius + SNUG),))
    shank = Prism(
        Outline.of_circle(0, radius), (), _HEAD / 2, _HEAD + end - abs(near) + RUNNING_FIT
    )
    head = Outline.of_circle(0, (pinion.body.bore or 0) / 2 + _HEAD)
    fittings["axle"] = BooleanSolid(replace(shank, outer=head, bottom=0, top=_HEAD), (shank,), ())
    return BasePlate(solid, (), fittings | sleeves([pinion], radius))
