"""Inspection as tables, and as a map of the deviations."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from gearcad.manufacture.inspection import Deviations, Places
from gearcad.manufacture.inspection_plan import Inspected
from gearcad.numerics import Indices, Reals

MOST_PANELS = 24
_MOST_LABELS, _MOST_DOTS = 48, 1500
_WIDTH, _HEIGHT, _LEFT, _TOP = 400, 250, 62, 64
_PLOT = 300, 150
_LACK, _EXCESS, _INK = (51, 104, 156), (179, 56, 44), "#27313b"


def nominal_table(inspected: Inspected, places: Places) -> dict[str, Any]:
    """The points and their normals come first, where a machine's import looks for them."""
    return {
        **_triple("{}_mm", "xyz", places.point, 6),
        **_triple("{}", "ijk", places.normal, 8),
        **_labels(inspected, places),
    }


def deviation_table(inspected: Inspected, found: Deviations, rows: Indices) -> dict[str, Any]:
    """``rows`` has the number in its file of each measured point."""
    return {
        "row": rows[found.row],
        **_labels(inspected, found.nominal),
        "deviation_um": (1e3 * found.deviation).round(3),
        **_triple("measured_{}_mm", "xyz", found.measured, 6),
        **_triple("nominal_{}_mm", "xyz", found.nominal.point, 6),
        **_triple("{}", "ijk", found.nominal.normal, 8),
    }


def flank_summaries(inspected: Inspected, found: Deviations) -> Iterator[tuple[int, str, Reals]]:
    """Each measured flank's tooth, its name, and its deviations in micrometres."""
    for side in np.unique(found.nominal.side).tolist():
        yield (
            side // 2,
            inspected.flank_name(side),
            1e3 * found.deviation[found.nominal.side == side],
        )


def deviation_map(inspected: Inspected, found: Deviations) -> str:
    """An SVG file with a panel for each flank, or for the worst ones if there are many."""
    places, micrometres = found.nominal, 1e3 * found.deviation
    worst = np.zeros(2 * inspected.flanks.teeth) - 1
    np.maximum.at(worst, places.side, np.abs(micrometres))
    measured = int((worst >= 0).sum())
    sides = np.sort(np.argsort(-worst)[: min(measured, MOST_PANELS)])
    full, columns = max(float(worst.max()), 1.0), 2 if len(sides) <= 8 else 4
    lowest = min(places.height.min(), -inspected.flanks.module)
    highest = max(places.height.max(), inspected.flanks.module)
    first, last = inspected.flanks.across_range
    panels = []
    for index, side in enumerate(sides.tolist()):
        own = np.flatnonzero(places.side == side)
        own = np.sort(own[np.argsort(np.abs(micrometres[own]))[:: -(1 + len(own) // _MOST_DOTS)]])
        x = _PLOT[0] * (places.across[own] - first) / (last - first)
        y = _PLOT[1] * (highest - places.height[own]) / (highest - lowest)
        pitch = _PLOT[1] * highest / (highest - lowest)
        left, top = _LEFT + index % columns * _WIDTH, _TOP + 24 + index // columns * _HEIGHT
        panels.append(
            f'<g transform="translate({left} {top})">'
            f'<text x="-16" y="-22" font-weight="bold">'
            f"Tooth {side // 2}, {inspected.flank_name(side)} flank</text>"
            f'<rect x="-16" y="-14" width="{_PLOT[0] + 32}" height="{_PLOT[1] + 28}" '
            'fill="#eeede8"/>'
            f'<path d="M-16 {pitch:.1f}h{_PLOT[0] + 32}" stroke="#888" stroke-dasharray="5 3"/>'
            f'<g text-anchor="end"><text x="-20" y="4">{highest:.3g}</text>'
            f'<text x="-20" y="{pitch + 4:.0f}">pitch</text>'
            f'<text x="-20" y="{_PLOT[1] + 4}">{lowest:.3g}</text></g>'
            f'<g text-anchor="middle"><text y="{_PLOT[1] + 30}">{first:.4g}</text>'
            f'<text x="{_PLOT[0] // 2}" y="{_PLOT[1] + 30}">'
            f"{inspected.flanks.across_name} (mm)</text>"
            f'<text x="{_PLOT[0]}" y="{_PLOT[1] + 30}">{last:.4g}</text>'
            f"{_dots(x, y, micrometres[own], full)}</g></g>"
        )
    shown = f", the worst {len(sides)} of {measured} flanks" if measured > len(sides) else ""
    width, height = columns * _WIDTH, _TOP + math.ceil(len(sides) / columns) * _HEIGHT - 20
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12" fill="{_INK}">'
        f'<rect width="{width}" height="{height}" fill="#fff"/>'
        f'<text x="{_LEFT - 16}" y="22" font-size="15">Normal deviations of the {inspected.name} '
        f"in µm, by height above the pitch curve in mm{shown}</text>"
        f'<text x="{_LEFT - 16}" y="42"><tspan fill="rgb{_LACK}">●</tspan> '
        f"−{full:.3g}: too little metal"
        f'\u2003<tspan fill="rgb{_EXCESS}">●</tspan> +{full:.3g}: too much metal</text>'
        f"{''.join(panels)}</svg>\n"
    )


def _dots(x: Reals, y: Reals, micrometres: Reals, full: float) -> str:
    labelled, marks = len(x) <= _MOST_LABELS, []
    size = 12 if labelled else 4
    for across, down, value in zip(x.tolist(), y.tolist(), micrometres.tolist(), strict=True):
        strength = abs(value) / full
        fill = tuple(
            round(255 + strength * (each - 255)) for each in (_EXCESS if value > 0 else _LACK)
        )
        marks.append(f'<circle cx="{across:.1f}" cy="{down:.1f}" r="{size}" fill="rgb{fill}"/>')
        if labelled:
            text = f"{round(value, 1) + 0.0:.1f}" if full < 10 else str(round(value))
            ink = "#fff" if strength > 0.6 else _INK
            marks.append(
                f'<text x="{across:.1f}" y="{down + 3.5:.1f}" font-size="10" fill="{ink}">'
                f"{text}</text>"
            )
    return "".join(marks)


def _triple(pattern: str, names: str, values: Reals, digits: int) -> dict[str, Reals]:
    return {pattern.format(name): values[:, axis].round(digits) for axis, name in enumerate(names)}


def _labels(inspected: Inspected, places: Places) -> dict[str, Any]:
    # A flat gear's z is in the table already.
    name = inspected.flanks.across_name.replace(" ", "_")
    across = {} if name == "z" else {f"{name}_mm": places.across.round(6)}
    return {
        "tooth": places.side // 2,
        "flank": [inspected.flank_name(side) for side in places.side.tolist()],
        **across,
        "height_mm": places.height.round(6),
    }
