import cadquery as cq
import numpy as np
import pytest
import shapely
import trimesh

import gearcad
from campaign import judge
from tests.support import ELLIPSE, amended, built, codes, design, distances, exported, refusal

MILD = {"curve": {**ELLIPSE, "semi_major": 40, "eccentricity": 0.08}, "teeth": {"count": 41}}
HUB = {
    "bore": 10,
    "keyway": True,
    "hub_diameter": 20,
    "hub_length": 8,
    "set_screw": 3.3,
    "width": 6,
}


def holes(pair, folder, part="driver"):
    section = judge.read_section(exported(pair, folder, "dxf") / f"{part}.dxf", 1e-5)
    return sorted(
        (shapely.Polygon(ring) for ring in section.interiors),
        key=lambda hole: shapely.Point(0, 0).distance(hole),
    )


@pytest.mark.parametrize(
    ("body", "bounds", "area"),
    [
        ({"bore": 10}, (-5, -5, 5, 5), 25 * np.pi),
        ({"bore": 10, "bore_allowance": 0.2}, (-5.1, -5.1, 5.1, 5.1), 5.1**2 * np.pi),
        ({"bore": 10, "keyway": True}, (-5, -5, 6.4, 5), None),
        ({"bore": 20, "keyway": True, "bore_angle": 90}, (-10, -10, 10, 12.8), None),
        (
            {"bore": 10, "keyway_width": 2, "keyway_depth": 3, "bore_angle": 180},
            (-8, -5, 5, 5),
            None,
        ),
        ({"bore": 10, "flat": 9}, (-5, -5, 4, 5), 25 * np.pi - (25 * np.arccos(0.8) - 12)),
        ({"bore": 10, "bore_shape": "square"}, (-5, -5, 5, 5), 100),
        ({"bore": 10, "bore_shape": "hex"}, (-5, -10 / 3**0.5, 5, 10 / 3**0.5), 50 * 3**0.5),
    ],
)
def test_bores_in_the_written_drawing(body, bounds, area, tmp_path):
    (hole,) = holes(built(MILD, driver=body), tmp_path)
    assert hole.bounds == pytest.approx(bounds, abs=1e-3)
    assert area is None or hole.area == pytest.approx(area, rel=1e-4)


@pytest.mark.parametrize(("bore", "width"), [(8, 2), (10, 3), (10.5, 4), (25, 8)])
def test_a_standard_keyway_has_the_standards_width(bore, width, tmp_path):
    (hole,) = holes(built(MILD, driver={"bore": bore, "keyway": True}), tmp_path)
    assert hole.intersection(
        shapely.LineString([(bore / 2 + 0.5, -9), (bore / 2 + 0.5, 9)])
    ).length == pytest.approx(width)


def test_a_bolt_circle(tmp_path):
    found = holes(
        built(MILD, driver={"bolts": 3, "bolt_diameter": 4, "bolt_circle": 30, "bolt_angle": 90}),
        tmp_path,
    )
    centres = np.array([complex(*hole.centroid.coords[0]) for hole in found])
    assert centres**3 == pytest.approx((15j) ** 3, rel=1e-4)
    assert [hole.area for hole in found] == pytest.approx([4 * np.pi] * 3, rel=1e-3)


@pytest.mark.parametrize("base", ["ring", "rack", "segment"])
def test_parts_without_an_axis_take_bolts_and_grow_a_rim_for_them(base, tmp_path):
    pair = built(base, driven={"bolts": 3, "bolt_diameter": 5})
    assert (
        sum(
            hole.area == pytest.approx(6.25 * np.pi, rel=1e-3)
            for hole in holes(pair, tmp_path, "driven")
        )
        == 3
    )


def test_bolts_find_the_narrow_rim_of_a_large_ring():
    pair = built(
        {"curve": {"type": "pascal", "b": 22, "l": 40}, "mate": {"type": "internal", "lobes": 3}},
        teeth={"count": 235, "module": 8},
        driven={"bolts": 4, "bolt_diameter": 16},
    )
    assert [hole["diameter"] for hole in pair.report["parts"]["driven"]["holes"]] == [16] * 4


def test_a_rim_stands_behind_the_deepest_root(tmp_path):
    section = judge.read_section(
        exported(built("ring", driven={"rim": 7}), tmp_path, "dxf") / "driven.dxf"
    )
    assert section.exterior.distance(section.interiors[0]) == pytest.approx(7, abs=0.02)


def test_timing_holes_face_each_other_at_the_start(tmp_path):
    pair = built(driver={"mark": True}, driven={"mark": True})
    own, mates = (holes(pair, tmp_path, part)[0].centroid for part in ("driver", "driven"))
    assert (own.y, mates.y) == pytest.approx((0, 0), abs=1e-3)
    assert 37.5 - 3.5 * pair.module < own.x < 37.5 < 60 + mates.x < 37.5 + 3.5 * pair.module


@pytest.mark.parametrize("base", [MILD, "sector", "ring"])
def test_lightening_holes_leave_their_walls(base, tmp_path):
    pair = built(base, driver={"bore": 6, "lightening": 3, "wall": 1})
    section = judge.read_section(exported(pair, tmp_path, "dxf") / "driver.dxf")
    rings = [section.exterior, *section.interiors]
    assert len(rings) == 5
    assert min(a.distance(b) for a in rings for b in rings if a is not b) >= 1


@pytest.mark.parametrize(
    ("body", "key"),
    [
        ({"bore": 60}, "bore"),
        ({"bore": 36, "keyway": True}, "bore"),
        ({"bore": 50, "flat": 45}, "bore"),
        ({"bore": 8, "hub_diameter": 60, "hub_length": 5}, "hub_diameter"),
        ({"bore": 8, "hub_diameter": 9, "hub_length": 5}, "hub_diameter"),
        ({"bore": 8, "hub_diameter": 16, "hub_length": 3, "set_screw": 4}, "set_screw"),
        ({"bore": 8, "bolts": 4, "bolt_diameter": 15}, "bolt_diameter"),
        ({"bore": 8, "bolts": 4, "bolt_diameter": 3, "bolt_circle": 50}, "bolt_circle"),
        ({"lightening": 4, "lightening_diameter": 30}, "lightening_diameter"),
        ({"label": "TOO LONG BY FAR", "label_height": 12}, "label_height"),
    ],
)
def test_a_feature_that_does_not_fit_is_refused_with_a_size_that_does(body, key):
    tables = design(driven=body)
    error = refusal(tables)
    assert error.key == f"driven.{key}"
    assert gearcad.build(amended(tables, error.remedy)).verdict == "pass"


def test_the_largest_bore_is_named_and_the_stock_size_below_it_offered():
    pair, error = built(), refusal(design(driver={"bore": 60}))
    named = float(error.cause.split("The largest that fits is ")[1].split()[0])
    assert named == pytest.approx(2 * (22.5 - 2.25 * pair.module), rel=0.01)
    assert error.remedy == {"driver.bore": "32 mm"}


@pytest.mark.parametrize(
    "tables",
    [
        design(
            MILD, driver={**HUB, "label": "No. 8", "lightening": 3, "mark": True, "density": 7.85}
        ),
        design(teeth={"helix_angle": 25}, driver={"bore": 8, "density": 7.85, "width": 6}),
    ],
    ids=["hub", "helical"],
)
def test_step_dxf_and_stl_agree_and_so_do_the_mass_figures(tables, tmp_path):
    pair = built(tables)
    folder = exported(pair, tmp_path, "step", "dxf", "stl")
    solid = cq.importers.importStep(str(folder / "driver.step")).solids().val()
    assert solid.isValid()
    on_bottom = np.array(
        [
            point.toTuple()
            for edge in solid.faces("<Z").Edges()
            for point in edge.positions([0.2, 0.7])
        ]
    )
    contours = [each @ [1, 1j] for each in judge.read_contours(folder / "driver.dxf")]
    assert (
        np.min([distances(on_bottom @ [1, 1j, 0], each) for each in contours], axis=0).max() < 0.002
    )
    mesh = trimesh.load_mesh(folder / "driver.stl")
    mesh.density = 7.85e-3
    figures = pair.report["parts"]["driver"]
    assert figures["mass"] == pytest.approx(judge.exact_volume(solid) * 7.85e-3, rel=1e-4)
    assert figures["mass"] == pytest.approx(mesh.mass, rel=1e-3)
    assert figures["center_of_mass"] == pytest.approx(mesh.center_mass, abs=0.01)
    offset = np.hypot(*mesh.center_mass[:2])
    assert figures["inertia"] == pytest.approx(
        mesh.moment_inertia[2, 2] + mesh.mass * offset**2, rel=2e-3
    )
    assert figures["unbalance"] == pytest.approx(mesh.mass * offset, rel=5e-3)


def test_hub_bore_and_set_screw_are_true_cylinders():
    solid = built(MILD, driver=HUB).driver.solid()
    radii = {
        round(face._geomAdaptor().Cylinder().Radius(), 6)
        for face in solid.faces("%CYLINDER").Faces()
    }
    assert radii == {5, 10, 1.65}
    assert solid.BoundingBox().zmax == pytest.approx(14, abs=1e-3)
    assert not solid.isInside((8, 0, 10))
    assert solid.isInside((-8, 0, 10))


def test_balancing_holes_bring_the_centre_of_mass_to_the_axis(tmp_path):
    offsets = []
    for balance in (False, True):
        pair = built(MILD, driver={"bore": 8, "balance": balance})
        offsets.append(
            np.hypot(
                *trimesh.load_mesh(exported(pair, tmp_path, "stl") / "driver.stl").center_mass[:2]
            )
        )
    assert offsets[0] == pytest.approx(3.2, abs=0.1)
    assert offsets[1] < 0.005
    assert (
        codes(built(curve={"eccentricity": 0.55}, driver={"balance": True}))["unbalanced"] == "warn"
    )


def test_a_label_is_engraved_in_the_top_face(tmp_path):
    body = judge.read_body(
        exported(built(driver={"label": "I-I", "label_height": 6, "width": 5}), tmp_path, "stl")
        / "driver.stl"
    )
    letters = body.slice(4.6) - body.slice(4.9)
    left, bottom, right, top = letters.bounds()
    assert (len(letters.decompose()), top - bottom) == (3, pytest.approx(6, abs=0.01))
    assert right - left > 6


def test_a_label_that_cannot_be_engraved_as_given_is_warned_of():
    assert codes(built(driver={"label": "Ж1"}))["label"] == "warn"


def test_the_set_screw_points_where_it_is_told(tmp_path):
    pair = built(MILD, driver={**HUB, "set_screw_angle": 90})
    hub = judge.read_body(exported(pair, tmp_path, "stl") / "driver.stl")
    drilled = (hub.slice(13.5) - hub.slice(10)).offset(-0.01).offset(0.01)  # without hairlines
    left, bottom, right, top = max(drilled.decompose(), key=lambda each: each.area()).bounds()
    assert (left, right, top) == pytest.approx((-1.65, 1.65, 10), abs=0.02)
    assert bottom > 4


def test_lightening_holes_of_a_given_size(tmp_path):
    found = holes(built(MILD, driver={"lightening": 4, "lightening_diameter": 9}), tmp_path)
    assert [hole.area for hole in found] == pytest.approx([np.pi * 4.5**2] * 4, rel=1e-3)


def test_a_face_gear_takes_the_same_features_and_print_options(tmp_path):
    crown = {
        "curve": {"type": "circle", "radius": 12},
        "mate": {"type": "face", "lobes": 2},
        "teeth": {"count": 16},
        "driven": {"bore": 8, "keyway": True, "bolts": 3, "bolt_diameter": 3, "density": 2},
    }
    plain = built(crown)
    mesh = trimesh.load_mesh(exported(plain, tmp_path / "plain", "stl") / "driven.stl")
    assert mesh.euler_number == 2 - 2 * 4
    assert plain.report["parts"]["driven"]["mass"] == pytest.approx(mesh.volume * 2e-3, rel=3e-3)
    printed = built(crown, output={"print_allowance": 0.1, "print_chamfer": 0.3})
    eased = trimesh.load_mesh(exported(printed, tmp_path / "printed", "stl") / "driven.stl")
    assert eased.is_volume
    assert eased.bounds[1, 2] == pytest.approx(mesh.bounds[1, 2] - 0.1, abs=0.01)
    assert np.ptp(eased.vertices[eased.vertices[:, 2] == eased.bounds[0, 2], 0]) == pytest.approx(
        mesh.extents[0] - 0.6, abs=0.05
    )


@pytest.mark.parametrize("hub", [10, 14, 18])
def test_no_part_of_a_label_lies_under_the_hub(hub):
    body = {"bore": 3, "hub_diameter": hub, "hub_length": 3, "label": "G-17"}
    curve = {"type": "eccentric", "radius": 16, "offset": 1}
    pair = gearcad.build({"curve": curve, "teeth": {"count": 11}, "driver": body})
    letters = pair._mechanism.members[0].part.contours("ENGRAVE")
    assert min(np.abs(each.flatten(0.01)).min() for each in letters) > hub / 2
    assert pair.driver.mesh().body_count == 1
