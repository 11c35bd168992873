"""What gearcad needs of FreeCAD's Python. The installer and the workbench both go by this."""

import re
from pathlib import Path

ESSENTIAL = {"numpy": "1.24", "scipy": "1.10", "shapely": "2.0"}
"""The least version of each package without which no pair can be built."""
READERS = {"ezdxf": "1.1.1", "openpyxl": "3.0", "tinycss2": "1.2", "cssselect2": "0.7"}
"""The same for the packages that read DXF, xlsx, and the style sheets in an SVG."""
PYTHON = "3.11"


def packages_folder(user_folder: Path, python: str) -> Path:
    """Where provided packages go: outside the addon, which the Addon Manager may replace."""
    return user_folder / "gearcad" / f"python{python}"


def release(version: str | None) -> tuple[int, ...]:
    """The leading numbers of a version such as ``1.24.2+dfsg``."""
    numbers = re.match(r"\d+(\.\d+)*", version or "")
    return tuple(map(int, numbers[0].split("."))) if numbers else ()


def is_recent(version: str | None, least: str) -> bool:
    return release(version) >= release(least)
