"""Building many variants of a design, on all cores or on an executor of the caller's."""

import os
import signal
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass, field
from multiprocessing.context import BaseContext
from types import TracebackType
from typing import Any

from gearcad.analysis.kinematics import CurveShape
from gearcad.errors import DesignError, GearcadError
from gearcad.explore.base_design import BaseDesign
from gearcad.explore.fitting import WantedMotion
from gearcad.mechanism.build import build_mechanism, pitch_mechanism
from gearcad.mechanism.model import Mechanism
from gearcad.report.json_view import report_of
from gearcad.text import did_you_mean

Values = Mapping[str, Any]
_WORTH_A_POOL = 1.0
"""In seconds: less work than this is done sooner than processes can be started for it."""
_BATCH = 0.25
"""In seconds: long enough to hide the cost of sending, short enough to share out evenly."""


@dataclass(frozen=True)
class Trial:
    """One variant's result. Its verdict is ``"error"`` if it could not be built."""

    verdict: str
    message: str
    figures: Mapping[str, Any] = field(default_factory=dict)
    """By dotted name."""
    concavity: float = 0.0
    """How far the pitch curves are from convex: their hollows' curvatures, times their size."""


@dataclass(frozen=True)
class Job:
    """What to do with each set of values. It is sent to other processes."""

    base: BaseDesign
    figures: tuple[str, ...] | None = None
    """Those to bring back; None for all."""
    wanted: WantedMotion | None = None
    with_teeth: bool = True

    def __call__(self, batch: Sequence[Values]) -> list[Trial]:
        return [self.trial(values) for values in batch]

    def trial(self, values: Values) -> Trial:
        try:
            design = self.base.design(values)
            mechanism = (
                build_mechanism(design, advise=False)
                if self.with_teeth
                else pitch_mechanism(design)
            )
            fit = {"fit": self.wanted.errors(mechanism)} if self.wanted else {}
            figures = dict(flattened(report_of(mechanism) | fit))
        except GearcadError as error:
            return Trial("error", str(error))
        except Exception as error:  # One odd design must not cost the user all the others.
            return Trial("error", f"gearcad failed on this design: {error!r}")
        if self.figures is not None:
            figures = {name: figures.get(name) for name in self.figures}
        message = " ".join(str(each) for each in mechanism.findings if each.severity != "info")
        return Trial(mechanism.verdict, message, figures, _concavity(mechanism))


def _concavity(mechanism: Mechanism) -> float:
    shapes = (member.study.find(CurveShape) for member in mechanism.members)
    hollows = sum(max(0.0, -shape.curvature.min) for shape in shapes if shape)
    return mechanism.meshes[0].pair.center_distance * hollows


def flattened(report: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Every figure by its dotted name. One with a place is also known without its ``.value``."""
    if not isinstance(report, Mapping | list):
        yield prefix, report
        return
    if isinstance(report, Mapping) and "value" in report:
        yield prefix, report["value"]
    for name, entry in report.items() if isinstance(report, Mapping) else enumerate(report):
        yield from flattened(entry, f"{prefix}.{name}" if prefix else str(name))


def require_figures(names: Sequence[str], known: Mapping[str, Any]) -> None:
    """Refuse a name that is not in the report."""
    for name in names:
        if name not in known:
            inside = [each for each in known if each.startswith(f"{name}.")]
            hint = f" It holds {', '.join(inside[:8])}." if inside else ""
            near = "" if inside else did_you_mean(name, known)
            cause = f"this is not a figure of the design's report{near}.{hint}"
            raise DesignError(name[:60], f"{cause} `gearcad check --json` shows them all.")


def usable_cores() -> int:
    """How many cores this process may run on."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else min(os.cpu_count() or 1, 61)  # Windows takes no more.


def process_pool(workers: int, context: BaseContext | None = None) -> ProcessPoolExecutor:
    """Processes that leave Ctrl-C to their parent."""
    return ProcessPoolExecutor(
        workers, context, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN)
    )


class Runner:
    """Runs jobs on the given executor, or else on processes of its own once that pays."""

    def __init__(self, executor: Executor | None, expected: int) -> None:
        self._executor, self._own, self._expected = executor, False, expected
        self._seconds = _BATCH

    def __enter__(self) -> "Runner":
        return self

    def __exit__(self, kind: object, error: object, trace: TracebackType | None) -> None:
        if self._own and self._executor:
            self._executor.shutdown(cancel_futures=True)

    def probe(self, job: Job, variants: Sequence[Values]) -> list[Trial]:
        """Build a few variants here, and learn how long one takes."""
        trials, times = [], []
        for values in variants:
            start = time.perf_counter()
            trials.append(job.trial(values))
            if trials[-1].verdict != "error":
                times.append(time.perf_counter() - start)
        self._seconds = min(times, default=self._seconds)
        return trials

    def run(
        self, job: Job, variants: Sequence[Values], done: Callable[[int], None] | None = None
    ) -> list[Trial]:
        """The trials in order. ``done`` hears how many are finished."""
        cores = usable_cores()
        if not self._executor and cores > 1 and self._seconds * self._expected > _WORTH_A_POOL:
            self._executor, self._own = process_pool(cores), True
        size = max(1, min(round(_BATCH / self._seconds), len(variants) // (4 * cores)))
        batches = [variants[start : start + size] for start in range(0, len(variants), size)]
        futures: list[Future[list[Trial]]] = []
        trials: list[Trial] = []
        try:
            if self._executor:
                futures.extend(self._executor.submit(job, batch) for batch in batches)
            for index, batch in enumerate(batches):
                trials += futures[index].result() if futures else job(batch)
                if done:
                    done(len(trials))
        except BrokenProcessPool:
            raise GearcadError(
                "A worker process stopped. It may have run out of memory; in a script, make the "
                'call under `if __name__ == "__main__":`.'
            ) from None
        finally:
            for future in futures[len(trials) // size :]:
                future.cancel()
        return trials
