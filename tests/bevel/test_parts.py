"""Bevel gears as solids, meshes and files."""

import csv
import subprocess

import cadquery as cq
import numpy as np
import pytest
import trimesh

import gearcad
from gearcad.cli import main
from gearcad.geometry.outline import Role
from gearcad.parts.tessellation import triangulate
from tests.bevel.cones import (
    CIRCLE,
    HUB,
    OVAL,
    SECTOR,
    body_of,
    built,
    design,
    involute,
    polar_angles,
    surface_points,
)

MITRE = """
curve = { type = "circle", radius = 24 }
mate = { type = "bevel" }
teeth = { count = 24, module = 2, backlash = 0 }
"""
STEEL = {"density": 7.8}
FEATURES = {"bore": 6, "bore_shape": "hex", "mark": True, "label": "B", "bolts": 3}
DESIGNS = {
    "oval": design(
        OVAL, count=36, driver=HUB | STEEL, driven=FEATURES | STEEL | {"bolt_diameter": 2}
    ),
    "sector": design(SECTOR, count=14, driver=HUB | STEEL, driven=STEEL),
    "crown": design(CIRCLE, 120, 9, 2, driver=STEEL, driven=STEEL | {"web": 4, "rim": 5}),
}


@pytest.mark.parametrize("name", DESIGNS)
def test_step_stl_and_the_report_describe_one_solid(name, tmp_path):
    pair = gearcad.build(DESIGNS[name])
    written = {each.suffix for each in pair.export(tmp_path)}
    assert {".step", ".stl"} <= written
    assert ".dxf" not in written
    for part, figures in pair.report["parts"].items():
        (solid,) = cq.importers.importStep(str(tmp_path / f"{part}.step")).solids().vals()
        mesh = trimesh.load(tmp_path / f"{part}.stl")
        assert solid.isValid()
        assert (mesh.is_volume, mesh.body_count) == (True, 1)
        assert pair.parts[part].mesh().volume == pytest.approx(mesh.volume, rel=1e-6)
        assert (
            sum(face.geomType() == "BSPLINE" for face in solid.Faces()) <= 6 * figures["teeth"] + 1
        )
        assert mesh.volume == pytest.approx(solid.Volume(), rel=3e-3)
        assert figures["mass"] == pytest.approx(7.8e-3 * solid.Volume(), rel=3e-4)
        assert figures["center_of_mass"] == pytest.approx(solid.Center().toTuple(), abs=5e-3)
        about_axis = mesh.moment_inertia_frame(np.eye(4))[2, 2]
        assert figures["inertia"] == pytest.approx(7.8e-3 * about_axis, rel=5e-3)


def test_a_mesh_keeps_its_tolerance_on_flanks_and_on_the_spheres():
    part = built(OVAL, count=36).driven
    body, mesh = body_of(part), triangulate(body_of(part), 0.02)
    middles = mesh.vertices[mesh.faces].mean(axis=1)
    radii = np.linalg.norm(middles - [0, 0, body.apex], axis=1)
    gear = part._member.toothing.teeth
    on_cone = gear.boundary.measure(gear.sphere.charted(middles - [0, 0, body.apex]), 1)[0]
    apart = [radii - body.inner_radius, radii - body.outer_radius, on_cone]
    apart += [middles[:, 2] - body.bottom, middles[:, 2] - body.top]
    assert 0.005 < np.abs(apart).min(axis=0).max() < 0.02


def test_backs_seat_at_their_mounting_distances_with_the_hub_behind():
    pair = gearcad.build(DESIGNS["oval"] | {"mate": {"type": "bevel", "shaft_angle": 70}})
    apexes = []
    for figures in pair.report["parts"].values():
        place = np.array(figures["placement"])
        apexes.append(place @ [0, 0, figures["bevel"]["mounting_distance"], 1])
    assert apexes[0] == pytest.approx(apexes[1], abs=1e-9)
    assert place[2, 2] == pytest.approx(np.cos(np.radians(70)))
    faces = pair.driver.workplane()
    assert faces.faces(tag="hub").val().Center().z == pytest.approx(-8)
    assert faces.faces(tag="bottom").val().Center().z == pytest.approx(0)
    assert pair.report["parts"]["driver"]["bevel"]["hub_distance"] == pytest.approx(
        apexes[0][2] + 8
    )
    with pytest.raises(gearcad.DesignError, match="solid"):
        pair.driver.sketch()


def test_a_print_allowance_thins_the_teeth_and_moves_no_flat(tmp_path):
    output = {"print_allowance": 0.1, "print_chamfer": 0.3}
    pair = built(output=output, driver={"bore": 8}, driven={"bore": 8})
    member = pair.driver._member
    true, printed = member.part.solid, member.printed.solid
    assert (printed.apex, printed.top) == pytest.approx((true.apex, true.top), abs=1e-9)
    gear, flank = member.toothing.teeth, printed.band[2]
    points = flank.grid(np.linspace(0.1, 0.9, 5) * flank.knots_u[-1], np.ones(1))[:, 0]
    gaps = gear.boundary.measure(gear.sphere.charted(points - [0, 0, true.apex]), 1)[0]
    assert gaps == pytest.approx(-0.1, abs=3e-4)
    pair.export(tmp_path, "stl,3mf")
    assert trimesh.load(tmp_path / "driver.stl").is_volume
    assert len(trimesh.load(tmp_path / "pair.3mf").geometry) == 2


def test_the_drawing_gives_the_cones_and_the_mounting_distance(tmp_path):
    pair = gearcad.build(DESIGNS["oval"])
    pair.export(tmp_path, "pdf")
    try:
        text = subprocess.check_output(["pdftotext", tmp_path / "driver.pdf", "-"], text=True)
    except FileNotFoundError:
        pytest.skip("needs pdftotext")
    distance = pair.report["parts"]["driver"]["bevel"]["mounting_distance"]
    for words in (f"{distance:g} from the apex to the back", "33.690° to 56.310°", "Apex"):
        assert words in text


def test_inspection_points_lie_on_the_involute_and_measure_as_they_were_moved(tmp_path):
    path = tmp_path / "mitre.toml"
    path.write_text(MITRE)
    command = ["inspect", str(path), "--part", "driver", "--out", str(tmp_path)]
    assert main([*command, "--radii", "25", "33"]) == 0
    rows = list(csv.DictReader(next(tmp_path.glob("*.csv")).read_text().splitlines()))
    points, normals = (
        np.array([[float(row[name]) for name in names] for row in rows])
        for names in (("x_mm", "y_mm", "z_mm"), "ijk")
    )
    from_apex = points - [0, 0, body_of(gearcad.build(path).driver).apex]
    expected = [float(row["cone_distance_mm"]) for row in rows]
    assert np.linalg.norm(from_apex, axis=1) == pytest.approx(expected, abs=1e-5)
    (cone, around), base = polar_angles(from_apex), np.arcsin(np.cos(np.radians(20)) / 2**0.5)
    half = np.pi / 48 + involute(np.pi / 4, base) - involute(cone, base)
    assert np.abs((around + np.pi / 24) % (np.pi / 12) - np.pi / 24) == pytest.approx(
        half, abs=1e-6
    )
    measured = tmp_path / "measured.txt"
    np.savetxt(measured, points + 0.02 * normals, delimiter=",", header="x,y,z", comments="")
    assert main([*command, "--measured", str(measured)]) == 0
    table = next(tmp_path.glob("*deviation*.csv")).read_text().splitlines()
    column = next(name for name in table[0].split(",") if name.startswith("deviation"))
    found = [float(row[column]) for row in csv.DictReader(table)]
    assert found == pytest.approx([20 if "um" in column else 0.02] * len(rows), rel=2e-3)


def test_sizes_over_pins_are_refused_with_another_way(tmp_path, capsys):
    path, sizes = tmp_path / "mitre.toml", tmp_path / "sizes.csv"
    path.write_text(MITRE)
    sizes.write_text("gap,measured\n0,20\n")
    assert main(["inspect", str(path), "--pins", str(sizes), "--out", str(tmp_path)]) == 2
    assert "--measured" in capsys.readouterr().err


def test_every_flank_is_ruled_to_the_apex():
    inner, outer = (surface_points(built(SECTOR, count=14).driven, list(Role), [v]) for v in (0, 1))
    assert np.abs(np.cross(inner, outer)).max() < 1e-9
    assert np.linalg.norm(outer - inner, axis=1) == pytest.approx(12, abs=1e-4)
