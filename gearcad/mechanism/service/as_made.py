"""Whether the gears run with the errors of [tolerances], and how loosely."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from gearcad.analysis.kinematics import travel_plot
from gearcad.analysis.play import AsMade, Play, play_of
from gearcad.cutters.tooth_form import base_helix_angle
from gearcad.design.tolerances import Errors
from gearcad.mechanism.model import Mechanism, Mesh
from gearcad.mechanism.service.working import ServiceStudy, WorkingMesh, close_travels
from gearcad.numerics import Reals
from gearcad.results import Finding, Study
from gearcad.verify.criteria import MeshFigures
from gearcad.verify.measured_mesh import NOISE

CODES = BINDS, TIPS_STRIKE, SKIPS, LOSES_CONTACT = (
    "binds",
    "tip-clearance",
    "skips",
    "loose-contact",
)
"""Of the findings that the tolerances cause."""


def study_as_made(
    mechanism: Mechanism, meshes: Sequence[WorkingMesh], plotted: Reals
) -> ServiceStudy | None:
    if not (tolerances := mechanism.design.tolerances):
        return None
    studies, plays = [], []
    for mesh, exact in zip(meshes, mechanism.distinct_meshes, strict=True):
        # Errors matter most where teeth are smallest, and are judged as they show at the large end.
        errors = tolerances.errors.scaled(1 / mesh.meshed.taper)
        play = play_of(mesh.contacts, exact.backlash, errors, mesh.stage.motion.load_direction)
        figures = _figures(mesh, exact, play, errors)
        s = mesh.rolled(plotted)
        curves = {"Loosest": play.most, "Tightest": play.least, "Free play": play.free}
        series = {name: mesh.contacts.along(values, s) for name, values in curves.items()}
        plot = travel_plot(plotted, "Backlash as made", "Backlash (mm)", series, 0.01)
        studies.append(Study((figures,), tuple(_findings(mesh, exact, figures, errors)), (plot,)))
        plays.append(play)
    whole = _worst([each for study in studies if (each := study.find(AsMade))])
    return ServiceStudy(studies, Study((_with_output(whole, mechanism, meshes, plays),)))


def _figures(mesh: WorkingMesh, exact: Mesh, play: Play, errors: Errors) -> AsMade:
    measured, teeth, module = exact.study.find(MeshFigures), mesh.teeth, exact.sized.module
    assert measured is not None
    angle, depth = math.radians(teeth.pressure_angle), _depth_change(exact, errors)
    clearance = (teeth.dedendum - teeth.addendum) * module - depth - 2 * errors.profile
    free, free_angle = float(play.free.min()), mesh.angle_of(play.free.argmin())
    if mesh.meshed.closed_up and min(free, clearance) >= 0:
        # The outlines themselves show whether a tip strikes a fillet, or a tooth that it passes.
        tightest = mesh.meshed.closed_up(errors.closing)
        at_tips = 2 * (tightest.value * math.cos(base_helix_angle(teeth)) - 2 * errors.profile)
        if at_tips < free - 4 * NOISE * module:
            free, free_angle = at_tips, mesh.locator.angle(tightest.t)
    # The path of contact loses the change of depth over sin α, and the gap that the mate takes up.
    lost = (depth / math.sin(angle) + exact.backlash / 2) / (math.cos(angle) * exact.sized.pitch)
    return AsMade(
        backlash=exact.backlash,
        least_backlash=float(play.least.min()),
        least_backlash_angle=mesh.angle_of(play.least.round(9).argmin()),
        most_backlash=float(play.most.max()) + measured.lapse.value,
        most_backlash_angle=mesh.angle_of(play.most.round(9).argmax()),
        free_play=free,
        free_play_angle=free_angle,
        tip_clearance=clearance,
        contact_ratio=max(measured.contact_ratio.value - lost, 0),
    )


def _depth_change(exact: Mesh, errors: Errors) -> float:
    """By how much deeper or less deep the teeth can stand in their gaps."""
    return errors.closing / math.cos(exact.pair.steepest_obliquity)


def _findings(mesh: WorkingMesh, exact: Mesh, figures: AsMade, errors: Errors) -> Iterator[Finding]:
    module, teeth = exact.sized.module, mesh.teeth
    if figures.free_play < -NOISE * module:
        where = "" if figures.free_play_angle is None else f" at {figures.free_play_angle:.1f}°"
        message = (
            f"Exact parts would run, but parts within these tolerances can bind{where}, by "
            f"{-figures.free_play:.3g} mm. They need a backlash of "
            f"{figures.backlash_needed:g} mm, and have {exact.backlash:.3g}."
        )
        yield Finding("fail", BINDS, message, angle=figures.free_play_angle)
    if figures.tip_clearance < 0:
        message = (
            "Within these tolerances, the tips can strike the roots of the other gear, by "
            f"{-figures.tip_clearance:.3g} mm."
        )
        yield Finding("fail", TIPS_STRIKE, message)
    measured = exact.study.find(MeshFigures)
    if _depth_change(exact, errors) + 2 * errors.profile > teeth.addendum * module:
        message = (
            "Within these tolerances, the teeth can come more than halfway out of their gaps, and "
            "would skip under load."
        )
        yield Finding("fail", SKIPS, message)
    elif (
        measured
        and figures.contact_ratio < 1 <= measured.contact_ratio.value
        and not teeth.helix_angle
    ):
        message = (
            f"At the widest centres the contact ratio falls to {figures.contact_ratio:.2f}, so the "
            "output will jerk at each tooth."
        )
        yield Finding("warn", LOSES_CONTACT, message, angle=measured.contact_ratio.angle)


def _worst(meshes: Sequence[AsMade]) -> AsMade:
    tightest, loosest, least_free = (
        min(meshes, key=lambda each: each.least_backlash),
        max(meshes, key=lambda each: each.most_backlash),
        min(meshes, key=lambda each: each.free_play),
    )
    return replace(
        tightest,
        most_backlash=loosest.most_backlash,
        most_backlash_angle=loosest.most_backlash_angle,
        free_play=least_free.free_play,
        free_play_angle=least_free.free_play_angle,
        tip_clearance=min(each.tip_clearance for each in meshes),
        contact_ratio=min(each.contact_ratio for each in meshes),
    )


def _with_output(
    figures: AsMade, mechanism: Mechanism, meshes: Sequence[WorkingMesh], plays: Sequence[Play]
) -> AsMade:
    """With the output's lost motion and its error of position, summed over the meshes.

    By virtual work, a mesh's play turns the input by as much as its share of the torque.
    """
    travel, law = close_travels(mechanism, meshes), mechanism.drive.law
    total = np.zeros((2, len(travel)))
    for mesh, play in zip(meshes, plays, strict=True):
        if not mesh.torque:
            return figures
        t, s = mesh.stage.motion.angle(travel), mesh.rolled(travel)
        rolled = np.array([mesh.contacts.along(each, s) for each in (play.lost, play.error)])
        turned = rolled / mesh.stage.sized.pair.speed(t)
        total += mesh.leads_to_output * turned * np.abs(mesh.torque(travel))
    lost, error = (total * np.abs(law.rates(travel)[0]) * law.freedom.scale).max(axis=1)
    return replace(figures, lost_motion=lost, output_error=error, unit=law.freedom.unit.strip())
