"""Where the round holes go: for bolts, for lightness, for balance and for timing."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from gearcad.design.body import Body
from gearcad.geometry.outline import Outline
from gearcad.numerics import TURN, Points, Reals, dot
from gearcad.parts.free_material import FreeMaterial

_MOST_BALANCING_HOLES = 16


@dataclass(frozen=True)
class Hole:
    centre: complex
    radius: float

    def outline(self, allowance: float = 0.0) -> Outline:
        """Anticlockwise."""
        return Outline.of_circle(self.centre, self.radius + allowance)


def all_fit(material: FreeMaterial, centres: Points, diameter: float) -> bool:
    """Whether equal holes leave a wall to the metal's edge and to each other."""
    apart = np.abs(centres - centres[:, None]) + np.diag(np.full(len(centres), np.inf))
    return bool(
        material.radius_at(centres).min() >= diameter / 2
        and apart.min() >= diameter + material.wall
    )


def bolt_centres(material: FreeMaterial, body: Body, pattern: str, circle: float | None) -> Points:
    """On the given circle, or on the one that leaves most metal; in a row along a rack."""
    count = body.bolts or 0
    shares = (np.arange(count) + 0.5) / count
    left, bottom, right, top = material.metal.bounds
    if pattern == "row":
        return _roomiest(
            material, 1j * (bottom + shares * (top - bottom)), np.ones(count), left, right
        )
    start, sweep = material.fan if pattern == "arc" else (-math.pi / count, TURN)
    angles = start + shares * sweep
    if body.bolt_angle is not None:
        angles += math.radians(body.bolt_angle) - angles[0]
    rays = np.exp(1j * angles)
    if circle:
        return np.asarray(circle / 2 * rays)
    nearest = material.metal.distance(shapely.Point(0, 0))
    furthest = float(np.hypot(*shapely.get_coordinates(material.metal).T).max())
    return _roomiest(material, np.zeros(count), rays, nearest, furthest)


def _roomiest(
    material: FreeMaterial, starts: Points, rays: Points, low: float, high: float
) -> Points:
    """The points, equally far along their rays, that leave room for the largest equal holes."""

    def radii(distances: Reals) -> Reals:
        centres = starts + distances[:, None] * rays
        found = material.radius_at(centres).min(axis=1)
        if len(rays) > 1:
            return np.minimum(found, (np.abs(centres[:, 1] - centres[:, 0]) - material.wall) / 2)
        return np.asarray(found)

    # A large ring's rim is hardly wider than these steps, so the best few are searched closely.
    coarse, step = np.linspace(low, high, 200, retstep=True)
    fine = (coarse[np.argsort(radii(coarse))[-4:], None] + step * np.linspace(-1, 1, 41)).ravel()
    return np.asarray(starts + fine[radii(fine).argmax()] * rays)


def lightening_holes(material: FreeMaterial, count: int, is_whole: bool) -> list[Hole]:
    """The largest hole on each of some evenly spread rays; its radius is negative if none fits."""
    start, sweep = (0.0, TURN) if is_whole else material.fan
    holes = []
    for angle in start + (np.arange(count) + 0.5) * sweep / count:
        centres = material.ray(np.exp(1j * angle))
        # Half a wall more all round: these holes are not worth a weak part.
        radii = material.radius_at(centres) - material.wall / 2
        if count > 1:
            radii = np.minimum(
                radii, np.abs(centres) * math.sin(sweep / count / 2) - 0.75 * material.wall
            )
        holes.append(Hole(complex(centres[radii.argmax()]), float(radii.max())))
    return holes


def balancing_holes(material: FreeMaterial, moment: complex) -> list[Hole]:
    """Holes whose areas have the given first moment, or as much of it as there is room for."""
    holes: list[Hole] = []
    smallest = material.wall / 8
    while len(holes) < _MOST_BALANCING_HOLES and abs(moment) > math.pi * smallest**3:
        direction = moment / abs(moment)
        # One hole on the heavy side finishes the job exactly, if it fits.
        centres = material.ray(direction)[1:]
        needed = np.sqrt(abs(moment) / (math.pi * np.abs(centres)))
        fitting = np.flatnonzero(material.radius_at(centres) >= needed)
        if len(fitting):
            sturdy = fitting[needed[fitting] >= min(smallest, needed[fitting].max())]
            return [*holes, Hole(complex(centres[sturdy[-1]]), float(needed[sturdy[-1]]))]
        centres = material.lattice[dot(material.lattice, direction) > 0]
        best_area = dot(centres, moment) / np.abs(centres) ** 2
        radii = np.clip(
            np.minimum(material.radius_at(centres), np.sqrt(best_area / math.pi)), 0, None
        )
        left = np.abs(moment - math.pi * radii**2 * centres)
        if not len(left) or radii[left.argmin()] < smallest:
            break
        hole = Hole(complex(centres[left.argmin()]), float(radii[left.argmin()]))
        holes.append(hole)
        material, moment = (
            material.without(hole.outline()),
            moment - math.pi * hole.radius**2 * hole.centre,
        )
    return holes


def timing_hole(
    material: FreeMaterial, mark: complex, line: complex, radius: float, has_axis: bool
) -> Hole | None:
    """As near to the marked tooth as it fits: on the ``line`` of centres, if there is room."""
    reach = np.geomspace(radius, 12 * (radius + material.wall), 200)
    in_line = mark + line * np.r_[reach, -reach] + 0j
    if has_axis:  # Beyond the axis it would mark the opposite tooth.
        in_line = in_line[dot(in_line, mark) > 0]
    for centres in (in_line, material.lattice):
        centres = centres[material.radius_at(centres) >= radius]
        if len(centres):
            return Hole(complex(centres[np.abs(centres - mark).argmin()]), radius)
    return None
