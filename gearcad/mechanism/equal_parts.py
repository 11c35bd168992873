"""Finding the gears of a train that are the same part, so that a shop makes several of one."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from gearcad.design.body import Body
from gearcad.geometry.distance import Boundary
from gearcad.geometry.outline import Outline
from gearcad.mechanism.cutting import MadePart
from gearcad.numerics import TURN, Points
from gearcad.parts.part import CUT_LAYER
from gearcad.teeth.gear import Gear

_SAME = 3
"""In tolerances of the fit: two splines that follow one exact tooth are no further apart."""


@dataclass(frozen=True)
class Candidate:
    """A part, with all that its drawing does not show."""

    made: MadePart
    body: Body
    helix: tuple[float, bool]
    """The helix angle, positive for a right hand, and whether it is a herringbone."""


def find_twin(new: Candidate, earlier: Sequence[Candidate]) -> tuple[Candidate, float] | None:
    """An earlier part that is the new one when it is turned through the angle given with it."""
    for other in earlier:
        for angle in _equal_at(new, other):
            return other, angle
    return None


def _equal_at(new: Candidate, other: Candidate) -> Iterator[float]:
    gear, others = new.made.toothing.gear, other.made.toothing.gear
    if not gear or not others or not _are_alike(new, gear, other, others):
        return
    tolerance = _SAME * max(gear.tolerance, others.tolerance)
    features, other_features = _features(new, gear), _features(other, others)
    if len(features) != len(other_features):
        return
    walls = [Boundary(each, each.cumulative_length[-1] / 100) for each in other_features]
    points = np.concatenate([np.empty(0, complex), *map(_marks, features)])
    for angle in _angles_to_try(gear, others, tolerance):
        back = np.exp(-1j * angle)
        askew = math.radians(new.body.screw_angle - other.body.screw_angle) - angle
        if new.body.set_screw and abs(math.remainder(askew, TURN)) > 1e-9:
            continue
        gaps = [np.abs(wall.measure(points * back, np.inf)[0]) for wall in walls]
        if walls and np.min(gaps, axis=0).max() > tolerance:
            continue
        apart = others.boundary.measure(_marks(gear.outline) * back, gear.form.module)[0]
        if np.abs(apart).max() <= tolerance:
            yield angle


def _are_alike(new: Candidate, gear: Gear, other: Candidate, others: Gear) -> bool:
    """Whether they agree in all that a turn leaves as it is."""
    return (
        (type(gear.backing), gear.spacing.count) == (type(others.backing), others.spacing.count)
        and math.isclose(gear.form.module, others.form.module, rel_tol=1e-8)
        and math.isclose(new.made.toothing.width, other.made.toothing.width, rel_tol=1e-8)
        and new.helix == other.helix
        and replace(new.body, bore_angle=0, width=None)
        == replace(other.body, bore_angle=0, width=None)
    )


def _angles_to_try(gear: Gear, other: Gear, tolerance: float) -> list[float]:
    """The turns that put a tooth of the other gear on this one's first, the smallest first."""
    if not gear.backing.form.has_axis:
        return [0.0]
    first, centres = gear.tooth_centres[0], other.tooth_centres
    angles = np.angle(first / centres[np.abs(np.abs(centres) - abs(first)) < tolerance])
    return sorted((angles.round(11) + 0.0).tolist(), key=abs)


def _features(candidate: Candidate, gear: Gear) -> list[Outline]:
    """The part's contours besides its teeth."""
    contours = candidate.made.part.contours(CUT_LAYER, "HUB", "ENGRAVE")
    return [each for each in contours if each is not gear.outline]


def _marks(outline: Outline) -> Points:
    """Both ends and the middle of every edge."""
    return outline.along(np.arange(len(outline.role))[:, None], np.array([0, 0.5]))[0].ravel()
