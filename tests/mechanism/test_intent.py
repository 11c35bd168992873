"""A remedy ends in gears that run, and that are still what the user came for."""

import pickle
import re

import numpy as np
import pytest

import gearcad
from gearcad import starters
from gearcad.mechanism.remedies.screening import that_keep_the_swing
from gearcad.parts.bores import stock_shaft
from gearcad.report.headline import headline
from tests.support import ELLIPSE, amended, built, codes, design, refusal

BORES = {"driver": {"bore": 10, "keyway": True}, "driven": {"bore": 10, "keyway": True}}


def followed(tables, options):
    """The mechanism that each option gives. Every one must run, and say what it costs."""
    results = [gearcad.build(amended(tables, each.remedy)) for each in options]
    assert 0 < len(results) <= 3
    assert all(each.verdict != "fail" for each in results)
    assert all(each.cost for each in options)
    return results


def test_a_steep_ellipse_keeps_its_bores():
    tables = design(curve={"eccentricity": 0.9}, teeth={"count": 31}, **BORES)
    error = refusal(tables)
    results = followed(tables, error.options)
    assert all(
        each.design.driver == each.design.driven == gearcad.Body(**BORES["driver"])
        for each in results
    )
    assert results[0].report["ratio"]["max"] == pytest.approx(19, rel=1e-4)
    assert "4 gears instead of 2" in str(error)
    assert "instead of 0.0526 to 19" in error.options[1].cost


@pytest.mark.parametrize(
    ("curve", "least", "most"),
    [
        ({"type": "ratio", "speed_ratio": "1.5+0.5*cos(t)"}, 1, 2),
        ({"type": "ratio", "speed_ratio": "2+cos(t)"}, 1, 3),
        ({"type": "motion", "driven_angle": "1.3*t+0.1*sin(t)"}, 1.2, 1.4),
    ],
)
def test_a_law_that_does_not_close_is_offered_pairs_that_go_round(curve, least, most):
    tables = {"curve": curve, "teeth": {"count": 40, "module": 1.5}}
    scaled, repeated = followed(tables, refusal(tables).options)
    assert all("driven_swing" not in each.report for each in (scaled, repeated))
    assert scaled.report["ratio"]["spread"] == pytest.approx(most / least)
    assert (repeated.report["ratio"]["min"], repeated.report["ratio"]["max"]) == pytest.approx(
        (least, most)
    )


def test_a_table_that_does_not_close_is_scaled_with_a_warning():
    points = [[angle, 1.4 + 0.3 * np.cos(np.radians(angle))] for angle in range(0, 360, 15)]
    tables = {"curve": {"type": "table", "columns": "angle/ratio", "points": points}}
    (closed,) = followed(tables, refusal(tables).options[:1])
    assert closed.driven_angle(360) == pytest.approx(360)
    assert codes(closed)["closed"] == "warn"


def test_a_bore_that_is_too_large_is_offered_a_stock_size_or_a_larger_gear():
    tables = design(driver={"bore": 50})
    smaller, larger = followed(tables, refusal(tables).options[:2])
    assert (smaller.design.driver.bore, larger.design.driver.bore) == (32, 50)
    assert larger.report["ratio"] == pytest.approx(smaller.report["ratio"])
    sizes = [(33.4, 50), (7.9, 8), (52, 60), (33.4, 50.8), (9, 12.7), (0.7, 3)]
    assert [stock_shaft(*each) for each in sizes] == pytest.approx([32, 6, 50, 31.75, 7.9375, 0.7])


def test_a_face_gear_that_cannot_be_so_wide_runs_narrower_and_says_so():
    design = gearcad.load_design(starters.templates()["ellipse"], {"mate.type": "face"})
    mechanism = gearcad.build(design)._mechanism
    (warning,) = (each for each in mechanism.findings if each.code == "face-width")
    assert mechanism.verdict == "warn"
    assert "mm long, not 10." in headline(mechanism)
    wide = gearcad.build(gearcad.load_design(design, warning.remedy))._mechanism
    assert (wide.verdict != "fail", wide.members[-1].toothing.width) == (True, pytest.approx(10))


@pytest.mark.parametrize(
    ("tables", "code"),
    [
        (design(teeth={"count": 14}), "undercut"),
        (design(teeth={"addendum": 0.6, "dedendum": 0.9}), "contact-ratio"),
        (design(curve={"eccentricity": 0.76}, teeth={"count": 45}), "pressure-angle"),
        ({"curve": {"type": "polygon", "sides": 5, "radius": 30}}, "corner"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_warning_has_remedies_that_clear_it(tables, code):
    warning = next(each for each in built(tables).findings if each.code == code)
    for result in followed(tables, warning.options):
        assert code not in {each.code for each in result._mechanism.findings}


def test_a_contact_ratio_under_one_is_in_the_verdicts_own_line():
    report = built(teeth={"addendum": 0.55, "dedendum": 0.9}).report
    assert f"falls to {report['mesh']['contact_ratio']['value']:.2f}" in report["headline"]
    assert built().report["headline"] == "The pair runs."


@pytest.mark.parametrize("more", [1e-7, 1e-4, 1e-2])
def test_a_hollow_that_is_next_to_flat_gets_no_absurd_radius(more):
    """r = l + b·cos 2t turns concave at b = l / 5."""
    curve = {"type": "pascal", "l": 30, "b": 6 * (1 + more), "lobes": 2}
    words = " ".join(
        each.message for each in built({"curve": curve, "teeth": {"count": 40}}).findings
    )
    assert not re.search(r"\de\+?\d|\d{5}|\d,\d{3} mm", words)


def test_options_survive_json_and_a_trip_to_another_process():
    error = refusal({"curve": {"type": "ratio", "speed_ratio": "2+cos(t)"}})
    assert str(pickle.loads(pickle.dumps(error))) == str(error)
    finding = built({"curve": ELLIPSE, "teeth": {"count": 14}}).report["findings"][0]
    assert finding["options"][0]["remedy"] == finding["remedy"] != {}


@pytest.mark.parametrize("feature", [{"lightening": 3}, {"mark": True, "bore": 6.5}])
def test_holes_that_grow_with_the_module_are_given_room_by_more_teeth(feature):
    curve = {"type": "circle", "radius": 10}
    tables = {"curve": curve, "teeth": {"count": 12, "module": 1}, "driver": {"bore": 3} | feature}
    first, *_ = followed(tables, refusal(tables).options)
    assert (first.module, first.driver.teeth > 12) == (1, True)
    assert first.design.driver == gearcad.Body(**tables["driver"])


def test_no_milder_curve_is_offered_that_has_lost_most_of_its_swing():
    """An ellipse's speed ratio swings by ((1 + e) / (1 - e))², whose logarithm is 4·artanh e."""
    steep = gearcad.load_design(design(curve={"eccentricity": 0.9}))
    group = [{"curve.eccentricity": each / 100} for each in range(20, 60)]
    least = next(that_keep_the_swing(steep, group, 1))["curve.eccentricity"]
    assert 0.25 < np.arctanh(least) / np.arctanh(0.9) < 0.27


def test_a_remedy_that_is_not_enough_says_so():
    """No hob enters a hollow; and no shaper cuts a herringbone, whatever else is changed."""
    hobbed = design("concave", cutter={"type": "hob"})
    assert "needed too" not in str(refusal(hobbed))
    teeth = {"helix_angle": 20, "herringbone": True}
    assert "needed too" in str(refusal(design(hobbed, teeth=teeth, machine={"process": "hob"})))
