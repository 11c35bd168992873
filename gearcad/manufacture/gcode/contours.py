"""A flat part's contours as the paths of a round tool, and the replay of a program against them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import cKDTree

from gearcad.geometry.arcs import Polyline, to_arcs
from gearcad.geometry.distance import Boundary
from gearcad.geometry.offset import OffsetError, offset
from gearcad.geometry.outline import Outline, Role
from gearcad.manufacture.extent import extent_of
from gearcad.manufacture.gcode.program import Job
from gearcad.manufacture.gcode.reading import Moves
from gearcad.manufacture.gcode.text import Chain
from gearcad.numerics import Indices, Mask, Points, Reals, columns, expand
from gearcad.parts.carrier import PIN_LAYER
from gearcad.parts.part import CUT_LAYER
from gearcad.teeth.gear import FIT_SHARE

_SAG = 1e-4
"""In millimetres: how closely the replay follows an arc."""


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
        if self.has_teeth or not self.is_hole:
            return "teeth" if self.has_teeth else "edge"
        (centre, radius), size = self.room, self.job.size
        if abs(centre) < 1e-9:
            return "bore"
        return f"hole of {size(2 * radius)} at X {size(centre.real)} Y {size(centre.imag)}"

    def path(self, away: float, longest: float = math.inf) -> Chain:
        """That far out of the metal, which lies on its right as climb milling needs.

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
        f"Stock: plate {size(thickness(job))} thick, from X {size(round(low.real, 1))} "
        f"Y {size(round(low.imag, 1))} to X {size(round(high.real, 1))} "
        f"Y {size(round(high.imag, 1))}. Origin: as in the DXF, on the axis if there is one."
    )


def thickness(job: Job) -> float:
    return job.part.levels["top"] - job.part.levels["bottom"]


def unmade_in_words(job: Job) -> str:
    """The features that do not lie in the plate."""
    layers = {"HUB": "the hub", "ENGRAVE": "the label", PIN_LAYER: "the pins, which get holes"}
    names = [words for layer, words in layers.items() if layer in job.part.drawing]
    return f"Not made here: {', '.join(names)}." if names else ""


@dataclass(frozen=True)
class Replay:
    """A round tool of that ``radius``, swept along the moves of a program that end in some rows."""

    moves: Moves
    radius: float
    module: float

    def gouge(self, rows: Indices, contours: Sequence[Contour]) -> float:
        """How far the tool enters the metal."""
        points = np.concatenate(self._traced(rows, 30 * _SAG, self.module / 4))
        # A point lies in the metal only if it is on the metal's side of every contour.
        return max(0.0, self.radius - float(np.max(list(_gaps(points, contours)), axis=0).min()))

    def left(self, rows: Indices, contour: Contour) -> tuple[float, float]:
        """The most stock that stays on a contour's teeth, and on the rest of it."""
        outline, edges = contour.outline, np.arange(len(contour.outline.role))
        counts = np.ceil(
            np.add.reduceat(outline.span_lengths, outline.first[:-1]) * 6 / self.module
        )
        edge, step = expand(np.clip(counts, 2, 200).astype(int))
        points = outline.along(edges[edge], step / np.bincount(edge)[edge])[0]
        tree = shapely.STRtree(
            shapely.linestrings(columns(np.stack(self._traced(rows, _SAG, np.inf), 1)))
        )
        found = tree.query_nearest(
            shapely.points(columns(points)), return_distance=True, all_matches=False
        )
        left, is_body = found[1] - self.radius, outline.role[edge] == Role.BODY
        return float(left[~is_body].max(initial=0)), float(left[is_body].max(initial=0))

    def paths(self, is_cut: Mask) -> tuple[list[Points], list[Points]]:
        """The moves that cut and the others, for a picture."""
        rows = np.flatnonzero(np.r_[False, np.abs(np.diff(self.moves.level)) > 0])
        both = []
        for chosen in (rows[is_cut[rows]], rows[~is_cut[rows]]):
            starts, ends = self._traced(chosen, self.module / 100, np.inf)
            breaks = np.flatnonzero(np.abs(starts[1:] - ends[:-1]) > 1e-3) + 1
            runs = zip(np.split(starts, breaks), np.split(ends, breaks), strict=True)
            both.append([np.r_[first[:1], rest] for first, rest in runs if len(rest)])
        return both[0], both[1]

    def _traced(self, rows: Indices, sag: float, longest: float) -> tuple[Points, Points]:
        """Passes at different depths repeat the same moves, and each is taken only once."""
        level = self.moves.level
        # Two different moves all but never give the same sum with these weights.
        keys = level[rows - 1] + math.e * level[rows] + math.pi * self.moves.centre[rows]
        first = np.unique(keys.real + math.sqrt(2) * keys.imag, return_index=True)[1]
        return self.moves.traced(rows[np.sort(first)], sag, longest)


def _gaps(points: Points, contours: Sequence[Contour]) -> Iterator[Reals]:
    for contour in contours:
        if circle := contour.outline.circle:
            yield (np.abs(points - circle[0]) - circle[1]) * (-1 if contour.is_hole else 1)
        else:
            yield contour.boundary.measure(points, np.inf)[0]
