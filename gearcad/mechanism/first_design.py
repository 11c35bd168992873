"""A design for a drawing or a table that comes without one."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from gearcad.design.design import Design
from gearcad.design.paths import changed
from gearcad.design.read import CURVE_FILES, from_tables
from gearcad.errors import DesignError, Remedy, ways_out
from gearcad.mechanism.build import mended_mechanism
from gearcad.mechanism.model import Mechanism
from gearcad.mechanism.plan import plan_stages
from gearcad.numerics import TURN
from gearcad.pitch.corners import find_corners
from gearcad.pitch.likeness import ShapeFigures
from gearcad.pitch.sizing import count_step
from gearcad.results import Finding

_FEWEST, _USUAL, _MOST = 24, 60, 96
"""Teeth on a whole driver. A shape with corners, or one that is fitted, gets the usual number."""
_TIGHTEST_BEND = 9.0
"""In modules: a little more than the radius at which a rack of 20° begins to undercut."""
_LAW_MODULE = "2 mm"
"""For a law, which has no size of its own."""
_MOST_REMEDIES = 3
_FREE_KEYS = {"teeth.count", "curve.center", "curve.fit", "mate.swing"}
"""A remedy is taken unasked only if it keeps to these. Any other is for the user to choose."""


def first_mechanism(path: Path, asked: Mapping[str, Any]) -> tuple[Mechanism, Remedy]:
    """Gears from the file's curve, at its own size, and the keys that were chosen for them.

    The keys that are ``asked`` for are kept as they are. A shape that teeth cannot follow has its
    corners blended or is fitted, whichever runs and is more like it.
    """
    plain, chosen = _mended(path, {}, asked)
    shape = _shape(plain)
    if "curve.fit" in {**asked, **chosen} or not (shape and shape.visibly_changed):
        return plain, chosen
    try:
        fitted = _mended(path, {"curve.fit": True}, asked)
    except DesignError:
        return plain, chosen
    return max((plain, chosen), fitted, key=lambda each: _merit(each[0]))


def file_tables(path: Path, keys: Mapping[str, Any]) -> dict[str, Any]:
    """The tables of a design that reads its curve from the file, and has those further keys."""
    tables = {"curve": {"type": CURVE_FILES[path.suffix.lower()], "file": path.name}}
    return changed(tables, keys)


def _shape(mechanism: Mechanism) -> ShapeFigures | None:
    return mechanism.meshes[0].study.find(ShapeFigures)


def _merit(mechanism: Mechanism) -> tuple[bool, float]:
    shape = _shape(mechanism)
    return mechanism.verdict != "fail", shape.likeness if shape else 1.0


def _mended(
    path: Path, chosen: dict[str, Any], asked: Mapping[str, Any]
) -> tuple[Mechanism, Remedy]:
    for _ in range(_MOST_REMEDIES):
        try:
            mechanism = _built(path, chosen, asked)
        except DesignError as error:
            if not (remedy := _free_remedy(error, asked)):
                raise
        else:
            if mechanism.verdict != "fail":
                return mechanism, chosen
            if not (remedy := _free_remedy(mechanism.findings[0], asked)):
                return mechanism, chosen
        chosen |= remedy
        chosen = {key: value for key, value in chosen.items() if value is not None}
    return _built(path, chosen, asked), chosen


def _free_remedy(fault: DesignError | Finding, asked: Mapping[str, Any]) -> Remedy:
    remedies = (each.remedy for each in ways_out(fault.remedy, fault.options))
    return next((each for each in remedies if set(each) <= _FREE_KEYS - set(asked)), {})


def _built(path: Path, chosen: dict[str, Any], asked: Mapping[str, Any]) -> Mechanism:
    """Teeth are added to the ``chosen`` keys, if they have none yet."""

    def design(keys: Mapping[str, Any]) -> Design:
        made = from_tables(changed(file_tables(path, keys), asked), path.absolute().parent)
        return replace(made, _file_name=path.name)

    if "teeth.count" not in chosen:
        teeth = suitable_teeth(design({**chosen, "teeth.count": _USUAL}))
        chosen |= {key: value for key, value in teeth.items() if key not in asked}
    return mended_mechanism(design(chosen))


def suitable_teeth(design: Design) -> dict[str, Any]:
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
