"""Shaping a curve by hand: any curve becomes a table of points, and each point a handle."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from gearcad.design.body import Body
from gearcad.design.data_curves import Tabulated
from gearcad.design.design import Design
from gearcad.design.planetary import DEPTH
from gearcad.errors import DesignError, millimetres
from gearcad.explore.editing import edited
from gearcad.gearing import gearing_of
from gearcad.mechanism.build import pitch_mechanism
from gearcad.mechanism.model import Mechanism
from gearcad.numerics import Reals
from gearcad.studio.edits import with_curve

MOST_HANDLES = 72
_QUANTITIES = {"angle/radius": "radius", "x/y": "radius", "angle/ratio": "ratio"}


def as_points(design: Design, text: str, quantity: str) -> str:
    """The design with its curve replaced by a table of its ``radius`` or its speed ``ratio``."""
    if quantity not in _QUANTITIES.values():
        raise DesignError("shape", 'it must be "radius" or "ratio".')
    sized = pitch_mechanism(_first_pair(design), quick=True).meshes[0].sized
    pair, curve = sized.pair, sized.pair.polar
    count = (12 if curve.lobes < 3 else 8) if curve.closed else 9
    t = np.linspace(0, curve.lobe_angle, count, endpoint=not curve.closed)
    values = curve.radius(t) if quantity == "radius" else pair.ratio(t)
    angles = np.degrees(t).round(6)
    table = {
        "type": "table",
        "columns": f"angle/{quantity}",
        "lobes": curve.lobes if curve.lobes > 1 else None,
        "span": None if curve.closed else float(angles[-1]),
        "close": (curve.closed and quantity == "ratio") or None,
        "unit": "mm" if quantity == "radius" or pair.slides else None,
        "smoothing": 0,
        "stages": design.curve.given().get("stages"),
        "points": [[a, _rounded(b)] for a, b in zip(angles.tolist(), values, strict=True)],
    }
    changes: dict[str, Any] = {"mate.swing": None}
    if pair.rolling.on_cones and not curve.closed and quantity == "radius":
        changes["mate.swing"] = round(math.degrees(pair.advance(np.array(curve.span))), 6)
    if curve.closed and pair.mate_lobes != curve.lobes:
        changes["mate.lobes"] = pair.mate_lobes
    # A ratio has no size and an open curve no distance of its own, so the present one is kept.
    teeth = design.teeth and design.teeth.metric
    is_sized = teeth and teeth.count and teeth.module and (curve.closed or quantity == "ratio")
    if (quantity == "ratio" or not curve.closed) and not design.mate.center_distance:
        if pair.rolling.is_parallel and not is_sized:
            changes["mate.center_distance"] = millimetres(pair.center_distance)
        elif pair.rolling.is_parallel and not curve.closed:
            changes["teeth.module"] = millimetres(sized.module)
        elif teeth and not pair.rolling.is_parallel and not pair.slides:
            changes |= {"teeth.count": sized.count, "teeth.module": millimetres(sized.module)}
        if not curve.closed and quantity == "radius" and teeth and pair.rolling.is_parallel:
            changes |= {"teeth.count": sized.count, "teeth.module": None}
    if design.planetary:  # The table has none of the old curve's keys, and only nearly its shape.
        changes = {"planetary.solve": DEPTH}
    if "teeth.module" in changes:
        changes["teeth.diametral_pitch"] = None
    return edited(with_curve(text, table), changes)


def _first_pair(design: Design) -> Design:
    """The design's own curve as one pair, whatever follows it or shares its law."""
    alone = replace(design, planetary=None, ring=Body(), carrier=Body(), trace=None)
    return replace(alone, curve=replace(design.curve, stages=1), stage=())


def handles(mechanism: Mechanism) -> dict[str, Any] | None:
    """Where each of a table's points lies on the built curve; None if none can be dragged."""
    table, pair = mechanism.design.curve, mechanism.meshes[0].pair
    if not isinstance(table, Tabulated) or not _can_drag(table):
        return None
    quantity, t = _QUANTITIES[table.columns or ""], _angles(table)
    t = t % pair.polar.span if pair.polar.closed else t - t.min()
    if table.stages > 1 and quantity == "radius":  # No gear has that curve.
        return None
    if quantity == "radius":
        values = pair.polar.radius(t)
    elif table.stages == 1:
        values = pair.ratio(t)
    else:
        values = mechanism.meshes[table.stages - 1].motion.rates(t)[0]
    return {"quantity": quantity, "angles": np.degrees(t).tolist(), "values": values.tolist()}


def dragged(design: Design, text: str, row: int, factor: float) -> str:
    """The design with one point's radius or ratio multiplied by ``factor``."""
    table = design.curve
    if not isinstance(table, Tabulated) or not _can_drag(table):
        raise DesignError("curve.points", "this curve has no points to drag.")
    points, t = np.array(table.points), _angles(table)
    if not 0 <= row < len(points) or not math.isfinite(factor):
        raise DesignError("curve.points", "there is no such point.")
    period = math.tau / table.order
    # A closed table may end with its first point again, and then both move.
    apart = np.abs((t - t[row] + period / 2) % period - period / 2)
    moved = np.arange(len(t)) == row if table.span else apart < 1e-6
    scales = np.where(moved, min(max(factor, 0.05), 20), 1)
    if table.columns == "x/y":
        centre = np.array(table.center or (0, 0))
        points = centre + (points - centre) * scales[:, None]
    elif (
        table.columns == "angle/ratio"
        and not table.span
        and not gearing_of(design.mate).rolling.freedom.slides
    ):
        points[:, 1] = _closed_again(t, points[:, 1], scales, moved, period)
    else:
        points[:, 1] *= scales
    rows = [
        [old if old == new else _rounded(new) for old, new in zip(before, after, strict=True)]
        for before, after in zip(table.points or (), points.tolist(), strict=True)
    ]
    closes = {"curve.close": True} if table.columns == "angle/ratio" and not table.span else {}
    return edited(text, {"curve.points": rows, **closes})


def _closed_again(t: Reals, ratios: Reals, scales: Reals, moved: Any, period: float) -> Reals:
    """The other points give way, so that the mate still turns as far."""
    order = np.argsort(t % period)
    gaps = np.diff(np.r_[t[order] % period, t[order[0]] % period + period])
    weights = np.empty_like(t)
    weights[order] = gaps + np.roll(gaps, 1)
    shares = weights * ratios
    left = shares.sum() - (shares * scales)[moved].sum()
    return np.asarray(ratios * np.where(moved, scales, max(left / shares[~moved].sum(), 0.05)))


def _can_drag(table: Tabulated) -> bool:
    is_plain = table.columns in _QUANTITIES and not (table.segments or table.fit or table.steps)
    return is_plain and 3 <= len(table.points or ()) <= MOST_HANDLES


def _angles(table: Tabulated) -> Reals:
    first, second = np.array(table.points).T
    if table.columns == "x/y":
        x, y = table.center or (0, 0)
        return np.asarray(np.unwrap(np.arctan2(second - y, first - x)))
    return np.asarray(first if table.angle_unit == "rad" else np.radians(first))


def _rounded(value: float) -> float:
    return float(f"{value:.6g}")
