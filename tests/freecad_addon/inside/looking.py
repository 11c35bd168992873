"""FreeCAD's own property editor, in the real GUI."""

import math
import time

import FreeCADGui as Gui
from kit import ELLIPSE, edit, new_pair, reopened
from PySide import QtCore, QtGui


def wait(seconds=0.05, until=lambda: True):
    """Let the window work for a while, and then until something is so."""
    start = time.monotonic()
    while time.monotonic() < start + seconds or not until():
        assert time.monotonic() < start + 60
        QtGui.QApplication.processEvents()
        QtGui.QApplication.sendPostedEvents(None, QtCore.QEvent.DeferredDelete)
        time.sleep(0.01)


def press(widget, key):
    event = QtGui.QKeyEvent(QtCore.QEvent.KeyPress, key, QtCore.Qt.NoModifier)
    QtGui.QApplication.sendEvent(widget, event)


def show_only_the_combo_view():
    for dock in Gui.getMainWindow().findChildren(QtGui.QDockWidget):
        dock.setVisible(dock.objectName() in ("Combo View", "Model", "Tasks"))


def _open(label, *keys):
    """Open the editor of the first property with that label, press the keys, and leave it."""
    found_tabs = Gui.getMainWindow().findChildren(QtGui.QTabWidget, "propertyTab")
    (tabs,) = [each for each in found_tabs if each.isVisible()]
    view = tabs.widget(1)
    model = view.model()

    def found():
        flags = QtCore.Qt.MatchRecursive | QtCore.Qt.MatchFixedString
        return model.match(model.index(0, 0), QtCore.Qt.DisplayRole, label, 1, flags)

    wait(until=found)
    cell = found()[0].siblingAtColumn(1)
    view.scrollTo(cell)

    def editors():
        return [each for each in view.findChildren(QtGui.QAbstractSpinBox) if each.isVisible()]

    def is_open():
        if not editors():
            view.setCurrentIndex(cell)
            view.edit(cell)
        return editors()

    wait(until=is_open)
    (box,) = editors()
    for key in keys:
        press(box, key)
    QtGui.QApplication.sendEvent(box, QtGui.QFocusEvent(QtCore.QEvent.FocusOut))
    view.commitData(box)
    wait()
    view.reset()
    view.expandToDepth(0)
    wait()


def look_and_step():
    pair = new_pair({"curve": ELLIPSE["curve"]})
    edit(pair, Curve_EllipseEccentricity=0.172, Curve_EllipseSemiMajor=30.1234)
    edit(pair, Teeth_PressureAngle=20.125)
    pair = reopened(pair)
    show_only_the_combo_view()
    Gui.getMainWindow().activateWindow()
    wait(0.2)
    Gui.Selection.addSelection(pair)
    for label in (
        "Ellipse Eccentricity",
        "Ellipse Semi Major",
        "Pressure Angle",
        "Backlash",
        "Tolerance",
    ):
        _open(label)
        _open(label, QtCore.Qt.Key_Return)
    seen = pair.Curve_EllipseSemiMajor.Value, pair.Teeth_PressureAngle.Value
    assert (pair.Curve_EllipseEccentricity, *seen) == (0.172, 30.1234, 20.125), seen
    assert not pair.Teeth_BacklashGiven
    assert pair.Output_Tolerance.Value == 0.001
    _open("Ellipse Eccentricity", QtCore.Qt.Key_Up)
    assert math.isclose(pair.Curve_EllipseEccentricity, 0.182), pair.Curve_EllipseEccentricity
    _open("Ellipse Semi Major", QtCore.Qt.Key_Up)
    assert pair.Curve_EllipseSemiMajor.Value > 31, pair.Curve_EllipseSemiMajor
