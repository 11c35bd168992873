"""format-1.FCStd was saved by gearcad 1.0.0. It must open for ever, so never save it again."""

import shutil
from pathlib import Path

import pytest


@pytest.fixture
def kept(tmp_path):
    return shutil.copy(Path(__file__).with_name("format-1.FCStd"), tmp_path)


def test_a_document_of_format_1_opens_turns_and_recomputes(freecad, kept):
    seen = freecad.run("lives.open_kept_document", kept)
    assert seen["Ellipses"]["design"] == {
        "format": 1,
        "curve": {
            "type": "ellipse",
            "semi_major": 30,
            "eccentricity": 0.2,
            "segments": [1, "auto"],
        },
        "teeth": {"count": 13, "pressure_angle": 25, "backlash": 0, "relief": False},
        "cutter": {"type": "hob"},
        "driver": {"width": 8, "bore": 10, "keyway": True},
        "output": {"tolerance": 0.05},
    }
    assert seen["Sketched"]["design"]["curve"]["type"] == "outline"
    assert seen["Tabulated"]["design"]["curve"] == {"type": "table", "file": "radii.csv"}
    for label, distance, teeth in (
        ("Ellipses", 60, 15),
        ("Sketched", 40, 14),
        ("Tabulated", 60, 14),
    ):
        assert seen[label]["distance"] == pytest.approx(distance, abs=1e-3)
        assert seen[label]["position"] == pytest.approx(180, abs=1e-3)
        assert seen[label]["teeth"] == teeth


def test_without_the_addon_a_document_keeps_its_solids(bare_freecad, kept):
    gears = bare_freecad.run("lives.open_without_addon", kept)
    assert [gear[:2] for gear in gears] == [[True, 1]] * 6
    assert [gear[2] for gear in gears] == pytest.approx([0, 60, 0, 40, 0, 60], abs=1e-3)


def test_the_gui_shows_a_document_saved_without_it_and_runs_the_commands(
    freecad, bare_freecad, kept
):
    old, new = freecad.run("window.look_and_use_the_commands", kept, gui=True)
    assert old["views"] == ["GearView"]
    assert len(old["shown"]) == 6
    assert old["covered"] > 0.05
    for seen in (new, bare_freecad.run("window.look_without_addon", "saved.FCStd", gui=True)):
        assert {"Driver", "Driver001", "Driven001"} <= set(seen["shown"])
        assert seen["covered"] > 0.05
