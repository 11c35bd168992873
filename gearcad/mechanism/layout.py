"""Laying the stages out: each one's pitch pair, its place in the plane, and its motion.

The first driver's axis is the origin. Heights come later, once the parts' bodies are known.
"""

import cmath
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from gearcad.design.body import Body
from gearcad.errors import DesignError
from gearcad.mechanism.plan import StagePlan
from gearcad.numerics import TURN
from gearcad.pitch.choices import pitch_choices
from gearcad.pitch.driver_curve import DriverCurve
from gearcad.pitch.motion import InputMotion, MateMotion, Motion
from gearcad.pitch.polar import PolarCurve
from gearcad.pitch.sizing import SizedPair, idler_pair


@dataclass(frozen=True)
class Seat:
    """Where a gear's own frame stands at the start, and how the gear moves."""

    origin: complex
    heading: float
    """The angle of its +X from the world's."""
    motion: Motion
    plane: int
    """The number of the stage that opened the plane in which it lies."""


@dataclass(frozen=True)
class LaidStage:
    """A stage with its final pitch pair. Its plan is as adjusted to its place."""

    plan: StagePlan
    sized: SizedPair
    driver: Seat
    motion: MateMotion
    turn: float
    """The angle of the pair's +X on the driver's own frame."""

    @property
    def backlash(self) -> float:
        return self.plan.teeth.normal_backlash(self.sized.module) if self.plan.teeth else 0.0

    @property
    def mate_turn(self) -> float:
        """The mate's position at the start, from where the pair has it at t = 0."""
        return self.sized.pair.mate_sign * self.motion.head_start

    @property
    def mate(self) -> Seat:
        """For a mate that turns in the driver's plane."""
        direction = self.plan.direction
        origin = self.driver.origin + cmath.rect(self.sized.pair.mate_origin, direction)
        return Seat(origin, direction + self.mate_turn, self.motion, self.driver.plane)


Settle = Callable[[StagePlan, Iterator[SizedPair], float], SizedPair]
"""Given a stage, its possible pitch pairs and its ``turn``, picks the pair."""


def first_choice(plan: StagePlan, choices: Iterator[SizedPair], turn: float) -> SizedPair:
    """Settles a stage without cutting any teeth."""
    return next(choices)


def lay_out(plans: Sequence[StagePlan], settle: Settle = first_choice) -> list[LaidStage]:
    """The stages in order. Each is settled before the next, which may take its mate's curve."""
    stages: list[LaidStage] = []
    for plan in plans:
        with plan.keys.naming():
            place = _on_shaft if plan.curve else _on_gear
            stages.append(place(plan, stages, settle))
    return stages


def maker_of(name: str | None, stages: Sequence[LaidStage]) -> tuple[LaidStage, int]:
    """The stage that makes a gear, and that gear's role in it."""
    return next(
        (stage, role)
        for stage in stages
        for role in stage.plan.roles
        if stage.plan.names[role] == name
    )


def _on_shaft(plan: StagePlan, earlier: Sequence[LaidStage], settle: Settle) -> LaidStage:
    """A stage with a driver of its own, which turns with the input or with an earlier gear."""
    curve, teeth, shaft = plan.curve, plan.teeth, Seat(0j, 0.0, InputMotion(), 1)
    assert curve is not None
    if plan.source:
        maker, role = maker_of(plan.source, earlier)
        shaft = maker.mate if role else maker.driver
    polar, start, is_backwards = curve.polar, plan.phase, shaft.motion.sign > 0
    if not polar.closed and not 0 <= start < polar.span:
        cause = f"an open curve's t runs from 0 to {math.degrees(polar.span):.6g}° only."
        key = f"{plan.keys.prefix}phase"
        raise DesignError(key, cause, {key: None})
    if is_backwards:  # The user's t grows as the shaft turns, so on this gear it runs clockwise.
        curve, start = curve.mirrored(), (0 if polar.closed else polar.span) - start
        teeth = teeth and replace(teeth, phase=-teeth.phase + 0.0)
    if polar.closed and curve.rolling.freedom.slides:  # A rack's teeth begin at t = 0.
        curve = curve.started_at(start) if start else curve
        start = _rack_start(polar, curve.mate_lobes, is_backwards)
    if earlier and teeth and not (teeth.module or curve.has_size or plan.mate.center_distance):
        teeth = replace(teeth, module=earlier[0].sized.module)
    heading, bodies = plan.direction - start, plan.bodies
    if plan.source and not plan.keeps_key_angle:
        key_angle = shaft.heading + math.radians(maker.plan.bodies[role].bore_angle)
        bodies = _keyed_at(bodies[0], key_angle - heading), bodies[1]
    plan = replace(plan, curve=curve, teeth=teeth, bodies=bodies)
    curved_flanks = plan.gearing.has_curved_flanks or bool(teeth and teeth.helix_angle)
    choices = pitch_choices(curve, plan.corners, teeth, plan.mate.center_distance, curved_flanks)
    rolled = (replace(each, pair=plan.gearing.pitch_pair(plan.mate, each.pair)) for each in choices)
    sized = settle(plan, rolled, 0.0)
    seat = Seat(shaft.origin, heading, shaft.motion, plan.keys.number)
    return LaidStage(plan, sized, seat, MateMotion(sized.pair, shaft.motion, start), 0.0)


def _on_gear(plan: StagePlan, earlier: Sequence[LaidStage], settle: Settle) -> LaidStage:
    """A stage whose driver is there already. Its pitch point is on the new line of centres."""
    maker, role = maker_of(plan.source, earlier)
    seat, pair = maker.mate if role else maker.driver, maker.sized.pair
    polar, rolling = pair.mate_polar if role else pair.polar, plan.gearing.rolling
    lobes = plan.mate.lobes or polar.lobes
    count = maker.sized.count * pair.lobes[role] // pair.lobes[0]
    start, turn = (plan.direction - seat.heading) % TURN, 0.0
    if rolling.freedom.slides:  # A rack's teeth begin at t = 0.
        turn, start = start, _rack_start(polar, lobes, seat.motion.sign > 0)
        polar, turn = polar.started_at(turn), turn - start
    curve = DriverCurve(polar, rolling, lobes, TURN / lobes, None, True)
    sized = idler_pair(curve, count, maker.sized.module, plan.names[0])
    sized = settle(plan, iter([sized]), turn)
    return LaidStage(plan, sized, seat, MateMotion(sized.pair, seat.motion, start), turn)


def _rack_start(polar: PolarCurve, lobes: int, is_backwards: bool) -> float:
    return lobes * polar.lobe_angle if is_backwards else 0.0


def _keyed_at(body: Body, angle: float) -> Body:
    """The body with its keyway or flat turned to an angle, where the shaft's key is."""
    if not body.is_keyed:
        return body
    return replace(body, bore_angle=round(math.degrees(math.remainder(angle, TURN)), 9) + 0.0)
