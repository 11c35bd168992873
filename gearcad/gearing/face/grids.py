"""Exact points on a face gear's teeth, on grids that are refined without solving any twice."""

from collections.abc import Callable

import numpy as np
from scipy.interpolate import PchipInterpolator

from gearcad.gearing.face.chord_spacing import FlanksByChord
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
        self._sets: list[_SectionSet] = []

    def grid(self, role: Role, u: Reals, v: Reals) -> Reals:
        """Points and then normals, each indexed by u, v, the side or tooth, and the coordinate.

        Each ``v`` holds all those before it.
        """
        shares = v.round(12)
        if len(new := np.setdiff1d(shares, [each for own in self._sets for each in own.shares])):
            self._sets.append(_SectionSet(self.gear, new))
        found = [each.lines(role, u) for each in self._sets]
        grid = np.empty((2, len(u), len(v), *found[0][0].shape[2:]))
        for own, lines in zip(self._sets, found, strict=True):
            columns = np.searchsorted(shares, own.shares)
            for row, line in enumerate(lines):
                grid[:, row, columns] = line
        return grid

    @property
    def error(self) -> float:
        """How far from the envelope any of the points so far may lie."""
        return float(max(each.flanks.bridging_error for each in self._sets))

    @property
    def lowest_tips(self) -> Reals:
        """Each tooth's least height at any radius so far."""
        heights = np.concatenate([each.sections.corners.imag for each in self._sets])
        return np.asarray(heights.min(axis=0).reshape(-1, 2).min(axis=1))


class _SectionSet:
    """The sections at some radii, and the points found on them so far."""

    def __init__(self, gear: FaceGear, shares: Reals) -> None:
        self.shares = shares
        self.sections = sections = gear.sections(gear.inner_radius + shares * gear.width)
        arm = 0.5 * gear.envelope.form.module
        self.flanks = FlanksByChord(sections)
        self._curves: dict[Role, Callable[[Reals], ContactPoints]] = {
            Role.ROOT: sections.root,
            Role.FILLET: _evenly(sections.fillet, arm),
            Role.FLANK: self.flanks,
        }
        self._known: dict[Role, dict[float, Reals]] = {}

    def lines(self, role: Role, u: Reals) -> list[Reals]:
        """For each u: points and then normals, by the radius, the side and the coordinate."""
        known, shares = self._known.setdefault(role, {}), u.round(12).tolist()
        if new := [share for share in shares if share not in known]:
            found = np.stack(self._solve(role, np.array(new)))
            known.update(zip(new, np.moveaxis(found, 3, 0).copy(), strict=True))
        return [known[share] for share in shares]

    def _solve(self, role: Role, u: Reals) -> tuple[Reals, Reals]:
        envelope = self.sections.envelope
        if role == Role.TIP:
            place, radii = self.sections.tip(u), self.sections.radii[:, None, None]
            points = _in_space(radii, place.imag / envelope.pitch_radius, -place.real)
            return points, np.zeros(points.shape) + np.array([0, 0, 1])
        contact = self._curves[role](u)
        return _in_space(contact.radius, contact.angle, contact.z), envelope.normals(contact)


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


def _in_space(radius: Reals, angle: Reals, z: Reals) -> Reals:
    return np.stack([radius * np.cos(angle), radius * np.sin(angle), z], axis=-1)
