"""A design as a pair's properties, and back."""

import hashlib
import json
from pathlib import Path
from typing import Any

from freecad.gearcad import stages
from freecad.gearcad.fields import NOT_GIVEN, FileField, NumberField, constants_field, fields, offer
from freecad.gearcad.sketches import path_data
from gearcad.design.design import OF_A_SET, Design, named_files
from gearcad.design.profile import families
from gearcad.design.read import from_tables

_INLINE = ("points", "path")


def add_inputs(pair: Any) -> None:
    """Give the pair every input that it lacks: all when it is new, and later any new keys."""
    if "Curve_Type" not in pair.PropertiesList:
        tip = "The family of the driver's pitch curve. [curve.type]"
        pair.addProperty("App::PropertyEnumeration", "Curve_Type", "Curve", tip)
        tip = "A sketch as the pitch curve, about the sketch's origin. It replaces a file or path."
        pair.addProperty("App::PropertyLinkGlobal", "Curve_OutlineSketch", "Curve", tip)
    offer(pair, "Curve_Type", list(families()))
    for field in fields().values():
        field.add(pair)
    constants_field().add(pair)
    show_relevant(pair)


def show_relevant(pair: Any) -> None:
    """Show the properties of the chosen family, stages and planetary set, and hide the others."""
    stages.add_stage_inputs(pair)
    _show_family(pair)
    _show_set_bodies(pair)


def input_changed(pair: Any, name: str) -> None:
    """Keep the other inputs in step with one that the user has edited."""
    field = fields().get(name)
    if name == "Curve_Type":
        _show_family(pair)
    elif name == "Planetary_Type":
        _show_set_bodies(pair)
    elif name == stages.COUNT:
        stages.add_stage_inputs(pair)
    elif name == "Curve_OutlineSketch" and pair.Curve_OutlineSketch:
        pair.Curve_Type = "outline"
    elif isinstance(field, NumberField) and field.switch:
        setattr(pair, field.switch, True)


def write_design(pair: Any, design: Design) -> None:
    """Set the pair's inputs. Those of a table that the design lacks are left out."""
    pair.Curve_Type = design.curve.type
    _show_family(pair)
    for field in fields().values():
        table = getattr(design, field.section)
        if table and field.family in (None, design.curve.type):
            value = getattr(table, field.entry.name)
            if value and isinstance(field, FileField):
                value = str((design.folder / value).absolute())
            field.write(pair, value)
        elif not table:
            field.write(pair, field.entry.default)
    constants_field().write(pair, dict(design.constants))
    stages.write_stages(pair, design)
    _show_set_bodies(pair)


def read_design(pair: Any) -> Design:
    """The checked design that the pair's inputs stand for."""
    return from_tables(*read_tables(pair))


def read_tables(pair: Any) -> tuple[dict[str, Any], Path]:
    """The same design, unchecked, and the folder of the files that it names."""
    tables: dict[str, dict[str, Any]] = {"curve": {"type": pair.Curve_Type}}
    blank: dict[str, dict[str, Any]] = {}
    folder = Path()
    for field in fields().values():
        if field.family not in (None, pair.Curve_Type):
            continue
        value = field.read(pair)
        if value and isinstance(field, FileField):
            folder, value = Path(value).parent, Path(value).name
        if value is None or value == field.entry.default:
            continue
        # A required 0 counts only if something else asks for its table: [pump] may be left out.
        owner = blank if field.entry.required and not value else tables
        owner.setdefault(field.section, {})[field.entry.name] = value
    for section, table in tables.items():
        table.update(blank.get(section, {}))
    curve = tables["curve"]
    if pair.Curve_Type == "outline" and pair.Curve_OutlineSketch:
        curve["path"] = path_data(pair.Curve_OutlineSketch)
    if any(name in curve for name in _INLINE):
        curve.pop("file", None)  # FreeCAD has no way to empty a property that holds a file.
    further, their_folder = stages.read_stages(pair)
    whole = {**tables, "constants": constants_field().read(pair), "stage": further}
    return whole, their_folder or folder


def data_files(design: Design) -> dict[str, bytes]:
    """The content of the files that the design names."""
    return {name: (design.folder / name).read_bytes() for name in named_files(design).values()}


def stamp_of(design: Design) -> str:
    """The same for two designs only if they give the same gears."""
    text = json.dumps(design.to_dict(), sort_keys=True)
    for name, content in data_files(design).items():
        # FreeCAD renames a file when another in the document has its name.
        text = text.replace(json.dumps(name), hashlib.sha256(content).hexdigest())
    return hashlib.sha256(text.encode()).hexdigest()


def _show_set_bodies(pair: Any) -> None:
    """A key of [ring] or [carrier] that is left over stays in view, since it will be refused."""
    for field in (each for each in fields().values() if each.section in OF_A_SET):
        is_shown = pair.Planetary_Type != NOT_GIVEN or field.read(pair) != field.entry.default
        for name in field.property_names:
            pair.setPropertyStatus(name, "-Hidden" if is_shown else "Hidden")


def _show_family(pair: Any) -> None:
    owners = {
        name: field.family
        for field in fields().values()
        for name in field.property_names
        if field.family
    }
    for name, family in {**owners, "Curve_OutlineSketch": "outline"}.items():
        pair.setPropertyStatus(name, "-Hidden" if family == pair.Curve_Type else "Hidden")
