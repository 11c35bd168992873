"""From the measurements of a mesh's sections to the worst of each figure."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from gearcad.numerics import Reals
from gearcad.pitch.pair import PitchPair
from gearcad.results import Locator, Study
from gearcad.verify.criteria import (
    Backlash,
    GapRange,
    Measurement,
    MeshFigures,
    by_value,
    falling_apart,
    gap_plot,
    judge,
    overlap_of,
    steepest_pressure_angle,
)
from gearcad.verify.gaps import COAST, DRIVE, Gaps, loaded_flanks
from gearcad.verify.measured_mesh import Extreme, MeasuredMesh

_LEAST_COSINE = 0.05
"""Of the pressure angle. Below it the pair has failed already, and the error would be infinite."""


def judge_mesh(sections: Sequence[MeasuredMesh], locator: Locator) -> Study:
    """A spur pair has one section, and a helical pair several."""
    if broken := sorted({part for mesh in sections for part in mesh.broken}):
        return falling_apart(locator.names[part] for part in broken)
    # With a helix, contact at any one height carries the load.
    best = min(sections, key=lambda mesh: mesh.lapse.value)
    lapse = best.lapse if len(sections) == 1 else _shared_lapse(sections)
    gaps, (drive, coast) = best.gaps.gap, loaded_flanks(locator.direction)
    steep, steep_at = steepest_pressure_angle(best.pair, best.pressure_angle)
    ratios, means = zip(*map(_contact_ratios, sections), strict=True)
    error, error_unit = transmission_error(
        best.pair, best.pressure_angle, best.half_backlash, best.gaps, locator.direction
    )
    worst_error = best.at_pose(float(np.ptp(error)), int(np.abs(error).argmax()), drive)
    placed = partial(Measurement.of, locator=locator)

    def gap_range(flank: int) -> GapRange:
        poses = int(gaps[:, flank].argmin()), int(gaps[:, flank].argmax())
        return GapRange(*(placed(best.at_pose(gaps[pose, flank], pose, flank)) for pose in poses))

    least_gap = placed(min((mesh.tightest for mesh in sections), key=by_value))
    figures = MeshFigures(
        overlap=overlap_of(least_gap, best.module),
        least_gap=least_gap,
        lapse=replace(placed(lapse), value=max(0.0, lapse.value)),
        backlash=Backlash(gap_range(drive), gap_range(coast)),
        transmission_error=replace(placed(worst_error), unit=error_unit),
        contact_ratio=replace(placed(min(ratios, key=by_value)), mean=float(np.mean(means))),
        pressure_angle=placed(Extreme(steep, steep_at, best.tooth_at(steep_at))),
        tip_thickness=placed(_thinnest_tip(sections)),
        undercut=[*map(placed, _undercuts(max(sections, key=_undercut_teeth)))],
    )
    study = judge(figures, best.module, best.half_backlash, len(sections) == 1)
    return study + Study(plots=(gap_plot(best.gaps.t, gaps, locator),))


def _shared_lapse(sections: Sequence[MeasuredMesh]) -> Extreme:
    """The lapse of a helical pair, whose gap at each pose is the least in any section."""
    first = sections[0]
    gaps = np.array(
        [
            [
                np.interp(first.gaps.t, mesh.gaps.t, mesh.gaps.gap[:, flank])
                for flank in (DRIVE, COAST)
            ]
            for mesh in sections
        ]
    ).min(axis=0)
    flank, pose = np.unravel_index(gaps.argmax(), gaps.shape)
    return first.at_pose(gaps.max() - first.half_backlash, int(pose), int(flank))


def _at_tooth(mesh: MeasuredMesh, value: float, part: int, tooth: int) -> Extreme:
    spacing = mesh.spacings[part]
    s = spacing.start + tooth * spacing.pitch
    whole = max(spacing.count * spacing.pitch, mesh.period or 0)
    s = s % whole if spacing.closed else min(max(s, 0), mesh.cycle)
    return Extreme(float(value), float(mesh.pair.angle_at(np.array(s))), int(tooth), part)


def _contact_ratios(mesh: MeasuredMesh) -> tuple[Extreme, float]:
    """The pitches for which a flank stays in true contact: the least, and the mean."""
    ratios = mesh.contact_ratios
    least = int(ratios.argmin())
    return _at_tooth(mesh, ratios[least], 0, least // 2), float(ratios[np.isfinite(ratios)].mean())


def _thinnest_tip(sections: Sequence[MeasuredMesh]) -> Extreme:
    every = (
        (each.tip_widths, mesh, part) for mesh in sections for part, each in enumerate(mesh.teeth)
    )
    widths, mesh, part = min(every, key=lambda each: each[0].min())
    return _at_tooth(mesh, widths.min(), part, int(widths.argmin()))


def _undercut_teeth(mesh: MeasuredMesh) -> int:
    return sum(int(np.count_nonzero(shapes.undercut)) for shapes in mesh.teeth)


def _undercuts(mesh: MeasuredMesh) -> Iterator[Extreme]:
    for part, shapes in enumerate(mesh.teeth):
        for tooth in np.flatnonzero(shapes.undercut):
            yield _at_tooth(mesh, math.degrees(shapes.undercut[tooth]), part, int(tooth))


def transmission_error(
    pair: PitchPair, rack_angle: float, half_backlash: float, gaps: Gaps, direction: int
) -> tuple[Reals, str]:
    """How far the mate falls behind its law while the driving flanks are pressed together.

    A gap along the line of action, over the cosine of the pressure angle, is a travel of the
    pitch point; and that, over the mate's radius, is an angle.
    """
    t = gaps.t
    pressure_angle = rack_angle - direction * pair.obliquity(t)
    excess = gaps.gap[:, loaded_flanks(direction)[0]] - half_backlash
    travel = excess / np.maximum(np.cos(pressure_angle), _LEAST_COSINE)
    if pair.slides:
        return travel, "mm"
    return np.degrees(travel * pair.ratio(t) / pair.radius(t)), "°"
