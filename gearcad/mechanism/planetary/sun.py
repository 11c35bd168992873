"""A sun's pitch curve at its final size, and whether the ring closes round it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from gearcad.design.design import Design
from gearcad.design.mate import Mate
from gearcad.design.planetary import Planetary
from gearcad.design.teeth import Teeth
from gearcad.errors import DesignError
from gearcad.mechanism.plan import curve_of
from gearcad.mechanism.planetary.counts import Counts
from gearcad.numerics import TURN
from gearcad.pitch.choices import pitch_choices
from gearcad.pitch.crossing import crossing_findings
from gearcad.pitch.driver_curve import DriverCurve
from gearcad.pitch.epicycle import Epicycle, carried_epicycle, carried_ring_advance
from gearcad.pitch.floating import FloatingPlanet
from gearcad.pitch.polar import round_polar
from gearcad.pitch.sizing import SizedPair
from gearcad.results import Locator

_CLOSED = 1e-4
"""In modules: the gap round the whole ring that counts as none. Seven digits of a key reach it."""
_CLOSED_WITHOUT_TEETH = 2e-6
"""In radians."""


@dataclass(frozen=True)
class Sun:
    """The sun's pitch curve. ``sized`` pairs it with its external mate: on a carrier, a planet."""

    curve: DriverCurve
    counts: Counts
    sized: SizedPair

    @cached_property
    def floating(self) -> FloatingPlanet | None:
        radius = self.sized.module * self.counts.teeth[1] / 2
        return FloatingPlanet(self.sized.pair.polar, radius) if self.counts.axes_wander else None

    @cached_property
    def excess(self) -> float:
        """By how much more than a whole turn the ring's lobes go round, in radians."""
        planet = self.floating
        advance = planet.ring_advance if planet else carried_ring_advance(self.sized.pair)
        return advance * self.counts.lobes[2] - TURN

    @property
    def closes(self) -> bool:
        by_teeth = _CLOSED * TURN / (math.pi * (self.counts.teeth[2] or math.inf))
        return abs(self.excess) <= (by_teeth or _CLOSED_WITHOUT_TEETH)

    @property
    def folds_ring(self) -> bool:
        return bool(self.floating and self.floating.folds_ring)

    @property
    def ring_gap(self) -> float:
        """Between the pitch curves of sun and ring, whose nearest lobes pass in every cycle."""
        polar = self.sized.pair.polar
        if self.floating:
            return float(self.floating.ring_radius(polar.grid).min()) - polar.radius_range[1]
        return 2 * (self.sized.pair.center_distance - polar.radius_range[1])

    @cached_property
    def crosses(self) -> bool:
        """Whether two pitch curves cut through each other, which no teeth can mend."""
        pairs = self.epicycle.pairs
        return self.ring_gap <= 0 or any(crossing_findings(each, Locator()) for each in pairs)

    @property
    def tightest_bend(self) -> float:
        """The least radius of curvature on any pitch curve, in modules; infinite without teeth."""
        curves = (curve for pair in self.epicycle.pairs for curve in pair.curves)
        sharpest = max(float(abs(curve.curvature_samples[1]).max()) for curve in curves)
        return 1 / (sharpest * self.sized.module) if self.sized.module else math.inf

    @cached_property
    def epicycle(self) -> Epicycle:
        """For a ring that closes and does not fold."""
        if self.floating:
            return self.floating.epicycle(self.counts.teeth[1], self.counts.lobes[2])
        return carried_epicycle(self.sized.pair, self.counts.lobes[2])


def set_table(design: Design) -> Planetary:
    assert design.planetary is not None
    return design.planetary


def metric_teeth(design: Design) -> Teeth | None:
    return design.teeth and design.teeth.metric


def sun_curve(design: Design, tries_teeth: bool = True) -> DriverCurve:
    """As the design gives it. On a carrier, its mate is the planet."""
    table, teeth, distance = set_table(design), metric_teeth(design), design.mate.center_distance
    if table.floats and distance:
        cause = "floating planets keep no one distance from the sun. Size the set by its module."
        raise DesignError("mate.center_distance", cause, {"mate.center_distance": None})

    def with_mate(lobes: int | None) -> DriverCurve:
        mate, bodies = Mate(lobes=lobes, center_distance=distance), (design.driver, design.driven)
        return curve_of(
            design.curve, design.folder, mate, teeth, design.cutter, bodies, tries_teeth
        )

    if design.curve.given().get("span") or design.curve.given().get("steps"):
        raise _not_whole(design)
    is_fitted = bool(design.curve.given().get("fit"))
    curve = with_mate(table.planet_lobes or (1 if is_fitted and not table.floats else None))
    if not curve.polar.closed or len(curve.polar.steps):
        raise _not_whole(design)
    # A law finds its mate's lobes, and a round sun's planets are sized later.
    if table.floats or table.planet_lobes or curve.is_law:
        return curve
    if curve.polar.is_round and not table.solve:
        return curve
    return replace(curve, mate_lobes=1, advance=TURN)


def _not_whole(design: Design) -> DesignError:
    name = next((each for each in ("span", "steps", "end") if each in design.curve.given()), "type")
    cause = "planets roll all the way round the sun, so its curve must be closed, without steps."
    return DesignError(f"curve.{name}", cause)


def sized_sun(design: Design, curve: DriverCurve, counts: Counts, blend: int = 0) -> Sun:
    """The sun at its final size.

    If its corners can be blended in several widths, ``blend`` picks one, from 0 for the narrowest.
    """
    teeth = metric_teeth(design)
    if counts.is_round:
        sun, planet, _ = counts.lobes
        polar = round_polar(curve.polar.radius_range[1], sun)
        curve = replace(curve, polar=polar, mate_lobes=planet, advance=TURN / planet)
    is_helical, distance = bool(teeth and teeth.helix_angle), design.mate.center_distance
    choices = pitch_choices(curve, design.corners, teeth, distance, is_helical, counts.teeth[0])
    *_, sized = islice(choices, blend + 1)
    return Sun(curve, counts, sized)
