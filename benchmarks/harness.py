"""What the benchmarks share. Every figure is a ratio of two things measured in the same run."""

import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

_LAUNCHER = """
import os, subprocess, sys, time
start = time.perf_counter()
process = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
_, status, usage = os.wait4(process.pid, 0)
peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(time.perf_counter() - start, peak / 1e6)
sys.exit(status != 0)
"""
"""A process's peak memory counts its parent's, so a small one stands between."""


@dataclass(frozen=True)
class Row:
    """A measured figure, and the bound that it must keep."""

    name: str
    value: float
    detail: str
    at_most: float | None = None
    at_least: float | None = None
    unit: str = "×"

    @property
    def holds(self) -> bool:
        return (self.at_least or 0) <= self.value <= (self.at_most or self.value)

    def __str__(self) -> str:
        """As a line of the table."""
        sign, bound = ("≥", self.at_least) if self.at_least else ("≤", self.at_most)
        limit = f"{sign} {bound:g}{self.unit}{'' if self.holds else ' **missed**'}"
        value = float(f"{self.value:.3g}")
        return f"| {self.name} | {value:g}{self.unit} | {limit} | {self.detail} |"


def best_time(work: Callable[[], object], repeats: int = 3) -> float:
    """The shortest of a few runs, in seconds: the one least disturbed by other work."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def run_process(*command: str, repeats: int = 3) -> tuple[float, float]:
    """A whole process's best time in seconds, and its peak memory in megabytes."""
    launch = [sys.executable, "-c", _LAUNCHER, *command]
    runs = [map(float, subprocess.check_output(launch).split()) for _ in range(repeats)]
    times, peaks = zip(*runs, strict=True)
    return min(times), max(peaks)


def race(*commands: Sequence[str], repeats: int = 3) -> list[float]:
    """Each process's best time. They take turns, so that a slow spell falls on all alike."""
    rounds = [[run_process(*each, repeats=1)[0] for each in commands] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def run_python(code: str, repeats: int = 3) -> tuple[float, float]:
    """The same for a fresh interpreter that runs ``code``."""
    return run_process(sys.executable, "-c", code, repeats=repeats)
