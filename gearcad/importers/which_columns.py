"""Which two of a table's columns hold the curve, and what they mean."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import get_args

import numpy as np

from gearcad.errors import DesignError, Option
from gearcad.importers.settings import Columns, TableSettings
from gearcad.importers.sheet import Column, Sheet
from gearcad.results import Finding
from gearcad.text import ANGLE_UNITS, LENGTH_UNITS, did_you_mean, spell

Pair = tuple[Columns, Column, Column]

_ANGLE_WORDS = {"angle", "theta", "phi", "t", "θ", "φ", "ϕ", "winkel", "rotation"}
_DRIVEN_WORDS = {"driven", "output", "out", "follower", "psi", "ψ", "mate"}
_DRIVER_WORDS = {"driver", "driving", "drive", "input", "in", "crank"}
_RADIUS_WORDS = {"radius", "radii", "r", "rho", "ρ", "r1"}
_TRAVEL_WORDS = {"travel", "rack", "displacement", "stroke"}
ROLES: dict[Columns, tuple[str, str]] = {
    "x/y": ("x", "y"),
    "angle/radius": ("angle", "radius"),
    "angle/angle": ("angle", "driven"),
    "angle/ratio": ("angle", "ratio"),
    "angle/travel": ("angle", "travel"),
}
_OWN_MOTION = {"speed_ratio", "driver_radius_mm"}
"""Headers of gearcad's own motion.csv, whose columns all describe one motion."""


def choose_columns(table: TableSettings, sheet: Sheet) -> tuple[Pair, tuple[Finding, ...]]:
    """Those that are picked; or the first whose headers make a pair; or the only two there are.

    If other pairs hold other curves, there is a warning that offers each.
    """
    if table.pick:
        return _picked(table, sheet), ()
    pairs = [each for each in _named_pairs(sheet.columns) if table.columns in (None, each[0])]
    if not pairs:
        return _unnamed_pair(table, sheet), ()
    others = [each for each in pairs[1:] if not _agree(pairs[0], each)]
    if not others or {column.header for column in sheet.columns} >= _OWN_MOTION:
        return pairs[0], ()
    first, second = (spell(column.header) for column in pairs[0][1:])
    message = (
        f"{sheet.name} holds {len(others) + 1} pairs of columns that could be the curve. "
        f"{first} and {second} were read, as they come first; curve.pick chooses."
    )
    offered = [*others[:2], pairs[0]]
    options = (
        Option({"curve.pick": [_name(each, sheet) for each in pair[1:]]}) for pair in offered
    )
    return pairs[0], (Finding("warn", "table-columns", message).offering(options),)


def _role(column: Column) -> str | None:
    """What a column holds, as its header says: one of the words in `ROLES`."""
    words = set(column.name.split())
    stems = {word.rstrip("12") for word in words}
    is_angle = bool(stems & _ANGLE_WORDS) or column.unit in ANGLE_UNITS
    is_driven = bool(words & _DRIVEN_WORDS)
    if "ratio" in words:
        return "ratio"
    if words & _RADIUS_WORDS:
        return None if is_driven else "radius"
    if axis := stems & {"x", "y"}:
        return None if is_angle else min(axis)
    if words & _TRAVEL_WORDS or (is_driven and column.unit in LENGTH_UNITS):
        return "travel"
    if is_driven and (is_angle or len(words) == 1):
        return "driven"
    if is_angle or (len(words) == 1 and words & _DRIVER_WORDS):
        # A bare "rad" may as well be short for radius.
        return "angle" if words or column.unit != "rad" else None
    return None


def _named_pairs(columns: Sequence[Column]) -> list[Pair]:
    """Every pair that the headers allow, from left to right."""
    by_role: dict[str | None, list[Column]] = {}
    for column in columns:
        by_role.setdefault(_role(column), []).append(column)
    # Of two angles in a row, the second is the mate's.
    for first, second in pairwise(columns):
        if first in by_role.get("angle", ()) and second in by_role["angle"]:
            by_role["angle"].remove(second)
            by_role.setdefault("driven", []).append(second)
    if len(by_role.get("angle", ())) > 1 and by_role["angle"][-1] is columns[-1]:
        by_role.setdefault("driven", []).append(by_role["angle"].pop())

    def pairs(kind: Columns) -> Iterator[Pair]:
        firsts, seconds = (by_role.get(role, []) for role in ROLES[kind])
        if kind == "x/y":
            yield from ((kind, *each) for each in zip(firsts, seconds, strict=False))
        elif firsts:
            for second in seconds:
                before = [each for each in firsts if each.place < second.place]
                yield kind, (before or firsts[:1])[-1], second

    found = [pair for kind in ROLES for pair in pairs(kind)]
    return sorted(found, key=lambda pair: max(pair[1].place, pair[2].place))


def _agree(first: Pair, second: Pair) -> bool:
    """Whether one pair is x and y, and the other the same points in polar form."""
    polar, plane = sorted([first, second], key=lambda pair: pair[0])
    if (polar[0], plane[0]) != ("angle/radius", "x/y"):
        return False
    try:
        return np.allclose(np.hypot(plane[1].values, plane[2].values), polar[2].values, rtol=2e-3)
    except DesignError:
        return False


def _letter(column: Column) -> str:
    """As a spreadsheet heads it."""
    high, low = divmod(column.place, 26)
    return chr(ord("A") + high - 1) * bool(high) + chr(ord("A") + low)


def _name(column: Column, sheet: Sheet) -> str | int:
    """Its header if that is its own, and else its number."""
    namesakes = sum(each.header.lower() == column.header.lower() for each in sheet.columns)
    return column.header if column.header and namesakes == 1 else column.place + 1


def _picked(table: TableSettings, sheet: Sheet) -> Pair:
    first, second = (_column(each, sheet) for each in table.pick or ())
    if first is second:
        raise DesignError("curve.pick", "it names one column twice.")
    named = [each for each in _named_pairs([first, second]) if table.columns in (None, each[0])]
    if named:
        return named[0]
    if table.columns is None:
        raise _meaning_left_open(sheet.name, (first, second))
    return table.columns, first, second


def _column(wanted: str | int, sheet: Sheet) -> Column:
    """A header counts before a letter, so that "R" is the radius and not the eighteenth column."""
    word = " ".join(str(wanted).lower().split())
    spellings = (
        lambda column: " ".join(column.header.lower().split()) if isinstance(wanted, str) else None,
        lambda column: column.name if isinstance(wanted, str) else None,
        lambda column: _letter(column).lower(),
        lambda column: str(column.place + 1),
    )
    for spelling in spellings:
        found = [column for column in sheet.columns if spelling(column) == word]
        if len(found) > 1:
            letters = " and ".join(map(_letter, found[:4]))
            raise DesignError(
                "curve.pick", f"{spell(wanted)} heads the columns {letters}. Pick by letter."
            )
        if found:
            return found[0]
    hint = did_you_mean(word, [column.header for column in sheet.columns])
    listed = ", ".join(
        f"{_letter(each)} {spell(each.header) * bool(each.header)}".strip()
        for each in sheet.columns[:12]
    )
    cause = f"{sheet.name} has no column {spell(wanted)} of numbers{hint}. It has {listed}."
    raise DesignError("curve.pick", cause)


def _headers(columns: Sequence[Column]) -> str:
    headers = ", ".join(spell(column.header) for column in columns[:8] if column.header)
    return f"has the headers {headers}" if headers else "has no headers"


def _meaning_left_open(name: str, columns: Sequence[Column]) -> DesignError:
    cause = (
        f"{name} {_headers(columns)}, which leaves open whether it is x/y, polar or a law. "
        f"Set it to one of {', '.join(get_args(Columns))}."
    )
    return DesignError("curve.columns", cause)


def _unnamed_pair(table: TableSettings, sheet: Sheet) -> Pair:
    """For headers that make no pair: the only two columns, but for a running number or a z."""
    useful = list(sheet.columns)
    if len(useful) > 2 and table.columns in (None, "x/y") and not np.ptp(useful[-1].values):
        useful.pop()  # The z of points exported from CAD.
    if len(useful) > 2 and useful[0].values[0] in (0, 1):
        counts = (np.diff(useful[0].values) == 1).all()
        useful = useful[1:] if counts and table.columns == "x/y" else useful
    if table.columns is None:
        raise _meaning_left_open(sheet.name, sheet.columns)
    if len(useful) != 2:
        wanted = " and ".join(ROLES[table.columns])
        cause = (
            f"{sheet.name} has {len(sheet.columns)} columns of numbers and "
            f"{_headers(sheet.columns)}. Pick the two that are {wanted}."
        )
        first_two = [_letter(column) for column in sheet.columns[:2]]
        raise DesignError("curve.pick", cause, {"curve.pick": first_two})
    roles = ROLES[table.columns]
    if _role(useful[0]) == roles[1] or _role(useful[1]) == roles[0] != "angle":
        useful.reverse()
    return table.columns, useful[0], useful[1]
