"""Every template and sample must work. test_manual.py runs the examples in the manual."""

import os
import re
import runpy
import shutil
import subprocess
from itertools import combinations
from pathlib import Path

import ezdxf
import pytest

import gearcad

ROOT = Path(__file__).parent.parent
DESIGNS = sorted([*ROOT.glob("templates/*.toml"), *ROOT.glob("samples/**/*.toml")])
SOUND = {
    "Number of parts": 1,
    "Degenerate facets": 0,
    "Edges fixed": 0,
    "Facets removed": 0,
    "Facets added": 0,
    "Facets reversed": 0,
    "Backwards edges": 0,
}


def name_of(path):
    return path.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("path", DESIGNS, ids=name_of)
def test_every_design_builds_to_sound_files(path, tmp_path):
    pair = gearcad.build(path)
    assert (pair.verdict == "fail") == path.stem.endswith("-jams")
    if pair.verdict == "fail":
        return
    is_bevel = all("bevel" in mesh for mesh in pair.report["meshes"])
    pair.export(tmp_path, ["stl"] if is_bevel else ["dxf", "stl"])
    for drawing in tmp_path.glob("*.dxf"):
        audit = ezdxf.readfile(drawing).audit()
        assert not audit.has_errors
        assert not audit.has_fixes
    if not shutil.which("admesh") and "CI" not in os.environ:
        pytest.skip("admesh is not installed")
    for mesh in tmp_path.glob("*.stl"):
        said = subprocess.check_output(["admesh", mesh], text=True, errors="replace")
        sound = SOUND | ({"Number of parts": len(pair.parts)} if mesh.stem == "in-place" else {})
        assert {name: int(re.search(rf"{name}\s*:\s*(\d+)", said)[1]) for name in SOUND} == sound


@pytest.mark.parametrize(
    ("script", "name"), [("gearbox", "gearbox"), ("quick-return", "mechanism")]
)
def test_scripts_build_mechanisms_whose_parts_are_clear(script, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assembly = runpy.run_path(str(ROOT / "templates" / f"{script}.py"), run_name="__main__")[name]
    assert (tmp_path / f"{script}.step").stat().st_size > 1e5
    solids = assembly.toCompound().Solids()
    assert len(solids) >= 4
    assert all(solid.isValid() for solid in solids)
    assert max(first.intersect(second).Volume() for first, second in combinations(solids, 2)) < 1e-3
