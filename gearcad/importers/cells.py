"""A CSV, TSV or xlsx file as rows of cells, and the numbers in them. Faults are ValueErrors."""

import csv
import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from xml.etree import ElementTree

from gearcad.importers.markup import check_xml
from gearcad.text import ANGLE_UNITS, LENGTH_UNITS

MAX_ROWS = 250_000
MAX_COLUMNS = 200
MAX_CELLS = 2_500_000
_TITLE_ROWS = 100
"""Allowed beyond those limits, for titles, headers and a footer."""
MAX_CHARACTERS = 25_000_000
"""In all cells together. A workbook can show one long text in any number of them."""
MAX_SHEETS = 100
MAX_UNPACKED = 100_000_000
MAX_PARTS = 1000

Cell = str | float
Row = tuple[int, list[Cell]]
"""The row's number as an editor shows it, and its cells."""
UNITS = {*LENGTH_UNITS, *ANGLE_UNITS, "%"}

_SEPARATORS = "\t;|, "
_NUMBER = re.compile(
    r"'?([+-]?)((?:\d{1,3}(?:[ '’]\d{3})+(?!\d)|(?=[.,]?\d))[\d.,]*)(e[+-]?\d{1,3})? ?(\D{0,12})",
    re.ASCII,
)
_SPACED_UNIT = re.compile(r" (?=[(\[]|(?:mm|cm|in|deg|rad)\b|°)")


def split_number(cell: str) -> tuple[str, str] | None:
    """A cell's number, still with its own commas and points, and its unit; None for other text."""
    if len(cell) > 60:
        return None
    match = _NUMBER.fullmatch(" ".join(cell.replace("−", "-").lower().split()))
    if not match or (match[4] and match[4] not in UNITS):
        return None
    return match[1] + re.sub("[ '’]", "", match[2]) + (match[3] or ""), match[4]


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or split_number(cell) is not None


def text_rows(text: str) -> list[Row]:
    """The rows that hold anything, split by whichever separator makes the most numbers."""
    if "\0" in text:
        raise ValueError("it is not text. Save it as CSV or xlsx")
    if text.count("\n") > 3 * MAX_ROWS:
        raise _too_long()
    lines = text.split("\n")
    if max(map(len, lines)) > 100 * MAX_COLUMNS:
        raise ValueError("a line in it is too long for a table. Give each point a row")
    sample = [line for line in lines if line.strip(_SEPARATORS)]
    sample = sample[:: len(sample) // 100 + 1]
    separator = max(_SEPARATORS, key=lambda each: _share_of_numbers(sample, each))
    return _bounded(_split(lines, separator), _Tally())


def _split(lines: Sequence[str], separator: str) -> Iterator[Sequence[str]]:
    """Line by line, so that a stray quote in a title cannot swallow the rows below it."""
    for line in lines:
        if separator == " ":
            line = " ".join(line.split())
            line = _SPACED_UNIT.sub("\xa0", line)
        if '"' in line:
            yield next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        else:
            yield line.split(separator)


def _share_of_numbers(lines: Sequence[str], separator: str) -> float:
    score = 0.0
    for cells in _split(lines, separator):
        numbers = [is_number(cell) for cell in cells[:MAX_COLUMNS] if cell.strip()]
        score += sum(numbers) / len(numbers) if sum(numbers) > 1 else 0
    # Spaces are the last resort: they also stand after other separators, and inside labels.
    return score * (0.9 if separator == " " else 1)


@dataclass
class _Tally:
    """What has been read of one file, over all its sheets. Each row counts as one more cell."""

    cells: int = 0
    characters: int = 0

    def add(self, row: Sequence[object]) -> None:
        self.cells += len(row) + 1
        if self.cells > MAX_CELLS + MAX_ROWS + _TITLE_ROWS * MAX_COLUMNS:
            raise _too_long()
        for value in row:
            self.characters += len(value) if isinstance(value, str) else 0
        if self.characters > MAX_CHARACTERS:
            raise ValueError(f"its cells hold over {MAX_CHARACTERS:,} characters")


def _bounded(rows: Iterable[Sequence[object]], tally: _Tally) -> list[Row]:
    """The rows that hold anything."""
    kept: list[Row] = []
    for number, row in enumerate(rows, start=1):
        tally.add(row)
        if len(kept) > MAX_ROWS + _TITLE_ROWS:
            raise _too_long()
        cells = [_cell(value) for value in row]
        while cells and cells[-1] == "":
            cells.pop()
        if len(cells) > MAX_COLUMNS:
            raise ValueError(f"row {number} has over {MAX_COLUMNS} columns. Give each point a row")
        if cells:
            kept.append((number, cells))
    return kept


def _cell(value: object) -> Cell:
    """Text stays text until the whole table has shown what its commas and points mean."""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300:
        return float(value) if math.isfinite(value) else str(value)
    return "" if value is None else str(value)


def _too_long() -> ValueError:
    return ValueError(f"a table may have {MAX_ROWS:,} rows and {MAX_CELLS:,} cells. Thin it out")


def workbook_rows(content: bytes) -> dict[str, list[Row]]:
    """The rows of each visible sheet, with the values that its formulas last had."""
    try:
        import openpyxl
    except ImportError:
        raise ValueError("reading xlsx needs openpyxl. Install it, or save as CSV") from None
    sheets, tally = {}, _Tally()
    try:
        _check_archive(content)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and other things not read here.
            book = openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=True, keep_links=False
            )
            for sheet in book.worksheets:
                if sheet.sheet_state == "visible":
                    sheet.reset_dimensions()  # Some programs write wrong ones.
                    sheets[sheet.title] = _bounded(sheet.iter_rows(values_only=True), tally)
    except Exception as error:  # A damaged workbook makes openpyxl raise anything at all.
        reason = str(error).partition("\n")[0][:150]
        raise ValueError(f"it cannot be read as xlsx: {reason}. Save it as CSV") from None
    return sheets


def _check_archive(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.infolist()
        if len(parts) > MAX_PARTS or sum(part.file_size for part in parts) > MAX_UNPACKED:
            raise ValueError(f"it unpacks to over {MAX_UNPACKED / 1e6:g} MB or {MAX_PARTS} parts")
        if any(part.compress_type not in (0, zipfile.ZIP_DEFLATED) for part in parts):
            raise ValueError("it is packed in a way that spreadsheets do not use")
        # openpyxl streams the cells, but makes a costly object of every other element.
        left = {True: MAX_CELLS, False: 200_000}
        for part in parts:
            with archive.open(part) as stream:
                data = stream.read(part.file_size)  # A false size cannot unpack to more.
            is_xml = data.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<")
            if is_xml and not part.filename.endswith(".vml"):
                streamed = bool(re.search("worksheets/|sharedStrings|calcChain", part.filename))
                tags = check_xml(data, left[streamed])
                left[streamed] -= tags.total()
                if sum(tags[tag] for tag in tags if tag.rpartition(":")[2] == "sheet") > MAX_SHEETS:
                    raise ValueError(f"it has more than {MAX_SHEETS} sheets")
                if any(tag.rpartition(":")[2] in ("sheet", "Relationship") for tag in tags):
                    _require_own_parts(data)


def _require_own_parts(xml: bytes) -> None:
    """Sheets that share a part would have it read once for each, beyond the limits on its size."""
    root = ElementTree.fromstring(xml)
    links = [
        value
        for sheet in root.iterfind(".//{*}sheet")
        for name, value in sheet.items()
        if name.endswith("}id")
    ]
    targets = [
        link.get("Target", "").rpartition("/")[2]
        for link in root.iterfind("{*}Relationship")
        if link.get("Type", "").endswith("/worksheet")
    ]
    if any(len(set(each)) < len(each) for each in (links, targets)):
        raise ValueError("several of its sheets are one and the same")
