"""Changing a design file's text, with its comments and layout kept."""

import re
from collections.abc import Mapping
from operator import getitem
from typing import Any

import tomlkit
from tomlkit.items import Item

from gearcad.design.paths import path_steps, set_key
from gearcad.design.read import parse_toml, quote_quantities
from gearcad.errors import DesignError

_LONGEST_LINE = 80
_latest: dict[str, Any] = {}
"""The last result with its document. A slider edits that text next, and parsing it is slow."""


def edited(text: str, changes: Mapping[str, Any]) -> str:
    """The text with dotted keys set. ``None`` removes a key or a table; a mapping adds a table."""
    if not changes:
        return text
    try:
        document = _latest.pop(text, None) or tomlkit.parse(quote_quantities(text))
    except (tomlkit.exceptions.TOMLKitError, RecursionError):
        parse_toml(text)  # It words the fault better.
        raise DesignError("design", "this TOML cannot be edited. Write plain [tables].") from None
    keeps_layout = all(_replaces(document, path, value) for path, value in changes.items())
    for path, value in changes.items():
        set_key(document, path, value, getitem, _assign)
    if document.get("stage") == []:  # Written as "stage = []", it would forbid a later [[stage]].
        del document["stage"]
    result = tomlkit.dumps(document)
    if keeps_layout:
        _latest.clear()
        _latest[result] = document
        return result
    result = re.sub(r"(?m)^([^#\n].*\n)(?=\[\[?stage)", r"\1\n", result)
    return re.sub(r"\n{3,}", "\n\n", result).strip("\n") + "\n"


def _replaces(document: Any, path: str, value: Any) -> bool:
    """Whether the change only gives another value to a key that is there."""
    for step in path_steps(path):
        if isinstance(document, list) and step.isdecimal() and int(step) < len(document):
            document = document[int(step)]
        elif isinstance(document, Mapping) and step in document:
            document = document[step]
        else:
            return False
    return "." in path and not isinstance(value, Mapping | None)


def _assign(table: Any, name: Any, value: Any) -> None:
    """Set or remove one entry of a TOML table, or of the list of stages."""
    if isinstance(table, list):  # Of stages.
        if name < len(table):
            del table[name]
        if value is not None:
            table.insert(name, _item(value))
        return
    if name == "stage" and isinstance(value, list | tuple):
        table.pop(name, None)
        table[name] = tomlkit.aot()
        table[name].extend(map(_item, value))
        return
    if value is None:
        table.pop(name, None)
        return
    before = table.get(name)
    table[name] = _item(value)
    after = table[name]
    if isinstance(before, Item) and isinstance(after, Item) and not isinstance(before, Mapping):
        # The comment stays in its column.
        growth = len(after.as_string()) - len(before.as_string())
        if after.trivia.comment:
            after.trivia.comment_ws = " " * max(1, len(before.trivia.comment_ws) - growth)


def _item(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {name: _item(entry) for name, entry in value.items() if entry is not None}
    if isinstance(value, list | tuple):
        array = tomlkit.array()
        array.extend(_item(entry) for entry in value if entry is not None)
        return array.multiline(len(array.as_string()) > _LONGEST_LINE)
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) < 1e15
    return int(value) if is_whole else value
