"""What no single mesh shows: gears that strike each other, and parts that do not go together.

Each mesh is verified through its cycle, for the first planet and in the mesh's own frame. Here the
finished parts are put where the files say. A planet in a wrong phase, or a helix of the wrong hand,
then runs into the sun or the ring.
"""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import shapely

from gearcad.design.teeth import Teeth
from gearcad.geometry.placement import in_plane, inverse
from gearcad.mechanism.clearance import RUNNING_CLEARANCE, near_miss
from gearcad.mechanism.model import Member
from gearcad.mechanism.planetary.layout import LaidSet
from gearcad.numerics import Points, columns
from gearcad.parts.helical import wall_section
from gearcad.parts.solids import BooleanSolid, HelicalWall, Loft
from gearcad.results import Finding
from gearcad.teeth.helix import slide_at
from gearcad.verify.measured_mesh import COARSE

SUN_IN_RING = "ring-collision"
_SEEN = 0.02
"""In modules: an overlap that the coarse sections here cannot have made up."""


def collisions(
    laid: LaidSet, by_name: Mapping[str, Member], teeth: Teeth | None
) -> Iterator[Finding]:
    """Gears are taken out to their tips, since teeth that only interleave are no mesh."""
    sun, planets = by_name["sun"], laid.planets
    # The sun's tips are as much higher by a shift as the ring's are.
    gap = laid.sun.ring_gap - 2 * (teeth.addendum + teeth.shift if teeth else 0) * sun.module
    if gap < RUNNING_CLEARANCE * sun.module:
        how = (
            f"run into the ring's, by {-gap:.3g} mm"
            if gap < 0
            else f"pass the ring's by {gap:.2g} mm"
        )
        message = f"The sun's lobes {how}: the planets are too small to keep the two apart."
        yield Finding("fail" if gap < 0 else "warn", SUN_IN_RING, message, sun.name)
    names, after = planets.names, planets.gap_after
    member = by_name[names[(after + 1) % len(names)]]
    if planets.gap < RUNNING_CLEARANCE * member.module:
        other = f"the {names[after]}"
        yield near_miss("collision", member, other, planets.gap, planets.gap_travel)


def misfits(members: Sequence[Member], teeth: Teeth) -> Iterator[Finding]:
    """A failure for the sun and for the ring, if any planet overlaps it at the start."""
    gears = [member for member in members if member.gear and member.toothing]
    sun, *planets, ring = gears
    width = min(each.toothing.width for each in gears if each.toothing)
    # Where the teeth have slid by a quarter of a pitch, opposite hands stand tooth on tooth.
    lead = abs(slide_at(teeth, 1))
    z = min(math.pi * sun.module / 4 / lead, width / (1 + teeth.herringbone)) if lead else 0.0
    points = _section(planets[0], z)
    for central in (sun, ring):
        rotation, shift = in_plane(
            inverse(central.placement) @ [each.placement for each in planets]
        )
        placed = points * rotation[:, None] + shift[:, None]
        shape = shapely.Polygon(columns(_section(central, z)))
        shapely.prepare(shape)
        inside = shapely.contains_xy(shape, placed.real, placed.imag) != (central is ring)
        depths = np.zeros(placed.shape)
        depths[inside] = shapely.distance(shape.exterior, shapely.points(columns(placed[inside])))
        if depths.max() > _SEEN * sun.module:
            name = planets[int(depths.max(axis=1).argmax())].name
            why = f" at a height of {z:.3g} mm: the hands of their helices disagree" * bool(lead)
            message = f"The {name} runs into the {central.name} by {depths.max():.3g} mm{why}."
            yield Finding("fail", "misfit", message, name, angle=0.0)


def _section(member: Member, z: float) -> Points:
    """The toothed contour of the member's solid."""
    assert member.gear is not None
    solid = member.part.solid
    base = solid.base if isinstance(solid, BooleanSolid) else solid
    contours = (base.outer, *base.holes) if isinstance(base, Loft) else ()
    wall = next((each for each in contours if isinstance(each, HelicalWall)), None)
    return wall_section(wall, z) if wall else member.gear.outline.flatten(COARSE * member.module)
