"""Ruling remedies out before any teeth are cut for them, mostly by their pitch curves."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from gearcad.design.design import Design
from gearcad.design.read import load_design
from gearcad.errors import DesignError, Remedy
from gearcad.mechanism.clearance import Clearances
from gearcad.mechanism.cutting import MadeStage
from gearcad.mechanism.layout import LaidStage, lay_out
from gearcad.mechanism.members import bare_members, toothed_members
from gearcad.mechanism.plan import StagePlan, plan_stages
from gearcad.mechanism.travel import travel_of
from gearcad.numerics import Reals
from gearcad.pitch.sizing import SizedPair
from gearcad.verify.collisions import Obstacle, least_gap

_POSE_STRIDE, _PROBE_STRIDE = 5, 4
"""Most directions that are tried run deep into something, which so few poses and probes show."""
_LEAST_SWING = 0.26
"""Of ln(greatest speed ratio / least). With a quarter or less, the gears are no longer the ones
that were asked for."""
_DOUBT = 0.1
"""In modules: how much further from the axis a root may prove to be, once it is cut."""


def that_might_clear(
    design: Design, group: Iterable[Remedy], stage: int, made: Sequence[MadeStage] = ()
) -> Iterator[Remedy]:
    """Those with which the tip curves clear each other and the shafts, up to that stage.

    ``made`` holds the design's own finished gears. They stand in for face and bevel gears, whose
    pitch curves do not show the room that they take.
    """
    train: _RoughTrain | None = None
    for remedy in group:
        is_clear = False
        with suppress(DesignError):
            if not (train and train.turn_to(remedy, stage)):
                train = _RoughTrain(design, remedy)
            is_clear = train.clearances.is_clear(stage) and train.in_full(stage, made).is_clear(
                stage
            )
        if is_clear:
            yield remedy


def that_keep_the_swing(design: Design, group: Iterable[Remedy], stage: int) -> Iterator[Remedy]:
    """Those that leave the curve of that stage at least `_LEAST_SWING` of its swing of speed."""

    def swing(changed: Design) -> float:
        curve = plan_stages(changed, tries_teeth=False)[stage - 1].curve
        assert curve is not None
        least, most = curve.roll(curve.polar).ratio_range
        return math.log(most / least)

    least = None
    for remedy in group:
        is_kept = False
        with suppress(DesignError):
            least = least or _LEAST_SWING * swing(design)
            is_kept = swing(load_design(design, remedy)) >= least
        if is_kept:
            yield remedy


def that_might_hold_bores(design: Design, group: Iterable[Remedy]) -> Iterator[Remedy]:
    """Those with which no root of a pair or a train comes plainly too near to its bore."""
    for remedy in group:
        has_room = bool(design.planetary)
        with suppress(DesignError):
            has_room = has_room or all(
                _might_hold_bore(stage, role)
                for stage in lay_out(plan_stages(load_design(design, remedy)))
                for role in stage.plan.roles
            )
        if has_room:
            yield remedy


class _RoughTrain:
    """A changed train, laid out with coarse tip curves and checked at few poses.

    It may miss a clash, but any that it finds is real.
    """

    def __init__(self, design: Design, remedy: Remedy) -> None:
        self._keys, self._plans = list(remedy), plan_stages(load_design(design, remedy))
        self._stages = lay_out(self._plans)
        members = bare_members(self._stages, quick=True).members
        self.clearances = Clearances(self._stages, members, _end(self._stages), _rough_gap)

    def turn_to(self, remedy: Remedy, stage: int) -> bool:
        """Take up another direction for that stage. False if more than that would change."""
        if list(remedy) != self._keys or not self._is_only_turned(stage):
            return False
        plans, [direction] = list(self._plans), remedy.values()

        def as_before(plan: StagePlan, choices: Iterator[SizedPair], turn: float) -> SizedPair:
            return self._stages[plan.keys.number - 1].sized

        plans[stage - 1] = replace(plans[stage - 1], direction=math.radians(direction))
        self._stages = stages = lay_out(plans, as_before)
        self.clearances.rearrange(stages, bare_members(stages, quick=True).members, _end(stages))
        return True

    def in_full(self, stage: int, made: Sequence[MadeStage]) -> Clearances:
        """With fine curves and every pose; or with the ``made`` gears, if any is not flat."""
        is_flat = all(part.toothing.gear for each in made for part in each.parts)
        if is_flat or not self._is_only_turned(stage):
            placed = bare_members(self._stages, quick=False)
        else:
            placed = toothed_members(self._stages, made)
        return Clearances(self._stages, placed.members, _end(self._stages), least_gap)

    def _is_only_turned(self, stage: int) -> bool:
        """Whether the remedy gives that stage another direction, and leaves each gear as it is."""
        # A rack's teeth begin at its first pitch point, so one that is moved is another rack.
        has_rack = any(each.sized.pair.slides for each in self._stages[stage - 1 :])
        return not has_rack and self._keys == [f"{self._plans[stage - 1].keys.prefix}direction"]


def _end(stages: Sequence[LaidStage]) -> float:
    return travel_of([each.motion for each in stages]).end


def _rough_gap(
    first: Obstacle, second: Obstacle, travels: Reals, within: float
) -> tuple[float, float]:
    """`least_gap` from some of its samples, so that it is never less than that."""
    travels = travels[::_POSE_STRIDE]
    poses = [(each, *each.pose(travels)) for each in (first, second)]
    found = []
    for (moving, turn, shift), (fixed, own_turn, own_shift) in (poses, poses[::-1]):
        points = (moving.probes[::_PROBE_STRIDE, None] * turn + shift - own_shift) * own_turn.conj()
        gaps = fixed.gaps(points, within).min(axis=0)
        found.append((float(gaps.min()), float(travels[gaps.argmin()])))
    return min(found)


def _might_hold_bore(stage: LaidStage, role: int) -> bool:
    """Each root of a flat wheel lies a dedendum below the middle of its gap, along the normal."""
    plan, sized, pair, body = stage.plan, stage.sized, stage.sized.pair, stage.plan.bodies[role]
    is_smooth = pair.polar.closed and not len(pair.polar.steps) and not sized.blends
    is_wheel = not pair.rolling.on_cones and (not role or pair.rolling.is_beside)
    if not (body.bore and plan.teeth and plan.curve and is_smooth and is_wheel):
        return True
    t = pair.angle_at((plan.teeth.phase + (1 - role) / 2 + np.arange(sized.count)) * sized.pitch)
    radius = pair.center_distance - pair.radius(t) if role else pair.radius(t)
    dedendum = (plan.teeth.dedendum + (2 * role - 1) * plan.teeth.shift) * sized.module
    nearest = np.abs(radius - dedendum * np.exp(1j * pair.obliquity(t))).min()
    needed = body.bore / 2 + min(body.bore_allowance, 0) + body.least_wall(sized.module)
    return bool(nearest + _DOUBT * sized.module > needed)
