"""Turning a blank into a part. Each feature is placed once, for the solid and the drawing alike."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from gearcad.design.body import Body
from gearcad.errors import DesignError, NoRoomError, millimetres
from gearcad.geometry.outline import Outline
from gearcad.parts import holes, lettering
from gearcad.parts.bores import bore_outline, stock_shaft
from gearcad.parts.free_material import FreeMaterial, largest
from gearcad.parts.holes import Hole
from gearcad.parts.mass import moments
from gearcad.parts.part import CUT_LAYER, Blank, Note, Part
from gearcad.parts.solids import BandedRing, BooleanSolid, Cylinder, Prism, Solid
from gearcad.results import Figures, Finding, Study

ENGRAVING_DEPTH = 0.3
"""In millimetres, or a fifth of the thickness if that is less."""
_MARK_RADII = 0.4, 0.25
"""In modules: of the first timing hole, and of any others."""
_GRAZING = 0.004
"""In millimetres. A hole exactly as wide as its keyway would touch both walls along a line, which
no kernel cuts cleanly, so it is made this much narrower."""


@dataclass(frozen=True, kw_only=True)
class BodyFigures(Figures):
    """A part's round holes; and with a density, its mass in grams and millimetres."""

    holes: Sequence["DrilledHole"] | None = None
    mass: float | None = None
    center_of_mass: Sequence[float] | None = None
    inertia: float | None = None
    """About the part's axis."""
    unbalance: float | None = None


@dataclass(frozen=True)
class DrilledHole:
    for_: str
    """The key that asked for it."""
    x: float
    y: float
    diameter: float


def finish(blank: Blank, body: Body, section: str, allowance: float = 0.0) -> tuple[Part, Study]:
    """The blank with its body's features, and what is known of its mass.

    Errors name the keys of the table ``section``. Every hole's wall moves out by ``allowance``.
    """
    builder = BodyBuilder(blank, body, section, allowance)
    steps = (
        builder.bore,
        builder.hub,
        builder.set_screw,
        builder.bolts,
        builder.mark,
        builder.lighten,
        builder.balance,
        builder.label,
    )
    for step in steps:
        step()
    drawing = {**blank.drawing, **builder.layers}
    layer = CUT_LAYER if CUT_LAYER in drawing else "HOLES"
    if through := (*builder.bores, *builder.holes):
        drawing[layer] = (*drawing.get(layer, ()), *through)
    levels = {"bottom": builder.bottom, "top": builder.top}
    if builder.added:
        hub = builder.added[0]
        levels["hub"] = hub.bottom if blank.form.hub_at_back else hub.top
    bore = next(iter(builder.bores), None)
    part = Part(blank.name, blank.teeth, drawing, builder.solid(), bore, levels)
    return part, Study((builder.figures(),), tuple(builder.findings))


class BodyBuilder:
    """A blank being worked on. Each step checks its feature against what the earlier ones left."""

    def __init__(self, blank: Blank, body: Body, section: str, allowance: float) -> None:
        self.blank, self.body, self.section, self.allowance = blank, body, section, allowance
        self.form = blank.form
        solid = blank.solid
        self.bottom = solid.bottom
        self.top = (solid.web_top or 0.0) if isinstance(solid, BandedRing) else solid.top
        self.material = FreeMaterial(blank.core, body.least_wall(blank.module))
        self.top_face = self.material
        """Where a label can go."""
        self.bores: list[Outline] = []
        self.holes: list[Outline] = []
        self.added: list[Prism] = []
        self.removed: list[Solid] = []
        self.layers: dict[str, tuple[Outline | Note, ...]] = {}
        self.drilled: list[DrilledHole] = []
        self.findings: list[Finding] = []
        for name in (each for each in self.form.lacks if each in body.given()):
            raise self._refusal(name, f"a {self.form.noun} cannot have it.", **body.without(name))

    def bore(self) -> None:
        body = self.body
        if not body.bore:
            return
        if not self.material.holds(bore_outline(body)):
            least = max(6 * (body.keyway and not body.keyway_width), 0.05, -5 * body.bore_allowance)

            def fits(size: float) -> bool:
                try:
                    return self.material.holds(
                        bore_outline(replace(body, **body.resized_bore(size)))
                    )
                except DesignError:  # Its keyway or flat cannot be made so small.
                    return False

            size = largest(fits, body.bore, least)
            resized = body.resized_bore(stock_shaft(size, body.bore) if size else 0)
            smaller = {name: millimetres(value) for name, value in resized.items()}
            raise self._too_large("bore", "the bore", size, smaller)
        if body.flat_size and not body.flat:
            message = f"The {self.blank.name}'s D-bore is {body.flat_size:.4g} mm across its flat."
            remedy = {f"{self.section}.flat": millimetres(body.flat_size, 4)}
            advice = "Measure your shaft, since makers differ."
            self.findings.append(
                Finding("info", "flat", f"{message} {advice}", self.blank.name, remedy=remedy)
            )
        self.top_face = self.material = self.material.without(bore_outline(body))
        self.bores.append(bore_outline(body, self.allowance).reversed())

    def hub(self) -> None:
        body = self.body
        if not body.hub_diameter or not body.hub_length:
            return
        circle = Outline.of_circle(0, body.hub_diameter / 2)
        seat = self.blank.hub_seat or self.blank.core
        core = replace(self.material, metal=seat, wall=self.material.wall / 100)
        most = 2 * float(core.radius_at(np.zeros(1, complex))[0]) * 0.999
        reach = bore_outline(body).reach if body.bore else 0
        least = 2 * (reach + self.material.wall) if body.bore else 0
        if not 0.999 * least <= body.hub_diameter <= 1.001 * most:
            cause = f"the hub must stay inside the roots, at most {most:.4g} mm across"
            cause += f", and needs {least:.3g} mm to leave a wall round the bore." if least else "."
            size = min(max(body.hub_diameter, 1.005 * least), most)
            remedy = {f"{self.section}.hub_diameter": millimetres(size, 4)} if least <= most else {}
            kind = NoRoomError if body.hub_diameter > most or least > most else DesignError
            raise kind(f"{self.section}.hub_diameter", cause, remedy)
        start = self.bottom - body.hub_length if self.form.hub_at_back else self.top
        self.added.append(Prism(circle, (), start, start + body.hub_length))
        ends = min(self.bottom, start), max(self.top, start + body.hub_length)
        self.removed += [Prism(each.reversed(), (), *ends) for each in self.bores]
        self.layers["HUB"] = (circle,)
        # The hub's own wall counts for most of the wall that a hole beside it must leave.
        shared = 0.7 * self.material.wall * bool(least)
        self.material = self.material.without(Outline.of_circle(0, body.hub_diameter / 2 - shared))
        if not self.form.hub_at_back:
            self.top_face = self.top_face.without(circle)

    def set_screw(self) -> None:
        body = self.body
        if not (body.set_screw and body.bore and body.hub_diameter and body.hub_length):
            return
        if body.set_screw > (widest := min(0.8 * body.hub_length, 0.9 * body.bore)):
            cause = "its hole must fit within the hub's length and the bore."
            raise self._refusal("set_screw", cause, set_screw=millimetres(0.99 * widest, 3))
        diameter = body.set_screw
        if (keyway := body.keyway_size()) and abs(keyway[0] - diameter) < _GRAZING:
            diameter = keyway[0] - _GRAZING
        tip = 0.6 * body.hub_diameter * np.exp(1j * math.radians(body.screw_angle))
        z = self.added[0].bottom + body.hub_length / 2
        self.removed.append(
            Cylinder((0, 0, z), (tip.real, tip.imag, z), diameter / 2 + self.allowance)
        )

    def bolts(self) -> None:
        body, material = self.body, self.material
        if not body.bolts or not body.bolt_diameter:
            return
        diameter = body.bolt_diameter
        centres = holes.bolt_centres(material, body, self.form.bolt_pattern, body.bolt_circle)
        if not holes.all_fit(material, centres, diameter):
            best = holes.bolt_centres(material, body, self.form.bolt_pattern, None)
            size = largest(lambda size: holes.all_fit(material, centres, size), diameter)
            if (
                body.bolt_circle
                and (self.form.all_round or self.form.bolt_pattern == "arc")
                and holes.all_fit(material, best, diameter)
            ):
                cause = f"the bolt holes leave less than {material.wall:.3g} mm of metal "
                cause += "on this circle."
                cause += f" Holes of {size:g} mm would fit on it." if size else ""
                raise self._refusal(
                    "bolt_circle", cause, bolt_circle=millimetres(2 * abs(best[0]), 7)
                )
            raise self._too_large("bolt_diameter", "a bolt hole", size)
        self._drill("bolts", [Hole(complex(centre), diameter / 2) for centre in centres])

    def mark(self) -> None:
        first, further = (each * self.blank.module for each in _MARK_RADII)
        marks = [(self.blank.mark, first), *((each, further) for each in self.blank.further_marks)]
        for place, radius in marks if self.body.mark else ():
            line = place / abs(place) if self.blank.further_marks else 1
            hole = holes.timing_hole(self.material, place, line, radius, self.form.has_axis)
            if hole is None:
                raise self._too_large("mark", "the timing hole", None)
            self._drill("mark", [hole])

    def lighten(self) -> None:
        body = self.body
        if not body.lightening:
            return
        found = holes.lightening_holes(self.material, body.lightening, self.form.all_round)
        most = 2 * min(hole.radius for hole in found)
        if most < (body.lightening_diameter or self.material.wall / 2):
            if not body.lightening_diameter or most < 0.05:
                raise self._too_large("lightening", "a lightening hole", None)
            size = largest(lambda size: size <= most, body.lightening_diameter)
            raise self._too_large("lightening_diameter", "a lightening hole", size)
        radius = (body.lightening_diameter or 0) / 2
        self._drill(
            "lightening", [replace(hole, radius=radius or 0.85 * hole.radius) for hole in found]
        )

    def balance(self) -> None:
        if not self.body.balance:
            return
        before = complex(*moments(self.solid())[1:3])
        self._drill(
            "balance", holes.balancing_holes(self.material, before / (self.top - self.bottom))
        )
        volume, x, y, *_ = moments(self.solid())
        if (offset := math.hypot(x, y) / volume) > 0.01 * self.blank.module:
            message = (
                f"There is not room for holes to balance the {self.blank.name}: they take away "
                f"{1 - offset * volume / abs(before):.0%} of its unbalance, and leave the centre "
                f"of mass {offset:.3g} mm off the axis."
            )
            self.findings.append(Finding("warn", "unbalanced", message, self.blank.name))

    def label(self) -> None:
        text, asked = self.body.label, self.body.label_height
        if not text:
            return

        def fits(size: float) -> bool:
            return lettering.label_place(self.top_face, text, size) is not None

        height = asked or 2 * self.blank.module
        if not fits(height):
            size = largest(fits, height, 0.1)
            if asked or size is None:
                raise self._too_large("label_height" if size else "label", "the label", size)
            height = size
        centre, direction = lettering.label_place(self.top_face, text, height) or (0j, 1)
        floor = self.top - min(ENGRAVING_DEPTH, (self.top - self.bottom) / 5)
        drawn: list[Outline] = []
        for letter in shapely.get_parts(lettering.lettering(text, height)):
            rings = shapely.get_rings(shapely.geometry.polygon.orient(letter))
            outer, *inner = (
                Outline.of_arcs(np.array(ring.coords) @ [1, 1j]).moved(direction, centre)
                for ring in rings
            )
            self.removed.append(Prism(outer, tuple(inner), floor, self.top))
            drawn += [outer, *inner]
        left, bottom, right, _ = self.blank.core.bounds
        below = complex((left + right) / 2, bottom - 3 * self.blank.module - height)
        self.layers |= {"ENGRAVE": tuple(drawn), "LABEL": (Note(text, below, height),)}
        if lettering.engravable(text).count("?") > text.count("?"):
            message = (
                f"The engraving alphabet lacks some of the {self.blank.name}'s label, which will "
                f"read {lettering.engravable(text)}."
            )
            self.findings.append(Finding("warn", "label", message, self.blank.name))

    def solid(self) -> Solid:
        # A bore through a hub is cut after the two are joined, so that it stays one cylinder.
        through = (*([] if self.added else self.bores), *self.holes)
        base = replace(self.blank.solid, holes=(*self.blank.solid.holes, *through))  # type: ignore[arg-type]
        added = *self.added, *self.blank.posts
        return BooleanSolid(base, added, tuple(self.removed)) if added or self.removed else base

    def figures(self) -> BodyFigures:
        figures = BodyFigures(holes=self.drilled or None)
        if not self.body.density:
            return figures
        mass, x, y, z, inertia = moments(self.solid()) * self.body.density / 1000
        figures = replace(figures, mass=mass, center_of_mass=(x / mass, y / mass, z / mass))
        if not self.form.has_axis:
            return figures
        return replace(figures, inertia=inertia, unbalance=math.hypot(x, y))

    def _drill(self, purpose: str, drilled: list[Hole]) -> None:
        for hole in drilled:
            self.material, before = self.material.without(hole.outline()), self.material
            is_same = self.top_face is before
            self.top_face = self.material if is_same else self.top_face.without(hole.outline())
            self.holes.append(hole.outline(self.allowance).reversed())
            x, y = hole.centre.real, hole.centre.imag
            self.drilled.append(DrilledHole(purpose, x, y, 2 * hole.radius))

    def _too_large(
        self, name: str, what: str, size: float | None, remedy: dict[str, Any] | None = None
    ) -> DesignError:
        cause = f"{what} would break out, or leave less than {self.material.wall:.3g} mm of metal."
        key = f"{self.section}.{name}"
        if size is None:
            return NoRoomError(key, f"{cause} There is no room for it.")
        smaller = self._refusal(name, "", **(remedy or {name: millimetres(size)})).remedy
        return NoRoomError(key, f"{cause} The largest that fits is {size:g} mm.", smaller)

    def _refusal(self, name: str, cause: str, /, **remedy: Any) -> DesignError:
        section = self.section
        return DesignError(
            f"{section}.{name}", cause, {f"{section}.{key}": value for key, value in remedy.items()}
        )
