"""From laid-out stages to members: each part, where it stands in space, and how it moves."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from gearcad.analysis.kinematics import curve_shapes
from gearcad.geometry.placement import placement
from gearcad.mechanism.cutting import MadeStage
from gearcad.mechanism.equal_parts import Candidate, find_twin
from gearcad.mechanism.layout import LaidStage
from gearcad.mechanism.model import Member
from gearcad.numerics import Reals
from gearcad.parts.blanks import curve_drawing, pitch_drawing
from gearcad.parts.part import Drawing, Part
from gearcad.pitch.likeness import given_outline
from gearcad.pitch.pair import PitchPair
from gearcad.results import Study

PLANE_GAP = 0.5
"""In modules: the air between one plane of gears, with its hubs, and the next."""
_BARE_PLANE = 0.25
"""Of the first driver's size: how far apart the planes of a design without teeth are."""
_PREVIEW_POINTS = 180
"""Round a curve, or for every ten of its lobes."""


@dataclass(frozen=True)
class Placed:
    """The members of a mechanism, and the frame of each stage's pitch pair."""

    members: tuple[Member, ...]
    frames: tuple[Reals, ...]


def bare_members(stages: Sequence[LaidStage], quick: bool) -> Placed:
    """Pitch curves alone. A face gear is drawn unrolled, and cones as their flat pair."""
    step = _BARE_PLANE * stages[0].sized.pair.polar.radius_range[1]
    planes = sorted({stage.driver.plane for stage in stages})
    members, frames = [], []
    for stage in stages:
        pair, z = stage.sized.pair.in_plane, step * planes.index(stage.driver.plane)
        frames.append(placement(stage.driver.origin, stage.plan.direction, z))
        stroke = 0.0 if pair.sense else pair.rolling_distance
        places = (
            _driver_place(stage, z),
            frames[-1] @ _mate_place(stage, placement(pair.mate_origin), stroke),
        )
        for role, shape in _made_roles(stage):
            has_axis = not role or not stroke
            drawing = _preview(pair, role) if quick else pitch_drawing(pair.curves[role], has_axis)
            part = Part(stage.plan.names[role], 0, drawing)
            members.append(_member(stage, role, part, places[role], role * stroke, shape))
    return Placed(tuple(members), tuple(frames))


def toothed_members(stages: Sequence[LaidStage], made: Sequence[MadeStage]) -> Placed:
    """Finished parts. In a train, a gear that equals an earlier one becomes a copy of it."""
    heights, is_train = _plane_heights(stages, made), len(stages) > 1
    world = np.eye(4) if is_train else made[0].meshed.lone_frame
    members: dict[str, Member] = {}
    frames, originals = [], list[Candidate]()
    for stage, each in zip(stages, made, strict=True):
        plan, z, stroke = stage.plan, heights[stage.driver.plane], float(stage.sized.pair.slides)
        assert plan.teeth is not None
        frames.append(world @ placement(stage.driver.origin, plan.direction, z))
        mate_place = frames[-1] @ _mate_place(stage, each.meshed.mate_placement, stroke)
        places = world @ _driver_place(stage, z), mate_place
        for (role, shape), own in zip(_made_roles(stage), each.parts, strict=True):
            gear, helix = own.toothing.gear, plan.teeth.helix_angle
            hand = helix * gear.pitch_curve.side + 0.0 if gear else 0.0
            new = Candidate(own, plan.bodies[role], (hand, plan.teeth.herringbone))
            original, turn = (is_train and find_twin(new, originals)) or (new, 0.0)
            if original is new:
                originals.append(new)
                study = shape + plan.keys.study(own.study + own.toothing.study())
            else:
                study = shape + Study(members[original.made.part.name].study.figures[1:])
            # A driver pushes with the sides that face back along s, on the mate's other sides.
            drive_side = role + (stage.motion.direction < 0)
            if gear and (copied := original.made.toothing.gear):
                drive_side += gear.pitch_curve.side != copied.pitch_curve.side
            place = places[role] @ placement(0, turn)
            member = _member(stage, role, original.made.part, place, role * stroke, study)
            members[member.name] = replace(
                member,
                toothing=original.made.toothing,
                drive_side=drive_side % 2,
                given=None if member.given is None else member.given * np.exp(-1j * turn),
            )
    return Placed(tuple(members.values()), tuple(frames))


def _made_roles(stage: LaidStage) -> Iterator[tuple[int, Study]]:
    """The role of each gear that the stage makes, with the figures of its pitch curve."""
    shapes = curve_shapes(stage.sized.pair)
    return ((role, Study((shapes[role],))) for role in stage.plan.roles)


def _member(
    stage: LaidStage, role: int, part: Part, place: Reals, stroke: float, study: Study
) -> Member:
    pair, curve = stage.sized.pair, stage.plan.curve
    return Member(
        given=given_outline(curve, stage.sized) if curve and curve.shape and not role else None,
        name=stage.plan.names[role],
        part=part,
        placement=np.where(np.abs(place) < 1e-14, 0.0, place),
        motion=stage.motion if role else stage.driver.motion,
        stroke=stroke,
        lobes=pair.lobes[role],
        pitch_length=pair.lengths[role],
        module=stage.sized.module,
        body=stage.plan.bodies[role],
        teeth=stage.plan.teeth,
        curve=None if role else stage.plan.family,
        study=study,
    )


def _driver_place(stage: LaidStage, z: float) -> Reals:
    return placement(stage.driver.origin, stage.driver.heading, z)


def _mate_place(stage: LaidStage, at_zero: Reals, stroke: float) -> Reals:
    """In the pair's frame: the mate's place at t = 0, moved on to where the stage starts."""
    start = stage.mate_turn
    return at_zero @ (placement(1j * stroke * start) if stroke else placement(0, start))


def _plane_heights(stages: Sequence[LaidStage], made: Sequence[MadeStage]) -> dict[int, float]:
    """The z of each plane. They are stacked upward in order, each clear of those before it.

    A stage whose mate hangs far below its driver, as a face gear does, goes under the stack.
    """
    if len(stages) == 1:
        return {1: 0.0}
    extents: dict[int, list[float]] = {}
    for stage, each in zip(stages, made, strict=True):
        levels = extents.setdefault(stage.driver.plane, [0.0])
        levels += [z for own in each.parts if own.toothing.gear for z in own.part.levels.values()]
        if (driver := each.parts[0]).toothing.apex is not None:
            levels += [*driver.part.levels.values(), driver.toothing.space().top]
        if not (mate := each.parts[-1].toothing).gear:
            space, matrix = mate.space(), each.meshed.mate_placement
            reach = space.outer.reach * math.hypot(*matrix[2, :2])
            ends = matrix[2, 3] + matrix[2, 2] * np.array([space.bottom, space.top])
            levels += [ends.min() - reach, ends.max() + reach]
    gap = PLANE_GAP * max(stage.sized.module for stage in stages)
    heights, bottom, top = {1: 0.0}, min(extents[1]), max(extents.pop(1))
    for plane, levels in extents.items():
        hangs = -min(levels) > max(levels)
        heights[plane] = z = bottom - gap - max(levels) if hangs else top + gap - min(levels)
        bottom, top = min(bottom, z + min(levels)), max(top, z + max(levels))
    return heights


def _preview(pair: PitchPair, role: int) -> Drawing:
    """A pitch curve straight from r(t), which is much quicker than by its arc length."""
    polar, lobes = pair.polar, pair.lobes[role]
    t = np.linspace(0, lobes * polar.lobe_angle, _PREVIEW_POINTS * math.ceil(lobes / 10) + 1)
    points = pair.carry(0, pair.pitch_points(t), t) if role else pair.pitch_points(t)
    has_axis = not role or bool(pair.sense)
    return curve_drawing(points, polar.closed and has_axis, has_axis, polar.radius_range[1])
