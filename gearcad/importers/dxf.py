"""The strokes in a DXF file's model space, seen from above. Faults are ValueErrors."""

import io
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import Any

import numpy as np
from scipy.interpolate import make_interp_spline

from gearcad.importers import strokes
from gearcad.importers.strokes import Drawing, Figure, Placement
from gearcad.numerics import TURN, Points
from gearcad.text import WINDOWS_CODE_PAGE, decode, encoding_of

MAX_DEPTH = 20
MAX_ENTITIES = 60_000
MAX_FIT_POINTS = 5000
MAX_TAGS = 1_500_000
"""Pairs of a group code and a value. A polyline of the most pieces takes 600,000."""
_UNITS = {
    1: (25.4, "inches"),
    2: (304.8, "feet"),
    4: (1.0, "mm"),
    5: (10.0, "cm"),
    6: (1000.0, "metres"),
    8: (25.4e-6, "µin"),
    9: (0.0254, "mils"),
    10: (914.4, "yards"),
    13: (0.001, "µm"),
    14: (100.0, "dm"),
}
_BINARY = b"AutoCAD Binary DXF"
_SUBCLASSES = {"LWPOLYLINE": "AcDbPolyline", "SPLINE": "AcDbSpline", "ELLIPSE": "AcDbEllipse"}
"""The entities that came after R12, which ezdxf reads only under their subclass markers."""
_SHARED_CODES = (6, 8, 48, 60, 62, 67, 370)
"""The group codes that belong to every entity, such as its layer and its colour."""
_NOT_ATTRIBUTES = {100, 102, *range(1000, 1072)}
"""The group codes of markers, of an application's groups, and of extended data."""
_R12 = "AC1009"
_FRAME_VERTEX = 16
_HATCH_SAG = 1e-5
"""Of a fill's size: how closely a polyline follows its edge."""


def read_dxf(content: bytes, wanted: str | None) -> Drawing:
    """Layers that are off or frozen are left out, unless one is ``wanted``."""
    try:
        from ezdxf.document import Drawing as Document
        from ezdxf.lldxf.tagger import ascii_tags_loader, binary_tags_loader
    except ImportError:
        raise ValueError("reading DXF needs ezdxf. Install it, or save as SVG") from None
    drawing = Drawing()
    try:
        if content.startswith(_BINARY):
            tags, states_unit = binary_tags_loader(content), b"$INSUNITS" in content
        else:
            text = "\n".join(line.rstrip() for line in _decoded(content).lstrip("\n").split("\n"))
            tags, states_unit = ascii_tags_loader(io.StringIO(text)), "$INSUNITS" in text
        document = Document.load(_completed(_bounded(tags)))
        # ezdxf supplies a missing header, and that says metres.
        code = document.header.get("$INSUNITS", 0) if states_unit else 0
        drawing.unit, drawing.unit_name = _UNITS.get(code, (None, ""))
        layers = {_layer_name(layer.dxf.name).lower(): layer for layer in document.layers}
        layers.pop((wanted or "").lower(), None)
        off = {name for name, layer in layers.items() if layer.is_off()}
        off |= {"defpoints"} - {(wanted or "").lower()}
        frozen = {name for name, layer in layers.items() if layer.is_frozen()}
        _Collector(drawing, off, frozen).collect(document.modelspace(), Placement(), "0", 0)
        if not drawing.figures:
            _add_hatches(drawing, document.modelspace().query("HATCH"), off | frozen)
    except ValueError as error:
        raise ValueError(str(error)[:200].rstrip(".")) from None
    except Exception as error:  # A damaged file makes ezdxf raise anything at all.
        reason = " ".join(str(error).split())[:120].rstrip(".") or "it ends too soon"
        raise ValueError(f"it cannot be read as DXF ({reason}). Export it again") from None
    return drawing


def _bounded(tags: Iterable[Any]) -> Iterator[Any]:
    """An entity or a value takes a few bytes in the file, and hundreds in memory."""
    count = 0
    for index, tag in enumerate(tags):
        if index >= MAX_TAGS:
            raise ValueError(f"it has over {MAX_TAGS:,} values. Save the pitch curve alone")
        if (count := count + (tag.code == 0)) > MAX_ENTITIES:
            raise ValueError(f"it has over {MAX_ENTITIES:,} entities. Save the pitch curve alone")
        yield tag


def _decoded(content: bytes) -> str:
    """Before AutoCAD 2007, text is in the code page that the header names."""
    from ezdxf.tools.codepage import toencoding

    page = re.search(rb"\$DWGCODEPAGE\s+3\s+(\w{1,20})", content[:100_000])
    if not page or encoding_of(content) != WINDOWS_CODE_PAGE:
        return decode(content)
    return decode(content.decode(toencoding(page[1].decode()), errors="replace").encode())


def _layer_name(name: str) -> str:
    """Letters outside the code page are written as escapes, such as \\\\U+00E4."""
    from ezdxf.lldxf.encoding import decode_mif_to_unicode, has_mif_encoding

    name = re.sub(r"\\U\+([0-9A-Fa-f]{4})", lambda found: chr(int(found[1], 16)), name)
    return str(decode_mif_to_unicode(name)) if has_mif_encoding(name) else name


def _completed(tags: Iterable[Any]) -> Iterator[Any]:
    """The tags with what scripts leave out: subclass markers, the section round them, and EOF."""
    from ezdxf.lldxf.types import DXFTag

    entities: list[list[Any]] = []
    for tag in tags:
        if tag.code == 0:
            entities.append([])
        if entities:
            entities[-1].append(tag)
    kinds = [entity[0].value for entity in entities]
    is_bare = bool(kinds) and "SECTION" not in kinds
    is_r12 = _version(entities[0] if entities else []) <= _R12
    yield from [DXFTag(0, "SECTION"), DXFTag(2, "ENTITIES")] * is_bare
    for kind, (first, *rest) in zip(kinds, entities, strict=True):
        if kind == "EOF":
            break
        if kind in _SUBCLASSES and all(tag.code != 100 for tag in rest):
            shared = [tag for tag in rest if tag.code in _SHARED_CODES]
            own = [tag for tag in rest if tag.code not in (*_SHARED_CODES, 5)]
            rest = [DXFTag(100, "AcDbEntity"), *shared, DXFTag(100, _SUBCLASSES[kind]), *own]
        if kind in _SUBCLASSES and is_r12:
            # In such a file ezdxf reads the points after the markers, and all else before them.
            rest = [*(tag for tag in rest if tag.code not in _NOT_ATTRIBUTES), *rest]
        yield from (first, *rest)
    if is_bare and "ENDSEC" not in kinds:
        yield DXFTag(0, "ENDSEC")
    if is_bare or "EOF" in kinds or kinds[-1:] == ["ENDSEC"]:  # Otherwise it was cut short.
        yield DXFTag(0, "EOF")


def _version(header: list[Any]) -> str:
    """A file that states none is taken for R12."""
    pairs = pairwise(tag.value for tag in header)
    return next((str(value) for name, value in pairs if name == "$ACADVER"), _R12)


@dataclass(frozen=True)
class _Collector:
    """Adds what a CAD program would show. Layers are named in lower case."""

    drawing: Drawing
    off: set[str]
    frozen: set[str]

    def collect(
        self, entities: Any, placement: Placement, owner: str, depth: int, unlit: bool = False
    ) -> None:
        """An entity on layer 0 takes the layer of its block, the ``owner``."""
        if depth > MAX_DEPTH:
            raise ValueError("its blocks hold each other without end")
        for entity in entities:
            self.drawing.spend(1)
            if not entity.dxf.is_supported("layer"):
                continue
            layer = owner if entity.dxf.layer == "0" else _layer_name(entity.dxf.layer)
            is_off = layer.lower() in self.off
            if layer.lower() in self.frozen or entity.dxf.get("invisible", 0):
                continue
            # Freezing a block's layer hides all of it. Turning it off hides only what takes it.
            if entity.dxftype() == "INSERT":
                self.drawing.spend(20 * entity.mcount)
                for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                    matrix = copy.matrix44()
                    inner = Placement(_flat(matrix.origin), _axis(matrix.ux), _axis(matrix.uy))
                    block = entity.block() or ()
                    self.collect(block, placement @ inner, layer, depth + 1, unlit or is_off)
            elif not is_off and (drawn := _strokes(entity, self.drawing)) is not None:
                self.drawing.add(Figure(layer, placement(drawn), in_unlit_block=unlit))


def _add_hatches(drawing: Drawing, hatches: Any, hidden: set[str]) -> None:
    """For a drawing whose shapes are only filled: the edges of those fills."""
    from ezdxf.path import from_hatch

    for hatch in (each for each in hatches if _layer_name(each.dxf.layer).lower() not in hidden):
        for path in from_hatch(hatch):
            drawing.spend(len(path))
            size = np.abs(_level(path.control_vertices()) - _flat(path.start)).max(initial=0)
            flattened = path.flattening(_HATCH_SAG * size, 16) if size else ()
            vertices = _level(islice(flattened, strokes.MAX_STROKES + 2))  # Enough to be refused.
            drawing.add(Figure(_layer_name(hatch.dxf.layer), strokes.polyline(vertices)))


def _flat(vector: Any) -> complex:
    return complex(vector[0], vector[1])


def _axis(vector: Any) -> complex:
    if abs(vector[2]) > 1e-6 * abs(_flat(vector)):
        raise _not_flat()
    return _flat(vector)


def _level(vertices: Any) -> Points:
    """Points in space as points of the plane. They must all be at one height."""
    space = np.array([tuple(each) for each in vertices], float).reshape(-1, 3)
    if len(space) and np.ptp(space[:, 2]) > 1e-4 * np.ptp(space[:, :2], axis=0).max() + 1e-9:
        raise _not_flat()
    return space[:, 0] + 1j * space[:, 1]


def _not_flat() -> ValueError:
    return ValueError("it is not drawn parallel to the XY plane. Export it as a flat sketch")


def _strokes(entity: Any, drawing: Drawing) -> Points | None:
    """An entity's strokes in its block's coordinates; None for text and the like."""
    kind, own = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return strokes.polyline(_level([own.start, own.end]))
    if kind == "SPLINE":
        return _spline(entity, drawing)
    if kind == "ELLIPSE":
        ellipse = Placement(_flat(own.center), _axis(own.major_axis), _axis(entity.minor_axis))
        return strokes.arc(ellipse, own.start_param, _sweep(own.end_param - own.start_param))
    if kind == "POLYLINE" and entity.is_3d_polyline:
        vertices = _level(each.location for each in _shown_vertices(entity))
        return strokes.polyline(np.r_[vertices, vertices[: entity.is_closed]])
    if kind in ("ARC", "CIRCLE"):
        start, end = map(
            math.radians, (own.start_angle, own.end_angle) if kind == "ARC" else (0, 0)
        )
        drawn = strokes.arc(
            strokes.circle(_flat(own.center), own.radius), start, _sweep(end - start)
        )
    elif kind == "LWPOLYLINE":
        drawn = _sides(entity.get_points("xyb"), entity.closed, drawing)
    elif kind == "POLYLINE" and entity.is_2d_polyline:
        rows = [(each.location.x, each.location.y, each.bulge) for each in _shown_vertices(entity)]
        drawn = _sides(rows, entity.is_closed, drawing)
    else:
        return None
    # These lie in a plane of their own, which mirroring in CAD turns face down.
    plane = entity.ocs()
    return Placement(0, _axis(plane.ux), _axis(plane.uy))(drawn)


def _shown_vertices(polyline: Any) -> list[Any]:
    """A spline-fit polyline also lists its control points, which are not on it."""
    return [each.dxf for each in polyline.vertices if not each.dxf.flags & _FRAME_VERTEX]


def _sweep(angle: float) -> float:
    """Anticlockwise; ends that meet, but for rounding, make a whole turn."""
    return TURN if angle % TURN < 1e-5 else angle % TURN


def _sides(rows: Any, closed: bool, drawing: Drawing) -> Points:
    """The strokes of a polyline whose rows are x, y and bulge."""
    table = np.array(rows, float).reshape(-1, 3)
    vertices, bulges = table[:, 0] + 1j * table[:, 1], table[:, 2]
    vertices = np.r_[vertices, vertices[: int(closed)]]
    sides = strokes.polyline(vertices)
    curved = bulges[: len(sides)] != 0
    drawing.spend(3 * int(curved.sum()))
    arcs = [strokes.bulged(vertices[k], vertices[k + 1], bulges[k]) for k in np.flatnonzero(curved)]
    return np.concatenate([sides[~curved], *arcs])


def _spline(entity: Any, drawing: Drawing) -> Points:
    drawing.spend(len(entity.control_points) + 5 * len(entity.fit_points))
    if not len(entity.control_points):
        if len(entity.fit_points) > MAX_FIT_POINTS:
            raise ValueError(f"a spline in it has over {MAX_FIT_POINTS:,} fit points. Use a table")
        points = _level(entity.fit_points)
        repeats = len(points) > 3 and abs(points[0] - points[-1]) < 1e-9
        if entity.closed or (repeats and not entity.dxf.hasattr("start_tangent")):
            return _closed_through(np.r_[points[:-1] if repeats else points, points[0]])
    if not 1 <= entity.dxf.degree <= 25:
        raise ValueError(f"a spline in it has degree {entity.dxf.degree}")
    spline = entity.construction_tool()
    controls = _level(spline.control_points)
    weights = np.array(spline.weights() or np.ones(len(controls)), float)
    return strokes.nurbs(controls, weights, np.array(spline.knots(), float), spline.degree)


def _closed_through(points: Points) -> Points:
    """The periodic cubic by chord length, as CAD programs draw it; ezdxf would leave it open."""
    chords = np.r_[0, np.abs(np.diff(points)).cumsum()]
    spline = make_interp_spline(chords, np.c_[points.real, points.imag], bc_type="periodic")
    return strokes.nurbs(spline.c @ [1, 1j], np.ones(len(spline.c)), spline.t, 3)
