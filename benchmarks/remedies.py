"""The search for a remedy, against one build of the design that needs it."""

from functools import partial
from typing import Any

from benchmarks.harness import Row, best_time
from benchmarks.trains import ELLIPSE, PAIR
from benchmarks.yardstick import STEEP_FACE
from gearcad.design.read import load_design
from gearcad.mechanism.build import build_mechanism

DESIGNS: dict[str, dict[str, Any]] = {
    "a steep ellipse": {"curve": ELLIPSE | {"eccentricity": 0.75}, "teeth": {"count": 25}},
    "a train that collides": PAIR | {"stage": [{"direction": 150}]},
    "the face gear with e = 0.45": STEEP_FACE,
}
"""Each is built to the end, and then has a finding for which a remedy is sought."""


def measure() -> list[Row]:
    rows = []
    for name, tables in DESIGNS.items():
        design = load_design(tables)
        assert any(each.remedy for each in build_mechanism(design).findings), name
        own, advised = (best_time(partial(build_mechanism, design, each)) for each in (False, True))
        detail = f"{advised - own:.2f} s against {own:.3f} s"
        title = f"The search for a remedy over its own build: {name}"
        rows.append(Row(title, (advised - own) / own, detail, at_most=10))
    return rows
