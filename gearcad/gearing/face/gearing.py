"""A face gear and its pinion, from their pitch curves to verified blanks."""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

import numpy as np

from gearcad.analysis.contact_marks import ContactMarks
from gearcad.cutters.tooth_form import section_backlash
from gearcad.design.body import Body, BodyForm
from gearcad.design.mate import Mate
from gearcad.design.teeth import Cutter, Teeth
from gearcad.errors import DesignError, Remedy, TeethTooLargeError, millimetres
from gearcad.gearing.face.blank import FORM, face_blank
from gearcad.gearing.face.chord_spacing import FlankLostError
from gearcad.gearing.face.contacts import face_contacts, face_profiles
from gearcad.gearing.face.envelope import FaceEnvelope
from gearcad.gearing.face.face_mesh import FaceMesh
from gearcad.gearing.face.figures import FaceTeeth, blaming_shaper, study_face_teeth
from gearcad.gearing.face.flank_surfaces import FaceFlanks
from gearcad.gearing.face.gaps import ProfilePoints
from gearcad.gearing.face.generate import face_envelope, face_spacing
from gearcad.gearing.face.limits import RadialLimits, find_limits
from gearcad.gearing.face.pitch_curve import study_face_pitch
from gearcad.gearing.face.radii import (
    asked_radii,
    require_radii_near_pitch,
    study_radii,
    whole_gears,
)
from gearcad.gearing.face.relief import RunningPinion, relieved
from gearcad.gearing.face.shaping import FaceShaping
from gearcad.gearing.face.surfaces import ToothSurfaces, fit_surfaces
from gearcad.gearing.face.tooth_sections import FaceGear
from gearcad.gearing.face.worst_case import judge_face_mesh
from gearcad.gearing.flat import FlatToothing, flat_profiles
from gearcad.gearing.flat_section import cut_member, settle_section
from gearcad.gearing.protocol import Cut, Meshed, MeshSpec, Toothing
from gearcad.gearing.rack import RackBar
from gearcad.geometry.outline import Outline
from gearcad.geometry.placement import inverse
from gearcad.manufacture.machining import CutBy
from gearcad.numerics import Reals
from gearcad.parts.blanks import flat_blank
from gearcad.parts.part import Blank
from gearcad.parts.solids import BandedRing, Prism
from gearcad.pitch.pair import PitchPair
from gearcad.pitch.rolling import Rolling
from gearcad.pitch.sizing import SizedPair
from gearcad.results import Locator, Study
from gearcad.teeth.backing import Disc
from gearcad.teeth.gear import FIT_SHARE, Gear

MOST_TEETH = 1000
MOST_DIFFERENT_TEETH = 300
_MOST_TEETH_TRIED = 72
"""In a lobe, by a remedy. Each costs as much as a whole flat pair."""
_OVERHANG = 0.5
"""In modules: how far a pinion of no given width stands out at each end of the face."""
_FIT_SHARE = 0.7
"""Of the output's tolerance, for the patches. The rest covers what their probes do not see."""
_FIT_LIMIT = 1.2e-4
"""In modules: the patches are never coarser than this, so that the verifier can trust them."""
_SECTIONS = 9
"""Under the pinion, at which the verifier measures."""


@dataclass(frozen=True)
class FaceToothing:
    """A face gear's exact teeth, with the pinion and the tool that they were made for."""

    teeth: FaceGear
    spec: MeshSpec
    sized: SizedPair
    pinion: Gear
    back: float
    """The z of its back. Its lowest pitch point is at z = 0."""
    gear = apex = None

    @property
    def width(self) -> float:
        return self.teeth.width

    def space(self) -> Prism:
        top = np.ptp(self.sized.pair.polar.radius_range) + self.teeth.envelope.form.addendum
        return Prism(Outline.of_circle(0, self.teeth.outer_radius), (), self.back, float(top))

    def flanks(self) -> FaceFlanks:
        return FaceFlanks(self.teeth)

    def machine_tables(self) -> Mapping[str, Mapping[str, Reals]]:
        shaping = self.generating()
        cutter = shaping.section()
        return {"cutter": {"x_mm": cutter.real, "y_mm": cutter.imag}, "shaping": shaping.table()}

    def generating(self) -> FaceShaping:
        return FaceShaping(self.teeth, self.spec, self.sized, self.pinion)

    def study(self) -> Study:
        shaper = self.spec.cutter.teeth
        return Study((CutBy(f"shaper of {shaper} teeth" if shaper else "the pinion's envelope"),))


class FaceGearing:
    """The `Gearing` of a face gear. Its own frame has its axis as Z, and its teeth facing up."""

    rolling = Rolling(
        0,
        distance_name="face gear's pitch radius",
        open_refusal="a face gear needs a closed pinion.",
    )
    has_curved_flanks = True

    def mate_form(self, closed: bool) -> BodyForm:
        return FORM

    def pitch_pair(self, mate: Mate, flat: PitchPair) -> PitchPair:
        return flat

    def study_pitch(self, pair: PitchPair, locator: Locator) -> Study:
        return study_face_pitch(pair)

    def cut(self, spec: MeshSpec, choices: Iterator[SizedPair]) -> Cut:
        """The pinion. A shaper that the design names is the face gear's, and not the pinion's."""
        own = spec if spec.cutter.type == "auto" else replace(spec, cutter=Cutter())
        sized = next(choices)
        _require_within_limits(spec.teeth, sized)
        if spec.may_give_up:
            require_radii_near_pitch(spec.mate, sized.pair, spec.teeth.pressure_angle)
        if math.isinf(sized.pair.curves[0].least_concave_radius) and not sized.blends:
            return Cut(sized, (cut_member(own, sized, 0, Disc),))
        # Blends and tools are settled on the unrolled section at the pitch radius, which is a rack.
        section = settle_section(own, chain([sized], choices), RackBar)
        return Cut(section.sized, section.gears[:1])

    def finish(self, spec: MeshSpec, cut: Cut) -> Meshed:
        sized, pinion, (driver_body, body) = cut.sized, cut.gears[0], spec.bodies
        pair, module = sized.pair, sized.module
        half_backlash = section_backlash(spec.teeth, module) / 2
        envelope = face_envelope(spec, sized, pinion)
        conjugate = envelope
        if spec.cutter != Cutter():
            conjugate = face_envelope(replace(spec, cutter=Cutter()), sized, pinion)
        limits = find_limits(envelope)
        asked = asked_radii(spec.mate, body.width, envelope, limits)
        # The pinion's own envelope has no tip that it would strike, whatever `relief` says.
        to_clear = None
        if spec.teeth.relief or spec.cutter.type == "auto":
            to_clear = RunningPinion(pinion.boundary, conjugate.motion, half_backlash)
        gear, surfaces = _fitted_gear(spec, envelope, limits, asked, to_clear)
        span = _pinion_span(driver_body, gear)
        shares = _section_shares(gear, span)
        profiles = ProfilePoints.of(surfaces.run, surfaces.tooth_roles, surfaces.repeats, shares)
        mesh = FaceMesh(pair, pinion, span, profiles, module, half_backlash)
        drawing_tolerance = FIT_SHARE * min(spec.tolerance, 1e-3 * module)
        blank = face_blank(spec.names[1], gear, surfaces, body, drawing_tolerance)
        _require_room_for_hub(body, blank, pinion, span[0], pair.center_distance)

        def judge(locator: Locator) -> Study:
            study = judge_face_mesh(mesh, envelope.form.pressure_angle, locator)
            study += study_face_pitch(pair, envelope.form)
            study += study_radii(spec, sized, gear, limits, asked)
            study += study_face_teeth(spec, sized, gear, limits, surfaces)
            return blaming_shaper(study, spec.cutter.teeth)

        width = span[1] - span[0]
        radii = max(span[0], gear.inner_radius), min(span[1], gear.outer_radius)
        made: list[tuple[Blank, Toothing]] = []
        if not spec.idler:
            made.append((flat_blank(pinion, width), FlatToothing(pinion, width)))
        made.append((blank, FaceToothing(gear, spec, sized, pinion, blank.solid.bottom)))
        # Seen from the face gear, the pinion's axis runs out along +X and its own +X points down.
        pinion_frame = np.array(
            [[0, 0, 1, span[0]], [0, 1, 0, 0], [-1, 0, 0, pair.center_distance], [0, 0, 0, 1]]
        )
        contacts = None if mesh.broken else face_contacts(conjugate, pair, pinion, radii)
        return Meshed(
            made=tuple(made),
            mate_placement=inverse(pinion_frame),
            judge=judge,
            contact_width=min(gear.width, width),
            contacts=contacts,
            marks=partial(ContactMarks.of(contacts).moved, -span[0]) if contacts else None,
            profiles=lambda: (flat_profiles(pinion), face_profiles(gear, profiles)),
            stress_remark="The face gear is taken to be loaded over its whole width.",
            settled=replace(
                spec.mate, inner_radius=gear.inner_radius, outer_radius=gear.outer_radius
            ),
            lone_frame=pinion_frame,
        )

    def remedies(
        self, mate: Mate, lobes: int, study: Study, usual: Iterable[Remedy]
    ) -> Iterator[Remedy]:
        """A flatter shaper first. Finer teeth are kept whole in a lobe, so that they repeat."""
        figures = study.find(FaceTeeth)
        is_blamed = any(each.code == "small-shaper" for each in study.findings)
        if is_blamed and figures and figures.least_shaper_teeth:
            yield {"cutter.teeth": figures.least_shaper_teeth}
        for remedy in usual:
            if "teeth.count" not in remedy:
                yield remedy
            elif (in_lobe := math.ceil(remedy["teeth.count"] / lobes)) <= _MOST_TEETH_TRIED:
                yield {**remedy, "teeth.count": in_lobe * lobes}


def _require_within_limits(teeth: Teeth, sized: SizedPair) -> None:
    spacing, lobes = face_spacing(sized, teeth.phase), sized.pair.polar.lobes
    if (excess := max(spacing.count / MOST_TEETH, spacing.run / MOST_DIFFERENT_TEETH)) > 1:
        cause = (
            f"the face gear would have {spacing.count:,} teeth of {spacing.run:,} shapes. The "
            f"limits are {MOST_TEETH:,} teeth and {MOST_DIFFERENT_TEETH} shapes."
        )
        count = lobes * max(1, math.floor(min(sized.count / excess, MOST_DIFFERENT_TEETH) / lobes))
        raise DesignError("teeth.count", cause, {"teeth.count": count, "teeth.module": None})


def _fitted_gear(
    spec: MeshSpec,
    envelope: FaceEnvelope,
    limits: RadialLimits,
    asked: tuple[float, float],
    to_clear: RunningPinion | None,
) -> tuple[FaceGear, ToothSurfaces]:
    """The relieved teeth and their patches: between the radii asked for, or else cut back.

    Teeth that looked whole may yet lose a flank, where relief lowers a tip into an undercut or
    between the radii that were looked at.
    """
    tolerance = min(_FIT_SHARE * spec.tolerance, _FIT_LIMIT * envelope.form.module)
    for whole in whole_gears(spec.mate.crowning, envelope, limits, asked):
        is_cut_back = (whole.inner_radius, whole.outer_radius) != asked
        if spec.may_give_up and is_cut_back and (spec.mate.inner_radius or spec.mate.outer_radius):
            raise TeethTooLargeError("teeth.count", "some teeth are not whole between those radii.")
        gear = relieved(whole, to_clear)
        with suppress(FlankLostError):
            return gear, fit_surfaces(gear, tolerance)
    cause = "the cutter leaves no flank on some of the face gear's teeth, at any radius."
    raise TeethTooLargeError("teeth.count", cause)


def _pinion_span(body: Body, gear: FaceGear) -> tuple[float, float]:
    """The radii of the face gear between which the pinion lies. It is centred on the teeth."""
    middle, module = gear.inner_radius + gear.width / 2, gear.envelope.form.module
    width = body.width or gear.width + 2 * _OVERHANG * module
    if width / 2 > 0.9 * middle:
        cause = "centred on the face gear's teeth, the pinion would reach that gear's axis."
        raise DesignError("driver.width", cause, {"driver.width": millimetres(gear.width, 3)})
    return middle - width / 2, middle + width / 2


def _require_room_for_hub(
    body: Body, face: Blank, pinion: Gear, start: float, height: float
) -> None:
    """The pinion stands out over the web, from x = ``start``, with its axis at ``height``."""
    if not body.hub_diameter or not body.hub_length or not isinstance(face.solid, BandedRing):
        return
    headroom = height - float(np.abs(pinion.outline.spans).max()) - (face.solid.web_top or 0)
    if body.hub_diameter / 2 >= start and body.hub_length >= headroom:
        remedy = {"driven.hub_length": millimetres(0.9 * headroom, 2)}
        cause = f"the hub would strike the pinion, which comes within {start:.4g} mm of the axis."
        raise DesignError(
            "driven.hub_diameter",
            cause,
            remedy | {"driven.set_screw": None} if body.set_screw else remedy,
        )


def _section_shares(gear: FaceGear, span: tuple[float, float]) -> Reals:
    """Where the verifier looks: evenly under the pinion, mid-face, and at the pitch radius."""
    module, radius = gear.envelope.form.module, gear.envelope.pitch_radius
    # Contact reaches about 4 modules to each side of the line of centres, and is commonly 1.5 from
    # it. There a plane section of the pinion meets the face at a greater radius.
    low = max(span[0], gear.inner_radius)
    high = min(math.hypot(span[1], 4 * module), gear.outer_radius)
    special = [math.hypot(radius, 1.5 * module), gear.inner_radius + gear.width / 2]
    radii = np.r_[gear.inner_radius, np.linspace(low, high, _SECTIONS), special, gear.outer_radius]
    radii = np.clip(radii, gear.inner_radius, gear.outer_radius)
    return np.unique(((radii - gear.inner_radius) / gear.width).round(6))
