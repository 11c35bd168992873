"""One description of each design key: its type, unit, range and help.

A table is a frozen dataclass whose fields are annotated with a `Key`. The same description checks
the value, writes the reference page, and makes the studio's form and FreeCAD's properties.
"""

import difflib
import math
import numbers
import os
from collections.abc import Mapping
from dataclasses import KW_ONLY, MISSING, dataclass, field, fields
from functools import cache, cached_property
from typing import Any, ClassVar, cast

from gearcad.design import formula
from gearcad.errors import DesignError, Option, SlipError
from gearcad.text import ANGLE_UNITS, LENGTH_UNITS, spell, split_quantity

UNIT_SYNONYMS = {
    "mm": "millimetre millimetres millimeter millimeters metric",
    "in": "inch inches imperial",
}


@dataclass(frozen=True)
class Key:
    """What a key means. ``example`` is a value that works, offered when the given one does not."""

    help: str
    example: Any = None
    _: KW_ONLY
    is_usual: bool = False
    """Whether a new table starts with the example, although another key could stand in for it."""
    has_stand_in: ClassVar[bool] = True
    """False where the value is the user's own work, which no example can replace."""

    def read(self, value: Any) -> Any:
        """The value in its checked form; ValueError says what is wrong with it."""
        raise NotImplementedError

    def from_inches(self, value: Any) -> Any:
        """The value as it must be read in a design whose lengths are in inches."""
        return value


@dataclass(frozen=True)
class Number(Key):
    """A number from ``low`` to ``high``, both allowed. Text may add one of ``units`` to it."""

    _: KW_ONLY
    low: float = -1e6
    high: float = 1e6
    unit: str = ""
    units: ClassVar[Mapping[str, float]] = {}

    def read(self, value: Any) -> Any:
        if isinstance(value, str):
            value, unit = split_quantity(value)
            known = {"": 1.0, self.unit.lower(): 1.0, **self.units}
            if unit not in known:
                expected = f"it is in {self.unit}" if self.unit else "it takes a plain number"
                raise ValueError(f'"{unit}" is not a unit for this key; {expected}')
            value *= known[unit]
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise ValueError(f"it must be a number, not {spell(value)}")
        if not self.low <= value <= self.high:  # type: ignore[operator]
            limits = f"{self.low:,.10g} to {self.high:,.10g} {self.unit}".strip()
            raise ValueError(f"{spell(value)} is outside the range {limits}")
        return float(value)


@dataclass(frozen=True, kw_only=True)
class Length(Number):
    """A length, held in millimetres."""

    low: float = 0.001
    high: float = 100_000
    unit: str = "mm"
    units = LENGTH_UNITS

    def from_inches(self, value: Any) -> Any:
        try:
            number, unit = split_quantity(str(value))
        except ValueError:
            return value
        return value if unit else number * LENGTH_UNITS["in"]


@dataclass(frozen=True, kw_only=True)
class Angle(Number):
    """An angle, held in degrees."""

    low: float = -360
    high: float = 360
    unit: str = "°"
    units = ANGLE_UNITS


@dataclass(frozen=True)
class Count(Number):
    """A whole number."""

    def read(self, value: Any) -> int:
        number = super().read(value)
        if number != math.floor(number):
            raise ValueError(f"it must be a whole number, not {number:g}")
        return int(number)


@dataclass(frozen=True)
class Flag(Key):
    """True or false."""

    def read(self, value: Any) -> bool:
        words = {"true": True, "yes": True, "false": False, "no": False}
        if (word := spell(value).strip('" ').lower()) not in words:
            raise ValueError(f"it must be true or false, not {spell(value)}")
        return words[word]


@dataclass(frozen=True)
class Choice(Key):
    """One of a few words, in any letter case, or a usual synonym of one."""

    _: KW_ONLY
    options: tuple[str, ...]
    synonyms: Mapping[str, str] = field(default_factory=dict, hash=False)
    """For some options, other words for them with spaces between."""

    @cached_property
    def _words(self) -> dict[str, str]:
        """The option that each accepted word stands for."""
        others = {each: option for option, same in self.synonyms.items() for each in same.split()}
        return {_letters(option): option for option in self.options} | others

    def read(self, value: Any) -> str:
        words, word = self._words, _letters(value) if isinstance(value, str) else ""
        if word not in words:
            near = [words[each] for each in difflib.get_close_matches(word, words, 1)]
            hint = f" (did you mean {near[0]}?)" if near else ""
            raise SlipError(f"{spell(value)} is not one of {', '.join(self.options)}{hint}", *near)
        return words[word]


def _letters(word: str) -> str:
    """In lower case, and without spaces or signs, so that "D-shaft" is "dshaft"."""
    return "".join(filter(str.isalnum, word[:60].lower()))


@dataclass(frozen=True)
class Text(Key):
    """One line of the user's own text."""

    _: KW_ONLY
    longest: int = 200
    has_stand_in = False

    def read(self, value: Any) -> str:
        if not isinstance(value, str):
            raise ValueError(f"it must be text in quotes, not {spell(value)}")
        if len(value) > self.longest or not " ".join(value.split(" ")).isprintable():
            raise ValueError(f"it must be one line of at most {self.longest} printable characters")
        return value


@dataclass(frozen=True, kw_only=True)
class FileName(Text):
    """A file, relative to the design file's folder. Windows' backslashes become slashes."""

    longest: int = 1000

    def read(self, value: Any) -> str:
        name = super().read(os.fspath(value) if isinstance(value, os.PathLike) else value)
        return name.replace("\\", "/")


@dataclass(frozen=True)
class FormulaText(Key):
    """A formula in ``t``. Its names are checked later, by the design that has the constants."""

    has_stand_in = False

    def read(self, value: Any) -> str:
        if isinstance(value, bool) or not isinstance(value, str | int | float):
            raise ValueError(f"it must be a formula in quotes, not {spell(value)}")
        formula.parse(str(value), None)
        return str(value)


@dataclass(frozen=True)
class ListOf(Key):
    """A list of values of one kind, held as a tuple. ``wildcard`` may stand for any of them."""

    _: KW_ONLY
    item: Key
    shortest: int = 0
    longest: int = 200
    wildcard: str | None = None
    has_stand_in = False

    def read(self, value: Any) -> tuple[Any, ...]:
        value = value.tolist() if hasattr(value, "tolist") else value
        if not isinstance(value, list | tuple):
            raise ValueError(f"it must be a list in [ ], not {spell(value)}")
        if not self.shortest <= len(value) <= self.longest:
            limits = f"{self.shortest} to {self.longest:,}"
            raise ValueError(f"it has {len(value):,} entries, and takes {limits}")
        return tuple(self._entry(entry) for entry in value)

    def _entry(self, entry: Any) -> Any:
        is_wild = isinstance(entry, str) and entry.strip().lower() == self.wildcard
        return self.wildcard if is_wild else self.item.read(entry)

    def from_inches(self, value: Any) -> Any:
        is_list = isinstance(value, list | tuple)
        return [self.item.from_inches(entry) for entry in value] if is_list else value


@dataclass(frozen=True)
class Entry:
    """A key as it stands in its table."""

    name: str
    key: Key
    default: Any
    required: bool
    attribute: str
    """Its name in Python, where a key such as ``from`` needs an underscore after it."""

    @property
    def starts_given(self) -> bool:
        """Whether a new table needs the key's example, to work at once."""
        return self.required or self.key.is_usual

    def read(self, value: Any) -> Any:
        """The value in its checked form. Most are the default, which is checked only once."""
        is_default = value is self.default and not self.required
        return self._checked_default if is_default else self.key.read(value)

    @cached_property
    def _checked_default(self) -> Any:
        return None if self.default is None else self.key.read(self.default)

    def refusal(self, path: str, error: ValueError) -> DesignError:
        """For a value that could not be read. It offers what was meant, or else one that works."""
        meant = error.meant if isinstance(error, SlipError) else ()
        if not meant and self.key.has_stand_in:
            meant = (self.default if self.key.example is None else self.key.example,)
        options = [Option({path: value}) for value in meant]
        return DesignError(path, f"{error}.", options=options)


@dataclass(frozen=True, kw_only=True)
class Table:
    """Base of the design's tables. Making one checks every value, so a table is always valid."""

    section: ClassVar[str]

    def __post_init__(self) -> None:
        for entry in entries(type(self)).values():
            value = getattr(self, entry.attribute)
            try:
                if (checked := entry.read(value)) is not value:
                    object.__setattr__(self, entry.attribute, checked)
            except ValueError as error:
                raise entry.refusal(f"{self.section}.{entry.name}", error) from None
        self.check()

    def check(self) -> None:
        """Refuse values that are each in range but do not go together."""

    def refusal(self, name: str, cause: str, /, **remedy: Any) -> DesignError:
        """An error about one of this table's keys, with new values for some of them."""
        steps = {f"{self.section}.{key}": value for key, value in remedy.items()}
        return DesignError(f"{self.section}.{name}", cause, steps)

    def given(self) -> dict[str, Any]:
        """The values that differ from their defaults."""
        return {
            name: value
            for name, entry in entries(type(self)).items()
            if (value := getattr(self, entry.attribute)) != entry.default
        }

    def to_dict(self) -> dict[str, Any]:
        """The same, as a design file holds them."""
        return {name: _as_lists(value) for name, value in self.given().items()}


def _as_lists(value: Any) -> Any:
    return [_as_lists(entry) for entry in value] if isinstance(value, tuple) else value


def entries(table: type[Table]) -> dict[str, Entry]:
    """A table's keys, with its own before those that it inherits."""
    return _entries(cast(Any, table))


@cache
def _entries(table: Any) -> dict[str, Entry]:
    owners = [vars(base).get("__annotations__", {}) for base in table.__mro__]
    described = [each for each in fields(table) if hasattr(each.type, "__metadata__")]
    described.sort(key=lambda each: [each.name in names for names in owners].index(True))
    return {
        each.name.rstrip("_"): Entry(
            each.name.rstrip("_"),
            each.type.__metadata__[0],  # type: ignore[union-attr]
            None if each.default is MISSING else each.default,
            each.default is MISSING,
            each.name,
        )
        for each in described
    }
