"""Reading and fitting a table must cost no more than in proportion to its rows."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.harness import Row, best_time
from gearcad.design.read import load_design
from gearcad.mechanism.plan import plan_stages

NOISE = 0.01
"""In millimetres, for the measured table."""


def measure() -> list[Row]:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for kind, noise in (("rounded", 0.0), ("noisy", NOISE)):
            short, long = (_seconds(Path(folder), count, noise) for count in (10_000, 100_000))
            name = f"A {kind} table: 100,000 rows against 10,000"
            rows.append(Row(name, long / short, f"{long:.2f} s against {short:.2f} s", at_most=11))
    return rows


def _seconds(folder: Path, count: int, noise: float) -> float:
    t = np.arange(count) * 2 * np.pi / count
    radii = 27.3 / (1 - 0.3 * np.cos(t)) + np.random.default_rng(0).normal(0, noise, count)
    times = []
    for attempt in range(3):  # Each has a file of its own, since gearcad keeps what it has read.
        path = folder / f"points-{noise}-{count}-{attempt}.csv"
        np.savetxt(path, np.c_[radii * np.cos(t), radii * np.sin(t)], "%.6f", ",", header="x,y")
        design = load_design({"curve": {"type": "table", "file": path, "smoothing": noise or None}})
        times.append(best_time(partial(plan_stages, design), 1))
    return min(times)
