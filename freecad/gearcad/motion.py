"""The motion as tables in the document, so that turning the gears never needs a build.

``Motion`` has the first pair's law, and ``Frames`` each gear's place. For a train or a trace,
``Linkage`` says how each gear follows from that, in the terms of `gearcad.pitch.motion`. Where
axes are carried round, ``Motion`` has the output's law, and ``Linkage`` tables for each member.
"""

import cmath
import json
import math
from bisect import bisect_right
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import FreeCAD
import numpy as np

from gearcad.errors import ConvergenceError
from gearcad.numerics import Function, Reals

if TYPE_CHECKING:
    from gearcad.mechanism.model import Mechanism, Member
    from gearcad.pitch.pair import PitchPair

_TOLERANCE = 1e-8
"""In radians, or in millimetres for a rack."""
_CARRIED_TOLERANCE = 1e-6
"""The same for motions whose slopes come from differences, over this step of the travel too."""
_MOST_HALVINGS = 30
_AXIS = FreeCAD.Vector(0, 0, 1)


def store_motion(pair: Any, mechanism: "Mechanism") -> None:
    """Put in the pair all that turning its gears needs."""
    members = mechanism.members
    is_carried = any(member.orbit for member in members)
    (_store_carried if is_carried else _store_stages)(pair, mechanism)
    pair.Frames = [FreeCAD.Placement(FreeCAD.Matrix(*each.placement.ravel())) for each in members]
    pair.Slides = bool(members[1].stroke)
    pair.HasEnds = math.isfinite(mechanism.end) or any(each.stroke for each in members)
    pair.Travel = math.degrees(mechanism.cycle)


def _store_carried(pair: Any, mechanism: "Mechanism") -> None:
    """Each member's angle; and for one that is carried, the bearing and distance of its axis."""
    law, period = mechanism.drive.law, mechanism.drive.period

    def tables(member: "Member") -> list[list[float]]:
        laws: list[Function] = [member.position]
        if orbit := member.orbit:
            # An axis never strays by half a turn from where the mean of its way would put it.
            around = np.unwrap(np.angle(orbit(np.linspace(0, period, 65))))
            rate = (around[-1] - around[0]) / period
            laws.append(
                lambda t: rate * t + np.angle(orbit(t) / np.exp(1j * (around[0] + rate * t)))
            )
            laws.append(lambda t: np.abs(orbit(t)))
        return [_by_differences(each, period) for each in laws]

    pair.Motion = _by_differences(lambda t: law.sign * law.advance(t), period)
    pair.Linkage = json.dumps({"members": {each.name: tables(each) for each in mechanism.members}})


def _store_stages(pair: Any, mechanism: "Mechanism") -> None:
    """The first pair's law; and for a train, each further law and the shaft that drives it."""
    members, meshes = mechanism.members, mechanism.meshes
    motions = [meshes[0].motion.source, *(mesh.motion for mesh in meshes)]
    linkage = {
        "stages": [
            {
                "source": motions.index(mesh.motion.source),
                "start": mesh.motion.start,
                "direction": mesh.motion.direction,
                "law": _tabulated(mesh.pair, 1.0),
            }
            for mesh in meshes[1:]
        ],
        "gears": [
            [each.name, motions.index(each.motion), _factor(each), bool(each.stroke)]
            for each in members
        ],
        "swings": bool(mechanism.trace and mechanism.trace.swings),
    }
    pair.Motion = _tabulated(meshes[0].pair, _factor(members[1]))
    pair.Linkage = json.dumps(linkage) if meshes[1:] or linkage["swings"] else ""


def angle_in_travel(pair: Any) -> float:
    """The driver's travel in degrees. A mechanism with ends stops at them."""
    angle = float(pair.Angle.Value) if math.isfinite(pair.Angle.Value) else 0.0
    return min(max(angle, 0.0), float(pair.Travel)) if pair.HasEnds else angle


def output_position(pair: Any) -> float:
    """Of the last driven part, or of a planetary set's output."""
    if "members" in json.loads(pair.Linkage or "{}"):
        return math.degrees(_looked_up(pair.Motion, math.radians(angle_in_travel(pair))))
    return list(positions(pair).values())[-1][0]


def positions(pair: Any) -> dict[str, tuple[float, bool]]:
    """By role: each gear's anticlockwise angle in degrees or its place in mm, and which it is."""
    travel = math.radians(angle_in_travel(pair))
    first = _looked_up(pair.Motion, travel)
    linkage = json.loads(pair.Linkage or "{}")
    gears = linkage.get("gears", [["driver", 0, -1, False], ["driven", 1, 1, pair.Slides]])
    # The first pair's table has its mate's factor in it.
    advances = [travel, first / gears[1][2]]
    for stage in linkage.get("stages", ()):
        law, start, direction = stage["law"], stage["start"], stage["direction"]
        t = start + direction * advances[stage["source"]]
        advances.append(direction * (_looked_up(law, t) - _looked_up(law, start)))
    return {
        role: ((float if slides else math.degrees)(factor * advances[shaft]), slides)
        for role, shaft, factor, slides in gears
    }


def placements(pair: Any) -> dict[str, FreeCAD.Placement]:
    """Where each gear stands, by its role. A traced path stands still."""
    if members := json.loads(pair.Linkage or "{}").get("members"):
        return _carried_placements(pair, members) | {"trace": pair.Placement}
    moves = {
        role: FreeCAD.Placement(
            FreeCAD.Vector(0, position * slides, 0), _AXIS, position * (not slides)
        )
        for role, (position, slides) in positions(pair).items()
    }
    base, frames = pair.Placement, pair.Frames
    if json.loads(pair.Linkage or "{}").get("swings"):  # The driver is turned back to its start.
        base = base * frames[0] * moves["driver"].inverse() * frames[0].inverse()
    placed = {role: base * frame * moves[role] for role, frame in zip(moves, frames, strict=True)}
    return placed | {"trace": pair.Placement}


def _carried_placements(pair: Any, members: dict[str, Any]) -> dict[str, FreeCAD.Placement]:
    travel, placed = math.radians(angle_in_travel(pair)), {}
    for (role, tables), frame in zip(members.items(), pair.Frames, strict=True):
        angle, *orbit = (_looked_up(table, travel) for table in tables)
        place = frame * FreeCAD.Placement(FreeCAD.Vector(), _AXIS, math.degrees(angle))
        if orbit:
            start = complex(frame.Base.x, frame.Base.y)
            axis = cmath.rect(abs(start) + orbit[1], cmath.phase(start) + orbit[0])
            place.Base = FreeCAD.Vector(axis.real, axis.imag, frame.Base.z)
        placed[role] = pair.Placement * place
    return placed


def _factor(member: "Member") -> float:
    """From a member's advance to its signed angle, or to its place along Y."""
    return member.motion.sign * (member.stroke or 1)


def _tabulated(pair: "PitchPair", factor: float) -> list[float]:
    """A mate's advance over one lobe."""
    laws = (lambda t: factor * pair.advance(t)), (lambda t: factor * pair.ratio(t))
    return _table(*laws, pair.polar.lobe.x, _TOLERANCE)


def _by_differences(law: Function, period: float) -> list[float]:
    """A law's change since the start, over a period after which it goes on in the same way."""
    start, step = law(np.zeros(1)), _CARRIED_TOLERANCE

    def slope(t: Reals) -> Reals:
        return (law(t + step) - law(t - step)) / (2 * step)

    return _table(lambda t: law(t) - start, slope, np.linspace(0, period, 5), _CARRIED_TOLERANCE)


def _table(law: Function, slope: Function, t: Reals, tolerance: float) -> list[float]:
    """t, the law and its slope, at these t and at enough more for cubics to lie between."""
    for _ in range(_MOST_HALVINGS):
        position, speed = law(t), slope(t)
        # A cubic's error can vanish at its middle, so it is tried to each side.
        spans = t[:-1], t[1:], position[:-1], position[1:], speed[:-1], speed[1:]
        errors = [
            np.abs(_hermite(at, *spans) - law(at))
            for at in (t[:-1] + share * np.diff(t) for share in (0.3, 0.7))
        ]
        coarse = np.maximum(*errors) > tolerance
        if not coarse.any():
            return list(np.r_[t, position, speed].tolist())
        t = np.sort(np.r_[t, ((t[:-1] + t[1:]) / 2)[coarse]])
    raise ConvergenceError.of("the table of the motion")


def _looked_up(table: Sequence[float], angle: float) -> float:
    """A table's law at any angle. The table holds its angles, then positions, then speeds."""
    rows = len(table) // 3
    t, position, speed = table[:rows], table[rows:-rows], table[-rows:]
    lobes, within = divmod(angle, t[-1])
    row = min(bisect_right(t, within), rows - 1) - 1
    span = slice(row, row + 2)
    return float(lobes * position[-1] + _hermite(within, *t[span], *position[span], *speed[span]))


def _hermite(t: Any, t0: Any, t1: Any, y0: Any, y1: Any, speed0: Any, speed1: Any) -> Any:
    """The cubic with the given values and slopes at both ends."""
    step, rise = t1 - t0, y1 - y0
    share = (t - t0) / step
    bow = (1 - share) * (speed0 * step - rise) - share * (speed1 * step - rise)
    return y0 + share * (rise + (1 - share) * bow)
