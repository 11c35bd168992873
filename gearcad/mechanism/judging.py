"""What every kind of mechanism has to say of its stages, and of keys that it did not use."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from gearcad.design.design import OF_A_SET, Design
from gearcad.design.mate import CENTRE_KEYS
from gearcad.geometry.placement import in_plane, inverse
from gearcad.mechanism.clearance import Clash
from gearcad.mechanism.cutting import MadeStage
from gearcad.mechanism.layout import LaidStage
from gearcad.mechanism.model import Mechanism, Member
from gearcad.numerics import Indices, Reals, columns
from gearcad.pitch.blend_figures import CornerFigures, study_corners
from gearcad.pitch.choices import blend_method
from gearcad.pitch.crossing import crossing_findings
from gearcad.pitch.likeness import study_likeness
from gearcad.results import Finding, Locator, Study
from gearcad.teeth.gear import Gear


@dataclass(frozen=True)
class Assembled:
    """A mechanism, with what later steps and a search for remedies need of how it was built."""

    mechanism: Mechanism
    stages: Sequence[LaidStage]
    clashes: Sequence[Clash]
    made: Sequence[MadeStage]
    """Empty without teeth."""
    locators: Sequence[Locator]
    """For each stage."""
    plotted: Reals
    """The travels at which its plots are drawn."""


def study_running(stage: LaidStage, made: MadeStage | None, locator: Locator, quick: bool) -> Study:
    """What became of the stage's curve, and whether its pitch curves and its teeth run."""
    plan, sized = stage.plan, stage.sized
    if quick:
        return Study()
    study = Study((CornerFigures(()),))
    if plan.curve:
        study = Study(findings=plan.curve.findings + sized.findings)
        study += study_corners(plan.curve, sized, blend_method(plan.corners, plan.teeth), locator)
        study += study_likeness(plan.curve, sized, plan.names[0])
        if plan.curve.shape and sized.pair.rolling.on_cones:
            message = (
                f"The outline gives the {plan.names[0]} its law, as if it were a flat gear. Any "
                "likeness is that gear's, and on a cone it has another shape."
            )
            study += Study(findings=(Finding("info", "law-only", message, plan.names[0]),))
    study += Study(findings=crossing_findings(sized.pair, locator))
    study += made.meshed.judge(locator) if made else plan.gearing.study_pitch(sized.pair, locator)
    if plan.curve:
        return study
    said = "undercut", plan.names[0]  # Of an idler, by the stage that cut it.
    kept = (each for each in study.findings if (each.code, each.part) != said)
    return replace(study, findings=tuple(kept))


def tooth_numbers(gear: Gear, pose: Reals, member: Member) -> Indices | None:
    """The member's own number for each tooth of a gear that stands at ``pose`` at the start."""
    if not member.gear:
        return None
    rotation, shift = in_plane(inverse(member.placement) @ pose)
    centres = gear.tooth_centres * rotation + shift
    return np.asarray(cKDTree(columns(member.gear.tooth_centres)).query(columns(centres))[1])


def unused_keys(design: Design) -> Iterator[Finding]:
    """For a design without teeth."""

    def needs_teeth(path: str) -> bool:
        table, name = path.split(".")[-2:]
        if table == "mate":
            return name not in ("type", "lobes", "shaft_angle", *CENTRE_KEYS)
        is_for_drawings = path in ("output.units", "output.dxf_version")
        if table == "load":
            return name not in ("rpm", "torque", "material", "driven_material")
        if table in ("machine", "tolerances", "material", "driven_material"):
            return True
        return (
            table in ("teeth", "cutter", "driver", "driven", *OF_A_SET, "output")
            and not is_for_drawings
        )

    if unused := [path for path, _, _ in design.given() if needs_teeth(path)]:
        message = f"Without a [teeth] table there is no use for {', '.join(unused)}."
        yield Finding("warn", "unused", message)


def unused_constants(design: Design) -> Iterator[Finding]:
    curves = [design.curve, *(stage.curve for stage in design.stage if stage.curve)]
    if unused := [name for name in design.constants if not any(each.uses(name) for each in curves)]:
        message = f"No formula uses the constant(s) {', '.join(unused)}."
        yield Finding(
            "warn", "unused", message, remedy={f"constants.{name}": None for name in unused}
        )
