"""Exact points on a face gear's teeth, on grids that are refined without solving any twice."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np
from scipy.interpolate import PchipInterpolator

from gearcad.gearing.face.chord_spacing import ChordSurvey, along_chords
from gearcad.gearing.face.envelope import ContactPoints
from gearcad.gearing.face.tooth_sections import FaceGear
from gearcad.geometry.outline import Role
from gearcad.numerics import Reals

_Curve = Callable[[Reals, Reals | None], ContactPoints]
_SURVEYS = [np.linspace(0, 1, count) for count in (17, 25, 33)]
"""Each but the last is spaced more evenly than the one before, by what that one showed."""


class ExactGrids:
    """u runs along each piece of a section, and v across the face; both from 0 to 1."""

    def __init__(self, gear: FaceGear) -> None:
        self.gear = gear
        self.error = 0.0
        """How far from the envelope any of the points so far may lie."""
        self._sets: list[_SectionSet] = []

    def grid(self, role: Role, u: Reals, v: Reals) -> Reals:
        """Points and then normals, each indexed by u, v, the side or tooth, and the coordinate.

        Flanks and fillets are those of the solved teeth alone. Each ``v`` holds all those before.
        """
        shares = v.round(12)
        if len(new := np.setdiff1d(shares, [each for own in self._sets for each in own.shares])):
            self._sets.append(_SectionSet(self.gear, new))
        along = u.round(12).tolist()
        self._solve_missing(role, along)
        found = [[own.lines[role][each] for each in along] for own in self._sets]
        grid = np.empty((2, len(u), len(v), *found[0][0].shape[2:]))
        for own, lines in zip(self._sets, found, strict=True):
            columns = np.searchsorted(shares, own.shares)
            for row, line in enumerate(lines):
                grid[:, row, columns] = line
        return grid

    @property
    def lowest_tips(self) -> Reals:
        """Each tooth's least height at any radius so far."""
        heights = np.concatenate([each.sections.corners.imag for each in self._sets])
        return np.asarray(heights.min(axis=0).reshape(-1, 2).min(axis=1))

    def _solve_missing(self, role: Role, along: list[float]) -> None:
        missing = ((own, [u for u in along if u not in own.lines[role]]) for own in self._sets)
        if wanted := [(own, np.array(u)) for own, u in missing if u]:
            for (own, u), found in zip(wanted, self._solved(role, wanted), strict=True):
                lines = np.moveaxis(np.stack(found), 3, 0).copy()
                own.lines[role].update(zip(u.tolist(), lines, strict=True))

    def _solved(
        self, role: Role, wanted: list[tuple["_SectionSet", Reals]]
    ) -> list[tuple[Reals, Reals]]:
        """Points and normals, for each set of sections at its own u."""
        envelope = self.gear.envelope
        if role == Role.TIP:
            return [own.tips(u) for own, u in wanted]
        if role == Role.FLANK:
            contacts, error = along_chords(envelope, [(own.chords, u) for own, u in wanted])
            self.error = max(self.error, error)
        else:
            contacts = [
                own.fillet(u) if role == Role.FILLET else own.sections.root(u) for own, u in wanted
            ]
        return [
            (_from_cylinder(each.radius, each.angle, each.z), envelope.normals(each))
            for each in contacts
        ]


class _SectionSet:
    """The sections at some radii, and the points found on them so far."""

    def __init__(self, gear: FaceGear, shares: Reals) -> None:
        self.shares = shares
        solved = gear.solved_sections(gear.inner_radius + shares * gear.width)
        self.sections = solved.completed()
        self.chords = ChordSurvey(solved)
        self.fillet = _evenly(solved.fillet, 0.5 * gear.envelope.form.module)
        self.lines: dict[Role, dict[float, Reals]] = defaultdict(dict)
        """For each u: points and then normals, by the radius, the side and the coordinate."""

    def tips(self, u: Reals) -> tuple[Reals, Reals]:
        place, radii = self.sections.tip(u), self.sections.radii[:, None, None]
        points = _from_cylinder(
            radii, place.imag / self.sections.envelope.pitch_radius, -place.real
        )
        return points, np.zeros(points.shape) + np.array([0, 0, 1])


def _evenly(curve: _Curve, arm: float) -> Callable[[Reals], ContactPoints]:
    """The curve by shares of length and of ``arm`` times turning, so that bends get more points."""
    shares, near = _SURVEYS[0], None
    for survey in _SURVEYS[1:]:
        contact = curve(shares, near)
        normal = contact.section_normal
        turns = np.angle(normal[..., 1:] * normal[..., :-1].conj())
        steps = np.hypot(np.abs(np.diff(contact.developed)), arm * turns) + 1e-12
        progress = np.cumsum(np.concatenate([0 * steps[..., :1], steps], axis=-1), axis=-1)
        progress /= progress[..., -1:]
        rows = 2 * np.arange(progress[..., 0].size).reshape(*progress.shape[:-1], 1)
        known = np.broadcast_to(shares, progress.shape).ravel()
        shares, near = (
            np.interp(rows + survey, (rows + progress).ravel(), each)
            for each in (known, contact.s.ravel())
        )
    spacing = PchipInterpolator(_SURVEYS[-1], np.array([shares, near]), axis=-1)
    return lambda even: curve(*spacing(even))


def _from_cylinder(radius: Reals, angle: Reals, z: Reals) -> Reals:
    return np.stack([radius * np.cos(angle), radius * np.sin(angle), z], axis=-1)
