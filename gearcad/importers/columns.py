"""What a table's columns mean, and their values in millimetres and radians."""

import math
from collections.abc import Container
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from gearcad.errors import DesignError
from gearcad.importers.settings import Columns, TableSettings
from gearcad.importers.sheet import Column, Sheet, read_sheet
from gearcad.importers.spline import rounding_step
from gearcad.importers.visibility import hidden_point, hidden_refusal, jitter, polar_angles
from gearcad.importers.walls import is_wall, wall_refusal
from gearcad.importers.which_columns import ROLES, choose_columns
from gearcad.numerics import TURN, Indices, Points, Reals
from gearcad.results import Finding
from gearcad.text import ANGLE_UNITS, LENGTH_UNITS, spell

_SURELY_DEGREES = 1.1 * TURN


@dataclass(frozen=True)
class Readings:
    """A table's rows in its own order: the driver's angle, and a radius, ratio or position."""

    kind: Columns
    key: str
    """The design key that holds the rows."""
    t: Reals
    values: Reals
    rows: Indices
    unit: str
    factor: float
    """From ``unit``, the second column's, to that of ``values``."""
    rounding: float
    """How far the rounding of both columns leaves each value open."""
    angle_rounding: float
    remarks: tuple[str, ...]
    findings: tuple[Finding, ...]
    points: Points | None = None
    """For x/y: the rows as they are, in millimetres."""

    def spell(self, amount: float, digits: int = 2) -> str:
        """A value, or a difference of two, in the table's own unit."""
        return f"{amount / self.factor:.{digits}g} {self.unit}".strip().replace(" °", "°")


def read_rows(table: TableSettings, folder: Path) -> Readings:
    """The rows of a file, or the inline points."""
    if table.file is None:
        key, points = "curve.points", np.array(table.points)
        own = tuple(Column("", "", "", place, values) for place, values in enumerate(points.T))
        sheet = Sheet("curve.points", own, np.arange(1, len(points) + 1))
    else:
        key = "curve.file"
        sheet = read_sheet(folder / table.file, key, table.sheet, "curve.sheet")
    (kind, first, second), findings = choose_columns(table, sheet)
    _refuse_idle_keys(table, kind)
    if len(sheet.rows) < 2:
        raise DesignError(key, f"{sheet.name} has only one row of numbers.")
    if kind == "x/y":
        return _from_plane(table, key, sheet, first, second, findings)
    angle_unit = _angle_unit(table, key, first)
    to_radians = math.radians(ANGLE_UNITS[angle_unit])
    t = first.values * to_radians
    if kind == "angle/angle":
        unit = _driven_unit(table, key, first, second, angle_unit)
        factor = math.radians(ANGLE_UNITS[unit])
    elif kind == "angle/ratio":
        unit, factor = ("%", 0.01) if second.unit == "%" else ("", 1.0)
    else:
        unit = _length_unit(table, key, second)
        factor = LENGTH_UNITS[unit]
    values, steps = second.values * factor, np.abs(np.diff(t))
    # Angles that go up evenly, or by whole degrees, were chosen rather than rounded.
    step = rounding_step(first.values) * to_radians
    uneven = np.count_nonzero(np.abs(np.diff(steps)) > step / 2) > 0.05 * len(steps)
    step = step if uneven and step < 0.01 else 0.0
    slope = float(np.abs(np.diff(values[:: len(t) // 200 + 1])).sum() / (np.ptp(t) or 1))
    rounding = math.hypot(rounding_step(second.values) * factor, slope * step)
    remarks = _remarks(sheet, kind, (first, second), (angle_unit, unit))
    unit = "°" if ANGLE_UNITS.get(unit) == 1 else unit
    return Readings(
        kind, key, t, values, sheet.rows, unit, factor, rounding, step, remarks, findings
    )


def _refuse_idle_keys(table: TableSettings, kind: Columns) -> None:
    if table.center is not None and kind != "x/y":
        raise table.refusal("center", f"it is for x/y points, and these are {kind}.", center=None)
    if table.fit and kind not in ("x/y", "angle/radius"):
        raise table.refusal("fit", f"it is for shapes, and {kind} is a law.", fit=None)
    if table.angle_unit is not None and kind == "x/y":
        raise table.refusal("angle_unit", "x/y points hold no angles.", angle_unit=None)


def _remarks(
    sheet: Sheet, kind: Columns, pair: tuple[Column, Column], units: tuple[str, str]
) -> tuple[str, ...]:
    """How the table was read, so that nothing about it is taken silently."""
    first, second = (
        f"{spell(column.name) if column.name else role}{f' ({unit})' if unit else ''}"
        for column, role, unit in zip(pair, ROLES[kind], units, strict=True)
    )
    read = f"{len(sheet.rows):,} rows of {sheet.name} were read as {kind}: {first} and {second}."
    return (read, *sheet.remarks)


def _stated(key: str, column: Column, known: Container[str], what: str) -> str:
    if column.unit and column.unit not in known:
        cause = (
            f"the column {spell(column.header)} is in {spell(column.unit)}, which is not {what}."
        )
        raise DesignError(key, f"{cause} Correct its header, or curve.columns.")
    return column.unit


def _length_unit(table: TableSettings, key: str, column: Column, other: str = "") -> str:
    stated = _stated(key, column, LENGTH_UNITS, "mm, cm, m, µm, in, pt or px")
    return stated or other or table.unit or "mm"


def _angle_unit(table: TableSettings, key: str, column: Column) -> str:
    stated = _stated(key, column, ANGLE_UNITS, "degrees or radians")
    if stated and table.angle_unit and ANGLE_UNITS[stated] != ANGLE_UNITS[table.angle_unit]:
        cause = f"the column {spell(column.header)} says that it is in {stated}."
        raise table.refusal("angle_unit", cause, angle_unit=None)
    if stated or table.angle_unit:
        return stated or str(table.angle_unit)
    if table.file is None or np.ptp(column.values) > _SURELY_DEGREES:
        return "deg"
    low, high = column.values.min(), column.values.max()
    cause = f"the angles run from {low:.6g} to {high:.6g}, which could be degrees or radians."
    raise table.refusal("angle_unit", cause, angle_unit="rad")


def _driven_unit(table: TableSettings, key: str, driver: Column, driven: Column, unit: str) -> str:
    """The driver's unit unless it states its own, and unless the other one is more credible."""
    if stated := _stated(key, driven, ANGLE_UNITS, "degrees or radians"):
        return stated
    ratio = np.ptp(driven.values) / (np.ptp(driver.values) or 1)
    in_degrees = ANGLE_UNITS[unit] == 1
    if table.file and not table.angle_unit and (0 < ratio < 1 / 15 if in_degrees else ratio > 15):
        cause = (
            f"the driven angles span {np.ptp(driven.values):.6g}, which could be degrees or "
            'radians. Add "(deg)" or "(rad)" to their header, or give them the driver\'s.'
        )
        raise table.refusal("angle_unit", cause, angle_unit="deg" if in_degrees else "rad")
    return unit


def _from_plane(
    table: TableSettings,
    key: str,
    sheet: Sheet,
    x: Column,
    y: Column,
    findings: tuple[Finding, ...],
) -> Readings:
    """x/y rows as angles and radii about the centre."""
    units = _length_unit(table, key, x, y.unit), _length_unit(table, key, y, x.unit)
    factors = LENGTH_UNITS[units[0]], LENGTH_UNITS[units[1]]
    points = np.asarray(x.values * factors[0] + 1j * y.values * factors[1], complex)
    center = complex(*table.center or (0, 0))
    step = max(rounding_step(x.values) * factors[0], rounding_step(y.values) * factors[1])
    if not table.fit:
        _require_seen_whole(table, points, center, jitter(points, step), sheet.rows)
    radii = np.abs(points - center)
    remarks = _remarks(sheet, "x/y", (x, y), units)
    t, blur = polar_angles(points - center), min(step / max(radii.min(), 1e-9), 1e-3)
    facts = units[1], factors[1], 1.2 * step, blur
    return Readings("x/y", key, t, radii, sheet.rows, *facts, remarks, findings, points)


def _require_seen_whole(
    table: TableSettings, points: Points, center: complex, noise: float, rows: Indices
) -> None:
    """Refuse points that do not go round the centre once, unless walls are why and are wanted."""
    if (hidden := hidden_point(points, center, noise)) is None:
        return
    walls = np.flatnonzero(is_wall(points[:-1] - center, points[1:] - center))
    stretches = np.split(points, walls + 1)
    if len(walls) and all(hidden_point(each, center, noise) is None for each in stretches):
        if table.steps:
            return
        raise wall_refusal(f"at row {rows[walls[0]]}")
    size = np.abs(points - points.mean()).max()
    whole = points if table.span or (table.lobes or 1) > 1 else np.r_[points, points[0]]
    # A closing point that nearly repeats the first is judged later, as a failure to close.
    whole = points if abs(points[-1] - points[0]) < 0.05 * size else whole
    raise hidden_refusal(whole, center, f"at row {rows[hidden]}", noise, can_fit=not table.span)
