"""FreeCAD's solids and poses against CadQuery's, over a document's whole life."""

import math

import cadquery as cq
import numpy as np
import pytest
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps

import gearcad
from gearcad.design.paths import changed
from gearcad.mechanism.build import build_mechanism
from gearcad.parts.mass import moments
from tests.freecad_addon.running import ROOT

OVAL = {"type": "ellipse", "semi_major": 24, "eccentricity": 0.1, "lobes": 2}
ELLIPSE = {"type": "ellipse", "semi_major": 30, "eccentricity": 0.2}
HUB = {"bore": 8, "keyway": True, "hub_diameter": 18, "hub_length": 6, "set_screw": 3}
DESIGNS = {
    "spur": {"curve": ELLIPSE, "teeth": {"count": 21}, "driver": {**HUB, "label": "A1"}},
    "ring": {"curve": OVAL, "mate": {"type": "internal", "lobes": 5}, "teeth": {"count": 20}},
    "helical": {"curve": ELLIPSE, "teeth": {"count": 19, "helix_angle": 20}, "driven": {"bore": 9}},
    "herringbone rack": {
        "curve": OVAL,
        "mate": {"type": "rack", "lobes": 1},
        "teeth": {"count": 18, "helix_angle": 25, "herringbone": True},
    },
    "face": {
        "curve": OVAL,
        "mate": {"type": "face", "lobes": 3},
        "teeth": {"count": 18},
        "driven": {"web": 3, "bore": 10},
    },
}


def measured(solid):
    """Volume and centre, span by span: the kernel's default can be 0.5% off on long splines."""
    properties = GProp_GProps()
    BRepGProp.VolumePropertiesGK_s(solid.wrapped, properties, 1e-4, True, True, True)
    return properties.Mass(), properties.CentreOfMass().Coord()


@pytest.mark.parametrize("name", DESIGNS)
def test_a_pair_is_created_edited_saved_reopened_and_recomputed(freecad, name):
    width, design = 9, DESIGNS[name]
    pair = gearcad.build(changed(design, {"driver.width": width}))
    angles = [0, 33.3, 101, 180] + ([] if "rack" in name else [-50, 777.7])
    freecad.run("lives.create_edit_save", design, width)
    poses = freecad.run("lives.reopen_turn_edit", angles, width)

    saved = build_mechanism(gearcad.load_design(design, {"driver.width": width + 1}))
    wanted = [[each.pose(np.radians(angle)) for each in saved.members] for angle in angles]
    assert np.allclose(poses, wanted, rtol=0, atol=1e-6)
    for part in pair.assembly().children:
        volume, centre = measured(part.obj.moved(part.loc))
        theirs = measured(cq.Shape.importBrep(str(freecad.folder / f"{part.name}.brep")))
        assert theirs[0] == pytest.approx(volume, rel=1e-4)
        assert theirs[1] == pytest.approx(centre, abs=1e-2)


@pytest.mark.parametrize(
    "design",
    [
        {"curve": OVAL, "teeth": {"count": 18}, "driver": {**HUB, "width": 6}},
        {
            "curve": {"type": "ratio", "speed_ratio": "0.6 + 0.3*t", "span": 120},
            "teeth": {"count": 8, "module": 2},
            "driver": {"bore": 6, "width": 6},
        },
    ],
    ids=["oval with a hub", "sector"],
)
def test_a_flat_pair_becomes_bevel_gears(freecad, design):
    distance, poses = freecad.run("lives.become_bevel", design)
    mechanism = build_mechanism(gearcad.load_design(freecad.folder / "bevel.toml"))
    assert mechanism.design.mate.shaft_angle == 70
    assert distance == pytest.approx(mechanism.meshes[0].pair.sphere.radius)
    for member, pose in zip(mechanism.members, poses, strict=True):
        assert np.allclose(pose, member.pose(np.radians(40)), rtol=0, atol=1e-6)
        shape = cq.Shape.importBrep(str(freecad.folder / f"{member.name}.brep"))
        assert shape.Volume() == pytest.approx(moments(member.part.solid)[0], rel=1e-3)


@pytest.mark.parametrize("name", ["spur", "helical", "face"])
def test_step_files_open_as_valid_named_placed_solids(freecad, name):
    pair = gearcad.build(DESIGNS[name])
    pair.export(freecad.folder / "out", ["step"])
    assembly, alone = freecad.run("lives.import_steps", ["out/assembly.step", "out/driven.step"])
    assert list(assembly) == ["driver", "driven"]
    for role, part in assembly.items():
        assert part["valid"]
        assert np.allclose(part["placement"], pair.report["parts"][role]["placement"], atol=1e-6)
    assert list(alone) == ["driven"]
    assert alone["driven"]["valid"]
    assert np.allclose(alone["driven"]["placement"], np.eye(4))


def test_the_macro_puts_a_pin_on_the_driven_gear(freecad):
    pin = freecad.run("lives.run_macro", ROOT / "templates" / "freecad-pair.FCMacro")
    # Twin ellipses: tan(driven / 2) = (1 + e) / (1 − e) · tan(driver / 2).
    turn = 2 * math.atan(1.3 / 0.7 * math.tan(math.radians(30)))
    assert pin == pytest.approx([60 + 12 * math.cos(turn), 12 * math.sin(turn), 20], abs=1e-5)
