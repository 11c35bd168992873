"""Trains that many tests share, and a way to judge one from its files."""

import math

from campaign import judge
from campaign.bounds import lapse_allowed
from campaign.train_judge import WrittenTrain, judge_train
from tests.support import ELLIPSE, OVAL, built, exported

BODY = {"width": 6, "bore": 8}
ROUND = {"type": "circle", "radius": 30}


def train(*stages, curve=ELLIPSE, count=25, **tables):
    """A first pair with bodies, and further stages."""
    teeth = {"count": count, "backlash": 0.1} | tables.pop("teeth", {})
    base = {"curve": curve, "teeth": teeth, "driver": BODY, "driven": BODY}
    return base | {"stage": list(stages)} | tables


def ovals(*stages, **tables):
    return train(*stages, curve=OVAL, count=30, **tables)


def judged(tables, folder):
    """The train, once libraries that know nothing of gearcad have found that its files run."""
    finest = min(mesh["module"] for mesh in built(tables).report["meshes"])
    result = built(tables, output={"mesh_tolerance": judge.mesh_tolerance(finest)})
    assert result.verdict != "fail", result.findings[0]
    written = WrittenTrain(exported(result, folder, "dxf", "stl"))
    lapses = [lapse_allowed(result)] * len(written.report["meshes"])
    judge_train(written, tables["teeth"]["backlash"], lapses)
    return result


def twin_ellipses(ratio, degrees):
    """The mate's turn for tan(φ/2) = K·tan(t/2), carried on through whole turns."""
    half = math.radians(degrees) / 2
    lead = math.atan2(
        (ratio - 1) * math.sin(2 * half), ratio + 1 - (ratio - 1) * math.cos(2 * half)
    )
    return degrees + 2 * math.degrees(lead)


def failure(mechanism):
    """The failure that carries the remedy."""
    return next(each for each in mechanism.findings if each.severity == "fail" and each.remedy)
