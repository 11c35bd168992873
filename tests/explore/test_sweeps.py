import csv
import pickle
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import gearcad
from gearcad.explore import sweep
from gearcad.explore.trials import process_pool

SAMPLES = Path(__file__).parents[2] / "samples" / "pump"
ELLIPSE = {"curve": {"type": "ellipse", "semi_major": 30, "eccentricity": 0.3}}


class Remote(Executor):
    """As a cluster does, it takes only what can be pickled, and has nothing but ``submit``."""

    def submit(self, work, /, *arguments):
        work, arguments = pickle.loads(pickle.dumps((work, arguments)))
        future = Future()
        future.set_result(pickle.loads(pickle.dumps(work(*arguments))))
        return future


def column(result, name):
    return [row[name] for row in result.rows]


def test_the_papers_table_2():
    result = sweep(SAMPLES / "table-2.toml", {"curve.segments[0]": np.linspace(1, 1.4, 5)})
    assert column(result, "pump.displacement") == pytest.approx([865.5] * 5, abs=0.05)
    assert column(result, "pump.pulsation")[::4] == pytest.approx([158.1, 148.9], abs=0.05)
    assert column(result, "pump.pulsation_double")[::4] == pytest.approx([31.6, 40.8], abs=0.05)
    assert column(result, "convex") == [True, True, True, False, False]


def test_every_combination_in_order_with_any_executor():
    vary = {"curve.semi_major": [10, 20, 30], "curve.eccentricity": [0.1, 0.5]}
    heard = []
    result = sweep(ELLIPSE, vary, progress=lambda *counts: heard.append(counts))
    assert column(result, "center_distance") == pytest.approx([20, 20, 40, 40, 60, 60])
    assert column(result, "ratio.max") == pytest.approx([1.1 / 0.9, 3] * 3)
    assert heard[-1] == (6, 6)
    for executor in (Remote(), ThreadPoolExecutor(2), process_pool(2)):
        with executor:
            assert sweep(ELLIPSE, vary, executor=executor).rows == result.rows


def test_a_design_that_fails_or_is_refused_is_a_row():
    vary = {"pump.vane_angle": [40, 89, 500]}
    rows = sweep(SAMPLES / "table-4.toml", vary, figures=["pump.vane_gap"]).rows
    assert [row["verdict"] for row in rows] == ["pass", "fail", "error"]
    assert "collide" in rows[1]["message"]
    assert "outside the range" in rows[2]["message"]
    assert rows[2]["pump.vane_gap"] is None


def test_values_are_in_the_designs_units():
    result = sweep({"units": "in", **ELLIPSE}, {"curve.semi_major": [1, "10 mm"]})
    assert column(result, "center_distance") == pytest.approx([50.8, 20])


@pytest.mark.parametrize(
    ("vary", "figures", "words"),
    [
        ({"curve.eccentricty": [0.1]}, None, "did you mean curve.eccentricity"),
        ({"curve.eccentricity": []}, None, "list of values"),
        ({"curve.eccentricity": 0.1}, None, "list of values"),
        ({"curve.eccentricity.0": [0.1]}, None, "not a list"),
        ({"curve.segments.1": [1]}, None, "too short"),
        ({"curve.eccentricity": [0.1]}, ["ratio.mx"], "did you mean ratio.max"),
        ({"curve.eccentricity": [0.1]}, ["ratio"], "holds ratio.min"),
        ({"curve.semi_major": range(10**12)}, None, "limit"),
        ({}, None, "name a key"),
    ],
)
def test_a_bad_request_is_refused_at_once(vary, figures, words):
    with pytest.raises(gearcad.DesignError, match=words):
        sweep(ELLIPSE, vary, figures=figures)


def test_the_files_hold_the_rows_and_text_stays_text(tmp_path):
    vary = {"curve.eccentricity": [0.1, 0.2, "<script>"], "curve.lobes": [1, "=1+1"]}
    result = sweep(ELLIPSE, vary)
    table, page = result.export(tmp_path)
    rows = list(csv.DictReader(table.read_text("utf-8").splitlines()))
    assert [row["verdict"] for row in rows] == column(result, "verdict")
    assert float(rows[2]["ratio.max"]) == pytest.approx(1.5)
    assert rows[1]["curve.lobes"] == "'=1+1"
    assert "<script>" not in page.read_text("utf-8")
    assert page.read_text("utf-8").count("<svg") == 6
