"""What an SVG file shows, in its own coordinates with y down. Faults are ValueErrors."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element, ParseError, fromstring

import numpy as np

from gearcad.importers import svg_geometry as geometry
from gearcad.importers.markup import MAX_DEPTH, check_xml
from gearcad.importers.strokes import MAX_STROKES, Drawing, Figure, Placement, along, is_straight
from gearcad.importers.svg_geometry import MILLIMETRES, PIXEL, QUANTITY
from gearcad.importers.svg_styles import Style, own_styles
from gearcad.numerics import Points
from gearcad.text import decode

_LABEL = "{http://www.inkscape.org/namespaces/inkscape}label"
_LINK = "{http://www.w3.org/1999/xlink}href"
_PAINT = {
    "visibility": "visible",
    "fill": "black",
    "stroke": "none",
    "fill-opacity": "1",
    "stroke-opacity": "1",
}
"""The inherited properties that say whether a shape shows, with their initial values."""
_SHAPES = ("path", "polygon", "polyline", "line", "rect", "circle", "ellipse")
_DRAWN = (*_SHAPES, "g", "a", "switch", "svg", "use", "text", "image", "foreignObject")
_CLIPPED = "Clipping and masks were not applied."


def read_svg(content: bytes, wanted: str | None) -> Drawing:
    """An element's layer is ``wanted`` if it lies within one so named, or else its nearest name."""
    text = decode(content).lstrip()
    check_xml(text, MAX_STROKES)
    try:
        root = fromstring(text)
    except ParseError as error:
        raise ValueError(f"its XML is broken ({error})") from None
    if _tag(root) != "svg":
        raise ValueError("it is XML, but not SVG")
    drawing = Drawing()
    reader = _Reader(root, wanted, drawing)
    page = _set_page(drawing, reader.styles[root])
    for figure in reader.figures(root, _Context(page[1], _PAINT)):
        is_background = _covers(figure.strokes, *page)
        drawing.add(replace(figure, unpainted=figure.unpainted or is_background))
    return drawing


@dataclass(frozen=True)
class _Context:
    """What an element takes from those round it."""

    viewport: complex
    paint: Style
    layer: str = ""
    depth: int = 0
    used_at: complex | None = None
    """The size that a use gives its target, with NaN for a side that it leaves open."""


class _Reader:
    """Walks the tree of elements, and collects the figures that it shows."""

    def __init__(self, root: Element, wanted: str | None, drawing: Drawing) -> None:
        self.styles = own_styles(root, drawing)
        self._by_id = {element.get("id"): element for element in root.iter()}
        self._wanted, self._drawing = (wanted or "").lower(), drawing
        self._costs = {element: _cost(element, style) for element, style in self.styles.items()}
        self._shapes: dict[tuple[Element, complex], Points | None] = {}

    def figures(self, element: Element, context: _Context) -> list[Figure]:
        """All that the element shows, in its parent's coordinates."""
        self._drawing.spend(self._costs[element])
        if context.depth > MAX_DEPTH:
            raise ValueError("its elements use each other without end")
        style = self.styles[element]
        if style.get("display", "").strip() == "none" or not _conditions_hold(element):
            return []
        if {"clip-path", "mask"} & set(style) and _CLIPPED not in self._drawing.notes:
            self._drawing.notes.append(_CLIPPED)
        own = {
            name: style[name].strip() for name in _PAINT if style.get(name, "inherit") != "inherit"
        }
        context = replace(
            context,
            paint={**context.paint, **own},
            layer=self._layer(element, context),
            depth=context.depth + 1,
        )
        found = list(self._content(element, context))
        box = 0j, context.viewport
        if found and style.get("transform-box") in ("fill-box", "stroke-box"):
            strokes = np.concatenate([figure.strokes for figure in found])
            self._drawing.spend(len(strokes) // 10)
            box = _bounds(strokes)
        found = _moved(found, geometry.transform(style, box), self._drawing)
        return (
            [replace(each, unpainted=True) for each in found]
            if _is_nil(style, "opacity")
            else found
        )

    def _content(self, element: Element, context: _Context) -> Iterator[Figure]:
        """What a use, a container or a shape draws, before the element's own transform."""
        tag, style, viewport = _tag(element), self.styles[element], context.viewport
        inner = replace(context, used_at=None)
        if tag == "use":
            target = self._by_id.get((element.get("href") or element.get(_LINK, ""))[1:])
            size = complex(*(_side(style, name, viewport) for name in ("width", "height")))
            found = [] if target is None else self.figures(target, replace(inner, used_at=size))
            yield from _moved(
                found, Placement(geometry.point(style, "x", "y", viewport)), self._drawing
            )
        elif tag in ("g", "a", "switch", "svg") or (
            tag == "symbol" and context.used_at is not None
        ):
            placement, children = Placement(), [each for each in element if _tag(each) in _DRAWN]
            if tag in ("svg", "symbol") and context.depth > 1:
                placement, extent = geometry.fitted_view(style, _size(style, context))
                placement = Placement(geometry.point(style, "x", "y", viewport)) @ placement
                inner = replace(inner, viewport=extent)
            if tag == "switch":
                children = list(filter(_conditions_hold, children))[:1]
            for child in children:
                yield from _moved(self.figures(child, inner), placement, self._drawing)
        elif context.paint["visibility"] not in ("hidden", "collapse"):
            if (element, viewport) not in self._shapes:
                # A path's moves draw nothing, but take as long to read as its strokes.
                self._drawing.spend(max(style.get("d", "").lower().count("m") - 1, 0))
                self._shapes[element, viewport] = geometry.shape(tag, style, viewport)
            if (strokes := self._shapes[element, viewport]) is not None and len(strokes):
                self._drawing.spend(len(strokes))
                yield Figure(context.layer, strokes, _is_unpainted(context.paint))

    def _layer(self, element: Element, context: _Context) -> str:
        if self._wanted and context.layer.lower() == self._wanted:
            return context.layer
        names = [
            name for name in (element.get(_LABEL), element.get("id")) if name and context.depth
        ]
        matching = [name for name in names if name.lower() == self._wanted]
        return [*matching, *names, context.layer][0]


def _cost(element: Element, style: Style) -> int:
    """What one visit to an element counts as, in pieces. A ``use`` may visit it very often."""
    return 1 + (len(element) + len(style)) // 20 + sum(map(len, style.values())) // 2000


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _conditions_hold(element: Element) -> bool:
    """As for an English reader without extensions, who gets an Illustrator file's plain SVG."""
    languages = element.get("systemLanguage", "en")[:200].replace(",", " ").split()
    is_english = any(each.partition("-")[0] == "en" for each in languages)
    return is_english and "requiredExtensions" not in element.attrib


def _is_nil(style: Style, name: str) -> bool:
    found = QUANTITY.fullmatch(style.get(name, "1")[:80])
    return bool(found and float(found[1]) <= 0)


def _is_unpainted(paint: Style) -> bool:
    return all(
        paint[name] in ("none", "transparent") or _is_nil(paint, f"{name}-opacity")
        for name in ("fill", "stroke")
    )


def _moved(figures: list[Figure], placement: Placement, drawing: Drawing) -> list[Figure]:
    if placement == Placement():
        return figures
    drawing.spend(len(figures) // 10)
    return [replace(figure, strokes=placement(figure.strokes)) for figure in figures]


def _bounds(strokes: Points) -> tuple[complex, complex]:
    """The corner and the size of the box round them."""
    points = along(strokes, np.linspace(0, 1, 65))
    corner = complex(points.real.min(), points.imag.min())
    return corner, complex(points.real.max(), points.imag.max()) - corner


def _side(style: Style, name: str, viewport: complex) -> float:
    whole = viewport.real if name == "width" else viewport.imag
    return math.nan if style.get(name, "auto") == "auto" else geometry.length(style[name], whole)


def _size(style: Style, context: _Context) -> complex:
    """Of a nested viewport: as the use of it says, or else as it says itself."""
    own = geometry.point(style, "width", "height", context.viewport, "100%")
    given = complex(math.nan, math.nan) if context.used_at is None else context.used_at
    return complex(
        *np.where(
            np.isnan([given.real, given.imag]), [own.real, own.imag], [given.real, given.imag]
        )
    )


def _covers(strokes: Points, corner: complex, size: complex) -> bool:
    """Whether the strokes are a rectangle as large as the page."""
    inside = strokes - corner
    share = np.maximum(np.abs(inside.real / size.real - 0.5), np.abs(inside.imag / size.imag - 0.5))
    return len(strokes) <= 12 and bool((share > 0.4999).all() and is_straight(strokes).all())


def _set_page(drawing: Drawing, style: Style) -> tuple[complex, complex]:
    """Give the drawing its unit. The result is the page's corner and size in user units."""
    box, sides = geometry.view_box(style), {}
    for index, name in enumerate(("width", "height")):
        found = QUANTITY.fullmatch(style.get(name, "")[:80])
        if found and found[2].lower() in ("", "px", *MILLIMETRES) and 0 < float(found[1]) < 1e12:
            sides[index] = geometry.length(found[0], 0), found[2].lower() in MILLIMETRES
    # A browser shows a drawing that has no size at all in a box of 300 by 150 pixels.
    own = complex(sides.get(0, (300,))[0], sides.get(1, (150,))[0])
    corner, size = box or (0j, own)
    on_paper = any(is_stated for _, is_stated in sides.values())
    scales = [
        pixels / (size.real, size.imag)[index]
        for index, (pixels, is_stated) in sides.items()
        if is_stated == on_paper
    ] or [1.0]
    fit = style.get("preserveAspectRatio", "")
    if "none" in fit and max(scales) > min(scales) * (1 + 1e-6):
        raise ValueError("its page stretches the drawing one way. Save it with a uniform scale")
    drawing.pixels = max(scales) if "slice" in fit else min(scales)
    if on_paper:
        drawing.unit = unit = drawing.pixels * PIXEL
        drawing.unit_name = "mm" if math.isclose(unit, 1) else f"units of {unit:.6g} mm"
    return corner, size
