"""Bevel teeth against closed forms, cutting by brute force, and the flat pair."""

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid, quad
from scipy.spatial import cKDTree

import gearcad
from gearcad.geometry.outline import Role
from tests.bevel.cones import (
    CIRCLE,
    OVAL,
    SECTOR,
    built,
    design,
    involute,
    polar_angles,
    surface_points,
)

ALPHA = np.radians(20)
THICKNESS = np.pi - 0.05 / np.cos(ALPHA)


@pytest.mark.parametrize(
    ("angle", "count", "lobes"), [(90, 20, 2), (60, 17, 3), (120, 20, 2), (90, 9, 3), (10, 24, 1)]
)
def test_round_flanks_are_spherical_involutes(angle, count, lobes):
    pair, shafts = built(CIRCLE, angle, count, lobes), np.radians(angle)
    own = np.arctan2(np.sin(shafts), lobes + np.cos(shafts))
    distance = count / np.sin(own)
    assert pair.report["bevel"]["cone_distance"] == pytest.approx(distance, rel=1e-10)
    for part, cone, first in ((pair.driver, own, 0), (pair.driven, shafts - own, 0.5)):
        points = surface_points(part, [Role.FLANK], (0, 0.4, 1))
        (angles, around), step = polar_angles(points), 2 * np.pi / part.teeth
        base = np.arcsin(np.sin(cone) * np.cos(ALPHA))
        half = THICKNESS / (2 * part.teeth) + involute(cone, base) - involute(angles, base)
        around = around - 2 * first * np.pi + first * step
        off_centre = np.abs((around + step / 2) % step - step / 2)
        # Involutes that are turned by an angle lie that angle on the base circle apart.
        assert np.abs((off_centre - half) * distance * np.sin(base)).max() < 2e-4


def rolling_frames(ratio, shafts):
    """Of the driver's pitch curve on a unit sphere, from its law alone, over three turns."""
    t = np.linspace(-2 * np.pi, 4 * np.pi, 120_001)
    cone = np.arctan2(ratio(t) * np.sin(shafts), 1 + ratio(t) * np.cos(shafts))
    point = np.c_[np.sin(cone) * np.cos(t), np.sin(cone) * np.sin(t), -np.cos(cone)]
    velocity = np.gradient(point, t, axis=0)
    speed = np.linalg.norm(velocity, axis=1)
    s, tangent = cumulative_trapezoid(speed, t, initial=0), velocity / speed[:, None]
    return s - s[40_000], point, tangent, np.cross(point, tangent)


@pytest.mark.parametrize(
    ("law", "count", "angle"), [((1 / 3, 0), 9, 90), ((1, 0.25), 13, 90), ((0.5, 0.15), 21, 70)]
)
def test_roots_are_what_a_crown_gear_leaves(law, count, angle):
    """Each tip round of the crown gear is rolled past, and must touch the root but not cut it."""
    mean, wave = law
    curve = {"type": "ratio", "speed_ratio": f"{mean!r} * (1 + {wave} * cos(t))", "lobes": 1}
    pair = built(curve, angle, count, round(1 / mean))
    s, point, tangent, outward = rolling_frames(
        lambda t: mean * (1 + wave * np.cos(t)), np.radians(angle)
    )
    distance, radius = 2 * np.pi * count / s[80_000], 0.76
    assert pair.center_distance == pytest.approx(distance, rel=1e-7)
    depth, base = (2.5 - radius) / distance, np.pi / 2 - ALPHA
    narrowing = distance * (involute(np.pi / 2 + depth, base) - involute(np.pi / 2, base))
    half_land = (2 * np.pi - THICKNESS) / 2 - radius / np.cos(ALPHA) - narrowing
    paths = []
    for gap in 2 * np.pi * (np.arange(count) + 0.5):
        for centre in (gap - half_land, gap + half_land):
            near = np.flatnonzero(np.abs(s * distance - centre) < 14)
            ahead = (centre / distance - s[near])[:, None]
            level = np.cos(ahead) * point[near] + np.sin(ahead) * tangent[near]
            paths.append(distance * (np.cos(depth) * level - np.sin(depth) * outward[near]))
    tree, chord = cKDTree(np.concatenate(paths)), 2 * distance * np.sin(radius / distance / 2)
    fillets = tree.query(surface_points(pair.driver, [Role.FILLET]))[0]
    assert np.abs(fillets - chord).max() < 2e-4
    assert tree.query(surface_points(pair.driver, list(Role)))[0].min() > chord - 2e-4
    assert any(each.code == "undercut" for each in pair.findings) == (count < 20)


def test_cone_distance_gives_the_pitch_curve_its_length():
    def speed(t):
        ratio, slope = 0.6 + 0.3 * t, 0.3
        return np.hypot(slope / (1 + ratio**2), np.sin(np.arctan(ratio)))

    length = quad(speed, 0, np.radians(120))[0]
    assert built(SECTOR, count=14).center_distance == pytest.approx(28 * np.pi / length, rel=1e-9)


def test_a_curve_gives_the_law_of_its_external_pair():
    flat, cones = gearcad.build({"curve": OVAL}), built(OVAL, count=36)
    for angle in (17, 100, 333):
        assert cones.driven_angle(angle) == pytest.approx(flat.driven_angle(angle), abs=1e-9)


def test_at_a_small_shaft_angle_the_pair_tends_to_the_flat_one():
    curve = {"type": "ellipse", "semi_major": 30, "eccentricity": 0.3}
    flat = gearcad.build(design(curve, count=15) | {"mate": {}, "cutter": {"type": "hob"}})
    apart = []
    for angle in (8, 2, 0.5):
        cones, worst = built(curve, angle, 15), 0
        for name in ("driver", "driven"):
            points = surface_points(cones.parts[name], list(Role))[:, :2] @ [1, 1j]
            gaps = flat.parts[name]._member.gear.boundary.measure(points, 1)[0]
            worst = max(worst, np.abs(gaps).max())
        apart.append(worst)
    assert apart[1] < apart[0] / 12  # With the square of the angle.
    assert apart[2] < 5e-4
    for table, figure in (
        ("mesh", "contact_ratio"),
        ("mesh", "pressure_angle"),
        ("mesh", "tip_thickness"),
        ("sliding", "driven"),
    ):
        expected = flat.report[table][figure]["value"]
        assert cones.report[table][figure]["value"] == pytest.approx(expected, rel=2e-3)


def test_tips_in_a_hollow_are_relieved_only_where_they_would_strike():
    curve = OVAL | {"eccentricity": 0.3}
    relieved = built(curve, count=40)
    whole = gearcad.build(design(curve, count=40, teeth={"relief": False}))
    assert relieved.report["mesh"]["least_gap"]["value"] > 0.0495
    assert whole.report["mesh"]["least_gap"]["value"] < 0.04
    assert 0 < relieved.report["parts"]["driven"]["bevel"]["relieved_flanks"] < 40
    assert built().report["parts"]["driven"]["bevel"]["relieved_flanks"] == 0
