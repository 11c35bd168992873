"""From the measurements of a face gear pair to figures, findings, plots and the contact pattern."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from gearcad.gearing.face.contact_pattern import pattern_picture
from gearcad.gearing.face.face_mesh import FaceMesh
from gearcad.results import Locator, Study
from gearcad.verify.contact import measure_teeth
from gearcad.verify.criteria import (
    Backlash,
    GapRange,
    Measurement,
    MeshFigures,
    falling_apart,
    gap_plot,
    judge,
    overlap_of,
    steepest_pressure_angle,
)
from gearcad.verify.gaps import loaded_flanks
from gearcad.verify.measured_mesh import Extreme


def judge_face_mesh(mesh: FaceMesh, pressure_angle: float, locator: Locator) -> Study:
    """By the same criteria as a flat pair."""
    if mesh.broken:
        return falling_apart(locator.names[part] for part in mesh.broken)
    poses, spacing = mesh.poses, mesh.pinion.spacing
    tight, radius = mesh.tightest
    steep, steep_at = steepest_pressure_angle(mesh.pair, pressure_angle)
    nearest = round((float(mesh.pair.arc(np.array(steep_at))) - spacing.start) / spacing.pitch)
    ratios = mesh.contact_ratios
    low_ratio = _at_tooth(mesh, ratios.min(), 1, int(ratios.min(axis=1).argmin()))
    shapes = measure_teeth(mesh.pinion.outline, mesh.pair.curves[0], spacing, pressure_angle)
    widths = shapes.tip_widths, mesh.tip_widths.min(axis=0)
    part = int(widths[1].min() < widths[0].min())
    thin = _at_tooth(mesh, widths[part].min(), part, int(widths[part].argmin()))
    undercuts = [
        _at_tooth(mesh, math.degrees(shapes.undercut[tooth]), 0, int(tooth))
        for tooth in np.flatnonzero(shapes.undercut)
    ]
    drive, coast = loaded_flanks(locator.direction)
    error, placed = np.degrees(mesh.lag(drive)), partial(Measurement.of, locator=locator)
    worst_error = mesh.at_pose(poses, int(np.abs(error).argmax()), drive, np.ptp(error))

    def gap_range(flank: int) -> GapRange:
        extremes = int(poses.gap[:, flank].argmin()), int(poses.gap[:, flank].argmax())
        return GapRange(*(placed(mesh.at_pose(poses, pose, flank)) for pose in extremes))

    figures = MeshFigures(
        overlap=overlap_of(placed(tight), mesh.module),
        least_gap=replace(placed(tight), radius=radius),
        lapse=replace(placed(mesh.lapse), value=max(0.0, mesh.lapse.value)),
        backlash=Backlash(gap_range(drive), gap_range(coast)),
        transmission_error=replace(placed(worst_error), unit="°"),
        contact_ratio=replace(placed(low_ratio), mean=float(ratios.mean())),
        pressure_angle=placed(Extreme(steep, steep_at, nearest % spacing.count)),
        tip_thickness=placed(thin),
        undercut=[*map(placed, undercuts)],
    )
    lag, label = {"Lag": error * 3600}, "Face gear's lag (arcsec)"
    plots = (
        gap_plot(poses.t, poses.gap, locator),
        locator.plot("Transmission error", label, poses.t, lag, least_span=60),
    )
    study = judge(figures, mesh.module, mesh.half_backlash, not figures.overlap.value)
    return study + Study(plots=plots, pictures=(pattern_picture(mesh, locator.direction),))


def _at_tooth(mesh: FaceMesh, value: float, part: int, tooth: int) -> Extreme:
    spacing = mesh.pinion.spacing
    s = (spacing.start + (tooth + part / 2) * spacing.pitch) % mesh.pair.curves[part].length
    return Extreme(float(value), float(mesh.pair.angle_at(np.array(s))), tooth, part)
