"""Replaying G-code with a plain reader, which shares nothing with gearcad's own."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from campaign.judge import require

Place = dict[str, float]
_CUSPS = 0.002
"""In modules: the metal that may stay where a root's arcs meet."""
_TOLERANCE = 0.003
"""In millimetres: a micrometre each for the program's arcs and the drawing's, and for sampling."""


@dataclass
class Move:
    mode: int
    start: Place
    end: Place
    centre: complex
    is_on: bool

    def at(self, place: Place) -> complex:
        return complex(place["X"], place["Y"])

    def points(self, sag: float = 2e-4) -> Any:
        first, last = self.at(self.start), self.at(self.end)
        if self.mode < 2:
            return np.array([first, last])
        way = 1 if self.mode == 3 else -1
        sweep = way * (way * np.angle((last - self.centre) / (first - self.centre)) % (2 * np.pi))
        count = 2 + int(abs(sweep) * np.sqrt(abs(first - self.centre) / (8 * sag)))
        return self.centre + (first - self.centre) * np.exp(1j * np.linspace(0, sweep, count))


def words(line: str) -> list[tuple[str, float]]:
    bare = re.sub(r"\([^()]*\)", "", line)
    require(re.fullmatch(r"( *[A-Z]-?[\d.]+)* *", bare), f"this is not G-code: {line}")
    return [(letter, float(value)) for letter, value in re.findall(r"([A-Z])(-?[\d.]+)", bare)]


def moves(path: Path) -> list[Move]:
    """In millimetres and degrees, from the first move that starts at a known place."""
    place: Place = {}
    scale, is_on, found = 1.0, False, []
    lines = [words(line) for line in path.read_text(encoding="ascii").splitlines()]
    used = {letter for line in lines for letter, _ in line} & set("XYZABC")
    for line in lines:
        given = dict(line)
        scale = 25.4 if ("G", 20) in line else scale
        is_on = {3.0: True, 5.0: False}.get(given.get("M", 0), is_on)
        if axes := {k: given[k] * (scale if k in "XYZ" else 1) for k in used & set(given)}:
            if set(place) == used:
                offset = scale * complex(given.get("I", 0), given.get("J", 0))
                centre = complex(place.get("X", 0), place.get("Y", 0)) + offset
                found.append(Move(int(given["G"]), place, place | axes, centre, is_on))
            place = place | axes
    return found


def centre_lines(chosen: Iterable[Move]) -> shapely.STRtree:
    """The paths of some moves, in a tree for finding distances."""
    unique = {(each.at(each.start), each.at(each.end)): each for each in chosen}
    paths = (each.points() for each in unique.values())
    return shapely.STRtree([shapely.LineString(np.c_[each.real, each.imag]) for each in paths])


def nearest(tree: shapely.STRtree, points: Any) -> Any:
    found = tree.query_nearest(shapely.points(points), return_distance=True, all_matches=False)
    return found[1]


def judge_program(
    path: Path, section: shapely.Polygon, diameter: float, module: float, is_mill: bool
) -> None:
    """A round tool that follows the program cuts nothing off the part. It leaves metal only in
    corners that are too tight for it, and in the cusps of the roots."""
    every, radius = moves(path), diameter / 2
    cutting = [
        each
        for each in every
        if (min(each.start["Z"], each.end["Z"]) < 0 if is_mill else each.is_on)
    ]
    rapids = (each for each in cutting if each.mode == 0)
    require(all(each.at(each.start) == each.at(each.end) for each in rapids), "a rapid move cuts")
    tree = centre_lines(cutting)
    inside = section.buffer(-_TOLERANCE, quad_segs=2)  # With no kerf, the path is the edge itself.
    require(not len(tree.query(inside, "intersects")), f"{path.name} runs through the part")
    edge = shapely.get_coordinates(section.boundary.segmentize(module / 8))
    edge = edge[:: 1 + len(edge) // 4000]
    left = nearest(tree, edge) - radius
    require(left.min() > -_TOLERANCE, f"{path.name} gouges by {-left.min():.4f} mm")
    reached = section.buffer(1.01 * radius).buffer(-1.01 * radius, quad_segs=32).boundary
    missed = edge[left > _TOLERANCE + _CUSPS * module]
    is_reachable = shapely.dwithin(reached, shapely.points(missed), 1e-4)
    require(not is_reachable.any(), f"{path.name} leaves metal at {missed[is_reachable][:1]}")
