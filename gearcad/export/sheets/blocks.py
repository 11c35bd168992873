"""The right-hand column of a sheet: the title block, and tables above it."""

from collections.abc import Sequence

import numpy as np

from gearcad.design.output import Output
from gearcad.export.sheets.paper import CHAIN, FRAME, LETTERS, MARGIN, OUTLINE, THIN, Paper
from gearcad.numerics import TURN
from gearcad.results import Row
from gearcad.version import __version__

COLUMN = 96.0
TITLE_HEIGHT = 38.0
LINE = 3.5
"""All in millimetres; the last is from one line of text to the next."""
_LABELS, _PADDING, _CAPTION = 31.0, 1.3, 2.0


def title_block(paper: Paper, name: str, material: str, scale: float, output: Output) -> None:
    """Draw the title block in the sheet's lower right corner."""
    low = complex(paper.size.real - MARGIN - COLUMN, MARGIN)
    paper.box(low, low + complex(COLUMN, TITLE_HEIGHT), FRAME)
    ratio = f"{scale:g}:1" if scale >= 1 else f"1:{1 / scale:g}"
    cells = [
        ("Title", output.title or "", 0, 27, COLUMN, 11),
        ("Part", name, 0, 17, 44, 10),
        ("Material", material, 44, 17, COLUMN - 44, 10),
        ("Units", "mm, degrees", 0, 7, 26, 10),
        ("Scale", ratio, 26, 7, 18, 10),
        ("Paper", output.paper.title(), 44, 7, 16, 10),
        (f"{output.projection.title()} angle", "", 60, 7, COLUMN - 60, 10),
    ]
    for caption, value, x, y, width, height in cells:
        corner = low + complex(x, y)
        paper.box(corner, corner + complex(width, height), THIN)
        paper.text(caption, corner + complex(_PADDING, height - 1.7), size=_CAPTION)
        size = 4.0 if paper.width_of(value, 4.0, True) < width - 2 * _PADDING else 2.5
        lines = paper.wrapped(value, width - 2 * _PADDING, 2, size) if size < 4 else [value]
        for row, line in enumerate(lines):
            y_of_line = height - 3 - (height - 3.4) * (row + 0.5) / len(lines)
            paper.text(
                line,
                corner + complex(_PADDING, y_of_line),
                size=size,
                bold=size == 4 and caption == "Part",
            )
    _projection_symbol(paper, low + complex(COLUMN - 10.5, 11.5), output.projection == "third")
    footer = f"Drawn by gearcad {__version__}. Take the teeth from the DXF or STEP file."
    paper.text(footer, low + complex(_PADDING, 3.5), size=2.4)


def data_block(paper: Paper, heading: str, rows: Sequence[Row]) -> None:
    """From the top of the column. Long values get as many lines as there is room for."""
    room = paper.size.imag - 2 * MARGIN - TITLE_HEIGHT - 8
    for most in (6, 4, 3, 2, 1):
        values = [paper.wrapped(value, COLUMN - _LABELS - 2 * _PADDING, most) for _, value in rows]
        if sum(LINE * len(each) + _PADDING for each in values) <= room:
            break
    top = paper.size - complex(MARGIN + COLUMN, MARGIN)
    paper.text(heading, top + complex(_PADDING, -3.2), size=3.2, bold=True)
    first = corner = top - 6.2j
    for (label, _), lines in zip(rows, values, strict=True):
        paper.lines([[corner, corner + COLUMN]], THIN)
        middle = corner + complex(_PADDING, -(LINE + _PADDING) / 2)
        paper.text(label, middle)
        for row, line in enumerate(lines):
            paper.text(line, middle + complex(_LABELS, -LINE * row))
        corner -= 1j * (LINE * len(lines) + _PADDING)
    paper.lines([[first + _LABELS, corner + _LABELS]], THIN)
    paper.box(corner, top + COLUMN, FRAME)


def table(
    paper: Paper,
    top: complex,
    widths: Sequence[float],
    rows: Sequence[Sequence[str]],
    size: float = LETTERS,
) -> complex:
    """Draw a table whose first row is its heading, and return its lower left corner."""
    edges, step = np.r_[0, np.cumsum(widths)], size + 1.0
    for index, row in enumerate(rows):
        for cell, left, width in zip(row, edges, widths, strict=False):
            [line] = paper.wrapped(cell, width - 1.4, 1, size)
            paper.text(
                line, top + complex(left + 0.8, -step * (index + 0.5)), size=size, bold=not index
            )
    bottom = top - 1j * step * len(rows)
    paper.lines(([top + x, bottom + x] for x in edges), THIN)
    paper.lines(([y, y + edges[-1]] for y in (top, top - 1j * step, bottom)), THIN)
    return bottom


def _projection_symbol(paper: Paper, centre: complex, is_third: bool) -> None:
    """A cone's frustum and its end view, which in first angle lies beyond the wide end."""
    ring, side = np.exp(1j * np.linspace(0, TURN, 49)), -1 if is_third else 1
    cone = centre - 4.2 * side + np.array([-3 + 1.5j, 3 + 3j, 3 - 3j, -3 - 1.5j])
    paper.lines(
        [cone, *(centre + 4.2 * side + radius * ring for radius in (1.5, 3))], OUTLINE, closed=True
    )
    paper.lines([[centre - 8.5, centre + 8.5]], CHAIN)
