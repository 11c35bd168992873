"""Whether a train's gears stay clear of the gears that they do not mesh with, and of its shafts.

A shaft is taken to run through every plane, as it does between two side plates, and to be as thick
as the smallest bore on it. Two shafts on one axis are taken to be one inside the other.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, combinations, pairwise, product

import numpy as np
import shapely

from gearcad.geometry.outline import Outline
from gearcad.geometry.placement import in_plane, is_upright
from gearcad.mechanism.layout import LaidStage, maker_of
from gearcad.mechanism.model import Member
from gearcad.mechanism.travel import turns_to_repeat
from gearcad.numerics import TURN, Points, Reals, columns
from gearcad.parts.solids import Prism
from gearcad.pitch.motion import Motion
from gearcad.results import Finding
from gearcad.verify.collisions import Obstacle, least_gap

RUNNING_CLEARANCE = 0.1
"""In modules: parts that pass nearer than this get a warning."""
_POSES_A_TURN = 120
_MOST_TURNS = 100
"""Two gears that need more to repeat meet at nearly every pair of angles, so the whole circles
that they sweep must be clear."""
_SLICES = 24
"""Of a part whose axis does not stand upright."""
_THINNEST_BAND = 1e-4
"""Of its length: the half-width that a bare pitch line is given, so that it has an inside."""
_SAME_AXIS = 1e-4
"""In millimetres."""

GapMeasure = Callable[[Obstacle, Obstacle, Reals, float], tuple[float, float]]
"""`least_gap`, or an estimate of it."""


@dataclass(frozen=True)
class Shaft:
    """The members that turn together on one upright axis."""

    origin: complex
    radius: float
    members: tuple[Member, ...]

    def obstacle(self, bottom: float, top: float) -> Obstacle:
        circle = Outline.of_circle(0, max(self.radius, _SAME_AXIS))
        return _standing((circle,), bottom, top, self.origin)

    def is_coaxial_with(self, member: Member) -> bool:
        """For a member that has a shaft itself."""
        return abs(complex(*member.placement[:2, 3]) - self.origin) < _SAME_AXIS


@dataclass(frozen=True)
class Clash:
    """A gear that comes too near to another, or to a shaft."""

    finding: Finding
    stage: int
    """The number of the later of the two stages involved."""
    shaft: Shaft | None = None


class Clearances:
    """The room that each member of a train takes, and the shafts that pass through it."""

    def __init__(
        self,
        stages: Sequence[LaidStage],
        members: Sequence[Member],
        end: float,
        measure: GapMeasure = least_gap,
    ) -> None:
        self._measure = measure
        self.rearrange(stages, members, end)
        self.obstacles = {each.name: list(self._obstacles(each)) for each in members}

    def rearrange(self, stages: Sequence[LaidStage], members: Sequence[Member], end: float) -> None:
        """Take the same upright parts at other places in their planes, and keep their shapes."""
        self._stages, self._members, self._end = stages, members, end
        self._named = {each.name: each for each in members}
        on_shafts: dict[Motion, list[Member]] = {}
        for member in filter(self._has_upright_shaft, members):
            on_shafts.setdefault(member.motion, []).append(member)
        self.shafts = [self._shaft(each) for each in on_shafts.values()]

    def clashes(self) -> list[Clash]:
        return [*self._between_gears(self._members), *self._with_shafts(self.shafts)]

    def is_clear(self, stage: int) -> bool:
        """Whether nothing comes too near, up to the stage of that number. It stops at the first."""
        members = [each for each in self._members if self._number(each) <= stage]
        shafts = [each for each in self.shafts if self._number(each.members[0]) <= stage]
        clashes = chain(self._with_shafts(shafts), self._between_gears(members))
        return not any(each.stage <= stage and each.finding.severity != "info" for each in clashes)

    def gap_to_shaft(self, shaft: Shaft, member: Member, within: float) -> tuple[float, float]:
        """How near a member comes to a shaft that is not on its own axis, and at what travel."""
        if member.name in self._coaxial(shaft) or not self.obstacles[member.name]:
            return math.inf, 0.0
        flat = [
            each
            for other in self.shafts
            for gear in other.members
            for each in self.obstacles[gear.name]
        ]
        rod = shaft.obstacle(min(each.bottom for each in flat), max(each.top for each in flat))
        return self._least_gap([member], self.obstacles[member.name], [rod], within)

    def _between_gears(self, members: Sequence[Member]) -> Iterator[Clash]:
        meshing = {stage.plan.names for stage in self._stages}
        for first, second in combinations(members, 2):
            if (first.name, second.name) in meshing:
                continue
            both = self.obstacles[first.name], self.obstacles[second.name]
            wanted = RUNNING_CLEARANCE * max(first.module, second.module)
            gap, travel = self._least_gap([first, second], *both, wanted)
            if gap < wanted:
                finding = near_miss("collision", second, f"the {first.name}", gap, travel)
                yield Clash(finding, self._number(second))

    def _with_shafts(self, shafts: Sequence[Shaft]) -> Iterator[Clash]:
        for shaft in shafts:
            found = []
            for member in self._members:
                gap, travel = self.gap_to_shaft(shaft, member, RUNNING_CLEARANCE * member.module)
                if gap < RUNNING_CLEARANCE * member.module:
                    found.append((member, gap, travel))
            # A shaft can end short of a gear only if it is still held at its other end.
            levels = [each.placement[2, 3] for each in shaft.members]
            sides = {np.sign(member.placement[2, 3] - z) for member, _, _ in found for z in levels}
            for member, gap, travel in found:
                number = max(self._number(member), self._number(shaft.members[0]))
                owner = f"the shaft of the {shaft.members[0].name}"
                finding = near_miss("shaft-collision", member, owner, gap, travel)
                if self._stages[number - 1].plan.overhung and sides in ({-1}, {1}):
                    held = "above" if sides == {-1} else "below"
                    message = (
                        f"The {member.name} passes over {owner}, which must be held from {held}."
                    )
                    finding = Finding("info", "overhung", message, member.name)
                yield Clash(finding, number, shaft)

    def _least_gap(
        self,
        movers: Sequence[Member],
        first: Sequence[Obstacle],
        second: Sequence[Obstacle],
        within: float,
    ) -> tuple[float, float]:
        level = [pair for pair in product(first, second) if pair[0].is_level_with(pair[1])]
        slides = any(member.stroke for member in movers)
        near = [pair for pair in level if slides or _could_touch(*pair, within)]
        if not near:
            return math.inf, 0.0
        travels = self._travels(movers)
        if travels is None:
            near, travels = [(_swept(one), _swept(other)) for one, other in near], np.zeros(2)
            return min(self._measure(*pair, travels, within)[0] for pair in near), math.nan
        return min(self._measure(*pair, travels, within) for pair in near)

    def _travels(self, movers: Sequence[Member]) -> Reals | None:
        """Through the members' common cycle, close enough for each; None if that is too long."""
        motions = [member.motion for member in movers]
        end = self._end if math.isfinite(self._end) else TURN * turns_to_repeat(motions)
        steps = []
        for member in movers:
            advance = float(member.motion.advance(np.array(end)))
            turns = 2 if member.motion.freedom.slides else advance / TURN
            if turns > _MOST_TURNS and not any(each.stroke for each in movers):
                return None
            count = 2 + math.ceil(_POSES_A_TURN * min(turns, _MOST_TURNS))
            steps.append(member.motion.travel_at(np.linspace(0, advance, count)))
        return np.unique(np.concatenate(steps).clip(0, end))

    def _obstacles(self, member: Member) -> Iterator[Obstacle]:
        space = member.toothing.space() if member.toothing else self._bare_space(member)
        if space and is_upright(member.placement):
            z = member.placement[2, 3]
            contours = space.outer, *space.holes
            pose = partial(self._pose, member.name)
            yield Obstacle(contours, z + space.bottom, z + space.top, pose)
        elif space:
            yield from _sliced(space, member.placement)

    def _pose(self, name: str, travel: Reals) -> tuple[Points, Points]:
        return in_plane(self._named[name].pose(travel))

    def _bare_space(self, member: Member) -> Prism | None:
        """The metal that is certain before any teeth are cut.

        That is all within an external gear's tip curve, and a band along a ring's or a rack's.
        """
        stage, role = maker_of(member.name, self._stages)
        pair, teeth = stage.sized.pair, stage.plan.teeth
        if pair.rolling.on_cones or (role and not (pair.sense or pair.slides)):
            return None  # It is drawn flat, and not as it is.
        line = member.part.guide_lines("PITCH")[0]
        addendum = teeth.addendum * member.module if teeth else 0
        if self._has_upright_shaft(member):
            points = line.points if line.closed else np.r_[line.points, 0]
            shape = shapely.Polygon(columns(points)).buffer(addendum)
        else:
            band = (shapely.LinearRing if line.closed else shapely.LineString)(columns(line.points))
            shape = band.buffer(max(addendum, _THINNEST_BAND * band.length), cap_style="flat")
        return Prism(*_contours(shape), 0, _SAME_AXIS)

    def _has_upright_shaft(self, member: Member) -> bool:
        stage, role = maker_of(member.name, self._stages)
        return not role or stage.sized.pair.rolling.is_beside

    def _shaft(self, members: Sequence[Member]) -> Shaft:
        makers = (maker_of(member.name, self._stages) for member in members)
        bores = [bore for stage, role in makers if (bore := stage.plan.bodies[role].bore)]
        return Shaft(
            complex(*members[0].placement[:2, 3]), min(bores, default=0) / 2, tuple(members)
        )

    def _coaxial(self, shaft: Shaft) -> set[str]:
        members = (member for other in self.shafts for member in other.members)
        return {member.name for member in members if shaft.is_coaxial_with(member)}

    def _number(self, member: Member) -> int:
        return maker_of(member.name, self._stages)[0].plan.keys.number


def near_miss(code: str, member: Member, other: str, gap: float, travel: float) -> Finding:
    """A warning for a small gap, or a failure for a negative one."""
    angle = None if math.isnan(travel) else math.degrees(travel)
    when = "in the train's long cycle" if angle is None else f"at {angle:.1f}°"
    if gap < 0:
        message = f"The {member.name} runs into {other}, by {-gap:.3g} mm {when}."
    else:
        message = f"The {member.name} passes within {gap:.2g} mm of {other} {when}."
    return Finding("fail" if gap < 0 else "warn", code, message, member.name, angle=angle)


def _standing(
    contours: tuple[Outline, ...], bottom: float, top: float, origin: complex
) -> Obstacle:
    def pose(travel: Reals) -> tuple[Points, Points]:
        return np.ones(np.shape(travel), complex), np.full(np.shape(travel), origin)

    return Obstacle(contours, bottom, top, pose)


def _origin(obstacle: Obstacle) -> complex:
    return complex(obstacle.pose(np.zeros(1))[1][0])


def _could_touch(first: Obstacle, second: Obstacle, within: float) -> bool:
    """For two that do not slide."""
    return abs(_origin(first) - _origin(second)) < first.reach + second.reach + within


def _swept(obstacle: Obstacle) -> Obstacle:
    """The circle or the annulus that a turning obstacle covers."""
    holes = (float(np.abs(hole.spans[:, 0]).min()) for hole in obstacle.contours[1:])
    circles = (
        Outline.of_circle(0, obstacle.reach),
        *(Outline.of_circle(0, r).reversed() for r in holes),
    )
    return _standing(circles, obstacle.bottom, obstacle.top, _origin(obstacle))


def _sliced(space: Prism, matrix: Reals) -> Iterator[Obstacle]:
    """The cylinder that a tilted part sweeps, as level slices that do not move."""
    ring = space.outer.reach * np.exp(1j * np.linspace(0, TURN, 721))
    levels = np.linspace(space.bottom, space.top, 9)
    own = np.concatenate([np.c_[ring.real, ring.imag, np.full(len(ring), z)] for z in levels])
    points = own @ matrix[:3, :3].T + matrix[:3, 3]
    margin = abs(ring[1] - ring[0])
    for bottom, top in pairwise(np.linspace(points[:, 2].min(), points[:, 2].max(), _SLICES + 1)):
        inside = points[(points[:, 2] > bottom - margin) & (points[:, 2] < top + margin), :2]
        yield _standing(_contours(shapely.MultiPoint(inside).convex_hull)[:1], bottom, top, 0j)


def _contours(shape: shapely.Polygon) -> tuple[Outline, tuple[Outline, ...]]:
    """The outer one, and those of the holes."""
    shape = shapely.geometry.polygon.orient(shape.simplify(1e-5 * shape.length))
    rings = shape.exterior, *shape.interiors
    outer, *holes = (Outline.of_arcs(np.array(ring.coords) @ [1, 1j]) for ring in rings)
    return outer, tuple(holes)
