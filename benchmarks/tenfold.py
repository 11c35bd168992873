"""Trains, planetary sets, fitted shapes and bevel gears with ten times their usual teeth."""

import json
import subprocess
import sys
from typing import Any

from benchmarks import bevel, planetary, trains
from benchmarks.harness import Row
from gearcad.design.paths import changed
from gearcad.design.read import load_design
from gearcad.starters import templates

DESIGNS: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {
    "a train of three stages, 310 teeth over 31": (trains.USUAL, {"teeth.count": 310}),
    "a floating set, 600:140:900 over 60:14:90": (
        planetary.SETS["floating, 60:14:90"][0],
        {"teeth.count": 600, "planetary.planet_teeth": 140},
    ),
    "a fitted heart, 720 teeth over 72": (
        load_design(templates()["heart"]).to_dict(),
        {"teeth.count": 720, "teeth.backlash": 0.01},
    ),
    "a bevel oval, 380 teeth over 38": (
        bevel.PAIRS["an oval, 38 teeth"] | {"mate": {"type": "bevel"}},
        {"teeth.count": 380},
    ),
}
"""Each usual design, and the changes that make it ten times as large."""
_MEASURED = """
import json, sys, tracemalloc
from benchmarks.fitting import build_afresh
from benchmarks.harness import best_time

design = json.loads(sys.argv[1])
seconds = best_time(lambda: build_afresh(design))
tracemalloc.start()
build_afresh(design)
print(seconds, tracemalloc.get_traced_memory()[1] / 1e6)
"""


def measure() -> list[Row]:
    """Generating and verifying alone, without the imports, which would flatter the ratios."""
    rows = []
    for name, (design, changes) in DESIGNS.items():
        usual, large = _cost(design), _cost(changed(design, changes))
        for what, unit, before, after in zip(
            ("Time", "Memory"), ("s", "MB"), usual, large, strict=True
        ):
            detail = f"{after:.3g} {unit} against {before:.3g} {unit}"
            rows.append(Row(f"{what} to build {name}", after / before, detail, at_most=12))
    return rows


def _cost(design: dict[str, Any]) -> list[float]:
    said = subprocess.check_output([sys.executable, "-c", _MEASURED, json.dumps(design)])
    return [float(each) for each in said.split()]
