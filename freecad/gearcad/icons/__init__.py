"""The workbench's icons."""

from pathlib import Path


def icon(name: str) -> str:
    """The icon's file, as FreeCAD wants it."""
    return str(Path(__file__).with_name(f"{name}.svg"))
