"""The figures of a mesh, and the criteria that every kind of gearing is held to."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from operator import attrgetter

import numpy as np

from gearcad.numerics import Reals
from gearcad.pitch.pair import PitchPair
from gearcad.results import Figures, Finding, Locator, Plot, Row, Severity, Study
from gearcad.verify.gaps import loaded_flanks
from gearcad.verify.measured_mesh import NOISE, Extreme

WORST_LAPSE = 0.05
"""In modules. If contact is lost by more, the pair fails."""
THIN_TIP = 0.2
"""In modules: the usual least tip thickness. A thinner tip chips, or hardens right through."""
STEEP_PRESSURE_ANGLE = 65.0
"""In degrees. Beyond this the tooth force is over 2.3 times the force that does the work."""
LOCKING_PRESSURE_ANGLE = 84.0
"""In degrees. Beyond this a friction coefficient of 0.1 holds the driven gear still."""
LOW_CONTACT_RATIO = 1.1
"""Below 1 a tooth lets go before the next takes over. The rest is a margin for errors of making."""

by_value = attrgetter("value")


@dataclass(frozen=True)
class Measurement:
    """The worst value of a figure, with the tooth and the driver's angle at which it comes."""

    value: float
    part: str
    tooth: int
    angle: float | None
    mean: float | None = None
    unit: str | None = None
    radius: float | None = None
    """Where across the face it comes, on teeth that run along a radius."""

    @staticmethod
    def of(extreme: Extreme, locator: Locator) -> "Measurement":
        tooth = locator.tooth(extreme.part, extreme.tooth)
        return Measurement(
            extreme.value, locator.names[extreme.part], tooth, locator.angle(extreme.t)
        )

    @property
    def place(self) -> str:
        when = "" if self.angle is None else f", {self.angle:.1f}°"
        return f"{self.part} tooth {self.tooth}{when}"


@dataclass(frozen=True)
class GapRange:
    """The least and the greatest gap on one flank. Ideally both are half the backlash."""

    min: Measurement
    max: Measurement


@dataclass(frozen=True)
class Backlash:
    """The gaps on the flanks that carry the load, and on those that follow."""

    drive: GapRange
    coast: GapRange


@dataclass(frozen=True, kw_only=True)
class MeshFigures(Figures):
    """What a verifier found. Lengths are in millimetres and angles in degrees."""

    section = "mesh"
    overlap: Measurement
    least_gap: Measurement
    lapse: Measurement
    """The loss of contact: how far a flank's gap grows beyond half the backlash."""
    backlash: Backlash
    transmission_error: Measurement
    contact_ratio: Measurement
    pressure_angle: Measurement
    tip_thickness: Measurement
    undercut: Sequence[Measurement]
    """For each tooth that is undercut, the angle at which its fillet cuts into the flank."""

    @staticmethod
    def worst_of(meshes: Sequence["MeshFigures"]) -> "MeshFigures":
        """Each figure from the mesh in which it is worst."""

        def every(name: str) -> Iterator[Measurement]:
            return map(attrgetter(name), meshes)

        def gaps(flank: str) -> GapRange:
            least, most = every(f"backlash.{flank}.min"), every(f"backlash.{flank}.max")
            return GapRange(min(least, key=by_value), max(most, key=by_value))

        undercuts = {(each.part, each.tooth): each for mesh in meshes for each in mesh.undercut}
        return MeshFigures(
            overlap=max(every("overlap"), key=by_value),
            least_gap=min(every("least_gap"), key=by_value),
            lapse=max(every("lapse"), key=by_value),
            backlash=Backlash(gaps("drive"), gaps("coast")),
            transmission_error=max(every("transmission_error"), key=by_value),
            contact_ratio=min(every("contact_ratio"), key=by_value),
            pressure_angle=max(every("pressure_angle"), key=by_value),
            tip_thickness=min(every("tip_thickness"), key=by_value),
            undercut=list(undercuts.values()),
        )

    def caveats(self) -> Iterator[str]:
        if self.contact_ratio.value < 1 and self.lapse.value:
            yield (
                f"The contact ratio falls to {self.contact_ratio.value:.2f}, so a tooth lets go "
                "before the next takes over."
            )

    def rows(self) -> Iterator[Row]:
        overlap, error = self.overlap, self.transmission_error
        yield "Overlap", f"{overlap.value:.4f} mm ({overlap.place})" if overlap.value else "none"
        for flank, gaps in (("drive", self.backlash.drive), ("coast", self.backlash.coast)):
            least, most = (round(each.value, 4) + 0.0 for each in (gaps.min, gaps.max))
            yield f"Gap, {flank} flank", f"{least:.4f} to {most:.4f} mm"
        yield "Transmission error", f"{error.value:.4f}{error.unit}".replace("mm", " mm")
        for label, text, figure in (
            ("Contact ratio", "at least {:.2f}", self.contact_ratio),
            ("Pressure angle", "at most {:.1f}°", self.pressure_angle),
            ("Tip thickness", "at least {:.3f} mm", self.tip_thickness),
        ):
            yield label, f"{text.format(figure.value)} ({figure.place})"


def overlap_of(least_gap: Measurement, module: float) -> Measurement:
    """The least gap as a depth of overlap, which is 0 within the verifier's own error."""
    depth = -least_gap.value if least_gap.value < -NOISE * module else 0.0
    return replace(least_gap, value=depth, radius=None)


def judge(
    figures: MeshFigures, module: float, half_backlash: float, needs_contact_ratio: bool
) -> Study:
    """The figures with their findings. A helix carries the contact whatever a section's ratio."""
    running = _running(figures, module, half_backlash)
    return Study((figures,), (*running, *_teeth(figures, module, needs_contact_ratio)))


def falling_apart(names: Iterable[str]) -> Study:
    """For parts whose outlines cross themselves, of which nothing else can be measured."""
    message = "The {}'s outline crosses itself: the part would fall apart."
    findings = (Finding("fail", "falls-apart", message.format(name), name) for name in names)
    return Study(findings=tuple(findings))


def steepest_pressure_angle(pair: PitchPair, rack_angle: float) -> tuple[float, float]:
    """In degrees, and the t at which it comes. The obliquity adds to the rack's angle."""
    t = pair.polar.grid
    obliquity = np.abs(pair.obliquity(t))
    return math.degrees(rack_angle + obliquity.max()), float(t[obliquity.argmax()])


def gap_plot(t: Reals, gaps: Reals, locator: Locator) -> Plot:
    drive, coast = loaded_flanks(locator.direction)
    series = {"Driving flank": gaps[:, drive] * 1e3, "Coasting flank": gaps[:, coast] * 1e3}
    return locator.plot("Gap on each flank", "Gap (µm)", t, series, least_span=10)


def _running(figures: MeshFigures, module: float, half_backlash: float) -> Iterator[Finding]:
    """Findings on how the pair runs: overlap, tight gaps, lost contact and steep pressure."""
    noise, gap, lapse = NOISE * module, figures.least_gap, figures.lapse
    if gap.value < -noise:
        yield _finding("fail", "overlap", f"The teeth overlap by {-gap.value:.4f} mm", gap)
    elif gap.value < half_backlash - noise:
        text = f"The gap narrows from {half_backlash:.4f} mm to {gap.value:.4f} mm"
        yield _finding("warn", "tight", text, gap)
    if lapse.value > noise:
        fails = lapse.value > WORST_LAPSE * module
        text = f"Contact lapses by {lapse.value * 1e3:.1f} µm"
        text += f", more than {WORST_LAPSE:.0%} of the module," if fails else ""
        yield _finding("fail" if fails else "warn", "lapse", text, lapse)
    if (steep := figures.pressure_angle).value > STEEP_PRESSURE_ANGLE:
        locks = steep.value > LOCKING_PRESSURE_ANGLE
        effect = "Friction locks the pair" if locks else "Tooth and bearing forces are high"
        text = f"{effect}: the pressure angle reaches {steep.value:.1f}°"
        yield _finding("fail" if locks else "warn", "pressure-angle", text, steep)


def _teeth(figures: MeshFigures, module: float, needs_contact_ratio: bool) -> Iterator[Finding]:
    """Findings on the teeth themselves: the contact ratio, thin tips and undercut."""
    ratio, tip = figures.contact_ratio, figures.tip_thickness
    if needs_contact_ratio and ratio.value < LOW_CONTACT_RATIO:
        text = f"The contact ratio falls to {ratio.value:.2f}"
        yield _finding("warn", "contact-ratio", text, ratio)
    if tip.value < THIN_TIP * module:
        yield _finding("warn", "thin-tip", f"A tip is only {tip.value:.3f} mm thick", tip)
    for part in dict.fromkeys(each.part for each in figures.undercut):
        own = [each for each in figures.undercut if each.part == part]
        text = f"The cutter undercuts {len(own)} of the {part}'s teeth, most of all"
        yield _finding("warn", "undercut", text, max(own, key=by_value))


def _finding(severity: Severity, code: str, text: str, where: Measurement) -> Finding:
    message = f"{text} at {where.place}."
    return Finding(severity, code, message, where.part, where.tooth, where.angle)
