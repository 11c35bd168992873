"""Building straight from a drawing or a table."""

import json
from pathlib import Path

import numpy as np
import pytest

import gearcad
from gearcad.cli import main

ANGLES = np.arange(0, 360, 10)


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def table(name, header, values):
    np.savetxt(name, np.c_[ANGLES, values], delimiter=",", header=header, comments="")
    return name


def build(name, *more):
    assert main(["build", name, "--formats", "svg", *more]) == 0
    return json.loads(Path("out", Path(name).stem, "report.json").read_text("utf-8"))


def test_a_table_keeps_its_size_and_its_saved_design_builds_the_same(capsys):
    name = table("egg.csv", "angle (deg),radius (mm)", 30 + 4 * np.cos(np.radians(ANGLES)))
    report = build(name)
    teeth = report["parts"]["driver"]["teeth"]
    assert (report["verdict"], report["scale"]) == ("pass", 1)
    assert f"Chose teeth.count = {teeth}." in capsys.readouterr().err
    assert gearcad.build("out/egg/egg.toml").report["module"] == report["module"]


def test_a_law_gets_a_module_and_keys_that_are_set_stay():
    name = table("law.csv", "angle (deg),speed ratio", 1 + 0.2 * np.cos(np.radians(ANGLES)))
    assert build(name)["module"] == pytest.approx(2)
    report = build(name, "--set", "teeth.count=41", "--set", "mate.center_distance=70")
    assert report["parts"]["driver"]["teeth"] == 41
    assert report["center_distance"] == pytest.approx(70)


def test_a_shape_that_is_no_pitch_curve_is_fitted_and_that_is_said(capsys):
    notched = "M 0 0 H 80 V 70 H 44 V 62 H 56 V 58 H 24 V 62 H 36 V 70 H 0 Z"
    Path("slot.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="80mm" height="70mm" viewBox="0 0 80 70">'
        f'<path d="{notched}"/></svg>'
    )
    assert build("slot.svg")["verdict"] != "fail"
    assert "curve.fit = true" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("path", "chosen", "likeness"),
    [
        ("M20 60C20 25 60 20 80 40C95 55 90 95 55 95C35 95 20 80 20 60Z", "curve.center", 0.999),
        (
            "M60 36C68 16 106 14 106 46C106 70 76 86 60 108C44 86 14 70 14 46C14 14 52 16 60 36Z",
            "curve.fit",
            0.98,
        ),
    ],
)
def test_a_drawing_that_shows_no_axis_is_given_one(capsys, path, chosen, likeness):
    Path("drawn.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="120mm" height="120mm" '
        f'viewBox="0 0 120 120"><path d="{path}"/></svg>'
    )
    assert build("drawn.svg")["shape"]["likeness"] > likeness
    assert f"Chose {chosen} = " in capsys.readouterr().err


def test_an_edited_design_is_neither_replaced_nor_moved():
    name = table("egg.csv", "angle (deg),radius (mm)", 30 + 4 * np.cos(np.radians(ANGLES)))
    build(name)
    saved = Path("out/egg/egg.toml")
    saved.write_text(edited := saved.read_text() + "\n[driver]\nbore = 8\n")
    assert main(["build", str(saved), "--formats", "svg"]) == 0
    build(name)
    assert saved.read_text() == edited
    assert saved.with_name("egg-2.toml").is_file()


def test_other_commands_say_how_to_get_a_design(capsys):
    assert main(["simulate", table("egg.csv", "angle,radius", 30 + 0 * ANGLES)]) == 2
    assert "`gearcad build egg.csv` makes a design" in capsys.readouterr().err


def test_the_report_names_the_design_as_text_and_shows_the_defaults():
    Path("a&b.toml").write_text(
        'curve = { type = "circle", radius = 30 }\nteeth = { count = 20, pressure_angle = 25 }'
    )
    build("a&b.toml")
    page = Path("out/a&b/report.html").read_text("utf-8")
    assert "<title>a&amp;b.toml: " in page
    defaults = page.split("Taken by default")[1].split("</table>")[0]
    assert "<th>driver.width</th><td>18</td>" in defaults
    assert "<th>teeth.backlash</th><td>0.15</td>" in defaults
    assert "pressure_angle" not in defaults
