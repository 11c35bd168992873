"""Generating and verifying a bevel pair, against a flat pair of as many teeth."""

from functools import partial
from typing import Any

import gearcad
from benchmarks.harness import Row, best_time, run_python

_ELLIPSE = {"type": "ellipse", "semi_major": 40, "eccentricity": 0.2}
PAIRS: dict[str, dict[str, Any]] = {
    "round, 24 teeth": {
        "curve": {"type": "circle", "radius": 24},
        "teeth": {"count": 24, "module": 2},
    },
    "an oval, 38 teeth": {"curve": _ELLIPSE | {"lobes": 2}, "teeth": {"count": 38, "module": 2}},
    "an ellipse, 241 teeth": {"curve": _ELLIPSE, "teeth": {"count": 241, "module": 1}},
}
"""The flat pairs. Each bevel pair differs only in its mate's type."""
_ROUNDS = 5


def measure() -> list[Row]:
    rows, peaks = [], []
    for name, flat in PAIRS.items():
        bevel = flat | {"mate": {"type": "bevel"}}
        # They take turns, so that a slow spell falls on both alike.
        builds = [partial(gearcad.build, each) for each in (bevel, flat)]
        rounds = [[best_time(each, repeats=1) for each in builds] for _ in range(_ROUNDS)]
        cones, plane = (min(times) for times in zip(*rounds, strict=True))
        title = f"Generate and verify, a bevel pair over a flat one: {name}"
        rows.append(Row(title, cones / plane, f"{cones:.3f} s against {plane:.3f} s", at_most=10))
        code = f"import gearcad; assert gearcad.build({bevel!r}).verdict == 'pass'"
        peaks.append(run_python(code, repeats=1)[1])
    title = "Peak memory, any of those bevel pairs"
    return [*rows, Row(title, max(peaks), "whole process", at_most=500, unit=" MB")]
