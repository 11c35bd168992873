"""What runs between a table's rows: a spline or straight lines, with steps or without."""

import math

import numpy as np
from scipy.interpolate import PPoly

from gearcad.errors import DesignError, Option
from gearcad.geometry.piecewise import approximate
from gearcad.importers.columns import Readings
from gearcad.importers.pieces import between, from_zero
from gearcad.importers.point_fit import PointFit, fit_points
from gearcad.importers.settings import TableSettings
from gearcad.importers.spline import MAX_THROUGH, Precision
from gearcad.importers.walls import is_wall, with_steps
from gearcad.numerics import TURN, Reals
from gearcad.results import Finding

SHAPES = ("x/y", "angle/radius")
MOTIONS = ("angle/angle", "angle/travel")
VISIBLE_BULGE = 0.05
"""Of a shape's reach. A spline that leaves its chords by more is another shape to the eye."""
_SAME_ANGLE = 1e-6
"""In radians."""


def join_rows(
    table: TableSettings,
    kind: str,
    t: Reals,
    values: Reals,
    period: float | None,
    precision: Precision,
    slope: float | None = None,
) -> PointFit:
    """As `fit_points`, but by lines if the table asks for them."""
    if table.join != "lines":
        return fit_points(t, values, period, precision, slope)
    if len(t) > MAX_THROUGH:
        cause = f"lines join at most {MAX_THROUGH:,} points, and there are {len(t):,}."
        raise table.refusal("join", cause, join=None)
    if period:
        t, values = np.r_[t, t[0] + period], np.r_[values, values[0]]
    rises = np.diff(values) / np.diff(t)
    if slope is not None:
        return PointFit(PPoly(rises[None] + slope, t), 0.0)
    if kind not in SHAPES:
        return PointFit(PPoly(np.array([rises, values[:-1]]), t), 0.0)
    if np.diff(t).max() > 0.99 * math.pi:
        raise ValueError("a line between two of its points passes through the axis, or behind it")
    return PointFit(approximate(lambda at: _on_chords(t, values, at), t), 0.0)


def bulge_warning(bulge: float) -> Finding:
    """For a few points of which the design does not say how they are joined."""
    message = (
        f"The points were joined by a spline, which stands up to {bulge:.3g} mm from the straight "
        "lines between them. curve.join says which is meant."
    )
    options = (
        Option({"curve.join": "lines"}, "a polygon with these corners"),
        Option({"curve.join": "spline"}, "as it is"),
    )
    return Finding("warn", "table-join", message).offering(options)


def bulge_of(function: PPoly, t: Reals, radii: Reals, period: float | None) -> float:
    """How far a radius, which starts where the rows do, stands from their chords."""
    if period:
        t, radii = np.r_[t, t[0] + period], np.r_[radii, radii[0]]
    at = (t[:-1, None] + np.diff(t)[:, None] * [0.25, 0.5, 0.75]).ravel()
    return float(np.abs(function(at) - _on_chords(t, radii, at)).max())


def stepped_rows(table: TableSettings, readings: Readings) -> tuple[PPoly, float | None] | None:
    """A radius or a ratio with steps, from t = 0, and its span if it is open; None if it has none.

    A step is two rows at one angle, or a last row that does not lead back to the first.
    """
    way = 1 if readings.t[-1] >= readings.t[0] else -1
    t, values = readings.t[::way], readings.values[::way]
    if values.min() <= 0 or np.diff(t).min() < -math.radians(3):
        return None  # The usual reading says what is wrong with such rows.
    period = None if table.span else TURN / table.order
    if period:
        t, values = _round_once(table, readings, t, values, period)
    places = values * np.exp(1j * t)
    walls = np.diff(t) < _SAME_ANGLE
    walls |= is_wall(places[:-1], places[1:]) & (readings.kind in SHAPES)
    if not (walls & (np.diff(values) != 0)).any():
        return None
    if period:  # From just after a wall, so that no stretch is cut in two.
        first = int(walls.argmax()) + 1
        t, values = (
            np.r_[t[first:], t[1 : first + 1] + period],
            np.r_[values[first:], values[1 : first + 1]],
        )
        walls = np.roll(walls, -first)
    smoothing = None if table.smoothing is None else table.smoothing * readings.factor
    precision = Precision(float(values.max()), readings.rounding, smoothing)
    runs = [run for run in np.split(np.arange(len(t)), np.flatnonzero(walls) + 1) if len(run) > 1]
    fits = [join_rows(table, readings.kind, t[run], values[run], None, precision) for run in runs]
    function = with_steps([each.function for each in fits], period)
    if period:
        return from_zero(function, period, period), None
    span = min(math.radians(table.span or 0), float(np.ptp(function.x)))
    return between(PPoly(function.c, function.x - function.x[0]), 0, span), span


def _round_once(
    table: TableSettings, readings: Readings, t: Reals, values: Reals, period: float
) -> tuple[Reals, Reals]:
    """The rows, with the first one again a period later."""
    gap, step = t[0] + period - t[-1], np.diff(t).max()
    if not -math.radians(3) < gap < 2.5 * step:
        cause = (
            f"with steps, the rows must cover one lobe of {math.degrees(period):.6g}°, and they "
            f"cover {math.degrees(np.ptp(t)):.6g}°."
        )
        lobes = max(round(TURN / np.ptp(t)), 1) if np.ptp(t) else 1
        raise DesignError(
            readings.key, cause, {"curve.lobes": lobes} if lobes != table.order else {}
        )
    rate = (values[-1] - values[-2]) / max(t[-1] - t[-2], _SAME_ANGLE)
    if gap > _SAME_ANGLE and abs(values[0] - values[-1]) > 4 * abs(rate) * gap + 0.01 * values[0]:
        # The last stretch is carried on to the wall.
        t, values = np.r_[t, t[0] + period], np.r_[values, values[-1] + rate * gap]
    elif abs(gap) <= _SAME_ANGLE and math.isclose(values[0], values[-1], rel_tol=1e-6):
        t, values = t[:-1], values[:-1]
    return np.r_[t, t[0] + period], np.r_[values, values[0]]


def _on_chords(t: Reals, radii: Reals, at: Reals) -> Reals:
    """The polar equation of the line through each point and the next."""
    row = np.clip(np.searchsorted(t, at) - 1, 0, len(t) - 2)
    weights = np.sin(t[row + 1] - at) / radii[row] + np.sin(at - t[row]) / radii[row + 1]
    return np.asarray(np.sin(t[row + 1] - t[row]) / weights)
