"""``gearcad sweep``, and what it shares with ``gearcad optimize``."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gearcad.cli.common import Commands, add_command, add_design
from gearcad.errors import DesignError

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from gearcad.explore.base_design import BaseDesign

_STEPS = 11
_ROWS_SHOWN = 40
_MOST_JOBS = 1024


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
    with executor_of(options) as executor, Counter() as counter:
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


def add_jobs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--jobs", type=int, metavar="N", help="processes to use (all cores)")


def base_design_of(options: argparse.Namespace) -> BaseDesign:
    """The design that the command line names, with its ``--set`` changes."""
    from gearcad.design.read import parse_change
    from gearcad.explore.base_design import BaseDesign

    return BaseDesign.of(options.design, dict(map(parse_change, options.set)))


def varied(options: argparse.Namespace) -> dict[str, str]:
    """Each ``--vary`` as its key and the text after it."""
    from gearcad.design.paths import plain_path

    found = {}
    for setting in options.vary:
        key, _, text = setting.partition("=")
        if not key.strip() or not text.strip():
            raise DesignError("--vary", f'"{setting[:60]}" must read like curve.b=6:12.')
        if plain_path(key) in found:
            raise DesignError("--vary", f"{key} is given twice. Give it once.")
        found[plain_path(key)] = text.strip()
    return found


def numbers_in(key: str, text: str, form: str) -> list[float]:
    """The plain numbers between colons, of which ``form`` shows how many there may be."""
    from gearcad.text import split_quantity

    try:
        numbers, units = zip(*map(split_quantity, text.split(":")), strict=True)
        if any(units) or not 2 <= len(numbers) <= form.count(":") + 1:
            raise ValueError
        if max(map(abs, numbers)) > 1e12:
            raise ValueError
    except ValueError:
        cause = f'"{text[:60]}" must read {form}, in plain numbers and the design\'s units.'
        raise DesignError(key, cause) from None
    return list(numbers)


@contextmanager
def executor_of(options: argparse.Namespace) -> Iterator[Executor | None]:
    """What ``--jobs`` asks for."""
    from gearcad.explore.trials import process_pool

    if options.jobs is None:
        yield None
        return
    if not 1 <= options.jobs <= _MOST_JOBS:
        raise DesignError("--jobs", f"it must be from 1 to {_MOST_JOBS}.")
    pool = process_pool(options.jobs)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


class Counter:
    """Shows progress: on one line of a terminal, or else at every quarter of a long run."""

    def __init__(self) -> None:
        self._quarter = 0

    def __enter__(self) -> Counter:
        return self

    def __exit__(self, *_: object) -> None:
        if sys.stderr.isatty():
            print(f"\r{'':40}\r", end="", file=sys.stderr, flush=True)

    def __call__(self, done: int, total: int) -> None:
        text = f"Built {done:,} of {total:,}"
        if sys.stderr.isatty():
            print(f"\r{text}", end="", file=sys.stderr, flush=True)
        elif total >= 100 and 4 * done // total != self._quarter:
            self._quarter = 4 * done // total
            print(text, file=sys.stderr, flush=True)


def print_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  " + "  ".join(map(str.ljust, row, widths)).rstrip())


def _values(base: BaseDesign, key: str, text: str) -> list[Any]:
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
