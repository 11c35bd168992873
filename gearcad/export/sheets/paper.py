"""A sheet of paper with a frame. Places on it are complex, in millimetres from its lower left."""

import logging
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal

import numpy as np
import shapely
from fpdf import FPDF

from gearcad.export.sheets.fonts import BUILT_IN, fonts_for, is_built_in
from gearcad.numerics import Points, columns
from gearcad.version import __version__

SIZES = {"a4": 297 + 210j, "a3": 420 + 297j, "letter": 279.4 + 215.9j}
MARGIN = 10.0
LETTERS = 2.8
"""The size of the type, in millimetres."""
_POINTS_A_MILLIMETRE = 72 / 25.4
_ARROW = 2.2, 0.4
"""Its length, and half its width."""
_HATCHING = 1.6
Align = Literal["left", "centre", "right"]


@dataclass(frozen=True)
class Pen:
    """A line's width, and the lengths of its dashes and spaces, in millimetres."""

    width: float
    dashes: Sequence[float] = ()


OUTLINE, THIN = Pen(0.35), Pen(0.15)
CHAIN = Pen(0.15, (5, 0.8, 0.3, 0.8))
FRAME = Pen(0.5)


class Paper:
    """Vector lines and real text. Equal drawings give equal files."""

    def __init__(self, size: str, title: str) -> None:
        self.size = SIZES[size]
        self._pdf = pdf = FPDF(unit="mm", format=(self.size.real, self.size.imag))
        pdf.core_fonts_encoding = BUILT_IN
        pdf.set_title(title)
        pdf.set_creator(f"gearcad {__version__}")
        pdf.set_creation_date(datetime(2000, 1, 1, tzinfo=UTC))
        pdf.set_auto_page_break(False)
        pdf.set_margin(0)
        pdf.c_margin = 0
        pdf.add_page()
        pdf._out("1 j")  # Round joins, or sharp tips would grow spikes.
        self._fonts: set[str] = set()
        corner = MARGIN * (1 + 1j)
        self.box(corner, self.size - corner, FRAME)

    def as_bytes(self) -> bytes:
        logging.getLogger("fontTools.subset").setLevel(logging.ERROR)
        return bytes(self._pdf.output())

    def lines(
        self, paths: Iterable[Sequence[complex] | Points], pen: Pen, closed: bool = False
    ) -> None:
        self._pdf.set_line_width(pen.width)
        dashes = " ".join(f"{each * _POINTS_A_MILLIMETRE:.2f}" for each in pen.dashes)
        self._pdf._out(f"[{dashes}] 0 d")  # fpdf2's own call has no chain line.
        for path in paths:
            self._pdf.polyline(self._places(path), polygon=closed)

    def box(self, low: complex, high: complex, pen: Pen) -> None:
        self.lines([_corners(low, high)], pen, closed=True)

    def fill(self, points: Sequence[complex] | Points, grey: int = 255) -> None:
        self._pdf.set_fill_color(grey)
        self._pdf.polygon(self._places(points), style="F")

    def hatch(self, region: shapely.Geometry) -> None:
        """Fill a region with thin lines at 45°."""
        if region.is_empty:
            return
        left, bottom, right, top = region.bounds
        starts = np.arange(left - (top - bottom), right, _HATCHING) + 1j * bottom
        strokes = shapely.multilinestrings(
            columns(np.c_[starts, starts + (top - bottom) * (1 + 1j)])
        )
        pieces = shapely.get_parts(strokes.intersection(region))
        self.lines((np.array(each.coords) @ [1, 1j] for each in pieces if each.length), THIN)

    def arrow(self, tip: complex, direction: complex) -> None:
        way, (length, half) = direction / abs(direction), _ARROW
        self.fill(tip + way * np.array([0, -length + 1j * half, -length - 1j * half]), grey=0)

    def text(
        self,
        words: str,
        place: complex,
        align: Align = "left",
        size: float = LETTERS,
        bold: bool = False,
        upright: bool = False,
    ) -> None:
        """``place`` is on the middle of its height. An ``upright`` text reads from the right."""
        shown = self._use_font(words, size, bold)
        width, (x, y) = self._pdf.get_string_width(shown), self._places([place])[0]
        start = x - width * {"left": 0, "centre": 0.5, "right": 1}[align]
        with self._pdf.rotation(90 * upright, x, y):
            self._pdf.set_xy(start, y - size / 2)
            self._pdf.cell(width + 1e-6, size, shown)

    def label(self, words: str, place: complex) -> None:
        """Centred text, on a white ground that hides whatever is drawn there."""
        half = complex(self.width_of(words) + 0.8, LETTERS + 0.2) / 2
        self.fill(_corners(place - half, place + half))
        self.text(words, place, "centre")

    def width_of(self, words: str, size: float = LETTERS, bold: bool = False) -> float:
        return float(self._pdf.get_string_width(self._use_font(words, size, bold)))

    def wrapped(self, words: str, width: float, most: int, size: float = LETTERS) -> list[str]:
        """The words in at most so many lines, of which the last ends in … if more was to come."""
        lines, rest = list[str](), words[: most * math.ceil(4 * width / size) + 1]
        while rest and len(lines) < most:
            count, is_last = len(rest), len(lines) == most - 1
            while count > 1:
                needed = self.width_of(rest[:count] + "…" * (is_last and count < len(rest)), size)
                if needed <= width:
                    break
                count = min(count - 1, math.ceil(count * width / needed))
            if count < len(rest) and not is_last and (space := rest.rfind(" ", 1, count + 1)) > 0:
                count = space
            lines.append(rest[:count] + "…" * (is_last and count < len(rest)))
            rest = rest[count:].lstrip()
        return lines or [""]

    def _use_font(self, words: str, size: float, bold: bool) -> str:
        """Choose a font that has the letters, and give the text as it is to be shown."""
        shown, files = (words, ()) if is_built_in(words) else fonts_for(words)
        names = [] if is_built_in(shown) else [each.stem.lower() + "-found" for each in files]
        for name, path in zip(names, files, strict=False):
            if name not in self._fonts:
                self._fonts.add(name)
                self._pdf.add_font(name, fname=path)
        family = names[0] if names else "helvetica"
        self._pdf.set_font(family, "B" * (bold and not names), size * _POINTS_A_MILLIMETRE)
        self._pdf.set_fallback_fonts(names[1:])
        self._pdf.set_text_shaping(bool(names))
        return shown

    def _places(self, points: Sequence[complex] | Points) -> list[tuple[float, float]]:
        flipped = np.conj(points) + 1j * self.size.imag
        return list(zip(flipped.real.tolist(), flipped.imag.tolist(), strict=True))


def _corners(low: complex, high: complex) -> list[complex]:
    return [low, complex(high.real, low.imag), high, complex(low.real, high.imag)]
