import numpy as np
import pytest
from scipy.special import ellipe

from tests.support import OVAL, built, codes, design, refusal

LENGTH = 4 * 30 * ellipe(0.25**2)


def test_a_count_keeps_the_size():
    pair = built()
    assert (pair.center_distance, pair.module) == pytest.approx((60, LENGTH / (25 * np.pi)))
    assert not {"scaled", "module-changed"} & set(codes(pair))


@pytest.mark.parametrize(
    ("teeth", "count"), [({"count": 25, "module": 2}, 25), ({"count": None, "module": 2}, 30)]
)
def test_a_module_scales_the_curve(teeth, count):
    pair = built(teeth=teeth)
    scale = 2 * np.pi * count / LENGTH
    assert (pair.driver.teeth, pair.module, pair.report["scale"]) == pytest.approx(
        (count, 2, scale)
    )
    assert pair.center_distance == pytest.approx(60 * scale)
    assert "scaled" in codes(pair)


def test_a_distance_scales_the_curve_and_moves_the_module():
    pair = built(teeth={"count": None, "module": 2}, mate={"center_distance": 50})
    assert (pair.center_distance, pair.driver.teeth) == pytest.approx((50, 25))
    assert pair.module == pytest.approx(LENGTH * 50 / 60 / (25 * np.pi))
    assert {"scaled", "module-changed"} <= set(codes(pair))


def test_a_module_picks_a_count_that_suits_both_gears():
    pair = built({"curve": OVAL, "mate": {"lobes": 3}, "teeth": {"module": 1.95}})
    assert pair.driver.teeth % 2 == 0
    assert 2 * pair.driven.teeth == 3 * pair.driver.teeth


def test_all_three_must_agree():
    needed = 60 * 50 * np.pi / LENGTH
    assert built(teeth={"module": 2}, mate={"center_distance": round(needed, 4)}).verdict == "pass"
    assert (
        refusal(design(teeth={"module": 2}, mate={"center_distance": 51})).key
        == "mate.center_distance"
    )


def test_a_count_must_suit_the_lobes():
    error = refusal({"curve": OVAL, "mate": {"lobes": 3}, "teeth": {"count": 31}})
    assert "30 or 32" in error.cause


def test_an_open_curve_keeps_its_centre_distance_when_it_is_scaled():
    pair = built("sector", teeth={"module": 1.25})
    assert pair.center_distance == 100
    assert pair.report["parts"]["driver"]["pitch_length"] == pytest.approx(12.5 * np.pi)
