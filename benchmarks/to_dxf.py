"""The time and the memory that a design takes to reach its DXF files."""

import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import tomlkit

import gearcad
from benchmarks.harness import best_time, run_process


def times_to_dxf(*designs: dict[str, Any]) -> list[float]:
    """Each one's best. They take turns, so that a slow spell falls on all alike."""
    rounds = [[best_time(partial(_to_dxf, each), 1) for each in designs] for _ in range(5)]
    return [min(times) for times in zip(*rounds, strict=True)]


def peak_memory(design: dict[str, Any]) -> float:
    """Of the whole command, in megabytes."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "design.toml"
        path.write_text(tomlkit.dumps(design), encoding="utf-8")
        build = "build", str(path), "--formats", "dxf", "--out", f"{folder}/out"
        return run_process(sys.executable, "-m", "gearcad", *build, repeats=1)[1]


def _to_dxf(design: dict[str, Any]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        gearcad.build(design).export(folder, ["dxf"])
