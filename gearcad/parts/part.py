"""A finished part, in its own frame: its solid and its drawing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import shapely

from gearcad.design.body import BodyForm
from gearcad.geometry.outline import Outline
from gearcad.numerics import Points
from gearcad.parts.solids import BandedRing, BevelBody, Loft, Prism, Solid

CUT_LAYER = "OUTLINE"


@dataclass(frozen=True)
class GuideLine:
    """A line on a drawing that is not for cutting."""

    points: Points
    closed: bool = False


@dataclass(frozen=True)
class Note:
    """Text on a drawing, centred on ``position``."""

    text: str
    position: complex
    height: float


Drawing = Mapping[str, tuple[Outline | GuideLine | Note, ...]]
"""What is on each layer. ``CUT_LAYER`` holds closed outlines only, with the metal on their left."""


@dataclass(frozen=True)
class Blank:
    """A toothed part before its bore, hub and other features."""

    name: str
    teeth: int
    module: float
    solid: Prism | Loft | BandedRing | BevelBody
    core: shapely.Polygon
    """Seen along the axis: the metal behind the roots, through which holes may pass."""
    mark: complex
    """The point of the pitch curve that touches the other part at t = 0."""
    drawing: Drawing
    form: BodyForm
    further_marks: Sequence[complex] = ()
    """Where other parts touch it at the start, as further planets do."""
    posts: Sequence[Prism] = ()
    """What stands on its top face, as a carrier's pins do."""
    hub_seat: shapely.Polygon | None = None
    """The flat on which a hub can stand, if that is not the core."""


@dataclass(frozen=True)
class Part:
    """Its axis is Z. Without teeth it has a drawing of its pitch curve, and no solid."""

    name: str
    teeth: int
    drawing: Drawing
    solid: Solid | None = None
    bore: Outline | None = None
    levels: Mapping[str, float] = field(default_factory=dict)
    """The heights of its flat faces: ``bottom``, ``top`` and ``hub``."""

    def contours(self, *layers: str) -> list[Outline]:
        """The closed outlines on some layers of its drawing."""
        items = (item for layer in layers for item in self.drawing.get(layer, ()))
        return [item for item in items if isinstance(item, Outline)]

    def guide_lines(self, *layers: str) -> list[GuideLine]:
        items = (item for layer in layers for item in self.drawing.get(layer, ()))
        return [item for item in items if isinstance(item, GuideLine)]
