"""A whole planetary set against a flat pair of as many teeth, and ten planets against one."""

from typing import Any

from benchmarks.harness import Row
from benchmarks.to_dxf import peak_memory, times_to_dxf


def _lobed(lobes: int, eccentricity: float, count: int, **tables: Any) -> dict[str, Any]:
    curve = {"type": "ellipse", "semi_major": 30, "eccentricity": eccentricity, "lobes": lobes}
    return {"curve": curve, "teeth": {"count": count, "module": 1}} | tables


_FLOATING = {"type": "floating", "planet_teeth": 14, "ring_lobes": 6, "solve": "eccentricity"}
_CARRIED = {"type": "carrier", "ring_lobes": 6, "solve": "eccentricity"}
SETS = {
    "floating, 60:14:90": (
        _lobed(4, 0.1, 60, planetary=_FLOATING),
        _lobed(4, 0.09, 64, mate={"lobes": 6}),
    ),
    "on a carrier, 135:45:270": (
        _lobed(3, 0.3, 135, planetary=_CARRIED),
        _lobed(3, 0.1, 150, mate={"lobes": 6}),
    ),
}
"""Each with a pair of the same lobes, and about as many teeth as a sun, a planet and a ring."""


def measure() -> list[Row]:
    rows = []
    for name, (design, pair) in SETS.items():
        whole, flat = times_to_dxf(design, pair)
        detail = f"{whole:.2f} s against {flat:.3f} s"
        rows.append(
            Row(f"Time to DXF, a set over a pair: {name}", whole / flat, detail, at_most=10)
        )
        peak = peak_memory(design)
        rows.append(
            Row("Peak memory, that set to DXF", peak, "whole process", at_most=400, unit=" MB")
        )
    ten, one = times_to_dxf(
        *(_lobed(4, 0.1, 60, planetary=_FLOATING | {"planets": count}) for count in (10, 1))
    )
    detail = f"{ten:.2f} s against {one:.2f} s"
    return [*rows, Row("Time to DXF, ten planets over one", ten / one, detail, at_most=2)]
