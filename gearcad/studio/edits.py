"""What the page's controls do to the design's text."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from gearcad.design.curves import Periodic
from gearcad.design.design import TABLES
from gearcad.design.keys import Length, entries
from gearcad.design.profile import families
from gearcad.design.read import is_in_inches, parse_change, parse_toml
from gearcad.design.stage import KEYED_ONLY
from gearcad.errors import DesignError, millimetres
from gearcad.explore.editing import edited
from gearcad.mechanism.build import pitch_mechanism
from gearcad.studio.design_folder import DesignFolder

_MOST_REMEDIES = 4
_SEEDS = ("cos", "columns", "points", "path")
"""Optional keys without which a family would start as a circle, or would need a file."""


def typed(text: str, key: str, entry: str) -> str:
    """A key set to what was typed in its field, which is read as ``--set`` would read it."""
    return edited(text, {key: parse_change(f"value={entry}")[1]})


def with_table(design_folder: DesignFolder, text: str, template: str, section: str) -> str:
    """An optional table switched on, or one more stage, with values that work."""
    if section == "stage":
        stages = parse_toml(text).get("stage", [])
        place = len(stages) if isinstance(stages, list) else 0
        return _with_remedies(design_folder, edited(text, {f"stage.{place}": {}}), template)
    if section not in TABLES:
        raise DesignError(section[:60], "there is no such table.")
    return _with_remedies(
        design_folder, edited(text, {section: _examples(TABLES[section], text)}), template
    )


def with_family(
    design_folder: DesignFolder, text: str, template: str, family: str, table: str = "curve"
) -> str:
    """Another type of curve, which starts from its examples. A stage's curve may also be none."""
    stage = re.fullmatch(r"(stage\.\d+)\.curve", table)
    if not stage and table != "curve":
        raise DesignError(table[:60], "there is no such curve.")
    if stage and not family:
        removed = edited(text, {f"{stage[1]}.{name}": None for name in ("curve", *KEYED_ONLY)})
        return _with_remedies(design_folder, removed, template)
    if family not in families():
        raise DesignError("curve.type", f"it must be one of {', '.join(families())}.")
    kind: Any = families()[family]
    values = {"type": family, **_examples(kind, text)}
    for name in _SEEDS:
        if name in entries(kind):
            values[name] = entries(kind)[name].key.example
    if stage:
        return _with_remedies(
            design_folder, edited(edited(text, {table: None}), {table: values}), template
        )
    # An oval stays one. With more lobes, the examples would bend too tightly for teeth.
    present = parse_toml(text).get("curve")
    is_oval = isinstance(present, dict) and present.get("lobes") == 2
    kept = ("lobes",) if is_oval and issubclass(kind, Periodic) else ()
    return _with_remedies(design_folder, with_curve(text, values, kept), template)


def with_curve(
    text: str, values: Mapping[str, Any], kept: tuple[str, ...] = (), table: str = "curve"
) -> str:
    """The text with those keys in a curve's table, and of its present ones only the ``kept``."""
    names = [name for name in table_in(text, table) if name not in kept]
    changes = dict.fromkeys(names) | dict(values)
    return edited(text, {f"{table}.{name}": value for name, value in changes.items()})


def table_in(text: str, path: str) -> Mapping[str, Any]:
    """The keys that a design's text gives in the table of that dotted name."""
    table: Any = parse_toml(text)
    with suppress(LookupError, TypeError):
        for step in path.split("."):
            table = table[int(step) if step.isdecimal() else step]
        return table if isinstance(table, Mapping) else {}
    return {}


def _examples(kind: Any, text: str) -> dict[str, Any]:
    """Values for the keys that a table must have. They are in millimetres, whatever the design."""
    needed = [each for each in entries(kind).values() if each.starts_given]
    examples = {each.name: each.key.example for each in needed}
    if not is_in_inches(parse_toml(text)):
        return examples
    lengths = (each for each in needed if isinstance(each.key, Length))
    examples |= {each.name: millimetres(each.key.example) for each in lengths}
    return examples | ({"unit": "mm"} if "unit" in entries(kind) else {})


def _with_remedies(design_folder: DesignFolder, text: str, template: str) -> str:
    """The text with the remedies taken that make it valid, or else as it was."""
    trial = text
    for _ in range(_MOST_REMEDIES):
        try:
            pitch_mechanism(design_folder.design(trial, template), quick=True)
        except DesignError as error:
            if not error.remedy or any("." not in key for key in error.remedy):
                break
            trial = edited(trial, error.remedy)
        else:
            return trial
    return text
