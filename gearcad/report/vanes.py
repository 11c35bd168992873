"""A vane pump's two impellers in their casing, as solids that a scene shows beside the gears."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gearcad.analysis.pump import Chambers, PumpFigures
from gearcad.geometry.outline import Outline
from gearcad.mechanism.model import Mechanism
from gearcad.numerics import TURN, Reals
from gearcad.parts.solids import Prism

_WALL = 0.06
"""Of the vanes' radius: the casing's thickness, which the design does not give."""
_LEAST_HUB, _THINNEST_VANE = 0.05, 0.01
"""Of that radius, and in radians: so that a vane of no thickness on no hub can still be seen."""


@dataclass(frozen=True)
class PumpPart:
    """Its solids are about the pump's axis, and turn anticlockwise through its ``angles``."""

    name: str
    solids: tuple[Prism, ...]
    angles: Reals


def pump_parts(mechanism: Mechanism, t: Reals) -> Iterator[PumpPart]:
    """The impellers are keyed so that both sets of chambers close equally far."""
    pump, mesh = mechanism.design.pump, mechanism.meshes[0]
    if not pump or not (figures := mesh.study.find(PumpFigures)):
        return
    pair, radius, height = mesh.pair, pump.radius, pump.height
    chambers, spacing = Chambers(pair, math.radians(figures.install_angle)), TURN / figures.vanes
    fill = spacing - math.radians(figures.vane_swing / 2 + figures.vane_gap)
    hub, half = max(pump.hub_radius, _LEAST_HUB * radius), max(fill, _THINNEST_VANE) / 2
    corners = [cmath.rect(*each) for each in ((hub, -half), (radius, -half), (radius, half))]
    bulge = math.tan(half / 2)
    vane = Outline.of_arcs([*corners, corners[0].conjugate(), corners[0]], [0, bulge, 0, -bulge])
    turns = np.exp(2j * spacing * np.arange(pair.mate_lobes))
    vanes = tuple(Prism(vane.moved(turn), (), 0, height) for turn in turns)
    keyed = spacing + chambers.opening(chambers.reversals).mean()
    advances = pair.advance(t), pair.advance(t + chambers.install) + keyed
    for index, advance in enumerate(advances):
        boss = Prism(Outline.of_circle(0, hub), (), index * height / 2, (index + 1) * height / 2)
        yield PumpPart(f"impeller{index + 1}", (*vanes, boss), pair.mate_sign * advance)
    bore, outside = (Outline.of_circle(0, radius * (1 + wall)) for wall in (0, _WALL))
    cut_away = Prism(outside, (bore.reversed(),), 0, height / 4)  # So that the vanes show.
    yield PumpPart("casing", (cut_away,), 0 * t)
