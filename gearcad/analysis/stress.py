"""Tooth force under a steady torque, and estimates of stress from the equivalent round gears.

At each angle a gear is replaced by the round one of the same module and curvature. The estimates
are nominal: they hold no factor for shock, speed or misalignment.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from gearcad.analysis.iso6336 import stress_correction
from gearcad.analysis.kinematics import Cycle, travel_plot
from gearcad.analysis.sliding import Engagement
from gearcad.design.duty import Load
from gearcad.design.teeth import Teeth
from gearcad.numerics import Reals, require_converged
from gearcad.pitch.motion import Motion
from gearcad.results import Figures, Peak, Range, Row, Study

METHOD = (
    "Estimates from the equivalent round spur gears, with no factor for shock, speed or "
    "misalignment. Root: load at the tip, 30° tangent section, notch and contact ratio factors "
    "(Y_Fa·Y_Sa·Y_ε). Contact: Hertz, with one pair of teeth at the pitch point."
)
NOTE = (
    "The rating follows ISO 6336, whose scope is round gears of metal. Each tooth is taken as one "
    "of a round gear, and every factor that [load] does not give is 1."
)
_FEWEST, _RACK = 6.0, 1e5
"""The range of equivalent teeth. A hollow counts as a rack, whose teeth are a little weaker."""
_LEAST_LEVER = 0.02
"""As a share of the radius. Below it the pair has long since failed on its pressure angle."""
_FILLET_ANGLES = 0.05, 1.3
"""In radians: the range of the angle on the tool's round at which it cuts the weakest section."""
_NEWTON_STEPS = 10


@dataclass(frozen=True)
class Loads(Figures):
    """The torque or thrust on the driven part, and the normal force between the teeth in N."""

    section = "load"
    output: Range | None = None
    tooth_force: Peak | None = None


@dataclass(frozen=True)
class Stresses(Figures):
    """In MPa."""

    section = "stress"
    method: str
    root: Peak
    contact: Peak

    @staticmethod
    def worst_of(meshes: Sequence["Stresses"]) -> "Stresses":
        roots, contacts = zip(*((each.root, each.contact) for each in meshes), strict=True)
        return Stresses(
            METHOD, *(max(each, key=lambda peak: peak.value) for each in (roots, contacts))
        )

    def rows(self) -> Iterator[Row]:
        root, contact = self.root.value, self.contact.value
        yield "Stress (estimate)", f"root {root:.0f} MPa, contact {contact:.0f} MPa"


@dataclass(frozen=True)
class LoadedTeeth:
    """What the stresses depend on, besides the force and the pitch curves."""

    teeth: Teeth
    module: float
    tip_radius: float
    """The cutter's, in modules."""
    width: float
    """Over which both gears touch; 0 if that is not known yet."""
    elasticity: float
    """Z_E."""
    flanks: Engagement | None
    has_own_curvature: bool
    """Whether the flanks' curvature is to be taken from them, and not from the pitch curves."""


def study_load(
    cycle: Cycle, names: tuple[str, str], load: Load, loaded: LoadedTeeth | None
) -> Study:
    """The driven torque; with teeth the force on them; and with their width, the stresses.

    The input's whole power is taken to pass through this mesh, without loss.
    """
    if load.torque is None:
        return Study()
    study = study_output_load(load, names[1], cycle.motion, cycle.travel)
    torque = load.torque / cycle.driver_speed
    return study + study_tooth_load(cycle, names, loaded, torque) if loaded else study


def study_output_load(load: Load, name: str, motion: Motion, travel: Reals) -> Study:
    """The torque or thrust on a part that takes all of the input's power."""
    if load.torque is None:
        return Study()
    slides = motion.freedom.slides
    what, unit = ("thrust", "N") if slides else ("torque", "Nm")
    output = load.torque * (1e3 if slides else 1) / motion.rates(travel)[0]
    label, series = f"{what.title()} ({unit})", {name.title(): output}
    plot = travel_plot(travel, f"Driven {what}", label, series, output.max() / 100)
    return Study((Loads(Range.of(output, unit)),), (), (plot,))


def study_tooth_load(
    cycle: Cycle, names: tuple[str, str], loaded: LoadedTeeth, torque: Reals
) -> Study:
    """The force between the teeth, and their stresses, from the ``torque`` that the mesh's driver
    passes on through them."""
    # The line of action passes the driver's axis at r·cos(α − μ).
    pressure_angle = math.radians(loaded.teeth.pressure_angle) - cycle.obliquity
    force = 1e3 * torque / (cycle.radius * np.maximum(np.cos(pressure_angle), _LEAST_LEVER))
    forces = cycle.plot("Tooth force", "Force (N)", {"Normal": force}, force.max() / 100)
    study = Study((Loads(tooth_force=_peak(cycle, force)),), (), (forces,))
    return study + _stresses(cycle, names, loaded, force) if loaded.width else study


def root_factors(
    count: Reals, teeth: Teeth, shift: float, tip_radius: float
) -> tuple[Reals, Reals]:
    """Y_Fa and Y_Sa of round, rack-cut gears with ``count`` teeth. Lengths are in modules.

    The weakest section is where a line at 30° to the tooth's middle touches the fillet. These are
    the form factor and the stress correction factor for a load at the tip, as DIN 3990 defines
    them; the constants of Y_Sa are its empirical fit. The tests hold both to tabulated values,
    and to sections measured on generated teeth.
    """
    angle = math.radians(teeth.pressure_angle)
    corner = (1 - math.sin(angle)) / math.cos(angle)
    half_tip = math.pi / 4 - teeth.dedendum * math.tan(angle)
    tip_radius = max(min(tip_radius, half_tip / corner), 0)
    centre = tip_radius - teeth.dedendum + shift
    offset = 2 / count * (math.pi / 2 - half_tip + tip_radius * corner) - math.pi / 3
    roll = np.full_like(count, math.pi / 6)
    for _ in range(_NEWTON_STEPS):
        miss = roll - 2 * centre / count * np.tan(roll) + offset
        step = miss / (1 - 2 * centre / count / np.cos(roll) ** 2)
        roll, before = np.clip(roll - step, *_FILLET_ANGLES), roll
    require_converged(roll - before, 1e-6, "the weakest section of a root")
    cosine = np.cos(roll)
    chord = count * np.sin(math.pi / 3 - roll) + math.sqrt(3) * (centre / cosine - tip_radius)
    chord = np.maximum(chord, 0.1)
    fillet = tip_radius + 2 * centre**2 / (cosine * (count * cosine**2 - 2 * centre))
    at_tip = np.arccos(count * math.cos(angle) / (count + 2 * (teeth.addendum + shift)))
    half_thickness = (math.pi / 2 + 2 * shift * math.tan(angle)) / count
    push = np.tan(at_tip) - half_thickness - math.tan(angle) + angle
    arm = count / 2 * (math.cos(angle) / np.cos(push) - np.cos(math.pi / 3 - roll))
    arm = np.maximum(arm + (tip_radius - centre / cosine) / 2, 0.1)
    form = 6 * arm * np.cos(push) / (chord**2 * math.cos(angle))
    return form, stress_correction(chord, arm, fillet)


def _stresses(cycle: Cycle, names: tuple[str, str], loaded: LoadedTeeth, force: Reals) -> Study:
    """The root stress of each gear and the contact stress, by `METHOD`."""
    teeth, module, flanks = loaded.teeth, loaded.module, loaded.flanks
    angle, line_load = math.radians(teeth.pressure_angle), force / loaded.width
    ratio = flanks.along(flanks.contact_ratio, cycle.pair.arc(cycle.t)) if flanks else np.ones(1)
    sharing = 0.25 + 0.75 / np.maximum(ratio, 1)  # Y_ε
    bending = line_load * math.cos(angle) / module * sharing
    roots = []
    for curvature, shift in zip(cycle.curvatures, (teeth.shift, -teeth.shift), strict=True):
        count = 2 / np.clip(curvature * module, 2 / _RACK, 2 / _FEWEST)
        form, notch = root_factors(count, teeth, shift, loaded.tip_radius)
        roots.append(bending * form * notch)
    # Hertz, for two cylinders. At the pitch point a flank's curvature is its gear's over sin α.
    flank_curvature = np.abs(cycle.curvatures[0] + cycle.curvatures[1]) / math.sin(angle)
    if flanks and loaded.has_own_curvature:
        flank_curvature = flanks.along(flanks.curvature, cycle.pair.arc(cycle.t))
    contact = loaded.elasticity * np.sqrt(line_load * flank_curvature)
    weaker = int(roots[1].max() > roots[0].max())
    figures = Stresses(METHOD, _peak(cycle, roots[weaker], names[weaker]), _peak(cycle, contact))
    series = {name.title(): each for name, each in zip(names, roots, strict=True)}
    plots = (
        cycle.plot("Root stress (estimate)", "Root stress (MPa)", series, roots[0].max() / 100),
        cycle.plot(
            "Contact stress (estimate)",
            "Contact stress (MPa)",
            {"Both": contact},
            contact.max() / 100,
        ),
    )
    return Study((figures,), (), plots)


def _peak(cycle: Cycle, values: Reals, part: str | None = None) -> Peak:
    return Peak(float(values.max()), float(cycle.degrees[values.argmax()]), part)
