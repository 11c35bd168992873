"""What ``gearcad sweep`` and ``gearcad optimize`` share."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from gearcad.errors import DesignError

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from gearcad.explore.base_design import BaseDesign

_MOST_JOBS = 1024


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


class ProgressLine:
    """Shows progress: on one line of a terminal, or else at every quarter of a long run."""

    def __init__(self) -> None:
        self._quarter = 0

    def __enter__(self) -> ProgressLine:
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
