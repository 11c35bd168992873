"""A face gear's flanks, followed from the root up to find their undercut and their height."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearcad.cutters.tool import END, FILLET, FLANK, RADIAL
from gearcad.gearing.face.envelope import ContactPoints, FaceEnvelope
from gearcad.geometry.distance import closest_approach
from gearcad.numerics import Indices, Mask, Reals, find_roots

# An undercut starts as a tiny loop where the fillet meets the flank, so samples crowd there.
_GRID = np.unique(
    np.r_[
        np.linspace(FILLET, FLANK, 7),
        FLANK + np.array([1e-4, 0.004, 0.015, 0.035]),
        np.linspace(FLANK, RADIAL, 17),
        RADIAL + 2e-3,
        RADIAL + np.linspace(0, 1, 11) ** 1.5 * (END - RADIAL),
    ]
)
_JOIN, _FLANK_END = np.searchsorted(_GRID, [FLANK, RADIAL]).tolist()
_CHORDS = np.arange(len(_GRID) - 1)
_MOST_ROUNDING = np.radians(20)
"""How far the tool's root may turn a side over. Beyond that it tends to leave a crease."""
_GENTLE_ROUNDING = 0.12
"""In modules: the height over which a side must take that turn."""
_LOW_CUSP = 0.3
"""In addenda. A flank that turns back below this height is undercut; above it, it merely ends."""
_LEAP = 2.5
"""The contact has leapt where it moves this many times as fast as just before and after."""
_SPARE_ROLL = 1.3
"""The factor on the length that the tool rolls while it rises out of a gap."""
EXACT, ROUGH = 1e-8, 1e-5
"""In modules: the tolerance of what is written to files, and of what only guides a choice."""


@dataclass(frozen=True)
class FlankSections:
    """Sections of the face gear's flanks by cylinders about its axis, one in each row.

    Each is where the equation of meshing, N·v = 0, holds. It is followed by the tool's profile
    parameter u, and heights are measured from the pitch curve.
    """

    envelope: FaceEnvelope
    side: Indices
    radius: Reals

    @staticmethod
    def of_teeth(envelope: FaceEnvelope, count: int, radii: Reals) -> "FlankSections":
        """Both sides of so many first teeth, at each radius in turn."""
        sides = np.arange(2 * count)
        return FlankSections(envelope, np.tile(sides, len(radii)), radii.repeat(len(sides)))

    @staticmethod
    def of_solved_teeth(envelope: FaceEnvelope, radii: Reals) -> "FlankSections":
        """The same for the teeth that are not mirror images of earlier ones."""
        return FlankSections.of_teeth(envelope, envelope.mirror.solved, radii)

    @cached_property
    def undercut(self) -> Mask:
        """Where the side turns back on itself before its flank has got under way."""
        turn = _first(~self._forward)
        height = self._heights[self._rows, turn]
        addendum = self.envelope.form.addendum
        below_tip = ~((self._heights >= addendum) & (np.arange(len(_GRID)) <= turn[:, None])).any(1)
        return np.asarray(below_tip & ((turn <= _JOIN) | (height < _LOW_CUSP * addendum)))

    @property
    def fillet_height(self) -> Reals:
        """Where the fillet hands over to the flank, on a side that is not undercut."""
        return self._heights[:, _JOIN]

    @property
    def flank_height(self) -> Reals:
        """How much of the tooth's height the tool's flank generates, on such a side."""
        top = np.minimum(self._heights[:, _FLANK_END], self.envelope.form.addendum)
        return np.maximum(top - self.fillet_height, 0) * (self.fillet_height > -1e9)

    @property
    def usable_height(self) -> Reals:
        """The greatest height that the side reaches steadily, and without rounding over."""
        normal, last = self._samples.section_normal[:, _FLANK_END:], self._stretch[1]
        turned = np.abs(np.angle(normal * normal[:, :1].conj()))
        over = np.clip(_first(turned > _MOST_ROUNDING), 1, turned.shape[1] - 1)
        before, after = (turned[self._rows, over - back] for back in (1, 0))
        share = np.clip((_MOST_ROUNDING - before) / np.maximum(after - before, 1e-9), 0, 1)
        low, high = (
            self._heights[self._rows, np.minimum(_FLANK_END + over - back, last)] for back in (1, 0)
        )
        rounded, form = low + share * (high - low), self.envelope.form
        # A tip that must be lowered anyway is taken below a tight rounding altogether.
        plain = self._heights[self._rows, np.minimum(_FLANK_END, last)]
        kept = np.clip(2 * (rounded - plain) / (_GENTLE_ROUNDING * form.module) - 1, 0, 1)
        return np.where(rounded < form.addendum, plain + kept * (rounded - plain), rounded)

    def chosen(self, rows: Indices | Mask) -> "FlankSections":
        return FlankSections(self.envelope, self.side[rows], self.radius[rows])

    def at_height(
        self, height: Reals, tolerance: float = EXACT, rows: Indices | None = None
    ) -> Reals:
        """The u at which each side, or each of ``rows``, has the given height, or else ends."""
        rows = self._rows if rows is None else rows
        first, last = (each[rows] for each in self._stretch)
        above = (self._heights[rows, 1:] >= height[:, None]) & (first[:, None] <= _CHORDS)
        chord = np.maximum(np.minimum(_first(above), last - 1), 0)
        ends = self._heights[rows, [chord, chord + 1]]
        is_known = self._samples.found[rows, [chord, chord + 1]].all()
        return find_roots(
            lambda u, own: self.chosen(rows[own]).foot(u)[1] - height[own],
            _GRID[chord],
            _GRID[chord + 1],
            unknown="the height of a face gear's flank",
            tolerance=tolerance * self.envelope.form.module,
            resolution=10 * tolerance,
            or_nearer_end=True,
            at_ends=(ends[0] - height, ends[1] - height) if is_known else None,
        )

    def at(self, u: Reals) -> ContactPoints:
        return self.envelope.at(self.side, self.radius, u)

    def foot(self, u: Reals) -> tuple[Reals, Reals]:
        return self.envelope.foot(self.side, self.at(u))

    def height_at(self, u: Reals) -> Reals:
        """Of each side at its own u; NaN where the tool leaves nothing there."""
        heights = np.where(self._samples.found[:, _JOIN], self.fillet_height, np.nan)
        if len(rows := np.flatnonzero(u != FLANK)):
            contact = self.chosen(rows).at(u[rows])
            reached = self.envelope.foot(self.side[rows], contact)[1]
            heights[rows] = np.where(contact.found, reached, np.nan)
        return heights

    def undercut_end(self, top: Reals) -> tuple[Reals, Reals]:
        """The u at which each flank comes out of its undercut, and the s at which the tool's
        round passes there. They are ``FLANK`` and NaN on a side that is not undercut."""
        start, moment = np.full(len(top), FLANK), np.full(len(top), np.nan)
        rows = np.flatnonzero(self.undercut)
        if not len(rows):
            return start, moment
        envelope, side, radius = self.envelope, self.side[rows], self.radius[rows]
        first = self._stretch[0][rows]
        first = first - (self._samples.found[rows, first - 1] & (first > _JOIN))
        low, high = _GRID[first], top[rows]
        deepest, depth = self._samples.s[rows, 0], envelope.form.addendum + envelope.form.dedendum
        bend = envelope.tool.frame(deepest)[2] + envelope.pitch_curve.frame(deepest)[2]
        # The round cuts a flank that faces along s after it was deepest, and the other one before.
        in_mesh = (2 * (side % 2) - 1) * _SPARE_ROLL * np.sqrt(2 * depth / bend)
        times = np.sort(deepest[:, None] + in_mesh[:, None] * np.linspace(0, 1, 25))

        def least_gap(u: Reals, own: Indices) -> tuple[Reals, Reals]:
            sides, radii = side[own], radius[own]
            contact = envelope.at(sides, radii, u)
            return closest_approach(
                lambda row, s: envelope.round_gap(
                    sides[row], radii[row], contact.angle[row], contact.z[row], s
                ),
                times[own],
                np.inf,
            )

        # The gap is also nil where the round itself touches, so bisection must leave that first.
        every = np.arange(len(rows))
        for _ in range(7):
            middle = (low + high) / 2
            cut = least_gap(middle, every)[0] < 0
            low, high = np.where(cut, middle, low), np.where(cut, high, middle)
        start[rows] = find_roots(
            lambda u, own: least_gap(u, own)[0],
            low,
            high,
            unknown="the top of a face gear's undercut",
            tolerance=EXACT * envelope.form.module,
            resolution=10 * EXACT,
            or_nearer_end=True,  # The undercut may be too slight to see, or reach the tip.
        )
        moment[rows] = least_gap(start[rows], every)[1]
        return start, moment

    @property
    def _rows(self) -> Indices:
        return np.arange(len(self.side))

    @cached_property
    def _samples(self) -> ContactPoints:
        own = self.side % (2 * self.envelope.run)
        point, normal, s = self.envelope.along_every_side(_GRID)
        tool = point[own], normal[own], s[own]
        return self.envelope.left_by(self.side[:, None], self.radius[:, None], tool)

    @cached_property
    def _heights(self) -> Reals:
        heights = self.envelope.foot(self.side[:, None], self._samples)[1]
        return np.where(self._samples.found, heights, -1e9)

    @cached_property
    def _forward(self) -> Mask:
        """For each chord, whether it leads towards the tip."""
        contact = self._samples
        forward = (
            (contact.advances(self.side[:, None]) > 0)
            & contact.found[:, 1:]
            & contact.found[:, :-1]
        )
        # A shaper that nearly fills a hollow touches it twice. The contact then leaps over a loop.
        speed = np.abs(np.diff(contact.s) / np.diff(_GRID))[:, _JOIN:_FLANK_END]
        leaps = speed[:, 1:-1] > _LEAP * np.maximum(speed[:, :-2], speed[:, 2:])
        forward[:, _JOIN + 1 : _FLANK_END - 1] &= ~leaps
        return np.asarray(forward)

    @cached_property
    def _stretch(self) -> tuple[Indices, Indices]:
        """The first and the last sample of the steady stretch that holds the flank."""
        resumes = _first(
            self._forward & (np.maximum(_first(~self._forward), _JOIN)[:, None] <= _CHORDS)
        )
        first = np.where(self.undercut, resumes, 0)
        last = _first(~self._forward & (first[:, None] <= _CHORDS))
        # A cusp may hide in the last chord that leads up, unless it is where the flank ends.
        turns = (last < len(_CHORDS)) & (last > first + 1) & (last != _FLANK_END)
        return first, last - turns


def _first(flags: Mask) -> Indices:
    """The first True of each row, or else the row's length."""
    return np.asarray(np.where(flags.any(axis=1), flags.argmax(axis=1), flags.shape[1]))
