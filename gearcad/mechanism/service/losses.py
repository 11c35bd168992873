"""Friction in every mesh, and what it costs between the input and the output."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gearcad.analysis.friction import Friction, Losses, locking, losses_of, mesh_friction
from gearcad.analysis.kinematics import travel_plot
from gearcad.mechanism.model import Mechanism
from gearcad.mechanism.service.working import (
    ServiceStudy,
    WorkingMesh,
    close_travels,
    inertia_torque,
)
from gearcad.numerics import Reals
from gearcad.results import Range, Study

_WAYS = ("Forward", "Backward", "Driven from the output")


def study_losses(
    mechanism: Mechanism, meshes: Sequence[WorkingMesh], plotted: Reals
) -> ServiceStudy | None:
    if (friction := mechanism.design.load.friction) is None:
        return None
    tables = [
        losses_of(each.contacts, friction, each.stage.motion.load_direction) for each in meshes
    ]
    own = [
        mesh_friction(table, mesh.contacts, mesh.stage.sized.pair, mesh.locator)
        for mesh, table in zip(meshes, tables, strict=True)
    ]
    must_return = bool(np.isfinite(mechanism.end))
    studies = [Study((each,), tuple(locking(each, friction, must_return))) for each in own]
    travel = close_travels(mechanism, meshes)
    values, shown = (_overall(meshes, tables, each) for each in (travel, plotted))
    figures = own[0]
    if len(meshes) > 1:
        angles = np.degrees(travel[values.argmin(axis=1)]).tolist()
        figures = Friction.of(values, np.ones(len(travel)), angles, tables)
    least = _overall(meshes, list(map(_least_in_a_pitch, meshes, tables)), plotted)
    series = dict(zip(_WAYS, 100 * least, strict=True))
    plots = [travel_plot(plotted, "Least efficiency of each tooth", "Efficiency (%)", series, 1)]
    if mechanism.design.load.is_rated and meshes[0].torque:
        free = [row for row in (0, 1) if values[row].min() > 0 and shown[row].min() > 0]
        torques = {
            row: Range.of(_input_torque(mechanism, values, row, travel), "Nm") for row in free
        }
        figures = replace(
            figures, input_torque=torques.get(0), backward_input_torque=torques.get(1)
        )
        series = {_WAYS[row]: _input_torque(mechanism, shown, row, plotted) for row in free}
        plots += [travel_plot(plotted, "Input torque", "Torque (Nm)", series)] * bool(free)
    return ServiceStudy(studies, Study((figures,), (), tuple(plots)))


def _least_in_a_pitch(mesh: WorkingMesh, losses: Losses) -> Losses:
    """The least efficiency within each pitch.

    Every tooth passes a moment without sliding, which would fill a plot with ripples.
    """
    contacts = mesh.contacts
    half = math.ceil(contacts.pitch / contacts.s[1] / 2)
    pad = ((0, 0), (half, half))
    padded = np.pad(losses.efficiency, pad, "wrap" if contacts.repeats else "edge")
    return replace(losses, efficiency=sliding_window_view(padded, 2 * half + 1, 1).min(axis=-1))


def _overall(meshes: Sequence[WorkingMesh], tables: Sequence[Losses], travel: Reals) -> Reals:
    """The efficiency from the input to the output, for each of `_WAYS` and each travel.

    A mesh loses only from the power that rolls through it. In a train that is all of it; in a
    planetary set, the rest is carried round without rolling.
    """
    overall = np.ones((len(_WAYS), len(travel)))
    for mesh, table in zip(meshes, tables, strict=True):
        s, share = mesh.rolled(travel), np.ones(len(travel))
        if mesh.torque:
            share = np.abs(mesh.torque(travel) * mesh.stage.motion.source.rates(travel)[0])
        own = np.array([mesh.contacts.along(row, s) for row in table.efficiency])
        overall *= own / (own + share * (1 - own)) if mesh.leads_to_output else 1
    return overall


def _input_torque(mechanism: Mechanism, efficiency: Reals, way: int, travel: Reals) -> Reals:
    """In the direction in which the input turns. Where inertia drives, power flows back."""
    inertia = inertia_torque(mechanism, travel)
    lossless = (mechanism.design.load.torque or 0) + (-inertia if way else inertia)
    return np.where(lossless > 0, lossless / efficiency[way], lossless * efficiency[2])
