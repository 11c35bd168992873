"""The task panel of a pair. All that is done in it is one step to undo."""

import html
from collections.abc import Callable
from typing import Any

import FreeCAD
import FreeCADGui
from PySide import QtCore, QtGui

from freecad.gearcad import inputs, rewriting
from freecad.gearcad.editors import ChoiceBox, Form
from freecad.gearcad.player import Player
from gearcad import starters
from gearcad.design.read import load_design
from gearcad.errors import GearcadError, Remedy, ways_out

_PAUSE = 400
"""In milliseconds. A build waits this long after an edit, for the next click on an arrow."""
_COLOURS = {"pass": "#2e8b57", "warn": "#c77700", "fail": "#d33", "refused": "#d33"}


class Panel:
    """What FreeCAD asks of a task dialog. The gears in the 3D view are its preview."""

    def __init__(self, pair: Any) -> None:
        self._pair, self._document = pair, pair.Document
        self._document.openTransaction("Edit the gears")
        self.form = _Sheet()
        self.form.setObjectName("GearcadPanel")
        self.form.setWindowTitle(pair.Label)
        self._pause = QtCore.QTimer(self.form)
        self._pause.setSingleShot(True)
        self._pause.timeout.connect(self._rebuild)
        self._templates = self._template_list()
        self._keys, self._player = Form(pair, self._edited), Player(pair)
        self._verdict = _text()
        self._verdict.setObjectName("Verdict")
        self._findings = _text()
        self._findings.setObjectName("Findings")
        # Queued, because taking a remedy replaces the text that is being clicked.
        self._findings.linkActivated.connect(
            lambda link: QtCore.QTimer.singleShot(0, lambda: self._take_remedy(int(link)))
        )
        self._remedies: list[Remedy] = []
        layout = QtGui.QVBoxLayout(self.form)
        for widget in (self._templates, self._player.widget, self._keys.widget):
            layout.addWidget(widget)
        layout.addWidget(self._verdict)
        layout.addWidget(self._findings)
        self._is_open = True
        FreeCAD.addDocumentObserver(self)
        pair.touch()  # Findings are not kept with their remedies, so they are asked for again.
        self._rebuild()

    def accept(self) -> bool:
        if focused := self.form.focusWidget():
            focused.clearFocus()  # What is typed there counts too.
        FreeCADGui.getDocument(self._document.Name).resetEdit()
        return True

    def reject(self) -> bool:
        self._stop()
        self._document.abortTransaction()
        inputs.show_relevant(self._pair)
        self._document.recompute()
        FreeCADGui.getDocument(self._document.Name).resetEdit()
        return True

    def close(self) -> None:
        """Keep the changes. FreeCAD also ends an edit by itself, as when the document closes."""
        if self._is_open:
            self._stop()
            self._document.recompute()
            self._document.commitTransaction()
        FreeCADGui.Control.closeDialog()

    def slotUndoDocument(self, document: Any) -> None:
        """Undo takes back the panel's one step, and so ends the edit."""
        if document == self._document:
            self._pause.stop()
            self._player.stop()
            QtCore.QTimer.singleShot(0, lambda: self._is_open and self.reject())

    def _stop(self) -> None:
        self._is_open = False
        FreeCAD.removeDocumentObserver(self)
        self._pause.stop()
        self._player.stop()
        for child in self.form.findChildren(QtGui.QWidget):
            child.blockSignals(True)

    def _template_list(self) -> ChoiceBox:
        box = ChoiceBox()
        box.setObjectName("Templates")
        box.addItem("Start from a template…")
        for name, path in starters.templates().items():
            if path.suffix == ".toml":
                box.addItem(name)
                box.setItemData(box.count() - 1, starters.purpose(path), QtCore.Qt.ToolTipRole)
        box.setEnabled(box.count() > 1)
        box.activated.connect(lambda _: self._take_template())
        return box

    def _take_template(self) -> None:
        if path := starters.templates().get(self._templates.currentText()):
            self._change(lambda: rewriting.take_design(self._pair, load_design(path)), afresh=True)
            for view in FreeCADGui.getDocument(self._document.Name).mdiViewsOfType(
                "Gui::View3DInventor"
            ):
                view.fitAll()

    def _take_remedy(self, index: int) -> None:
        if self._is_open and index < len(self._remedies):
            self._change(lambda: rewriting.take_remedy(self._pair, self._remedies[index]))

    def _change(self, action: Callable[[], None], afresh: bool = False) -> None:
        try:
            action()
        except (GearcadError, ValueError) as error:
            self._say("refused", str(error))
        else:
            self._rebuild(afresh)

    def _edited(self) -> None:
        self._remedies = []
        self._findings.setEnabled(False)
        self._verdict.setText("Building…")
        self._pause.start(_PAUSE)

    def _rebuild(self, afresh: bool = False) -> None:
        self._pause.stop()
        QtGui.QApplication.setOverrideCursor(QtCore.Qt.WaitCursor)
        try:
            self._document.recompute()
        finally:
            QtGui.QApplication.restoreOverrideCursor()
        self._keys.refresh(afresh)
        self._player.refresh()
        self._show_findings()

    def _show_findings(self) -> None:
        pair, paragraphs = self._pair, []
        findings = pair.Proxy.findings
        if pair.Verdict == "refused":
            self._say("refused", "The gears stay as they last were.")
        else:
            self._say(
                pair.Verdict, pair.Message.removesuffix(f" {findings[0]}" if findings else "")
            )
        self._remedies = []
        for finding in findings:
            lines = [html.escape(finding.message)]
            for option in ways_out(finding.remedy, finding.options):
                lines.append(f'<a href="{len(self._remedies)}">{html.escape(str(option))}</a>')
                self._remedies.append(option.remedy)
            paragraphs.append(f"<p>{'<br>'.join(lines)}</p>")
        self._findings.setText("".join(paragraphs))
        self._findings.setEnabled(True)

    def _say(self, verdict: str, words: str) -> None:
        colour = _COLOURS.get(verdict, "gray")
        self._verdict.setText(f'<b style="color: {colour}">{verdict}</b>: {html.escape(words)}')


class _Sheet(QtGui.QWidget):
    def keyPressEvent(self, event: Any) -> None:
        """Enter takes the value that was typed. FreeCAD would also press OK."""
        event.setAccepted(event.key() in (QtCore.Qt.Key_Return, QtCore.Qt.Key_Enter))


def _text() -> Any:
    label = QtGui.QLabel()
    label.setTextFormat(QtCore.Qt.RichText)
    label.setWordWrap(True)
    label.setTextInteractionFlags(QtCore.Qt.TextBrowserInteraction)
    return label
