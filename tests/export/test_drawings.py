from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import shapely

from campaign import judge
from gearcad.export.tables import csv_bytes
from tests.support import built, design, distances, exported, flat_gears, refusal

BODY = {"bore": 10, "keyway": True, "mark": True}


def contours(folder, name="driver.dxf"):
    return [each @ [1, 1j] for each in judge.read_contours(folder / name, 2e-5)]


@pytest.mark.parametrize("base", ["external", "concave", "ring", "sector"])
def test_a_dxf_holds_few_arcs_in_closed_contours_and_the_rest_on_other_layers(base, tmp_path):
    pair = built(base, driver={"bore": 6})
    document = ezdxf.readfile(exported(pair, tmp_path, "dxf") / "driver.dxf")
    assert document.units == ezdxf.units.MM
    space = document.modelspace()
    assert {entity.dxf.layer for entity in space} == {"OUTLINE", "PITCH", "CENTER", "MARK"}
    teeth, bore = space.query('*[layer=="OUTLINE"]')
    assert (teeth.dxftype(), teeth.closed, bore.dxftype(), bore.dxf.radius) == (
        "LWPOLYLINE",
        True,
        "CIRCLE",
        3,
    )
    vertices = np.array(teeth.get_points("xy")) @ [1, 1j]
    assert len(vertices) <= 28 * pair.driver.teeth
    assert np.abs(vertices - np.roll(vertices, 1)).min() > 1e-3
    assert (
        distances(contours(tmp_path)[0], flat_gears(pair)[0].outline.flatten(5e-6)).max() < 0.0009
    )


@pytest.mark.parametrize("base", ["external", "ring"])
def test_a_kerf_moves_every_contour_out_of_the_metal_by_half(base, tmp_path):
    plain, wide = (
        exported(
            built(base, driver=BODY, output={"kerf": kerf}), tmp_path / str(kerf), "dxf", "stl"
        )
        for kerf in (0, 0.3)
    )
    for name in ("driver.dxf", "driven.dxf"):
        metal = judge.read_section(plain / name, 2e-5)
        shapely.prepare(metal)
        for before, after in zip(contours(plain, name), contours(wide, name), strict=True):
            assert distances(after, before) == pytest.approx(0.15, abs=3e-4)
            assert not shapely.contains_xy(metal, after.real, after.imag).any()
    sizes = [len(ezdxf.readfile(each / "driver.dxf").modelspace()[0]) for each in (plain, wide)]
    assert sizes[1] <= sizes[0] + 2 * built(base).driver.teeth
    assert (plain / "driver.stl").read_bytes() == (wide / "driver.stl").read_bytes()


def test_a_kerf_too_wide_for_a_hole_is_refused():
    error = refusal(design(driver={"bore": 0.5}, output={"kerf": 0.6}))
    assert (error.key, float(error.remedy["output.kerf"].split()[0])) == (
        "output.kerf",
        pytest.approx(0.49, abs=0.01),
    )


@pytest.mark.parametrize(
    ("output", "scale"), [({"dxf_version": "R12"}, 1), ({"units": "in"}, 25.4)]
)
def test_old_and_inch_files_hold_the_same_shape(output, scale, tmp_path):
    plain = exported(built(driver=BODY), tmp_path / "plain", "dxf")
    other = exported(built(driver=BODY, output=output), tmp_path / "other", "dxf")
    document = ezdxf.readfile(other / "driver.dxf")
    assert document.dxfversion == "AC1009" if scale == 1 else document.units == ezdxf.units.IN
    for before, after in zip(contours(plain), contours(other), strict=True):
        assert distances(after * scale, before).max() < 1e-3


@pytest.mark.parametrize("units", ["mm", "in"])
def test_svg_and_csv_are_at_true_size_and_match_the_dxf(units, tmp_path):
    folder = exported(
        built(driver=BODY, output={"units": units, "kerf": 0.1}), tmp_path, "dxf", "svg", "csv"
    )
    drawn, tolerance = contours(folder), 0.002 / {"mm": 1, "in": 25.4}[units]
    root = ElementTree.parse(folder / "driver.svg").getroot()
    assert [root.get("width"), root.get("height")] == [
        size + units for size in root.get("viewBox").split()[2:]
    ]
    steps = (
        root.find("*[@id='OUTLINE']")[0]
        .get("d")
        .strip("MZ")
        .replace("L", "A1e9 1e9 0 0 0 ")
        .split("A")
    )
    rows = np.array([step.split() for step in steps[1:]], float)
    ends = np.r_[complex(*map(float, steps[0].split())), rows[:, 5] + 1j * rows[:, 6]]
    chords = np.diff(ends)
    sag = rows[:, 0] - np.sqrt(rows[:, 0] ** 2 - np.abs(chords) ** 2 / 4)
    middles = ends[:-1] + chords / 2 + np.where(rows[:, 4], -1j, 1j) * sag * chords / np.abs(chords)
    assert distances(np.r_[ends, middles].conj(), drawn[0]).max() < tolerance
    table = np.genfromtxt(folder / "driver.csv", delimiter=",", names=True)
    for number, contour in enumerate(drawn):
        points = (table[f"x_{units}"] + 1j * table[f"y_{units}"])[table["contour"] == number]
        assert points[0] == points[-1]
        assert distances(contour, points).max() < tolerance


def test_a_label_stays_text(tmp_path):
    label = '</text><script>"&%%d^J\\U+00B0'
    folder = exported(built(driver={"label": label}), tmp_path, "dxf", "svg")
    assert ElementTree.parse(folder / "driver.svg").find(".//{*}text").text == label
    assert '<script>"' not in (folder / "report.html").read_text(encoding="utf-8")
    (text,) = ezdxf.readfile(folder / "driver.dxf").modelspace().query("TEXT")
    assert text.dxf.text == '</text><script>"&%%%%%%d^ J\\U+005CU+00B0'
    assert csv_bytes({"a": ["=1+1", -1.5]}) == b"a\n'=1+1\n-1.5\n"


def test_a_design_without_teeth_writes_its_pitch_curves(tmp_path):
    names = {path.name for path in built(teeth=None).export(tmp_path)}
    assert {"driver.dxf", "motion.csv", "report.html"} <= names
    assert not any(name.endswith((".step", ".stl")) for name in names)
    points = judge.read_contours(tmp_path / "driven.dxf", layer="PITCH")[0] @ [1, 1j]
    assert np.abs(points) + np.abs(points - 15) == pytest.approx(60)  # an ellipse, about its foci
