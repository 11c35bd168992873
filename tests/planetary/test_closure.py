"""The condition under which a ring closes, against closed forms and a published table."""

import math

import numpy as np
import pytest

import gearcad
from gearcad.mechanism.build import build_mechanism, pitch_mechanism
from tests.planetary.kit import CARRIED, FLOATING, ROUND, ellipse
from tests.support import amended, built, codes, design, refusal


@pytest.mark.parametrize(
    ("sun", "ring", "eccentricity", "distance"),
    [
        (1, 4, math.sqrt(7 / 15), 60),
        (2, 5, 5 / 11, 49.090909),
        (3, 6, 0.3325664, 43.728814),
        (4, 7, 0.2600728, 40.645161),
    ],
)
def test_an_elliptical_sun_on_a_carrier(sun, ring, eccentricity, distance):
    table = {"ring_lobes": ring, "planet_lobes": 1, "solve": "eccentricity"}
    report = gearcad.build({"curve": ellipse(sun), "planetary": table}).report
    assert report["solved"]["eccentricity"] == pytest.approx(eccentricity, abs=1e-7)
    assert report["center_distance"] == pytest.approx(distance, abs=1e-6)
    assert report["planetary"]["planets"] == math.gcd(sun, ring)


@pytest.mark.parametrize(
    ("teeth", "eccentricity", "radii"),
    [((44, 10), 0.1087805, (18.85101, 23.45284)), ((60, 14), 0.0921216, (26.46852, 31.83999))],
)
def test_an_elliptical_sun_with_floating_planets(teeth, eccentricity, radii):
    tables = design(FLOATING, teeth={"count": teeth[0]}, planetary={"planet_teeth": teeth[1]})
    mechanism = pitch_mechanism(gearcad.load_design(tables))
    assert built(tables).report["solved"]["eccentricity"] == pytest.approx(eccentricity, abs=1e-7)
    assert len(mechanism.meshes) == 20
    for name, more in (("sun", 0), ("ring", teeth[1])):
        found = np.abs(mechanism.by_name[name].part.guide_lines("PITCH")[0].points)
        assert (found.min() - more, found.max() - more) == pytest.approx(radii, abs=1e-5)


@pytest.mark.parametrize(
    ("curve", "solve", "constants"),
    [
        ({"type": "pascal", "l": 30, "b": 2}, "b", None),
        ({"type": "pascal", "l": 30, "b": 2}, "curve.l", None),
        ({"type": "eccentric", "radius": 30, "offset": 0}, "offset", None),
        ({"type": "ellipse", "semi_major": 30, "semi_minor": 29}, "semi_minor", None),
        ({"type": "fourier", "mean": 30, "cos": [2], "sin": [0, 0.1]}, "cos[0]", None),
        ({"type": "formula", "radius": "30 + k*sin(4*t)"}, "k", {"k": 5}),
        ({"type": "ratio", "speed_ratio": "1 + 0.2*cos(4*t)"}, "depth", None),
        ({"type": "polygon", "sides": 4, "radius": 30, "corner_radius": 9}, "corner_radius", None),
        ({"type": "polygon", "sides": 4, "radius": 30}, "depth", None),
    ],
)
def test_any_family_closes_and_its_ring_is_as_long_as_its_teeth(curve, solve, constants):
    tables = design(FLOATING, teeth={"count": 92}, planetary={"planet_teeth": 22, "solve": solve})
    tables |= {"curve": curve | {"lobes": 4}, "constants": constants}
    ring = pitch_mechanism(gearcad.load_design(tables)).by_name["ring"]
    points = ring.part.guide_lines("PITCH")[0].points
    steps = np.abs(points - np.roll(points, 1))
    assert steps.sum() == pytest.approx(138 * math.pi, rel=1e-4)
    assert steps.max() == pytest.approx(steps.min(), rel=5e-3)  # No jump between two lobes.


@pytest.mark.parametrize("base", [CARRIED, FLOATING], ids=["carrier", "floating"])
def test_an_open_ring_is_refused_with_the_value_that_closes_it(base):
    tables = design(base, planetary={"solve": None})
    error, value = refusal(tables), built(base).report["solved"]["eccentricity"]
    assert (error.key, f"{value:.7g}" in error.cause) == ("curve.eccentricity", True)
    by_hand = error.options[-1].remedy
    assert by_hand == {"curve.eccentricity": pytest.approx(value, abs=1e-7)}
    assert gearcad.build(amended(tables, by_hand)).verdict != "fail"


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (design(CARRIED, planetary={"ring_lobes": 5}), "for any value"),
        (design(FLOATING, planetary={"planet_teeth": 11}), "leaves the sun its lobes"),
        (design(FLOATING, planetary={"planet_teeth": 13}), "for any value"),
        (
            design(FLOATING, curve={"lobes": 2}, teeth={"count": 24}, planetary={"ring_lobes": 4}),
            "folds over",
        ),
    ],
)
def test_counts_that_cannot_close_are_told_the_nearest_that_run(tables, words):
    error = refusal(tables)
    assert words in error.cause
    assert not any(key.startswith("curve.") for key in error.remedy)
    assert gearcad.build(amended(tables, error.remedy)).verdict != "fail"


@pytest.mark.parametrize(("sun", "ring"), [(4, 8), (2, 6)])
def test_closing_is_not_running(sun, ring):
    tables = design(
        CARRIED, curve={"lobes": sun}, teeth={"count": 31 * sun, "backlash": 0}, driven=None
    )
    mechanism = build_mechanism(
        gearcad.load_design(design(tables, planetary={"ring_lobes": ring})), advise=False
    )
    assert codes(mechanism)["overlap"] == "fail"


def test_a_sun_whose_lobes_reach_the_ring_fails_although_both_meshes_run():
    tables = design(FLOATING, teeth={"count": 56}, planetary={"planet_teeth": 6, "ring_lobes": 5})
    result = built(tables, curve={"lobes": 4})
    assert codes(result)["ring-collision"] == "fail"
    remedy = next(each.remedy for each in result.findings if each.remedy)
    assert gearcad.build(amended(tables, remedy)).verdict != "fail"


@pytest.mark.parametrize(
    ("base", "changes", "key"),
    [
        (ROUND, {"planetary.ring_teeth": 62}, "planetary.ring_teeth"),
        (
            ROUND,
            {"planetary.planet_teeth": None, "planetary.ring_teeth": 61},
            "planetary.ring_teeth",
        ),
        (ROUND, {"planetary.solve": "radius"}, "planetary.solve"),
        (ROUND, {"planetary.input": "ring"}, "planetary.input"),
        (ROUND, {"driven.keyway": True, "driven.bore": 6}, "driven.keyway"),
        (ROUND, {"driven.rim": 4}, "driven.rim"),
        (ROUND, {"mate.type": "internal"}, "mate.type"),
        (ROUND, {"teeth.module": None}, "teeth.module"),
        (ROUND, {"carrier.hub_diameter": 9, "carrier.hub_length": 4}, "carrier.hub_diameter"),
        (ROUND, {"output.base_plate": True}, "output.base_plate"),
        (FLOATING, {"planetary.solve": "eccentricty"}, "planetary.solve"),
        (FLOATING, {"planetary.held": "carrier"}, "planetary.held"),
        (FLOATING, {"planetary.ring_lobes": 4}, "planetary.ring_lobes"),
        (FLOATING, {"planetary.ring_teeth": 70}, "planetary.ring_teeth"),
        (FLOATING, {"mate.center_distance": 30}, "mate.center_distance"),
        (FLOATING, {"teeth.count": 43}, "teeth.count"),
        (FLOATING, {"carrier.bore": 4}, "carrier"),
    ],
)
def test_a_wrong_key_is_named_with_a_way_out(base, changes, key):
    tables = amended(base, changes)
    error = refusal(tables)
    assert error.key == key
    assert gearcad.build(amended(tables, error.remedy)).verdict != "fail"


@pytest.mark.parametrize(
    "table",
    [{"planet_teeth": 18}, {"ring_teeth": 60}, {"planet_lobes": 3}, {"ring_lobes": 10}],
)
def test_any_one_key_sizes_a_round_set(table):
    circle = {"type": "circle", "radius": 12, "lobes": 4}
    parts = gearcad.build({"curve": circle, "teeth": {"count": 24}, "planetary": table}).parts
    assert [parts[name].teeth for name in ("sun", "planet1", "ring")] == [24, 18, 60]


def test_a_formula_that_closes_no_ring_is_offered_with_more_lobes():
    curve = {"type": "formula", "radius": "30*exp(0.3*sin(t))"}
    table = {"planet_lobes": 1, "ring_lobes": 5, "solve": "depth"}
    tables = {"curve": curve, "teeth": {"count": 37, "module": 1.5}, "planetary": table}
    remedy = refusal(tables).remedy
    assert (remedy["curve.lobes"], remedy["curve.radius"]) == (2, "30*exp(0.3*sin(2*t))")
    assert gearcad.build(amended(tables, remedy)).verdict != "fail"
