import numpy as np
import pytest

import gearcad
from gearcad.mechanism.plan import plan_stages
from gearcad.mechanism.remedies.for_stages import for_mesh
from gearcad.results import Study
from tests.support import OVAL, amended, built


def failure(pair):
    return next(each for each in pair.findings if each.severity == "fail")


@pytest.mark.parametrize(
    "curve",
    [
        {"type": "formula", "radius": "30 + 29.9*cos(t)"},
        {"type": "ratio", "speed_ratio": "1 + 0.995*cos(t)"},
        {"type": "motion", "driven_angle": "t - 0.995*sin(t)"},
    ],
)
def test_a_formula_that_locks_is_offered_a_milder_one(curve):
    tables = {"curve": curve, "teeth": {"count": 60}}
    try:
        remedy = failure(gearcad.build(tables)).remedy
    except gearcad.DesignError as error:
        remedy = error.remedy
    assert [key.partition(".")[0] for key in remedy] == ["curve"]
    mended = gearcad.build(amended(tables, remedy))
    assert mended.verdict != "fail"
    assert mended.driven_angle(360) == pytest.approx(360)


def test_a_failure_that_nothing_tried_mends_still_says_what_it_needs():
    t = np.linspace(0, np.pi, 360)
    points = 5.7 / (1 - 0.9 * np.cos(t)) * np.exp(1j * t)
    rows = np.c_[points.real, points.imag].tolist()
    curve = {"type": "table", "columns": "x/y", "points": rows, "span": 60}
    teeth = {"count": 16, "pressure_angle": 22}
    locked = failure(built({"curve": curve, "mate": {"center_distance": 90}, "teeth": teeth}))
    assert not locked.remedy
    assert locked.message.endswith("It needs a milder curve.")


def test_face_gears_are_only_tried_with_teeth_that_repeat_and_are_quick_to_build():
    design = gearcad.load_design(
        {"curve": OVAL, "mate": {"type": "face", "lobes": 4}, "teeth": {"count": 27}}
    )
    counts = [
        each["teeth.count"]
        for group in for_mesh(design, plan_stages(design), 1, Study())
        for each in group
        if "teeth.count" in each
    ]
    assert counts[:4] == [36, 50, 72, 108]
    assert set(counts[4:]) == {50, 108}  # With a milder curve as well.
