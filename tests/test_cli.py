import json
import subprocess
import sys
from pathlib import Path

import ezdxf
import numpy as np
import pytest

from campaign import judge
from gearcad.cli import main
from tests.support import distances

JAMS = [
    "--set",
    "curve.eccentricity=0.92",
    "--set",
    "teeth.count=151",
    "--set",
    "driver=",
    "--set",
    "driven=",
]


@pytest.fixture(autouse=True)
def started(tmp_path, monkeypatch):
    (tmp_path / "mes pièces").mkdir()
    monkeypatch.chdir(tmp_path / "mes pièces")
    assert main(["new", "ellipse", "première paire.toml"]) == 0


def build(*more):
    return main(["build", "première paire.toml", "--formats", "dxf,stl", *more])


def names(folder="out/première paire"):
    return {path.name for path in Path(folder).iterdir()}


def test_build_writes_the_files_and_a_motion_table(capsys):
    assert build("--set", "teeth.count=33") == 0
    assert "The pair runs." in capsys.readouterr().out
    assert {
        "driver.dxf",
        "driven.stl",
        "report.html",
        "report.json",
        "motion.csv",
        "pair.svg",
    } <= names()
    written = judge.Written(Path("out/première paire"))
    assert written.report["parts"]["driver"]["teeth"] == 33
    driver, driven = np.radians(written.motion[:, :2]).T
    assert driver == pytest.approx(np.linspace(0, -2 * np.pi, 721))
    assert np.unwrap(
        2 * np.arctan2(1.3 * np.sin(-driver / 2), 0.7 * np.cos(driver / 2))
    ) == pytest.approx(driven, abs=1e-9)


def test_check_writes_nothing(capsys):
    capsys.readouterr()
    assert main(["check", "première paire.toml", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["verdict"] == "pass"
    assert main(["check", "première paire.toml", *JAMS]) == 1
    assert names(".") == {"première paire.toml"}


def test_a_failed_pair_leaves_a_report_and_no_parts_unless_forced():
    assert build() == 0
    assert build(*JAMS) == 1
    assert {"report.html", "pair.svg"} <= names()
    assert not any(name.startswith("driv") for name in names())
    assert "driver.dxf" in names("out/première paire/previous")
    assert build(*JAMS, "--force") == 0
    assert "driver.dxf" in names()


def test_bad_input_exits_2_and_no_earlier_part_looks_current(capsys):
    assert build() == 0
    assert build("--set", "teeth.cont=3") == 2
    assert "did you mean count" in capsys.readouterr().err
    assert names() == {"previous", ".gearcad.json"}


@pytest.mark.parametrize(
    "arguments",
    [
        ["build", "missing.toml"],
        ["build", "."],
        ["check", "première paire.toml", "--set", "count"],
        ["new", "elipse"],
        ["new", "ellipse", "première paire.toml"],
        ["build", "première paire.toml", "--formats", "dwg"],
        ["simulate", "première paire.toml", "--steps", "0"],
    ],
)
def test_mistakes_on_the_command_line_are_explained(arguments, capsys):
    assert main(arguments) == 2
    assert capsys.readouterr().err.startswith("error: ")


def test_simulate_draws_positions_that_touch_the_teeth():
    assert main(["simulate", "première paire.toml", "--steps", "3"]) == 0
    folder = Path("out/première paire/cutting")
    assert {"cutting.html", "cutting-driven.svg"} <= names(folder)
    positions = (
        ezdxf.readfile(folder / "cutting-driver.dxf").modelspace().query('*[layer=="CUTTER"]')
    )
    assert len(positions) == 3 * 31
    teeth = judge.read_contours(folder / "cutting-driver.dxf")[0] @ [1, 1j]
    assert (
        max(
            distances(np.array(each.get_points("xy")) @ [1, 1j], teeth).min()
            for each in positions[::9]
        )
        < 0.01
    )


def test_help_imports_no_library():
    code = "import sys\nfrom gearcad.cli import main\nmain([])\nprint(*sys.modules)"
    said = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"build", "studio", "gearcad.cli.build"} <= set(said)
    assert not {"numpy", "scipy", "shapely", "ezdxf", "cadquery"} & set(said)


def test_a_kernel_that_does_not_load_is_explained(capsys, monkeypatch):
    monkeypatch.delitem(sys.modules, "gearcad.export.step", raising=False)
    monkeypatch.setitem(sys.modules, "OCP.STEPControl", None)
    assert main(["build", "première paire.toml"]) == 2
    assert "STEP needs CadQuery" in capsys.readouterr().err
    assert build() == 0
