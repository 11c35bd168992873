"""The faces of a bevel gear besides its teeth, in a form that any CAD kernel can follow.

Each sphere is split in two halves, so that no face has a seam.
"""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from gearcad.geometry.outline import Outline
from gearcad.numerics import TURN, Reals, in_space, unit
from gearcad.parts.solids import BevelBody

Chain = list[Reals]
"""Edges, end to end. Two points make a line, and three an arc."""


@dataclass(frozen=True)
class ToothEnds:
    """A face on one of the spheres: the edges of some patches, and a chain that closes them."""

    end: int
    """0 for the patches' inner edges, and −1 for their outer ones."""
    radius: float
    patches: range
    closing: Chain
    behind: complex
    """A direction from the axis that the face does not cross."""


def corners(body: BevelBody, end: int) -> tuple[Reals, Reals]:
    """On one edge of the band: its start, its halfway point and its end, and their polar angles."""
    starts = np.array([*(each.poles[0, end] for each in body.band), body.band[-1].poles[-1, end]])
    chosen = [0, body.halfway, -1]
    return starts[chosen], np.unwrap(np.arctan2(starts[:, 1], starts[:, 0]))[chosen]


def tooth_ends(body: BevelBody) -> Iterator[ToothEnds]:
    halves = range(body.halfway), range(body.halfway, len(body.band))
    for end, radius in ((0, body.inner_radius), (-1, body.outer_radius)):
        points, angles = corners(body, end)
        for half, patches in enumerate(halves):
            first, last = (_meridian(body, end, points[half + k]) for k in (0, 1))
            middle = cmath.rect(1, angles[half : half + 2].mean())
            foot = np.array([last[-1], _on_flat(body, end, middle), first[-1]])
            yield ToothEnds(end, radius, patches, [last, foot, first[::-1]], -middle)


def flat_outline(body: BevelBody, end: int) -> Outline:
    """Of the front (0) or the back (−1), anticlockwise."""
    angles = corners(body, end)[1]
    vertices = list(body.flat_radii[end] * np.exp(1j * angles))
    bulges = list(np.tan(np.diff(angles) / 4))
    if not (boss := boss_arcs(body)):
        return Outline.of_arcs([*vertices[:2], vertices[0]], bulges)
    last, first = boss.spans[-1, 3], boss.spans[0, 0]
    teeth = Outline.of_arcs([last, *vertices, first], [0, *bulges, 0])
    return Outline.join([teeth, boss])


def boss_arcs(body: BevelBody) -> Outline | None:
    """Round a sector's axis, from the end of its teeth to their start."""
    if body.boss is None:
        return None
    first, _, last = corners(body, -1)[1]
    angles = np.linspace(last, first + TURN, 3)
    return Outline.of_arcs(list(body.boss * np.exp(1j * angles)), list(np.tan(np.diff(angles) / 4)))


def sector_sides(body: BevelBody) -> Iterator[Chain]:
    """The two plane faces at the ends of a sector's teeth."""
    for index in (0, -1) if body.boss else ():
        inner, outer = (_meridian(body, end, corners(body, end)[0][index]) for end in (0, -1))
        boss = in_space(body.boss * unit(complex(*outer[0, :2])), np.array([body.bottom, body.top]))
        lines = (np.array(each) for each in pairwise([outer[-1], *boss, inner[-1]]))
        yield [np.array([inner[0], outer[0]]), outer, *lines, inner[::-1]]


def _on_flat(body: BevelBody, end: int, direction: complex) -> Reals:
    level = body.flat_radii[end] * direction
    return np.array([level.real, level.imag, (body.top, body.bottom)[end]])


def _meridian(body: BevelBody, end: int, corner: Reals) -> Reals:
    """The arc from a corner of the band down to the flat."""
    apex = np.array([0, 0, body.apex])
    foot = _on_flat(body, end, cmath.rect(1, math.atan2(corner[1], corner[0])))
    between = corner + foot - 2 * apex
    radius = (body.inner_radius, body.outer_radius)[end]
    return np.array([corner, apex + radius * between / np.linalg.norm(between), foot])
