"""Face gear pairs for the tests, each built once, and a brute-force sweep to judge them by."""

from functools import cache

import numpy as np
import shapely

from gearcad.design.read import load_design
from gearcad.mechanism.build import build_mechanism

OVAL = {"type": "ellipse", "semi_major": 35, "eccentricity": 0.1, "lobes": 2}
_PAPER = {
    "curve": OVAL,
    "mate": {"type": "face", "lobes": 4, "inner_radius": 72, "outer_radius": 81},
    "teeth": {"count": 18, "module": 4, "backlash": 0.2},
}
_ROUND = {
    "curve": {"type": "circle", "radius": 20},
    "mate": {"type": "face", "lobes": 3},
    "teeth": {"count": 20, "backlash": 0.1},
}
_SHAPER = {"cutter.type": "shaper", "cutter.teeth": 12}
DESIGNS = {
    "conjugate": (_PAPER, {}),
    "paper": (_PAPER, {**_SHAPER, "teeth.backlash": 0, "teeth.phase": 0.5, "teeth.relief": False}),
    "round": (_ROUND, {}),
    "crowned": (_ROUND, {"mate.crowning": 0.03}),
    "shaped": (_ROUND, {**_SHAPER, "cutter.teeth": 24}),
    "beyond": (_ROUND, {"mate.inner_radius": 57, "mate.outer_radius": 70}),
    "overhanging": (
        {**_PAPER, "mate": {"type": "face", "lobes": 6}},
        {"curve.eccentricity": 0.22, "teeth.count": 20, "teeth.module": 2, "driven.bore": 20},
    ),
}


def design(name, changes=None):
    source, own = DESIGNS[name]
    return load_design(source, {**own, **(changes or {})})


@cache
def drive(name):
    return changed(name, {})


def face_gear(built):
    return built.members[-1].toothing.teeth


@cache
def gear(name):
    return face_gear(drive(name))


def changed(name, changes, advise=False):
    """A search for remedies takes several builds, so only tests that use its result ask for one."""
    return build_mechanism(design(name, changes), advise)


def codes(built, severity=None):
    return {each.code for each in built.findings if severity in (None, each.severity)}


def in_space(touch):
    level = touch.radius * np.exp(1j * touch.angle)
    return np.stack([level.real, level.imag, touch.z], axis=-1).reshape(-1, 3)


def swept_gaps(points, outline, table):
    """How near each point of the work ever comes to a polygon that moves as the table says.

    The polygon is drawn out along X. A negative gap is the depth of a cut.
    """
    polygon = shapely.Polygon(np.c_[outline.real, outline.imag])
    assert polygon.is_valid
    ring = np.c_[outline.real, outline.imag, np.roll(outline.real, -1), np.roll(outline.imag, -1)]
    edges = shapely.STRtree(shapely.linestrings(ring.reshape(-1, 2, 2)))
    shapely.prepare(polygon)
    level = (points[:, :1] + 1j * points[:, 1:2]) * np.exp(1j * np.radians(table["work_deg"]))
    seen = table["cutter_z_mm"] - points[:, 2:] + 1j * (level.imag - table["cutter_y_mm"])
    seen = seen * np.exp(-1j * np.radians(table["cutter_deg"]))
    point, pose = np.nonzero((level.real > 0) & (abs(seen) < abs(outline).max() + 0.5))
    x, y = seen[point, pose].real, seen[point, pose].imag
    (near, _), distance = edges.query_nearest(
        shapely.points(x, y), 0.5, return_distance=True, all_matches=False
    )
    gaps = np.full(len(x), 0.5)
    gaps[near] = distance
    least = np.full(len(points), np.inf)
    np.minimum.at(least, point, np.where(shapely.contains_xy(polygon, x, y), -gaps, gaps))
    return least
