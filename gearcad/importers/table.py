"""From a table's rows to a profile: their order, their closing, their lobes and their spline."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy.interpolate import PPoly

from gearcad.errors import DesignError
from gearcad.geometry.piecewise import polar_points
from gearcad.importers.columns import Readings, read_rows
from gearcad.importers.joins import (
    MOTIONS,
    SHAPES,
    VISIBLE_BULGE,
    bulge_of,
    bulge_warning,
    join_rows,
    stepped_rows,
)
from gearcad.importers.pieces import SLIVER, asymmetry, between, from_zero
from gearcad.importers.point_fit import PointFit, fit_points
from gearcad.importers.settings import TableSettings
from gearcad.importers.spline import HARMLESS, MANY, Precision
from gearcad.importers.visibility import whole_turn
from gearcad.numerics import TURN, Indices, Reals
from gearcad.profile import CORRECTABLE, MAX_LOBES, Profile, Silhouette
from gearcad.results import Finding

NOTICEABLE = 1e-3
"""The share by which a curve may leave its points, or its own repeats, without a warning."""
_OVERRUN = 0.01
"""In radians: how far noisy or rounded rows may run past the end of a lobe."""


@dataclass(frozen=True)
class _Points:
    """Rows in order of the driver's angle, one for each angle."""

    t: Reals
    values: Reals
    precision: Precision
    slope: float | None = None
    """A motion's mean speed ratio, whose steady part has been taken out of ``values``."""
    notes: tuple[str, ...] = ()

    @property
    def doubt(self) -> float:
        """By how much two rows that should agree may differ."""
        size, rounding = self.precision.size, self.precision.rounding
        rounding = min(rounding, math.inf if len(self.t) >= MANY else NOTICEABLE * size)
        return max(1.5 * rounding, 6 * (self.precision.smoothing or 0), HARMLESS * size)


def table_profile(table: TableSettings, folder: Path) -> Profile:
    """The table as a radius or a speed ratio."""
    readings = read_rows(table, folder)
    try:
        return _profile(table, readings)
    except DesignError:
        raise
    except ValueError as error:
        raise DesignError(readings.key, f"{error}.") from None


def _profile(table: TableSettings, readings: Readings) -> Profile:
    """Sort the rows, close or open them, reduce them to one lobe, and fit a curve to them."""
    is_law = readings.kind not in SHAPES
    if table.steps and readings.kind not in MOTIONS and (stepped := stepped_rows(table, readings)):
        findings = Finding("info", "table", " ".join(readings.remarks)), *readings.findings
        lobes = None if stepped[1] or (is_law and not table.lobes) else table.order
        return _as_profile(
            table, readings, *stepped, lobes, table.close, findings, readings.t.min()
        )
    points, span, close = _in_order(table, readings), None, table.close
    lobes, start = None, points.t[0]
    if table.span:
        points, span = _opened(table, points)
        fit = _fitted(table, readings, points, None)
        function = between(fit.function, 0, span)
    else:
        points, period = _closed(table, readings, points)
        points, lobes = _one_lobe(table, readings, points, period, is_law)
        fit = _fitted(table, readings, points, TURN / lobes)
        function = from_zero(fit.function, TURN / lobes, TURN / lobes)
        close = close or (is_law and _nearly_closes(function, points))
        if is_law and table.lobes is None:
            function, lobes = from_zero(function, TURN / lobes, TURN), None
    findings = _describe(table, readings, points, fit, None if span else TURN / (lobes or 1))
    return _as_profile(table, readings, function, span, lobes, close, findings, start)


def _as_profile(
    table: TableSettings,
    readings: Readings,
    function: PPoly,
    span: float | None,
    lobes: int | None,
    close: bool,
    findings: tuple[Finding, ...],
    start: float,
) -> Profile:
    """``start`` is the angle of the first row, at which an open curve's travel starts."""
    shape = None
    if readings.kind in SHAPES:
        axis = complex(*table.center or (0, 0))
        points = axis + polar_points(function) * np.exp(1j * start * bool(span))
        points = whole_turn(points, axis, lobes or 1)
        shape = Silhouette(
            points, axis, start=float(start) if span else None, is_polygon=table.join == "lines"
        )
    return Profile(
        "radius" if shape else "ratio",
        function,
        readings.key,
        lobes,
        span,
        function.x,
        close,
        findings,
        readings.kind == "angle/travel" if readings.kind in MOTIONS else None,
        steps=table.steps,
        shape=shape,
    )


def _in_order(table: TableSettings, readings: Readings) -> _Points:
    """The rows by rising angle. Angles that wrap round, as at 360°, are counted on."""
    t, values, is_motion = readings.t, readings.values, readings.kind in MOTIONS
    if (np.abs(np.diff(t)) > math.pi).sum() == 1 and len(t) > 4:
        unwrapped = np.unwrap(t)  # As in 350, 0, 10.
        t = unwrapped if np.ptp(np.sign(np.diff(unwrapped))) < 2 else t
    if readings.kind not in SHAPES and t[0] == 0 and t.max() == 0:
        t = -t  # A driver that is counted clockwise, as in motion.csv.
    order = np.argsort(t, kind="stable")
    t, values, rows = t[order], values[order], readings.rows[order]
    if readings.kind == "angle/angle" and len(t) > 4 and np.ptp(values) <= TURN:
        unwrapped = np.unwrap(values)
        values = (
            unwrapped if np.ptp(np.sign(np.diff(values[:: len(t) // 100 + 1]))) == 2 else values
        )
    extent = t[-1] - t[0]
    if not 1e-3 < extent < 1.01 * MAX_LOBES * TURN:
        raise ValueError(f"its angles span {math.degrees(extent):.6g}°. Check the columns' order")
    if is_motion:
        values = values * (1 if values[-1] > values[0] else -1)
        size = (values[-1] - values[0]) / extent
    else:
        size = float(np.abs(values).max())
        if values.min() <= 0:
            what = "a speed ratio" if readings.kind == "angle/ratio" else "a radius"
            row, value = rows[values.argmin()], readings.spell(values.min(), 6)
            raise ValueError(f"row {row} has {value}, and {what} must be above 0")
    if not size > 1e-9:
        raise ValueError("its second column does not move. Check curve.columns")
    smoothing = None if table.smoothing is None else table.smoothing * readings.factor
    points = _Points(t, values, Precision(size, readings.rounding, smoothing))
    return _merged(points, readings, rows)


def _merged(points: _Points, readings: Readings, rows: Indices | None = None) -> _Points:
    """Rows at one angle become one. Given their numbers, rows that disagree are refused."""
    t, values = points.t, points.values
    near = max(min(1e-3 * (t[-1] - t[0]) / len(t), SLIVER), 1e-10)
    if rows is None:
        near = 0.05 * (t[-1] - t[0]) / len(t) + 2 * readings.angle_rounding
        near = min(near, (t[-1] - t[0]) / len(t) / 2)
    starts = np.flatnonzero(np.diff(t, prepend=-np.inf) > near)
    apart = np.maximum.reduceat(values, starts) - np.minimum.reduceat(values, starts)
    if rows is not None and apart.max() > max(points.doubt, 5 * NOTICEABLE * points.precision.size):
        first = starts[apart.argmax()]
        cause = (
            f"rows {rows[first]} and {rows[first + 1]} are both at {math.degrees(t[first]):.6g}° "
            f"but differ by {readings.spell(apart.max())}. Correct or remove one"
        )
        if readings.kind in MOTIONS:
            raise ValueError(cause)
        raise _refusal(readings, f"{cause}, unless they are a step.", {"steps": True})
    counts = np.diff(starts, append=len(t))
    t, values = (np.add.reduceat(each, starts) / counts for each in (t, values))
    return replace(points, t=t, values=values)


def _opened(table: TableSettings, points: _Points) -> tuple[_Points, float]:
    """An open curve starts at its first row."""
    start, extent, span = points.t[0], np.ptp(points.t), math.radians(table.span or 0)
    if span > extent * (1 + NOTICEABLE):
        cause = f"the rows cover only {math.degrees(extent):.6g}°."
        raise table.refusal("span", cause, span=_span(extent))
    note = f"The travel starts at the table's {math.degrees(start):.6g}°."
    return replace(points, t=points.t - start, notes=(note,) if abs(start) > 1e-6 else ()), span


def _span(extent: float) -> float:
    return min(max(round(math.degrees(extent), 4), 1), 360)


def _closed(table: TableSettings, readings: Readings, points: _Points) -> tuple[_Points, float]:
    """The points of whole lobes without a repeated closing row, and the angle of those lobes."""
    t, values, notes = points.t, points.values, []
    lobe, extent, steps = TURN / table.order, np.ptp(t), np.diff(t)
    near = min(0.1 * steps[[0, -1]].min() + 2 * readings.angle_rounding, 2e-3) + 1e-6
    near = max(near, min(2e-3, 3 * points.doubt / points.precision.size) * (readings.kind == "x/y"))
    period = lobe * max(math.ceil((extent - near - _OVERRUN) / lobe), 1)
    gap = period - extent
    if gap > 2.5 * steps.max() + near:
        if not table.close or gap > period / 2:
            raise _incomplete_refusal(table, readings, extent, period, steps[-1])
        notes.append(f"The spline bridges the last {math.degrees(gap):.4g}°, which have no rows.")
    repeats, slope = bool(gap <= near), None
    if len(t) - repeats < 3:
        raise ValueError("a closed curve needs at least 3 points. Add some, or give curve.span")
    if readings.kind in MOTIONS:
        slope = _advance(points, period, repeats, readings.kind == "angle/angle") / period
        values = values - slope * (t - t[0])
    elif repeats:
        values, note = _ends_matched(table, readings, points, gap)
        notes += note
    kept = t < t[0] + period - near
    return _Points(t[kept], values[kept], points.precision, slope, tuple(notes)), period


def _ends_matched(
    table: TableSettings, readings: Readings, points: _Points, gap: float
) -> tuple[Reals, list[str]]:
    """The values once the closing row, which falls ``gap`` short, agrees with the first."""
    t, values, ahead = points.t, points.values, max(len(points.t) // 100, 1)
    miss = values[-1] - values[0] + gap * (values[ahead] - values[0]) / (t[ahead] - t[0])
    if abs(miss) <= points.doubt:
        return values, []
    ends = f"starts at {readings.spell(values[0], 7)} and ends at {readings.spell(values[-1], 7)}"
    if len(t) >= MANY and abs(miss) < np.median(np.abs(np.diff(values, 4))):
        return values, [f"The table {ends}, which is within its scatter."]
    if abs(miss) > CORRECTABLE * values[0] or not table.close:
        near_enough = abs(miss) <= CORRECTABLE * values[0]
        remedy = {"close": True} if near_enough else {"steps": True, "close": None}
        raise _refusal(readings, f"the curve does not close: it {ends}.", remedy)
    note = f"The table {ends}; closing it moved each end by {readings.spell(abs(miss) / 2)}."
    return values - miss * ((t - t[0]) / np.ptp(t) - 0.5), [note]


def _refusal(readings: Readings, cause: str, remedy: Mapping[str, object]) -> DesignError:
    steps = {f"curve.{name}": value for name, value in remedy.items()}
    return DesignError(readings.key, cause, steps)


def _remedy_of_opening(table: TableSettings, extent: float) -> dict[str, object]:
    idle = [name for name in ("lobes", "close", "segments") if name in table.given()]
    return {"span": _span(extent), **dict.fromkeys(idle)}


def _incomplete_refusal(
    table: TableSettings, readings: Readings, extent: float, period: float, step: float
) -> DesignError:
    """For rows that cover no whole number of lobes, with the likeliest remedy."""
    cause = (
        f"the rows cover {math.degrees(extent):.6g}°, and a closed curve of {table.order} lobe(s) "
        f"needs {math.degrees(period):.6g}°. Give curve.lobes if they are one lobe, or curve.span "
        "if the curve is open"
    )
    cause += ", or curve.center if the axis is elsewhere." if readings.kind == "x/y" else "."
    remedy, lobes = _remedy_of_opening(table, extent), round(TURN / extent)
    if extent > TURN:
        cause = (
            f"the rows cover {math.degrees(extent):.6g}°. Remove those past the last whole turn."
        )
        remedy = {}
    elif period - extent < CORRECTABLE * period:
        remedy = {"close": True}
    elif 1 < lobes <= MAX_LOBES and -1e-3 < TURN / lobes - extent < 1.5 * step:
        same_ends = abs(readings.values[0] - readings.values[-1]) < 0.1 * np.ptp(readings.values)
        remedy = {"lobes": lobes} if same_ends else remedy
    return _refusal(readings, cause, remedy)


def _advance(points: _Points, period: float, repeats: bool, turns: bool) -> float:
    """How far the mate goes in a period: as the closing row says, or as the rows round it imply."""
    t, values = points.t, points.values
    if repeats:
        return float((values[-1] - values[0]) * period / (t[-1] - t[0]))
    side = min(max(len(t) // 40, 3), len(t) // 2)
    seam = np.r_[t[-side:] - period, t[:side]] - t[0]
    known, lap = np.r_[values[-side:], values[:side]], np.repeat([1.0, 0.0], side)

    def estimate(degree: int) -> float:
        basis = np.c_[lap, np.vander(seam / np.ptp(seam), min(degree, 2 * side - 2) + 1)]
        return float(np.linalg.lstsq(basis, known, rcond=None)[0][0]) if side > 1 else plain

    plain = float((values[-1] - values[0]) * period / (t[-1] - t[0]))
    advance = estimate(4)
    doubt = 2 * abs(advance - estimate(2)) + 3 * points.doubt + 1e-4 * abs(advance)
    # The mate turns by a simple fraction of the driver's turn; the simplest in reach is meant.
    for mate_lobes in range(1, 13 if turns else 0):
        exact = round(advance / period * mate_lobes) / mate_lobes * period
        if exact and abs(exact - advance) <= doubt:
            return exact
    return advance


def _one_lobe(
    table: TableSettings, readings: Readings, points: _Points, period: float, is_law: bool
) -> tuple[_Points, int]:
    """Rows that cover several lobes, laid over each other. A law finds its own lobes."""
    lobes, size = table.order, points.precision.size
    searching = is_law and table.lobes is None
    if period < 1.5 * TURN / lobes and not searching:
        return points, lobes
    fit = join_rows(table, readings.kind, points.t, points.values, period, points.precision)
    whole, doubt = from_zero(fit.function, period, period), points.doubt + fit.miss
    turns = period / TURN
    if searching and np.ptp(points.values) > 10 * doubt:
        orders = range(2, min(MAX_LOBES, round(len(points.t) / turns / 3)) + 1)
        limit = min(doubt + 0.1 * NOTICEABLE * size, 0.01 * np.ptp(points.values))
        lobes = max(
            (n for n in orders if asymmetry(whole, period, round(n * turns)) <= limit), default=1
        )
    if (copies := round(lobes * turns)) == 1:
        return points, lobes
    apart = asymmetry(whole, period, copies)
    if apart > (CORRECTABLE if table.close else NOTICEABLE) * size + doubt:
        cause = (
            f"the rows cover {copies} lobes of {360 / lobes:.6g}°, which differ by up to "
            f"{readings.spell(apart)}."
        )
        if apart <= CORRECTABLE * size:
            raise table.refusal("lobes", cause, close=True)
        raise table.refusal("lobes", cause, **({"lobes": None} if table.lobes else {}))
    t = (points.t - points.t[0] + 1e-4) % (TURN / lobes) + points.t[0] - 1e-4
    order, precision = np.argsort(t), points.precision
    note = f"Its {copies} lobes, which differ by up to {readings.spell(apart)}, were averaged."
    folded = _Points(t[order], points.values[order], precision, points.slope, (*points.notes, note))
    folded = _merged(folded, readings)
    # Lobes that differ leave their rows in a zigzag, which is not the user's noise to declare.
    few = len(folded.t) < MANY and len(folded.t) * copies > len(points.t) and apart > doubt / 2
    if table.join == "lines":
        return folded, lobes
    if few or fit_points(folded.t, folded.values, TURN / lobes, precision, points.slope).scatter:
        smoothing = precision.smoothing if fit.scatter else apart / 2
        folded = replace(folded, precision=replace(precision, smoothing=smoothing))
    return folded, lobes


def _fitted(
    table: TableSettings, readings: Readings, points: _Points, period: float | None
) -> PointFit:
    """The curve through the points. Noisy ones are refused, with the smoothing that they need."""
    slope = (points.slope or 0.0) if readings.kind in MOTIONS else None
    fit = join_rows(table, readings.kind, points.t, points.values, period, points.precision, slope)
    if fit.scatter > CORRECTABLE * points.precision.size:
        raise ValueError("its rows jump about too much to be one curve. Check their values")
    if fit.scatter:
        cause = (
            f"the points scatter by about {readings.spell(fit.scatter)}, and a curve through "
            "each of them would be too rough for teeth."
        )
        enough = float(f"{fit.scatter / readings.factor:.2g}")
        raise table.refusal("smoothing", cause, smoothing=enough)
    return fit


def _nearly_closes(ratio: PPoly, points: _Points) -> bool:
    """Whether only the table's rounding or noise keeps the mate from closing."""
    mate_lobes = TURN / max(float(ratio.integrate(0, ratio.x[-1])), 1e-9)
    mismatch = abs(max(round(mate_lobes), 1) / mate_lobes - 1)
    return mismatch <= min(points.doubt / points.precision.size + 1e-4, 5 * NOTICEABLE)


def _describe(
    table: TableSettings, readings: Readings, points: _Points, fit: PointFit, period: float | None
) -> tuple[Finding, ...]:
    """A note on how the table was read, and warnings where the curve departs from its rows."""
    size = points.precision.size
    how = "passes through every point"
    if fit.miss > 1e-7 * size:
        how = f"passes within {readings.spell(fit.miss)} of every point"
    corners = f", and has {fit.corners} corner(s) in a lobe" if fit.corners else ""
    joined = "Lines join the points." if table.join == "lines" else f"The spline {how}{corners}."
    message = " ".join([*readings.remarks, *points.notes, joined])
    findings = [Finding("info", "table", message), *readings.findings]
    if readings.kind == "x/y" and table.join is None and len(points.t) < MANY:
        bulge = bulge_of(fit.function, points.t, points.values, period)
        findings += [bulge_warning(bulge)] * (bulge > VISIBLE_BULGE * size)
    if table.smoothing is None and fit.miss > NOTICEABLE * size:
        message = (
            f"The table's values are coarse, so the curve leaves them by up to "
            f"{readings.spell(fit.miss)}. Give more decimals, or set curve.smoothing to 0 to "
            "pass through them."
        )
        findings.append(Finding("warn", "table-coarse", message, remedy={"curve.smoothing": 0}))
    return tuple(findings)
