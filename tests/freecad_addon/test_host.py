"""Finding and asking a packaged FreeCAD, with a stand-in for its launcher."""

import runpy
from pathlib import Path

import pytest

from gearcad.errors import DesignError
from gearcad.plugins import freecad_host

FLATPAK = "org.freecad.FreeCAD"


@pytest.fixture
def launches(tmp_path, monkeypatch):
    """The commands that were run, on a machine that has only what a test puts in its home."""
    seen = []

    def run(words, **_):
        seen.append(words)
        runpy.run_path(words[-1])

    monkeypatch.setattr(freecad_host.subprocess, "run", run)
    monkeypatch.setattr(freecad_host.shutil, "which", lambda name: None)
    monkeypatch.setattr(freecad_host, "_SYSTEM_FOLDERS", (tmp_path / "system/snap/bin",))
    monkeypatch.setattr(freecad_host, "_SURVEY", f"answer = {_facts(tmp_path)!r}")
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    return seen


def _facts(folder):
    return {"version": "1.0.0", "python": "3.11", "user_folder": str(folder), "packages": {}}


def _program(path, mode=0o755):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch(mode)
    return path


def test_a_snap_is_asked_in_a_folder_that_it_can_see(launches, tmp_path):
    console = _program(tmp_path / "system/snap/bin/freecad.cmd")
    assert freecad_host.survey().command == console
    freecad_host.survey(console.with_name("freecad"))
    for program, question in launches:
        assert program == str(console)
        assert Path(question).parent.parent == tmp_path / "snap/freecad/common"
    assert not list((tmp_path / "snap/freecad/common").iterdir())


def test_a_flatpak_is_lent_the_folder_of_the_question(launches, tmp_path):
    _program(tmp_path / ".local/share/flatpak/exports/bin" / FLATPAK)
    assert freecad_host.survey().python == freecad_host.survey(Path(FLATPAK)).python == "3.11"
    for *words, question in launches:
        lent = f"--filesystem={Path(question).parent}"
        assert words == ["flatpak", "run", lent, "--command=FreeCADCmd", FLATPAK]


def test_the_newest_appimage_that_can_run_is_started_without_its_window(launches, tmp_path):
    _program(tmp_path / "Applications/FreeCAD_1.0.2.AppImage")
    image = _program(tmp_path / "Applications/FreeCAD_1.1.0.AppImage")
    _program(tmp_path / "Applications/FreeCAD_1.1.1.AppImage", 0o644)
    freecad_host.survey()
    assert launches[0][:-1] == [str(image), "freecadcmd"]


def test_no_freecad_is_said_plainly(launches):
    with pytest.raises(DesignError, match="FreeCAD was not found"):
        freecad_host.survey()
