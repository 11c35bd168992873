"""Points of a flank's sections, placed by how far along the section's chord they lie.

The tool's own u is no such measure. Its speed leaps wherever the tool's curvature does, and it
may even turn back through a loop too small to see. A spline through points spaced like that folds
over itself, and bounds no valid solid. Through points spaced along the chord, it cannot fold.
"""

from dataclasses import fields
from itertools import permutations

import numpy as np

from gearcad.gearing.face.envelope import ContactPoints
from gearcad.gearing.face.tooth_sections import ToothSections
from gearcad.numerics import Indices, Reals, dot

_SURVEY = np.linspace(0, 1, 33)
_NEAR = 5e-5
"""Of the chord. A point this near its place slides the rest of the way along its tangent."""
_MOST_STEPS, _FIRST_BISECTION = 36, 4
_LEAST_GAIN = 0.25
"""Of a miss. A step that takes less off it is too far from a parabola to be judged by one."""
_STEEPEST = 0.2
"""The least cosine between a tangent and the chord that a slide reckons with."""


class FlanksByChord:
    """Finds points on every flank of ``sections``, at given shares of that flank's chord."""

    def __init__(self, sections: ToothSections) -> None:
        self._sections = sections
        survey = sections.flank(_SURVEY)
        points = survey.developed
        self._foot, self._chord = points[..., 0], points[..., -1] - points[..., 0]
        places = ((points - self._foot[..., None]) / self._chord[..., None]).real
        u = sections.start[..., None] + _SURVEY * (sections.top - sections.start)[..., None]
        self._survey = np.array([places, u, survey.s])
        self.bridging_error = 0.0
        """Where the contact leaps, a tangent bridges the gap. This is the most it has missed by."""

    def __call__(self, shares: Reals) -> ContactPoints:
        """From the fillet to the tip. Shares of the chord go along a third axis."""
        row, side, wanted = (
            each.ravel()
            for each in np.meshgrid(*map(np.arange, self._foot.shape), shares, indexing="ij")
        )
        passed = self._survey[0, :, :, None, 1:] >= shares[:, None]
        passed[..., -1] = True
        best, misses = self._nearest(row, side, passed.argmax(axis=-1).ravel(), wanted)
        chord, tangent = self._chord[row, side], 1j * best.section_normal
        cosine = dot(tangent, chord) / np.abs(chord)
        slide = -misses * np.abs(chord) * tangent * cosine / np.maximum(cosine**2, _STEEPEST**2)
        best.angle[:] += slide.imag / best.radius
        best.z[:] -= slide.real
        shape = (*self._foot.shape, len(shares))
        return ContactPoints(
            *(getattr(best, field.name).reshape(shape) for field in fields(ContactPoints))
        )

    def _nearest(
        self, row: Indices, side: Indices, span: Indices, wanted: Reals
    ) -> tuple[ContactPoints, Reals]:
        """The point nearest to each wanted place in that span of the survey, and its miss."""
        envelope, radius = self._sections.envelope, self._sections.radii[row]
        foot, chord = self._foot[row, side], self._chord[row, side]

        def trial(rows: Indices, u: Reals, near: Reals) -> tuple[ContactPoints, Reals]:
            contact = envelope.at(side[rows], radius[rows], u, near)
            miss = ((contact.developed - foot[rows]) / chord[rows]).real - wanted[rows]
            return contact, np.array([miss, u, contact.s])

        # Like a trial, each end of a bracket is the miss, the tool's u, and the s of contact.
        low, high = (self._survey[:, row, side, span + end] for end in (0, 1))
        low[0] -= wanted
        high[0] -= wanted
        live: Indices = np.arange(len(row))
        before: Reals = np.zeros(len(row))
        guess = self._first_guess(row, side, span, wanted)
        is_inside = (guess[0] - low[1]) * (guess[0] - high[1]) <= 0
        best, tried = trial(live, *np.where(is_inside, guess, _false_position(low, high)))
        misses = tried[0].copy()
        for step in range(1, _MOST_STEPS + 1):
            if not len(kept := np.flatnonzero(np.abs(tried[0]) > _NEAR)):
                return best, misses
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
            for field in fields(ContactPoints):
                getattr(best, field.name)[live[better]] = getattr(contact, field.name)[better]
        for _, u, near in (low, high):
            end = trial(live, u, near)[0]
            across = dot(end.developed - best.developed[live], best.section_normal[live])
            self.bridging_error = np.abs(across[end.found]).max(initial=self.bridging_error)
        return best, misses

    def _first_guess(self, row: Indices, side: Indices, span: Indices, wanted: Reals) -> Reals:
        """u and s, by Lagrange's cubic through the four nearest points of the survey."""
        nearest = np.clip(span - 1, 0, len(_SURVEY) - 4) + np.arange(4)[:, None]
        nearest += (row * self._foot.shape[1] + side) * len(_SURVEY)
        known = self._survey.reshape(3, -1).take(nearest, axis=1)
        places, weights = known[0], np.ones(nearest.shape)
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
