"""The task panel's form: an editor for each key that matters to the present design."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide import QtCore, QtGui

from freecad.gearcad.fields import NOT_GIVEN, Field, FileField, NumberField, fields
from gearcad.design.keys import Count

_DECIMALS = 9
_OF_A_PAIR = ("Curve_Lobes", "Mate_Type", "Mate_Lobes", "Mate_CenterDistance")
_OF_A_SET = ("Planetary_Type", "Planetary_PlanetTeeth", "Planetary_Planets", "Planetary_Held")
_OF_ALL = (
    *("Teeth_Count", "Teeth_Module", "Teeth_PressureAngle", "Teeth_Backlash"),
    *("Driver_Width", "Driver_Bore", "Driven_Bore"),
)


class Form:
    """Shows the important keys, and any other that the design gives. Only an edit writes."""

    def __init__(self, pair: Any, edited: Callable[[], None]) -> None:
        self._pair, self._edited = pair, edited
        self.widget = QtGui.QWidget()
        self._grid = QtGui.QGridLayout(self.widget)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(2)
        self._grid.setColumnStretch(1, 1)
        self._rows: dict[str, tuple[Any, Any]] = {}
        # A family's own keys come first, straight after the choice of family.
        self._order = sorted(fields(), key=lambda name: not fields()[name].family)
        self._family = _choice("Curve_Type", pair)
        self._family.currentTextChanged.connect(self._choose_family)
        self._grid.addWidget(QtGui.QLabel("Curve"), 0, 0)
        self._grid.addWidget(self._family, 0, 1)

    def refresh(self, afresh: bool = False) -> None:
        """Show the pair's values. A row stays once it is there, unless the form starts afresh."""
        pair = self._pair
        _quietly(self._family, self._family.setCurrentText, pair.Curve_Type)
        usual = _OF_ALL + (_OF_A_PAIR if pair.Planetary_Type == NOT_GIVEN else _OF_A_SET)
        bound = dict(pair.ExpressionEngine)
        for name, field in fields().items():
            stays = not afresh and name in self._rows and not self._rows[name][0].isHidden()
            applies = field.family in (None, pair.Curve_Type) and not isinstance(field, FileField)
            is_shown = applies and (stays or name in usual or _matters(pair, field))
            if is_shown:
                editor = (self._rows.get(name) or self._add_row(field))[1]
                _show_value(editor, pair, field)
                editor.setEnabled(name not in bound)
                tip = f"Set by the expression {bound[name]}" if name in bound else ""
                editor.setToolTip(tip or f"{field.entry.key.help} [{field.path}]")
            for widget in self._rows.get(name, ()):
                widget.setVisible(is_shown)

    def _add_row(self, field: Field) -> tuple[Any, Any]:
        write = partial(self._write, field)
        if isinstance(field, NumberField):
            editor = _NumberBox(field)
            editor.valueChanged.connect(lambda _: write(editor.number()))
        elif field.type == "Enumeration":
            editor = _choice(field.name, self._pair)
            editor.currentTextChanged.connect(write)
        elif field.type == "Bool":
            editor = QtGui.QCheckBox()
            editor.toggled.connect(write)
        else:
            editor = QtGui.QLineEdit()
            editor.editingFinished.connect(lambda: write(editor.text()))
        editor.setObjectName(field.name)
        words = field.entry.name if field.family else field.path.removeprefix("curve.")
        label = QtGui.QLabel(words.replace(".", " ").replace("_", " ").capitalize())
        row = self._order.index(field.name) + 1
        self._grid.addWidget(label, row, 0)
        self._grid.addWidget(editor, row, 1)
        self._rows[field.name] = label, editor
        return label, editor

    def _write(self, field: Field, value: Any) -> None:
        if isinstance(field, NumberField):
            field.write(self._pair, value)
        elif value != getattr(self._pair, field.name):
            setattr(self._pair, field.name, value)
        else:
            return
        self._edited()

    def _choose_family(self, family: str) -> None:
        self._pair.Curve_Type = family
        self._edited()


class _NumberBox(QtGui.QDoubleSpinBox):
    """Shows as many decimals as the value has. One step below its range, a key is left out."""

    def __init__(self, field: NumberField) -> None:
        super().__init__()
        self._field, self._is_count = field, isinstance(field.key, Count)
        self.setDecimals(0 if self._is_count else _DECIMALS)
        self.setSingleStep(field.step)
        self.setKeyboardTracking(False)
        self.setFocusPolicy(QtCore.Qt.StrongFocus)
        self.setSizePolicy(QtGui.QSizePolicy.Ignored, QtGui.QSizePolicy.Fixed)
        self.setSuffix(f" {field.key.unit}".rstrip())
        self._lowest = field.key.low - field.step if field.switch else min(field.key.low, 0)

    def show_number(self, value: float | None) -> None:
        """The range widens for a wrong value from elsewhere, so that it is shown as it is."""
        low = self._lowest if value is None else min(self._lowest, value)
        self.setRange(low, max(self._field.key.high, value or 0))
        self.setSpecialValueText(NOT_GIVEN if self._field.optional and low == self._lowest else "")
        self.setValue(low if value is None else value)

    def number(self) -> float | None:
        if self.specialValueText() and self.value() == self.minimum():
            return None
        return round(self.value()) if self._is_count else float(self.value())

    def textFromValue(self, value: float) -> str:
        text = f"{value:.{_DECIMALS}f}".rstrip("0").rstrip(".")
        return text.replace(".", self.locale().decimalPoint())

    def wheelEvent(self, event: Any) -> None:
        """Scrolling the panel must not change the values that pass under the pointer."""
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


class ChoiceBox(QtGui.QComboBox):
    """A drop-down list that lets the wheel scroll the panel."""

    def wheelEvent(self, event: Any) -> None:
        event.ignore()


def _choice(name: str, pair: Any) -> ChoiceBox:
    box = ChoiceBox()
    box.setObjectName(name)
    box.addItems(pair.getEnumerationsOfProperty(name))
    return box


def _matters(pair: Any, field: Field) -> bool:
    """Whether a key is given, or its family needs it, or the last refusal names it."""
    if (field.family and field.entry.starts_given) or pair.Message.startswith(f"{field.path}:"):
        return True
    if field.type == "String":  # Its text may be unreadable.
        return getattr(pair, field.name) not in ("", field.entry.default)
    value = field.read(pair)
    return value not in (None, field.entry.default) and bool(value or not field.entry.required)


def _show_value(editor: Any, pair: Any, field: Field) -> None:
    value = getattr(pair, field.name)
    line = editor if isinstance(editor, QtGui.QLineEdit) else editor.findChild(QtGui.QLineEdit)
    if line and line.isModified() and editor.hasFocus():
        return  # The user is typing there.
    if isinstance(field, NumberField):
        _quietly(editor, editor.show_number, field.read(pair))
    elif field.type == "Enumeration":
        _quietly(editor, editor.setCurrentText, value)
    else:
        _quietly(editor, editor.setChecked if field.type == "Bool" else editor.setText, value)


def _quietly(editor: Any, show: Callable[[Any], None], value: Any) -> None:
    editor.blockSignals(True)
    show(value)
    editor.blockSignals(False)
