"""A base plate that holds printed gears on their centres."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from gearcad.design.body import Body
from gearcad.geometry.outline import Outline
from gearcad.geometry.placement import in_plane, is_upright
from gearcad.mechanism.clearance import Clearances, Shaft
from gearcad.mechanism.crossed_plate import crossed_plate
from gearcad.mechanism.holders import (
    RUNNING_FIT,
    SUNK,
    THICKNESS,
    no_plate,
    pin_radius,
    plate_under,
    sleeves,
)
from gearcad.mechanism.layout import LaidStage, maker_of
from gearcad.mechanism.model import BasePlate, Cluster, Member
from gearcad.parts.solids import BooleanSolid, Prism, Solid

_HOLDER_HEIGHT = 6.0
"""In modules: of pins and guides for parts that are given no width."""


def base_plate(
    stages: Sequence[LaidStage], members: Sequence[Member], clearances: Clearances
) -> BasePlate:
    """With its top at z = 0. A shaft gets a pin, a ring a collar, and a rack or segment a rail.

    Gears that share a pin must turn together, so they are also joined into one cluster.
    """
    if any(each.is_conical for each in members):
        raise no_plate("a plate cannot hold bevel gears at their mounting distances.")
    if not all(is_upright(each.placement) for each in members):
        if len(stages) > 1:
            raise no_plate("a plate holds gears whose axes cross only if they are a lone pair.")
        return crossed_plate(stages[0], *members)
    widths = [body.width or np.inf for stage in stages for body in stage.plan.bodies]
    height = min(*widths, _HOLDER_HEIGHT * members[0].module)
    on_shafts = {member.name for shaft in clearances.shafts for member in shaft.members}
    guides = [_guide(each, stages, height) for each in members if each.name not in on_shafts]
    pins, clusters, fittings = list[Prism](), [], dict[str, Solid]()
    for shaft in clearances.shafts:
        radius = min(pin_radius(member, stages) for member in shaft.members)
        pins += _pin(shaft, radius, members, clearances, height)
        fittings |= sleeves(shaft.members, radius)
        if len(shaft.members) > 1:
            spacers = _spacers(shaft, members, clearances)
            clusters.append(Cluster(tuple(each.name for each in shaft.members), tuple(spacers)))
    # The plate reaches well under the gears, unless a collar surrounds them anyway.
    is_surrounded = any(guide.holes for guide in guides)
    size = 0 if is_surrounded else 0.3 * stages[0].sized.pair.polar.radius_range[1]
    plate = plate_under((post.outer for post in pins + guides), max(2 * THICKNESS, size))
    return BasePlate(BooleanSolid(plate, (*pins, *guides), ()), tuple(clusters), fittings)


def _guide(member: Member, stages: Sequence[LaidStage], height: float) -> Prism:
    stage, gear = maker_of(member.name, stages)[0], member.gear
    assert gear is not None
    length = min(member.pitch_length, 2 * stage.sized.pair.polar.radius_range[1])
    contours = gear.backing.guide(RUNNING_FIT, THICKNESS, length)
    if member.placement[2, 3]:
        raise no_plate(f"the {member.name} has no shaft, and lies above the plate's own plane.")
    # A guide stands where the pair has its part at t = 0, which for a rack is opposite its driver.
    place = member.placement @ member.moved(-stage.mate_turn)
    outer, *holes = (each.moved(*map(complex, in_plane(place))) for each in contours)
    return Prism(outer, tuple(holes), SUNK, height / 2 if holes else height)


def _pin(
    shaft: Shaft,
    radius: float,
    members: Sequence[Member],
    clearances: Clearances,
    height: float,
) -> Iterator[Prism]:
    """The pin through a shaft's gears; and under a raised gear, a shoulder for it to rest on."""
    bodies = [member.body for member in shaft.members]
    top = max(
        member.placement[2, 3] + (body.width or height) + (body.hub_length or 0)
        for member, body in zip(shaft.members, bodies, strict=True)
    )
    name, floor = shaft.members[0].name, min(member.placement[2, 3] for member in shaft.members)
    if any(
        other is not shaft and other.is_coaxial_with(shaft.members[0])
        for other in clearances.shafts
    ):
        raise no_plate(f"the {name} shares its axis with another shaft, and a pin holds only one.")
    yield Prism(Outline.of_circle(shaft.origin, radius), (), SUNK, top)
    if floor > 0:
        below = [member for member in members if member.placement[2, 3] < floor]
        outer = _collar_radius(shaft, bodies, below, clearances)
        yield Prism(Outline.of_circle(shaft.origin, outer), (), SUNK, floor)


def _spacers(shaft: Shaft, members: Sequence[Member], clearances: Clearances) -> Iterator[Prism]:
    """Between each gear of a shaft and the next above it, and a little way into both."""
    bodies = [member.body for member in shaft.members]
    hole = Outline.of_circle(shaft.origin, max(_bore_reach(body) for body in bodies) + RUNNING_FIT)
    for lower, upper in pairwise(sorted(shaft.members, key=lambda member: member.placement[2, 3])):
        bottom, top = lower.placement[2, 3] + lower.part.levels["top"], upper.placement[2, 3]
        beside = [each for each in members if lower.placement[2, 3] <= each.placement[2, 3] < top]
        outer = Outline.of_circle(shaft.origin, _collar_radius(shaft, bodies, beside, clearances))
        yield Prism(outer, (hole.reversed(),), bottom - RUNNING_FIT, top + RUNNING_FIT)


def _collar_radius(
    shaft: Shaft, bodies: Sequence[Body], passing: Sequence[Member], clearances: Clearances
) -> float:
    """Of a shoulder or a spacer: two walls round the bore, or less where other gears pass."""
    inner = max(_bore_reach(body) for body in bodies) + RUNNING_FIT
    wall = min(
        body.least_wall(each.module) for each, body in zip(shaft.members, bodies, strict=True)
    )
    gaps = (clearances.gap_to_shaft(shaft, member, inner + 3 * wall)[0] for member in passing)
    free = min(gaps, default=np.inf) + shaft.radius - 2 * RUNNING_FIT
    if free < inner + wall / 2:
        name = shaft.members[0].name
        raise no_plate(f"other gears pass too near the pin of the {name} to leave it a shoulder.")
    return float(min(inner + 2 * wall, free))


def _bore_reach(body: Body) -> float:
    return ((body.bore or 0) + body.bore_allowance) / 2
