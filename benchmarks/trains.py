"""A usual train against a pair, and ten stages against one, for each way in which it grows."""

from typing import Any

from benchmarks.harness import Row
from benchmarks.to_dxf import peak_memory, times_to_dxf

ELLIPSE = {"type": "ellipse", "semi_major": 30, "eccentricity": 0.1}
PAIR = {"curve": ELLIPSE, "teeth": {"count": 31}, "driver": {"width": 6, "bore": 8}}
_ZIGZAG = [{"direction": 20 + 3 * index if index % 2 else -25} for index in range(9)]
TRAINS: dict[str, list[Any]] = {
    "idlers": _ZIGZAG,
    "compound stages": [
        stage | {"curve": ELLIPSE | {"eccentricity": 0.09 - index / 200}, "phase": 40 * index}
        for index, stage in enumerate(_ZIGZAG)
    ],
}
"""The directions and the curves differ, so that few gears are copies of each other."""
USUAL = PAIR | {"stage": TRAINS["compound stages"][:2]}


def measure() -> list[Row]:
    one, three = times_to_dxf(PAIR, USUAL)
    detail = f"{three:.2f} s against {one:.3f} s"
    rows = [Row("Time to DXF, a train of three stages over one", three / one, detail, at_most=4)]
    for name, stages in TRAINS.items():
        design = PAIR | {"stage": stages}
        one, ten = times_to_dxf(PAIR, design)
        detail = f"{ten:.2f} s against {one:.3f} s"
        rows.append(Row(f"Time to DXF, ten stages over one: {name}", ten / one, detail, at_most=12))
        peak = peak_memory(design)
        rows.append(
            Row(f"Peak memory, ten {name} to DXF", peak, "whole process", at_most=400, unit=" MB")
        )
    return rows
