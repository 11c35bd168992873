"""Settling the pitch curves and one plane section of the teeth, which depend on each other."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Protocol, TypeVar

from gearcad.cutters.tool import PointedCutterError, Tool
from gearcad.cutters.tooth_form import ToothForm, section_backlash, spacings, tooth_forms
from gearcad.design.body import Body
from gearcad.design.teeth import Teeth
from gearcad.errors import DesignError, TeethTooLargeError
from gearcad.gearing.protocol import DEFAULT_WIDTH, MeshSpec
from gearcad.pitch.sizing import SizedPair
from gearcad.teeth.backing import Backing, external_backing
from gearcad.teeth.gear import Gear, GearBlank, cut_gear
from gearcad.teeth.helix import MOST_SLIDE, slide_at
from gearcad.teeth.relief import Gears, relieve
from gearcad.verify.measured_mesh import NOISE, MeasuredMesh
from gearcad.verify.plane_mesh import PlaneMesh

_WIDER_BLEND_GAIN = 0.7
"""A wider blend moves the motion, so it is taken only if it cuts the gap error to this share."""
_PROFILE_CUT_GAIN = 0.5
"""Teeth that a hob or shaper can make are given up only if that cuts the gap error to this."""


@dataclass(frozen=True)
class Section:
    """A sized pair with its teeth in one plane, as the verifier measures them."""

    sized: SizedPair
    gears: Gears
    mesh: PlaneMesh

    def has(self, gears: Gears) -> bool:
        """Whether those are its very gears, so that its measurements hold for them."""
        return gears[0] is self.gears[0] and gears[1] is self.gears[1]

    def is_far_truer_than(self, other: "Section") -> bool:
        """Whether its gap error is so much less that other tools or relief are worth having."""
        bound = _PROFILE_CUT_GAIN * other.mesh.gap_error
        if math.isinf(bound):
            return self.mesh.gap_error < bound
        return self.mesh.has_gap_error_below(bound, suspect=other.mesh.lapse.t)


class _Measured(Protocol):
    @property
    def mesh(self) -> MeasuredMesh: ...


_Attempt = TypeVar("_Attempt", bound=_Measured)


def settle_section(spec: MeshSpec, choices: Iterator[SizedPair], backing: type[Backing]) -> Section:
    """The first choice whose gaps are all true, or else the best. ``backing`` is the mate's."""
    if spec.is_trial:
        trial = _Attempts(spec, next(choices), backing)
        return trial.section(spec.cutter.type == "auto", spec.at_limit)
    attempts: dict[int, _Attempts] = {}

    def with_best_tools(sized: SizedPair, at_limit: bool = spec.at_limit) -> Section:
        own = attempts.setdefault(id(sized), _Attempts(spec, sized, backing))
        return own.with_best_tools(at_limit)

    best = truest(choices, with_best_tools)
    if best.mesh.gap_error < NOISE:
        return best
    has_hollows = math.isfinite(best.sized.pair.curves[0].least_concave_radius)
    if spec.at_limit or not spec.teeth.relief or not has_hollows:
        return best
    with suppress(DesignError):
        other = with_best_tools(best.sized, at_limit=True)
        return other if other.is_far_truer_than(best) else best
    return best


def truest(choices: Iterator[SizedPair], attempt: Callable[[SizedPair], _Attempt]) -> _Attempt:
    """The attempt on the first choice whose gaps are all true, or else the best."""
    best, refusals = None, []
    for sized in choices:
        try:
            tried = attempt(sized)
        except DesignError as error:
            refusals.append(error)
            continue
        if tried.mesh.gap_error < NOISE:
            return tried
        if best is None or tried.mesh.gap_error < _WIDER_BLEND_GAIN * best.mesh.gap_error:
            best = tried
    if best is None:
        raise refusals[-1]
    return best


def measured(sized: SizedPair, teeth: Teeth, gears: Gears) -> Section:
    """The gears as they are, handed to the verifier."""
    for gear in gears:
        _ = gear.outline  # Made now, so that a tooth that cannot be drawn refuses this attempt.
    half_backlash = section_backlash(teeth, sized.module) / 2
    angle = math.radians(teeth.pressure_angle)
    return Section(sized, gears, PlaneMesh(sized.pair, gears, sized.module, half_backlash, angle))


def mesh_forms(spec: MeshSpec, module: float) -> tuple[ToothForm, ToothForm]:
    return tooth_forms(spec.teeth, module, spec.idler.form if spec.idler else None)


def cut_member(
    spec: MeshSpec,
    sized: SizedPair,
    index: int,
    backing: type[Backing],
    slide: float = 0.0,
    by_profile: bool = False,
) -> Gear:
    """The driver (0) or the mate (1), before any relief. An idler stays as it is."""
    if spec.idler and not index:
        return spec.idler
    forms, spacing = mesh_forms(spec, sized.module), spacings(sized, spec.teeth.phase, slide)[index]
    curve, body = sized.pair.curves[index], spec.bodies[index]
    blank = GearBlank(spec.names[index], curve, forms[index], spacing, backing, body)
    try:
        return cut_gear(blank, spec.cutter, spec.tolerance, by_profile)
    except PointedCutterError:
        raise pointed_cutter(spec.teeth, forms) from None


def face_widths(bodies: tuple[Body, Body], module: float) -> tuple[float, float]:
    """The driver's and the mate's. A part that is given none takes the other's."""
    first, second = (body.width for body in bodies)
    fallback = first or second or DEFAULT_WIDTH * module
    return first or fallback, second or fallback


class _Attempts:
    """The ways to cut and relieve one sized pair. What two of them share is worked out once."""

    def __init__(self, spec: MeshSpec, sized: SizedPair, backing: type[Backing]) -> None:
        self._spec, self._sized = spec, sized
        self._backings = external_backing(sized.pair.polar.closed), backing
        self._half_backlash = section_backlash(spec.teeth, sized.module) / 2
        self._gears: dict[tuple[int, bool], Gear] = {}
        self._sections: dict[tuple[bool, bytes], Section] = {}

    def with_best_tools(self, at_limit: bool) -> Section:
        """Cut by a hob or shaper, unless profile-cut teeth run far better."""
        spec, sized = self._spec, self._sized
        attempt = partial(self.section, hollows_first=at_limit)
        if spec.cutter.type != "auto":
            return attempt(False)
        bend = max(curve.curvature_samples[1].max() for curve in sized.pair.curves) * sized.module
        # A hob undercuts where the radius is below addendum / sin² α.
        sine = math.sin(math.radians(spec.teeth.pressure_angle))
        if at_limit and bend * spec.teeth.addendum > sine**2:
            return attempt(True)
        try:
            rolled = attempt(False)
        except TeethTooLargeError:
            return attempt(True)
        own = rolled.gears[bool(spec.idler) :]
        if rolled.mesh.gap_error < NOISE or not any(gear.tool for gear in own):
            return rolled
        try:
            free = attempt(True)
        except TeethTooLargeError:
            return rolled
        return free if free.is_far_truer_than(rolled) else rolled

    def section(self, by_profile: bool, hollows_first: bool) -> Section:
        """With ``hollows_first``, the driver's tips in its hollows are relieved before others."""
        gears = self._gear(0, by_profile), self._gear(1, by_profile)
        if self._spec.teeth.relief:
            gears = relieve(gears, self._sized.pair, self._half_backlash, hollows_first)
        # The order of relief often makes no difference, and then the measurements hold too.
        tops = b"".join(gear.sides.top.tobytes() for gear in gears)
        if (by_profile, tops) not in self._sections:
            self._sections[by_profile, tops] = measured(self._sized, self._spec.teeth, gears)
        return self._sections[by_profile, tops]

    def _gear(self, index: int, by_profile: bool) -> Gear:
        if (index, by_profile) not in self._gears:
            spec, sized, backing = self._spec, self._sized, self._backings[index]
            gear = cut_member(spec, sized, index, backing, _helix_slide(spec, sized), by_profile)
            self._gears[index, by_profile] = gear
            if not gear.tool:  # No rolling tool fits, so it is profile-cut either way.
                self._gears[index, True] = gear
        return self._gears[index, by_profile]


def _helix_slide(spec: MeshSpec, sized: SizedPair) -> float:
    """How far the helix carries the teeth over the wider face, or over half a herringbone."""
    teeth, widths = spec.teeth, face_widths(spec.bodies, sized.module)
    if teeth.herringbone and widths[0] != widths[1]:
        cause = "a herringbone turns at half the width, so both parts must be equally wide."
        raise DesignError("driven.width", cause, {"driven.width": None})
    slide = slide_at(teeth, max(widths) / (2 if teeth.herringbone else 1))
    if (pitches := abs(slide) / sized.pitch) > MOST_SLIDE:
        cause = f"the teeth would slide by {pitches:.3g} pitches, and the limit is {MOST_SLIDE}."
        tangent = slide_at(teeth, 0.9 * MOST_SLIDE / pitches)
        angle = float(f"{math.degrees(math.atan(tangent)):.2g}")
        raise DesignError("teeth.helix_angle", cause, {"teeth.helix_angle": angle})
    return slide


def pointed_cutter(teeth: Teeth, forms: tuple[ToothForm, ToothForm]) -> DesignError:
    """The tooth form is to blame if even a sharp-cornered hob fails, and else the shaper is."""
    cause = "the cutter's teeth would come to a point before they reached the root."
    for form in forms:
        try:
            Tool.fitted(form, None, 0)
        except PointedCutterError:
            remedy = {
                f"teeth.{name}": None for name in ("addendum", "dedendum") if name in teeth.given()
            }
            angle = {"teeth.pressure_angle": 25} if teeth.pressure_angle > 25 else {}
            return DesignError("teeth.dedendum", cause, remedy | angle)
    return DesignError("cutter.teeth", cause, {"cutter.type": "auto", "cutter.teeth": None})
