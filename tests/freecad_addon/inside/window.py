"""The workbench in the real GUI."""

import math
import time
from pathlib import Path

import FreeCAD
import FreeCADGui as Gui
import Part
from kit import all_valid, edit
from PySide import QtCore, QtGui


def _press(text):
    """Click the toolbar's button. FreeCAD enables buttons on a timer, so wait for that."""
    Gui.updateGui()
    Gui.Command.update()
    toolbar = Gui.getMainWindow().findChild(QtGui.QToolBar, "gearcad")
    (action,) = [each for each in toolbar.actions() if each.text() == text]
    deadline = time.monotonic() + 30
    while not action.isEnabled() and time.monotonic() < deadline:
        time.sleep(0.02)
        Gui.updateGui()
    assert action.isEnabled()
    assert not action.icon().pixmap(24).isNull()
    action.trigger()


def _press_and_choose(text, path):
    """Click the button, and type a name in the file dialog that it opens."""

    def answer():
        dialog = QtGui.QApplication.activeModalWidget()
        if dialog is None:
            QtCore.QTimer.singleShot(100, answer)
            return
        dialog.findChild(QtGui.QLineEdit, "fileNameEdit").setText(str(Path(path).absolute()))
        dialog.accept()

    QtCore.QCoreApplication.setAttribute(QtCore.Qt.AA_DontUseNativeDialogs)
    Gui.updateGui()
    QtCore.QTimer.singleShot(500, answer)
    _press(text)


def _select(thing):
    Gui.Selection.clearSelection()
    Gui.Selection.addSelection(thing)


def _coloured_share():
    """How much of the 3D view is covered by something."""
    Gui.updateGui()
    view = Gui.ActiveDocument.ActiveView
    view.viewTop()
    view.fitAll()
    view.saveImage("view.png", 200, 150, "White")
    image = QtGui.QImage("view.png")
    pixels = [image.pixelColor(x, y) for x in range(0, 200, 4) for y in range(0, 150, 4)]
    return sum(pixel.lightness() < 245 for pixel in pixels) / len(pixels)


def look_and_use_the_commands(path):
    """Both in one call, since the GUI takes seconds to start. The workbench is loaded only after
    the document has been looked at and closed."""
    seen = look_at(path)
    FreeCAD.closeDocument(FreeCAD.ActiveDocument.Name)
    return seen, _use_the_commands()


def _use_the_commands():
    Gui.activateWorkbench("GearcadWorkbench")
    _press("Flat pair")
    document = FreeCAD.ActiveDocument
    pair = document.GearPair
    assert all_valid(document)
    assert pair.Verdict == "pass"
    assert pair.ViewObject.claimChildren() == [pair.Driver, pair.Driven]
    assert _coloured_share() > 0.1
    pair.ViewObject.hide()
    assert _coloured_share() == 0
    pair.ViewObject.show()

    _select(pair.Driven)
    _press_and_choose("Export design…", "exported.toml")
    _press_and_choose("Import design…", "exported.toml")
    assert document.GearPair001.Stamp == pair.Stamp
    Gui.runCommand("Std_Undo")
    assert len(document.Objects) == 3

    Path("bad.toml").write_text('[curve]\ntype = "<b>oval</b>"')
    _press_and_choose("Import design…", "bad.toml")
    box = Gui.getMainWindow().findChild(QtGui.QMessageBox)
    assert box.text().startswith('curve.type: "<b>oval</b>" is not one of')
    box.accept()

    _select(pair.Driven)
    _press("Add stage")
    assert [gear.Role for gear in pair.ViewObject.claimChildren()][2:] == ["driven2"]
    assert all_valid(document)
    Gui.runCommand("Std_Undo")
    assert len(document.Objects) == 3
    Gui.Selection.clearSelection()

    _press("Face pair")
    assert document.GearPair001.Mate_Type == "face"
    assert document.GearPair001.Verdict == "pass"
    Gui.runCommand("Std_Delete")
    assert len(document.Objects) == 3

    _press("Bevel pair")
    assert document.GearPair001.Mate_Type == "bevel"
    assert document.GearPair001.Verdict == "pass"
    Gui.runCommand("Std_Delete")

    sketch = document.addObject("Sketcher::SketchObject")
    sketch.Placement.Base.y = 100
    sketch.addGeometry(Part.Circle(FreeCAD.Vector(4, 0), FreeCAD.Vector(0, 0, 1), 25))
    document.recompute()
    _select(sketch)
    _press("Flat pair")
    assert document.GearPair001.Curve_OutlineSketch == sketch
    assert document.GearPair001.Driver.Placement.Base.y == 100

    sector = document.addObject("Sketcher::SketchObject")
    circle = Part.Circle(FreeCAD.Vector(), FreeCAD.Vector(0, 0, 1), 40)
    sector.addGeometry(Part.ArcOfCircle(circle, 0, 1.5))
    document.recompute()
    _select(sector)
    _press("Flat pair")
    assert math.isclose(document.GearPair002.Travel, math.degrees(1.5), abs_tol=1e-4)

    Gui.activateWorkbench("PartDesignWorkbench")
    _select(pair.Driven)
    Gui.runCommand("PartDesign_Body")
    edit(pair, Angle=50)
    assert document.Body.Shape.CenterOfGravity.isEqual(pair.Driven.Shape.CenterOfGravity, 1e-6)
    assert all_valid(document)
    document.saveAs(str(Path("saved.FCStd").absolute()))
    FreeCAD.closeDocument(document.Name)
    return look_at("saved.FCStd")


def look_at(path):
    """The names of the shapes on show, the view classes, and how much of the view is covered."""
    document = FreeCAD.openDocument(str(Path(path).absolute()))
    gears = document.findObjects("Part::FeaturePython")
    return {
        "shown": [gear.Name for gear in gears if gear.ViewObject.isVisible()],
        "views": sorted({type(gear.ViewObject.Proxy).__name__ for gear in gears}),
        "covered": _coloured_share(),
    }


def look_without_addon(path):
    assert "GearcadWorkbench" not in Gui.listWorkbenches()
    return look_at(path)
