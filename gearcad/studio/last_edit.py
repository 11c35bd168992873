"""The design of the last edit, kept because a slider's next step changes only one number in it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from gearcad.design.design import TABLES, Design
from gearcad.design.paths import changed


@dataclass(frozen=True)
class LastEdit:
    """A design's text, the tables that it parses to, and the checked design."""

    text: str
    tables: Mapping[str, Any]
    design: Design

    def slid(self, changes: Mapping[str, Any]) -> dict[str, Any] | None:
        """The tables after changes that only give plain numbers other values; or else None."""
        for path, value in changes.items():
            section, _, name = path.partition(".")
            table = self.tables.get(section)
            if not (isinstance(table, dict) and _is_plain(table.get(name)) and _is_plain(value)):
                return None
        return changed(self.tables, changes)

    def with_checked(self, tables: Mapping[str, Any]) -> dict[str, Any]:
        """The result of `slid`, with each table that it left alone in its checked form."""
        return {
            name: getattr(self.design, name)
            if name in TABLES and table is self.tables[name]
            else table
            for name, table in tables.items()
        }


def _is_plain(value: Any) -> bool:
    """Whether it is a number that a design file gives back exactly as it was written."""
    return type(value) in (int, float) and abs(value) < 1e15
