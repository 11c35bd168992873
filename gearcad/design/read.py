"""From a design file, or a dict of the same shape, to a checked `Design`."""

import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

# Importing a family registers it.
from gearcad.design import curves, data_curves, formula_curves  # noqa: F401
from gearcad.design.design import FORMAT, OF_A_SET, TABLES, Design
from gearcad.design.keys import UNIT_SYNONYMS, Choice, Length, Table, Text, entries
from gearcad.design.paths import changed
from gearcad.design.profile import Curve, families
from gearcad.design.stage import INHERITING, STAGE_TABLES, Stage
from gearcad.design.teeth import Teeth
from gearcad.errors import DesignError, SlipError
from gearcad.results import Finding
from gearcad.text import WINDOWS_CODE_PAGE, decode, did_you_mean, encoding_of, read_bytes, spell

MAX_BYTES = 1_000_000
CURVE_FILES = dict.fromkeys((".svg", ".dxf"), "outline") | dict.fromkeys(
    (".csv", ".tsv", ".xlsx"), "table"
)
"""The family of curve that reads each kind of file."""
Source = str | os.PathLike[str] | Mapping[str, Any] | Design

_UNITS = Choice("", options=("mm", "in"), synonyms=UNIT_SYNONYMS)
_FAMILY_SYNONYMS = {
    "circle": "round circular",
    "ellipse": "elliptic elliptical",
    "pascal": "limacon limaçon",
    "formula": "polar equation",
    "table": "points csv xlsx",
    "outline": "drawing dxf svg path",
}
_SET_TABLES = {
    "sun": "[curve], [teeth] and [driver] describe the sun of a planetary set.",
    **dict.fromkeys(
        ("planet", "planets"), "[planetary] counts the planets, and [driven] describes their body."
    ),
}
_BARE_QUANTITY = re.compile(
    r"^([ \t]*[\w.]{1,60}[ \t]*=[ \t]*)"
    r"([+-]?\d{1,20}(?:,\d{1,20}|(?:[.,]\d{1,20})?[ \xa0]?(?:mm|cm|µm|in|inch|°|deg|rad)))"
    r"(?=[ \t]*(?:#|$))",
    re.MULTILINE,
)
_ODD_SPACE = re.compile(r"^([\w. \t\xa0]{1,80}=)[ \t\xa0]*", re.MULTILINE)
_LONG_DOTTED_KEY = re.compile(r"^[ \t]*\[*(?:[^.=\n#,]{1,200}+\.){50}", re.MULTILINE)


def load_design(source: Source, changes: Mapping[str, Any] | None = None) -> Design:
    """The checked design in a file, a dict or a `Design`, after any ``changes`` to dotted keys."""
    if isinstance(source, Design):
        return from_tables(changed(source.to_dict(), changes), source.folder) if changes else source
    if isinstance(source, Mapping):
        return from_tables(changed(source, changes or {}))
    if not isinstance(source, str | os.PathLike):
        raise DesignError("design", f"it must be a path, a dict or a Design, not {spell(source)}.")
    path = Path(source)
    if path.suffix.lower() in CURVE_FILES:
        cause = f"this is a curve, not a design. `gearcad build {path.name}` makes a design for it."
        raise DesignError("design", cause)
    content = read_bytes(path, "design", MAX_BYTES)
    tables = parse_toml(decode(content), path.name)
    design = from_tables(changed(tables, changes or {}), path.absolute().parent)
    design = replace(design, _file_name=path.name)
    return _remark_on_code_page(design) if encoding_of(content) == WINDOWS_CODE_PAGE else design


def parse_toml(text: str, name: str = "design") -> dict[str, Any]:
    """A design file's tables, unchecked. ``12 mm`` and ``0,5`` are taken as if they had quotes."""
    if len(text) > MAX_BYTES:
        raise DesignError(name, f"a design may hold at most {MAX_BYTES / 1e6:g} MB.")
    try:
        if _LONG_DOTTED_KEY.search(text):  # The TOML reader takes quadratic time on these.
            raise RecursionError
        return tomllib.loads(quote_quantities(text))
    except tomllib.TOMLDecodeError as error:
        problem = str(error).replace("end of document", f"line {text.count(chr(10)) + 1}, the last")
        place = re.search(r"line (\d+)", problem)
        line = text.split("\n")[int(place[1]) - 1].strip()[:80] if place else ""
        hint = 'Text needs plain quotes at both ends, as in type = "ellipse".'
        shown = f" The line reads: {line!r}." if line else ""
        raise DesignError(name, f"this is not valid TOML: {problem}.{shown} {hint}") from None
    except (RecursionError, ValueError):
        raise DesignError(name, "a value in it is too long or too deeply nested.") from None


def quote_quantities(text: str) -> str:
    """The text with quotes put round bare quantities, which TOML itself does not allow."""
    text = _ODD_SPACE.sub(lambda key: key[0].replace("\xa0", " "), text)
    return _BARE_QUANTITY.sub(r'\1"\2"', text)


def parse_change(setting: str) -> tuple[str, Any]:
    """The key and value in ``teeth.count=31``. An empty value removes the key."""
    key, equals, text = (part.strip() for part in setting.partition("="))
    if not equals or not key:
        raise DesignError("--set", f"{spell(setting)} must read KEY=VALUE, as in teeth.count=31.")
    try:
        return key, parse_toml(f"value = {text}")["value"] if text else None
    except DesignError:
        return key, text


def from_tables(tables: Mapping[str, Any], folder: Path = Path()) -> Design:
    """Check a design's tables, and convert their lengths to millimetres."""
    tables = {name: table for name, table in tables.items() if table is not None}
    version = tables.pop("format", FORMAT)
    if spell(version).strip('"') not in (str(FORMAT), f"{FORMAT}.0"):
        cause = (
            f"this gearcad reads format {FORMAT}, not {spell(version)}; a newer one may read it."
        )
        raise DesignError("format", cause, {"format": FORMAT})
    inches = is_in_inches(tables)
    tables.pop("units", None)
    stages, constants = tables.pop("stage", ()), tables.pop("constants", {})
    for name in tables:
        if name not in TABLES:
            raise _unknown(str(name), "", [*TABLES, "stage", "constants", "format", "units"])
    if "curve" not in tables and "planetary" not in tables:
        cause = "a design needs a [curve] table. `gearcad new ellipse` writes one to start from."
        raise DesignError("curve", cause)
    if not isinstance(stages, list | tuple):
        raise DesignError("stage", "each stage starts with [[stage]], in double brackets.")
    built: dict[str, Any] = {
        name: _table(name, TABLES[name], table, inches) for name, table in tables.items()
    }
    if "curve" not in built:
        built["curve"] = _round_sun(built.get("teeth"))
    train = [_stage(f"stage.{index}", each, inches) for index, each in enumerate(stages)]
    return Design(**built, stage=train, constants=constants, folder=folder)


def is_in_inches(tables: Mapping[str, Any]) -> bool:
    """Whether a design's plain lengths are."""
    try:
        return _UNITS.read(tables.get("units", "mm")) == "in"
    except ValueError as error:
        raise DesignError("units", f"{error}.", {"units": "mm"}) from None


def _round_sun(teeth: Teeth | None) -> Curve:
    """The sun of a planetary set that gives no curve."""
    count, module = (teeth.count, teeth.metric.module) if teeth else (None, None)
    if not count or not module:
        cause = "a sun without a [curve] is round, and needs both a count and a module."
        remedy = {"teeth.count": 24} if not count else {}
        key = "teeth.module" if count else "teeth.count"
        raise DesignError(key, cause, remedy | ({} if module else {"teeth.module": "2 mm"}))
    return curves.Circle(radius=min(count * module / 2, Length.high))


def _stage(section: str, given: Any, inches: bool) -> Stage:
    if isinstance(given, Stage):
        return given
    values = _values(section, given)
    tables: dict[str, Any] = {}
    for name in STAGE_TABLES.keys() & values.keys():
        path, kind, table = f"{section}.{name}", STAGE_TABLES[name], values.pop(name)
        if name in INHERITING and not isinstance(table, kind):
            tables[name] = _arguments(path, kind, _values(path, table), inches)
        else:
            tables[name] = _table(path, kind, table, inches)
    with _in_section(Stage.section, section):
        return Stage(**_arguments(section, Stage, values, inches), **tables)


def _table(section: str, kind: type[Table], given: Any, inches: bool) -> Table:
    if isinstance(given, kind):
        return given
    values = _values(section, given)
    with _in_section(kind.section, section):
        if kind is Curve:
            kind = _family(values.pop("type", None))
        return kind(**_arguments(section, kind, values, inches))


def _values(section: str, given: Any) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        heading = re.sub(r"\.\d+", "", section)
        raise DesignError(section, f"it must be a table, [{heading}], not {spell(given)}.")
    return {name: value for name, value in given.items() if value is not None}


def _arguments(
    section: str, kind: type[Table], values: Mapping[str, Any], inches: bool
) -> dict[str, Any]:
    """The values by their names in Python, in millimetres. Unknown or missing keys are refused."""
    known = entries(kind)
    for name in values:
        if name not in known:
            raise _unknown(str(name), section, [*known, *(STAGE_TABLES if kind is Stage else ())])
    for entry in known.values():
        if entry.required and entry.name not in values:
            path = f"{section}.{entry.name}"
            raise DesignError(path, f"it is missing. {entry.key.help}", {path: entry.key.example})
    if inches:
        values = {name: known[name].key.from_inches(value) for name, value in values.items()}
        values = {"unit": "in", **values} if "unit" in known else values
    return {known[name].attribute: value for name, value in values.items()}


@contextmanager
def _in_section(usual: str, section: str) -> Iterator[None]:
    """One class serves several tables, so its errors are renamed to the table that it was given."""
    try:
        yield
    except DesignError as error:
        raise error.renamed(usual, section) from None


def _family(name: Any) -> type[Table]:
    known = families()
    try:
        return known[Choice("", options=tuple(known), synonyms=_FAMILY_SYNONYMS).read(name)]
    except SlipError as error:
        cause = f"it is missing; choose from {', '.join(known)}" if name is None else error
        remedy = {"curve.type": error.meant[0]} if error.meant else {}
        raise DesignError("curve.type", f"{cause}.", remedy) from None


def _unknown(name: str, section: str, known: list[str]) -> DesignError:
    tables, within = (STAGE_TABLES, "stage.") if section.startswith("stage.") else (TABLES, "")
    homes = [
        f"[{within}{other}]"
        for other, kind in tables.items()
        if name in entries(kind) and other not in OF_A_SET
    ]
    if not section and name in _SET_TABLES:
        return DesignError(name, f"there is no such table. {_SET_TABLES[name]}")
    if name in entries(Stage) and (within or not homes):
        homes.append("[[stage]], above that stage's own tables" if within else "[[stage]]")
    hint = did_you_mean(name, known)
    if homes or name in ("units", "format"):
        hint = f"; it belongs {'in ' + ' or '.join(homes) if homes else 'above the first table'}"
    path = f"{section}.{name[:60]}" if section else name[:60]
    return DesignError(path, f"there is no such key here{hint}. The keys are {', '.join(known)}.")


def _remark_on_code_page(design: Design) -> Design:
    """A file does not say which code page it is in, and that matters once it holds a name."""
    remarks = [
        Finding(
            "warn",
            "code-page",
            f"The design is not UTF-8, so {path} was read as Windows-1252: "
            f"{spell(value)}. If that is wrong, save the file as UTF-8.",
        )
        for path, key, value in design.given()
        if isinstance(key, Text) and not str(value).isascii()
    ]
    return replace(design, _remarks=tuple(remarks))
