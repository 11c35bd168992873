"""Sizes that were measured over pins, from the table in which they were noted."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from gearcad.errors import DesignError
from gearcad.importers.sheet import Column, Sheet, read_sheet
from gearcad.numerics import Indices, Reals
from gearcad.text import LENGTH_UNITS

KEY = "--pins"
MOST_SIZES = 10_000
"""Two for each gap of the largest gear."""
_MEASURED = re.compile(r"meas|actual|reading")
_SIZE = re.compile(r"from|across|over|between|size")
_NOMINAL = re.compile(r"nom|target|dev|diff|err|tol")


@dataclass(frozen=True)
class MeasuredSizes:
    """Sizes in millimetres, each with its row in the file."""

    gaps: Indices
    """A row for each size: one gap for a size from the axis, and two for a size across."""
    sizes: Reals
    pin: float | None
    rows: Indices
    remarks: tuple[str, ...]


def read_sizes(path: Path) -> MeasuredSizes:
    """The gaps and the measured sizes in a table, which are told apart by their headers."""
    sheet = read_sheet(path, KEY)
    if len(sheet.rows) > MOST_SIZES:
        cause = f"{sheet.name} has {len(sheet.rows):,} sizes; the limit is {MOST_SIZES:,}."
        raise DesignError(KEY, cause)
    columns = [each for each in sheet.columns if re.search(r"\bgap", each.name)]
    columns = [each for each in columns if not _MEASURED.search(each.name)]
    if len(columns) not in (1, 2):
        cause = (
            f'{sheet.name} needs the columns "gap" and "measured"; and "other gap", for sizes '
            "across two pins."
        )
        raise DesignError(KEY, cause)
    gaps = np.stack([each.values for each in columns], axis=1)
    if (is_broken := (gaps != gaps.round()).any(axis=1)).any():
        cause = f"row {sheet.rows[is_broken.argmax()]} of {sheet.name} needs a gap's whole number."
        raise DesignError(KEY, cause)
    sizes = _size_column(sheet)
    return MeasuredSizes(
        gaps.astype(int), _millimetres(sheet, sizes), _pin(sheet, sizes), sheet.rows, sheet.remarks
    )


def _size_column(sheet: Sheet) -> Column:
    """The measured one, where it stands beside the nominal one of gearcad's own table."""
    usable = [each for each in sheet.columns if not _NOMINAL.search(each.name)]
    for pattern in (_MEASURED, _SIZE):
        if len(found := [each for each in usable if pattern.search(each.name)]) == 1:
            return found[0]
        if found:
            break
    cause = (
        f'it is not clear which column of {sheet.name} was measured. Head that one "measured", '
        "and leave out the rows in which it is empty."
    )
    raise DesignError(KEY, cause)


def _pin(sheet: Sheet, sizes: Column) -> float | None:
    named = (each for each in sheet.columns if re.match(r"(pin|ball|wire)\b", each.name))
    if not (column := next((each for each in named if each is not sizes), None)):
        return None
    diameters = _millimetres(sheet, column, sizes.unit)
    if np.ptp(diameters) > 1e-6 or diameters[0] <= 0:
        cause = (
            f'"{column.header}" in {sheet.name} must hold one diameter. Use a file for each pin.'
        )
        raise DesignError(KEY, cause)
    return float(diameters[0])


def _millimetres(sheet: Sheet, column: Column, usual: str = "") -> Reals:
    if (unit := column.unit or usual or "mm") not in LENGTH_UNITS:
        cause = f'{sheet.name}: "{column.header}" is not in a unit of length, such as mm or in.'
        raise DesignError(KEY, cause)
    return column.values * LENGTH_UNITS[unit]
