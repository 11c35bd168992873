import shutil
from pathlib import Path

import pytest

import gearcad
from gearcad.cli import main

SAMPLE = Path(__file__).parents[2] / "samples" / "pump" / "table-4.toml"
COMMAND = "optimize a.toml --vary curve.b=1:5 --maximize pump.displacement --evaluations 40"


@pytest.fixture(autouse=True)
def beside_a_design(tmp_path, monkeypatch):
    shutil.copy(SAMPLE, tmp_path / "a.toml")
    monkeypatch.chdir(tmp_path)


def test_it_writes_a_design_and_replaces_none_unasked(capsys):
    assert main([*COMMAND.split(), "--set", "pump.height=100"]) == 0
    assert "at its bound" in capsys.readouterr().out
    design = gearcad.load_design("a-optimized.toml")
    assert (design.curve.b, design.pump.height) == (5, 100)
    assert Path("a-optimized.toml").read_text("utf-8").startswith("# Table 4")
    assert main(COMMAND.split()) == 2
    assert main([*COMMAND.split(), "--force"]) == 0
    assert gearcad.load_design("a-optimized.toml").pump.height == 50


def test_an_unmet_limit_exits_with_1_and_writes_nothing(capsys):
    assert main([*COMMAND.split(), "--limit", "pump.pulsation<100"]) == 1
    assert "unmet: pump.pulsation<100" in capsys.readouterr().out
    assert [path.name for path in Path().iterdir()] == ["a.toml"]
