"""The sun with which a set's ring closes; or a refusal, with the values and counts that close."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from gearcad.design.design import Design
from gearcad.design.formula_curves import FormulaCurve
from gearcad.design.planetary import DEPTH
from gearcad.design.read import load_design
from gearcad.errors import DesignError, Option, Remedy
from gearcad.mechanism.planetary.counts import (
    PLANET_KEYS,
    RING_KEYS,
    Counts,
    largest_floating_planet,
    lobed_counts,
    round_counts,
)
from gearcad.mechanism.planetary.solving import Unknown
from gearcad.mechanism.planetary.sun import Sun, metric_teeth, set_table, sized_sun, sun_curve
from gearcad.pitch.driver_curve import DriverCurve
from gearcad.results import Figures, Finding, Study

_MOST_OFFERED = 3
_TEETH_A_LOBE = 31
"""With about so many, the mildest lobed sets on a carrier run."""
_LEAST_RING_GAP = 2.5
"""In modules: room for the teeth of sun and ring to pass each other."""
_STEEPEST = math.radians(58)
"""Of the obliquity. With the teeth's own angle it is near where friction locks a mesh."""
TIGHTEST_BEND = 2.0
"""In modules. Counts that need a tighter bend of any pitch curve are not offered."""


@dataclass(frozen=True)
class Solved(Figures):
    """The value of the key that ``planetary.solve`` names, before any scaling to the module."""

    solved: dict[str, float]


def closed_sun(design: Design, blend: int = 0, tries_teeth: bool = True) -> tuple[Sun, Study]:
    """With what was done to close the ring. See `sized_sun` for ``blend``."""
    table, curve = set_table(design), sun_curve(design, tries_teeth)
    teeth, distance = metric_teeth(design), design.mate.center_distance
    if curve.polar.is_round and not table.solve:
        return sized_sun(design, curve, round_counts(table, curve, teeth, distance)), Study()
    if design.curve.type == "circle":
        cause = "a round set closes by its counts alone, so there is nothing to solve."
        raise DesignError("planetary.solve", cause, {"planetary.solve": None})
    counts, unknown = _counts(design, curve), Unknown.of(design, curve, table.solve)
    given = sized_sun(design, curve, counts, blend)
    if given.closes and not table.solve:
        if given.folds_ring:
            raise _no_ring(design, given, unknown, folds=True)
        return given, Study()
    found = unknown.closing(counts, blend)
    if found and not counts.axes_wander and (chosen := _counts(design, found[0].curve)) != counts:
        found = unknown.closing(chosen, blend)  # The module chose them, for another length.
    if not found or found[0].folds_ring:
        raise _no_ring(design, given, unknown, folds=bool(found))
    sun, value = found
    if not table.solve:
        raise _open_ring(given, unknown, value)
    message = f"To close the ring, {unknown.path} went from {unknown.start:g} to {value:.7g}."
    return sun, Study((Solved({unknown.name: value}),), (Finding("info", "solved", message),))


def _counts(design: Design, curve: DriverCurve) -> Counts:
    return lobed_counts(set_table(design), curve, metric_teeth(design), design.mate.center_distance)


def _open_ring(given: Sun, unknown: Unknown, value: float) -> DesignError:
    cause = (
        f"the ring does not close: its {given.counts.lobes[2]} lobes would go round "
        f"{360 + math.degrees(given.excess):.6g}°. It closes with {unknown.path} at {value:.7g}, "
        f"not {unknown.start:g}."
    )
    options = [Option({"planetary.solve": unknown.name}, "finds that value after every change")]
    options += [] if unknown.name == DEPTH else [Option(unknown.remedy(value))]
    key = "planetary.solve" if unknown.name == DEPTH else ".".join(unknown.path.split(".")[:2])
    return DesignError(key, cause, options=options)


def _no_ring(design: Design, given: Sun, unknown: Unknown, folds: bool) -> DesignError:
    cause = _in_words(given.counts)
    if folds:
        cause += "closes only with hollows in the sun so deep that the ring's curve folds over."
    else:
        cause += f"does not close for any value of {unknown.path} that leaves the sun its lobes."
    usual = Unknown.of(design, unknown.given, None)
    if not folds and usual.name != unknown.name and usual.closing(given.counts, 0):
        return DesignError("planetary.solve", cause, {"planetary.solve": usual.name})
    return _with_other_counts(design, given.counts, unknown.name if folds else usual.name, cause)


def crossing_refusal(design: Design, sun: Sun) -> DesignError:
    """For a sun whose set closes, but `Sun.crosses`."""
    cause = "closes only with lobes so deep that the pitch curves cut through each other."
    solve = Unknown.of(design, sun.curve, set_table(design).solve).name
    return _with_other_counts(design, sun.counts, solve, _in_words(sun.counts) + cause)


def _in_words(counts: Counts) -> str:
    sun, planet, ring = counts.lobes
    planets = f"{counts.teeth[1]} teeth" if counts.axes_wander else f"{planet} lobe(s)"
    return f"round a sun of {sun} lobe(s) and planets of {planets}, a ring of {ring} lobes "


def _with_other_counts(design: Design, counts: Counts, solve: str, cause: str) -> DesignError:
    options = list(islice(other_counts(design, counts, solve), _MOST_OFFERED))
    cause += "" if options else " No counts nearby do better. An ellipse is the mildest sun."
    key = "planetary.planet_teeth" if counts.axes_wander else "planetary.ring_lobes"
    return DesignError(key, cause, options=options)


def other_counts(design: Design, counts: Counts, solve: str) -> Iterator[Option]:
    """Lobes and teeth near these with which the ring closes, on curves that teeth can follow."""
    given = set_table(design).given()
    others = {f"planetary.{name}": None for name in (*PLANET_KEYS, *RING_KEYS) if name in given}
    nearby = _floating_counts(counts) if counts.axes_wander else _carried_counts(counts)
    for change in nearby:
        remedy = {**others, **_with_more_lobes(design, change), "planetary.solve": solve}
        remedy = {path: value for path, value in remedy.items() if _changes(design, path, value)}
        with suppress(DesignError):
            other = load_design(design, remedy)
            curve = sun_curve(other)
            unknown, near = Unknown.of(other, curve, solve), _counts(other, curve)
            if near != counts and (found := unknown.closing(near, 0)) and _is_gentle(found[0]):
                if not near.takes(given.get("planets", 1), near.axes_wander):
                    remedy["planetary.planets"] = None
                yield Option(remedy, f"the ring closes with {unknown.path} at {found[1]:.4g}")


def _with_more_lobes(design: Design, change: Remedy) -> Remedy:
    """A formula covers one lobe, so for a sun with more it must run its course more often."""
    curve, lobes = design.curve, change.get("curve.lobes")
    if not lobes or not isinstance(curve, FormulaCurve) or lobes % curve.order:
        return change
    repeated = curve.profile(design.folder).repeated
    return {**change, **(repeated(lobes // curve.order) if repeated else {})}


def _changes(design: Design, path: str, value: object) -> bool:
    table, name = path.split(".")
    return bool(getattr(getattr(design, table), name) != value)


def _is_gentle(sun: Sun) -> bool:
    polar = sun.sized.pair.polar
    if sun.folds_ring or sun.ring_gap <= _LEAST_RING_GAP * sun.sized.module:
        return False
    if polar.steepest_obliquity > _STEEPEST or sun.tightest_bend < TIGHTEST_BEND:
        return False
    return not sun.crosses


def _carried_counts(counts: Counts) -> Iterator[Remedy]:
    """A round sun needs n₁ + 2·n₂ lobes on the ring, and each one more needs deeper lobes.

    Other lobes on the sun change its shape most, so they come last.
    """
    (sun, planet, ring), count = counts.lobes, counts.teeth[0]
    planets = range(max(planet - 2, 1), planet + 4)
    nearby = [(each, sun + 2 * each + more) for each in planets for more in (1, 2)]
    nearby.sort(key=lambda each: 1.5 * abs(each[0] - planet) + abs(each[1] - ring))
    for factor in (1, 2, 4) if count else (1,):
        teeth = {"teeth.count": sun * math.ceil(factor * count / sun)} if count else {}
        for planet_lobes, ring_lobes in nearby[: None if factor == 1 else 4]:
            yield {
                "planetary.planet_lobes": planet_lobes,
                "planetary.ring_lobes": ring_lobes,
            } | teeth
    for lobes in (sun + 1, sun + 2):
        teeth = {"teeth.count": lobes * max(count // sun, _TEETH_A_LOBE)} if count else {}
        yield {
            "curve.lobes": lobes,
            "planetary.planet_lobes": 1,
            "planetary.ring_lobes": lobes + 3,
        } | teeth


def _floating_counts(counts: Counts) -> Iterator[Remedy]:
    """Larger planets need a milder sun, and more teeth let them come nearer to the largest.

    The same lobes come first, since they keep the ratio and the number of chambers.
    """
    sun, _, ring = counts.lobes
    for lobes in dict.fromkeys((ring, sun + 2)):
        for factor in (1, 1.4, 2, 3):
            count = sun * math.ceil(factor * counts.teeth[0] / sun)
            yield {
                "planetary.planet_teeth": largest_floating_planet(count, count * lobes // sun),
                "planetary.ring_lobes": lobes,
                "teeth.count": count,
            }
