"""What finished teeth show by themselves: their tips, undercut and intervals of contact."""

import math
from dataclasses import dataclass

import numpy as np

from gearcad.cutters.tooth_form import ToothSpacing, meeting_period
from gearcad.geometry.outline import Outline, Role
from gearcad.numerics import Indices, Points, Reals, Residual, clamp, cross, expand, find_roots
from gearcad.pitch.curve import PitchCurve

_KINK = 2e-5
"""The jump in direction, in radians, from which a flank counts as cut into."""
_THROUGH = 1e-9
"""Of the pitch curve's size: a normal that passes this near to a pitch point goes through it."""
_SCAN = np.linspace(-3, 3, 241)
"""Where a normal's crossing is sought, in multiples of its distance on a rack."""


@dataclass(frozen=True)
class ContactIntervals:
    """Stretches of s during which a flank, or a pair of flanks, can be in true contact."""

    tooth: Indices
    facing: Indices
    """+1 for a flank that faces along s."""
    start: Reals
    end: Reals


@dataclass(frozen=True)
class ToothShapes:
    """Measurements of one gear's outline."""

    tips: Points
    """Both corners of each tooth's tip."""
    tip_widths: Reals
    undercut: Reals
    """For each tooth, the angle in radians at which the fillet cuts into a flank, or 0."""
    intervals: ContactIntervals


def measure_teeth(
    outline: Outline, pitch_curve: PitchCurve, spacing: ToothSpacing, pressure_angle: float
) -> ToothShapes:
    """Find the tips and undercuts, and by the law of gearing when each flank is in contact."""
    edges = np.arange(len(outline.role))
    points, tangents = outline.along(edges[:, None], np.array([0.0, 1.0]))
    is_tip = np.flatnonzero(outline.role == Role.TIP)
    tip_edge = is_tip[np.argsort(outline.tooth[is_tip])]
    tips = points[tip_edge]
    kink = np.abs(np.angle(np.roll(tangents[:, 0], -1) * tangents[:, 1].conj()))
    undercut = undercuts(outline.role, outline.tooth, kink, spacing.count)
    flank = np.flatnonzero((outline.role == Role.FLANK) & (outline.tooth < spacing.run))
    tooth = outline.tooth[flank]
    facing = np.where(flank > tip_edge[tooth], 1, -1) * pitch_curve.side
    centre = (spacing.start + tooth * spacing.pitch)[:, None]
    s = _meshing_roll(
        pitch_curve, points[flank], -1j * tangents[flank], centre, facing[:, None], pressure_angle
    )
    meshes = np.isfinite(s).all(axis=1)
    ends = np.sort(s[meshes]).T
    intervals = ContactIntervals(tooth[meshes], facing[meshes], *ends)
    return ToothShapes(tips, np.abs(np.diff(tips)).ravel(), undercut, intervals)


def undercuts(role: Indices, tooth: Indices, kink: Reals, count: int) -> Reals:
    """`ToothShapes.undercut`, from each edge's role, its tooth, and the kink at its end."""
    roles = np.sort([role, np.roll(role, -1)], axis=0)
    cut_into = (roles[0] == Role.FILLET) & (roles[1] == Role.FLANK) & (kink > _KINK)
    undercut = np.zeros(count)
    np.maximum.at(undercut, tooth[cut_into], kink[cut_into])
    return undercut


def _meshing_roll(
    pitch_curve: PitchCurve,
    points: Points,
    normals: Points,
    near: Reals,
    facing: Indices,
    pressure_angle: float,
) -> Reals:
    """The s at which each point's normal passes through the pitch point: the law of gearing.

    NaN for a point whose normal never does, which therefore is never in true contact.
    """
    foot, height = pitch_curve.locate(points, near + 0 * points.real)
    on_rack = facing * height / math.tan(pressure_angle)
    s, most = foot - on_rack, np.abs(on_rack) / 2
    for _ in range(8):  # Newton's method, towards a crossing at which the normal leaves the metal.
        point, tangent, _ = pitch_curve.frame(s)
        miss = cross(points - point, normals)
        s = s + clamp(-pitch_curve.side * miss / np.abs(cross(tangent, normals)), -most, most)
        if (np.abs(miss) < _THROUGH * pitch_curve.size).all():
            break
    astray = ~(np.abs(miss) < _THROUGH * pitch_curve.size)
    if astray.any():
        scan = foot[astray, None] + np.abs(on_rack[astray, None]) * _SCAN
        s[astray] = _nearest_crossing(pitch_curve, points[astray], normals[astray], scan)
    return s


def _nearest_crossing(
    pitch_curve: PitchCurve, points: Points, normals: Points, scan: Reals
) -> Reals:
    """For a tight hollow, which a normal may cross twice or not at all: from a row of s each."""

    def miss(s: Reals, rows: Indices) -> Reals:
        return pitch_curve.side * cross(points[rows] - pitch_curve.frame(s)[0], normals[rows])

    return middlemost_rise(miss, scan, _THROUGH * pitch_curve.size)


def middlemost_rise(miss: Residual, scan: Reals, tolerance: float) -> Reals:
    """For each row of even steps of s: where ``miss`` rises through 0, nearest to its middle.

    That is where a flank's normal leaves the metal through the pitch curve. NaN if it never does.
    """
    misses, steps = miss(scan, np.arange(len(scan))[:, None]), scan.shape[1] - 1
    leaves = (misses[:, :-1] <= 0) & (misses[:, 1:] > 0)
    found = np.flatnonzero(leaves.any(axis=1))
    step = np.where(leaves[found], np.abs(np.arange(steps) - (steps - 1) / 2), np.inf).argmin(
        axis=1
    )
    s = np.full(len(scan), np.nan)
    s[found] = find_roots(
        lambda at, rows: miss(at, found[rows]),
        scan[found, step],
        scan[found, step + 1],
        unknown="the moment at which a flank is in contact",
        tolerance=tolerance,
    )
    return s


def shared_intervals(
    driver: ContactIntervals, mate: ContactIntervals, spacings: tuple[ToothSpacing, ToothSpacing]
) -> ContactIntervals:
    """When each of the driver's flanks is in true contact with its partner on the mate.

    The driver's teeth are numbered on through their `meeting_period`.
    """
    own, other = spacings
    runs = np.arange(0, meeting_period(own, other), own.run)[:, None]
    driver = ContactIntervals(
        (driver.tooth + runs).ravel(),
        np.tile(driver.facing, len(runs)),
        *((each + runs * own.pitch).ravel() for each in (driver.start, driver.end)),
    )
    partner = np.rint(
        (own.start - other.start) / own.pitch + driver.tooth + driver.facing / 2
    ).astype(int)
    laps = partner // other.run if other.closed else np.zeros_like(partner)
    keys = 2 * mate.tooth + (mate.facing < 0)
    wanted = 2 * (partner - laps * other.run) + (driver.facing > 0)
    order = np.argsort(keys)
    first, last = (np.searchsorted(keys[order], wanted, side) for side in ("left", "right"))
    row, index = expand(last - first)
    match, offset = order[first[row] + index], laps[row] * other.run * own.pitch
    start = np.maximum(driver.start[row], mate.start[match] + offset)
    end = np.minimum(driver.end[row], mate.end[match] + offset)
    real = end > start
    return ContactIntervals(
        driver.tooth[row][real], driver.facing[row][real], start[real], end[real]
    )


def contact_breaks(intervals: ContactIntervals, length: float, period: float | None) -> Reals:
    """The ranges of s, from 0 to ``length``, in which one side of the teeth has no true contact."""
    found = []
    for facing in (-1, 1):
        start, end = (ends[intervals.facing == facing] for ends in (intervals.start, intervals.end))
        if period:
            laps = np.arange(-2, math.ceil(length / period) + 2)[:, None] * period
            start, end = (start + laps).ravel(), (end + laps).ravel()
        order = np.argsort(start)
        idle = np.c_[np.r_[0, np.maximum.accumulate(end[order])], np.r_[start[order], length]]
        found.append(np.clip(idle, 0, length))
    stretches = np.concatenate(found)
    return stretches[stretches[:, 1] > stretches[:, 0]]
