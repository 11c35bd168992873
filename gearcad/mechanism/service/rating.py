"""The strength of every gear, under the steady torque and the output's inertia."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from gearcad.analysis.iso6336 import elasticity_factor
from gearcad.analysis.kinematics import travel_plot
from gearcad.analysis.meetings import RatedMesh, longest_rated, meetings_of
from gearcad.analysis.strength import Loading, RatedGear, Reversal, Strength, rate_gear, spare_load
from gearcad.cutters.tooth_form import base_helix_angle
from gearcad.design.materials import MaterialConstants
from gearcad.mechanism.duty import materials_of, rpm_of
from gearcad.mechanism.model import Mechanism
from gearcad.mechanism.service.safety_picture import safety_picture
from gearcad.mechanism.service.working import (
    ServiceStudy,
    WorkingMesh,
    close_travels,
    inertia_torque,
)
from gearcad.numerics import Reals
from gearcad.results import Finding, Range, Study


def study_rating(
    mechanism: Mechanism, meshes: Sequence[WorkingMesh], plotted: Reals
) -> ServiceStudy | None:
    load = mechanism.design.load
    if not load.is_rated or not all(each.torque for each in meshes):
        return None
    materials = materials_of(mechanism.design, [each.stage for each in meshes])
    loadings, nominal = defaultdict[str, list[Loading]](list), []
    for mesh in meshes:
        both, stress = _loadings(mechanism, mesh, materials)
        nominal.append(stress)
        for name, loading in zip(mesh.names, both, strict=True):
            loadings[name].append(loading)
    gears = {}
    for name, own in loadings.items():
        count = mechanism.by_name[name].part.teeth
        if rated := rate_gear(name, count, own, materials[name], load.torque or 0, load.safety):
            gears[name] = rated
    by_mesh = [
        _strength(mesh, [gears[name] for name in mesh.names if name in gears], stress, load.safety)
        for mesh, stress in zip(meshes, nominal, strict=True)
    ]
    whole = _study_reversal(mechanism, meshes, plotted) + Study(
        findings=tuple(_cautions(materials))
    )
    if found := [each for each in by_mesh if each]:
        strength = Strength.worst_of(found)
        name = strength.weakest.part
        picture = safety_picture(mechanism.by_name[name], gears[name].teeth, strength)
        whole += Study((strength,), tuple(_overload(strength)), (), (picture,))
    members = {name: Study((each.teeth,)) for name, each in gears.items()}
    return ServiceStudy([Study()] * len(meshes), whole, members)


def _loadings(
    mechanism: Mechanism, mesh: WorkingMesh, materials: Mapping[str, MaterialConstants]
) -> tuple[list[Loading], float]:
    """The loads on the teeth of both gears, and the greatest nominal contact stress, σ_H0."""
    load, teeth, pair = mechanism.design.load, mesh.teeth, mesh.stage.sized.pair
    width, helix = mesh.meshed.loaded_width, math.radians(abs(teeth.helix_angle))
    rated = RatedMesh(
        contacts=mesh.contacts,
        profiles=mesh.meshed.profiles(),
        pair=pair,
        width=width,
        helix_angle=helix,
        base_helix_angle=base_helix_angle(teeth),
        overlap=width / (1 + teeth.herringbone) * math.tan(helix) / mesh.contacts.pitch,
        elasticity=elasticity_factor(*(materials[name] for name in mesh.names)),
    )
    meetings = meetings_of(rated, *_rolled_range(mechanism, mesh))
    travel, direction = mesh.travel_at(meetings.s), mesh.stage.motion.load_direction
    assert mesh.torque is not None
    drives = -direction * meetings.facing[:, None]
    force = drives * meetings.force * np.abs(mesh.torque(travel)) / mesh.copies
    by_inertia = force * inertia_torque(mechanism, travel) * mesh.leads_to_output
    factor = load.application_factor * load.dynamic_factor * load.face_load_factor
    numbers = (range(len(each.centres)) for each in rated.profiles)
    loadings = [
        Loading(
            tooth=np.array([mesh.locator.tooth(gear, k) for k in own])[meetings.tooth[:, gear]],
            side=meetings.side[:, gear],
            angle=np.degrees(np.where(travel < 0, travel % mechanism.travel, travel)),
            by_torque=force,
            by_inertia=by_inertia,
            root=factor * meetings.root[:, gear],
            contact=math.sqrt(factor) * meetings.nominal_contact * meetings.single_pair[:, gear],
        )
        for gear, own in enumerate(numbers)
    ]
    greatest = (force * (load.torque or 0) + by_inertia).max(axis=1).clip(0)
    return loadings, float((meetings.nominal_contact * np.sqrt(greatest)).max(initial=0))


def _rolled_range(mechanism: Mechanism, mesh: WorkingMesh) -> tuple[float, float]:
    """Through the mechanism's travel; and unless that has ends, at least until every tooth met."""
    start, end = mesh.rolled(np.array([0, mechanism.travel])).tolist()
    if math.isinf(mechanism.end):
        length = min(abs(end - start), longest_rated(mesh.contacts))
        end = start + math.copysign(max(length, *mesh.stage.sized.pair.lengths), end - start)
    return min(start, end), max(start, end)


def _strength(
    mesh: WorkingMesh, gears: Sequence[RatedGear], nominal: float, wanted: float
) -> Strength | None:
    """The weakest teeth of one mesh, and the width or the module with which they would do.

    The torque that gears can carry grows with their width, and with the square of their module:
    larger teeth bear more force, and bear it on a longer lever.
    """
    if not gears:
        return None
    root, contact = (
        min(found, key=lambda each: each.value)
        for found in zip(*((each.root, each.contact) for each in gears), strict=True)
    )
    spare = spare_load(root, contact, wanted)
    return Strength(
        root_safety=root,
        contact_safety=contact,
        wanted=wanted,
        torque_capacity=min(each.torque for each in gears),
        nominal_contact_stress=nominal,
        width_needed=mesh.meshed.width_for(mesh.meshed.loaded_width / spare),
        module_needed=mesh.stage.sized.module / math.sqrt(spare),
    )


def _overload(strength: Strength) -> Iterator[Finding]:
    """It is no more than a remark, since the verdict says only whether the gears run."""
    if (weakest := strength.weakest).value < strength.wanted:
        harm = "breaking at the root" if weakest is strength.root_safety else "pitting"
        width = strength.width_needed
        wider = f" a width of {width:.3g} mm," if math.isfinite(width) else ""
        message = (
            f"The {weakest.part}'s tooth {weakest.tooth} has a safety of {weakest.value:.2f} "
            f"against {harm}. For {strength.wanted:g}, the steady torque may be "
            f"{strength.torque_capacity:.3g} Nm. Or give that gear and its partner a harder "
            f"material,{wider} or as many teeth of module "
            f"{strength.module_needed:.3g}."
        )
        yield Finding("info", "overload", message, weakest.part, weakest.tooth, weakest.angle)


def _cautions(materials: Mapping[str, MaterialConstants]) -> Iterator[Finding]:
    if any(each.is_plastic for each in materials.values()):
        message = (
            "Plastic teeth fail by heat, wear and creep, which this rating does not cover, and "
            "printed ones also between their layers. Test them under load."
        )
        yield Finding("info", "plastic", message)
    if rough := [name for name, each in materials.items() if each.is_rough]:
        message = (
            f"The strength of the material of the {' and the '.join(rough)} is a rough guide, with "
            "no source. Give your supplier's figures in [material] or [driven_material]."
        )
        yield Finding("info", "rough-material", message)


def _study_reversal(mechanism: Mechanism, meshes: Sequence[WorkingMesh], plotted: Reals) -> Study:
    """Where the output must be braked, its teeth cross their backlash and strike the other side."""
    design, travel = mechanism.design, close_travels(mechanism, meshes)
    steady, inertia = design.load.torque or 0, inertia_torque(mechanism, travel)
    if np.abs(inertia).max() <= 1e-9 * steady:
        return Study()
    series = {"Without friction": steady + inertia_torque(mechanism, plotted)}
    plots = (travel_plot(plotted, "Input torque with inertia", "Torque (Nm)", series),)
    edges = np.flatnonzero(np.diff(np.r_[False, steady + inertia < 0, False])).reshape(-1, 2)
    spans = np.degrees(travel[edges - np.arange(2)]).tolist()
    figures = (Reversal(Range.of(steady + inertia, "Nm"), spans),)
    if not spans:
        return Study(figures, (), plots)
    listed = ", ".join(f"{first:.0f}° to {last:.0f}°" for first, last in spans[:4])
    quiet = rpm_of(design.load, design.pump) * math.sqrt(steady / -inertia.min())
    message = (
        f"The output's inertia reverses the torque from {listed}{' and later' * (len(spans) > 4)}, "
        f"so the teeth will rattle. A steady load of {-inertia.min():.3g} Nm on the input would "
        "keep them together" + f", as would a speed below {quiet:.3g} rpm" * bool(steady) + "."
    )
    return Study(figures, (Finding("info", "rattle", message, angle=spans[0][0]),), plots)
