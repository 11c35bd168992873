"""Points of a flank's sections, placed by how far along the section's chord they lie.

The tool's own u is no such measure. Its speed leaps wherever the tool's curvature does, and it
may even turn back through a loop too small to see. A spline through points spaced like that folds
over itself, and bounds no valid solid. Through points spaced along the chord, it cannot fold.
"""

from collections.abc import Sequence
from itertools import accumulate, pairwise, permutations
from typing import NamedTuple

import numpy as np

from gearcad.gearing.face.envelope import ContactPoints, FaceEnvelope
from gearcad.gearing.face.tooth_sections import ToothSections
from gearcad.numerics import Indices, Points, Reals, dot

_SURVEY = np.linspace(0, 1, 33)
_NEAR = 5e-5
"""Of the chord. A point this near its place slides the rest of the way along its tangent."""
_MOST_STEPS, _FIRST_BISECTION = 36, 4
_LEAST_GAIN = 0.25
"""Of a miss. A step that takes less off it is too far from a parabola to be judged by one."""
_STEEPEST = 0.2
"""The least cosine between a tangent and the chord that a slide reckons with."""
_SHORTEST_CHORD = 1e-5
"""In modules. The ends of a flank are placed to about a tenth of this."""


class FlankLostError(ValueError):
    """At some radius a flank has no length, because its undercut reaches the tooth's tip."""


class _Sought(NamedTuple):
    """Points that are wanted, along the last axis of each field."""

    side: Indices
    radius: Reals
    foot: Points
    chord: Points
    share: Reals
    low: Reals
    high: Reals
    """The ends of a bracket. Like a trial, each is the miss, the tool's u, and the s of contact."""
    guess: Reals
    """u and s."""


class ChordSurvey:
    """How far along its chord each flank of ``sections`` has come, at even steps of u."""

    def __init__(self, sections: ToothSections) -> None:
        survey = sections.flank(_SURVEY)
        points = survey.developed
        self._radii, self.shape = sections.radii, sections.top.shape
        self._foot, self._chord = points[..., 0], points[..., -1] - points[..., 0]
        if not (np.abs(self._chord) > _SHORTEST_CHORD * sections.envelope.form.module).all():
            raise FlankLostError
        places = ((points - self._foot[..., None]) / self._chord[..., None]).real
        u = sections.start[..., None] + _SURVEY * (sections.top - sections.start)[..., None]
        self._survey = np.array([places, u, survey.s])

    def sought(self, shares: Reals) -> _Sought:
        """Those shares of every flank, each bracketed by two points of the survey."""
        row, side, wanted = (
            each.ravel() for each in np.meshgrid(*map(np.arange, self.shape), shares, indexing="ij")
        )
        passed = self._survey[0, :, :, None, 1:] >= shares[:, None]
        passed[..., -1] = True
        span, flank = passed.argmax(axis=-1).ravel(), row * self.shape[1] + side
        flat, first = self._survey.reshape(3, -1), flank * len(_SURVEY)
        low, high = (flat.take(first + span + end, axis=1) for end in (0, 1))
        low[0] -= wanted
        high[0] -= wanted
        nearest = first + np.clip(span - 1, 0, len(_SURVEY) - 4) + np.arange(4)[:, None]
        guess = _by_lagrange(flat.take(nearest, axis=1), wanted)
        is_inside = (guess[0] - low[1]) * (guess[0] - high[1]) <= 0
        guess = np.where(is_inside, guess, _false_position(low, high))
        foot, chord = self._foot.take(flank), self._chord.take(flank)
        return _Sought(side, self._radii[row], foot, chord, wanted, low, high, guess)


def along_chords(
    envelope: FaceEnvelope, wanted: Sequence[tuple[ChordSurvey, Reals]]
) -> tuple[list[ContactPoints], float]:
    """For each survey, its flanks' points at the given shares, which go along a third axis.

    Where the contact leaps, a tangent bridges the gap. The most that it misses by is returned too.
    The surveys are solved together, since the last few points of each take most of the steps.
    """
    parts = [survey.sought(shares) for survey, shares in wanted]
    sought = _Sought(*(np.concatenate(each, axis=-1) for each in zip(*parts, strict=True)))
    best, misses, bridging_error = _nearest(envelope, sought)
    length, tangent = np.abs(sought.chord), 1j * best.section_normal
    cosine = dot(tangent, sought.chord) / length
    slide = -misses * length * tangent * cosine / np.maximum(cosine**2, _STEEPEST**2)
    best.angle[:] += slide.imag / best.radius
    best.z[:] -= slide.real
    ends = pairwise(accumulate((len(each.side) for each in parts), initial=0))
    found = [
        ContactPoints(
            *(each[first:last].reshape(*survey.shape, -1) for each in vars(best).values())
        )
        for (survey, _), (first, last) in zip(wanted, ends, strict=True)
    ]
    return found, bridging_error


def _nearest(envelope: FaceEnvelope, sought: _Sought) -> tuple[ContactPoints, Reals, float]:
    """The point nearest to each wanted place, its miss, and the widest leap that is bridged."""
    side, radius, foot, chord, share, low, high, guess = sought

    def trial(rows: Indices, u: Reals, near: Reals) -> tuple[ContactPoints, Reals]:
        contact = envelope.at(side[rows], radius[rows], u, near)
        miss = ((contact.developed - foot[rows]) / chord[rows]).real - share[rows]
        return contact, np.array([miss, u, contact.s])

    live: Indices = np.arange(len(side))
    before: Reals = np.zeros(len(side))
    best, tried = trial(live, *guess)
    misses = tried[0].copy()
    for step in range(1, _MOST_STEPS + 1):
        if not len(kept := np.flatnonzero(np.abs(tried[0]) > _NEAR)):
            return best, misses, 0.0
        live, low, high, tried, before = (
            each[..., kept] for each in (live, low, high, tried, before)
        )
        staying, before = _staying_share(tried[0], before), tried[0]
        low[0], high[0] = low[0] * staying, high[0] * staying
        low, high = np.where(before < 0, tried, low), np.where(before < 0, high, tried)
        if step == _MOST_STEPS:
            break
        bisects = step >= _FIRST_BISECTION and step % 2 == 0
        u, near = (low + high)[1:] / 2 if bisects else _false_position(low, high)
        contact, tried = trial(live, u, near)
        better = (np.abs(tried[0]) < np.abs(misses[live])) & contact.found
        misses[live[better]] = tried[0, better]
        for name, values in vars(contact).items():
            getattr(best, name)[live[better]] = values[better]
    widest = 0.0
    for _, u, near in (low, high):
        end = trial(live, u, near)[0]
        across = dot(end.developed - best.developed[live], best.section_normal[live])
        widest = float(np.abs(across[end.found]).max(initial=widest))
    return best, misses, widest


def _by_lagrange(known: Reals, wanted: Reals) -> Reals:
    """u and s, by Lagrange's cubic through four points of a survey for each wanted place."""
    places, weights = known[0], np.ones(known.shape[1:])
    for own, other in permutations(range(4), 2):
        apart = places[own] - places[other]
        weights[own] *= (wanted - places[other]) / np.where(apart == 0, np.inf, apart)
    return np.asarray((known[1:] * weights).sum(axis=1))


def _false_position(low: Reals, high: Reals) -> Reals:
    """u and s, where the chord between a bracket's ends has no miss."""
    share = (low[0] / np.minimum(low[0] - high[0], -1e-12)).clip(0, 1)
    return np.asarray(low[1:] + share * (high[1:] - low[1:]))


def _staying_share(miss: Reals, before: Reals) -> Reals:
    """Anderson and Björck's factor on the far end of a bracket, when two trials in a row fall on
    one side. It makes that end move soon, which plain false position would not."""
    is_same_side = miss * before > 0
    gain = 1 - miss / np.where(is_same_side, before, np.inf)
    return np.where(gain > _LEAST_GAIN, gain, 0.5)
