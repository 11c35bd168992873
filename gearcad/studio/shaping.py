"""Making any curve into a table of points, which can then be dragged."""

import math
import re
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from scipy.interpolate import CubicSpline

from gearcad.design.body import Body
from gearcad.design.design import Design
from gearcad.design.planetary import DEPTH
from gearcad.design.profile import Curve, ShapeCurve
from gearcad.errors import DesignError, millimetres
from gearcad.explore.editing import edited
from gearcad.mechanism.assemble import assemble_pitch_curves
from gearcad.mechanism.build import pitch_mechanism
from gearcad.numerics import Function, Reals, columns
from gearcad.pitch.polar import PolarCurve
from gearcad.pitch.sizing import SizedPair
from gearcad.studio.edits import with_curve

MOST_HANDLES = 72
BESIDE_A_STEP = 1e-7
"""In radians: how far to one side of a step its radius is taken."""
_CLOSE_ENOUGH = 1e-3
"""The share by which a table may leave the curve before it is given more points."""
_SHAPE_POINTS = 48


def curve_named(design: Design, table: str) -> Curve:
    """The design's own ``curve``, or that of a stage, such as ``stage.0.curve``."""
    stage = re.fullmatch(r"stage\.(\d{1,3})\.curve", table)
    if stage and int(stage[1]) < len(design.stage) and (curve := design.stage[int(stage[1])].curve):
        return curve
    if table != "curve":
        raise DesignError(table[:60], "there is no such curve.")
    return design.curve


def as_points(design: Design, text: str, table: str, quantity: str) -> dict[str, str]:
    """The ``text`` with a curve replaced by a table of its ``radius`` or its speed ``ratio``, and
    a ``notice`` of how closely that follows it. A fitted shape stays one, and is fitted anew."""
    if quantity not in ("radius", "ratio"):
        raise DesignError("shape", 'it must be "radius" or "ratio".')
    curve = curve_named(design, table)
    if quantity == "radius" and curve.stages > 1:
        raise DesignError("shape", "stages share this law, so no gear has it. Drag its ratio.")
    if quantity == "ratio" and (design.planetary or table != "curve"):
        raise DesignError("shape", "no plot shows this gear's own ratio. Drag its radius.")
    if quantity == "radius" and isinstance(curve, ShapeCurve) and curve.fit:
        return _as_corners(design, text, table, curve)
    alone = _as_a_pair(design, table)
    sized = pitch_mechanism(alone, quick=True).meshes[0].sized
    pair, polar = sized.pair, sized.pair.polar
    t, values, error = _sampled(polar, polar.radius if quantity == "radius" else pair.ratio)
    angles = np.degrees(t).round(6)
    keys = {
        "type": "table",
        "columns": f"angle/{quantity}",
        "lobes": polar.lobes if polar.lobes > 1 else None,
        "span": None if polar.closed else float(angles[-1]),
        "close": (polar.closed and quantity == "ratio") or None,
        "steps": bool(len(polar.steps)) or None,
        "unit": "mm" if quantity == "radius" or pair.slides else None,
        "smoothing": 0,
        "stages": curve.given().get("stages"),
        "points": [[a, rounded(b)] for a, b in zip(angles.tolist(), values, strict=True)],
    }
    prefix = table.removesuffix("curve")
    changes = {prefix + key: value for key, value in _same_size(alone, sized, quantity).items()}
    if design.planetary:  # The table has none of the old curve's keys, and only nearly its shape.
        changes = {"planetary.solve": DEPTH}
    others = [each for each in (design.curve, *(own.curve for own in design.stage)) if each]
    for name in filter(curve.uses, design.constants):
        if not any(each.uses(name) for each in others if each is not curve):
            changes[f"constants.{name}"] = None
    within = f"{max(error, 1e-4):.2%}"
    notice = f"The curve is now a table of {len(t)} points, which follows it within {within}."
    return {"text": edited(with_curve(text, keys, table=table), changes), "notice": notice}


def rounded(value: float) -> float:
    return float(f"{value:.6g}")


def _as_corners(design: Design, text: str, table: str, curve: ShapeCurve) -> dict[str, str]:
    """A fitted shape as a table of the few corners that follow it best."""
    shape = curve.silhouette(design.folder)
    ring, axis = shapely.LinearRing(columns(shape.points)), shape.axis
    tolerance = 1e-4 * ring.length
    while len((simple := ring.simplify(tolerance)).coords) > _SHAPE_POINTS + 1:
        tolerance *= 1.25
    keys = {
        "type": "table",
        "columns": "x/y",
        "join": "lines",
        "unit": "mm",
        "center": None if axis is None else [rounded(axis.real), rounded(axis.imag)],
        "points": [[round(x, 4), round(y, 4)] for x, y in simple.coords[:-1]],
    }
    kept = "fit", "favor", "lobes", "segments", "stages"
    notice = (
        f"The shape is now a table of {len(simple.coords) - 1} corners, which follows it within "
        f"{ring.hausdorff_distance(simple):.2g} mm. The gears are fitted anew after each drag."
    )
    return {"text": with_curve(text, keys, kept, table), "notice": notice}


def _as_a_pair(design: Design, table: str) -> Design:
    """One of the design's curves as a lone pair, whatever comes before or after it."""
    alone = replace(design, planetary=None, ring=Body(), carrier=Body(), trace=None, stage=())
    if table == "curve":
        return replace(alone, curve=replace(design.curve, stages=1))
    index = int(table.split(".")[1])
    own = design.stage[index]
    laid = assemble_pitch_curves(design, quick=True).stages[design.curve.stages + index]
    teeth = laid.plan.teeth
    if teeth and laid.plan.curve and not (laid.plan.curve.has_size or own.mate.center_distance):
        teeth = replace(teeth, module=laid.sized.module)
    curve = curve_named(design, table)
    return replace(alone, curve=curve, mate=own.mate, corners=own.corners, teeth=teeth)


def _sampled(polar: PolarCurve, function: Function) -> tuple[Reals, Reals, float]:
    """As few angles as follow one lobe, their values, and the greatest share that a spline through
    them is off by. At a step there are two rows with one angle."""
    is_periodic = polar.closed and not len(polar.steps)
    edges = np.r_[polar.steps, polar.steps[:1] + polar.lobe_angle]
    if not polar.closed or is_periodic:
        edges = np.r_[0, polar.steps, polar.lobe_angle]
    least = (12 if polar.lobes < 3 else 8) if polar.closed else 8
    most = max(MOST_HANDLES // (len(edges) - 1) - (not is_periodic), 3)
    for count in (*range(least, most, least), most):
        t = np.linspace(edges[:-1], edges[1:], count + 1).T
        inside = t.clip(t[:, :1] + BESIDE_A_STEP, t[:, -1:] - BESIDE_A_STEP)
        values, error = function(inside.ravel()).reshape(t.shape), 0.0
        for angles, own in zip(t, values, strict=True):
            own[-1] = own[0] if is_periodic else own[-1]
            spline = CubicSpline(angles, own, bc_type="periodic" if is_periodic else "not-a-knot")
            between = np.linspace(angles[0], angles[-1], 4 * count + 1)[1:-1]
            error = max(error, float(np.abs(spline(between) / function(between) - 1).max()))
        if error < _CLOSE_ENOUGH:
            break
    kept = slice(-1 if is_periodic else None)
    return t.ravel()[kept], values.ravel()[kept], error


def _same_size(design: Design, sized: SizedPair, quantity: str) -> dict[str, Any]:
    """A ratio has no size and an open curve no distance of its own, so the present one is kept."""
    pair, curve = sized.pair, sized.pair.polar
    changes: dict[str, Any] = {"mate.swing": None}
    if pair.rolling.on_cones and not curve.closed and quantity == "radius":
        changes["mate.swing"] = round(math.degrees(pair.advance(np.array(curve.span))), 6)
    if curve.closed and pair.mate_lobes != curve.lobes:
        changes["mate.lobes"] = pair.mate_lobes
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
    if "teeth.module" in changes:
        changes["teeth.diametral_pitch"] = None
    return changes
