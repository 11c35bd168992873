"""A design for a drawing or a table that comes without one."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from gearcad.design.design import Design
from gearcad.design.paths import changed
from gearcad.design.read import CURVE_FILES, from_tables
from gearcad.errors import DesignError, Remedy
from gearcad.mechanism.build import mended_mechanism
from gearcad.mechanism.model import Mechanism
from gearcad.mechanism.plan import plan_stages
from gearcad.numerics import TURN
from gearcad.pitch.corners import find_corners
from gearcad.pitch.sizing import count_step

_FEWEST, _USUAL, _MOST = 24, 60, 96
"""Teeth on a whole driver. A shape with corners, or one that is fitted, gets the usual number."""
_TIGHTEST_BEND = 9.0
"""In modules: a little more than the radius at which a rack of 20° begins to undercut."""
_LAW_MODULE = "2 mm"
"""For a law, which has no size of its own."""
_MOST_REMEDIES = 3
_FREE_KEYS = {"teeth.count", "curve.fit", "mate.swing"}
"""A remedy is taken unasked only if it keeps to these. Any other is for the user to choose."""


def first_mechanism(path: Path, asked: Mapping[str, Any]) -> tuple[Mechanism, Remedy]:
    """Gears from the file's curve, at its own size, and the keys that were chosen for them.

    The keys that are ``asked`` for are kept as they are.
    """
    chosen: dict[str, Any] = {}
    remedy: Remedy
    for _ in range(_MOST_REMEDIES):
        try:
            mechanism = _built(path, chosen, asked)
        except DesignError as error:
            if not _is_free(remedy := error.remedy, asked):
                raise
        else:
            remedy = mechanism.findings[0].remedy if mechanism.verdict == "fail" else {}
            if not _is_free(remedy, asked):
                return mechanism, chosen
        chosen |= remedy
    return _built(path, chosen, asked), chosen


def _is_free(remedy: Remedy, asked: Mapping[str, Any]) -> bool:
    return bool(remedy) and set(remedy) <= _FREE_KEYS - set(asked)


def _built(path: Path, chosen: dict[str, Any], asked: Mapping[str, Any]) -> Mechanism:
    """Teeth are added to the ``chosen`` keys, if they have none yet."""

    def design(keys: Mapping[str, Any]) -> Design:
        tables = {"curve": {"type": CURVE_FILES[path.suffix.lower()], "file": path.name}}
        made = from_tables(changed(changed(tables, keys), asked), path.absolute().parent)
        return replace(made, _file_name=path.name)

    if "teeth.count" not in chosen:
        teeth = _teeth(design({**chosen, "teeth.count": _USUAL}))
        chosen |= {key: value for key, value in teeth.items() if key not in asked}
    return mended_mechanism(design(chosen))


def _teeth(design: Design) -> dict[str, Any]:
    """As few as its tightest bend allows, and alike in every lobe."""
    plan = plan_stages(design, tries_teeth=False)[0]
    curve, teeth = plan.curve, plan.teeth
    assert curve is not None
    assert teeth is not None
    has_size = curve.has_size or bool(plan.mate.center_distance)
    if has_size and teeth.module:
        return {}
    pair, share, count = curve.roll(curve.polar), curve.polar.span / TURN, float(_USUAL)
    if not (curve.is_at_limit or find_corners(curve.polar) or len(curve.polar.steps)):
        bend = max(float(abs(each.curvature_samples[1]).max()) for each in pair.curves)
        count = curve.polar.length / share * _TIGHTEST_BEND * bend / math.pi
    step = math.lcm(count_step(curve), curve.polar.lobes)
    count = step * math.ceil(share * min(max(count, _FEWEST), _MOST) / step)
    return {"teeth.count": count} | (
        {} if has_size or teeth.module else {"teeth.module": _LAW_MODULE}
    )
