import zipfile

import cadquery as cq
import numpy as np
import pytest
import trimesh

from campaign import judge
from tests.support import built, design, distances, exported, flat_gears, refusal

BORES = {"driver": {"bore": 8, "width": 6}, "driven": {"bore": 10}}


def rings(body, z):
    return [each @ [1, 1j] for each in sorted(body.slice(z).to_polygons(), key=len, reverse=True)]


def test_step_files_hold_named_placed_solids_with_few_faces(tmp_path):
    pair = built(teeth={"count": 19}, **BORES)
    folder = exported(pair, tmp_path, "step", "dxf")
    assembly = cq.Assembly.importStep(str(folder / "assembly.step"))
    assert {child.name: child.loc.toTuple()[0] for child in assembly.children} == {
        "driver": pytest.approx((0, 0, 0)),
        "driven": pytest.approx((60, 0, 0)),
    }
    for child in assembly.children:
        (solid,) = child.obj.Solids()
        assert solid.isValid()
        assert len(solid.Faces()) == 6 * 19 + 3
        assert len(solid.faces("%CYLINDER").Faces()) == 1
        area = judge.read_section(folder / f"{child.name}.dxf").area
        assert judge.exact_volume(solid) == pytest.approx(6 * area, rel=1e-4)


@pytest.mark.parametrize("base", ["ring", "rack", "sector", "segment"])
def test_every_kind_of_part_is_one_valid_solid(base):
    for part in (built(base).driver, built(base).driven):
        assert part.solid().isValid()
        assert part.solid().Volume() > 0


@pytest.mark.parametrize("tolerance", [0.05, 0.002])
def test_stl_keeps_its_absolute_tolerance(tolerance, tmp_path):
    pair = built(output={"mesh_tolerance": tolerance})
    (ring,) = rings(judge.read_body(exported(pair, tmp_path, "stl") / "driver.stl"), 0)
    assert (
        tolerance / 3
        < distances(flat_gears(pair)[0].outline.flatten(1e-5), ring).max()
        <= tolerance
    )


def test_3mf_holds_both_parts_named_in_millimetres_and_apart(tmp_path):
    folder = exported(built(**BORES), tmp_path, "3mf", "stl")
    assert b'unit="millimeter"' in zipfile.ZipFile(folder / "pair.3mf").read("3D/3dmodel.model")
    scene = trimesh.load(folder / "pair.3mf")
    assert set(scene.geometry) == {"driver", "driven"}
    for name, mesh in scene.geometry.items():
        assert mesh.is_volume
        assert mesh.volume == pytest.approx(
            judge.read_body(folder / f"{name}.stl").volume(), rel=1e-5
        )
    first, second = sorted(mesh.bounds.tolist() for mesh in scene.dump())
    assert first[1][0] < second[0][0]
    assert first[0][2] == second[0][2] == 0


def test_the_print_allowance_comes_off_teeth_and_hole_walls(tmp_path):
    pair = built(**BORES, output={"print_allowance": 0.12, "mesh_tolerance": 0.001})
    folder = exported(pair, tmp_path, "stl", "dxf")
    teeth, bore = rings(judge.read_body(folder / "driver.stl"), 3)
    true = judge.read_contours(folder / "driver.dxf")[0] @ [1, 1j]
    assert distances(teeth, true) == pytest.approx(0.12, abs=0.003)
    assert np.abs(teeth).max() < np.abs(true).max()
    assert np.abs(bore) == pytest.approx(4.12, abs=0.002)


@pytest.mark.parametrize("helix_angle", [0, 15])
def test_the_first_layer_is_chamfered_at_45_degrees(helix_angle, tmp_path):
    plain, eased = (
        judge.read_body(
            exported(
                built(**BORES, teeth={"helix_angle": helix_angle}, output={"print_chamfer": size}),
                tmp_path / str(size),
                "stl",
            )
            / "driver.stl"
        )
        for size in (0, 0.4)
    )
    for z in (0.01, 0.2):
        teeth, bore = rings(eased, z)
        assert np.abs(bore) == pytest.approx(4.4 - z, abs=0.03)
        assert np.median(distances(teeth, rings(plain, z)[0])) == pytest.approx(0.4 - z, abs=0.06)
    assert eased.slice(0.45).area() == pytest.approx(plain.slice(0.45).area(), rel=1e-6)


def test_the_base_plates_pins_stand_on_the_centres(tmp_path):
    plate = judge.read_body(
        exported(built(**BORES, output={"base_plate": True}), tmp_path, "stl") / "plate.stl"
    )
    pins = sorted(np.reshape(pin.bounds(), (2, 2)).tolist() for pin in plate.slice(3).decompose())
    assert np.ravel(pins) == pytest.approx([-3.9, -3.9, 3.9, 3.9, 55.1, -4.9, 64.9, 4.9], abs=0.02)
    assert refusal(design(output={"base_plate": True})).key == "output.base_plate"


@pytest.mark.parametrize("base", ["ring", "rack"])
def test_a_plate_guides_a_ring_or_a_rack_without_touching_it(base, tmp_path):
    written = judge.Written(
        exported(built(base, driver={"bore": 6}, output={"base_plate": True}), tmp_path, "stl")
    )
    plate, mate = (judge.read_body(tmp_path / f"{name}.stl") for name in ("plate", "driven"))
    mate = mate.transform(written.pose(1, written.motion[300, 1])[:3]).translate((0, 0, 1))
    assert plate.min_gap(mate, 0.5) == pytest.approx(0.1, abs=0.02)
