"""A gear whose pitch curve has steps: smooth stretches of teeth, with a radial wall between them.

Each stretch is cut like a sector. It keeps the teeth that stand whole between its walls, and its
root runs on to each wall. At a step the two gears' walls lie together on the line of centres, so
each stands back by a quarter of the backlash, as a flank does.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from gearcad.cutters import selection
from gearcad.cutters.tooth_form import ToothForm, ToothSpacing, open_spacing
from gearcad.cutters.trim import ToothSides
from gearcad.errors import TeethTooLargeError
from gearcad.geometry.fit import Fitted
from gearcad.geometry.outline import Outline, Role
from gearcad.numerics import Points, cross, dot, unit
from gearcad.pitch.curve import PitchCurve
from gearcad.teeth.backing import root_curve, tip_curve
from gearcad.teeth.gear import Gear, explaining_lost_teeth, require_gentle_curvature
from gearcad.teeth.outline import fitted_chain, land_ends

_SHORTEST_ROOT = 0.02
"""In modules: the root that is left between a wall and the fillet of the nearest tooth."""
_LEAST_SLOT = 0.2
"""In modules: the air between a wall and a tip beside it."""


@dataclass(frozen=True, eq=False)
class Stretch:
    """The teeth from one wall or end to the next. Its own s is 0 at the pair's s = ``start``."""

    start: float
    sides: ToothSides
    spacing: ToothSpacing
    tolerance: float
    is_low: tuple[bool, bool]
    """At its start and at its end: whether a wall rises from it."""

    @property
    def pitch_curve(self) -> PitchCurve:
        return self.sides.envelope.pitch_curve

    @cached_property
    def fitted(self) -> Fitted:
        """The chain of its teeth, with the metal on the left."""
        return fitted_chain(self.sides, self.spacing, self.tolerance)

    @property
    def outline(self) -> Outline:
        return self.fitted.outline

    def keeping(self, first: int, stop: int) -> "Stretch":
        """With only those of its teeth, and a longer root in place of the others."""
        if stop <= first:
            cause = "the steps are too close together to leave teeth this large between them."
            raise TeethTooLargeError("teeth.count", cause)
        if (first, stop) == (0, self.spacing.count):
            return self
        kept, spacing = np.arange(2 * first, 2 * stop), self.spacing
        spacing = replace(spacing, start=spacing.start + first * spacing.pitch, count=stop - first)
        return replace(self, sides=self.sides.part(kept), spacing=spacing)


@dataclass(frozen=True, kw_only=True)
class SteppedGear(Gear):
    """Its ``stretches`` cover one lobe. The inherited ``sides`` are only those of the first."""

    curve: PitchCurve
    stretches: tuple[Stretch, ...]

    def with_stretches(self, stretches: tuple[Stretch, ...]) -> "SteppedGear":
        count = self.curve.lobes * sum(each.spacing.count for each in stretches)
        spacing = replace(self.spacing, count=count)
        return replace(
            self, sides=stretches[0].sides, spacing=spacing, stretches=stretches, ready=None
        )

    @property
    def pitch_curve(self) -> PitchCurve:
        return self.curve

    @cached_property
    def fitted(self) -> Fitted:
        if self.ready:
            return self.ready
        chains, first, errors = [], 0, []
        for turn in self._turns:
            for stretch in self.stretches:
                with explaining_lost_teeth(self.name):
                    chains.append(
                        replace(stretch.outline.moved(turn), tooth=stretch.outline.tooth + first)
                    )
                errors.append(
                    (
                        stretch.fitted.error,
                        first + int(stretch.outline.tooth[stretch.fitted.worst_edge]),
                    )
                )
                first += stretch.spacing.count
        chains = chains[:: self.curve.side]
        pieces = [
            each
            for pair in zip(chains, map(_wall, chains, chains[1:] + chains[:1]), strict=True)
            for each in pair
        ]
        outline = self.backing.close(Outline.join(pieces if self.curve.closed else pieces[:-1]))
        error, tooth = max(errors)
        return Fitted(outline, error, int((outline.tooth == tooth).argmax()))

    @property
    def tooth_centres(self) -> Points:
        return self._in_every_lobe(
            [each.pitch_curve.frame(each.spacing.centres)[0] for each in self.stretches]
        )

    @property
    def root_contour(self) -> Points:
        return self._in_every_lobe(
            [root_curve(each.pitch_curve, each.spacing, self.form) for each in self.stretches]
        )

    @property
    def blank_contours(self) -> tuple[Outline, ...]:
        way = self.curve.side
        tips = self._in_every_lobe(
            [tip_curve(each.pitch_curve, each.spacing, self.form)[::way] for each in self.stretches]
        )[::way]
        first, last = self.root_contour[::way][[0, -1]]  # The sides of a sector start from these.
        chain = Outline.of_arcs([*tips, tips[0]] if self.curve.closed else [first, *tips, last])
        return *filter(None, [self.backing.rim]), self.backing.close(chain)

    @property
    def _turns(self) -> Points:
        return np.exp(1j * (self.curve.turn or 0) * np.arange(self.curve.lobes))

    def _in_every_lobe(self, by_stretch: list[Points]) -> Points:
        return np.asarray((self._turns[:, None] * np.concatenate(by_stretch)).ravel())


def cut_stretches(
    name: str,
    curve: PitchCurve,
    ranges: list[tuple[float, float]],
    form: ToothForm,
    offset: float,
    tip_radius: float,
    setback: float,
    tolerance: float,
) -> tuple[Stretch, ...]:
    """One lobe's teeth, before any relief. They stand whole pitches from s = ``offset``."""
    curves = [curve.between(*each) for each in ranges]
    onward = np.exp(1j * (curve.turn or 0))
    walls: list[_Wall | None] = [
        _Wall.between(before, after, turn, setback)
        for before, after, turn in zip(
            curves, curves[1:] + curves[:1], [1] * (len(curves) - 1) + [onward], strict=True
        )
    ]
    last = walls[-1] if curve.closed else None
    walls = [
        last and replace(last, point=last.point / onward, onward=last.onward / onward),
        *walls[:-1],
        last,
    ]
    stretches = []
    for index, ((start, _), own) in enumerate(zip(ranges, curves, strict=True)):
        require_gentle_curvature(name, own, form)
        spacing = open_spacing(own.length, form.pitch, (offset - start) % form.pitch)
        first, second = walls[index : index + 2]
        extent = (
            first.root_crossing(own, form, 0) if first else spacing.extent[0],
            second.root_crossing(own, form, own.length) if second else spacing.extent[1],
        )
        spacing = replace(spacing, extent=extent)
        with explaining_lost_teeth(name):
            sides = selection.cut_by_profile(form, tip_radius, own, spacing)
        is_low = bool(first and not first.rises), bool(second and second.rises)
        stretch = Stretch(start, sides, spacing, tolerance, is_low)
        stretches.append(_within_walls(stretch, first, second))
    return tuple(stretches)


@dataclass(frozen=True)
class _Wall:
    """A line through ``point``. ``onward`` is its unit normal towards greater s."""

    point: complex
    onward: complex
    rises: bool
    """Whether the stretch after it stands further out of the gear than the one before."""

    @staticmethod
    def between(before: PitchCurve, after: PitchCurve, turn: complex, setback: float) -> "_Wall":
        """``turn`` takes the second curve to its lobe."""
        end, tangent, _ = before.frame(np.array([before.length]))
        across = unit(after.frame(np.zeros(1))[0] * turn - end)
        onward = 1j * across * np.sign(cross(across, tangent))
        rises = bool(dot(across, tangent * before.oriented(np.array(1j)))[0] > 0)
        return _Wall(
            complex((end + onward * setback * (1 if rises else -1))[0]), complex(onward[0]), rises
        )

    def past(self, points: Points) -> Points:
        return dot(points - self.point, self.onward)

    def root_crossing(self, curve: PitchCurve, form: ToothForm, near: float) -> float:
        """The s at which a stretch's root curve meets the wall."""

        def past(s: float) -> float:
            return float(self.past(curve.place(np.array([s]), -1j * form.dedendum))[0])

        for reach in form.pitch * np.array([0.5, 1, 2]):
            if past(near - reach) < 0 < past(near + reach):
                return float(brentq(past, near - reach, near + reach, xtol=1e-12))
        raise TeethTooLargeError(
            "teeth.count", "the curve is too steep beside a step for its roots to reach the wall."
        )


def _within_walls(stretch: Stretch, first: _Wall | None, second: _Wall | None) -> Stretch:
    """Without the teeth that a wall cuts, or that lean against one."""
    sides, spacing = stretch.sides, stretch.spacing
    module, (low, high) = sides.envelope.form.module, spacing.extent
    roots = land_ends(sides, spacing)[0].real
    starts, ends = roots[:-1, 1], roots[1:, 0]
    tips = sides.envelope.at(np.arange(len(sides.top)), sides.top)[0].reshape(-1, 2)
    is_whole = (starts > low + _SHORTEST_ROOT * module) & (ends < high - _SHORTEST_ROOT * module)
    near = 3 * spacing.pitch  # Further round, a tooth may lie on either side of the wall's line.
    if first and stretch.is_low[0]:
        is_whole &= (first.past(tips[:, 0]) > _LEAST_SLOT * module) | (starts > low + near)
    if second and stretch.is_low[1]:
        is_whole &= (second.past(tips[:, 1]) < -_LEAST_SLOT * module) | (ends < high - near)
    whole = np.flatnonzero(is_whole)
    return stretch.keeping(*((int(whole[0]), int(whole[-1]) + 1) if len(whole) else (0, 0)))


def _wall(chain: Outline, following: Outline) -> Outline:
    line = Outline.of_arcs([complex(chain.spans[-1, 3]), complex(following.spans[0, 0])])
    return replace(line, role=np.array([Role.WALL]))
