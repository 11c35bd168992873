"""gearcad as users get it: installed, and away from the checkout."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


def python(*arguments, **options):
    return subprocess.check_output([sys.executable, *arguments], text=True, **options)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_starts_and_builds_a_design(source, tmp_path):
    if source == "wheel":
        python("-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT)
        (requirement,) = tmp_path.glob("*.whl")
    elif (ROOT / ".git").exists():
        requirement = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("this is not a git checkout")
    site = tmp_path / "site"
    python(
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
        "--target",
        site,
        requirement,
    )
    away = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(site)}}
    assert str(site) in python("-c", "from gearcad import starters; print(starters.FOLDER)", **away)
    python(site / "bin" / "gearcad", "new", "table", **away)
    assert "The pair runs" in python(
        site / "bin" / "gearcad", "build", "table.toml", "--formats", "dxf", **away
    )
    assert (tmp_path / "out" / "table" / "driver.dxf").exists()
    assert (site / "freecad" / "gearcad" / "__init__.py").exists()
