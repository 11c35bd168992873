"""The notes on a part's plan that point to its bore, its holes and its other features."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gearcad.export.sheets.views import length_text
from gearcad.mechanism.model import Member
from gearcad.numerics import TURN
from gearcad.parts.body import BodyFigures, DrilledHole
from gearcad.parts.bores import bore_outline
from gearcad.parts.carrier import PIN_LAYER

HOLE_NAMES = {"bolts": "bolt", "mark": "timing", "lightening": "lightening", "balance": "balancing"}


@dataclass(frozen=True)
class Callout:
    """Words with a leader to a point of the plan."""

    words: str
    point: complex


def holes_of(member: Member) -> list[DrilledHole]:
    figures = member.study.find(BodyFigures)
    return list(figures.holes or ()) if figures else []


def callouts(member: Member) -> Iterator[Callout]:
    """For the bore and its keyway, and for the first of each kind of hole."""
    body, holes = member.body, holes_of(member)
    facing = np.exp(1j * math.radians(body.bore_angle))
    if body.bore:
        size, rim = (
            length_text(body.bore + body.bore_allowance),
            bore_outline(body).flatten(body.bore / 500),
        )
        words = {"hex": f"Hexagon, {size} across flats", "square": f"Square, {size} across flats"}
        bore = words.get(body.bore_shape, f"Bore Ø{size}")
        if body.flat_size:
            bore += f", {length_text(body.flat_size + body.bore_allowance)} across the flat"
        turned = f", at {body.bore_angle:g}°" * bool(body.bore_angle)
        nearest = rim[np.abs(np.angle(rim / facing / np.exp(2.2j))).argmin()]
        yield Callout(bore + turned * (not body.keyway_size()), complex(nearest))
        if keyway := body.keyway_size():
            over = body.bore + body.bore_allowance + keyway[1]
            words_of_keyway = (
                f"Keyway {length_text(keyway[0])} wide, {length_text(over)} over the bore"
            )
            corner = complex((body.bore + body.bore_allowance) / 2 + keyway[1], keyway[0] / 2)
            yield Callout(words_of_keyway + turned, complex(corner * facing))
    if body.set_screw and body.hub_diameter:
        angle = body.screw_angle
        screw = f"Radial hole Ø{length_text(body.set_screw)} at {angle:g}°, halfway along the hub"
        yield Callout(screw, cmath.rect(body.hub_diameter / 2, math.radians(angle)))
    for kind, noun in HOLE_NAMES.items():
        if own := [each for each in holes if each.for_ == kind]:
            hole = own[0] if kind == "mark" else max(own, key=lambda each: each.y)
            yield Callout(_holes(member, noun, own), complex(hole.x, hole.y + hole.diameter / 2))
    if pins := [each.circle for each in member.part.contours(PIN_LAYER) if each.circle]:
        (centre, radius), on = max(pins, key=lambda each: each[0].imag), 2 * abs(pins[0][0])
        words_of_pins = f"{len(pins)}× pin Ø{length_text(2 * radius)}, evenly on Ø{length_text(on)}"
        yield Callout(words_of_pins, centre + 1j * radius)
    if letters := member.part.contours("ENGRAVE"):
        yield Callout(f"Engrave: {body.label}", complex(letters[0].spans[0, 0]))


def _holes(member: Member, noun: str, holes: list[DrilledHole]) -> str:
    first = complex(holes[0].x, holes[0].y)
    sizes = {length_text(each.diameter) for each in holes}
    words = f"{len(holes)}× " * (len(holes) > 1) + f"{noun if holes[1:] else noun.title()} hole"
    words += f" Ø{sizes.pop()}" if len(sizes) == 1 else ""
    gear, has_axis = member.gear, not member.gear or member.gear.backing.form.has_axis
    if noun == "timing" and gear and len(gear.tooth_centres) > 1:
        tooth = complex(gear.tooth_centres[1])
        if not has_axis:
            return f"{words}, {length_text(abs((first - tooth).imag))} from tooth 1"
        angle = np.angle(first / tooth, deg=True)
        way = "anticlockwise" if angle > 0 else "clockwise"
        return f"{words},{' the first' * (len(holes) > 1)} {abs(angle):.2f}° {way} from tooth 1"
    if is_evenly_spaced(holes):
        start = round(math.degrees(cmath.phase(first)), 2) + 0.0
        return f"{words}, evenly on Ø{length_text(2 * abs(first))} from {start:g}°"
    return words


def is_evenly_spaced(holes: list[DrilledHole]) -> bool:
    """Round the axis, so that their circle and the first one's angle place them all."""
    centres = np.array([complex(each.x, each.y) for each in holes])
    even = centres[0] * np.exp(1j * TURN * np.arange(len(holes)) / len(holes))
    return len(holes) > 1 and holes[0].for_ == "bolts" and bool(np.abs(centres - even).max() < 1e-6)
