"""The workbench's commands."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import FreeCAD
import FreeCADGui
from PySide import QtCore, QtGui

from freecad.gearcad import make_pair, packages
from freecad.gearcad.icons import icon
from freecad.gearcad.proxy import is_a
from gearcad.errors import DesignError, GearcadError

_DESIGN_FILES = "gearcad designs (*.toml)"
_FLAT = {
    "curve": {"type": "ellipse", "semi_major": 30, "eccentricity": 0.3},
    "teeth": {"count": 31},
    "driver": {"width": 10, "bore": 10},
    "driven": {"bore": 10},
}
_FACE = {
    "curve": {"type": "ellipse", "semi_major": 24, "eccentricity": 0.1, "lobes": 2},
    "mate": {"type": "face", "lobes": 3},
    "teeth": {"count": 24},
    "driver": {"bore": 10},
}
_BEVEL = {
    "curve": {"type": "ellipse", "semi_major": 30, "eccentricity": 0.1, "lobes": 2},
    "mate": {"type": "bevel"},
    "teeth": {"count": 30},
    "driver": {"bore": 10},
    "driven": {"bore": 10},
}
_PLANETARY = {
    "teeth": {"count": 24, "module": 1.5},
    "planetary": {"planet_teeth": 18, "planets": 3},
    "driver": {"width": 8, "bore": 8},
    "driven": {"bore": 6, "bore_allowance": 0.1},
    "ring": {"rim": 9, "bolts": 6, "bolt_diameter": 3.4},
    "carrier": {"bore": 8},
}


@dataclass(frozen=True)
class Command:
    """What FreeCAD asks of a command. A refusal is shown as a message, not as a traceback."""

    text: str
    tip: str
    picture: str
    action: Callable[[], None]
    is_active: Callable[[], bool] = lambda: True

    def GetResources(self) -> dict[str, str]:
        return {"MenuText": self.text, "ToolTip": self.tip, "Pixmap": icon(self.picture)}

    def IsActive(self) -> bool:
        return self.is_active()

    def Activated(self) -> None:
        try:
            self.action()
        except GearcadError as error:
            FreeCAD.Console.PrintError(f"gearcad: {error}\n")
            box = QtGui.QMessageBox(FreeCADGui.getMainWindow())
            box.setWindowTitle("gearcad")
            box.setIcon(QtGui.QMessageBox.Warning)
            box.setTextFormat(QtCore.Qt.PlainText)
            box.setText(str(error))
            box.open()


def _add(tables: dict[str, Any]) -> None:
    """A starter pair; on the selected sketch, if there is one."""
    chosen = FreeCADGui.Selection.getSelection()
    sketch = next((each for each in chosen if each.isDerivedFrom("Part::Part2DObject")), None)
    if not sketch:
        _show(make_pair(tables))
        return
    packages.require()
    from freecad.gearcad.creation import add_pair
    from freecad.gearcad.sketches import path_data
    from gearcad.design.read import load_design

    curve = {"type": "outline", "path": path_data(sketch)}
    mate = tables.get("mate", {})
    design = {
        "curve": curve,
        "mate": mate | {"lobes": 2} if "lobes" in mate else mate,
        "teeth": {"count": 30 if curve["path"][-1] == "Z" else 10},
    }
    try:
        _show(add_pair(load_design(design), sketch))
    except DesignError as error:
        # The starter's values are ours, not the user's, so a way out can be taken unasked.
        if not error.remedy or any(key.startswith("curve.") for key in error.remedy):
            raise
        _show(add_pair(load_design(design, error.remedy), sketch))


def _add_stage() -> None:
    pair = _selected_pair()
    pair.Document.openTransaction("Add a stage")
    pair.Train_FurtherStages += 1
    pair.Document.recompute()
    pair.Document.commitTransaction()
    _show(pair)


def _import() -> None:
    window = FreeCADGui.getMainWindow()
    name, _ = QtGui.QFileDialog.getOpenFileName(window, "Import a design", "", _DESIGN_FILES)
    if name:
        _show(make_pair(name))


def _export() -> None:
    from freecad.gearcad.exporting import export_design

    pair, window = _selected_pair(), FreeCADGui.getMainWindow()
    suggested = f"{pair.Name}.toml"
    name, _ = QtGui.QFileDialog.getSaveFileName(
        window, "Export the design", suggested, _DESIGN_FILES
    )
    if name:
        export_design(pair, Path(name))
        FreeCAD.Console.PrintMessage(f"Wrote {name}. `gearcad build` makes shop files from it.\n")


def _selected_pair() -> Any:
    """The first pair that is selected, itself or by one of its gears."""
    chosen = [getattr(each, "Pair", each) for each in FreeCADGui.Selection.getSelection()]
    return next((each for each in chosen if is_a(each, "Pair")), None)


def _show(pair: Any) -> None:
    FreeCADGui.Selection.clearSelection()
    FreeCADGui.Selection.addSelection(pair)
    for view in FreeCADGui.ActiveDocument.mdiViewsOfType("Gui::View3DInventor"):
        view.fitAll()


COMMANDS = {
    "Gearcad_FlatPair": Command(
        "Flat pair",
        "Add a pair of noncircular gears. A selected sketch becomes the pitch curve.",
        "flat-pair",
        lambda: _add(_FLAT),
    ),
    "Gearcad_FacePair": Command(
        "Face pair",
        "Add a pinion and its curved face gear. A selected sketch becomes the pitch curve.",
        "face-pair",
        lambda: _add(_FACE),
    ),
    "Gearcad_BevelPair": Command(
        "Bevel pair",
        "Add bevel gears on shafts at a right angle. A selected sketch gives their speed law.",
        "bevel-pair",
        lambda: _add(_BEVEL),
    ),
    "Gearcad_PlanetarySet": Command(
        "Planetary set",
        "Add a sun, planets, a ring and a carrier.",
        "planetary",
        lambda: _show(make_pair(_PLANETARY)),
    ),
    "Gearcad_AddStage": Command(
        "Add stage",
        "Make the selected pair or train longer by one gear.",
        "stage",
        _add_stage,
        lambda: _selected_pair() is not None,
    ),
    "Gearcad_ImportDesign": Command(
        "Import design…", "Add the gears in a design file.", "import", _import
    ),
    "Gearcad_ExportDesign": Command(
        "Export design…",
        "Write the selected gears as a design file.",
        "export",
        _export,
        lambda: _selected_pair() is not None,
    ),
}
