"""The replay of a mill's, a laser's or a wire's program against the part's contours."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from gearcad.geometry.outline import Role
from gearcad.manufacture.gcode.contours import Contour
from gearcad.manufacture.gcode.reading import Moves
from gearcad.numerics import Indices, Mask, Points, Reals, columns, expand

_SAG = 1e-4
"""In millimetres: how closely the replay follows an arc."""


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
        outline = contour.outline
        counts = np.ceil(
            np.add.reduceat(outline.span_lengths, outline.first[:-1]) * 6 / self.module
        )
        edge, step = expand(np.clip(counts, 2, 200).astype(int))
        points = outline.along(edge, step / np.bincount(edge)[edge])[0]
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
