"""Columns of numbers from a CSV, TSV or xlsx file, as people save them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from gearcad.errors import DesignError
from gearcad.importers import cells
from gearcad.importers.cells import UNITS, Cell, Row, is_number, split_number
from gearcad.numerics import Indices, Reals
from gearcad.text import ANGLE_UNITS, LENGTH_UNITS, decode, read_bytes, spell

MAX_BYTES = 25_000_000
LARGEST = 1e12

_BRACKETED = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+(?:\{other}\d*)?")
    for mark, other in (",.", ".,")
}


@dataclass(frozen=True, eq=False)
class Column:
    """A column of numbers. ``values`` are as written, in ``unit``."""

    header: str
    """As written; empty if there is none."""
    name: str
    """The header's words in lower case, without its unit: ``"driver angle"``."""
    unit: str
    """From the header or the cells, in lower case; empty if neither states one."""
    place: int
    """Among all the table's columns, from 0."""
    _values: Reals
    _fault: DesignError | None = None

    @property
    def values(self) -> Reals:
        """A bad cell is refused only here, so that it does no harm in a column that is not used."""
        if self._fault:
            raise self._fault.with_traceback(None)
        return self._values


@dataclass(frozen=True)
class Sheet:
    """The numeric columns of a table, from left to right."""

    name: str
    columns: tuple[Column, ...]
    rows: Indices
    """For messages: the number of each value's row, as an editor shows it."""
    remarks: tuple[str, ...] = ()
    """Sentences on what was left out or assumed, for the report."""


def read_sheet(path: Path, key: str, sheet: str | None = None, sheet_key: str = "") -> Sheet:
    """The table in a file. Refusals name ``key``, or ``sheet_key`` for a workbook's sheet."""
    return _parsed(read_bytes(path, key, MAX_BYTES), path.name, key, sheet, sheet_key)


@lru_cache(maxsize=2)
def _parsed(content: bytes, name: str, key: str, sheet: str | None, sheet_key: str) -> Sheet:
    """The result is kept, because one build or one edit in the studio asks for it several times."""
    try:
        if content.startswith(b"\xd0\xcf\x11\xe0"):
            raise ValueError("it is an old or a locked workbook. Save it as xlsx or CSV")
        if content.startswith(b"PK\3\4"):
            rows = _choose(cells.workbook_rows(content), sheet, sheet_key, key)
        elif sheet is not None:
            raise DesignError(sheet_key, f"{name} has no sheets.", {sheet_key: None})
        else:
            rows = cells.text_rows(decode(content))
        return _tabulate(rows, name, key)
    except DesignError:
        raise
    except ValueError as error:
        raise DesignError(key, f"{name}: {error}.") from None


def _choose(book: dict[str, list[Row]], wanted: str | None, sheet_key: str, key: str) -> list[Row]:
    filled = [
        name for name, rows in book.items() if sum(_count(row) > 1 for row in _sample(rows)) > 1
    ]
    named = [name for name in book if wanted and name.strip().lower() == wanted.strip().lower()]
    if named or (wanted is None and len(filled) < 2):
        return book[(named or filled)[0]] if named or filled else []
    problem = "several sheets hold numbers" if wanted is None else f"no sheet is {spell(wanted)}"
    cause = f"{problem}. The workbook has {', '.join(map(spell, list(book)[:12]))}."
    if not sheet_key:
        raise DesignError(key, f"{cause} Save the one that is meant as CSV.")
    raise DesignError(sheet_key, cause, {sheet_key: filled[0]} if filled else {})


def _sample(rows: Sequence[Row]) -> Sequence[Row]:
    return rows[:: len(rows) // 200 + 1]


def _count(row: Row) -> int:
    return sum(map(is_number, row[1]))


def _at(row: Row, place: int) -> Cell:
    return row[1][place] if place < len(row[1]) else ""


def _is_comment(row: Row) -> bool:
    first = row[1][0]
    return isinstance(first, str) and bool(re.match(r"#(?![A-Z/0]+[!?]|N/A|##)|//|%", first))


def _tabulate(rows: list[Row], name: str, key: str) -> Sheet:
    """Find the columns that are mostly numbers, with their headers, units and decimal mark."""
    numeric = [row for row in _sample(rows) if _count(row) > 1 and not _is_comment(row)]
    if not numeric:
        raise ValueError(
            "no row holds two numbers. Give each point a row, with a column for each value "
            "(a workbook's formulas count only once a spreadsheet has saved their results)"
        )
    votes = Counter(place for _, row in numeric for place, c in enumerate(row) if is_number(c))
    places = sorted(place for place, count in votes.items() if 2 * count >= max(votes.values()))
    above, body, below = _parts(rows, places)
    headers, header_row = _headers(above, places)
    _refuse_split_numbers(body, places, header_row)
    by_column = [[_at(row, place) for row in body] for place in places]
    mark, remarks = _decimal_mark(by_column)
    numbers = np.array([number for number, _ in body])
    numbers.flags.writeable = False  # All who read the same file share these arrays.
    columns = []
    for header, place, column in zip(headers, places, by_column, strict=True):
        words, unit = split_header(header)
        try:
            values, unit = _numbers(column, numbers, mark, unit)
            values.flags.writeable = False
            columns.append(Column(header, words, unit, place, values))
        except ValueError as error:
            fault = DesignError(key, f"{name}: {error}.")
            columns.append(Column(header, words, unit, place, np.empty(0), fault))
    if left_out := [row for row in below if _count(row)]:
        remarks.append(f"Row {left_out[0][0]} and those below it were left out as a footer.")
    return Sheet(name, tuple(columns), numbers, tuple(remarks))


def _refuse_split_numbers(body: list[Row], places: list[int], header: Row | None) -> None:
    """A decimal comma in a file of commas makes two whole numbers of one."""
    width = len(header[1]) if header else places[-1] + 1
    for number, row in body:
        if len(row) > width and all(
            isinstance(cell, str) and cell.lstrip("-").isdigit() for cell in row[width - 1 :][-2:]
        ):
            raise ValueError(
                f"row {number} has more cells than there are columns. If commas mark decimals, "
                "separate the columns with semicolons"
            )


def _parts(rows: list[Row], places: list[int]) -> tuple[list[Row], list[Row], list[Row]]:
    """The titles and headers, the rows of numbers, and the footer."""

    def is_data(row: Row) -> bool:
        """Generously, so that a mistyped first or last row is refused rather than dropped."""
        own = [_at(row, place) for place in places]
        is_label = isinstance(own[0], str) and bool(re.match(r"[^\W\d_]\D{2}", own[0]))
        is_label = is_label and str(own[0]).lower() not in ("nan", "inf", "n/a", "null")
        return not _is_comment(row) and not is_label and any(map(is_number, own))

    def names_columns(row: Row) -> bool:
        return all(_at(row, place) != "" for place in places) and not _count(row)

    if (first := next((k for k, row in enumerate(rows) if is_data(row)), None)) is None:
        raise ValueError("no row of it starts with a number. Give each point a row")
    # Numbers in a title block, such as a date or a count, stand above the header.
    for k in range(first + 1, min(first + 6, len(rows) // 2)):
        if names_columns(rows[k]) and not any(map(names_columns, rows[:first])):
            is_title = all(_count(row) < len(places) for row in rows[first:k])
            first = k + 1 if is_title else first
            break
    while first < len(rows) - 1 and not is_data(rows[first]):
        first += 1
    # With no header between it and the rest, a row that holds numbers is one of them.
    while first and _count(rows[first - 1]) and not _is_comment(rows[first - 1]):
        if not any(is_number(_at(rows[first - 1], place)) for place in places):
            break
        first -= 1
    last = next(k for k in range(len(rows) - 1, -1, -1) if is_data(rows[k]))
    heads = [row[1] for row in rows[:first][-3:]]
    body = [row for row in rows[first : last + 1] if row[1] not in heads and not _is_comment(row)]
    if not body:
        raise ValueError("it has no rows of numbers below its header")
    return rows[:first], body, rows[last + 1 :]


def _headers(above: list[Row], places: list[int]) -> tuple[list[str], Row | None]:
    """Each column's header, with the unit from a row of units below it."""
    units = [""] * len(places)
    for row in reversed(above[-6:]):
        words = (
            row[1][1:] if row[1][0] in ("#", "%", "//") and len(row[1]) > len(places) else row[1]
        )
        texts = [str(_at((0, words), place))[:200].lstrip("# ") for place in places]
        bare = [text.strip("()[] ").lower() for text in texts]
        if any(bare) and not any(units) and all(u in UNITS or u in ("", "-") for u in bare):
            units = [f"({unit})" if unit in UNITS else "" for unit in bare]
        elif sum(any(map(str.isalpha, text)) for text in texts) > 1:
            return [f"{a} {b}".strip() for a, b in zip(texts, units, strict=True)], row
    return units, None


def split_header(header: str) -> tuple[str, str]:
    """The words and the unit in a header such as ``Radius [mm]``, ``r/mm`` or ``angle_deg``."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", header).lower()
    bracketed = [
        inner.strip().removeprefix("in ").rstrip(".") for inner in _BRACKETED.findall(text)
    ]
    words = re.findall(r'[^\W_º]+|[°º%"″]', _BRACKETED.sub(" ", text))
    if bracketed:
        known = [unit for unit in bracketed if unit in UNITS]
        return " ".join(words), (known or bracketed)[0].strip("-1")
    # "Angle in" is the input's angle, where "x in" is in inches.
    if words and words[-1] in UNITS and words[-2:] not in (["angle", "in"], ["theta", "in"]):
        unit = words.pop()
        return " ".join(words[:-1] if words[-1:] == ["in"] else words), unit
    return " ".join(words), ""


def _decimal_mark(columns: list[list[Cell]]) -> tuple[str, list[str]]:
    """Whether the table's decimals follow a point or a comma. The other may group thousands."""
    texts = [cell for column in columns for cell in column if isinstance(cell, str)]
    with_comma = [found[0] for cell in texts if "," in cell and (found := split_number(cell))]
    if not with_comma:
        return ".", []
    if not all(map(_GROUPED[","].fullmatch, with_comma)):
        return ",", []
    for column in columns:
        marked = [cell for cell in column if isinstance(cell, str) and is_number(cell)]
        if any("," in cell for cell in marked) and any("." in cell for cell in marked):
            return ".", []
    if any("." in cell and is_number(cell) for cell in texts):
        raise ValueError(
            f"{with_comma[0]} could hold decimals or thousands, since another column has decimal "
            "points. Use one decimal mark throughout"
        )
    return ",", [f"The comma in numbers such as {with_comma[0]} was read as a decimal mark."]


def _numbers(column: list[Cell], rows: Indices, mark: str, unit: str) -> tuple[Reals, str]:
    """A column's values and their unit. A cell in another unit is converted."""
    try:
        text = "\n".join(map(str, column))
        if "_" not in text and ("." if mark == "," else ",") not in text:
            values = np.array([float(cell) for cell in text.replace(",", ".").split("\n")])
            if len(values) == len(column) and (np.abs(values) < LARGEST).all():
                return values, unit
    except ValueError:
        pass  # Go through the cells one by one, which finds the units or the fault.
    values = np.empty(len(column))
    for index, cell in enumerate(column):
        try:
            value, own = (cell, "") if isinstance(cell, float) else _quantity(cell, mark)
            unit = unit or own
            values[index] = value * _conversion(own or unit, unit)
            if not abs(values[index]) < LARGEST:
                raise ValueError("is too large")
        except ValueError as error:
            what = "an empty cell" if cell == "" else f"{spell(cell)}, which {error}"
            raise ValueError(f"row {rows[index]} has {what}. Correct or remove the row") from None
    return values, unit


def _quantity(cell: str, mark: str) -> tuple[float, str]:
    if not (found := split_number(cell)):
        raise ValueError("is not a number")
    digits, grouping = found[0], "." if mark == "," else ","
    if grouping in digits and not _GROUPED[grouping].fullmatch(digits):
        if mark in digits or digits.count(grouping) > 1:
            raise ValueError("is not a number")
        digits = digits.replace(grouping, mark)  # It cannot group thousands, so it marks decimals.
    if grouping == "." and "." in digits and "," not in digits:
        raise ValueError("could hold decimals or thousands, among rows with decimal commas")
    if digits.count(mark) > 1:
        raise ValueError("is not a number")
    return float(digits.replace(grouping, "").replace(",", ".")), found[1]


def _conversion(own: str, unit: str) -> float:
    if own == unit:
        return 1.0
    for factors in (LENGTH_UNITS, ANGLE_UNITS):
        if own in factors and unit in factors:
            return factors[own] / factors[unit]
    raise ValueError(f"is not in {unit} as its column is")
