"""Everything that is shipped as an example must work."""

import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import ezdxf
import pytest

import gearcad
from gearcad.cli import main

ROOT = Path(__file__).parent.parent
DESIGNS = sorted([*ROOT.glob("templates/*.toml"), *ROOT.glob("samples/**/*.toml")])
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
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


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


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


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if blocks(page, "python") and page.stem != "freecad"],
    ids=name_of,
)
def test_python_examples_run(page, tmp_path):
    for folder in ("samples", "templates"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    (tmp_path / "example.py").write_text("\n".join(blocks(page, "python")), encoding="utf-8")
    run = subprocess.run(
        [sys.executable, "example.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr


def test_the_tutorial_does_what_it_says(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    page = ROOT / "docs" / "tutorial.md"
    for text in blocks(page, "toml"):
        Path(text.split()[1]).write_text(text, encoding="utf-8")
    for line in "".join(blocks(page, "console")).splitlines():
        expected = int(line[-1]) if "# exit" in line else 0
        assert main(shlex.split(line, comments=True)[2:]) == expected, line
        assert ("undercuts" in capsys.readouterr().out) == ("count=14" in line)


def test_the_key_reference_is_current():
    made = runpy.run_path(str(ROOT / "docs" / "make_keys.py"))
    assert made["PAGE"].read_text(encoding="utf-8") == made["page"]()


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
    ):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings
            ]
