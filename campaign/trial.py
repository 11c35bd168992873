"""One design's trial. It runs, it is refused with a way out, or it is a fault."""

import signal
import time
import traceback
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import gearcad
from campaign import judge
from campaign.designs import Tables
from campaign.intent import require_intent
from campaign.judge import FaultError, require
from gearcad.design.paths import changed

TIME_LIMIT = 120
"""Seconds of processor time for one trial, with its files and their judging."""
Judge = Callable[[Tables, Any], None]
"""Is given a design that runs, and its mechanism. It raises `FaultError` if the files are wrong."""


@dataclass(frozen=True)
class Outcome:
    kind: str
    """``runs``; ``mended``, if it runs with the remedy on offer; ``refused``, with no remedy;
    ``fault``; or ``void``, if the draw gave nothing to try."""
    detail: str
    is_gentle: bool = False
    seconds: float = 0.0


def guarded(trial: Callable[[], Outcome]) -> Outcome:
    """The timed outcome. An exception, a numerical warning or too long a wait is a fault."""

    def out_of_time(*_: object) -> None:
        raise FaultError(f"no result in {TIME_LIMIT} s")

    started = time.process_time()
    signal.signal(signal.SIGPROF, out_of_time)
    signal.setitimer(signal.ITIMER_PROF, TIME_LIMIT)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)
            outcome = trial()
    except FaultError as fault:
        outcome = Outcome("fault", str(fault))
    except Exception:
        last_lines = traceback.format_exc().splitlines(keepends=True)[-6:]
        outcome = Outcome("fault", "".join(last_lines))
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return replace(outcome, seconds=time.process_time() - started)


def followed(design: Tables, judge_files: Judge) -> Outcome:
    """A remedy is taken once. It must keep the intent, and its design must run like any other."""
    result = attempt(design)
    if isinstance(result, gearcad.Mechanism):
        judge_files(design, result)
        return Outcome("runs", warning_codes(result))
    key, cause, remedy = result
    if not remedy:
        return Outcome("refused", f"{key}: {cause}")
    require_intent(design, key, remedy)
    mended = changed(design, remedy)
    again = attempt(mended)
    require(isinstance(again, gearcad.Mechanism), f"{remedy} for {key} leaves {again}")
    judge_files(mended, again)
    return Outcome("mended", f"{key}: {remedy}")


def warning_codes(mechanism: gearcad.Mechanism) -> str:
    return " ".join(each.code for each in mechanism.findings if each.severity == "warn")


def attempt(design: Tables) -> Any:
    """The mechanism if it runs; or else what was refused, why, and the suggested values."""
    module = design["teeth"].get("module") or 1
    module = float(module.split()[0]) if isinstance(module, str) else module
    try:
        built = gearcad.build(
            changed(design, {"output.mesh_tolerance": judge.mesh_tolerance(module)})
        )
    except gearcad.DesignError as error:
        return error.key, error.cause, error.remedy
    if built.verdict != "fail":
        return built
    failures = [each for each in built.findings if each.severity == "fail"]
    failure = next((each for each in failures if each.remedy), failures[0])
    return failure.code, failure.message, failure.remedy
