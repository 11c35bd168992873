"""Building a design inside FreeCAD."""

import json
import os
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import Part

from freecad.gearcad import packages
from gearcad.design.whole import Design
from gearcad.errors import GearcadError

if TYPE_CHECKING:
    from gearcad.drive.value import Drive


@dataclass(frozen=True)
class Generated:
    """A verified drive, and its shapes once they are asked for."""

    drive: "Drive"

    @cached_property
    def report(self) -> dict[str, Any]:
        """The report, without the folder of any data file: a document holds no paths."""
        text = json.dumps(self.drive.report)
        return dict(json.loads(text.replace(json.dumps(_prefix(self.drive.design))[1:-1], "")))

    @cached_property
    def shapes(self) -> list[Part.Shape]:
        """Each part's solid; for a design without teeth, its pitch curve."""
        from freecad.gearcad.parts import make_shape

        return [make_shape(part) for part in self.drive.parts]


def generate(design: Design) -> Generated:
    packages.require()
    from gearcad.drive.build import build_drive

    try:
        return Generated(build_drive(design))
    except ModuleNotFoundError as error:
        cause = f"This design needs the package {error.name}, which FreeCAD's Python lacks."
        raise GearcadError(f"{cause} {packages.ADVICE}") from None


def _prefix(design: Design) -> str:
    return f"{design.folder}{os.sep}" if design.folder.is_absolute() and design.folder.name else ""
