"""Choosing a face gear's two radii, and saying where they pass the limits of its teeth."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gearcad.design.mate import Mate
from gearcad.errors import DesignError, Option, Remedy, TeethTooLargeError, millimetres
from gearcad.gearing.face.envelope import FaceEnvelope
from gearcad.gearing.face.limits import RadialLimits, innermost_share
from gearcad.gearing.face.tooth_sections import FaceGear
from gearcad.gearing.protocol import MeshSpec
from gearcad.pitch.pair import PitchPair
from gearcad.pitch.sizing import SizedPair
from gearcad.results import Figures, Finding, Study

_NARROWEST = 0.2
"""In modules: the shortest teeth that are made."""
_SPARE = 1.1
"""On a size that is worked out from the usable radii, which are rounded."""
_MOST_CROWNING = 0.1
"""In modules. Crowning is usually a tenth of this."""


def require_radii_near_pitch(mate: Mate, pair: PitchPair, pressure_angle: float) -> None:
    """For a trial of more teeth, which may have enlarged the gear far beyond its given radii."""
    least = pair.rolling_distance * innermost_share(math.radians(pressure_angle))
    if (mate.inner_radius or mate.outer_radius or least) < least:
        raise TeethTooLargeError("teeth.count", "the gear has no flanks at the given radii.")


def asked_radii(
    mate: Mate, width: float | None, envelope: FaceEnvelope, limits: RadialLimits
) -> tuple[float, float]:
    """From whichever of the two radii and the width are given."""
    inner, outer = mate.inner_radius, mate.outer_radius
    (least, most), module = limits.usable, envelope.form.module
    if inner and outer and width and abs(outer - inner - width) > 1e-6 * width:
        cause = f"a face gear's two radii fix its width, here {outer - inner:.6g} mm."
        raise DesignError("driven.width", cause, {"driven.width": None})
    if width:
        centred = np.clip(envelope.pitch_radius - width / 2, least, max(least, most - width))
        inner = inner or (outer - width if outer else float(centred))
        outer = outer or inner + width
    shortest = min(module, most - least)
    inner = inner if inner is not None else min(least, (outer or np.inf) - shortest)
    outer = outer or max(most, round(inner + shortest, 9))
    if outer - inner < _NARROWEST * module:
        key = "driven.width" if width else "mate.outer_radius"
        cause = f"the teeth must be at least {_NARROWEST * module:.3g} mm long."
        raise DesignError(key, cause, usable_radii(mate, width, limits))
    return inner, outer


def usable_radii(
    mate: Mate, width: float | None, limits: RadialLimits, inner: float = 0, outer: float = np.inf
) -> Remedy:
    """The least change that brings the radii inside the usable range."""
    least, most = limits.usable
    inner, outer = max(inner, least), min(outer, most)
    if outer - inner < (most - least) / 4:
        inner, outer = least, most
    asked = mate.inner_radius, mate.outer_radius
    changes = {
        f"mate.{name}_radius": millimetres(radius)
        for name, radius, given in zip(("inner", "outer"), (inner, outer), asked, strict=True)
        if radius != given and (given or width)
    }
    return changes | ({"driven.width": None} if width else {})


def whole_gears(
    crowning: float, envelope: FaceEnvelope, limits: RadialLimits, asked: tuple[float, float]
) -> Iterator[FaceGear]:
    """Between the radii asked for, and then within the usable ones, if teeth have both flanks."""
    module, (least, most) = envelope.form.module, limits.usable
    if crowning > (deepest := _MOST_CROWNING * module):
        cause = f"it would take too much from teeth of module {module:.4g}."
        raise DesignError("mate.crowning", cause, {"mate.crowning": millimetres(deepest / 10, 2)})

    def is_whole(gear: FaceGear) -> bool:
        radii = np.linspace(gear.inner_radius, gear.outer_radius, 5)
        is_clear_of_axis = gear.inner_radius > envelope.pitch_radius / 2
        return is_clear_of_axis and bool(gear.solved_sections(radii).sound.all())

    inner, outer = max(asked[0], least), min(asked[1], most)
    if outer - inner < _NARROWEST * module:
        inner, outer = least, most
    for radii in dict.fromkeys([asked, (inner, outer)]):
        if is_whole(gear := FaceGear.crowned(envelope, *radii, crowning)):
            yield gear


@dataclass(frozen=True)
class Narrowed(Figures):
    """A face gear whose teeth cannot be as long as its ``width`` asks."""

    section = "face"
    asked_width: float
    built_width: float

    def caveats(self) -> Iterator[str]:
        yield f"The face gear's teeth are {self.built_width:.3g} mm long, not {self.asked_width:g}."


def study_radii(
    spec: MeshSpec,
    sized: SizedPair,
    gear: FaceGear,
    limits: RadialLimits,
    asked: tuple[float, float],
) -> Study:
    """Warnings for teeth that are undercut, pointed or shorter than asked.

    Radii that are given, and between which there are no whole teeth, are a failure.
    """
    if (gear.inner_radius, gear.outer_radius) == asked:
        return Study(findings=tuple(_past_limits(spec, gear, limits, asked)))
    (least, most), width = limits.usable, spec.bodies[1].width
    message = (
        f"Between radii of {asked[0]:g} and {asked[1]:g} mm some teeth would lose a flank, or come "
        f"to a point below the pitch curve. The usable radii are {least:g} to {most:g} mm"
    )
    shorter = usable_radii(spec.mate, width, limits, *asked)
    if spec.mate.inner_radius or spec.mate.outer_radius or not width:
        message += ", and the picture shows the gear cut back to them."
        return Study(
            findings=(Finding("fail", "face-radii", message, spec.names[1], remedy=shorter),)
        )
    factor = _SPARE * width / (most - least)  # Every length of a pair grows with its module.
    larger = {"teeth.count": sized.count, "teeth.module": millimetres(factor * sized.module, 3)}
    options = (
        Option(larger, f"keeps the width, in a pair {factor:.2g} times as large"),
        Option({"driven.width": None}, f"as it is, with teeth {most - least:.3g} mm long"),
    )
    finding = Finding(
        "warn", "face-width", f"{message}, so the gear was built to those.", spec.names[1]
    )
    return Study((Narrowed(width, gear.width),), (finding.offering(options),))


def _past_limits(
    spec: MeshSpec, gear: FaceGear, limits: RadialLimits, asked: tuple[float, float]
) -> Iterator[Finding]:
    """A warning for each limit that the radii pass, naming the worst tooth."""
    least, most = limits.usable
    has_room = limits.undercut.max() <= least and most <= limits.pointing.min()
    usable = f"The usable radii are {least:g} to {most:g} mm."
    usable = usable if has_room else "No radii suit all the teeth; finer teeth would."
    remedy = usable_radii(spec.mate, spec.bodies[1].width, limits, *asked)
    for code, text, radii, beyond in (
        ("face-undercut", "undercut inside", limits.undercut, limits.undercut - asked[0]),
        ("face-pointed", "pointed outside", limits.pointing, asked[1] - limits.pointing),
    ):
        if beyond.max() <= 0:
            continue
        count, tooth = int((beyond > 0).sum()) * gear.envelope.spacing.repeats, int(beyond.argmax())
        message = (
            f"{count} of the face gear's teeth pass their limit: tooth {tooth} is {text} a radius "
            f"of {radii[tooth]:.2f} mm. {usable}"
        )
        yield Finding(
            "warn", code, message, spec.names[1], tooth, remedy=remedy if has_room else {}
        )
