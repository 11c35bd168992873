import os
import shutil
import subprocess
import sys

import pytest

from tests.freecad_addon.running import FreeCad, environment, forking


@pytest.fixture(scope="session")
def real_freecad():
    missing = [name for name in ("freecadcmd", "freecad", "xvfb-run") if not shutil.which(name)]
    if missing:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"not installed: {missing}")


@pytest.fixture(scope="session")
def home(real_freecad, tmp_path_factory):
    """A user folder into which the real installer has put the addon."""
    folder = tmp_path_factory.mktemp("freecad home")
    command = [sys.executable, "-m", "gearcad", "freecad", "install"]
    done = subprocess.run(command, env=environment(folder), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return folder


@pytest.fixture(scope="module")
def forker(home):
    with forking(home) as process:
        yield process


@pytest.fixture
def freecad(home, tmp_path, forker):
    return FreeCad(home, tmp_path, forker)


@pytest.fixture
def fresh_freecad(home, tmp_path):
    """FreeCAD that has imported nothing before the call, to see what the addon makes it import."""
    return FreeCad(home, tmp_path)


@pytest.fixture
def bare_freecad(real_freecad, tmp_path):
    """FreeCAD without the addon."""
    (tmp_path / "bare").mkdir()
    return FreeCad(tmp_path / "bare", tmp_path)
