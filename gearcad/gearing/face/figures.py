"""What the report says of a face gear's teeth."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from gearcad.errors import millimetres
from gearcad.gearing.face.cutters import SHARPEST_TIP
from gearcad.gearing.face.generate import least_shaper_teeth
from gearcad.gearing.face.limits import RadialLimits
from gearcad.gearing.face.surfaces import ToothSurfaces
from gearcad.gearing.face.tooth_sections import FaceGear
from gearcad.gearing.protocol import MeshSpec
from gearcad.pitch.sizing import SizedPair
from gearcad.results import Figures, Finding, Row, Study

_UNSEEN = 2
"""A safety factor on the metal found outside the exact flank. That is measured at some points
only, and beside a crease the surface bulges further between them."""


@dataclass(frozen=True)
class ToothLimits:
    """The radii between which one tooth is whole."""

    undercut_radius: float
    pointing_radius: float


@dataclass(frozen=True, kw_only=True)
class FaceTeeth(Figures):
    """The radii as built, and the limits that the worst teeth set."""

    section = "face"
    inner_radius: float
    outer_radius: float
    undercut_radius: float
    pointing_radius: float
    usable_radii: tuple[float, float]
    least_shaper_teeth: int | None
    surface_error: float
    teeth: Sequence[ToothLimits]

    def rows(self) -> Iterator[Row]:
        yield "Face radii", f"{self.inner_radius:.2f} to {self.outer_radius:.2f} mm"


def study_face_teeth(
    spec: MeshSpec, sized: SizedPair, gear: FaceGear, limits: RadialLimits, surfaces: ToothSurfaces
) -> Study:
    """The radii and their limits, with remarks on creases, relief and the cutter's tip."""
    teeth = [ToothLimits(*each) for each in zip(limits.undercut, limits.pointing, strict=True)]
    figures = FaceTeeth(
        inner_radius=gear.inner_radius,
        outer_radius=gear.outer_radius,
        undercut_radius=limits.undercut.max(),
        pointing_radius=limits.pointing.min(),
        usable_radii=limits.usable,
        least_shaper_teeth=least_shaper_teeth(sized),
        surface_error=surfaces.error,
        teeth=teeth * gear.envelope.spacing.repeats,
    )
    return Study((figures,), tuple(_remarks(spec, gear, surfaces)))


def blaming_shaper(study: Study, shaper_teeth: int | None) -> Study:
    """The study, saying first of all if the teeth bind because the shaper is too small."""
    binding = next((each for each in study.findings if each.code in ("overlap", "tight")), None)
    least = (figures := study.find(FaceTeeth)) and figures.least_shaper_teeth
    if binding is None or (shaper_teeth or math.inf) >= (least or math.inf):
        return study
    advice = (
        f"To be as flat as the pinion's flattest part, a shaper needs at least {least} teeth."
        if least
        else "No shaper is as flat as this pinion, which is not convex."
    )
    message = (
        f"A shaper of {shaper_teeth} teeth is more sharply curved than the pinion, so it leaves "
        f"the teeth too thick away from the pitch cylinder. {advice}"
    )
    return Study(findings=(replace(binding, code="small-shaper", message=message),)) + study


def _remarks(spec: MeshSpec, gear: FaceGear, surfaces: ToothSurfaces) -> Iterator[Finding]:
    name, error = spec.names[1], surfaces.error
    message = (
        f"Where the cutter leaves a crease, the face gear's surfaces follow it only to "
        f"{error * 1e3:.2g} µm."
    )
    # The verifier measures the exact teeth, so it cannot see metal that only the surfaces have.
    gap = spec.teeth.normal_backlash(gear.envelope.form.module) / 2
    if error > spec.tolerance and _UNSEEN * surfaces.proud > gap + 2 * spec.tolerance:
        message += (
            f" They stand {surfaces.proud * 1e3:.2g} µm proud there, so the parts could bind."
        )
        yield Finding("fail", "face-tolerance", message, name)
    elif error > spec.tolerance:
        remedy = {"output.tolerance": millimetres(1.2 * error, 2)}
        yield Finding("warn", "face-tolerance", message, name, remedy=remedy)
    if (lowered := gear.lowering.any(axis=0)).any():
        depth = gear.lowering.max(axis=0)
        message = (
            f"The tips of {lowered.sum() * gear.envelope.spacing.repeats} of the face gear's "
            f"flanks were lowered to pass the pinion, by up to {depth.max():.3f} mm."
        )
        yield Finding("info", "relief", message, name, int(depth.argmax()) // 2)
    if spec.cutter.tip_radius < SHARPEST_TIP:
        message = f"The face gear's cutter has the sharpest tip there is, {SHARPEST_TIP} module."
        yield Finding("info", "tip-radius", message, name)
