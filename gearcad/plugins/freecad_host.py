"""Finding FreeCAD, and asking it about itself."""

import json
import os
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gearcad.errors import DesignError

_COMMANDS = ("freecadcmd", "FreeCADCmd", "freecad.cmd")
_FLATPAK = "org.freecad.FreeCAD"
_SYSTEM_FOLDERS = (Path("/snap/bin"), Path("/var/lib/flatpak/exports/bin"))
_HOME_FOLDERS = (".local/share/flatpak/exports/bin", "Applications", ".local/bin", "bin")
_PATIENCE = 180
"""In seconds. FreeCAD's first start can be slow."""

# Packages that an earlier install provided are left out, since this install will replace them.
_SURVEY = """\
import importlib.metadata, os, sys, FreeCAD
home = FreeCAD.getUserAppDataDir()
ours = os.path.join(os.path.realpath(home), "gearcad", "")
sys.path[:] = [path for path in sys.path if not os.path.realpath(path).startswith(ours)]
packages = {}
for found in importlib.metadata.distributions():
    packages.setdefault(found.metadata["Name"] or "", found.version)
answer = {
    "version": ".".join(FreeCAD.Version()[:3]),
    "python": "%d.%d" % sys.version_info[:2],
    "user_folder": home,
    "packages": packages,
}
"""
_FRAME = """\
import json
try:
    scope = {{}}
    exec({script!a}, scope)
    reply = {{"answer": scope.get("answer")}}
except Exception as error:
    reply = {{"error": "%s: %s" % (type(error).__name__, error)}}
with open({reply!a}, "w") as file:
    json.dump(reply, file)
"""


@dataclass(frozen=True)
class Host:
    """One FreeCAD, as it describes itself."""

    command: Path
    version: str
    python: str
    user_folder: Path
    packages: dict[str, str]
    """The version of each of its Python's packages, by `plain_name`."""


def survey(command: Path | None = None) -> Host:
    """The FreeCAD whose console program is ``command``, or else the first that is found."""
    command = Path(shutil.which(command) or command) if command else _find()
    facts = ask(command, _SURVEY)
    packages = {plain_name(name): version for name, version in reversed(facts["packages"].items())}
    return Host(command, facts["version"], facts["python"], Path(facts["user_folder"]), packages)


def ask(command: Path, script: str) -> Any:
    """Run a script in FreeCAD, and return what it leaves in ``answer``."""
    # Our own Python's settings would show FreeCAD packages that it does not have when run alone.
    environment = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "PYTHONHOME")}
    try:
        with tempfile.TemporaryDirectory(dir=_shared_folder(command)) as folder:
            question, reply = Path(folder, "gearcad_question.py"), Path(folder, "reply.json")
            question.write_text(_FRAME.format(script=script, reply=str(reply)), encoding="ascii")
            subprocess.run(
                [*_console(command, folder), str(question)],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                cwd=folder,
                env=environment,
                timeout=_PATIENCE,
                check=False,
            )
            result = json.loads(reply.read_bytes())
    except (OSError, ValueError, subprocess.TimeoutExpired):
        cause = f"{command} did not answer. Name FreeCAD's console program, freecadcmd."
        raise DesignError("--freecad", cause) from None
    if "error" in result:
        raise DesignError("--freecad", f"FreeCAD's Python reports {result['error']}")
    return result["answer"]


def plain_name(package: str) -> str:
    return package.lower().replace("_", "-").replace(".", "-")


def _console(command: Path, folder: str) -> list[str]:
    """The words that start FreeCAD without its window, with that folder in its reach."""
    if command.name == _FLATPAK:
        return ["flatpak", "run", f"--filesystem={folder}", "--command=FreeCADCmd", _FLATPAK]
    if command.resolve().suffix.lower() == ".appimage":
        return [str(command.absolute()), "freecadcmd"]
    if _is_snap(command):
        return [str(command.absolute().with_name(f"{command.stem}.cmd"))]
    return [str(command.absolute())]


def _is_snap(command: Path) -> bool:
    return command.absolute().parent.parts[-2:] == ("snap", "bin")


def _shared_folder(command: Path) -> Path | None:
    """A Snap has a temporary folder of its own, and cannot see ours."""
    if not _is_snap(command):
        return None
    folder = Path.home() / "snap" / command.stem / "common"
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def _packaged() -> list[Path]:
    """Snaps, Flatpaks and AppImages in their usual places, which are often not on the PATH."""
    found = []
    for folder in (*_SYSTEM_FOLDERS, *(Path.home() / name for name in _HOME_FOLDERS)):
        images = sorted(folder.glob("[Ff]ree[Cc][Aa][Dd]*.[Aa]pp[Ii]mage"), reverse=True)
        found += [folder / "freecad.cmd", folder / _FLATPAK, *images]
    return [path for path in found if path.is_file() and os.access(path, os.X_OK)]


def _find() -> Path:
    places = [Path(found) for name in _COMMANDS if (found := shutil.which(name))]
    places += Path("/Applications").glob("FreeCAD*.app/Contents/*/**/[Ff]ree[Cc][Aa][Dd][Cc]md")
    for variable, below in (("ProgramFiles", ""), ("LOCALAPPDATA", "Programs")):
        if root := os.environ.get(variable):
            places += sorted(Path(root, below).glob("FreeCAD*/bin/freecadcmd.exe"), reverse=True)
    places += _packaged()
    if not places:
        cause = "FreeCAD was not found. Install it, or give the path of its program freecadcmd."
        raise DesignError("--freecad", cause)
    return places[0]
