"""Providing the packages that FreeCAD's Python lacks, without changing any that it has."""

import shutil
import subprocess
import sys
from importlib.metadata import distributions
from importlib.util import find_spec
from pathlib import Path

from gearcad.errors import GearcadError
from gearcad.export.folder import write_file
from gearcad.plugins.freecad_host import Host, ask, plain_name
from gearcad.plugins.freecad_needs import ESSENTIAL, PYTHON, READERS, is_recent, release

_NEEDS = ESSENTIAL | READERS
_BUILT_IN = ("numpy", "scipy")
"""FreeCAD's own modules are compiled against these, so another version may not stand in."""


def lacking(host: Host) -> list[str]:
    """The packages to provide. Refuses a FreeCAD that no package can make fit."""
    has = {"Python": host.python, **host.packages}
    for name, least in {"Python": PYTHON, **{name: _NEEDS[name] for name in _BUILT_IN}}.items():
        if name in has and not is_recent(has[name], least):
            raise GearcadError(
                f"FreeCAD {host.version} has {name} {has[name]}, and gearcad needs {least} or "
                "later. Install FreeCAD 1.0 or later."
            )
    return [name for name, least in _NEEDS.items() if not is_recent(has.get(name), least)]


def fetch(host: Host, names: list[str], folder: Path) -> list[str]:
    """Put the packages in a new folder, in versions that suit FreeCAD's own, and list them."""
    kept = {name: version for name, version in host.packages.items() if name not in names}
    pins = "".join(
        f"{name}=={'.'.join(map(str, release(version)))}\n"
        for name, version in kept.items()
        if name.replace("-", "").isalnum() and release(version)
    )
    constraints = folder.with_name("constraints.txt")
    write_file(constraints, pins.encode())
    options = ["--target", str(folder), "--python-version", host.python, "--only-binary", ":all:"]
    wanted = [f"{name}>={_NEEDS[name]}" for name in names]
    run = subprocess.run(
        [*_installer(), *options, "--constraint", str(constraints), *wanted],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
        check=False,
    )
    if run.returncode:
        reason = "\n".join(run.stderr.strip().splitlines()[-4:])
        raise GearcadError(f"Could not fetch {', '.join(wanted)}. Nothing was changed.\n{reason}")
    provided = _without(folder, set(kept))
    ask(host.command, f"import sys; sys.path.insert(0, {str(folder)!r}); import {', '.join(names)}")
    return provided


def _installer() -> list[str]:
    if find_spec("pip"):
        return [sys.executable, "-m", "pip", "install", "--no-compile", "--no-input"]
    if uv := shutil.which("uv"):
        return [uv, "pip", "install", "--python", sys.executable]
    raise GearcadError("Fetching packages needs pip or uv. Run `python -m ensurepip` first.")


def _without(folder: Path, kept: set[str]) -> list[str]:
    """Remove the copies of FreeCAD's own packages that came along, and list what is left."""
    left, unwanted = [], {"bin", "share"}
    for package in distributions(path=[str(folder)]):
        if plain_name(package.name) in kept:
            unwanted |= {file.parts[0] for file in package.files or ()}
        else:
            left.append(f"{package.name} {package.version}")
    for path in [path for path in folder.iterdir() if path.name in unwanted]:
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink()
    return sorted(left)
