"""Flat gears whose pitch curves have steps, such as nautilus gears."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from gearcad.analysis.contact_marks import spur_marks
from gearcad.analysis.plane_contacts import stepped_contacts
from gearcad.analysis.roots import ToothProfiles, plane_profiles
from gearcad.cutters.tooth_form import ToothSpacing, section_backlash
from gearcad.errors import DesignError
from gearcad.gearing.flat_section import face_widths, mesh_forms
from gearcad.gearing.protocol import Cut, Meshed, MeshSpec
from gearcad.geometry.placement import placement
from gearcad.manufacture.flank_surfaces import FlatFlanks
from gearcad.manufacture.machining import CutBy, Machines, Machining
from gearcad.numerics import Indices, Reals
from gearcad.parts.blanks import flat_blank
from gearcad.parts.solids import Prism
from gearcad.pitch.closed_up import ClosedUpPair
from gearcad.pitch.sizing import SizedPair
from gearcad.results import Finding, Study
from gearcad.teeth.backing import Backing, external_backing
from gearcad.teeth.gear import Gear, spline_tolerance
from gearcad.teeth.step_relief import relieve_steps
from gearcad.teeth.stepped_gear import SteppedGear, cut_stretches
from gearcad.verify.step_figures import judge_stepped_mesh
from gearcad.verify.stepped_mesh import SteppedMesh

_LOWEST_STEP = 0.02
"""In modules. A lower wall is no more than an error of making."""


def cut_stepped(spec: MeshSpec, sized: SizedPair, mate_backing: type[Backing]) -> Cut:
    """Both gears, cut along their profiles and relieved beside each wall."""
    _require_suits_steps(spec, sized)
    pair, module, gears = sized.pair, sized.module, []
    half_backlash = section_backlash(spec.teeth, module) / 2
    backings = external_backing(pair.polar.closed), mate_backing
    for index, form in enumerate(mesh_forms(spec, module)):
        name = spec.names[index]
        curve = pair.curves[index]
        fit = spline_tolerance(spec.tolerance, module)
        offset = (spec.teeth.phase + index / 2) * sized.pitch
        tip_radius = spec.cutter.tip_radius * module
        stretches = cut_stretches(
            name, curve, pair.stretches, form, offset, tip_radius, half_backlash / 2, fit
        )
        spacing = ToothSpacing(offset, sized.pitch, 0, curve.closed, curve.lobes, (0, curve.length))
        gear = SteppedGear(
            name, stretches[0].sides, spacing, Backing(), fit, curve=curve, stretches=stretches
        )
        backing = backings[index].behind(gear.root_contour, module, spec.bodies[index])
        gears.append(replace(gear, backing=backing).with_stretches(stretches))
    both = gears[0], gears[1]
    return Cut(sized, relieve_steps(both, pair, half_backlash) if spec.teeth.relief else both)


def finish_stepped(spec: MeshSpec, cut: Cut) -> Meshed:
    sized, (driver, mate) = cut.sized, cut.gears
    assert isinstance(driver, SteppedGear)
    assert isinstance(mate, SteppedGear)
    widths = face_widths(spec.bodies, sized.module)
    half_backlash = section_backlash(spec.teeth, sized.module) / 2
    angle = math.radians(spec.teeth.pressure_angle)
    mesh = SteppedMesh(sized.pair, (driver, mate), sized.module, half_backlash, angle)
    contacts = None if mesh.broken else stepped_contacts(mesh, driver.form.thickness)
    return Meshed(
        made=tuple(
            (flat_blank(gear, width), SteppedToothing(gear, width))
            for gear, width in zip((driver, mate), widths, strict=True)
        ),
        mate_placement=placement(sized.pair.mate_origin),
        judge=lambda locator: judge_stepped_mesh(mesh, locator),
        contact_width=min(widths),
        contacts=contacts,
        marks=partial(spur_marks, contacts, min(widths)) if contacts else None,
        profiles=lambda: (_profiles(driver), _profiles(mate)),
        closed_up=lambda by: replace(mesh, pair=ClosedUpPair.of(sized.pair, by)).tightest,
        stress_remark="The knock at a step is not counted.",
        settled=spec.mate,
    )


def _profiles(gear: SteppedGear) -> ToothProfiles:
    parts = [
        plane_profiles(each.outline, each.pitch_curve, each.spacing) for each in gear.stretches
    ]
    in_lobe = np.concatenate([each.start + each.spacing.centres for each in gear.stretches])
    lobes = np.arange(gear.spacing.count // len(in_lobe))[:, None]
    return ToothProfiles.together(parts, (in_lobe + lobes * gear.curve.lobe_length).ravel())


def _require_suits_steps(spec: MeshSpec, sized: SizedPair) -> None:
    if spec.teeth.helix_angle:
        cause = "a helix would carry the teeth into the wall of a step."
        raise DesignError(
            "teeth.helix_angle", cause, {"teeth.helix_angle": None, "teeth.herringbone": None}
        )
    if spec.cutter.type != "auto":
        cause = (
            "no hob or shaper can roll past the wall of a step, so the parts must be profile-cut."
        )
        raise DesignError("cutter.type", cause, {"cutter.type": "auto", "cutter.teeth": None})
    polar = sized.pair.polar
    heights = np.abs(polar.radius(polar.steps + 1e-9) - polar.radius(polar.steps - 1e-9))
    if heights.min() < _LOWEST_STEP * sized.module:
        where = math.degrees(polar.steps[heights.argmin()])
        cause = (
            f"the jump at {where:.2f}° is only {heights.min():.2g} mm, too low for a wall. "
            "Make the pieces meet there."
        )
        raise DesignError("curve.steps", cause, {"curve.close": True} if not where else {})


@dataclass(frozen=True)
class SteppedToothing:
    """The teeth of a flat gear with steps."""

    gear: SteppedGear
    width: float

    @property
    def apex(self) -> None:
        return None

    def space(self) -> Prism:
        outer, *holes = self.gear.blank_contours
        return Prism(outer, tuple(holes), 0, self.width)

    def flanks(self) -> "SteppedFlanks":
        return SteppedFlanks(self.gear, self.width, np.zeros_like)

    def machine_tables(self) -> Mapping[str, Mapping[str, Reals]]:
        return {}

    def generating(self) -> None:
        return None

    def study(self) -> Study:
        gear, reason = self.gear, "No hob or shaper can roll past the wall of a step."
        figures = Machining(
            None, gear.relieved_sides, gear.fitted.error, Machines(False, None, reason)
        )
        message = f"The {gear.name} can only be profile-cut. {reason}"
        return Study(
            (CutBy("profile"), figures), (Finding("info", "machining", message, gear.name),)
        )


@dataclass(frozen=True)
class SteppedFlanks(FlatFlanks):
    """Those of each stretch in turn, and of each lobe."""

    gear: SteppedGear

    @cached_property
    def marks(self) -> Reals:
        return np.concatenate([each.marks for each in self._stretches], axis=1)

    def at(self, side: Indices, across: Reals, u: Reals) -> tuple[Reals, Reals, Reals]:
        side, across, u = np.broadcast_arrays(side, across, u)
        lobe, own = np.divmod(side, 2 * self.gear.spacing.run)
        points = np.zeros((*u.shape, 3))
        normals = np.zeros((*u.shape, 3))
        heights = np.zeros(u.shape)
        for each in self._stretches:
            if (on := (own >= 0) & (own < 2 * each.teeth)).any():
                points[on], normals[on], heights[on] = each.at(own[on], across[on], u[on])
            own = own - 2 * each.teeth
        turns = placement(0, lobe * (self.gear.curve.turn or 0))[..., :3, :3]
        return (turns @ points[..., None])[..., 0], (turns @ normals[..., None])[..., 0], heights

    @cached_property
    def _stretches(self) -> list[FlatFlanks]:
        name = self.gear.name
        gears = (
            Gear(name, each.sides, each.spacing, Backing(), each.tolerance)
            for each in self.gear.stretches
        )
        return [FlatFlanks(gear, self.width, self.slide) for gear in gears]
