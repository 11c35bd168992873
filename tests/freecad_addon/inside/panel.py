"""The task panel, in the real GUI."""

import math
import re
from pathlib import Path

import FreeCAD
import FreeCADGui as Gui
from kit import ELLIPSE, all_valid, edit, new_pair
from looking import press, show_only_the_combo_view, wait
from PySide import QtCore, QtGui

from gearcad import starters


def _widget(name):
    panel = Gui.getMainWindow().findChild(QtGui.QWidget, "GearcadPanel")
    return panel.findChild(QtGui.QWidget, name)


def _double_click(pair):
    def item():
        for tree in Gui.getMainWindow().findChildren(QtGui.QTreeWidget):
            for found in tree.findItems(pair.Label, QtCore.Qt.MatchRecursive):
                if tree.isVisible():
                    return tree, found
        return None

    wait(until=item)
    tree, found = item()
    place, left = tree.visualItemRect(found).center(), QtCore.Qt.LeftButton
    for kind in ("Press", "Release", "DblClick", "Release"):
        kind = getattr(QtCore.QEvent, f"MouseButton{kind}")
        event = QtGui.QMouseEvent(kind, place, left, left, QtCore.Qt.NoModifier)
        QtGui.QApplication.sendEvent(tree.viewport(), event)
    wait(until=Gui.Control.activeDialog)


def _type(name, text):
    box = _widget(name)
    box.lineEdit().setText(text)
    press(box, QtCore.Qt.Key_Return)
    _built()


def _built():
    wait(until=lambda: "Building" not in _widget("Verdict").text())


def _click_remedy(words):
    findings = _widget("Findings")
    findings.linkActivated.emit(re.search(rf'href="(\d+)">[^<]*{words}', findings.text())[1])
    wait()


def _choose_template(name):
    box = _widget("Templates")
    box.setCurrentText(name)
    assert box.currentText() == name
    box.activated[int].emit(box.currentIndex())
    wait()


def _finish(button):
    (box,) = [b for b in Gui.getMainWindow().findChildren(QtGui.QDialogButtonBox) if b.isVisible()]
    box.button(button).click()
    wait(until=lambda: not Gui.Control.activeDialog())


def _start(design):
    show_only_the_combo_view()
    pair = new_pair(design)
    _double_click(pair)
    return pair


def use_the_panel(templates):
    starters.FOLDER = Path(templates)
    curve = ELLIPSE["curve"] | {"eccentricity": 0.172}
    pair = _start(ELLIPSE | {"curve": curve})
    document, stamp = pair.Document, pair.Stamp
    assert _widget("Curve_EllipseEccentricity").text() == "0.172"
    assert _widget("Teeth_Backlash").text() == "(not given)"
    for box in _widget("Verdict").parent().findChildren(QtGui.QAbstractSpinBox):
        box.interpretText()
    assert "warn" in _widget("Verdict").text()

    _type("Curve_EllipseEccentricity", "0.1725")
    assert (pair.Curve_EllipseEccentricity, pair.Driver.Stamp != stamp) == (0.1725, True)
    _click_remedy("teeth.count")
    assert _widget("Teeth_Count").value() == pair.DriverTeeth > 17
    _type("Driver_Bore", "100")
    assert pair.Verdict == "refused"
    _click_remedy("driver.bore")
    assert all_valid(document), pair.Message

    _widget("Play").click()
    wait(until=lambda: pair.Angle.Value > 5)
    _widget("Play").click()
    assert math.isclose(pair.Driver.Placement.Rotation.toEuler()[0], -pair.Angle.Value)
    _finish(QtGui.QDialogButtonBox.Ok)
    assert all_valid(document)
    assert len(document.UndoNames) == 2, document.UndoNames
    document.undo()
    assert (pair.Stamp, pair.Teeth_Count, pair.Angle.Value) == (stamp, 17, 0)

    _double_click(pair)
    _choose_template("planetary")
    assert all_valid(document), pair.Message
    assert pair.Driver.Role == "sun"
    assert _widget("Planetary_Planets").isVisible()
    assert not _widget("Mate_Type").isVisible()
    _finish(QtGui.QDialogButtonBox.Cancel)
    assert (pair.Stamp, pair.Driver.Role, len(document.Objects)) == (stamp, "driver", 3)
    assert all_valid(document)
    assert "Hidden" not in pair.getEditorMode("Curve_EllipseEccentricity")

    _double_click(pair)
    _widget("Angle").setValue(30)
    Gui.runCommand("Std_Undo")
    wait(until=lambda: not Gui.Control.activeDialog())
    assert (pair.Angle.Value, pair.Stamp) == (0, stamp)

    _double_click(pair)
    _widget("Play").click()
    FreeCAD.closeDocument(document.Name)
    wait(0.1, until=lambda: not Gui.Control.activeDialog())


def take_picture():
    """The manual's picture, as panel.png."""
    Gui.activateWorkbench("GearcadWorkbench")
    pair = _start(ELLIPSE | {"curve": ELLIPSE["curve"] | {"eccentricity": 0.3}})
    window = Gui.getMainWindow()
    window.resizeDocks(
        [window.findChild(QtGui.QDockWidget, "Combo View")], [430], QtCore.Qt.Horizontal
    )
    edit(pair, Angle=40)
    pair.ViewObject.Proxy.panel._rebuild()
    Gui.Selection.clearSelection()
    Gui.ActiveDocument.ActiveView.viewTop()
    wait(1)
    Gui.ActiveDocument.ActiveView.fitAll()
    wait(1)
    QtGui.QApplication.primaryScreen().grabWindow(window.winId()).save("panel.png")
