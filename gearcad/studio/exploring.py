"""Sweeps and searches from the page. One runs at a time, on all cores."""

import asyncio
import base64
import math
import threading
from collections.abc import Awaitable, Callable, Mapping, Sequence
from concurrent.futures import CancelledError, Executor
from typing import Any

from gearcad.design.keys import Count
from gearcad.errors import DesignError
from gearcad.explore.base_design import BaseDesign
from gearcad.explore.optimum import aim_of, optimize_design
from gearcad.explore.sheets import shown, sweep_files, sweep_plots, tally
from gearcad.explore.sweeps import even_values, sweep_design
from gearcad.explore.trials import process_pool, usable_cores
from gearcad.report.plots import plot_svg
from gearcad.studio.answers import answer
from gearcad.studio.requests import Asked, field
from gearcad.studio.worker import process_context
from gearcad.text import split_quantity

MOST_DESIGNS = 2000
"""In a sweep whose every row the page lists."""
Progress = Callable[[int, int], None]


class Explorer:
    """The page asks for its `progress` while it waits, and cancels by hanging up."""

    def __init__(self) -> None:
        self._turn = asyncio.Lock()
        self.progress = {"done": 0, "total": 0}

    async def run(
        self, is_stale: Callable[[], Awaitable[bool]], base: BaseDesign, asked: Asked
    ) -> bytes | None:
        """The `answer`, or None if it was cancelled."""
        cancelled = threading.Event()

        def tell(done: int, total: int) -> None:
            if cancelled.is_set():
                raise CancelledError
            self.progress = {"done": done, "total": total}

        def work() -> dict[str, Any]:
            try:
                return (_optimum if "aim" in asked else _sweep)(base, asked, pool, tell)
            except (CancelledError, RuntimeError):  # A pool that is shut down takes no more.
                if cancelled.is_set():
                    return {}
                raise

        async with self._turn:
            pool = process_pool(usable_cores(), process_context())
            job = asyncio.ensure_future(asyncio.to_thread(answer, work))
            try:
                while not (await asyncio.wait([job], timeout=0.05))[0]:
                    if await is_stale():
                        return None
                return job.result()
            finally:
                cancelled.set()
                self.progress = {"done": 0, "total": 0}
                pool.shutdown(wait=False, cancel_futures=True)


def _sweep(base: BaseDesign, asked: Asked, pool: Executor, tell: Progress) -> dict[str, Any]:
    """Run the sweep that is asked for, and give its table, plots and files."""
    ranges = _ranges(asked, "first", "last", "count")
    for key, (*_, count) in ranges.items():
        if count % 1 or not 2 <= count <= MOST_DESIGNS:
            raise DesignError(key, f"the number of values must be from 2 to {MOST_DESIGNS:,}.")
    vary = {
        key: even_values(first, last, int(count), isinstance(base.key(key), Count))
        for key, (first, last, count) in ranges.items()
    }
    if (total := math.prod(map(len, vary.values()))) > MOST_DESIGNS:
        cause = f"these values make {total:,} designs, and the page lists {MOST_DESIGNS:,}."
        raise DesignError("vary", f"{cause} Take fewer, or use `gearcad sweep`.")
    tell(0, total)
    result = sweep_design(base, vary, None, pool, tell)
    units, rows = {key: base.unit(key) for key in result.keys}, result.rows
    names = [*result.keys, *result.figures, "verdict"]
    files = sweep_files(units, result.figures, rows)
    return {
        "tally": tally(rows),
        "names": names,
        "rows": [
            {
                "cells": [shown(row[name]) for name in names],
                "message": row["message"],
                "changes": base.changes({key: row[key] for key in result.keys}),
            }
            for row in rows
        ],
        "plots": [
            [each.title, plot_svg(each)] for each in sweep_plots(units, result.figures, rows)
        ],
        "files": [[name, base64.b64encode(content).decode()] for name, content in files.items()],
    }


def _optimum(base: BaseDesign, asked: Asked, pool: Executor, tell: Progress) -> dict[str, Any]:
    """Run the search that is asked for, and give its best values."""
    bounds = {key: (low, high) for key, (low, high) in _ranges(asked, "first", "last").items()}
    figure, way = field(asked, "figure"), field(asked, "aim")
    limits = [str(each) for each in field(asked, "limits", []) if str(each).strip()]
    aim = aim_of(figure * (way == "least"), figure * (way == "most"), None, limits)
    budget = _number("evaluations", asked.get("evaluations"))
    evaluations: Any = budget if budget % 1 else int(budget)
    best = optimize_design(base, bounds, aim, None, 0, evaluations, pool, tell)
    return {
        "evaluations": best.evaluations,
        "rows": [
            [name, shown(value) + " (at its bound)" * (value in bounds.get(name, ()))]
            for name, value in (best.values | best.figures).items()
        ],
        "unmet": best.unmet,
        "changes": base.changes(best.values),
    }


def _ranges(asked: Asked, *names: str) -> dict[str, Sequence[float]]:
    ranges: dict[str, Sequence[float]] = {}
    for row in field(asked, "vary", []):
        if not isinstance(row, Mapping):
            raise DesignError("vary", "the request must give each key with its range.")
        if (key := field(row, "key")) in ranges:
            raise DesignError(key, "it is varied twice. Remove one of its rows.")
        ranges[key] = [_number(key, row.get(name)) for name in names]
    return ranges


def _number(key: str, typed: Any) -> float:
    try:
        number, unit = split_quantity(str(typed))
        if unit or not abs(number) < 1e12:
            raise ValueError
    except ValueError:
        cause = f'"{str(typed)[:40]}" must be a plain number, in the design\'s units.'
        raise DesignError(key[:60], cause) from None
    return number
