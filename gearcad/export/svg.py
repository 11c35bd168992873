"""SVG drawings at true size, with their arcs kept."""

from html import escape

import numpy as np

from gearcad.design.output import Output
from gearcad.geometry.arcs import Polyline
from gearcad.geometry.extent import extent_of
from gearcad.geometry.outline import Outline
from gearcad.manufacture.cut_path import Circle, cut_path
from gearcad.numerics import Points
from gearcad.parts.part import CUT_LAYER, Drawing, GuideLine, Note
from gearcad.text import LENGTH_UNITS

_COLOURS = {CUT_LAYER: "#000", "PITCH": "#f00", "CENTER": "#0a0", "MARK": "#c0c"}
_MARGIN = 2.0
_LINE = 0.05
"""Both in millimetres."""


def svg_bytes(drawing: Drawing, output: Output) -> bytes:
    """A group for each layer. One user unit is one of the output's units."""
    scale = 1 / LENGTH_UNITS[output.units]
    groups, extremes = [], []
    for layer, items in drawing.items():
        shapes = []
        for item in items:
            path = cut_path(item, output, layer == CUT_LAYER) if isinstance(item, Outline) else item
            shapes.append(_element(path, scale))
            extremes.append(_outermost_points(path))
        groups.append(
            f'<g id="{layer}" color="{_COLOURS.get(layer, "#00f")}" stroke="currentColor">'
            f"{''.join(shapes)}</g>"
        )
    corner, opposite = extent_of((each.conj() * scale for each in extremes), _MARGIN * scale)
    size = opposite - corner
    width, height = f"{size.real:.4f}", f"{size.imag:.4f}"
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<svg xmlns="http://www.w3.org/2000/svg" '
        f'width="{width}{output.units}" height="{height}{output.units}" '
        f'viewBox="{corner.real:.4f} {corner.imag:.4f} {width} {height}" fill="none" '
        f'stroke-width="{_LINE * scale:.4g}">\n' + "\n".join(groups) + "\n</svg>\n"
    ).encode()


def _element(path: Note | GuideLine | Circle | Polyline, scale: float) -> str:
    def at(point: complex) -> str:
        return f"{point.real * scale:.9g} {0.0 - point.imag * scale:.9g}"

    match path:
        case Note(text, position, height):
            return (
                f'<text transform="translate({at(position)})" stroke="none" '
                f'fill="currentColor" font-size="{1.2 * height * scale:.4g}" '
                f'font-family="sans-serif" '
                f'text-anchor="middle" dominant-baseline="central">{escape(text)}</text>'
            )
        case GuideLine(points, closed):
            return f'<path d="M{" ".join(map(at, points.round(4).tolist()))}{"Z" * closed}"/>'
        case Circle(centre, radius):
            x, y = at(centre).split()
            return f'<circle cx="{x}" cy="{y}" r="{radius * scale:.9g}"/>'
    starts, ends = path.vertices.tolist(), np.roll(path.vertices, -1).tolist()
    steps = [f"M{at(starts[0])}"]
    for start, end, bulge in zip(starts, ends, path.bulges.tolist(), strict=True):
        if abs(bulge * (end - start)) < 1e-6:
            steps.append(f"L{at(end)}")
            continue
        radius = abs(end - start) * (1 + bulge * bulge) / (4 * abs(bulge)) * scale
        steps.append(f"A{radius:.10g} {radius:.10g} 0 {abs(bulge) > 1:d} {bulge < 0:d} {at(end)}")
    return f'<path d="{"".join(steps)}Z"/>'


def _outermost_points(path: Note | GuideLine | Circle | Polyline) -> Points:
    match path:
        case Note(text, position, height):
            return position + height * np.array([-0.5, 0.5]) * complex(len(text), 2)
        case GuideLine(points):
            return points
    return path.outline().spans.ravel()
