"""The tables and searches that make a face gear quick, against slow ways to the same answers."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy.optimize import brentq

from gearcad.gearing.face.bisection import bisected
from gearcad.gearing.face.cubic_table import CubicTable
from gearcad.gearing.face.gridded_boundary import GriddedBoundary
from gearcad.gearing.face.limits import find_limits
from gearcad.gearing.face.patch_grids import patch_grids
from gearcad.gearing.face.tooth_sections import ToothSections
from gearcad.numerics import cross
from tests.face import pairs
from tests.support import distances, flat_gears, xy


def test_a_cubic_table_keeps_its_tolerance_across_a_kink_and_beyond_its_ends():
    def exact(s):
        return np.array([np.sin(s), np.abs(s - 1.2345) ** 1.5])

    table = CubicTable.of(exact, (0, 3), 0.004, np.full(2, 1e-10))
    s = np.linspace(-1, 4, 50_001)
    assert 0 < table.misses.mean() < 0.2
    assert abs(table.values(s) - exact(s)).max() < 2e-10
    inside = s[(s > 0.1) & (s < 2.9)]
    assert abs(table.values_and_rates(inside)[1][0] - np.cos(inside)).max() < 1e-7


def test_a_gridded_boundary_gives_the_distances_from_a_fine_polygon():
    pinion, reach = flat_gears(pairs.drive("conjugate"))[0], 1.5
    boundary, ring = GriddedBoundary(pinion.boundary, 4, reach), pinion.outline.flatten(2e-5)
    random = np.random.default_rng(0)
    for _ in range(2):  # The second time, most squares are remembered.
        points = random.choice(ring, 20_000) + random.normal(size=(20_000, 2)) @ [1, 1j]
        gaps = boundary.gaps(points)
        assert (gaps == pinion.boundary.measure(points, reach)[0]).all()
    is_inside = shapely.contains_xy(shapely.Polygon(xy(ring)), points.real, points.imag)
    true = np.where(is_inside, -1, 1) * distances(points, ring)
    near = (true > -0.05) & (true < 0.9 * reach)
    assert abs(gaps - true)[near].max() < 1e-3


@pytest.mark.parametrize("name", ["conjugate", "paper"])
def test_each_contact_is_the_root_that_brents_method_finds_on_the_pitch_curves(name):
    envelope = pairs.gear(name).envelope
    side, u, radius = np.arange(18), np.linspace(0.1, 1.9, 18), np.linspace(73, 80, 18)
    contact, (points, normals, _) = envelope.at(side, radius, u), envelope.tool_points(side, u)

    def mismatch(s, row):
        on_tool, tool_tangent, tool_bend = envelope.tool.frame(np.array(s))
        _, tangent, bend = envelope.pitch_curve.frame(np.array(s))
        offset, normal = np.array([points[row] - on_tool, normals[row]]) * tangent / tool_tangent
        beside = np.sqrt(radius[row] ** 2 - offset.imag**2) / envelope.pitch_radius - 1
        return (tool_bend + bend) * cross(offset, normal) - tangent.imag * beside * normal.imag

    roots = [brentq(mismatch, s - 1, s + 1, (row,)) for row, s in enumerate(contact.s)]
    assert contact.found.all()
    assert contact.s == pytest.approx(roots, abs=1e-7)


def test_several_halvings_at_once_end_where_single_ones_do():
    def is_low(values):
        return np.sin(values * np.arange(1, 9)) > 0

    low, high = np.full(8, 0.1), np.full(8, 4.0)
    at_once = bisected(is_low, low, high, halvings=7)
    for _ in range(7):
        middle = (low + high) / 2
        low, high = np.where(is_low(middle), middle, low), np.where(is_low(middle), high, middle)
    assert np.array(at_once) == pytest.approx(np.array([low, high]))


def test_like_patches_together_give_each_ones_own_points():
    flanks = pairs.drive("conjugate").members[1].part.solid.band[2:30:6]
    u, v = np.linspace(0, 1, 7), np.linspace(0, 1, 4)
    assert patch_grids(flanks, u, v) == pytest.approx(
        np.array([each.grid(u, v) for each in flanks])
    )


@pytest.mark.parametrize(("name", "solved"), [("conjugate", 5), ("overhanging", 5)])
def test_mirrored_teeth_are_those_that_solving_every_tooth_gives(name, solved):
    gear = pairs.gear(name)
    motion = replace(gear.envelope.motion)
    vars(motion)["mirror"] = replace(gear.envelope.mirror, solved=gear.envelope.run)
    every = replace(gear, envelope=replace(gear.envelope, motion=motion))
    assert gear.envelope.mirror.solved == solved < gear.envelope.run
    found, expected = (find_limits(each.envelope) for each in (gear, every))
    assert found.undercut == pytest.approx(expected.undercut, abs=1e-6)
    assert found.pointing == pytest.approx(expected.pointing, abs=1e-4)
    radii, shares = np.r_[expected.undercut[[0, 2]] - 0.3, gear.outer_radius], np.linspace(0, 1, 5)
    mirrored, direct = gear.sections(radii), every.sections(radii)
    assert np.isfinite(direct.loop_end)[0, -2:].any()
    assert mirrored.corners == pytest.approx(direct.corners, abs=1e-6)
    for piece in (ToothSections.flank, ToothSections.fillet):
        found, expected = (piece(each, shares).developed for each in (mirrored, direct))
        assert found == pytest.approx(expected, abs=1e-5)


def test_teeth_that_stand_off_the_axis_of_symmetry_are_all_solved():
    envelope = pairs.gear("paper").envelope
    assert envelope.mirror.solved == envelope.run
