"""A drawing or a table as the page shows it, for the user to pick its outline and its axis."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from gearcad.design.data_curves import Drawn, Tabulated
from gearcad.design.design import Design
from gearcad.design.read import from_tables
from gearcad.errors import DesignError
from gearcad.explore.editing import edited
from gearcad.importers.columns import read_rows
from gearcad.importers.drawing_file import read_drawing
from gearcad.importers.outline import naming_the_file
from gearcad.importers.strokes import flattened
from gearcad.importers.which_outline import choose_outline, offered_outlines
from gearcad.mechanism.first_design import file_tables, first_mechanism
from gearcad.numerics import Points, columns
from gearcad.parts.svg_paths import polygon_path
from gearcad.studio.answers import remedy_buttons
from gearcad.studio.mending import notice_of

_MOST_STROKES, _MOST_POINTS = 40_000, 5000
"""No more are drawn behind the curves that can be picked, or of a table's rows."""
_PICKED_KEYS = {"choice", "center", "scale", "unit", "layer", "close", "smoothing", "fit", "steps"}
_TABLE_KEYS = {"columns", "pick", "sheet", "angle_unit", "span", "join", "lobes"}


def file_design(path: Path, picks: Mapping[str, Any]) -> Design:
    """A design that has only the file's curve, with the keys that were picked for reading it."""
    for key in picks:
        table, _, name = key.partition(".")
        if table == "curve" and name not in _PICKED_KEYS | _TABLE_KEYS:
            raise DesignError(key[:60], "it is not a key that says how to read a file.")
        if table not in ("curve", "teeth", "mate", "driver", "driven"):
            raise DesignError(key[:60], "set it once the design is made.")
    own = {key: value for key, value in picks.items() if key.startswith("curve.")}
    return from_tables(file_tables(path, own), path.parent)


def first_text(path: Path, picks: Mapping[str, Any]) -> dict[str, Any]:
    """A design for the file, as ``gearcad build`` would choose it."""
    file_design(path, picks)
    asked = {key: value for key, value in picks.items() if value is not None}
    mechanism, chosen = first_mechanism(path, asked)
    text = edited(f"# Gears from {path.name}.\n", mechanism.design.to_dict())
    return {"text": text, "notice": notice_of("gearcad chose", chosen)}


def pickable(design: Design) -> dict[str, Any]:
    """In the coordinates of ``curve.center``. A law or a polar table has nothing to pick."""
    curve = design.curve
    if isinstance(curve, Drawn):
        with naming_the_file(curve):
            return _drawing(curve, design.folder)
    if not isinstance(curve, Tabulated):
        raise DesignError("curve.type", "only a drawing or a table has an axis to pick.")
    points = read_rows(replace(curve, center=None), design.folder).points
    if points is None:
        return {"outlines": []}
    points = points[:: 1 + len(points) // _MOST_POINTS]
    whole = _outline(points, not curve.span) | {"hole": None}
    return {"outlines": [whole], "choice": 1, "box": _box(points), "yDown": False, "notes": []}


def _drawing(curve: Drawn, folder: Path) -> dict[str, Any]:
    """The drawing's lines, the curves that can be picked, and the one that gearcad would take."""
    drawing = read_drawing(curve, folder)
    offered = offered_outlines(curve, drawing.figures)
    choice = None
    if not offered:
        choose_outline(curve, drawing.figures)  # It words what is wrong.
    with suppress(DesignError):  # If several could be meant, the user must pick one.
        meant = choose_outline(curve, drawing.figures).chain
        unlike = [
            abs(each.area - meant.area) + abs(each.centroid - meant.centroid) for each, _ in offered
        ]
        choice = 1 + int(np.argmin(unlike))
    strokes = np.concatenate([figure.strokes for figure in drawing.figures])
    return {
        "outlines": [
            _outline(flattened(chain.strokes), chain.closed)
            | {"hole": hole and {"x": hole.centre.real, "y": hole.centre.imag, "size": hole.size}}
            for chain, hole in offered
        ],
        "choice": choice,
        "lines": "".join(polygon_path(each, False) for each in strokes[:_MOST_STROKES]),
        "box": _box(np.concatenate([chain.points for chain, _ in offered])),
        "yDown": drawing.y_down,
        "notes": [
            {"message": each.message, **remedy_buttons(each.remedy, each.options)}
            for each in drawing.findings
        ],
    }


def _outline(points: Points, closed: bool) -> dict[str, Any]:
    left, bottom, right, top = _box(points)
    line = shapely.LineString(columns(points)).simplify(2e-4 * (right - left + top - bottom))
    path = polygon_path(shapely.get_coordinates(line) @ [1, 1j], closed)
    return {"path": path, "size": [right - left, top - bottom]}


def _box(points: Points) -> list[float]:
    return [float(edge(axis)) for edge in (np.min, np.max) for axis in (points.real, points.imag)]
