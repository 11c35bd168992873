import numpy as np
import pytest
import shapely

from gearcad.geometry.arcs import to_arcs
from gearcad.geometry.distance import Boundary, BoundaryStack, Vicinity
from gearcad.geometry.offset import OffsetError, offset
from gearcad.geometry.outline import Outline
from tests.support import built, distances, flat_gears, xy


@pytest.fixture(params=[{}, {"teeth": {"count": 11}}], ids=["plain", "undercut"])
def outline(request):
    return flat_gears(built(**request.param))[0].outline


def test_area_of_arcs_and_lines():
    half_disc_on_square = Outline.of_arcs([-1 - 2j, 1 - 2j, 1, -1, -1 - 2j], [0, 0, 1, 0])
    assert half_disc_on_square.area == pytest.approx(4 + np.pi / 2)
    assert half_disc_on_square.reversed().area == pytest.approx(-4 - np.pi / 2)


@pytest.mark.parametrize("tolerance", [0.05, 0.01, 0.001])
def test_flattening_keeps_its_tolerance_and_uses_it(outline, tolerance):
    assert (
        0.4 * tolerance
        < distances(outline.flatten(1e-5), outline.flatten(tolerance)).max()
        <= tolerance
    )


@pytest.mark.parametrize("tolerance", [0.01, 0.001, 0.0002])
def test_arcs_keep_the_tolerance_and_add_no_corner(outline, tolerance):
    arcs = to_arcs(outline, tolerance).outline()
    assert distances(arcs.flatten(1e-5), outline.flatten(2e-6)).max() <= tolerance

    def corners(chain):
        tangents = chain.along(np.arange(len(chain.role))[:, None], np.array([0.0, 1.0]))[1]
        return (np.abs(np.angle(tangents[:, 0] / np.roll(tangents[:, 1], 1))) > 1e-4).sum()

    assert corners(arcs) == corners(outline)


def test_signed_distances_agree_with_shapely(outline):
    ring = outline.flatten(1e-5)
    dice = np.random.default_rng(3)
    points = dice.choice(ring, 3000) + dice.normal(0, 0.03, 3000) + 1j * dice.normal(0, 0.03, 3000)
    inside = shapely.contains_xy(shapely.Polygon(xy(ring)), points.real, points.imag)
    expected = np.where(inside, -1, 1) * distances(points, ring)
    found = Boundary(outline, 0.2).measure(points, 1)[0]
    assert np.median(np.abs(found - expected)) < 2e-5
    clear = np.abs(expected) > 1e-4
    assert (np.sign(found) == np.sign(expected))[clear].all()
    assert found[expected > 0] == pytest.approx(expected[expected > 0], abs=2e-4)


def test_a_stack_measures_each_row_from_its_own_layer():
    radii, layer = np.array([3.0, 3.2, 5.0, 3.1]), np.array([0, 0, 1, 3, 3])
    stack = BoundaryStack([Boundary(Outline.of_circle(0, each), 0.2) for each in radii])
    points = np.array([[2.9], [3.3], [3.1], [3.0], [9.0]]) * np.exp(1j * np.linspace(-1, 6, 701))
    expected = np.minimum(np.abs(points) - radii[layer, None], 1)
    assert stack.gaps(layer, points, 1) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("size", [1, 1000])
def test_a_vicinity_holds_all_that_is_within_reach_and_little_else(size):
    dice = np.random.default_rng(5)
    marks = size * np.exp(1j * np.linspace(0, 6, 200))
    points = dice.choice(marks, 4000) + dice.normal(0, 0.3, 4000) + 1j * dice.normal(0, 0.3, 4000)
    apart, held = np.abs(points[:, None] - marks).min(axis=1), Vicinity(marks, 0.2).may_hold(points)
    assert held[apart <= 0.2].all()
    assert held[apart > 0.4].mean() < 0.35


@pytest.mark.parametrize("distance", [0.05, 0.4, 1.2])
def test_an_offset_agrees_with_shapelys_buffer(outline, distance):
    moved = offset(to_arcs(outline, 0.001), distance, 0.001).outline().flatten(1e-4)
    grown = shapely.Polygon(xy(outline.flatten(2e-5))).buffer(distance, quad_segs=90)
    assert shapely.Polygon(xy(moved)).is_valid
    assert distances(moved, np.array(grown.exterior.coords)[:-1] @ [1, 1j]).max() < 0.002


def test_an_offset_that_closes_a_hole_is_refused():
    square_hole = Outline.of_arcs([0, 1j, 1 + 1j, 1, 0])
    assert offset(to_arcs(square_hole, 0.001), 0.25, 0.001).outline().area == pytest.approx(
        -0.25, abs=1e-3
    )
    with pytest.raises(OffsetError):
        offset(to_arcs(square_hole, 0.001), 0.6, 0.001)


@pytest.mark.parametrize("lead", [0.002, 0.004, 0.006])
def test_a_short_piece_out_of_a_sharp_corner_does_not_bend_the_wall_before_it(lead):
    """A square hole with a vertex so near each corner that little of its edge's offset is left."""
    corners = np.array([0, 1j, 1 + 1j, 1])
    along = corners + (0.06 + lead) * (np.roll(corners, -1) - corners)
    hole = Outline.of_arcs([*np.c_[corners, along].ravel(), 0])
    moved = offset(to_arcs(hole, 0.001), 0.06, 0.001).outline().flatten(1e-5)
    inner = np.array([0.06 + 0.06j, 0.06 + 0.94j, 0.94 + 0.94j, 0.94 + 0.06j])
    assert distances(inner, moved).max() < 5e-4
    assert distances(moved, inner).max() < 5e-4
