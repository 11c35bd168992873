"""How each design key stands as a FreeCAD property. The names are part of the document format."""

import json
import math
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from gearcad.design import keys
from gearcad.design.design import TABLES
from gearcad.design.profile import Curve, families
from gearcad.design.read import parse_toml
from gearcad.design.stage import STAGE_TABLES, Stage
from gearcad.errors import DesignError, as_toml
from gearcad.text import spell

NOT_GIVEN = "(not given)"
CURVE_FILE = "curve_file"
_TABLE_EXAMPLES = {
    "curve": 'type = "ellipse", semi_major = 25, eccentricity = 0.2',
    "corners": 'method = "width", half_width = 10',
    "mate": 'type = "external", lobes = 2',
    "teeth": "backlash = 0.1, relief = true",
    "cutter": 'type = "shaper", teeth = 20',
    "body": "width = 8, bore = 10",
    "constants": "k = 0.2, n = 3",
}
_DIGITS = 12
"""FreeCAD saves 16 decimals. With fewer, a value is the same after the document is reopened."""
_WIDE = 1e9
"""A property's own limit. FreeCAD would move a number into a narrower range, and say nothing."""


@dataclass(frozen=True)
class Field:
    """A key whose property holds the value as it is. Subclasses serve the other kinds of key."""

    section: str
    family: str | None
    """The curve family that has the key; None if every design does."""
    entry: keys.Entry

    @property
    def group(self) -> str:
        """The first [[stage]] is the train's second, so ``stage.0`` is the group ``Stage2``."""
        table, _, index = self.section.partition(".")
        return table.title().replace("_", "") + (str(int(index) + 2) if index else "")

    @property
    def name(self) -> str:
        """As in ``Teeth_PressureAngle``, which FreeCAD shows without its group's name.

        Families give one name to different keys, so theirs read ``Curve_CircleRadius``.
        """
        words = f"{self.family or ''}_{self.entry.name}"
        return f"{self.group}_{words.title().replace('_', '')}"

    @property
    def path(self) -> str:
        return f"{self.section}.{self.entry.name}"

    @property
    def optional(self) -> bool:
        return self.entry.default is None and not self.entry.required

    @property
    def type(self) -> str:
        return "Bool" if isinstance(self.entry.key, keys.Flag) else "String"

    @property
    def hint(self) -> str:
        """What the tooltip adds to the key's own help."""
        return ""

    @property
    def property_names(self) -> list[str]:
        return [self.name]

    def add(self, pair: Any) -> None:
        """Give the pair the property, unless it has it."""
        if self.name not in pair.PropertiesList:
            tip = " ".join(filter(None, [self.entry.key.help, self.hint, f"[{self.path}]"]))
            pair.addProperty(f"App::Property{self.type}", self.name, self.group, tip)
            self._prepare(pair)
            # An example makes a curve family work as soon as it is chosen.
            example = self.entry.key.example if self.family and self.entry.starts_given else None
            self.write(pair, self.entry.default if example is None else example)

    def read(self, pair: Any) -> Any:
        """The key's value, or None if it is not given."""
        value = getattr(pair, self.name)
        return None if value == "" else value

    def write(self, pair: Any, value: Any) -> None:
        setattr(pair, self.name, "" if value is None else value)

    def _prepare(self, pair: Any) -> None:
        """What a new property needs before it can take a value."""


class NumberField(Field):
    """0 stands for a number that is not given. Where 0 is a value, a switch says which it is."""

    @property
    def key(self) -> keys.Number:
        assert isinstance(self.entry.key, keys.Number)
        return self.entry.key

    @property
    def type(self) -> str:
        if isinstance(self.key, keys.Length):
            return "Distance"  # A Length would turn a negative number into 0, and say nothing.
        if isinstance(self.key, keys.Angle) and max(-self.key.low, self.key.high) <= 360:
            return "Angle"
        # The editor of a Float steps by 1, and rounds what it is opened on to two decimals.
        return "Integer" if isinstance(self.key, keys.Count) else "Precision"

    @property
    def step(self) -> float:
        """What one click on an arrow adds: a power of ten that suits the key's usual size."""
        if isinstance(self.key, keys.Count | keys.Angle):
            return 1
        usual = self.key.example or self.entry.default or min(self.key.high / 10, 1)
        return float(10 ** math.floor(math.log10(abs(usual) / 5)))

    @property
    def switch(self) -> str | None:
        """The name of the property that says whether the number is given."""
        return f"{self.name}Given" if self.optional and self.key.low <= 0 <= self.key.high else None

    @property
    def hint(self) -> str:
        unit = f"In {self.key.unit}. " if self.key.unit and self.type == "Precision" else ""
        unset = f"Used while {self.switch} is true." if self.switch else "0 leaves it out."
        return (unit + unset * self.optional).strip()

    @property
    def property_names(self) -> list[str]:
        return [self.name, self.switch] if self.switch else [self.name]

    def add(self, pair: Any) -> None:
        if self.name in pair.PropertiesList and self.type == "Precision":
            self._renew(pair)
        super().add(pair)
        if self.switch and self.switch not in pair.PropertiesList:  # The key was once required.
            self._prepare(pair)
            setattr(pair, self.switch, True)

    def read(self, pair: Any) -> Any:
        value = getattr(pair, self.name)
        value = round(getattr(value, "Value", value), _DIGITS)
        if self.switch:
            return value if getattr(pair, self.switch) else None
        return None if self.optional and not value else value

    def write(self, pair: Any, value: Any) -> None:
        setattr(pair, self.name, value or 0)
        if self.switch:
            setattr(pair, self.switch, value is not None)

    def _prepare(self, pair: Any) -> None:
        if self.type == "Precision":
            self._set_step(pair, getattr(pair, self.name))
        if self.switch and self.switch not in pair.PropertiesList:
            tip = f"False leaves {self.path} out. Editing {self.name} makes it true."
            pair.addProperty("App::PropertyBool", self.switch, self.group, tip)

    def _renew(self, pair: Any) -> None:
        """A document does not keep a property's step, and an older one holds a plain Float."""
        value = getattr(pair, self.name)
        if pair.getTypeIdOfProperty(self.name) == "App::PropertyFloat":
            tip = pair.getDocumentationOfProperty(self.name)
            formula = dict(pair.ExpressionEngine).get(self.name)
            pair.setExpression(self.name, None)
            pair.removeProperty(self.name)
            pair.addProperty("App::PropertyPrecision", self.name, self.group, tip)
            pair.setExpression(self.name, formula)
        self._set_step(pair, value)

    def _set_step(self, pair: Any, value: float) -> None:
        setattr(pair, self.name, (float(value), -_WIDE, _WIDE, float(self.step)))


class ChoiceField(Field):
    """A drop-down list."""

    @property
    def type(self) -> str:
        return "Enumeration"

    def add(self, pair: Any) -> None:
        super().add(pair)
        self._prepare(pair)

    def read(self, pair: Any) -> Any:
        value = getattr(pair, self.name)
        return None if value == NOT_GIVEN else value

    def write(self, pair: Any, value: Any) -> None:
        setattr(pair, self.name, NOT_GIVEN if value is None else value)

    def _prepare(self, pair: Any) -> None:
        assert isinstance(self.entry.key, keys.Choice)
        offer(pair, self.name, [NOT_GIVEN] * self.optional + list(self.entry.key.options))


class FileField(Field):
    """A copy of the file inside the document, which therefore needs no path."""

    @property
    def type(self) -> str:
        return "FileIncluded"

    @property
    def hint(self) -> str:
        return "The document keeps a copy: choose the file again after you change it."

    def write(self, pair: Any, value: Any) -> None:
        if value and Path(value) != Path(getattr(pair, self.name)):
            setattr(pair, self.name, value)


class WrittenField(Field):
    """A list, or any other value that has no editor of its own, as a design file spells it."""

    @property
    def type(self) -> str:
        return "String"

    @property
    def hint(self) -> str:
        example = json.dumps(self.entry.key.example)
        return f"As in {example}." if self.entry.key.example and len(example) < 40 else ""

    def read(self, pair: Any) -> Any:
        text = getattr(pair, self.name).strip()
        if not text:
            return None
        if isinstance(self.entry.key, keys.ListOf):
            text = text if text.startswith("[") else f"[{text}]"
            if word := self.entry.key.wildcard:
                text = re.sub(rf"(?<![\w\"']){word}(?![\w\"'])", f'"{word}"', text, flags=re.I)
        try:
            return parse_toml(f"value = {text}")["value"]
        except DesignError:
            cause = f"{spell(text)} cannot be read; write it as in a design file."
            raise DesignError(self.path, cause, {self.path: self.entry.key.example}) from None

    def write(self, pair: Any, value: Any) -> None:
        empty = value is None or value == ()
        setattr(pair, self.name, "" if empty else json.dumps(value, ensure_ascii=False))


class TableField(Field):
    """A whole table, as the keys and values of a design file with commas between."""

    def read(self, pair: Any) -> Any:
        text = getattr(pair, self.name).strip().removeprefix("{").removesuffix("}")
        try:
            return parse_toml(f"value = {{{text}}}")["value"] or None
        except DesignError:
            cause = f"{spell(text)} cannot be read. {self.hint}"
            raise DesignError(self.path, cause) from None

    def write(self, pair: Any, value: Any) -> None:
        setattr(pair, self.name, as_toml(value).strip("{ }") if value else "")

    @property
    def hint(self) -> str:
        return f"Write its keys with commas between, as in {self.entry.key.example}."


def offer(pair: Any, name: str, options: list[str]) -> None:
    """Add to a drop-down list the options that it lacks, as when the document is older."""
    known = pair.getEnumerationsOfProperty(name) or []
    if missing := [option for option in options if option not in known]:
        chosen = getattr(pair, name) if known else options[0]
        setattr(pair, name, known + missing)
        setattr(pair, name, chosen)


@cache
def fields() -> dict[str, Field]:
    """Every key of every table and curve family, by its property's name."""
    found = [
        _field(section, None, entry)
        for section, table in TABLES.items()
        for entry in keys.entries(table).values()
    ]
    found += [
        _field("curve", name, entry)
        for name, family in families().items()
        for entry in keys.entries(family).values()
        if entry.name not in keys.entries(Curve)
    ]
    return {field.name: field for field in found}


@cache
def constants_field() -> Field:
    key = keys.Key("Named numbers for formulas.", _TABLE_EXAMPLES["constants"])
    return _ConstantsField("constants", None, keys.Entry("values", key, None, False, "values"))


class _ConstantsField(TableField):
    @property
    def path(self) -> str:
        return self.section


@cache
def stage_fields(index: int) -> dict[str, Field]:
    """The keys and tables of one [[stage]], and the file that its curve may name."""
    section = f"stage.{index}"
    found = [_field(section, None, entry) for entry in keys.entries(Stage).values()]
    for name, kind in STAGE_TABLES.items():
        key = keys.Key(f"The stage's own [{name}].", _TABLE_EXAMPLES[kind.section])
        found.append(TableField(section, None, keys.Entry(name, key, None, False, name)))
    file = keys.FileName("The table or drawing of the stage's curve.")
    found.append(FileField(section, None, keys.Entry(CURVE_FILE, file, None, False, CURVE_FILE)))
    return {field.name: field for field in found}


def _field(section: str, family: str | None, entry: keys.Entry) -> Field:
    match entry.key:
        case keys.Number():
            return NumberField(section, family, entry)
        case keys.Choice():
            return ChoiceField(section, family, entry)
        case keys.FileName():
            return FileField(section, family, entry)
        case keys.Text() | keys.FormulaText():
            return Field(section, family, entry)
        case keys.Flag() if entry.default is not None:
            return Field(section, family, entry)
    return WrittenField(section, family, entry)
