"""From the measurements of a pair with steps to its figures, and what it does at each step."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from gearcad.pitch.pair import PitchPair
from gearcad.results import Figures, Finding, Locator, Row, Study
from gearcad.verify.criteria import (
    Backlash,
    GapRange,
    Measurement,
    MeshFigures,
    by_value,
    falling_apart,
    gap_plot,
    judge,
    overlap_of,
    steepest_pressure_angle,
)
from gearcad.verify.gaps import ANYWHERE, Gaps, loaded_flanks
from gearcad.verify.measured_mesh import NOISE
from gearcad.verify.step_passage import pass_step
from gearcad.verify.stepped_mesh import BESIDE_A_STEP, SteppedMesh
from gearcad.verify.worst_case import transmission_error

_BESIDE = np.array([-1e-9, 1e-9])


@dataclass(frozen=True)
class Way:
    """Through a step in one direction, for a mate that has friction and no inertia."""

    passes: bool
    lag: float
    """In degrees: the most that the mate falls behind its law."""
    wall_drives: bool
    """Whether the mate must speed up, so that the driver's wall strikes it and pushes it on."""


@dataclass(frozen=True)
class Step:
    """One step in the driver's first lobe. Angles are the input's, in degrees."""

    angle: float | None
    ratio_before: float
    ratio_after: float
    height: float
    """Of the jump in each pitch curve, in millimetres."""
    contact_lost: Sequence[float] | None = None
    """The driver's turn, before and after the step, between which true contact is lost."""
    forward: Way | None = None
    backward: Way | None = None


@dataclass(frozen=True)
class StepFigures(Figures):
    """The steps of a pair. Forward is the way that the design turns."""

    steps: Sequence[Step]

    @property
    def ways(self) -> list[str]:
        """The directions in which the driver can push its mate through every step."""
        return [
            name
            for name in ("forward", "backward")
            if all(getattr(each, name) is None or getattr(each, name).passes for each in self.steps)
        ]

    def rows(self) -> Iterator[Row]:
        for each in self.steps[:4]:
            when = "" if each.angle is None else f"at {each.angle:.1f}°, "
            yield "Step", f"{when}ratio {each.ratio_before:.4g} to {each.ratio_after:.4g}"

    def caveats(self) -> Iterator[str]:
        angles = ", ".join(
            f"{each.angle:.4g}°" for each in self.steps[:4] if each.angle is not None
        )
        knocks = f"The parts knock at {angles}{' and more' * (len(self.steps) > 4)}"
        if self.steps[0].forward and self.ways:
            way = "either way" if len(self.ways) > 1 else f"only {self.ways[0]}"
            yield f"{knocks}, and turn {way}."


def study_steps(pair: PitchPair, locator: Locator) -> Study:
    """For pitch curves alone."""
    steps = [_step(pair, float(t), locator) for t in pair.polar.steps]
    return Study((StepFigures(steps),), tuple(_knock(each, locator) for each in steps))


def judge_stepped_mesh(mesh: SteppedMesh, locator: Locator) -> Study:
    """Overlap counts everywhere, and contact only away from the steps, which are driven through."""
    if mesh.broken:
        return falling_apart(locator.names[part] for part in mesh.broken)
    figures = StepFigures([_driven_step(mesh, float(t), locator) for t in mesh.pair.polar.steps])
    findings = (*_ways(figures, locator), *(_knock(each, locator) for each in figures.steps))
    study = judge(_mesh_figures(mesh, locator), mesh.module, mesh.half_backlash, True)
    return study + Study((figures,), findings, (gap_plot(mesh.gaps.t, mesh.gaps.gap, locator),))


def _step(pair: PitchPair, t: float, locator: Locator) -> Step:
    beside = t + locator.direction * _BESIDE
    before, after = pair.ratio(beside).tolist()
    return Step(locator.angle(t), before, after, float(np.ptp(pair.polar.radius(beside))))


def _driven_step(mesh: SteppedMesh, t: float, locator: Locator) -> Step:
    """The step at t, with where contact is lost and whether the mate can be pushed through."""
    step, pair = _step(mesh.pair, t, locator), mesh.pair

    def way(sign: int) -> Way:
        passage = pass_step(mesh, t, sign * locator.direction)
        speeds_up = sign * (step.ratio_after - step.ratio_before) > 0
        return Way(passage.passes, math.degrees(passage.lag), speeds_up)

    apart, lobe = mesh.gaps.t - t, pair.polar.lobe_angle
    apart = (apart + lobe / 2) % lobe - lobe / 2 if pair.polar.closed else apart
    is_near = np.abs(pair.arc(t + apart) - pair.arc(np.array(t))) < BESIDE_A_STEP * mesh.pitch
    lapses = mesh.gaps.gap[:, :ANYWHERE].max(axis=1) > mesh.half_backlash + NOISE * mesh.module
    lost = np.degrees(np.r_[0, locator.direction * apart[is_near & lapses]])
    return replace(step, contact_lost=(lost.min(), lost.max()), forward=way(1), backward=way(-1))


def _knock(step: Step, locator: Locator) -> Finding:
    driver, mate = locator.names
    when = "At a step" if step.angle is None else f"At {step.angle:.1f}°"
    pushed, stopped = ("forward", "backward")[:: 1 if step.ratio_after > step.ratio_before else -1]
    message = (
        f"{when} the speed ratio jumps from {step.ratio_before:.4g} to {step.ratio_after:.4g}, "
        f"so the parts knock. Turning {pushed}, the {driver}'s wall strikes the {mate} and "
        f"drives it on; turning {stopped}, the {mate} must slow down at once."
    )
    if step.contact_lost:
        before, after = step.contact_lost
        message += " The teeth are out of true contact from "
        message += f"{abs(before):.3g}° before to {after:.3g}° after."
    return Finding("info", "step", message, driver, angle=step.angle)


def _ways(figures: StepFigures, locator: Locator) -> Iterator[Finding]:
    """Forward is clockwise for the mechanism's own driver."""
    if len(figures.ways) == 2:
        return
    jams = next(
        each
        for each in figures.steps
        if not (each.forward and each.forward.passes and each.backward and each.backward.passes)
    )
    mate, when = locator.names[1], "" if jams.angle is None else f" at {jams.angle:.1f}°"
    if not figures.ways:
        message = (
            f"Either way, the {mate} is left behind at the step{when}, and the teeth then jam."
        )
        yield Finding("fail", "step-jams", message, mate, angle=jams.angle)
        return
    way = {"forward": "forward (clockwise)", "backward": "backward (anticlockwise)"}[
        figures.ways[0]
    ]
    message = (
        f"Turn the driver only {way}. The other way, the {mate} is left behind at the step{when}, "
        "and the teeth jam unless its own momentum carries it through."
    )
    yield Finding("warn", "one-way", message, mate, angle=jams.angle)


def _mesh_figures(mesh: SteppedMesh, locator: Locator) -> MeshFigures:
    """The usual figures. Those of contact are taken only away from the steps."""
    placed = partial(Measurement.of, locator=locator)
    drive, coast = loaded_flanks(locator.direction)
    poses = mesh.away_from_steps(mesh.pair.arc(mesh.gaps.t))
    gaps = Gaps(mesh.gaps.t[poses], mesh.gaps.gap[poses], mesh.gaps.edge[poses])

    def gap_range(flank: int) -> GapRange:
        own = gaps.gap[:, flank]
        return GapRange(
            *(placed(mesh.at_angle(own[k], gaps.t[k])) for k in (own.argmin(), own.argmax()))
        )

    backlash, least_gap = Backlash(gap_range(drive), gap_range(coast)), placed(mesh.tightest)
    widest = max(backlash.drive.max, backlash.coast.max, key=by_value)
    error, unit = transmission_error(
        mesh.pair, mesh.pressure_angle, mesh.half_backlash, gaps, locator.direction
    )
    teeth = mesh.away_from_steps(mesh.centres(0))
    ratios = mesh.contact_ratios[teeth]
    low_ratio = mesh.at_tooth(ratios.min(), 0, int(teeth[ratios.argmin()]))
    tips, undercuts = [], []
    for part, shapes in enumerate(mesh.teeth):
        widths = np.concatenate([each.tip_widths for each in shapes])
        tips.append(mesh.at_tooth(widths.min(), part, int(widths.argmin())))
        angles = np.degrees(np.concatenate([each.undercut for each in shapes]))
        undercuts += [
            mesh.at_tooth(angles[tooth], part, tooth) for tooth in np.flatnonzero(angles).tolist()
        ]
    return MeshFigures(
        overlap=overlap_of(least_gap, mesh.module),
        least_gap=least_gap,
        lapse=replace(widest, value=max(0.0, widest.value - mesh.half_backlash)),
        backlash=backlash,
        transmission_error=replace(
            placed(mesh.at_angle(np.ptp(error), gaps.t[np.abs(error).argmax()])), unit=unit
        ),
        contact_ratio=replace(placed(low_ratio), mean=float(ratios.mean())),
        pressure_angle=placed(
            mesh.at_angle(*steepest_pressure_angle(mesh.pair, mesh.pressure_angle))
        ),
        tip_thickness=placed(min(tips, key=by_value)),
        undercut=[*map(placed, undercuts)],
    )
