"""From the measurements of a face gear pair to figures, findings, plots and the contact pattern."""

import math

import numpy as np

from gearcad.analysis.face_mesh import FaceMesh
from gearcad.analysis.face_pattern import pattern_picture
from gearcad.analysis.flanks import measure_teeth
from gearcad.analysis.gaps import COAST, DRIVE
from gearcad.analysis.mesh import NOISE, Extreme
from gearcad.analysis.standards import Worst, falling_apart, gap_plot, steepest_pressure_angle
from gearcad.results import Plot, Study


def judge_face_mesh(mesh: FaceMesh, pressure_angle: float) -> Study:
    """By the same standards as a flat pair."""
    if mesh.broken:
        return falling_apart(mesh.broken)
    poses, layout = mesh.poses, mesh.pinion.layout
    tight, radius = mesh.tightest
    steep, steep_at = steepest_pressure_angle(mesh.rolling, pressure_angle)
    nearest = round((float(mesh.rolling.arc(np.array(steep_at))) - layout.start) / layout.pitch)
    ratios = mesh.contact_ratios
    low_ratio = _at_tooth(mesh, ratios.min(), 1, int(ratios.min(axis=1).argmin()))
    shapes = measure_teeth(mesh.pinion.outline, mesh.rolling.tracks[0], layout, pressure_angle)
    widths = np.abs(np.diff(shapes.tips)).ravel(), mesh.tip_widths.min(axis=0)
    part = int(widths[1].min() < widths[0].min())
    thin = _at_tooth(mesh, widths[part].min(), part, int(widths[part].argmin()))
    undercuts = [
        _at_tooth(mesh, math.degrees(shapes.undercut[tooth]), 0, int(tooth))
        for tooth in np.flatnonzero(shapes.undercut)
    ]
    error = np.degrees(mesh.lag)
    worst = Worst(
        module=mesh.module,
        play=mesh.play,
        least_gap=tight,
        lapse=mesh.lapse,
        flank_gaps=[
            (
                mesh.at_pose(poses, int(gaps.argmin()), flank),
                mesh.at_pose(poses, int(gaps.argmax()), flank),
            )
            for flank, gaps in ((DRIVE, poses.gap[:, DRIVE]), (COAST, poses.gap[:, COAST]))
        ],
        transmission_error=mesh.at_pose(poses, int(np.abs(error).argmax()), DRIVE, np.ptp(error)),
        error_unit="°",
        contact_ratio=low_ratio,
        mean_contact_ratio=float(ratios.mean()),
        needs_contact_ratio=tight.value >= -NOISE * mesh.module,
        pressure_angle=Extreme(steep, steep_at, nearest % layout.count),
        tip_thickness=thin,
        undercuts=undercuts,
    )
    lag, label = {"Lag": error * 3600}, "Face gear's lag (arcsec)"
    lagging = Plot("Transmission error", "Driver angle (°)", label, np.degrees(poses.t), lag, 60)
    where, plots = (
        {"mesh": {"least_gap": {"radius": radius}}},
        (gap_plot(poses.t, poses.gap), lagging),
    )
    return worst.study() + Study(where, (), plots, (pattern_picture(mesh),))


def _at_tooth(mesh: FaceMesh, value: float, part: int, tooth: int) -> Extreme:
    layout = mesh.pinion.layout
    s = (layout.start + (tooth + part / 2) * layout.pitch) % mesh.rolling.tracks[part].length
    return Extreme(float(value), float(mesh.rolling.angle_at(np.array(s))), tooth, part)
