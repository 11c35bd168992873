"""What a design's own numbers demand of its files. A report can narrow these, never widen them."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

import gearcad
from campaign.designs import Tables
from campaign.train_judge import WrittenTrain

WORST_LAPSE = 0.05
"""In modules: the most by which gears that run may lose contact."""
_UNKNOWN = 90.0, 0.0
_GENTLE_OBLIQUITY, _GENTLE_BEND = 40, 8
_SPARE = 1.3
"""On the radius at which a rack begins to undercut."""


@dataclass(frozen=True)
class Bounds:
    """In millimetres: the flanks stand at least ``gap`` apart, and at most ``lapse`` more."""

    gap: float
    lapse: float


def is_gentle(design: Tables) -> bool:
    """Obliquity under 40°, and curvature radii over 8 modules on both gears."""
    obliquity, bend = severity(design)
    return obliquity < _GENTLE_OBLIQUITY and bend > _GENTLE_BEND


def pair_bounds(design: Tables, pair: gearcad.Pair) -> Bounds:
    teeth, module = pair.design.teeth, pair.module
    assert teeth and module
    half_backlash = (0.05 * module if teeth.backlash is None else teeth.backlash) / 2
    is_exact = keeps_contact(pair.design, *severity(design))
    return Bounds(half_backlash, 0 if is_exact else lapse_allowed(pair) * module)


def keeps_contact(design: gearcad.Design, obliquity: float, bend: float) -> bool:
    """Full teeth that no rack undercuts must keep contact, whatever gearcad says of them.

    The obliquity is in degrees, and the tightest bend's radius in modules.
    """
    teeth = design.teeth
    assert teeth
    sine = math.sin(math.radians(teeth.pressure_angle))
    undercut = (teeth.addendum + abs(teeth.shift)) / sine**2
    is_easy = obliquity < _GENTLE_OBLIQUITY and bend > _SPARE * undercut
    return is_easy and teeth.addendum >= 1 and design.cutter.type == "auto"


def stage_is_exact(design: gearcad.Design, train: WrittenTrain, number: int) -> bool:
    """`keeps_contact`, for the pitch curves that one stage's written motion implies."""
    mesh = train.report["meshes"][number - 1]
    if mesh["mate"] not in ("external", "internal"):
        return False
    t = np.abs(np.radians(train.motion[f"{mesh['parts'][0]}_deg"]))
    steepest, sharpest, _ = _bends(t, train.motion[f"stage{number}_ratio"], mesh["mate"])
    return keeps_contact(design, steepest, mesh["center_distance"] / sharpest / mesh["module"])


def lapse_allowed(mechanism: gearcad.Mechanism) -> float:
    """In modules, for other teeth: the fixed bound, or none if the user is told of no lapse."""
    return WORST_LAPSE * any(each.code == "lapse" for each in mechanism.findings)


def severity(design: Tables) -> tuple[float, float]:
    """The greatest obliquity in degrees, and the tightest bend's radius in modules.

    They are measured on the toothless pair's motion. Corners and steps count as tight bends.
    """
    if not (count := design["teeth"].get("count")):
        return _UNKNOWN
    try:
        pair = gearcad.build({name: design[name] for name in ("curve", "mate")})
    except gearcad.DesignError:
        return _UNKNOWN
    report = pair.report
    lobes = report["parts"]["driver"]["lobes"]
    span = min(report["travel"], 360 / lobes)
    if report.get("corners_kept") or design["curve"].get("steps"):
        return _UNKNOWN
    degrees = np.linspace(0, span, 401)
    t = np.radians(degrees)
    mate = np.array([pair.parts["driven"].position(each) for each in degrees])
    ratio = np.abs(
        np.gradient(mate if report["mate"] == "rack" else np.radians(mate), t, edge_order=2)
    )
    steepest, sharpest, speed = _bends(t, ratio, report["mate"])
    module = lobes * speed * float(t[-1]) / (math.pi * count)
    return steepest, 1 / (sharpest * module)


def _bends(t: Any, ratio: Any, mate: str) -> tuple[float, float, float]:
    """From a speed ratio, for centres 1 apart: the greatest obliquity in degrees, the greatest
    curvature of either pitch curve, and the mean length that they roll in a radian."""
    sense = {"external": 1, "bevel": 1, "internal": -1}.get(mate, 0)
    radius = ratio / (1 + sense * ratio)
    slope = np.gradient(radius, t, edge_order=2)
    speed = np.hypot(radius, slope)
    own = (speed**2 + slope**2 - radius * np.gradient(slope, t)) / speed**3
    other = (1 + sense * ratio) / speed - own
    sharpest = max(np.abs(own[3:-3]).max(), np.abs(other[3:-3]).max())
    return (
        math.degrees(math.atan(np.abs(slope / radius).max())),
        float(sharpest),
        float(speed.mean()),
    )
