"""A small plate, from whose measured sizes follow the tolerances of a printer or a laser.

Too much metal makes its outside larger and its window smaller, while an error of scale makes both
larger. So the two together tell the errors apart.
"""

import math
from dataclasses import dataclass

from gearcad.geometry.outline import Outline
from gearcad.parts.solids import Prism

LENGTH, WIDTH, WINDOW_LENGTH, WINDOW_WIDTH, THICKNESS = 60.0, 30.0, 50.0, 20.0, 4.0
NOMINAL = LENGTH, WIDTH, WINDOW_LENGTH, WINDOW_WIDTH
READING = 0.02
"""In millimetres: how far a calliper's reading may be off."""


def piece_solid() -> Prism:
    """The plate with its window, centred on the origin."""

    def rectangle(length: float, width: float) -> Outline:
        corner = complex(length, width) / 2
        return Outline.of_arcs([corner, -corner.conjugate(), -corner, corner.conjugate(), corner])

    window = rectangle(WINDOW_LENGTH, WINDOW_WIDTH).reversed()
    return Prism(rectangle(LENGTH, WIDTH), (window,), 0, THICKNESS)


@dataclass(frozen=True)
class MachineErrors:
    """Along the piece, and across it: the excess of metal on each face, and the scale less 1."""

    excess: tuple[float, float]
    scale: tuple[float, float]

    @staticmethod
    def of(
        length: float, width: float, window_length: float, window_width: float
    ) -> "MachineErrors":
        """From the plate's four measured sizes."""
        scale = (
            (length + window_length) / (LENGTH + WINDOW_LENGTH) - 1,
            (width + window_width) / (WIDTH + WINDOW_WIDTH) - 1,
        )
        excess = (length - LENGTH * (1 + scale[0])) / 2, (width - WIDTH * (1 + scale[1])) / 2
        return MachineErrors(excess, scale)

    @property
    def profile(self) -> float:
        """The tolerance to give for a flank, with the calliper's own error in it."""
        return _rounded_up(max(map(abs, self.excess)) + READING / 2)

    def center_distance(self, centres: float) -> float:
        """The tolerance to give for that distance between two axes."""
        return _rounded_up(centres * max(map(abs, self.scale)) + READING)


def _rounded_up(size: float) -> float:
    return math.ceil(100 * size - 1e-6) / 100
