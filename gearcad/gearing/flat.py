"""Gearing whose two parts lie in one plane, with spur or helical teeth."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

import numpy as np

from gearcad.analysis.plane_contacts import plane_contacts, plane_marks
from gearcad.analysis.roots import ToothProfiles, plane_profiles
from gearcad.cutters.tooth_form import section_backlash
from gearcad.design.body import BodyForm
from gearcad.design.mate import Mate
from gearcad.errors import Remedy
from gearcad.gearing.flat_helical import helical_sections
from gearcad.gearing.flat_section import Section, face_widths, measured, settle_section
from gearcad.gearing.flat_steps import cut_stepped, finish_stepped
from gearcad.gearing.protocol import Cut, Meshed, MeshSpec
from gearcad.geometry.placement import placement
from gearcad.manufacture.flank_surfaces import FlatFlanks
from gearcad.manufacture.generating import FlatGenerating
from gearcad.manufacture.machining import study_machining
from gearcad.manufacture.tool_motion import GeneratingMotion
from gearcad.numerics import Reals
from gearcad.parts.blanks import flat_blank
from gearcad.parts.solids import HelicalWall, Prism
from gearcad.pitch.closed_up import ClosedUpPair
from gearcad.pitch.pair import PitchPair
from gearcad.pitch.rolling import Rolling
from gearcad.pitch.sizing import SizedPair
from gearcad.results import Locator, Study
from gearcad.teeth.backing import Backing
from gearcad.teeth.gear import Gear
from gearcad.teeth.helix import relieve_helical, slide_at
from gearcad.verify.plane_mesh import PlaneMesh
from gearcad.verify.step_figures import study_steps
from gearcad.verify.worst_case import judge_mesh


@dataclass(frozen=True)
class FlatToothing:
    """The teeth of a flat gear. ``lead`` is how far they slide along s for each unit of height."""

    gear: Gear
    width: float
    lead: float = 0.0
    herringbone: bool = False
    apex = None

    def space(self) -> Prism:
        outer, *holes = self.gear.blank_contours
        return Prism(outer, tuple(holes), 0, self.width)

    def slide(self, z: Reals) -> Reals:
        """How far the helix has carried the teeth along s at each height."""
        return self.lead * (np.minimum(z, self.width - z) if self.herringbone else z)

    def flanks(self) -> FlatFlanks:
        return FlatFlanks(self.gear, self.width, self.slide)

    def machine_tables(self) -> Mapping[str, Mapping[str, Reals]]:
        if not (tool := self.gear.tool):
            return {}
        cutting = GeneratingMotion(self.gear, tool)
        tooth = cutting.tooth()
        return {
            "shaping" if tool.teeth else "hobbing": cutting.table(),
            "cutter": {"x_mm": tooth.real, "y_mm": tooth.imag},
        }

    def generating(self) -> FlatGenerating | None:
        if not self.gear.tool or self.herringbone:
            return None
        return FlatGenerating(GeneratingMotion(self.gear, self.gear.tool), self.width, self.lead)

    def study(self) -> Study:
        return study_machining(self.gear)


def flat_profiles(gear: Gear) -> ToothProfiles:
    return plane_profiles(gear.outline, gear.pitch_curve, gear.spacing)


@dataclass(frozen=True)
class FlatGearing:
    """A `Gearing` that differs from its like only in how the mate moves, and in its backing."""

    rolling: Rolling
    closed_backing: type[Backing]
    open_backing: type[Backing]
    """For the mate of a closed driver, and of an open one."""
    has_curved_flanks = False

    def mate_form(self, closed: bool) -> BodyForm:
        return self._backing(closed).form

    def pitch_pair(self, mate: Mate, flat: PitchPair) -> PitchPair:
        return flat

    def study_pitch(self, pair: PitchPair, locator: Locator) -> Study:
        return study_steps(pair, locator) if len(pair.polar.steps) else Study()

    def cut(self, spec: MeshSpec, choices: Iterator[SizedPair]) -> Cut:
        first = next(choices)
        backing = self._backing(first.pair.polar.closed)
        if len(first.pair.polar.steps):
            return cut_stepped(spec, first, backing)
        section = settle_section(spec, chain([first], choices), backing)
        sized, teeth = section.sized, spec.teeth
        if not teeth.helix_angle:
            return Cut(sized, section.gears, section.mesh)
        half_backlash = section_backlash(teeth, sized.module) / 2 if teeth.relief else None
        gears = relieve_helical(section.gears, sized.pair, half_backlash)
        return Cut(sized, gears, section.mesh if section.has(gears) else None)

    def finish(self, spec: MeshSpec, cut: Cut) -> Meshed:
        if len(cut.sized.pair.polar.steps):
            return finish_stepped(spec, cut)
        sized, teeth, gears = cut.sized, spec.teeth, (cut.gears[0], cut.gears[1])
        widths = face_widths(spec.bodies, sized.module)
        walls: list[HelicalWall | None] = [None, None]
        known = Section(sized, gears, cut.verified) if isinstance(cut.verified, PlaneMesh) else None
        if teeth.helix_angle:
            sections, walls, about_helix = helical_sections(spec, sized, gears, widths, known)
        else:
            sections, about_helix = [known or measured(sized, teeth, gears)], Study()
        meshes = [section.mesh for section in sections]
        lead, made = slide_at(teeth, 1), []
        for index in (1,) if spec.idler else (0, 1):
            gear, width = sections[0].gears[index], widths[index]
            toothing = FlatToothing(gear, width, lead, teeth.herringbone)
            made.append((flat_blank(gear, width, walls[index]), toothing))
        mesh = None if any(each.broken for each in meshes) else meshes[0]
        thickness = gears[0].form.thickness
        return Meshed(
            made=tuple(made),
            mate_placement=placement(sized.pair.mate_origin),
            judge=lambda locator: about_helix + judge_mesh(meshes, locator),
            contact_width=min(widths),
            contacts=plane_contacts(mesh, thickness, lead) if mesh else None,
            marks=partial(plane_marks, mesh, thickness, min(widths), toothing.slide)
            if mesh
            else None,
            profiles=lambda: (flat_profiles(gears[0]), flat_profiles(gears[1])),
            closed_up=lambda by: (
                replace(meshes[0], pair=ClosedUpPair.of(sized.pair, by)).nearest_tip
            ),
            plane_mesh=mesh,
            settled=spec.mate,
        )

    def remedies(
        self, mate: Mate, lobes: int, study: Study, usual: Iterable[Remedy]
    ) -> Iterable[Remedy]:
        return usual

    def _backing(self, closed: bool) -> type[Backing]:
        return self.closed_backing if closed else self.open_backing
