"""The paths that a cutting machine follows: a drawing's contours as arcs, moved for the kerf."""

from dataclasses import dataclass

from gearcad.design.output import Output
from gearcad.geometry.arcs import Polyline, to_arcs
from gearcad.geometry.offset import OffsetError, offset
from gearcad.geometry.outline import Outline
from gearcad.teeth.gear import FIT_SHARE


@dataclass(frozen=True)
class Circle:
    """A path that is one whole circle, which a drawing keeps as such."""

    centre: complex
    radius: float

    def outline(self) -> Outline:
        return Outline.of_circle(self.centre, self.radius)


def cut_path(outline: Outline, output: Output, is_cut: bool = True) -> Polyline | Circle:
    """The outline within the tolerance; if it ``is_cut``, half a kerf away from the metal.

    OffsetError if the kerf is too wide for it.
    """
    away = output.kerf / 2 * is_cut
    if outline.circle:
        centre, radius = outline.circle
        radius += away if outline.area > 0 else -away
        if radius <= output.tolerance:
            raise OffsetError
        return Circle(centre, radius)
    arcs = to_arcs(outline, (1 - FIT_SHARE) * output.tolerance)
    return offset(arcs, away, output.tolerance) if away else arcs
