"""Tables as CSV."""

import csv
import io
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from gearcad.drive.value import Drive
from gearcad.numerics import TURN, Reals

ROWS_PER_TURN = 720


def csv_bytes(table: Mapping[str, Sequence[Any] | Reals]) -> bytes:
    """Named columns of equal length. Text that a spreadsheet would run is marked as text."""
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(_cell, table))
    cells = (
        column.tolist() if isinstance(column, np.ndarray) else column for column in table.values()
    )
    writer.writerows(zip(*(map(_cell, column) for column in cells), strict=True))
    return stream.getvalue().encode()


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return f"{value + 0.0:.13g}"
    runs = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if runs else value


def motion_angles(drive: Drive) -> Reals:
    """The driver's travel at each row of motion.csv."""
    travel = drive.rolling.travel
    return np.linspace(0, travel, ROWS_PER_TURN * math.ceil(travel / TURN - 1e-9) + 1)


def motion_table(drive: Drive) -> dict[str, Reals]:
    """Both parts' signed positions through the cycle, with the ratio and the driver's radius."""
    rolling, t = drive.rolling, motion_angles(drive)
    mate = rolling.driven_position(t)
    return {
        "driver_deg": np.degrees(-t),
        **({"driven_mm": mate} if rolling.mate == "rack" else {"driven_deg": np.degrees(mate)}),
        "speed_ratio": rolling.ratio(t),
        "driver_radius_mm": rolling.curve.radius(t),
    }
