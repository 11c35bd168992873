"""Fitting a pair to a silhouette, judged from the written files."""

import math

import numpy as np
import pytest

import gearcad
from campaign import judge
from campaign.shape_designs import random_shape
from campaign.shape_trial import try_shape, written_likeness
from gearcad.geometry.symmetry import find_symmetry
from gearcad.mechanism import fitting
from gearcad.starters import templates
from tests.importers.drawings import pairs, svg
from tests.support import amended, built, codes, exported, refusal

KITE = np.array([50, 10 + 30j, -25, 10 - 30j]) + (100 + 40j)
PINWHEEL = (np.array([45, 24 + 14j]) * np.exp(2j * np.pi * np.arange(3) / 3)[:, None]).ravel()
HOOK = np.array([-30 - 25j, 30 - 25j, 30 + 32j, -2 + 32j, -2 + 24j, 20 + 24j, 20 + 16j, -30 + 16j])


def fit(points, count=48, **keys):
    curve = {"type": "table", "columns": "x/y", "join": "lines", "fit": True}
    return {
        "curve": curve | {"points": [list(each) for each in pairs(points)], **keys},
        "teeth": {"count": count, "backlash": 0.06},
    }


def radius_of(pair):
    return pair._mechanism.meshes[0].pair.polar.radius


@pytest.mark.parametrize("seed", [0, 2, 5, 13, 22, 27])
def test_random_blobs_polygons_stars_and_animals_run_as_written(seed):
    outcome = try_shape(random_shape(seed), with_step=False)
    assert outcome.kind == "runs", outcome.detail


def test_a_shape_that_runs_as_it_is_comes_back_unchanged_and_can_be_hobbed():
    t = np.linspace(0, math.tau, 200, endpoint=False)
    pair = built(fit(9 + 30 * np.cos(t) + 28.618j * np.sin(t), 31, center=[0, 0]))
    assert radius_of(pair)(t) == pytest.approx(27.3 / (1 - 0.3 * np.cos(t)), abs=0.02)
    assert (pair.verdict, pair.report["parts"]["driver"]["cutter"]) == ("pass", "hob")


def test_a_mirror_stays_a_mirror_with_the_axis_on_it():
    pair = built(fit(KITE))
    t = np.linspace(0, math.pi, 50)
    assert pair.report["shape"]["center"][1] == pytest.approx(40)
    assert radius_of(pair)(t) == pytest.approx(radius_of(pair)(-t), abs=1e-9)


def test_a_turn_stays_a_turn_even_if_the_points_are_rounded():
    pair = built(fit(PINWHEEL.round(1)))
    assert [pair.report["parts"][name]["lobes"] for name in ("driver", "driven")] == [3, 3]
    assert find_symmetry(PINWHEEL, 0j).mirror is None
    tilted = find_symmetry((KITE - 100 - 40j) * np.exp(0.3j), 0j)
    assert (tilted.lobes, tilted.mirror % math.pi) == pytest.approx((1, 0.3), abs=1e-3)


def test_favor_trades_likeness_for_contact():
    reports = [
        built(fit(KITE, favor=each))._mechanism for each in ("likeness", "balance", "contact")
    ]
    figures = [gearcad.api.wrap(each, is_advised=True).report for each in reports]
    likeness = [each["shape"]["likeness"] for each in figures]
    ratios = [each["mesh"]["contact_ratio"]["value"] for each in figures]
    assert likeness == sorted(likeness, reverse=True)
    assert ratios[0] < 1.1 <= ratios[1] < 1.3 < ratios[2]
    assert figures[2]["verdict"] == "pass"
    assert "contact ratio falls" in figures[0]["headline"]


def test_the_same_input_gives_the_same_gears_and_tells_its_progress():
    first, steps = built(fit(KITE)), []
    fitting._fitted.cache_clear()
    again = gearcad.build(fit(KITE), progress=steps.append)
    assert np.array_equal(
        *(each._mechanism.members[1].gear.outline.spans for each in (first, again))
    )
    assert steps[0] == "Fitting the pitch curve"


def test_a_bend_that_falters_with_fine_teeth_is_widened_enough_at_once():
    steps, changes = [], {"teeth.count": 180, "teeth.backlash": 0.04}
    pair = gearcad.build(gearcad.load_design(templates()["heart"], changes), progress=steps.append)
    assert sum(step.startswith("Trying teeth") for step in steps) == 2
    assert (pair.verdict, pair.report["shape"]["likeness"] > 0.995) == ("pass", True)


def test_an_outline_that_no_axis_sees_whole_is_offered_a_fit_that_runs(tmp_path):
    tables = fit(HOOK, fit=False)
    error = refusal(tables)
    assert error.remedy == {"curve.fit": True}
    written = judge.Written(exported(built(amended(tables, error.remedy)), tmp_path, "dxf"))
    judge.judge_sections(written, 0.03, 0, 20)
    likeness, of_circle = written_likeness(written, tables["curve"]["points"])
    assert likeness > of_circle + 0.05
    assert "The given shape over the pitch curve" in (tmp_path / "report.html").read_text("utf-8")


def test_a_given_axis_is_kept_and_one_outside_the_shape_is_refused():
    assert built(fit(KITE, center=[105, 43])).report["shape"]["center"] == [105, 43]
    assert refusal(fit(KITE, center=[0, 0])).remedy == {"curve.center": None}


def test_the_axis_of_an_svg_is_told_in_its_own_coordinates_and_the_gear_looks_as_drawn(tmp_path):
    (tmp_path / "a.svg").write_text(svg('<path d="M 0 -45 L 30 10 L 0 35 L -30 10 Z"/>'))
    curve = {"type": "outline", "file": str(tmp_path / "a.svg"), "fit": True}
    pair = built({"curve": curve})
    x, y = pair.report["shape"]["center"]
    assert x == pytest.approx(0, abs=1e-9)
    assert 45 - pair.report["shape"]["deviation"] - 0.01 <= radius_of(pair)(math.pi / 2) - y < 45


def test_a_fit_leaves_room_for_the_bores_and_keeps_a_given_module():
    tables = fit(KITE) | {"teeth": {"module": 1.5}, "driver": {"bore": 22}, "driven": {"bore": 22}}
    pair = built(tables)
    assert (pair.module, pair.verdict != "fail") == (pytest.approx(1.5), True)


@pytest.mark.parametrize(
    "mate", [{"type": "rack"}, {"type": "internal", "lobes": 3}, {"lobes": 2}], ids=str
)
def test_a_fit_holds_the_mate_to_its_bounds_whatever_its_kind(mate):
    mechanism = built(fit(KITE, favor="contact"), mate=mate)._mechanism
    assert mechanism.verdict == "pass", mechanism.findings[0]


def test_a_fit_in_a_later_stage_runs_backwards_too():
    stage = {"curve": fit(PINWHEEL)["curve"], "teeth": {"count": 48}}
    train = built(
        {"curve": {"type": "circle", "radius": 50}, "teeth": {"count": 40}, "stage": [stage]}
    )
    alone = built(fit(PINWHEEL))
    assert train.parts["driven2"].position(50) == pytest.approx(-alone.driven_angle(50), abs=1e-6)
    assert codes(train)["fit"] == "info"


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ({"points": [[0, 0], [10, 0], [20, 0]]}, "curve.fit"),
        ({"columns": "angle/ratio", "points": [[0, 1], [120, 1], [240, 1]]}, "curve.fit"),
        ({"fit": False, "favor": "contact"}, "curve.favor"),
        ({"steps": True}, "curve.steps"),
    ],
)
def test_what_cannot_be_fitted_is_refused(keys, key):
    tables = fit(KITE)
    assert refusal(tables | {"curve": tables["curve"] | keys}).key == key
