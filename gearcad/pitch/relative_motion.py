"""The relative motion of two gears: how near a point of one comes to the other as they roll."""

from collections.abc import Sequence

import numpy as np

from gearcad.geometry.distance import Boundary, BoundaryStack, closest_approach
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
    least, when = passing_gaps_in_sections(
        pair, owner, points[None], feet[None], [other], module, half_backlash
    )
    return least[0], when[0]


def passing_gaps_in_sections(
    pair: PitchPair,
    owner: int,
    points: Points,
    feet: Reals,
    others: Sequence[Boundary],
    module: float,
    half_backlash: float,
) -> tuple[Reals, Reals]:
    """The same in several plane sections: a row of points and feet for each of the ``others``."""
    stack, shape, points = BoundaryStack(others), points.shape, points.ravel()
    s = _time_in_mesh(pair, feet.ravel(), module)
    moments, suspect = _MOMENTS * (2 if pair.sense < 0 else 1), half_backlash + _SUSPECT * module

    def gap_at(row: Indices, t: Reals) -> Reals:
        seen = pair.carry(owner, points[row], t)
        return stack.gaps(row[:, 0] // shape[1], seen, half_backlash + _IN_VIEW * module)

    if len(pair.polar.steps):
        # Across a step, even steps of t would be far too long on its faster side.
        rolled = np.linspace(s[0], s[1], 2 * moments).T
        least, at = closest_approach(lambda row, s: gap_at(row, pair.angle_at(s)), rolled, suspect)
        when = pair.angle_at(at)
    else:
        first, last = pair.angle_at(s)
        least, when = closest_approach(gap_at, np.linspace(first, last, moments).T, suspect)
    return least.reshape(shape), when.reshape(shape)


def _time_in_mesh(pair: PitchPair, feet: Reals, module: float) -> Reals:
    """In two rows: the s from which and up to which teeth at those feet can meet the other gear."""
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
    return (near if pitch_curve.closed else np.clip(near, 0, pitch_curve.length)).T[::2]
