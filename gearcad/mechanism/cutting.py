"""Cutting every gear of a mechanism, so that one set of teeth serves each of a gear's meshes.

All the stages are cut and relieved first, and only then verified. Relief only takes metal away, so
a later mesh cannot make an earlier one bind; the verifier sees whether it costs any contact.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from gearcad.errors import TeethTooLargeError
from gearcad.gearing.protocol import Cut, Meshed, MeshSpec, Toothing
from gearcad.manufacture.print_allowance import rounder_cutter, thinned_teeth, thinner_walls
from gearcad.mechanism.layout import LaidStage
from gearcad.mechanism.plan import StagePlan
from gearcad.parts.blanks import with_marks
from gearcad.parts.body import finish
from gearcad.parts.part import Part
from gearcad.pitch.sizing import SizedPair
from gearcad.results import Study
from gearcad.teeth.gear import Gear
from gearcad.teeth.second_mesh import SecondMesh
from gearcad.verify.criteria import WORST_LAPSE
from gearcad.verify.measured_mesh import MeasuredMesh


class TrialFailedError(TeethTooLargeError):
    """A mesh that was being tried as a remedy has been cut, and will not run."""


@dataclass(frozen=True)
class MadePart:
    """A finished part, with its exact teeth and what its body has to say."""

    part: Part
    toothing: Toothing
    study: Study


@dataclass(frozen=True)
class MadeStage:
    """A verified mesh, with its flat gears as it sees them, and the parts that it makes."""

    meshed: Meshed
    gears: tuple[Gear, ...]
    parts: tuple[MadePart, ...]


class GearCutter:
    """Keeps each flat gear's present teeth, while one stage after another is cut.

    The first ``on_trial`` meshes raise `TrialFailedError` as soon as they are seen to fail.
    """

    def __init__(self, tolerance: float, allowance: float = 0.0, on_trial: int = 0) -> None:
        self._tolerance, self._allowance, self._on_trial = tolerance, allowance, on_trial
        self._gears: dict[str, Gear] = {}
        self._cuts: list[tuple[MeshSpec, Cut, SecondMesh | None]] = []

    def cut(self, plan: StagePlan, choices: Iterator[SizedPair], turn: float) -> SizedPair:
        """Cut a stage's gears, and give the pitch pair that they settled on."""
        assert plan.teeth is not None
        spec = MeshSpec(
            plan.names,
            plan.mate,
            plan.teeth,
            plan.cutter,
            plan.bodies,
            self._tolerance,
            at_limit=bool(plan.curve and plan.curve.is_at_limit),
            may_give_up=plan.keys.number <= self._on_trial,
            allowance=self._allowance,
        )
        second = None
        if not plan.curve:
            sized = next(choices)
            second = SecondMesh(self._gears[plan.names[0]], sized.pair, turn)
            choices = iter([sized])
            teeth = replace(plan.teeth, phase=second.driver.spacing.start / sized.pitch)
            spec = replace(spec, teeth=teeth, idler=second.driver)
        cut = plan.gearing.cut(spec, choices)
        if spec.may_give_up and cut.verified and _fails(cut.verified):
            raise TrialFailedError("teeth.count", "the teeth overlap, or lose contact.")
        self._gears.update(zip(plan.names, cut.gears, strict=False))
        if second:
            self._gears[plan.names[0]] = second.relieved_as(cut.gears[0])
        self._cuts.append((spec, cut, second))
        return cut.sized

    def finish(self, stages: Sequence[LaidStage]) -> list[MadeStage]:
        """Verify each mesh on the final teeth, and give each gear its body."""
        made: list[MadeStage] = []
        widths: dict[str, float] = {}
        for stage, (spec, cut, second) in zip(stages, self._cuts, strict=True):
            plan, gears = stage.plan, [self._gears[name] for name in spec.names[: len(cut.gears)]]
            if second:
                is_unchanged = gears[0] is second.own
                gears[0] = (second if is_unchanged else replace(second, own=gears[0])).driver
                bodies = replace(spec.bodies[0], width=widths[spec.names[0]]), spec.bodies[1]
                spec = replace(spec, bodies=bodies, idler=gears[0])
            if any(now is not before for now, before in zip(gears, cut.gears, strict=True)):
                cut = Cut(cut.sized, tuple(gears))
            with plan.keys.naming():
                meshed, parts = _finished(plan, spec, cut), []
                for role, (blank, toothing) in zip(plan.roles, meshed.made, strict=True):
                    section = ("driver", "driven")[role]
                    marked = with_marks(blank, plan.further_marks[role])
                    part, study = finish(marked, plan.bodies[role], section, self._allowance)
                    parts.append(MadePart(part, toothing, study))
                    widths[part.name] = toothing.width
            made.append(MadeStage(meshed, cut.gears, tuple(parts)))
        return made


def _finished(plan: StagePlan, spec: MeshSpec, cut: Cut) -> Meshed:
    try:
        return plan.gearing.finish(spec, cut)
    except TeethTooLargeError as error:
        if not spec.may_give_up:
            raise
        raise TrialFailedError(error.key, error.cause) from None


def _fails(mesh: MeasuredMesh) -> bool:
    return math.isinf(mesh.gap_error) or mesh.lapse.value > WORST_LAPSE * mesh.module


def cut_for_printing(
    stages: Sequence[LaidStage], made: Sequence[MadeStage], tolerance: float, allowance: float
) -> list[MadeStage]:
    """The same stages on the same pitch curves, with every surface one allowance further in."""
    cutter, thinned = GearCutter(tolerance, allowance), []
    for stage, true in zip(stages, made, strict=True):
        plan, module = stage.plan, stage.sized.module
        assert plan.teeth is not None
        driver, mate = (thinner_walls(body, module, allowance) for body in plan.bodies)
        with plan.keys.naming():
            plan = replace(
                plan,
                mate=true.meshed.settled,
                teeth=thinned_teeth(plan.teeth, module, allowance),
                cutter=rounder_cutter(plan.cutter, module, allowance),
                bodies=(driver, mate),
            )
            cutter.cut(plan, iter([stage.sized]), stage.turn)
        thinned.append(replace(stage, plan=plan))
    return cutter.finish(thinned)
