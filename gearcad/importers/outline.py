"""From a drawing to a profile, or to a silhouette for a fit."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy.interpolate import PPoly

from gearcad.errors import DesignError, millimetres
from gearcad.importers.chains import Chain
from gearcad.importers.drawing_file import ScaledDrawing, drawing_name, read_drawing
from gearcad.importers.drawn_axis import drawn_axis, scaled_centres
from gearcad.importers.pieces import asymmetry, between, from_zero, joined
from gearcad.importers.polar_form import PolarForm, polar_form
from gearcad.importers.settings import DrawingSettings
from gearcad.importers.spline import Precision
from gearcad.importers.strokes import flattened, is_straight
from gearcad.importers.visibility import (
    hidden_point,
    hidden_refusal,
    jitter,
    place,
    polar_angles,
    whole_turn,
)
from gearcad.importers.walls import is_wall, wall_refusal, with_steps
from gearcad.importers.which_outline import choose_outline
from gearcad.numerics import TURN
from gearcad.profile import CORRECTABLE, Profile, Silhouette
from gearcad.results import Finding

SYMMETRIC = 5e-4
"""The share of its size by which a drawing's lobes may differ unasked."""
LARGEST = 5000.0
"""In millimetres. A drawing wider than this is more likely to state a wrong unit."""


@dataclass(frozen=True)
class _Drawn:
    """The curve that is meant, and its axis if the drawing or the design tells it; with y up."""

    drawing: ScaledDrawing
    chain: Chain
    axis: complex | None
    hints: tuple[complex, ...]
    """Other places that the axis may have been meant to be at."""
    noise: float
    notes: list[str]
    findings: list[Finding]

    def flipped(self, point: complex) -> complex:
        """Between the file's coordinates and those with y up, either way."""
        return point.conjugate() if self.drawing.y_down else point

    def all_findings(self, outline: DrawingSettings, axis: complex | None) -> tuple[Finding, ...]:
        """A note on how the drawing was read, and then the other findings."""
        name = self.drawing.name.capitalize() if outline.file is None else self.drawing.name
        read = f"{name} holds {'a closed' if self.chain.closed else 'an open'} curve "
        read += f"{self.chain.size:.6g} mm across"
        read += "." if axis is None else f", with its axis at {place(self.flipped(axis))}."
        return Finding("info", "outline", " ".join([read, *self.notes])), *self.findings


def outline_profile(outline: DrawingSettings, folder: Path) -> Profile:
    """The drawing's curve as a radius about its axis."""
    with naming_the_file(outline) as key:
        drawn = _drawn(outline, folder)
        axis = drawn.axis or 0j
        chain = Chain(drawn.chain.strokes - axis, drawn.chain.closed)
        angles = polar_angles(chain.points)
        chain = chain if angles[-1] > angles[0] else chain.reversed()
        size = float(np.abs(chain.points).max())
        rounding = drawn.drawing.rounding
        precision = Precision(size, 1.2 * rounding * (rounding < 2e-3 * size), outline.smoothing)
        stretches = _stretches(chain) if outline.steps else [chain]
        _require_seen_whole(outline, drawn, stretches)
        forms = [polar_form(each, precision) for each in stretches]
        _remark_on_facets(outline, forms, drawn.notes)
        radius = forms[0].function
        if stretches[0] is not chain:
            radius = with_steps(_in_one_turn(forms), TURN if chain.closed else None)
        function, span = _one_lobe(outline, radius, chain.closed, size, drawn.notes)
    points = flattened(drawn.chain.strokes)
    if not chain.closed and not span:
        points = whole_turn(points, axis, outline.order)
    shape = Silhouette(points, axis, drawn.drawing.y_down, radius.x[0] if span else None)
    findings = drawn.all_findings(outline, axis)
    return Profile(
        "radius",
        function,
        key,
        outline.order,
        span,
        function.x,
        findings=findings,
        steps=outline.steps,
        shape=shape,
    )


def outline_silhouette(outline: DrawingSettings, folder: Path) -> Silhouette:
    """The drawing's closed curve, or its one lobe repeated."""
    with naming_the_file(outline):
        drawn = _drawn(outline, folder)
    points, axis = flattened(drawn.chain.strokes), drawn.axis
    if not drawn.chain.closed:
        if outline.order == 1:
            ends = " and ".join(place(drawn.flipped(each)) for each in points[[0, -1]])
            cause = f"a fit needs a closed outline, and this one has loose ends at {ends}."
            raise outline.refusal("fit", cause, fit=None)
        axis = axis or 0j
        points = whole_turn(points, axis, outline.order)
    return Silhouette(
        points, axis, drawn.drawing.y_down, findings=drawn.all_findings(outline, axis)
    )


@contextmanager
def naming_the_file(outline: DrawingSettings) -> Iterator[str]:
    """Gives the key that holds the drawing, and blames it for any ValueError."""
    key = "curve.path" if outline.file is None else "curve.file"
    try:
        with np.errstate(all="ignore"):  # Absurd coordinates are refused by their results.
            yield key
    except DesignError:
        raise
    except ValueError as error:
        raise DesignError(key, f"{drawing_name(outline)}: {error}.") from None


def _drawn(outline: DrawingSettings, folder: Path) -> _Drawn:
    """Read the drawing, and choose its outline and its axis."""
    drawing = read_drawing(outline, folder)
    chosen = choose_outline(outline, drawing.figures)
    chain, points = chosen.chain, chosen.chain.points
    _check_size(outline, chain, drawing)
    noise = jitter(chain.strokes[is_straight(chain.strokes), 0], drawing.rounding)

    def can_serve(axis: complex) -> bool:
        about = Chain(chain.strokes - axis, chain.closed)
        parts = _stretches(about) if outline.steps else [about]
        return all(hidden_point(each.points, 0j, noise) is None for each in parts)

    axis, findings = drawn_axis(outline, points, chosen.holes, drawing.scale, can_serve)
    hints = [*scaled_centres(outline, drawing.scale), *(hole.centre for hole in chosen.holes)]
    notes = chosen.notes + drawing.notes
    findings = [*drawing.findings, *chosen.findings, *findings]
    drawn = _Drawn(drawing, chain, axis, tuple(hints), noise, notes, findings)
    if not drawing.y_down:
        return drawn
    upright = Chain(chain.strokes.conj(), chain.closed)
    return replace(
        drawn,
        chain=upright,
        axis=axis and drawn.flipped(axis),
        hints=tuple(map(drawn.flipped, hints)),
    )


def _check_size(outline: DrawingSettings, chain: Chain, drawing: ScaledDrawing) -> None:
    if chain.size < 1e-3 or chain.size > (1e6 if outline.scale else LARGEST):
        unit = drawing.stated_unit
        stated = f", since it says that it is in {unit}" if unit else ""
        cause = f"the curve in {drawing.name} is {chain.size:.6g} mm across{stated}."
        factor = 10.0 ** (-3 * round(math.log10(chain.size / 60) / 3))
        scale = (outline.scale or 1) * factor
        raise outline.refusal("scale", f"{cause} Scale 1 confirms that.", scale=scale)


def _stretches(chain: Chain) -> list[Chain]:
    """Between the radial walls of a chain about the origin; the chain itself if it has none."""
    walls = is_straight(chain.strokes) & is_wall(chain.strokes[:, 0], chain.strokes[:, -1])
    if not walls.any() or walls.all():
        return [chain]
    order = np.roll(np.arange(len(walls)), -int(walls.argmax()) if chain.closed else 0)
    runs = np.split(order, np.flatnonzero(walls[order]))
    return [Chain(chain.strokes[run[~walls[run]]], False) for run in runs if not walls[run].all()]


def _in_one_turn(forms: list[PolarForm]) -> list[PPoly]:
    """The stretches' functions, each with its angles counted on from the one before."""
    functions = [forms[0].function]
    for form in forms[1:]:
        turns = round((functions[-1].x[-1] - form.function.x[0]) / TURN)
        functions.append(PPoly(form.function.c, form.function.x + turns * TURN))
    return functions


def _require_seen_whole(outline: DrawingSettings, drawn: _Drawn, stretches: list[Chain]) -> None:
    """Refuse a curve that some ray from the axis crosses twice, or runs along."""
    axis = drawn.axis or 0j
    for stretch in stretches:
        if (hidden := hidden_point(stretch.points, 0j, drawn.noise)) is None:
            continue
        where = f"near {place(drawn.flipped(stretch.points[hidden] + axis))}"
        parts = _stretches(stretch)
        if all(hidden_point(each.points, 0j, drawn.noise) is None for each in parts):
            raise wall_refusal(where)
        error = hidden_refusal(
            drawn.chain.points,
            axis,
            where,
            drawn.noise,
            drawn.hints,
            drawn.flipped,
            drawn.chain.closed,
        )
        if scaled_centres(outline, drawn.drawing.scale):
            meaning = "curve.center is a place on the drawing as scaled, in the design's unit."
            raise error.reworded(error.key, f"{error.cause} {meaning}", dict)
        raise error


def _remark_on_facets(outline: DrawingSettings, forms: list[PolarForm], notes: list[str]) -> None:
    """Note that polylines were smoothed, or refuse them if their vertices are too noisy."""
    if scatter := max(form.scatter for form in forms):
        cause = f"the vertices scatter by about {scatter:.2g} mm, too much for teeth."
        raise outline.refusal("smoothing", cause, smoothing=millimetres(scatter, 2))
    if facets := sum(form.facets for form in forms):
        notes.append(
            f"{facets:,} short straight sides were taken as a smooth curve, which stands up "
            f"to {max(form.sag for form in forms):.2g} mm from them."
        )
    elif outline.smoothing:
        raise outline.refusal("smoothing", "the drawing has no fine polyline.", smoothing=None)


def _one_lobe(
    outline: DrawingSettings, radius: PPoly, closed: bool, size: float, notes: list[str]
) -> tuple[PPoly, float | None]:
    """The radius from t = 0 over a lobe; or over an open curve, with its span."""
    lobes, (start, end) = outline.order, radius.x[[0, -1]]
    lobe, allowed = TURN / lobes, (CORRECTABLE if outline.close else SYMMETRIC) * size
    if not closed and lobes == 1:
        if outline.close:
            raise outline.refusal("close", "the curve's ends are too far apart.", close=None)
        notes.append(
            f"Its travel of {math.degrees(end - start):.6g}° starts at the drawing's "
            f"{math.degrees(start):.6g}°."
        )
        return PPoly(radius.c, radius.x - start), float(end - start)
    if closed:
        radius = from_zero(radius, TURN, TURN)
        apart = asymmetry(radius, TURN, lobes)
        facts = f"its {lobes} lobes differ by up to {apart:.2g} mm"
        start = 0.0
    else:
        apart = max(abs(float(radius(end) - radius(start))), abs(end - start - lobe) * size)
        facts = (
            f"it covers {math.degrees(end - start):.6g}°, and its ends are {apart:.2g} mm from "
            f"those of one lobe in {lobes}"
        )
    if outline.steps and not closed:  # A step may stand between one lobe and the next.
        apart = abs(end - start - lobe) * size
    if apart > allowed:
        remedy = {"close": True} if apart <= CORRECTABLE * size else {"lobes": None}
        raise outline.refusal("lobes", f"the drawing does not repeat: {facts}.", **remedy)
    if lobes > 1 and apart > 1e-6 * size:
        notes.append(f"One lobe was repeated; {facts}.")
    one = between(radius, start, start + lobe)
    return from_zero(one if outline.steps else joined([one], True), lobe, lobe), None
