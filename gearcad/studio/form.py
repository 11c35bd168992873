"""The description of the design's keys, as the data from which the page makes its form."""

import inspect
from typing import Any

from gearcad.design.constants import CONSTANT, Constants
from gearcad.design.design import OPTIONAL, TABLES
from gearcad.design.keys import (
    Choice,
    Count,
    Entry,
    FileName,
    Flag,
    FormulaText,
    Key,
    Length,
    ListOf,
    Number,
    Text,
    entries,
)
from gearcad.design.mate import CENTRE_KEYS
from gearcad.design.profile import families
from gearcad.design.stage import FIXED_BY_IDLER, KEYED_ONLY, STAGE_TABLES, Stage
from gearcad.studio.synonyms import SYNONYMS

_KINDS: dict[type[Key], str] = {
    Count: "count",
    Length: "length",
    Number: "number",
    Flag: "flag",
    Choice: "choice",
    FileName: "file",
    FormulaText: "formula",
    Text: "text",
    ListOf: "list",
}
"""The most particular first. Any other kind of key is typed as it would be in a design file."""


def form() -> dict[str, Any]:
    """Every table, every curve family and a train's stage, with their keys."""
    fixed = [f"teeth.{name}" for name in FIXED_BY_IDLER] + [f"mate.{name}" for name in CENTRE_KEYS]
    return {
        "stage": {
            **_table(Stage),
            "tables": [{"name": name, **_table(kind)} for name, kind in STAGE_TABLES.items()],
            "keyedOnly": [*KEYED_ONLY, *fixed],
        },
        "tables": [
            {"name": name, "optional": name in OPTIONAL, **_table(kind)}
            for name, kind in TABLES.items()
        ],
        "constants": {"help": inspect.getdoc(Constants), "key": _key(CONSTANT)},
        "families": [{"name": name, **_table(kind)} for name, kind in families().items()],
    }


def _table(kind: Any) -> dict[str, Any]:
    keys = [
        {"name": entry.name, "default": entry.default, "required": entry.required}
        | _key(entry.key)
        | {"words": _other_words(entry)}
        for entry in entries(kind).values()
    ]
    return {"help": inspect.cleandoc(kind.__doc__ or "").partition("\n")[0], "keys": keys}


def _other_words(entry: Entry) -> str:
    """Those by which a search finds a key, besides its name and its help."""
    words = [SYNONYMS.get(entry.name, "")]
    if isinstance(entry.key, Choice):
        words += [*entry.key.options, *entry.key.synonyms.values()]
    return " ".join(words)


def _key(key: Key) -> dict[str, Any]:
    kind = next((name for base, name in _KINDS.items() if isinstance(key, base)), "other")
    facts = {"kind": kind, "help": key.help, "example": key.example}
    if isinstance(key, Number):
        facts |= {"low": key.low, "high": key.high, "unit": key.unit}
    if isinstance(key, Choice):
        facts["options"] = key.options
    if isinstance(key, ListOf):
        facts["item"] = _key(key.item)
    return facts
