"""How points of one gear pass by the other."""

import numpy as np

from gearcad.numerics import Indices, Points, Reals
from gearcad.pitch.rolling import Rolling
from gearcad.plane.distance import Boundary, closest_approach

_MOMENTS = 49


def carry(rolling: Rolling, owner: int, points: Points, t: Reals) -> Points:
    """Points of the driver (0) or the mate (1), as the other gear sees them at travel t."""
    rotation, shift = rolling.pose(t)
    return (points - shift) * rotation.conj() if owner else points * rotation + shift


def passing_gaps(
    rolling: Rolling,
    owner: int,
    points: Points,
    feet: Reals,
    other: Boundary,
    module: float,
    play: float,
) -> tuple[Reals, Reals]:
    """How near each point on a tooth comes to the other gear while in mesh, and at what travel.

    ``feet`` says at which s each point stands; ``play`` is the gap expected at a contact.
    """
    track = rolling.tracks[0]
    if not track.closed:
        feet = np.clip(feet, 0, track.length)
    # Teeth 2.5 modules high interleave while the pitch curves are less than that far apart.
    bend = rolling.relative_curvature(rolling.angle_at(feet))
    reach = np.minimum(1.3 * np.sqrt(5 * module / bend) + 2 * module, track.length / 2)
    if not track.closed:
        reach = np.maximum(reach, min(track.length, 4 * module))
    ends = np.stack([feet - reach, feet + reach])
    first, last = rolling.angle_at(ends if track.closed else np.clip(ends, 0, track.length))

    def gap_at(row: Indices, t: Reals) -> Reals:
        return other.measure(carry(rolling, owner, points[row], t), play + 0.6 * module)[0]

    return closest_approach(gap_at, np.linspace(first, last, _MOMENTS).T, play + 0.25 * module)
