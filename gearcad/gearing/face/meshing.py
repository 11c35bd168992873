"""The equation of meshing between a spur tool and a face gear, solved for the length rolled.

The tool's axis is parallel to X, so its normals n lie in the plane −z + iy. With d from the pitch
point to a point of the tool, K the sum of both pitch curves' curvatures and ξ the face gear's
rotation, the meshing equation N·v = 0 becomes

    K · (d × n) = dξ/ds · (x − R) · n_y,   where x = √(ρ² − y²).

This form is derived here, from the shaping motion of Lin, Zeng, Zhao and Cao. At x = R it is the
plane law of gearing. The mismatch of its two sides rises with s at the wanted root. Its other root
is the tool's far side.
"""

from dataclasses import dataclass, replace

import numpy as np

from gearcad.gearing.face.generating_motion import GeneratingMotion, Pose
from gearcad.numerics import Mask, Points, Reals, cross

_TOLERANCE, _RESOLUTION = 1e-11, 1e-9
"""Of the mismatch, and of s where the mismatch leaps: as shares of the tool's size."""
_LONGEST_STEP, _FURTHEST = 0.2, 1.2
"""Of the tool's size. A root may lie two pitches further still from its guess."""
_LEAST_SLOPE = 0.02
"""Of the mismatch by s. A flatter one would throw the next step far off."""
_ROUGH_STEPS, _LAST_ROUGH_STEP = 3, 2e-3
_FINE_STEPS, _LAST_FINE_STEP = 5, 2e-6
"""Newton's method doubles its digits, so after steps of these shares few more are to be had."""
_MOST_GUARDED_STEPS = 60
_CAUTIOUS_STEPS, _FIRST_BISECTION = 3, 17
"""Where the two roots merge the mismatch is flat, so later steps may trust ever flatter slopes."""
_AT_ONCE = 6000
"""Points. The arrays for so many stay in a processor's cache."""
_LEAST_SQUARE = 1e-12
"""In mm²: x² of a point that lies outside its cylinder altogether, and so leaves nothing on it."""


@dataclass(frozen=True)
class _Equations:
    """One for each point of the tool, on its own cylinder."""

    terms: Reals
    """Rows: the point and its normal, each as two coordinates; their cross product; and ρ²."""
    pitch_radius: float

    def chosen(self, rows: Reals | slice) -> "_Equations":
        return _Equations(self.terms[:, rows], self.pitch_radius)

    def mismatch(self, state: Reals) -> tuple[Reals, Mask]:
        """And whether the point meets its cylinder."""
        mismatch, _, _, _, x = self._parts(state)
        return mismatch, x * x > 2 * _LEAST_SQUARE

    def newton_step(self, state: Reals, rates: Reals, longest: float) -> Reals:
        """By how much s must fall."""
        (mismatch, up, across, y, x), (a, b, m, n) = self._parts(state), self.terms[:4]
        up_rate, across_rate = m * rates[0] - n * rates[1], m * rates[1] + n * rates[0]
        x_rate = (rates[3] - a * rates[1] - b * rates[0]) * y / x
        beside = x - self.pitch_radius
        slope = (rates[4] * beside + state[4] * x_rate + rates[2]) * across
        slope += (state[4] * beside + state[2]) * across_rate - rates[3] * up - state[3] * up_rate
        step = mismatch / np.maximum(slope, _LEAST_SLOPE)
        return np.minimum(np.maximum(step, -longest), longest)

    def _parts(self, state: Reals) -> tuple[Reals, Reals, Reals, Reals, Reals]:
        """The mismatch, both coordinates of the turned normal, y and x."""
        (a, b, m, n, moment, square), (cosine, sine, arm_up, arm_y, lead) = self.terms, state[:5]
        up, across = m * cosine - n * sine, m * sine + n * cosine
        y = a * sine + b * cosine - arm_y
        x = np.sqrt(np.maximum(square - y * y, _LEAST_SQUARE))
        mismatch = (lead * (x - self.pitch_radius) + arm_up) * across - arm_y * up - moment
        return mismatch, up, across, y, x


def solve_meshing(
    motion: GeneratingMotion, point: Points, normal: Points, radius: Reals, guess: Reals
) -> tuple[Reals, Mask, Pose]:
    """The s at which each point of the tool cuts its cylinder, whether it does, and the pose then.

    The arguments broadcast together. A point that never cuts keeps its ``guess``.
    """
    shape = np.broadcast(point, radius, guess).shape
    terms = np.empty((7, *shape))
    given = point.real, point.imag, normal.real, normal.imag, cross(point, normal), radius**2, guess
    for row, values in enumerate(given):
        terms[row] = values
    terms = terms.reshape(7, -1)
    equations, guess = _Equations(terms[:6], float(motion.pitch_radius)), terms[6]
    s, state, found = np.empty(len(guess)), np.empty(terms.shape), np.zeros(len(guess), bool)
    # An unsteady lead makes several roots, among which Newton's steps would jump about.
    for first in range(0, len(guess) if motion.has_steady_lead else 0, _AT_ONCE):
        rows = slice(first, first + _AT_ONCE)
        s[rows], state[:, rows], found[rows] = _by_newton(
            motion, equations.chosen(rows), guess[rows]
        )
    if len(rest := np.flatnonzero(~found)):
        s[rest], found[rest] = _by_guarded_secants(motion, equations.chosen(rest), guess[rest])
        state[:, rest] = motion.states.values(s[rest])
    return s.reshape(shape), found.reshape(shape), Pose.of(state.reshape(7, *shape))


def _by_newton(
    motion: GeneratingMotion, equations: _Equations, guess: Reals
) -> tuple[Reals, Reals, Mask]:
    """s, the state there, and which are solved: all but those near the end of their contact."""
    size, table = motion.least_tool_size, motion.meshing_states
    rough = replace(equations, terms=equations.terms.astype(np.float32))
    s, longest = guess.astype(np.float32), _LONGEST_STEP * size
    for _ in range(_ROUGH_STEPS):
        step = rough.newton_step(*table.rough_values_and_rates(s), longest)
        s -= step
        if np.abs(step).max() < _LAST_ROUGH_STEP * size:
            break
    s = s.astype(float)
    step = equations.newton_step(*table.values_and_rates(s), longest)
    s -= step
    live = np.arange(len(s))
    for _ in range(_FINE_STEPS):
        if not len(live := live[np.abs(step) > _LAST_FINE_STEP * size]):
            break
        step = equations.chosen(live).newton_step(*table.values_and_rates(s[live]), longest)
        s[live] -= step
    state = motion.states.values(s)
    mismatch, meets = equations.mismatch(state)
    is_near = np.abs(s - guess) < _FURTHEST * size + 2 * motion.spacing.pitch
    return s, state, (np.abs(mismatch) < _TOLERANCE * size) & meets & is_near


def _by_guarded_secants(
    motion: GeneratingMotion, equations: _Equations, guess: Reals
) -> tuple[Reals, Mask]:
    """Secant steps, kept inside a bracket as soon as there is one."""
    result, found = guess.copy(), np.zeros(len(guess), bool)
    live, s = np.arange(len(guess)), guess
    low, high = np.full(len(s), -np.inf), np.full(len(s), np.inf)
    slope = cross(motion.tool.frame(s)[1], equations.terms[2] + 1j * equations.terms[3])
    sizes, before, earlier = motion.tool_size(s), s, np.zeros(len(s))
    for step in range(_MOST_GUARDED_STEPS):
        (mismatch, meets), size = (
            equations.chosen(live).mismatch(motion.meshing_states.values(s)),
            sizes[live],
        )
        low, high = np.where(mismatch < 0, s, low), np.where(mismatch < 0, high, s)
        done = (np.abs(mismatch) < _TOLERANCE * size) | (high - low < _RESOLUTION * size)
        result[live], found[live] = s, done & meets
        kept = ~done & (np.abs(s - guess[live]) < _FURTHEST * size + 2 * motion.spacing.pitch)
        if not kept.any():
            break
        live, s, low, high, mismatch, before, earlier = (
            each[kept] for each in (live, s, low, high, mismatch, before, earlier)
        )
        slope = (mismatch - earlier) / (s - before) if step else slope[kept]
        most = _LONGEST_STEP * sizes[live]
        flattest = _LEAST_SLOPE / 2 ** max(step - _CAUTIOUS_STEPS, 0)
        onward = s - np.clip(mismatch / np.maximum(slope, flattest), -most, most)
        bisects = step >= _FIRST_BISECTION and step % 4 != 0
        strays = (onward <= low) | (onward >= high) | bisects
        halve = strays & np.isfinite(high - low)
        onward[halve] = (low[halve] + high[halve]) / 2
        before, earlier, s = s, mismatch, onward
    return np.where(found, result, guess), found
