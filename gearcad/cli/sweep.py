"""``gearcad sweep``."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gearcad.cli.common import Commands, add_command, add_design
from gearcad.cli.exploring import (
    ProgressLine,
    add_jobs,
    base_design_of,
    executor_of,
    numbers_in,
    print_table,
    varied,
)
from gearcad.errors import DesignError

if TYPE_CHECKING:
    from gearcad.explore.base_design import BaseDesign

_STEPS = 11
_ROWS_SHOWN = 40


def register(commands: Commands) -> None:
    example = "gearcad sweep pump.toml --vary curve.b=6:12:7 --vary teeth.count=40,50"
    parser = add_command(commands, "sweep", run, example)
    add_design(parser, out=False)
    parser.add_argument(
        "--vary",
        action="append",
        required=True,
        metavar="KEY=VALUES",
        help=f"FIRST:LAST:COUNT ({_STEPS} without a count), or values with commas; may be repeated",
    )
    parser.add_argument(
        "--figures", metavar="LIST", help="names in report.json, with commas (the main ones)"
    )
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="where to write (out/, the design's name, -sweep)"
    )
    add_jobs(parser)


def run(options: argparse.Namespace) -> int:
    """Vary keys over ranges, into a table and plots.

    Every combination is built. A design that fails or is refused is a row that says why.
    An entry of a list is named by its place, from 0, as in curve.segments.0.
    """
    from gearcad.explore.sheets import shown, tally
    from gearcad.explore.sweeps import sweep_design

    base = base_design_of(options)
    vary = {key: _values(base, key, text) for key, text in varied(options).items()}
    figures = [name for name in (options.figures or "").split(",") if name.strip()]
    with executor_of(options) as executor, ProgressLine() as counter:
        result = sweep_design(base, vary, figures, executor, counter)
    names = [*result.keys, *result.figures, "verdict"]
    print_table(
        [names, *([shown(row[name]) for name in names] for row in result.rows[:_ROWS_SHOWN])]
    )
    if len(result.rows) > _ROWS_SHOWN:
        print(f"  … and {len(result.rows) - _ROWS_SHOWN:,} more")
    print(tally(result.rows))
    if refused := next((row for row in result.rows if row["verdict"] == "error"), None):
        print(f"The first refusal: {refused['message']}")
    folder = options.out or Path("out") / f"{options.design.stem}-sweep"
    print(f"Wrote {folder}: {', '.join(path.name for path in result.export(folder))}")
    return 0


def _values(base: BaseDesign, key: str, text: str) -> list[Any]:
    """The values that the text after ``--vary KEY=`` stands for: a range, or a list."""
    from gearcad.design.keys import Count, Number
    from gearcad.design.read import parse_change
    from gearcad.explore.sweeps import MAX_DESIGNS, even_values

    kind = base.key(key)
    if not isinstance(kind, Number) or not (":" in text or ".." in text):
        listed = parse_change(f"values=[{text}]")[1]
        if isinstance(listed, list):
            return listed
        return [parse_change(f"value={each}")[1] for each in text.split(",") if each.strip()]
    first, last, count = [*numbers_in(key, text, "FIRST:LAST:COUNT"), _STEPS][:3]
    if count % 1 or not 2 <= count <= MAX_DESIGNS:
        cause = f"the third number counts the values, from 2 to {MAX_DESIGNS:,}; it is not a step."
        raise DesignError(key, f"{cause} Try {first:g}:{last:g}:{_STEPS}.")
    return even_values(first, last, int(count), isinstance(kind, Count))
