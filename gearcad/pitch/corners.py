"""Finding a pitch curve's corners, and splicing blends over them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gearcad.design.corners import Corners
from gearcad.errors import DesignError
from gearcad.geometry.piecewise import approximate, either_side, samples, with_ends
from gearcad.numerics import Reals
from gearcad.pitch import blends
from gearcad.pitch.blends import Blend, NoBlendError
from gearcad.pitch.polar import PolarCurve

LEAST_TURN = 1e-5
"""The jump in direction, in radians, from which a join counts as a corner."""
MAX_CORNERS = 400


@dataclass(frozen=True)
class Corner:
    """A corner in the driver's first lobe. ``turn`` is positive if it is convex."""

    angle: float
    turn: float
    room: float
    """Half the angle to the nearest other corner, or the whole angle to an open end."""
    half_width: float = 0.0
    """For a fillet that counts as a corner."""

    @property
    def sense(self) -> str:
        return "convex" if self.turn > 0 else "concave"


def find_corners(curve: PolarCurve) -> list[Corner]:
    """Every jump in the curve's direction."""
    radius = either_side(curve.lobe)[1]
    before, after = (np.arctan2(slope, radius) for slope in either_side(curve.lobe, 1))
    turns = before - after
    turns[0] *= curve.closed
    if len(curve.steps):
        turns[np.isin(curve.lobe.x[:-1], curve.steps)] = 0  # No teeth cross a step.
    found = np.flatnonzero(np.abs(turns) > LEAST_TURN)
    if not len(found):
        return []
    if len(found) > MAX_CORNERS:
        cause = f"it has {len(found):,} corners in a lobe, and the limit is {MAX_CORNERS}."
        raise DesignError("curve", f"{cause} Give it as a smooth curve, or ask for curve.fit.")
    angles, end = curve.lobe.x[found], curve.lobe_angle
    outer = (
        (angles[-1] - end, angles[0] + end) if curve.closed else (-angles[0], 2 * end - angles[-1])
    )
    gaps = np.diff(np.r_[outer[0], angles, outer[1]])
    rooms = np.minimum(gaps[:-1], gaps[1:]) / 2
    return [Corner(*map(float, row)) for row in zip(angles, turns[found], rooms, strict=True)]


def tight_fillets(curve: PolarCurve, radius: float) -> list[Corner]:
    """Every stretch that bends more sharply than the radius, as a corner of the same turn."""
    t = samples(curve.lobe, 8)
    middles, steps = (t[1:] + t[:-1]) / 2, np.diff(t)
    bends = curve.curvature(middles)
    sense = np.sign(bends) * (np.abs(bends) * radius > 1)
    runs = np.split(np.arange(len(sense)), np.flatnonzero(np.diff(sense)) + 1)
    turns = bends * curve.speed(middles) * steps
    found = [(t[run[0]], t[run[-1] + 1], turns[run].sum()) for run in runs if sense[run[0]]]
    if curve.closed and len(found) > 1 and sense[0] == sense[-1] != 0:
        # The first and the last are one fillet, which lies across t = 0.
        start, _, turn = found.pop()
        found[0] = start - curve.lobe_angle, found[0][1], found[0][2] + turn
    return [
        Corner(float(start + end) / 2, float(turn), 0.0, float(end - start) / 2)
        for start, end, turn in found[:MAX_CORNERS]
    ]


def chosen_blends(curve: PolarCurve, corners: Sequence[Corner], table: Corners) -> list[Blend]:
    """Blends by one of the papers' methods. Where it has no solution, say which method has."""
    try:
        return _blend_all(curve, corners, table)
    except NoBlendError as error:
        corner = error.args[0]
        cause = (
            f'method "{table.method}" has no solution at the {corner.sense} corner '
            f"at {math.degrees(corner.angle):.2f}°"
        )
        if table.method in ("energy", "inertia") and corner.turn > 0:
            cause += ": its curves bend away from the axis, so they fit only concave corners"
    widest = math.degrees(min(corner.room for corner in corners))
    remedy: dict[str, Any] = {"corners.method": "keep"}
    for share in (0.3, 0.1, 0.03, 0.01):
        other = Corners(method="width", half_width=max(0.05, round(share * widest, 2)))
        try:
            _blend_all(curve, corners, other)
        except NoBlendError:
            continue
        remedy = {"corners.method": "width", "corners.half_width": other.half_width}
        break
    unused = {f"corners.{name}": None for name in table.given()}
    raise DesignError("corners.method", f'{cause}. With teeth, "auto" has one.', unused | remedy)


def _blend_all(curve: PolarCurve, corners: Sequence[Corner], table: Corners) -> list[Blend]:
    found = []
    for corner in corners:
        try:
            if table.time:
                blend = blends.time_blend(curve, corner.angle, table.time)
            elif table.half_width:
                blend = blends.width_blend(curve, corner.angle, math.radians(table.half_width))
            else:
                power = 2 if table.method == "energy" else 3
                blend = blends.power_blend(curve, corner.angle, corner.room, power)
        except ValueError:
            raise NoBlendError(corner) from None
        if _reaches_a_step(curve, blend.start + blend.half_width, blend.half_width):
            raise NoBlendError(corner)
        found.append(blend)
    starts = [blend.start for blend in found[1:]]
    starts.append(curve.lobe_angle + (found[0].start if curve.closed else 0))
    for corner, blend, following in zip(corners, found, starts, strict=True):
        if blend.end > following or (blend.start < 0 and not curve.closed):
            raise NoBlendError(corner)
    return found


def rounding_blends(
    curve: PolarCurve, corners: Sequence[Corner], radius: float, shortest: float
) -> list[Blend]:
    """Cubic blends that round each corner to about ``radius``; those that overlap become one."""
    end = curve.lobe_angle
    spans: list[list[float]] = []
    for corner in corners:
        sides = corner.angle + np.array([-1, 1]) * (corner.half_width + 1e-9)
        half = max(radius * abs(corner.turn), shortest) / 2 / float(curve.speed(sides).mean())
        half = min(max(half, 1.2 * corner.half_width), 0.45 * end)
        if _reaches_a_step(curve, corner.angle, half):
            raise NoBlendError
        spans.append([corner.angle - half, corner.angle + half, corner.angle])
    spans.sort()
    merged = spans[:1]
    for span in spans[1:]:
        if span[0] < merged[-1][1]:
            merged[-1][1] = max(merged[-1][1], span[1])
        else:
            merged.append(span)
    while curve.closed and len(merged) > 1 and merged[-1][1] - end > merged[0][0]:
        last = merged.pop()
        merged[0][:2] = min(merged[0][0], last[0] - end), max(merged[0][1], last[1] - end)
    if not curve.closed:
        merged = [[max(start, 0), min(stop, end), angle] for start, stop, angle in merged]
    elif merged[0][1] - merged[0][0] >= end:
        raise NoBlendError
    return [blends.cubic_blend(curve, angle, start, stop) for start, stop, angle in merged]


def arc_blends(curve: PolarCurve, corners: Sequence[Corner], radius: float) -> list[Blend]:
    """Round each corner of a polygon exactly; no blends if there is no room for such arcs."""
    found = [blends.arc_blend(curve, each.angle, radius) for each in corners]
    for corner, blend in zip(corners, found, strict=True):
        reaches = corner.angle - blend.start, blend.end - corner.angle
        is_roomy = all(0 < each < corner.room for each in reaches)
        if (
            not is_roomy
            or corner.half_width
            or _reaches_a_step(curve, corner.angle, 2 * blend.half_width)
        ):
            return []
    return found


def _reaches_a_step(curve: PolarCurve, middle: float, half_width: float) -> bool:
    apart = np.abs(curve.steps - middle)
    apart = np.minimum(apart, np.abs(curve.lobe_angle - apart)) if curve.closed else apart
    return bool((apart <= half_width).any())


def splice(curve: PolarCurve, chosen: Sequence[Blend]) -> PolarCurve:
    """The curve with the blends in place of its corners."""
    end = curve.lobe_angle

    def covered(t: Reals, blend: Blend) -> Reals:
        return blend.start + (t - blend.start) % end if curve.closed else t

    def radius(t: Reals) -> Reals:
        result = np.array(curve.lobe(t))
        for blend in chosen:
            angle = covered(t, blend)
            inside = (angle > blend.start) & (angle < blend.end)
            result[inside] = blend.radius(angle[inside])
        return result

    ends = np.array([(blend.start, blend.end) for blend in chosen]).ravel() % end
    kept = curve.lobe.x
    for blend in chosen:
        angle, margin = covered(kept, blend), 1e-4 * end
        kept = kept[(angle < blend.start - margin) | (angle > blend.end + margin)]
    return replace(curve, lobe=approximate(radius, with_ends(np.r_[kept, ends], 0, end)))
