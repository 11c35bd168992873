"""From the measurements of a face gear pair to figures, findings, plots and the contact pattern."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gearcad.analysis.face_mesh import FaceMesh
from gearcad.analysis.face_pattern import pattern_picture
from gearcad.analysis.flanks import measure_teeth
from gearcad.analysis.gaps import COAST, DRIVE
from gearcad.analysis.judgement import (
    _figure,
    _gap_findings,
    _tooth_findings,
    pressure_angle_findings,
    steepest_pressure_angle,
)
from gearcad.analysis.mesh import NOISE, Extreme
from gearcad.design.whole import PART_NAMES
from gearcad.results import Finding, Plot, Study


def judge_face_mesh(mesh: FaceMesh, pressure_angle: float) -> Study:
    """The figures have the names and the shape of a flat pair's."""
    if mesh.broken:
        message = "The {}'s section crosses itself: the part would fall apart."
        names = (PART_NAMES[part] for part in mesh.broken)
        falls = (Finding("fail", "falls-apart", message.format(name), name) for name in names)
        return Study(findings=tuple(falls))
    poses, layout = mesh.poses, mesh.pinion.layout
    (tight, radius), lapse = mesh.tightest, mesh.lapse
    steep = steepest_pressure_angle(mesh.rolling, pressure_angle)
    nearest = round((float(mesh.rolling.arc(np.array(steep.t))) - layout.start) / layout.pitch)
    steep = replace(steep, tooth=nearest % layout.count)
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
    overlap = -tight.value if tight.value < -NOISE * mesh.module else 0.0
    figures = {
        "overlap": _figure(tight, overlap),
        "least_gap": {**_figure(tight), "radius": radius},
        "lapse": _figure(lapse, max(0.0, lapse.value)),
        "backlash": {
            name: {
                "min": _figure(mesh.at_pose(poses, int(poses.gap[:, flank].argmin()), flank)),
                "max": _figure(mesh.at_pose(poses, int(poses.gap[:, flank].argmax()), flank)),
            }
            for name, flank in (("drive", DRIVE), ("coast", COAST))
        },
        "transmission_error": {
            **_figure(mesh.at_pose(poses, int(np.abs(error).argmax()), DRIVE, np.ptp(error))),
            "unit": "°",
        },
        "contact_ratio": {**_figure(low_ratio), "mean": float(ratios.mean())},
        "pressure_angle": _figure(steep),
        "tip_thickness": _figure(thin),
        "undercut": [_figure(each) for each in undercuts],
    }
    findings = (
        *_gap_findings(mesh, tight, lapse),  # type: ignore[arg-type]
        *pressure_angle_findings(steep),
        *_tooth_findings(mesh, low_ratio, thin, undercuts, is_spur=not overlap),  # type: ignore[arg-type]
    )
    return Study({"mesh": figures}, findings, tuple(_plots(mesh)), (pattern_picture(mesh),))


def _plots(mesh: FaceMesh) -> Iterator[Plot]:
    poses = mesh.poses
    angles, gaps = np.degrees(poses.t), poses.gap * 1e3
    sides = {"Driving flank": gaps[:, DRIVE], "Coasting flank": gaps[:, COAST]}
    yield Plot("Gap on each flank", "Driver angle (°)", "Gap (µm)", angles, sides, least_span=10)
    lag = {"Lag": np.degrees(mesh.lag) * 3600}
    label = "Face gear's lag (arcsec)"
    yield Plot("Transmission error", "Driver angle (°)", label, angles, lag, least_span=60)


def _at_tooth(mesh: FaceMesh, value: float, part: int, tooth: int) -> Extreme:
    layout = mesh.pinion.layout
    s = (layout.start + (tooth + part / 2) * layout.pitch) % mesh.rolling.tracks[part].length
    return Extreme(float(value), float(mesh.rolling.angle_at(np.array(s))), tooth, part)
