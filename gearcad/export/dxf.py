"""DXF drawings, whose contours are closed polylines of tangent arcs and lines."""

import io

from gearcad.design.output import Output
from gearcad.plane.arcs import to_arcs
from gearcad.plane.outline import Outline
from gearcad.shapes.part import CUT_LAYER, Drawing, Note, Trace
from gearcad.teeth.gears import FIT_SHARE

_COLOURS = {CUT_LAYER: 7, "PITCH": 1, "CENTER": 3, "MARK": 6}
_MILLIMETRES = 4


def dxf_bytes(drawing: Drawing, output: Output) -> bytes:
    """The drawing as a DXF file."""
    import ezdxf

    document = ezdxf.new("R2010", units=_MILLIMETRES)
    space = document.modelspace()
    for layer, items in drawing.items():
        document.layers.add(layer, color=_COLOURS.get(layer, 5))
        on_layer = {"layer": layer}
        for item in items:
            match item:
                case Note():
                    space.add_text(item.text, height=item.height, dxfattribs=on_layer)
                case Trace():
                    rows = [(p.real, p.imag) for p in item.points.tolist()]
                    space.add_lwpolyline(rows, "xy", close=item.closed, dxfattribs=on_layer)
                case Outline(circle=(centre, radius)):
                    space.add_circle((centre.real, centre.imag), radius, on_layer)
                case Outline():
                    arcs = to_arcs(item, (1 - FIT_SHARE) * output.tolerance)
                    rows = zip(arcs.vertices.real, arcs.vertices.imag, arcs.bulges, strict=True)
                    space.add_lwpolyline(rows, "xyb", close=True, dxfattribs=on_layer)
    stream = io.StringIO()
    document.write(stream)
    return document.encode(stream.getvalue())
