"""The handles on a table's points, and what dragging one does to the table."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from gearcad.design.data_curves import Tabulated
from gearcad.design.design import Design
from gearcad.design.profile import Curve
from gearcad.errors import DesignError
from gearcad.explore.editing import edited
from gearcad.explore.limits import is_number
from gearcad.gearing import gearing_of
from gearcad.geometry.placement import in_plane, inverse
from gearcad.importers.columns import read_rows
from gearcad.mechanism.model import Mechanism, Member, Mesh
from gearcad.numerics import TURN, Reals, columns
from gearcad.studio.shaping import BESIDE_A_STEP, MOST_HANDLES, curve_named, rounded

_QUANTITIES = {"angle/radius": "radius", "x/y": "radius", "angle/ratio": "ratio"}


def handles(mechanism: Mechanism) -> list[dict[str, Any]]:
    """For each curve that can be dragged. A ratio has ``angles`` and ``values`` on its plot; a
    radius or a fitted shape has ``points`` in the frame of its ``part``."""
    return [each for own in _curves(mechanism) if (each := _handles(mechanism, *own))]


def dragged(design: Design, text: str, of: str, row: int, factor: float) -> str:
    """The design with one point's radius or ratio multiplied by ``factor``."""
    table = _table(design, of, row, factor)
    points, t, period = np.array(table.points), _angles(table), TURN / table.order
    # A closed table may end with its first point again, and then both move.
    apart = np.abs((t - t[row] + period / 2) % period - period / 2)
    moved = np.arange(len(t)) == row if table.span or table.steps else apart < 1e-6
    scales = np.where(moved, min(max(factor, 0.05), 20), 1)
    is_closed_law = table.columns == "angle/ratio" and not table.span
    if table.columns == "x/y":
        centre = np.array(table.center or (0, 0))
        points = centre + (points - centre) * scales[:, None]
    elif is_closed_law and not gearing_of(design.mate).rolling.freedom.slides:
        points[:, 1] = _closed_again(t, points[:, 1], scales, moved, period)
    else:
        points[:, 1] *= scales
    closes = {f"{of}.close": True} if is_closed_law else {}
    return edited(text, {f"{of}.points": _rows(table, points), **closes})


def shifted(design: Design, text: str, of: str, row: int, shift: Sequence[float]) -> str:
    """The design with one corner of a fitted shape moved, in the table's own units."""
    table = _table(design, of, row, *shift)
    if len(shift) != 2 or table.columns != "x/y":
        raise DesignError(f"{of}.points", "only x/y points can be moved in any direction.")
    points = np.array(table.points)
    points[(points == points[row]).all(axis=1)] += shift
    return edited(text, {f"{of}.points": _rows(table, points)})


def _curves(mechanism: Mechanism) -> Iterator[tuple[str, Curve | None, Mesh, float]]:
    """Each curve's dotted name, its table, its mesh, and its t at the pitch point at the start."""
    design = mechanism.design
    yield "curve", design.curve, mechanism.meshes[0], 0.0
    for index, stage in enumerate(design.stage):
        mesh = mechanism.meshes[design.curve.stages + index]
        yield f"stage.{index}.curve", stage.curve, mesh, math.radians(stage.phase)


def _handles(
    mechanism: Mechanism, of: str, table: Curve | None, mesh: Mesh, phase: float
) -> dict[str, Any] | None:
    """One curve's handles; None if it is no table that can be dragged."""
    if not isinstance(table, Tabulated) or not _can_drag(table):
        return None
    pair, driver = mesh.pair, mechanism.by_name[mesh.names[0]]
    found = {"of": of, "part": driver.name, "quantity": _QUANTITIES[table.columns or ""]}
    if table.fit:
        return None if driver.given is None else found | _corners(mechanism.design, table, driver)
    t = _angles(table)
    t = t if pair.polar.closed else t - t.min()
    if table.steps:  # Each of the two rows at a step belongs to the side that it has neighbours on.
        ends = np.r_[np.diff(t) < BESIDE_A_STEP, True]
        t = t + np.where(ends, -BESIDE_A_STEP, BESIDE_A_STEP)
    t = t % pair.polar.span if pair.polar.closed else t
    if found["quantity"] == "ratio":
        whole = mechanism.meshes[table.stages - 1].motion
        values = pair.ratio(t) if table.stages == 1 else whole.rates(t)[0]
        on_plot = {"angles": np.degrees(t).tolist(), "values": values.tolist()}
        return found | on_plot if of == "curve" else None
    if table.stages > 1:  # No gear has that curve.
        return None
    if of == "curve":
        points = pair.polar.radius(t) * np.exp(1j * t)
    else:  # A stage's t grows as its shaft turns, whichever way that is.
        turned = mesh.motion.direction * (t - phase)
        rotation = in_plane(inverse(driver.placement) @ mesh.frame)[0]
        points = pair.polar.radius(mesh.motion.start + turned) * np.exp(1j * turned) * rotation
    return found | {"points": columns(points).tolist()}


def _corners(design: Design, table: Tabulated, driver: Member) -> dict[str, Any]:
    """The gear carries the given shape moved, scaled and perhaps mirrored. ``back`` undoes that
    for a shift."""
    assert driver.given is not None
    shape, rows = table.silhouette(design.folder).points, read_rows(table, design.folder)
    assert rows.points is not None
    known = np.c_[columns(shape), np.ones(len(shape))]
    onto = np.linalg.lstsq(known, columns(driver.given), rcond=None)[0]
    return {
        "quantity": "shape",
        "points": (columns(rows.points) @ onto[:2] + onto[2]).tolist(),
        "back": (np.linalg.inv(onto[:2]) / rows.factor).tolist(),
    }


def _table(design: Design, of: str, row: int, *numbers: float) -> Tabulated:
    table = curve_named(design, of)
    if not isinstance(table, Tabulated) or not _can_drag(table):
        raise DesignError(f"{of}.points", "this curve has no points to drag.")
    if not 0 <= row < len(table.points or ()) or not all(map(is_number, numbers)):
        raise DesignError(f"{of}.points", "there is no such point.")
    return table


def _rows(table: Tabulated, points: Reals) -> list[list[float]]:
    """Those that have not moved keep all their digits."""
    return [
        [old if old == new else rounded(new) for old, new in zip(before, after, strict=True)]
        for before, after in zip(table.points or (), points.tolist(), strict=True)
    ]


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
    is_plain = table.columns in (("x/y",) if table.fit else _QUANTITIES) and not table.segments
    return is_plain and 3 <= len(table.points or ()) <= MOST_HANDLES


def _angles(table: Tabulated) -> Reals:
    first, second = np.array(table.points).T
    if table.columns == "x/y":
        x, y = table.center or (0, 0)
        return np.asarray(np.unwrap(np.arctan2(second - y, first - x)))
    return np.asarray(first if table.angle_unit == "rad" else np.radians(first))
