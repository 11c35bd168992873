"""Tables as CSV."""

import csv
import io
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from gearcad.analysis.trace import TracedPath
from gearcad.design.output import Output
from gearcad.geometry.outline import Outline
from gearcad.manufacture.cut_path import cut_path
from gearcad.mechanism.model import Mechanism
from gearcad.numerics import TURN, Reals
from gearcad.parts.part import CUT_LAYER, Drawing, GuideLine
from gearcad.results import Plot
from gearcad.text import LENGTH_UNITS

ROWS_PER_TURN = 720


def csv_bytes(table: Mapping[str, Sequence[Any] | Reals]) -> bytes:
    """Named columns of equal length. Text that a spreadsheet would run is marked as text."""
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(_cell, table))
    columns = list(table.values())
    if all(isinstance(each, np.ndarray) and each.dtype.kind == "f" for each in columns):
        # Numbers need no quoting, and a whole row is formatted ten times as fast as its cells.
        pattern = ",".join(["%.13g"] * len(columns)) + "\n"
        stream.writelines(pattern % tuple(row.tolist()) for row in np.column_stack(columns) + 0.0)
    else:
        cells = (each.tolist() if isinstance(each, np.ndarray) else each for each in columns)
        writer.writerows(zip(*(map(_cell, column) for column in cells), strict=True))
    return stream.getvalue().encode()


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return f"{value + 0.0:.13g}"
    runs = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if runs else value


def motion_travels(mechanism: Mechanism) -> Reals:
    """The driver's travel at each row of motion.csv."""
    travel = mechanism.travel
    return np.linspace(0, travel, ROWS_PER_TURN * math.ceil(travel / TURN - 1e-9) + 1)


def motion_table(mechanism: Mechanism) -> dict[str, Reals]:
    """Each part's signed position, the overall ratio, and the driver's radius at its pitch point.

    The input comes first. A moving axis has its x and y, and a train each stage's own ratio.
    """
    t, table, first = motion_travels(mechanism), {}, mechanism.meshes[0]
    for member in sorted(mechanism.members, key=lambda each: each.name != mechanism.drive.input):
        freedom = member.motion.freedom
        table[f"{member.name}_{freedom.column}"] = member.position(t) * freedom.scale
        if member.orbit:
            axis = member.orbit(t).round(10)
            table |= {f"{member.name}_x_mm": axis.real, f"{member.name}_y_mm": axis.imag}
    table["speed_ratio"] = mechanism.drive.law.rates(t)[0]
    table["driver_radius_mm"] = first.pair.radius(first.motion.angle(t))
    for number, mesh in enumerate(mechanism.meshes, start=1):
        if mesh.label and not mesh.carried:
            table[f"stage{number}_ratio"] = mesh.pair.ratio(mesh.motion.angle(t))
    return table


def trace_table(path: TracedPath, t: Reals) -> dict[str, Reals]:
    """The traced point, at the same rows as in motion.csv."""
    x, y, z = path.points(t).round(9).T
    speed = path.speeds(t).round(4)
    return {"driver_deg": np.degrees(-t), "x_mm": x, "y_mm": y, "z_mm": z, "speed_mm_s": speed}


def plot_tables(plots: Sequence[Plot]) -> dict[str, dict[str, Reals]]:
    """The numbers behind the plots. Plots over the same values share a table.

    The table with most columns is ``analysis``; the others are named after their first plot.
    """
    groups: dict[bytes, tuple[str, dict[str, Reals]]] = {}
    for plot in plots:
        name = "analysis-" + re.sub(r"[^a-z0-9]+", "-", plot.title.lower()).strip("-")
        table = groups.setdefault(np.asarray(plot.x).tobytes(), (name, {plot.x_label: plot.x}))[1]
        table |= {f"{plot.title}: {label} [{plot.y_label}]": y for label, y in plot.series.items()}
    tables = dict(groups.values())
    widest = max(tables, key=lambda name: len(tables[name]), default=None)
    return {"analysis" if name == widest else name: table for name, table in tables.items()}


def points_bytes(drawing: Drawing, output: Output) -> bytes:
    """Closed polygons within the tolerance: the cut contours, or else whatever curves there are."""
    half = replace(output, tolerance=max(output.tolerance / 2, 1e-5))
    curves = []
    for layer in [CUT_LAYER] if CUT_LAYER in drawing else set(drawing) - {"CENTER", "MARK"}:
        for item in drawing[layer]:
            if isinstance(item, Outline):
                points = cut_path(item, half, layer == CUT_LAYER).outline().flatten(half.tolerance)
                item = GuideLine(points, closed=True)
            if isinstance(item, GuideLine):
                curves.append((layer, np.r_[item.points, item.points[: int(item.closed)]]))
    curves.sort(key=lambda curve: curve[0])
    points = np.concatenate([each for _, each in curves]) / LENGTH_UNITS[output.units]
    counts = [len(each) for _, each in curves]
    return csv_bytes(
        {
            f"x_{output.units}": points.real.round(8),
            f"y_{output.units}": points.imag.round(8),
            "contour": np.repeat(np.arange(len(curves)), counts),
            "layer": np.repeat([layer for layer, _ in curves], counts),
        }
    )
