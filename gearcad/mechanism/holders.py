"""What every base plate is made of: the plate itself, pins, and sleeves for D-shaped bores."""

from collections.abc import Iterable, Sequence

import numpy as np
import shapely

from gearcad.errors import DesignError, millimetres
from gearcad.geometry.outline import Outline
from gearcad.mechanism.layout import LaidStage, maker_of
from gearcad.mechanism.model import Member
from gearcad.parts.bores import bore_outline
from gearcad.parts.solids import Prism, Solid

RUNNING_FIT = 0.1
"""In millimetres, on each side, between a pin or guide and the part that moves on it."""
SNUG = 0.03
"""Likewise, between pieces that are pushed together."""
THICKNESS = 3.0
"""In millimetres: of the plate, and of the walls that stand on it."""
SUNK = -THICKNESS / 2
"""Holders start inside the plate, so that they join it in more than a face."""
_THINNEST_PIN, _THINNEST_SLEEVE = 0.3, 0.5
"""In millimetres: the least radius and the least wall that a printer can make."""


def plate_under(contours: Iterable[Outline], margin: float) -> Prism:
    """With its top at z = 0."""
    points = np.concatenate([each.flatten(0.02) for each in contours])
    hull = shapely.MultiPoint(np.c_[points.real, points.imag]).convex_hull
    shape = hull.buffer(margin, quad_segs=16).simplify(0.02)
    rim = np.array(shapely.geometry.polygon.orient(shape).exterior.coords) @ [1, 1j]
    return Prism(Outline.of_arcs(rim), (), -THICKNESS, 0)


def pin_radius(member: Member, stages: Sequence[LaidStage]) -> float:
    """Of the largest pin on which the member turns; in a D-shaped bore, inside a sleeve."""
    body = member.body
    if not body.bore or body.bore < 1:
        cause = f"the plate's pin needs a bore of at least 1 mm in the {member.name}."
        roots = np.abs(member.gear.outline.spans[:, 0]).min() if member.gear else np.inf
        if (room := float(roots) - body.least_wall(member.module)) <= 1:
            raise no_plate(cause)
        stage, role = maker_of(member.name, stages)
        remedy = {f"{stage.plan.keys.bodies[role]}.bore": millimetres(min(room, 8), 2)}
        raise DesignError("output.base_plate", cause, remedy)
    nearest = (body.flat_size or body.bore) - body.bore / 2 + body.bore_allowance / 2
    radius = nearest - RUNNING_FIT - (SNUG + _THINNEST_SLEEVE) * bool(body.flat_size)
    if radius < _THINNEST_PIN:
        raise no_plate(f"the {member.name}'s bore is too small for a pin.")
    return radius


def sleeves(members: Iterable[Member], radius: float) -> dict[str, Solid]:
    """A round pin would rattle in a D-shaped bore, so each gets a sleeve that fills it."""
    hole = Outline.of_circle(0, radius + RUNNING_FIT).reversed()
    return {
        f"{each.name}-sleeve": Prism(
            bore_outline(each.body, -SNUG), (hole,), 0, float(np.ptp([*each.part.levels.values()]))
        )
        for each in members
        if each.body.flat_size
    }


def no_plate(cause: str) -> DesignError:
    return DesignError("output.base_plate", cause, {"output.base_plate": None})
