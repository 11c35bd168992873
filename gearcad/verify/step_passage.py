"""Whether the driver can push its mate past a step, where their teeth have been relieved.

The mate is taken to have friction and no inertia, which is the hardest case, and that of a pair
turned slowly by hand: it stands still until the driver touches it, and then moves as little as it
must. If that would have to be faster than any flank can push, the pair has jammed.
"""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from gearcad.numerics import Points, columns, dot, expand
from gearcad.verify.measured_mesh import NOISE
from gearcad.verify.stepped_mesh import BESIDE_A_STEP, SteppedMesh

_POSE_STEP = 0.12
"""In modules rolled."""
_PROBE_SPACING = 0.12
"""In modules, along the driver's outline."""
_FASTEST_PUSH = 4
"""Times the speed that the faster of the two stretches gives the mate."""
_CLOSE_ENOUGH = 0.03
"""Of the move that this speed makes from one pose to the next."""
_MOST_TRIES = 140
_LEAST_LEVER = 0.1
"""Of a contact's distance from the mate's axis. With less, friction holds the mate."""
_IN_STEP = 0.1
"""In pitches beyond the backlash: a mate that lags by less has found its teeth again."""


@dataclass(frozen=True)
class StepPassage:
    """One way through one step."""

    passes: bool
    lag: float
    """In radians: the most that the mate falls behind its law, up to any jam."""


def pass_step(mesh: SteppedMesh, step: float, direction: int) -> StepPassage:
    """Through the step at the driver's angle ``step``, with t growing (+1) or falling (−1)."""
    pair, module = mesh.pair, mesh.module
    reach = BESIDE_A_STEP * mesh.pitch
    s = pair.arc(np.array(step)) + direction * np.arange(-reach, reach, _POSE_STEP * module)
    t = pair.angle_at(s if pair.polar.closed else s.clip(0, pair.lengths[0]))
    rotation, shift = pair.pose(t)
    probes, corners = _near_the_step(mesh, step)
    driver, mate = (gear.boundary for gear in mesh.gears)

    def look(pose: int, lag: float) -> tuple[bool, float]:
        """Whether the mate is free, and how far it could fall back before a flank pushed it."""
        spin = 1j * pair.sense * direction
        turn, move = (each[pose] * np.exp(spin * lag) for each in (rotation, shift))
        seen = probes * turn + move
        (gap, normal, _), (other_gap, other_normal, _) = (
            boundary.measure(points, module / 2)
            for boundary, points in ((mate, seen), (driver, (corners - move) / turn))
        )
        gap, places = np.r_[gap, other_gap], np.r_[seen, corners]
        lever = dot(np.r_[normal, -other_normal * turn], -spin * places)
        pushes = lever > _LEAST_LEVER * np.abs(places)
        return gap.min() > -NOISE * module, float((gap[pushes] / lever[pushes]).min(initial=np.inf))

    wanted = direction * np.diff(pair.advance(t))
    fastest = np.abs(np.diff(t)) * pair.ratio(step + np.array([-1e-9, 1e-9])).max()
    lag = most = 0.0
    for pose, (advance, usual) in enumerate(
        zip(wanted, np.maximum(fastest, wanted), strict=True), start=1
    ):
        # From where its law would have moved it, the mate falls back, or is pushed on.
        standing, settled = lag + advance, None
        for _ in range(_MOST_TRIES):
            is_free, room = look(pose, lag)
            if is_free:
                settled = lag
                if min(room, standing - lag) < _CLOSE_ENOUGH * usual:
                    break
            elif settled is not None:
                break
            if is_free:
                lag = min(lag + room, standing)
            else:
                lag -= min(-room, usual / 2) if room < -1e-3 * usual else _CLOSE_ENOUGH * usual
            if standing - lag > _FASTEST_PUSH * usual:
                break
        if settled is None:
            return StepPassage(False, most)
        lag, most = settled, max(most, settled)
    rolled = lag * float(pair.polar.speed(t[-1]) / pair.ratio(t[-1]))
    return StepPassage(
        abs(rolled)
        < 2 * mesh.half_backlash / math.cos(mesh.pressure_angle) + _IN_STEP * mesh.pitch,
        most,
    )


def _near_the_step(mesh: SteppedMesh, step: float) -> tuple[Points, Points]:
    """Close points on the driver's outline, and the mate's corners, wherever they can touch."""
    pair = mesh.pair
    reach = (BESIDE_A_STEP + 3) * mesh.pitch
    s = pair.arc(np.array(step)) + np.linspace(-reach, reach, 41)
    outline = mesh.gears[0].outline
    counts = np.ceil(outline.edge_lengths / (_PROBE_SPACING * mesh.module))
    edge, index = expand(counts.astype(int))
    mate = mesh.gears[1].outline
    found = []
    for points, curve in zip(
        (outline.along(edge, index / counts[edge])[0], mate.spans[mate.first[:-1], 0]),
        pair.curves,
        strict=True,
    ):
        line = shapely.LineString(columns(curve.frame(s)[0]))
        found.append(
            points[shapely.dwithin(line, shapely.points(columns(points)), 3 * mesh.module)]
        )
    return found[0], found[1]
