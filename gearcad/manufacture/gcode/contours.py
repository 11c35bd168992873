"""A flat part's contours as the paths of a round tool, and the stock that holds them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from gearcad.geometry.arcs import Polyline, to_arcs
from gearcad.geometry.distance import Boundary
from gearcad.geometry.extent import extent_of
from gearcad.geometry.offset import OffsetError, offset
from gearcad.geometry.outline import Outline, Role
from gearcad.manufacture.gcode.program import Job
from gearcad.manufacture.gcode.text import Chain
from gearcad.numerics import Indices, Reals, columns, expand
from gearcad.parts.carrier import PIN_LAYER
from gearcad.parts.part import CUT_LAYER
from gearcad.teeth.gear import FIT_SHARE


@dataclass(frozen=True, eq=False)
class Contour:
    """One closed edge of a part, with the metal on its left."""

    outline: Outline
    job: Job

    @cached_property
    def is_hole(self) -> bool:
        return self.outline.area < 0

    @property
    def has_teeth(self) -> bool:
        return bool((self.outline.role != Role.BODY).any())

    @cached_property
    def boundary(self) -> Boundary:
        return Boundary(self.outline, self.job.module / 8)

    @cached_property
    def room(self) -> tuple[complex, float]:
        """Of a hole: its centre or the part's axis, and the largest circle about that."""
        if self.outline.circle:
            return self.outline.circle
        return 0j, float(self.boundary.measure(np.zeros(1, complex), np.inf)[0][0])

    @property
    def in_words(self) -> str:
        """What a program's comments call it."""
        if self.has_teeth or not self.is_hole:
            return "teeth" if self.has_teeth else "edge"
        (centre, radius), size = self.room, self.job.size
        if abs(centre) < 1e-9:
            return "bore"
        return f"hole of {size(2 * radius)} at X {size(centre.real)} Y {size(centre.imag)}"

    def path(self, away: float, longest: float = math.inf) -> Chain:
        """The path that far out of the metal, which lies on its right as climb milling needs.

        No piece turns by more than a quarter, and none along the body is longer than ``longest``.
        OffsetError if there is no such path.
        """
        if self.outline.circle:
            centre, radius = self.outline.circle
            if (radius := radius + (-away if self.is_hole else away)) <= 0:
                raise OffsetError
            return _divided(circle(centre, radius, 1 if self.is_hole else -1), longest)
        arcs = offset(self._arcs, away, self.job.output.tolerance) if away else self._arcs
        chain = Chain(np.r_[arcs.vertices[0], arcs.vertices[::-1]], -arcs.bulges[::-1])
        is_body = self.roles(chain, away) == Role.BODY
        return _divided(chain, np.where(is_body, longest, math.inf))

    def roles(self, chain: Chain, away: float) -> Indices:
        """Of the edge that each piece of a path cuts. The way round a tip's corner is the tip's."""
        middles = chain.at(np.arange(len(chain.bulges)), 0.5)
        roles = self.outline.role[self.boundary.measure(middles, np.inf)[2]]
        tips = np.flatnonzero(self.outline.role == Role.TIP)
        if away and len(tips):
            corners = self.outline.along(tips[:, None], np.array([0.0, 1.0]))[0].ravel()
            nearest = cKDTree(columns(corners)).query(columns(middles))[0]
            roles[nearest < away + 1.5 * self.job.output.tolerance] = Role.TIP
        return roles

    @cached_property
    def _arcs(self) -> Polyline:
        return to_arcs(self.outline, (1 - FIT_SHARE) * self.job.output.tolerance)


def contours_of(job: Job) -> list[Contour]:
    """In the order of cutting: the smallest hole first, and the outer edge last.

    A carrier's plate gets a hole for each pin.
    """
    pins = (each.reversed() for each in job.part.contours(PIN_LAYER))
    outer, *holes = (Contour(each, job) for each in (*job.part.contours(CUT_LAYER), *pins))
    return [*sorted(holes, key=lambda each: round(-each.outline.area, 6)), outer]


def circle(centre: complex, radius: float, way: int) -> Chain:
    """In four quarters, anticlockwise if ``way`` is +1."""
    return Chain(
        centre + radius * (way * 1j) ** np.arange(5), np.full(4, way * math.tan(math.pi / 8))
    )


def started_at(chain: Chain, piece: int) -> Chain:
    """The same closed chain, from the start of that piece."""
    vertices = np.roll(chain.vertices[:-1], -piece)
    return Chain(np.r_[vertices, vertices[0]], np.roll(chain.bulges, -piece))


def _divided(chain: Chain, longest: Reals | float) -> Chain:
    sweep = 4 * np.arctan(chain.bulges)
    counts = np.maximum(np.abs(sweep) / (math.pi / 2), chain.lengths / longest) - 1e-9
    counts = np.maximum(np.ceil(counts), 1).astype(int)
    piece, step = expand(counts)
    vertices = chain.at(piece, step / counts[piece])
    return Chain(np.r_[vertices, vertices[0]], np.tan(sweep / counts / 4)[piece])


def stock_in_words(job: Job, contours: Sequence[Contour], margin: float) -> str:
    """The least plate that holds the part, and where the origin lies on it."""
    (low, high), size = (
        extent_of([contours[-1].outline.flatten(job.module / 100)], margin),
        job.size,
    )
    return (
        f"Stock: plate {size(job.thickness)} thick, from X {size(round(low.real, 1))} "
        f"Y {size(round(low.imag, 1))} to X {size(round(high.real, 1))} "
        f"Y {size(round(high.imag, 1))}. Origin: as in the DXF, on the axis if there is one."
    )


def unmade_in_words(job: Job) -> str:
    """The features that do not lie in the plate."""
    layers = {"HUB": "the hub", "ENGRAVE": "the label", PIN_LAYER: "the pins, which get holes"}
    names = [words for layer, words in layers.items() if layer in job.part.drawing]
    return f"Not made here: {', '.join(names)}." if names else ""
