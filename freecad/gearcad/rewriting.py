"""Changing many of a pair's inputs at once: to a template's, or as a remedy says."""

from typing import Any

from freecad.gearcad import inputs
from freecad.gearcad.fields import Field, NumberField, fields
from gearcad.design.design import Design
from gearcad.design.paths import changed
from gearcad.design.read import from_tables
from gearcad.errors import Remedy


def take_design(pair: Any, design: Design) -> None:
    """Replace the pair's whole design. It keeps its place, and its gears where their roles stay."""
    with pair.Proxy.changing(pair):
        for name, _ in pair.ExpressionEngine:
            if name in fields() or name.startswith(("Stage", "Train_", "Constants_")):
                pair.setExpression(name, None)
        pair.Curve_OutlineSketch = None
        inputs.write_design(pair, design)


def take_remedy(pair: Any, remedy: Remedy) -> None:
    """Set a remedy's keys. One that has a property is set even while another value is wrong."""
    own = {each.path: each for each in fields().values() if each.family in (None, pair.Curve_Type)}
    if own.keys() >= remedy.keys():
        values = {path: _held(own[path], value) for path, value in remedy.items()}
        with pair.Proxy.changing(pair):
            for path, value in values.items():
                pair.setExpression(own[path].name, None)
                own[path].write(pair, value)
        return
    tables, folder = inputs.read_tables(pair)
    design = from_tables(changed(tables, remedy), folder)
    with pair.Proxy.changing(pair):
        for path in own.keys() & remedy.keys():
            pair.setExpression(own[path].name, None)
        inputs.write_design(pair, design)
        if pair.Curve_OutlineSketch:
            pair.Curve_OutlinePath = ""


def _held(field: Field, value: Any) -> Any:
    """A remedy's value as its property holds it. A length may come as text, with its unit."""
    if value is None:
        return field.entry.default
    return field.key.read(value) if isinstance(field, NumberField) else value
