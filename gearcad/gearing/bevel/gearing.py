"""A pair of bevel gears, from their pitch cones to verified blanks."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import cast

import numpy as np

from gearcad.analysis.contact_marks import tapered_marks
from gearcad.cutters.tool import PointedCutterError
from gearcad.cutters.tooth_form import section_backlash, spacings, tooth_forms
from gearcad.design.body import BodyForm
from gearcad.design.mate import Mate
from gearcad.errors import DesignError, Remedy, millimetres
from gearcad.gearing.bevel.band import Band
from gearcad.gearing.bevel.blank import bevel_blank
from gearcad.gearing.bevel.cones import ConePair
from gearcad.gearing.bevel.contacts import cone_contacts
from gearcad.gearing.bevel.generate import ConeGear, Wedge, Wheel, generate
from gearcad.gearing.bevel.mesh import ConeMesh
from gearcad.gearing.bevel.profile import Profile
from gearcad.gearing.bevel.toothing import BevelToothing, degrees_in_words
from gearcad.gearing.flat import flat_profiles
from gearcad.gearing.flat_section import face_widths, pointed_cutter, truest
from gearcad.gearing.protocol import LEAST_TAPER, Cut, Meshed, MeshSpec
from gearcad.numerics import Reals
from gearcad.parts.part import Blank
from gearcad.parts.solids import BevelBody
from gearcad.pitch.pair import PitchPair
from gearcad.pitch.rolling import Rolling
from gearcad.pitch.sizing import SizedPair
from gearcad.results import Figures, Finding, Locator, Range, Row, Study
from gearcad.teeth.gear import GearBlank
from gearcad.teeth.relief import relieve
from gearcad.verify.worst_case import judge_mesh

USUAL_WIDTH = 1 / 3
"""Of the cone distance: the widest face that the trade's rule allows."""
_SECTIONS = "driver", "driven"


@dataclass(frozen=True)
class BevelFigures(Figures):
    """Of the pair, in millimetres and degrees."""

    section = "bevel"
    shaft_angle: float
    cone_distance: float
    """From the apex to the outer end of the teeth."""
    driver_pitch_angle: Range
    driven_pitch_angle: Range
    inner_backlash: float | None = None
    """The play shrinks towards the apex, and this is left at the inner end."""
    surface_error: float | None = None
    """The greatest distance found between the solids and the exact teeth."""

    @staticmethod
    def of(pair: ConePair) -> "BevelFigures":
        shafts, own = round(math.degrees(pair.shaft_angle), 9), np.degrees(pair.cone_angle_range)
        return BevelFigures(shafts, pair.sphere.radius, Range.of(own), Range.of(shafts - own))

    def rows(self) -> Iterator[Row]:
        own, mates = map(degrees_in_words, (self.driver_pitch_angle, self.driven_pitch_angle))
        yield "Shaft angle", f"{self.shaft_angle:g}°"
        yield "Pitch angles", f"driver {own}, driven {mates}"
        if self.inner_backlash:
            yield "Backlash, inner end", f"{self.inner_backlash:.4f} mm"


@dataclass(frozen=True)
class _BevelCut(Cut):
    """No other mesh touches these gears, so they are finished and verified as they are cut."""

    mesh: ConeMesh = field(kw_only=True)
    made: tuple[tuple[Blank, BevelToothing], ...] = field(kw_only=True)
    error: float = field(kw_only=True)


class BevelGearing:
    """The `Gearing` of bevel gears. The mate's axis leans over from the driver's, towards +X."""

    rolling = Rolling(1, distance_name="centre distance of its flat pair", on_cones=True)
    has_curved_flanks = False

    def mate_form(self, closed: bool) -> BodyForm:
        return (Wheel if closed else Wedge).form

    def pitch_pair(self, mate: Mate, flat: PitchPair) -> ConePair:
        return ConePair.of(flat, mate.shaft_angle)

    def study_pitch(self, pair: PitchPair, locator: Locator) -> Study:
        message = "Without teeth, bevel gears are drawn as the flat pair that has their law."
        figures = BevelFigures.of(cast(ConePair, pair))
        return Study((figures,), (Finding("info", "drawn-flat", message),))

    def cut(self, spec: MeshSpec, choices: Iterator[SizedPair]) -> Cut:
        if spec.cutter.type != "auto":
            cause = f"a {spec.cutter.type} cannot cut bevel teeth, which a crown gear generates."
            unused = {"cutter.teeth": None} if spec.cutter.teeth else {}
            raise DesignError("cutter.type", cause, {"cutter.type": "auto"} | unused)
        return truest(choices, lambda sized: _attempt(spec, sized))

    def finish(self, spec: MeshSpec, cut: Cut) -> Meshed:
        assert isinstance(cut, _BevelCut)
        mesh, (driver, mate) = cut.mesh, (toothing for _, toothing in cut.made)
        width = min(driver.width, mate.width)
        taper = 1 - width / mesh.pair.sphere.radius

        def judge(locator: Locator) -> Study:
            figures = replace(
                BevelFigures.of(mesh.pair),
                inner_backlash=2 * mesh.half_backlash * taper,
                surface_error=cut.error,
            )
            findings = tuple(_remarks(spec, mesh.pair, width, cut.error))
            return judge_mesh([mesh], locator) + Study((figures,), findings)

        contacts = None if mesh.broken else cone_contacts(mesh, driver.teeth.form.thickness)
        return Meshed(
            made=cut.made,
            mate_placement=mesh.mate_placement,
            judge=judge,
            contact_width=width,
            taper=taper,
            contacts=contacts,
            marks=partial(tapered_marks, contacts, driver.apex, taper) if contacts else None,
            profiles=lambda: (flat_profiles(driver.teeth), flat_profiles(mate.teeth)),
            closed_up=lambda by: replace(mesh, closing=by).nearest_tip,
            stress_remark=(
                "A bevel tooth is taken to be equally stressed from end to end, which needs exact "
                "mounting. The further factors of ISO 10300 are left out."
            ),
            settled=spec.mate,
        )

    def remedies(
        self, mate: Mate, lobes: int, study: Study, usual: Iterable[Remedy]
    ) -> Iterable[Remedy]:
        return usual


def _attempt(spec: MeshSpec, sized: SizedPair) -> _BevelCut:
    """Both gears on these pitch cones: generated, relieved, and made into solids to verify."""
    pair, teeth, module = cast(ConePair, sized.pair), spec.teeth, sized.module
    half_backlash, figures = section_backlash(teeth, module) / 2, BevelFigures.of(pair)
    gears = _generated(spec, sized)
    if teeth.relief:
        gears = cast(tuple[ConeGear, ConeGear], relieve(gears, pair, half_backlash, spec.at_limit))
    widths, bands = _face_widths(spec, sized), [Band.of(gear) for gear in gears]
    made, profiles = [], []
    for k, angle in enumerate((figures.driver_pitch_angle, figures.driven_pitch_angle)):
        gear, band, body = gears[k], bands[k], spec.bodies[k]
        blank = bevel_blank(gear, band, body, _SECTIONS[k], widths[k], spec.allowance)
        solid = cast(BevelBody, blank.solid)
        made.append((blank, BevelToothing(gear, solid, body, angle, figures.shaft_angle)))
        profiles.append(Profile(solid, band.role, band.tooth, gear.spacing, module))
    place = _mate_placement(pair.shaft_angle, *(each.solid.apex for each in profiles))
    sizes = module, half_backlash, math.radians(teeth.pressure_angle)
    mesh = ConeMesh(pair, (profiles[0], profiles[1]), place, *sizes)
    error = max(band.error for band in bands)
    return _BevelCut(sized, (), mesh, mesh=mesh, made=tuple(made), error=error)


def _generated(spec: MeshSpec, sized: SizedPair) -> tuple[ConeGear, ConeGear]:
    forms = tooth_forms(spec.teeth, sized.module)
    backing = Wheel if sized.pair.polar.closed else Wedge
    curves, places = sized.pair.curves, spacings(sized, spec.teeth.phase)
    blanks = (
        GearBlank(spec.names[k], curves[k], forms[k], places[k], backing, spec.bodies[k])
        for k in (0, 1)
    )
    try:
        driver, mate = (generate(each, spec.cutter.tip_radius, spec.tolerance) for each in blanks)
    except PointedCutterError:
        raise pointed_cutter(spec.teeth, forms) from None
    return driver, mate


def _face_widths(spec: MeshSpec, sized: SizedPair) -> tuple[float, float]:
    """Both faces start at the outer end."""
    distance, widths = sized.pair.center_distance, face_widths(spec.bodies, sized.module)
    if not any(body.width for body in spec.bodies):
        usual = min(widths[0], USUAL_WIDTH * distance)
        return usual, usual
    for section, body in zip(_SECTIONS, spec.bodies, strict=True):
        if body.width and body.width > (1 - LEAST_TAPER) * distance:
            end = "past the apex" if body.width >= distance else "to under a quarter of their size"
            cause = f"the cone distance is only {distance:.4g} mm, so the teeth would taper {end}."
            raise DesignError(f"{section}.width", cause, _narrower(spec, distance))
    return widths


def _narrower(spec: MeshSpec, distance: float) -> Remedy:
    most = USUAL_WIDTH * distance
    wide = (k for k, body in enumerate(spec.bodies) if (body.width or 0) > most)
    return {f"{_SECTIONS[k]}.width": millimetres(0.97 * most, 2) for k in wide}


def _remarks(spec: MeshSpec, pair: ConePair, width: float, error: float) -> Iterator[Finding]:
    distance = pair.sphere.radius
    if width > 1.001 * USUAL_WIDTH * distance:
        message = (
            f"The face is {width / distance:.0%} of the cone distance, and the usual limit is a "
            f"third. At their inner end the teeth have only {1 - width / distance:.0%} of their "
            "size, and the least error of mounting puts the load there."
        )
        yield Finding("warn", "wide-face", message, remedy=_narrower(spec, distance))
    if error > spec.tolerance:
        message = f"The solids follow the exact teeth only to {error:.2g} mm."
        remedy = {"output.tolerance": millimetres(1.2 * error, 2)}
        yield Finding("warn", "outline-error", message, remedy=remedy)


def _mate_placement(shaft_angle: float, own_apex: float, mates_apex: float) -> Reals:
    """Tilted about Y, with both apexes in one point."""
    cosine, sine = math.cos(shaft_angle), math.sin(shaft_angle)
    return np.array(
        [
            [cosine, 0, -sine, mates_apex * sine],
            [0, 1, 0, 0],
            [sine, 0, cosine, own_apex - mates_apex * cosine],
            [0, 0, 0, 1],
        ]
    )
