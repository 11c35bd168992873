"""What the benchmarks share. Every figure is a ratio of two things measured in the same run."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass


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
    peaks = []

    def once() -> None:
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command)
        peaks.append(usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))

    return best_time(once, repeats), max(peaks)


def race(*commands: Sequence[str], repeats: int = 3) -> list[float]:
    """Each process's best time. They take turns, so that a slow spell falls on all alike."""
    rounds = [[run_process(*each, repeats=1)[0] for each in commands] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def run_python(code: str, repeats: int = 3) -> tuple[float, float]:
    """The same for a fresh interpreter that runs ``code``."""
    return run_process(sys.executable, "-c", code, repeats=repeats)
