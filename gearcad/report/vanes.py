"""A vane pump's two impellers in their casing, as solids that a scene shows beside the gears."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from gearcad.analysis.pump import PumpFigures, chambers_of
from gearcad.design.duty import Pump
from gearcad.geometry.outline import Outline
from gearcad.mechanism.model import Mechanism
from gearcad.numerics import TURN, Reals
from gearcad.parts.solids import Prism
from gearcad.parts.svg_paths import polygon_path

_WALL = 0.06
"""Of the vanes' radius: the casing's thickness, which the design does not give."""
_LEAST_HUB, _THINNEST_VANE = 0.05, 0.01
"""Of that radius, and in radians: so that a vane of no thickness on no hub can still be seen."""


@dataclass(frozen=True)
class PumpSolids:
    """The prisms of one part of a pump whose vanes have that ``radius``."""

    prisms: tuple[Prism, ...]
    radius: float

    @property
    def detail(self) -> float:
        """How closely a picture follows them."""
        return self.radius / 2000

    @cached_property
    def path(self) -> str:
        outlines = (each for prism in self.prisms for each in (prism.outer, *prism.holes))
        return "".join(polygon_path(each.flatten(self.detail)) for each in outlines)


@dataclass(frozen=True)
class PumpPart:
    """Its solids are about the pump's axis, and turn anticlockwise through its ``angles``."""

    name: str
    solids: PumpSolids
    angles: Reals


def pump_parts(mechanism: Mechanism, t: Reals) -> Iterator[PumpPart]:
    """The impellers are keyed so that both sets of chambers close equally far."""
    pump, mesh = mechanism.design.pump, mechanism.meshes[0]
    if not pump or not (figures := mesh.study.find(PumpFigures)):
        return
    pair, spacing = mesh.pair, TURN / figures.vanes
    chambers = chambers_of(pair, pump)
    fill = spacing - math.radians(figures.vane_swing / 2 + figures.vane_gap)
    first, second, casing = _solids(pump, pair.mate_lobes, round(fill, 9))
    keyed = spacing + chambers.opening(chambers.reversals).mean()
    yield PumpPart("impeller1", first, pair.mate_sign * pair.advance(t))
    yield PumpPart(
        "impeller2", second, pair.mate_sign * (pair.advance(t + chambers.install) + keyed)
    )
    yield PumpPart("casing", casing, np.zeros(2))


@lru_cache(maxsize=1)
def _solids(pump: Pump, count: int, fill: float) -> tuple[PumpSolids, ...]:
    """Of both impellers, with so many vanes each, and of the casing. They stay as they are while a
    slider changes the gears."""
    radius, height = pump.radius, pump.height
    hub, half = max(pump.hub_radius, _LEAST_HUB * radius), max(fill, _THINNEST_VANE) / 2
    corners = [cmath.rect(*each) for each in ((hub, -half), (radius, -half), (radius, half))]
    bulge = math.tan(half / 2)
    vane = Outline.of_arcs([*corners, corners[0].conjugate(), corners[0]], [0, bulge, 0, -bulge])
    turns = np.exp(1j * TURN * np.arange(count) / count)
    vanes = [Prism(vane.moved(turn), (), 0, height) for turn in turns]
    bosses = (Prism(Outline.of_circle(0, hub), (), z, z + height / 2) for z in (0, height / 2))
    bore, outside = (Outline.of_circle(0, radius * (1 + wall)) for wall in (0, _WALL))
    cut_away = Prism(outside, (bore.reversed(),), 0, height / 4)  # So that the vanes show.
    return *(PumpSolids((*vanes, boss), radius) for boss in bosses), PumpSolids((cut_away,), radius)
