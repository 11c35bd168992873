"""gearcad's FreeCAD workbench.

FreeCAD imports this package every time it starts, so nothing heavy is imported here.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from freecad.gearcad import packages

if TYPE_CHECKING:
    from gearcad.design.read import Source

__all__ = ["make_pair"]

packages.add_provided()


def make_pair(design: Source) -> Any:
    """Add a pair to the active document, or to a new one, and return it.

    ``design`` is a design file's path, or a dict of the same shape. Bad input raises
    `gearcad.DesignError` and adds nothing. A pair that would not run is added without solids and
    marked as failed, so that its values can be put right.
    """
    packages.require()
    from freecad.gearcad.creation import add_pair
    from gearcad.design.read import load_design

    return add_pair(load_design(design))
