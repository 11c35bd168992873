"""A drawing's figures in millimetres: its file, its unit and its layer."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from gearcad.errors import Option
from gearcad.importers.chains import size_of
from gearcad.importers.dxf import read_dxf
from gearcad.importers.path import path_strokes
from gearcad.importers.settings import DrawingSettings
from gearcad.importers.spline import rounding_step
from gearcad.importers.strokes import Drawing, Figure
from gearcad.importers.svg import read_svg
from gearcad.importers.which_outline import layers_named, working_layer
from gearcad.results import Finding
from gearcad.text import LENGTH_UNITS, decode, read_bytes, spell

MAX_BYTES = 20_000_000


@dataclass(frozen=True)
class ScaledDrawing:
    """The figures that the design asks for, with the file's own direction of y."""

    name: str
    figures: list[Figure]
    y_down: bool
    scale: float
    """Millimetres to one of the file's units, with ``curve.scale``."""
    rounding: float
    """The step to which its coordinates were rounded, in millimetres."""
    stated_unit: str
    notes: list[str]
    findings: list[Finding]


def drawing_name(outline: DrawingSettings) -> str:
    return "the path" if outline.file is None else Path(outline.file).name


def read_drawing(outline: DrawingSettings, folder: Path) -> ScaledDrawing:
    """Faults of the file are ValueErrors."""
    name = drawing_name(outline)
    drawing, is_svg = _read(outline, folder)
    unit, findings = _unit(outline, drawing, is_svg, name)
    figures = _on_layer(outline, drawing, name)
    starts = np.concatenate([figure.strokes[:, 0] for figure in figures])
    rounding = rounding_step(np.r_[starts.real, starts.imag]) * unit
    scaled = [replace(figure, strokes=figure.strokes * unit) for figure in figures]
    return ScaledDrawing(
        name, scaled, is_svg, unit, rounding, drawing.unit_name, drawing.notes, findings
    )


def _read(outline: DrawingSettings, folder: Path) -> tuple[Drawing, bool]:
    """The drawing, and whether it is an SVG."""
    if outline.file is None:
        drawing = Drawing(unit=1.0, unit_name="mm")
        drawing.add(Figure("", path_strokes(outline.path or "")))
        return drawing, False
    content = read_bytes(folder / outline.file, "curve.file", MAX_BYTES)
    if content.startswith((b"AC10", b"\x1f\x8b", b"%PDF", b"PK\3\4")):
        raise ValueError("it is a DWG, a PDF or a compressed file. Save it as DXF or plain SVG")
    if not content.strip():
        raise ValueError("it is empty. Export it again")
    if decode(content[:4000]).lstrip().startswith("<"):
        return read_svg(content, outline.layer), True
    return read_dxf(content, outline.layer), False


def _unit(
    outline: DrawingSettings, drawing: Drawing, is_svg: bool, name: str
) -> tuple[float, list[Finding]]:
    """Millimetres to one of the drawing's units."""
    scale, given = outline.scale or 1.0, LENGTH_UNITS.get(outline.unit or "")
    if drawing.unit is None:
        unit, finding = _unstated_unit(outline, drawing, is_svg, name)
        return unit * scale, [finding]
    # An inch design sets the unit by itself, and may well use a metric drawing.
    if given and outline.unit != "in" and not math.isclose(given, drawing.unit):
        cause = f"{name} says that it is in {drawing.unit_name}. If that is wrong, scale it."
        raise outline.refusal("unit", cause, unit=None, scale=scale * given / drawing.unit)
    message = f"{name} is in {drawing.unit_name}, as it says itself."
    differs = not math.isclose(given or 1.0, drawing.unit)
    return drawing.unit * scale, [Finding("info", "outline-unit", message)] * differs


def _unstated_unit(
    outline: DrawingSettings, drawing: Drawing, is_svg: bool, name: str
) -> tuple[float, Finding]:
    """pt and px say what a page's pixels are. Any other unit is that of the coordinates."""
    unit = outline.unit or ("px" if is_svg else "mm")
    is_of_page, is_zoomed = unit in ("pt", "px"), not math.isclose(drawing.pixels, 1)
    size = LENGTH_UNITS[unit] * (drawing.pixels if is_of_page else 1)
    spelled = {"px": "pixels, 96 to the inch", "pt": "points, 72 to the inch"}.get(unit, unit)
    message = (
        f"{name} states no {'size on paper' if is_svg else 'unit'}, and was read in {spelled}."
    )
    if is_zoomed and is_of_page:
        message += f" Its viewBox makes each of its units {size:.6g} mm."
    if outline.unit or outline.scale:
        # An inch design gives this unit without a word from the user.
        if unit != "in" or not is_zoomed:
            return size, Finding("info", "outline-unit", message)
        message += " Its page gives another size in pixels."
    readings = {"px": "as browsers and Inkscape save", "pt": "as Illustrator saves"}
    readings = readings if is_svg else {"mm": "as it was read", "in": "25.4 times as large"}
    options = (Option({"curve.unit": each}, how) for each, how in readings.items())
    return size, Finding("warn", "outline-unit", message).offering(options)


def _on_layer(outline: DrawingSettings, drawing: Drawing, name: str) -> list[Figure]:
    wanted = outline.layer
    chosen = [
        each for each in drawing.figures if not wanted or each.layer.lower() == wanted.lower()
    ]
    if chosen and size_of(np.concatenate([each.strokes for each in chosen])):
        return chosen
    if wanted is None:
        raise ValueError("it holds no lines, arcs or curves. Text and images are not read")
    cause = f"{name} has no curves in {spell(wanted)}.{layers_named(drawing.figures)}"
    layer = working_layer(drawing.figures)
    raise outline.refusal("layer", cause, **({"layer": layer} if layer else {}))
