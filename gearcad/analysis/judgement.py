"""From the verifier's measurements to figures, findings and plots."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from gearcad.analysis.gaps import COAST, DRIVE
from gearcad.analysis.mesh import NOISE, WORST_LAPSE, Extreme, Mesh
from gearcad.design.whole import PART_NAMES
from gearcad.pitch.rolling import Rolling
from gearcad.results import Finding, Plot, Severity, Study

STEEP_PRESSURE_ANGLE = 65.0
LOCKING_PRESSURE_ANGLE = 84.0
"""In degrees. Beyond this a friction coefficient of 0.1 holds the driven gear still."""
THIN_TIP = 0.2
"""In modules."""
LOW_CONTACT_RATIO = 1.1


def judge_mesh(sections: Sequence[Mesh]) -> Study:
    """The worst of each figure over a pair's plane sections; a spur pair has one."""
    first = sections[0]
    broken = sorted({part for mesh in sections for part in mesh.broken})
    if broken:
        message = "The {}'s outline crosses itself: the part would fall apart."
        falls = (
            Finding("fail", "falls-apart", message.format(PART_NAMES[k]), PART_NAMES[k])
            for k in broken
        )
        return Study(findings=tuple(falls))
    tight = min((mesh.tightest for mesh in sections), key=_value)
    # With a helix, contact at any one height carries the load.
    best = min(sections, key=lambda mesh: mesh.lapse.value)
    lapse = best.lapse if len(sections) == 1 else _shared_lapse(sections)
    steep = steepest_pressure_angle(first.rolling, first.pressure_angle)
    steep = Extreme(steep.value, steep.t, first.tooth_at(steep.t))
    ratios = [_contact_ratios(mesh) for mesh in sections]
    low_ratio = min((least for least, _ in ratios), key=_value)
    thin = min((tip for mesh in sections for tip in _thinnest_tips(mesh)), key=_value)
    undercuts = max((list(_undercuts(mesh)) for mesh in sections), key=len)
    error, error_unit = _transmission_error(best)
    gaps = best.gaps
    figures = {
        "overlap": _figure(
            tight, max(0.0, -tight.value) if tight.value < -NOISE * first.module else 0.0
        ),
        "least_gap": _figure(tight),
        "lapse": _figure(lapse, max(0.0, lapse.value)),
        "backlash": {
            name: {
                extreme: _figure(best.at_pose(gaps.gap[pose, flank], pose, flank))
                for extreme, pose in (
                    ("min", int(gaps.gap[:, flank].argmin())),
                    ("max", int(gaps.gap[:, flank].argmax())),
                )
            }
            for name, flank in (("drive", DRIVE), ("coast", COAST))
        },
        "transmission_error": {
            **_figure(best.at_pose(float(np.ptp(error)), int(np.abs(error).argmax()), DRIVE)),
            "unit": error_unit,
        },
        "contact_ratio": {
            **_figure(low_ratio),
            "mean": float(np.mean([mean for _, mean in ratios])),
        },
        "pressure_angle": _figure(steep),
        "tip_thickness": _figure(thin),
        "undercut": [_figure(each) for each in undercuts],
    }
    findings = (
        *_gap_findings(first, tight, lapse),
        *pressure_angle_findings(steep),
        *_tooth_findings(first, low_ratio, thin, undercuts, is_spur=len(sections) == 1),
    )
    angles = np.degrees(gaps.t)
    sides = {"Driving flank": gaps.gap[:, DRIVE] * 1e3, "Coasting flank": gaps.gap[:, COAST] * 1e3}
    plot = Plot("Gap on each flank", "Driver angle (°)", "Gap (µm)", angles, sides, least_span=10)
    return Study({"mesh": figures}, findings, (plot,))


def steepest_pressure_angle(rolling: Rolling, rack_angle: float) -> Extreme:
    """In degrees. The obliquity adds to the rack's angle on one flank or the other."""
    t = rolling.curve.grid
    lean = np.abs(rolling.curve.obliquity(t))
    return Extreme(math.degrees(rack_angle + lean.max()), float(t[lean.argmax()]), 0)


def pressure_angle_findings(steep: Extreme) -> Iterator[Finding]:
    """A warning where the teeth push badly, and a failure where they cannot push at all."""
    if steep.value > STEEP_PRESSURE_ANGLE:
        locks = steep.value > LOCKING_PRESSURE_ANGLE
        effect = "friction locks the pair" if locks else "tooth and bearing forces are high"
        text = f"The pressure angle reaches {steep.value:.1f}°, where {effect}"
        yield _finding("fail" if locks else "warn", "pressure-angle", text, steep)


def _gap_findings(mesh: Mesh, tight: Extreme, lapse: Extreme) -> Iterator[Finding]:
    noise = NOISE * mesh.module
    if tight.value < -noise:
        yield _finding("fail", "overlap", f"The teeth overlap by {-tight.value:.4f} mm", tight)
    elif tight.value < mesh.play - noise:
        text = f"The gap narrows to {tight.value:.4f} mm, from the {mesh.play:.4f} mm asked for"
        yield _finding("warn", "tight", text, tight)
    if lapse.value > noise:
        fails = lapse.value > WORST_LAPSE * mesh.module
        text = f"Contact lapses by {lapse.value * 1e3:.1f} µm"
        text += f", more than {WORST_LAPSE:.0%} of the module" if fails else ""
        yield _finding("fail" if fails else "warn", "lapse", text, lapse)


def _tooth_findings(
    mesh: Mesh, low_ratio: Extreme, thin: Extreme, undercuts: Sequence[Extreme], is_spur: bool
) -> Iterator[Finding]:
    if is_spur and low_ratio.value < LOW_CONTACT_RATIO:
        text = f"The contact ratio falls to {low_ratio.value:.2f}"
        yield _finding("warn", "contact-ratio", text, low_ratio)
    if thin.value < THIN_TIP * mesh.module:
        yield _finding("warn", "thin-tip", f"A tip is only {thin.value:.3f} mm thick", thin)
    for part in sorted({each.part for each in undercuts}):
        own = [each for each in undercuts if each.part == part]
        text = f"The cutter undercuts {len(own)} of the {PART_NAMES[part]}'s teeth, most of all"
        yield _finding("warn", "undercut", text, max(own, key=_value))


def _finding(severity: Severity, code: str, text: str, where: Extreme) -> Finding:
    part, angle = PART_NAMES[where.part], math.degrees(where.t)
    message = f"{text} at {part} tooth {where.tooth}, {angle:.1f}°."
    return Finding(severity, code, message, part, where.tooth, angle)


def _figure(where: Extreme, value: float | None = None) -> dict[str, Any]:
    return {
        "value": where.value if value is None else value,
        "part": PART_NAMES[where.part],
        "tooth": where.tooth,
        "angle": math.degrees(where.t),
    }


def _value(extreme: Extreme) -> float:
    return extreme.value


def _shared_lapse(sections: Sequence[Mesh]) -> Extreme:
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
    return first.at_pose(gaps.max() - first.play, int(pose), int(flank))


def _at_tooth(mesh: Mesh, value: float, part: int, tooth: int) -> Extreme:
    layout = mesh.gears[part].layout
    s = layout.start + tooth * layout.pitch
    s = s % (layout.count * layout.pitch) if layout.closed else min(max(s, 0), mesh.cycle)
    return Extreme(float(value), float(mesh.rolling.angle_at(np.array(s))), int(tooth), part)


def _contact_ratios(mesh: Mesh) -> tuple[Extreme, float]:
    """The pitches for which a flank stays in true contact: the least, and the mean."""
    layout, spells = mesh.gears[0].layout, mesh.spells
    count = layout.count // layout.repeats
    ratios = np.bincount(
        2 * spells.tooth + (spells.facing > 0),
        (spells.end - spells.start) / layout.pitch,
        2 * count,
    )
    flanks = np.arange(2 * count)
    if not mesh.gears[1].layout.closed:  # An end tooth's outer flank has no partner.
        places = layout.start + (flanks / 2 - 0.25) * layout.pitch
        inside = (places > -layout.pitch / 2) & (places < mesh.cycle + layout.pitch / 2)
        flanks = flanks[inside]
    least = flanks[ratios[flanks].argmin()]
    return _at_tooth(mesh, ratios[least], 0, least // 2), float(ratios[flanks].mean())


def _thinnest_tips(mesh: Mesh) -> Iterator[Extreme]:
    for part, shapes in enumerate(mesh.teeth):
        widths = np.abs(np.diff(shapes.tips)).ravel()
        yield _at_tooth(mesh, widths.min(), part, int(widths.argmin()))


def _undercuts(mesh: Mesh) -> Iterator[Extreme]:
    for part, shapes in enumerate(mesh.teeth):
        for tooth in np.flatnonzero(shapes.undercut):
            yield _at_tooth(mesh, math.degrees(shapes.undercut[tooth]), part, int(tooth))


def _transmission_error(mesh: Mesh) -> tuple[Any, str]:
    """How far the mate falls behind its law while the driving flanks are pressed together."""
    rolling, t = mesh.rolling, mesh.gaps.t
    lean = np.maximum(np.cos(mesh.pressure_angle - rolling.curve.obliquity(t)), 0.05)
    travel = (mesh.gaps.gap[:, DRIVE] - mesh.play) / lean
    if rolling.mate == "rack":
        return travel, "mm"
    return np.degrees(travel * rolling.ratio(t) / rolling.curve.radius(t)), "°"
