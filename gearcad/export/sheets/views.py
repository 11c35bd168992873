"""Views to scale, with their dimensions; and the sections and silhouettes that they show."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from gearcad.export.sheets.paper import CHAIN, LETTERS, OUTLINE, THIN, Paper, Pen
from gearcad.mechanism.model import Mechanism, Member
from gearcad.numerics import Points, Reals, columns
from gearcad.parts.tessellation import triangulate
from gearcad.parts.triangles import as_manifold

DETAIL = 0.01
"""In modules: how closely a view follows the teeth."""
_SCALES = sorted(
    {step * 10.0**power for step in (1, 1.5, 2, 2.5, 4, 5) for power in range(4)}
    | {1 / (step * 10.0**power) for step in (1, 1.5, 2, 2.5, 4, 5) for power in range(5)}
)
_OVERRUN = 1.5
"""In millimetres: how far an extension line goes past its dimension line."""


def length_text(length: float) -> str:
    return f"{round(length, 3) + 0.0:.3f}".rstrip("0").rstrip(".")


def scale_for(*needs: tuple[float, float]) -> float:
    """The largest usual scale at which each length fits its room on the paper."""
    most = min(room / length for length, room in needs)
    return max((each for each in _SCALES if each <= most), default=_SCALES[0])


def rings_of(region: shapely.Geometry) -> list[Points]:
    rings = shapely.get_rings(shapely.get_parts(region))
    return [np.array(ring.coords)[:-1] @ [1, 1j] for ring in rings]


class Bodies:
    """Each part as triangles, which are made once and then cut or projected for any view."""

    def __init__(self, mechanism: Mechanism) -> None:
        self._bodies: dict[str, Any] = {
            each.name: as_manifold(triangulate(each.part.solid, DETAIL * each.module))
            for each in mechanism.distinct
            if each.part.solid
        }

    def silhouette(self, member: Member, seen: Reals) -> shapely.Geometry:
        """``seen`` takes the part's own frame to one whose x and y are the view's."""
        return _region(self._bodies[member.file].transform(seen[:3]).project(), member.module)

    def section(self, member: Member, seen: Reals) -> "Section":
        """By the plane z = 0 of that frame."""
        body = self._bodies[member.file].transform(seen[:3])
        beyond = body.trim_by_plane((0, 0, -1), 0).project()
        cut, beyond = (_region(each, member.module) for each in (body.slice(-1e-6), beyond))
        near, low, _, far, high, _ = body.bounding_box()
        return Section(cut, beyond, near, far, low, high)


@dataclass(frozen=True)
class Section:
    """The metal that is cut, all that lies beyond the cut, and the whole part's bounds."""

    cut: shapely.Geometry
    beyond: shapely.Geometry
    left: float
    right: float
    bottom: float
    top: float


def _region(section: Any, module: float) -> shapely.Geometry:
    region = shapely.Polygon()
    for ring in section.simplify(DETAIL * module / 2).to_polygons():
        region ^= shapely.Polygon(ring).buffer(0)
    return region


@dataclass(frozen=True)
class View:
    """Takes a point p of a part to ``origin`` + ``scale``·p on the paper."""

    paper: Paper
    origin: complex
    scale: float

    def at(self, points: Any) -> Any:
        return self.origin + self.scale * np.asarray(points)

    def draw(self, paths: Iterable[Points], pen: Pen = OUTLINE, closed: bool = True) -> None:
        self.paper.lines(map(self.at, paths), pen, closed)

    def hatch(self, region: shapely.Geometry) -> None:
        self.paper.hatch(shapely.transform(region, lambda xy: columns(self.at(xy @ [1, 1j]))))

    def centre_line(self, start: complex, end: complex) -> None:
        beyond = 2 * _OVERRUN * (end - start) / abs(end - start)
        self.paper.lines([[self.at(start) - beyond, self.at(end) + beyond]], CHAIN)

    def dimension(
        self,
        ends: Sequence[complex],
        level: float,
        upright: bool = False,
        prefix: str = "",
        outward: int = 1,
    ) -> None:
        """Between two points, on a line at that y of the paper; or at that x if it is ``upright``.

        A text that does not fit between its arrows goes beside them, on the ``outward`` side.
        """
        paper, turn = self.paper, 1j if upright else 1
        low, high = sorted((self.at(ends) / turn).tolist(), key=lambda each: each.real)
        words, y = (
            prefix + length_text((high - low).real / self.scale),
            -level if upright else level,
        )
        for end in (low, high):
            past = complex(end.real, y + np.copysign(_OVERRUN, y - end.imag))
            paper.lines([turn * np.array([end, past])], THIN)
        first, last, width = complex(low.real, y), complex(high.real, y), paper.width_of(words)
        length, middle = (last - first).real, (first + last) / 2
        inward = 1 if length > 6 else -1
        reach = np.array([first - 3 * (inward < 0), last + 3 * (inward < 0)])
        if length < width + 1.5:
            middle += outward * (length / 2 + width / 2 + 3)
            reach[int(outward > 0)] = middle + outward * width / 2
        paper.lines([turn * reach], THIN)
        paper.arrow(turn * first, -inward * turn)
        paper.arrow(turn * last, inward * turn)
        paper.text(words, turn * (middle + 0.62j * LETTERS), "centre", upright=upright)
