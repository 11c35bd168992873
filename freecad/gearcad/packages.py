"""The Python packages that gearcad needs inside FreeCAD."""

import sys
from importlib import import_module
from pathlib import Path

from gearcad.errors import GearcadError
from gearcad.plugins.freecad_needs import ESSENTIAL, is_recent, packages_folder

ADVICE = "Run `gearcad freecad install` in a terminal, which provides it, and start FreeCAD again."


def add_provided() -> None:
    """Let Python find what `gearcad freecad install` provided, ahead of older copies."""
    if "FreeCAD" in sys.modules:
        home = Path(sys.modules["FreeCAD"].getUserAppDataDir())
        folder = packages_folder(home, "{}.{}".format(*sys.version_info))
        if folder.is_dir():
            sys.path.insert(0, str(folder))


def require() -> None:
    """Refuse in plain words, before a missing or old package fails in the middle of a build."""
    for name, least in ESSENTIAL.items():
        try:
            version = import_module(name).__version__
        except ImportError:
            version = None
        if not is_recent(version, least):
            has = f"FreeCAD's Python has {version or 'none'}"
            raise GearcadError(f"gearcad needs {name} {least} or later, and {has}. {ADVICE}")
