"""The task panel's play button and slider, which turn the gears without building anything."""

from typing import Any

from PySide import QtCore, QtGui

from freecad.gearcad import bodies

_FRAME = 30
"""In milliseconds."""
_DEGREES_A_FRAME = 2


class Player:
    """Runs through the travel again and again; to and fro, if it has ends."""

    def __init__(self, pair: Any) -> None:
        self._pair, self._direction = pair, 1
        self.widget = QtGui.QWidget()
        self._button = QtGui.QPushButton("Play")
        self._button.setObjectName("Play")
        self._button.setCheckable(True)
        self._button.toggled.connect(self._play)
        self._slider = QtGui.QSlider(QtCore.Qt.Horizontal)
        self._slider.setObjectName("Angle")
        self._slider.setToolTip("The driver's travel.")
        self._slider.valueChanged.connect(self._turn)
        self._timer = QtCore.QTimer(self.widget)
        self._timer.timeout.connect(self._advance)
        layout = QtGui.QHBoxLayout(self.widget)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._button)
        layout.addWidget(self._slider)

    def refresh(self) -> None:
        pair = self._pair
        can_turn = bool(pair.Motion) and "Angle" not in dict(pair.ExpressionEngine)
        self.widget.setEnabled(can_turn)
        if not can_turn:
            self.stop()
        self._slider.blockSignals(True)
        self._slider.setMaximum(round(pair.Travel))
        self._slider.setValue(round(min(max(0, pair.Angle.Value), pair.Travel)))
        self._slider.blockSignals(False)

    def stop(self) -> None:
        self._button.setChecked(False)

    def _play(self, is_on: bool) -> None:
        self._button.setText("Pause" if is_on else "Play")
        if is_on:
            self._timer.start(_FRAME)
        else:
            self._timer.stop()

    def _advance(self) -> None:
        angle, end = self._slider.value(), self._slider.maximum()
        if not self._pair.HasEnds:
            self._slider.setValue((angle + _DEGREES_A_FRAME) % max(end, 1))
            return
        if angle in (0, end):
            self._direction = -1 if angle else 1
        self._slider.setValue(angle + self._direction * _DEGREES_A_FRAME)

    def _turn(self, angle: int) -> None:
        self._pair.Angle = min(angle, self._pair.Travel)
        bodies.follow(self._pair)
