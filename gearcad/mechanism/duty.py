"""The mechanism at work: the analyses of each mesh, of the whole law, and of a traced point."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from gearcad.analysis import stress
from gearcad.analysis.iso6336 import elasticity_factor
from gearcad.analysis.kinematics import Cycle, SpeedRatio, stage_ratio_plot, study_pitch_point
from gearcad.analysis.pump import study_pump
from gearcad.analysis.sliding import engagement, study_sliding
from gearcad.analysis.trace import TracedPath
from gearcad.design.design import Design
from gearcad.design.duty import Load, Pump
from gearcad.design.materials import MATERIALS, Material, MaterialConstants
from gearcad.design.stage import Trace
from gearcad.errors import DesignError
from gearcad.geometry.placement import inverse, is_upright
from gearcad.mechanism.cutting import MadeStage
from gearcad.mechanism.layout import LaidStage
from gearcad.mechanism.model import Member
from gearcad.numerics import Reals
from gearcad.results import Finding, Locator, Study
from gearcad.text import did_you_mean, spell

DEFAULT_RPM = 60.0


def rpm_of(load: Load, pump: Pump | None) -> float:
    """The driver's, which either table may give."""
    own, pumps = load.rpm, pump.rpm if pump else None
    if own and pumps and own != pumps:
        cause = f"the driver cannot turn at both {own:g} rpm and the pump's {pumps:g} rpm."
        raise DesignError("load.rpm", cause, {"load.rpm": None})
    return own or pumps or DEFAULT_RPM


@dataclass(frozen=True)
class Duty:
    """How the driver is turned, and the travels at which the analyses look."""

    load: Load
    materials: Mapping[str, MaterialConstants]
    """Of each gear."""
    pump: Pump | None
    plotted: Reals
    quick: bool
    """Whether to leave out the searches that a preview cannot wait for."""

    @property
    def rpm(self) -> float:
        return rpm_of(self.load, self.pump)

    def study_mesh(self, stage: LaidStage, made: MadeStage | None, locator: Locator) -> Study:
        """Without teeth that are ``made``, there is no sliding or stress."""
        plan, cycle = stage.plan, Cycle(stage.motion, self.plotted)
        study = Study((SpeedRatio.between(*cycle.pair.ratio_range),))
        if plan.keys.in_train:
            study += Study(plots=(stage_ratio_plot(cycle, plan.names),))
        of_flanks, loaded = _study_flanks(stage, made, locator, cycle, self.materials)
        study += of_flanks + stress.study_load(cycle, plan.names, self.load, loaded)
        return study + study_pump(self.pump, cycle, self.rpm, self.quick) if self.pump else study

    def study_shared_mesh(
        self, stage: LaidStage, made: MadeStage | None, locator: Locator, torque: Reals | None
    ) -> Study:
        """For a mesh that carries only a share of the power, with that ``torque`` on its driver."""
        cycle = Cycle(stage.motion, self.plotted)
        study, loaded = _study_flanks(stage, made, locator, cycle, self.materials)
        if torque is None or not loaded:
            return study
        return study + stress.study_tooth_load(cycle, stage.plan.names, loaded, torque)

    def remarks(self, has_teeth: bool, made: Sequence[MadeStage]) -> Iterator[Finding]:
        """What a reader of the stresses must know. It is said once for all the meshes."""
        if self.load.torque and not has_teeth:
            message = "Without [teeth], the torque gives no tooth force or stress."
            yield Finding("info", "no-stress", message)
        if self.load.is_rated and made:
            remarks = dict.fromkeys(each.meshed.stress_remark for each in made)
            yield Finding("info", "stress-method", " ".join(filter(None, [stress.NOTE, *remarks])))


def _study_flanks(
    stage: LaidStage,
    made: MadeStage | None,
    locator: Locator,
    cycle: Cycle,
    materials: Mapping[str, MaterialConstants],
) -> tuple[Study, stress.LoadedTeeth | None]:
    """The pressure angle and the sliding; and with teeth, what their stresses depend on."""
    plan, flanks = stage.plan, None
    study = study_pitch_point(cycle, plan.names, plan.teeth.pressure_angle if plan.teeth else None)
    if made and made.meshed.contacts:
        flanks = engagement(made.meshed.contacts, stage.motion.load_direction)
    if flanks:
        study += study_sliding(cycle, flanks, locator)
    if not plan.teeth:
        return study, None
    sizes = stage.sized.module, plan.cutter.tip_radius, made.meshed.loaded_width if made else 0
    elasticity = elasticity_factor(*(materials[name] for name in plan.names))
    is_true = plan.gearing.has_curved_flanks
    return study, stress.LoadedTeeth(plan.teeth, *sizes, elasticity, flanks, is_true)


def materials_of(design: Design, stages: Sequence[LaidStage]) -> dict[str, MaterialConstants]:
    """Each stage's own driver is of the first material, and every mate of the second."""
    driving = (design.material or Material()).over(MATERIALS[design.load.material])
    named = design.load.driven_material
    driven = (design.driven_material or Material()).over(MATERIALS[named] if named else driving)
    plans = (stage.plan for stage in stages)
    return {plan.names[role]: (driving, driven)[role] for plan in plans for role in plan.roles}


def traced_path(trace: Trace, members: Sequence[Member], rpm: float) -> TracedPath:
    """The path of the design's point. On a gear that is not upright, x and y are its own."""
    names = [member.name for member in members]
    name = trace.part.strip().lower() if trace.part else names[-1]
    if name not in names:
        cause = (
            f"{spell(name)} is not a part{did_you_mean(name, names)}. There are {', '.join(names)}."
        )
        raise DesignError("trace.part", cause, {"trace.part": names[-1]})
    driver, carrier, swings = members[0], members[names.index(name)], trace.held == "driver"
    if swings and carrier.motion == driver.motion:
        cause = f"the {name} is held, so its point would not move."
        raise DesignError("trace.part", cause, {"trace.part": names[-1]})
    point = np.array([*trace.point, 0, 1.0])
    if is_upright(carrier.placement):
        point[:3] = point[:3] @ carrier.placement[:3, :3]

    def points(travel: Reals) -> Reals:
        pose = carrier.pose(travel)
        if swings:  # Whatever turns the driver back to its start is done to everything.
            pose = driver.placement @ inverse(driver.pose(travel)) @ pose
        return (pose @ point)[..., :3]

    return TracedPath(name, points, swings, rpm)
