import csv
import re
import shlex
import shutil
from pathlib import Path

import pytest

from gearcad.cli import main

SAMPLES = Path(__file__).parents[2] / "samples" / "pump"


@pytest.fixture(autouse=True)
def among_the_samples(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(SAMPLES, tmp_path / "pump"))


def rows_in(folder):
    return list(csv.DictReader(Path(folder, "sweep.csv").read_text("utf-8").splitlines()))


@pytest.mark.parametrize(("name", "count"), [("table-2", 5), ("table-3", 4), ("table-4", 4)])
def test_each_samples_own_command(name, count):
    command = re.search(r"gearcad (sweep .*)", Path(f"{name}.toml").read_text("utf-8"))[1]
    assert main(shlex.split(command)) == 0
    displacements = [float(row["pump.displacement"]) for row in rows_in(f"out/{name}-sweep")]
    assert len(displacements) == count
    assert 750 < min(displacements) <= max(displacements) < 1300


def test_ranges_words_and_changes(capsys):
    command = "sweep table-4.toml --vary curve.lobes=1:3 --vary mate.type=external,rack --jobs 2"
    assert (
        main([*command.split(), "--set", "curve.b=1", "--figures", "ratio.max", "--out", "o"]) == 0
    )
    rows = rows_in("o")
    assert [row["curve.lobes"] for row in rows] == ["1", "1", "2", "2", "3", "3"]
    assert float(rows[0]["ratio.max"]) == pytest.approx(29 / 27, abs=2e-3)
    assert "6 designs: 3 passed, 3 refused." in capsys.readouterr().out


@pytest.mark.parametrize(
    "setting",
    ["curve.b", "curve.b=1:2:0.1", "curve.b=1..2", "curve.b=1:2:3:4", "curve.b=1e999:2", "b=1:2"],
)
def test_a_bad_range_exits_with_2(setting, capsys):
    assert main(["sweep", "table-4.toml", "--vary", setting]) == 2
    assert capsys.readouterr().err.startswith("error: ")
    assert not Path("out").exists()
