"""The relative motion of two gears: how near a point of one comes to the other as they roll."""

import numpy as np

from gearcad.geometry.distance import Boundary, closest_approach
from gearcad.numerics import Indices, Points, Reals
from gearcad.pitch.pair import PitchPair

_MOMENTS = 49
"""At which a point is first looked at, on its way through the mesh."""
_IN_VIEW, _SUSPECT = 0.6, 0.25
"""In modules beyond the backlash: the widest gap that is measured, and that gets a closer look."""
_SPARE_REACH = 1.2
"""The factor on the length in mesh, for a curvature that changes along it."""


def passing_gaps(
    pair: PitchPair,
    owner: int,
    points: Points,
    feet: Reals,
    other: Boundary,
    module: float,
    half_backlash: float,
) -> tuple[Reals, Reals]:
    """How near each point on a tooth comes to the other gear while in mesh, and at what travel.

    ``feet`` says at which s each point stands; ``half_backlash`` is the gap expected at a contact.
    """
    pitch_curve = pair.curves[0]
    if not pitch_curve.closed:
        feet = np.clip(feet, 0, pitch_curve.length)
    longest = pitch_curve.length / 2 if pitch_curve.closed else pitch_curve.length
    near = feet[:, None]
    for _ in range(2):  # The second look takes in the flattest place within the first one's reach.
        t = pair.angle_at(near if pitch_curve.closed else np.clip(near, 0, pitch_curve.length))
        # Teeth 2.5 modules high interleave while the pitch curves, which part by k·s² / 2, are
        # less than that far apart.
        flattest = pair.relative_curvature(t).min(axis=1)
        reach = _SPARE_REACH * np.sqrt(2 * 2.5 * module / flattest) + 2 * module
        near = feet[:, None] + np.outer(np.minimum(reach, longest), [-1, 0, 1])
    s = near if pitch_curve.closed else np.clip(near, 0, pitch_curve.length)
    moments, suspect = _MOMENTS * (2 if pair.sense < 0 else 1), half_backlash + _SUSPECT * module

    def gap_at(row: Indices, t: Reals) -> Reals:
        seen = pair.carry(owner, points[row], t)
        return other.measure(seen, half_backlash + _IN_VIEW * module)[0]

    if not len(pair.polar.steps):
        first, _, last = pair.angle_at(s).T
        return closest_approach(gap_at, np.linspace(first, last, moments).T, suspect)
    # Across a step, even steps of t would be far too long on its faster side.
    rolled = np.linspace(s[:, 0], s[:, 2], 2 * moments).T
    least, where = closest_approach(lambda row, at: gap_at(row, pair.angle_at(at)), rolled, suspect)
    return least, pair.angle_at(where)
