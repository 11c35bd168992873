"""The block of gear data on a part's sheet."""

import math
from collections.abc import Iterator

import numpy as np

from gearcad.design.design import Design
from gearcad.design.keys import entries
from gearcad.errors import as_toml
from gearcad.export.sheets.views import length_text
from gearcad.manufacture.machining import CutBy, Machining
from gearcad.manufacture.pin_sizes import PinSizes
from gearcad.mechanism.model import Mechanism, Member, Mesh
from gearcad.mechanism.planetary.closure import Solved
from gearcad.parts.body import BodyFigures
from gearcad.results import Row


def material_of(design: Design, member: Member) -> str:
    load = design.load
    rated = load.given().get("driven_material") if member.curve is None else None
    return design.output.material or rated or load.given().get("material") or ""


def gear_data(mechanism: Mechanism, member: Member) -> Iterator[Row]:
    """After ISO 1340, which lists what a buyer must tell the maker of a cylindrical gear."""
    teeth, module, output = member.teeth, member.module, mechanism.design.output
    meshes = [each for each in mechanism.distinct_meshes if member.name in each.names]
    if teeth and member.toothing:
        yield "Module", f"{module:.6g} mm" + ", transverse" * bool(teeth.helix_angle)
        yield "Number of teeth", f"{member.part.teeth}, numbered from 0"
        yield "Pressure angle", f"{teeth.pressure_angle:g}°, of the generating rack"
        yield "Helix", _helix(member)
        if member.gear:
            form = member.gear.form
            yield "Addendum, dedendum", f"{form.addendum:.3f}, {form.dedendum:.3f}"
            yield "Tooth thickness", f"{form.thickness:.4f}, along the pitch curve"
        yield from (row for each in member.study.figures for row in each.specification())
        gaps = dict.fromkeys(f"{each.backlash:.4g}" for each in meshes)
        yield "Backlash", f"{' and '.join(gaps)}, normal, with the mate"
        yield "Cutter", _cutter(member)
        yield "Pitch curve", _definition(mechanism, member, meshes[0])
        yield "Pitch curve's size", _size(member)
    for mesh in meshes[:3]:
        yield "Mate", _mate(mechanism, member, mesh)
    if sizes := (mechanism.pins or {}).get(member.name):
        yield from _over_pins(sizes)
    copies = sum(each.file == member.name for each in mechanism.members)
    yield "Quantity", str(copies)
    if (figures := member.study.find(BodyFigures)) and figures.mass:
        yield "Mass", f"{figures.mass:.4g} g"
    if output.kerf and member.is_flat:
        yield "Kerf", f"{output.kerf:g} is in the DXF and G-code, and not on this sheet"
    if mechanism.verdict == "fail":
        yield "DO NOT MAKE", f"The {mechanism.noun} would not run. See its report."


def _helix(member: Member) -> str:
    gear, teeth = member.gear, member.teeth
    if not gear or not teeth or not gear.spacing.slide:
        return "none: straight teeth"
    cosine = math.cos(math.radians(teeth.helix_angle))
    hand = f"{gear.hand} hand" + " in the bottom half of a herringbone" * teeth.herringbone
    return f"{abs(teeth.helix_angle):g}°, {hand}; normal module {member.module * cosine:.5g}"


def _cutter(member: Member) -> str:
    by, machining = member.study.find(CutBy), member.study.find(Machining)
    words = "profile-cut" if not by or by.cutter == "profile" else by.cutter
    if machining and machining.cutter_tip_radius is not None:
        words += f", tip radius {machining.cutter_tip_radius * member.module:.3f}"
    if machining and machining.relieved_flanks:
        words += f"; {machining.relieved_flanks} tip corners are relieved"
    return words


def _definition(mechanism: Mechanism, member: Member, mesh: Mesh) -> str:
    if not (curve := member.curve):
        return f"the conjugate of the {mesh.names[0]}'s"
    solved = found.solved if (found := mechanism.study.find(Solved)) else {}
    constants = {
        name: value for name, value in mechanism.design.constants.items() if curve.uses(name)
    }
    values = (
        curve.to_dict() | constants | {name: float(f"{each:.7g}") for name, each in solved.items()}
    )
    known = entries(type(curve))
    keys = (
        f"{name} = {as_toml(value)}"
        if name not in ("points", "path") or name not in known
        else f"given as {name}"
        for name, value in values.items()
        if name != "type"
    )
    words = f"{curve.type}: {', '.join(keys)}"
    words += f"; scaled by {mesh.sized.scale:.6f}" * (abs(mesh.sized.scale - 1) > 1e-9)
    return words + "; corners blended" * bool(mesh.sized.blends)


def _size(member: Member) -> str:
    words, gear = f"{member.lobes} lobe(s), {member.pitch_length:.3f} long", member.gear
    if not gear or not gear.backing.form.has_axis:
        return words
    radii = np.abs(gear.pitch_curve.polyline(max(2000 // gear.pitch_curve.lobes, 8)))
    least, most = length_text(radii.min()), length_text(radii.max())
    return f"{words}, radius {least}" + f" to {most}" * (least != most)


def _mate(mechanism: Mechanism, member: Member, mesh: Mesh) -> str:
    other = mechanism.by_name[mesh.names[1 - mesh.names.index(member.name)]]
    words = f"{other.name}, {other.part.teeth} teeth"
    if not mesh.pair.has_fixed_axes:
        return f"{words}; the planets float"
    return f"{words}; {mesh.pair.distance_noun} {mesh.pair.center_distance:.4f}"


def _over_pins(sizes: PinSizes) -> Iterator[Row]:
    readings, pin = sizes.readings(), f"Ø{sizes.diameter:g} {sizes.noun}s"
    spread = f"{readings.min():.4f}" + f" to {readings.max():.4f}" * bool(np.ptp(readings) > 5e-5)
    yield (
        f"Size over {sizes.noun}s",
        f"{pin}: {spread} from the {sizes.datum}. Gap k follows tooth k.",
    )
    across = [f"gaps {each.gap} and {each.other_gap}: {each.size:.4f}" for each in sizes.across]
    if not across:
        rows = np.unique(np.linspace(0, len(readings) - 1, 4).round().astype(int))
        across = [f"gap {sizes.seats.gap[row]}: {readings[row]:.4f}" for row in rows]
    label = ("Between" if sizes.is_inside else "Across") if sizes.across else "In single"
    yield f"{label} {'two gaps' if sizes.across else 'gaps'}", "; ".join(across)
