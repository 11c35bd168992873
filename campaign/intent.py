"""Whether a remedy leaves the user with what they came for."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

import gearcad
from campaign.designs import Tables
from campaign.judge import require
from gearcad.design.paths import changed

_LEAST_SWING = 0.25
"""Of the swing of speed that was asked for, as logarithms: a milder curve must keep so much."""
_FEATURES = (
    "bore",
    "keyway",
    "hub_diameter",
    "set_screw",
    "bolts",
    "lightening",
    "balance",
    "label",
)


def require_intent(design: Tables, key: str, remedy: Mapping[str, Any]) -> None:
    """The mechanism keeps its kind and its swing, and loses no feature but the one at fault."""
    after = changed(design, remedy)
    before, kept = dict(_wants(design)), dict(_wants(after))
    lost = [path for path in before if kept.get(path) != before[path] and path != key]
    require(not lost, f"{remedy} for {key} gives up {', '.join(lost)}")
    if any(path.startswith("curve") for path in remedy) and "planetary" not in design:
        asked, left = _swing(design), _swing(after)
        require(
            not left < _LEAST_SWING * asked,
            f"{remedy} leaves {left / (asked or 1):.0%} of the swing",
        )


def _wants(design: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    design = {name: table for name, table in design.items() if table is not None}
    yield f"{prefix}mate.type", design.get("mate", {}).get("type", "external")
    for name in ("curve", "planetary"):
        if "type" in design.get(name, {}):
            yield f"{prefix}{name}.type", design[name]["type"]
    for name in ("teeth", "planetary", "tolerances", "machine", "trace"):
        if name in design:
            yield prefix + name, True
    for part in ("driver", "driven", "ring"):
        yield from (
            (f"{prefix}{part}.{each}", True) for each in _FEATURES if design.get(part, {}).get(each)
        )
    for index, stage in enumerate(design.get("stage", ())):
        yield from _wants(stage, f"stage.{index}.")


def _swing(design: Tables) -> float:
    """NaN if the pitch curves themselves are refused."""
    try:
        ratio = gearcad.build(
            {name: design[name] for name in ("curve", "mate") if design.get(name)}
        ).report["ratio"]
    except gearcad.DesignError:
        return math.nan
    return float(np.log(ratio["max"] / ratio["min"]))
