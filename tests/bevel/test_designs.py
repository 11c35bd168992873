"""Bevel designs that are refused or warned of, and bevel stages in trains."""

import numpy as np
import pytest

import gearcad
from gearcad.design.read import load_design
from tests.bevel.cones import CIRCLE, OVAL, SECTOR, built, design, meshes_of, posed

ELLIPSE = {"type": "ellipse", "semi_major": 25, "eccentricity": 0.2}
FLAT = {"curve": ELLIPSE, "teeth": {"count": 25, "module": 2}}
CORNER = {"curve": OVAL | {"eccentricity": 0.1}, "mate": {"type": "bevel"}, "teeth": {"count": 30}}
OPEN = {"type": "polar", "radius": "30 + 5*t", "span": 100}


@pytest.mark.parametrize(
    ("keys", "key", "cause"),
    [
        (design(driver={"width": 40}), "driver.width", "past the apex"),
        (design(driver={"width": 9}, driven={"width": 28}), "driven.width", "a quarter"),
        (design(angle=130, lobes=2), "mate.shaft_angle", "the mate's pitch cone"),
        (design(OVAL, 140, 60), "mate.shaft_angle", "crown gear"),
        (design(angle=150, count=6), "teeth.count", "no crown gear reaches"),
        (design(teeth={"dedendum": 2.3}), "teeth.dedendum", "come to a point"),
        (design(cutter={"type": "shaper", "teeth": 20}), "cutter.type", "cannot cut bevel"),
        (design(driver={"rim": 30}), "driver.rim", "the back can lie"),
        (design(driven={"web": 30}), "driven.web", "mm thick"),
        (design(driver={"bore": 26}), "driver.bore", "break out"),
        (design(driver={"hub_diameter": 46, "hub_length": 5}), "driver.hub_diameter", "at most"),
        (design(OPEN), "mate.swing", "needs mate.swing."),
        (design(output={"base_plate": True}), "output.base_plate", "mounting distances"),
        (FLAT | {"stage": [{"mate": {"type": "bevel"}}]}, "stage.0.from", "conical driver"),
        (
            design() | {"stage": [{"from": "driver", "direction": 180}]},
            "stage.0.from",
            "is conical",
        ),
    ],
)
def test_a_refusal_gives_the_cause_and_a_value_that_works(keys, key, cause):
    with pytest.raises(gearcad.DesignError) as refusal:
        gearcad.build(keys)
    assert refusal.value.key == key
    assert cause in str(refusal.value)
    assert gearcad.build(load_design(keys, refusal.value.remedy)).verdict != "fail"


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"mate.center_distance": 60}, "mate.center_distance"),
        ({"teeth.helix_angle": 20}, "teeth.helix_angle"),
        ({"mate.type": "external", "mate.shaft_angle": 60}, "mate.shaft_angle"),
    ],
)
def test_keys_that_do_not_apply_are_refused(changes, key):
    with pytest.raises(gearcad.DesignError) as refusal:
        load_design(design(), changes)
    assert refusal.value.key == key


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        (design(driver={"width": 15}), "wide-face"),
        (design(count=14, lobes=4, teeth={"shift": 0.9}), "thin-tip"),
        (design(count=6, lobes=5, teeth={"shift": -0.6, "pressure_angle": 14.5}), "lapse"),
        (design(count=6, lobes=5, teeth={"shift": -0.72, "pressure_angle": 14.5}), "falls-apart"),
        (design(output={"kerf": 0.2}, machine={"process": "laser"}), "unused"),
    ],
)
def test_a_finding_has_a_remedy_that_clears_it(keys, code):
    finding = next(each for each in gearcad.build(keys).findings if each.code == code)
    mended = gearcad.build(load_design(keys, finding.remedy))
    assert mended.verdict != "fail"
    assert (code, finding.severity) not in [(each.code, each.severity) for each in mended.findings]


@pytest.mark.parametrize("name", ["dxf", "svg", "csv", "pins", "gcode", "machine"])
def test_a_format_that_makes_no_sense_says_so_and_writes_nothing(name, tmp_path):
    with pytest.raises(gearcad.DesignError, match=f"so {name} cannot describe them"):
        built().export(tmp_path / "out", ["stl", name])
    assert not (tmp_path / "out").exists()


def test_pitch_cones_that_cut_through_each_other_fail():
    """The flat pair of this law is clear. The depth is found here from the law alone."""
    curve = {"type": "pascal", "b": 12, "l": 25, "lobes": 4}
    flat, cones = (
        gearcad.build({"curve": curve, "mate": mate}) for mate in ({}, {"type": "bevel"})
    )
    assert "pitch-crossing" not in [each.code for each in flat.findings]
    t = np.linspace(0, 2 * np.pi, 1441)
    turned = np.radians([flat.driven_angle(each) for each in np.degrees(t)])
    cone = np.arctan(np.gradient(turned, t))
    level = np.sin(cone) * np.exp(1j * (t - t[:360, None]))
    # The mate's axis is +X, and its own X is the driver's Z.
    around = np.pi - np.arctan2(level.imag, -np.cos(cone)) + turned[:360, None]
    depth = np.interp(around, turned, np.pi / 2 - cone, period=2 * np.pi) - np.arccos(level.real)
    assert cones.verdict == "fail"
    stated = float(cones.findings[0].message.split(" by ")[1].split()[0])
    assert stated == pytest.approx(depth.max() * cones.center_distance, rel=0.1)


def test_a_drawn_shape_is_said_to_give_only_the_law():
    t = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    points = np.c_[30 * np.cos(t), 26 * np.sin(t)].tolist()
    pair = built({"type": "table", "columns": "x/y", "points": points}, count=30)
    assert "law-only" in [each.code for each in pair.findings]


def test_without_teeth_there_are_the_cones_and_the_law():
    report = gearcad.build({"curve": CIRCLE, "mate": {"type": "bevel", "lobes": 2}}).report
    assert report["bevel"]["cone_distance"] == pytest.approx(30 * 5**0.5)
    assert report["bevel"]["driven_pitch_angle"]["max"] == pytest.approx(np.degrees(np.arctan(2)))


@pytest.mark.parametrize(
    "stage",
    [
        CORNER,
        CORNER | {"curve": SECTOR, "teeth": {"count": 10}, "direction": 70, "phase": 15},
        CORNER | {"from": "driver"},
    ],
)
def test_a_bevel_stage_ends_a_train(stage, tmp_path):
    train = gearcad.build(FLAT | {"stage": [stage]})
    assert train.verdict == "pass"
    meshes, play = meshes_of(train, 0.004), train.report["meshes"][1]["bevel"]["inner_backlash"] / 2
    for travel in (0, 47):
        driver, mate = posed(train, meshes, travel)
        assert driver.min_gap(mate, 0.06) == pytest.approx(play, abs=0.008)
    names = {each.name for each in train.export(tmp_path, "dxf,stl")}
    assert {"driver.dxf", "driver2.stl", "driven2.stl"} <= names
    assert not {"driver2.dxf", "driven2.dxf"} & names
    assert "left out of dxf" in next(
        str(each) for each in train.findings if each.code == "no-outline"
    )


def test_stages_that_share_a_law_can_end_round_a_corner():
    steep = ELLIPSE | {"eccentricity": 0.5}
    whole, train = gearcad.build({"curve": steep}), built(steep | {"stages": 2}, count=31)
    assert [mesh["mate"] for mesh in train.report["meshes"]] == ["external", "bevel"]
    assert -train.parts["driven2"].position(50) == pytest.approx(whole.driven_angle(50), abs=1e-6)
