"""The design that is explored, and the keys in it that may move."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gearcad.design.constants import CONSTANT
from gearcad.design.design import Design
from gearcad.design.keys import Key, Length, ListOf, Number, Table, entries
from gearcad.design.paths import changed, path_steps, plain_path
from gearcad.design.read import (
    MAX_BYTES,
    Source,
    from_tables,
    is_in_inches,
    load_design,
    parse_toml,
)
from gearcad.errors import DesignError
from gearcad.explore.editing import edited
from gearcad.text import decode, did_you_mean, read_bytes


@dataclass(frozen=True)
class BaseDesign:
    """A design as it was written, so that new values are read in the file's own units."""

    tables: Mapping[str, Any]
    folder: Path
    text: str | None = None

    @staticmethod
    def of(source: "Source | BaseDesign", changes: Mapping[str, Any] | None = None) -> "BaseDesign":
        """The source, which must be a valid design, after any ``changes``."""
        if isinstance(source, BaseDesign):
            return source
        design = load_design(source, changes)
        if isinstance(source, str | os.PathLike):
            text = edited(decode(read_bytes(Path(source), "design", MAX_BYTES)), changes or {})
            return BaseDesign(parse_toml(text), design.folder, text)
        if isinstance(source, Mapping) and _is_plain(source):
            return BaseDesign(changed(source, changes or {}), design.folder.absolute())
        return BaseDesign(design.to_dict(), design.folder.absolute())

    def design(self, values: Mapping[str, Any]) -> Design:
        """The design with new values for some keys."""
        return from_tables(changed(self.tables, self.changes(values)), self.folder)

    def written(self, changes: Mapping[str, Any]) -> str:
        """The text of a design file with those changes."""
        return edited(edited("", self.tables) if self.text is None else self.text, changes)

    def changes(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """The values by whole key: ``curve.cos.2`` becomes all of ``curve.cos``."""
        changes: dict[str, Any] = {}
        for path, value in values.items():
            key, places = split_path(path)
            changes[key] = _put(changes.get(key, self.value(key)), places, value)
        return changes

    def value(self, path: str) -> Any:
        """What the design says for a key, or for an entry of a list; None if it is not given."""
        key, places = split_path(path)
        value: Any = self.tables
        for step in [*path_steps(key), *map(str, places)]:
            if isinstance(value, list | tuple):
                value = value[int(step)] if step.isdecimal() and int(step) < len(value) else None
            else:
                value = value.get(step) if isinstance(value, Mapping) else None
        return value

    def key(self, path: str) -> Key:
        """The description of a key or a list's entry. One that does not exist is refused."""
        whole, places = split_path(path)
        section, _, name = whole.rpartition(".")
        design = self.design({})
        kinds = design.table_kinds()
        known = {
            f"{table}.{each}": entry.key
            for table, kind in kinds.items()
            for each, entry in entries(kind).items()
        } | {f"constants.{each}": CONSTANT for each in design.constants}
        if whole not in known:
            names = [each for each in known if each.startswith(f"{section}.")]
            listed = f" The keys are {', '.join(names)}." if names and name else ""
            cause = f"this design has no such key to vary{did_you_mean(whole, known)}.{listed}"
            raise DesignError(path[:60], cause)
        key = known[whole]
        for _ in places:
            if not isinstance(key, ListOf):
                raise DesignError(path, f"{whole} has no such entry, for it is not a list.")
            key = key.item
        if places and self.value(path) is None:
            cause = f"{whole} is too short in the design; its entries count from 0."
            raise DesignError(path, cause)
        return key

    def unit(self, path: str) -> str:
        """The unit in which a plain number for this key is read."""
        key = self.key(path)
        in_inches = isinstance(key, Length) and is_in_inches(self.tables)
        return "in" if in_inches else key.unit if isinstance(key, Number) else ""


def _is_plain(tables: Any) -> bool:
    """Whether it holds only what a design file could, and no typed table."""
    if isinstance(tables, Mapping):
        return all(map(_is_plain, tables.values()))
    is_nested = (
        isinstance(tables, list | tuple) and tables and isinstance(tables[0], Table | Mapping)
    )
    return all(map(_is_plain, tables)) if is_nested else not isinstance(tables, Table)


def split_path(path: str) -> tuple[str, list[int]]:
    """The key, and the places in its list that follow it."""
    *tables, last = path_steps(plain_path(path))
    name, *places = last.split(".")
    if all(place.isdecimal() and len(place) < 9 for place in places):
        return ".".join([*tables, name]), [int(place) for place in places]
    return path, []


def _put(whole: Any, places: list[int], value: Any) -> Any:
    if not places:
        return value
    if not isinstance(whole, list | tuple) or places[0] >= len(whole):
        raise DesignError("vary", f"the list has no entry {places[0]}; entries count from 0.")
    copy = list(whole)
    copy[places[0]] = _put(copy[places[0]], places[1:], value)
    return copy
