from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import gearcad
from gearcad import starters
from gearcad.explore import optimize

QUIET = Path(__file__).parents[2] / "samples" / "pump" / "quiet.toml"
ELLIPSE = {"curve": {"type": "ellipse", "semi_major": 30, "eccentricity": 0.1}}
ECCENTRICITY = {"curve.eccentricity": (0.01, 0.8)}


def test_it_beats_the_papers_pump(tmp_path):
    start = gearcad.load_design(QUIET, {"curve.cos": [9, 0, 0]})
    vary = {"curve.cos.0": (8, 11), "curve.cos.1": (-1, 1), "curve.cos.2": (-1, 1)}
    limits = ["convex", "pump.displacement >= 893.5"]
    best = optimize(start, vary, minimize="pump.pulsation_double", limits=limits, evaluations=300)
    best.save(tmp_path / "best.toml")
    report = gearcad.build(tmp_path / "best.toml").report
    assert (report["verdict"], report["convex"], best.unmet) == ("pass", True, ())
    assert report["pump"]["displacement"] >= 893.5
    assert report["pump"]["pulsation_double"] == best.figures["pump.pulsation_double"] < 20
    assert best.evaluations <= 300


def test_it_finds_the_known_limit_of_convexity():
    design = {"curve": {"type": "pascal", "b": 1, "l": 30, "lobes": 2}}
    limit = "parts.driver.convex"
    best = optimize(
        design, {"curve.b": (0, 20)}, maximize="ratio.max", limits=[limit], evaluations=150
    )
    assert best.values["curve.b"] == pytest.approx(30 / 5, abs=2e-3)


def test_a_seed_repeats_on_any_executor():
    def search(**options):
        aim = {"maximize": "obliquity", "limits": ["ratio.max <= 2"], "evaluations": 40}
        return optimize(ELLIPSE, ECCENTRICITY, **aim, **options).values

    with ThreadPoolExecutor(2) as executor:
        assert search(seed=3) == search(seed=3, executor=executor) != search(seed=4)


@pytest.mark.parametrize(
    "wanted",
    [
        "t + 2*atan(0.37*sin(t)/(1 - 0.37*cos(t)))",
        lambda t: 5 + t + 2 * np.arctan(0.37 * np.sin(t) / (1 - 0.37 * np.cos(t))),
        {"curve": ELLIPSE["curve"] | {"eccentricity": 0.37}},
    ],
)
def test_fitting_an_ellipses_motion_recovers_it(wanted):
    best = optimize(ELLIPSE, ECCENTRICITY, fit=wanted, evaluations=120)
    assert best.values["curve.eccentricity"] == pytest.approx(0.37, abs=1e-4)
    assert best.figures["fit.max"] < 0.02


def test_fitting_a_measured_table(tmp_path):
    t = np.linspace(0, 2 * np.pi, 73)
    driven = t + 2 * np.arctan(0.2 * np.sin(t) / (1 - 0.2 * np.cos(t)))
    header = {"header": "driver_deg,driven_deg", "comments": "", "delimiter": ","}
    np.savetxt(tmp_path / "law.csv", np.degrees(np.c_[t, driven]), "%.6f", **header)
    best = optimize(ELLIPSE, ECCENTRICITY, fit=tmp_path / "law.csv", evaluations=100)
    assert best.values["curve.eccentricity"] == pytest.approx(0.2, abs=1e-3)


def test_teeth_have_the_last_word():
    # The pitch curves alone would take the fewest teeth, which are undercut.
    design = {"curve": {"type": "circle", "radius": 30}, "teeth": {"count": 20}}
    aim = {"maximize": "module", "limits": ["verdict = pass"], "evaluations": 30}
    assert optimize(design, {"teeth.count": (13, 20)}, **aim).values == {"teeth.count": 18}


def test_a_limit_out_of_reach_gives_the_nearest_design():
    aim = {"minimize": "obliquity", "limits": ["ratio.max >= 100"], "evaluations": 60}
    best = optimize(ELLIPSE, {"curve.eccentricity": (0.1, 0.5)}, **aim)
    assert best.unmet == ("ratio.max >= 100",)
    assert best.values["curve.eccentricity"] == pytest.approx(0.5, abs=1e-3)


def test_a_saved_design_keeps_its_comments_and_finds_its_data(tmp_path):
    source = starters.templates()["table"]
    best = optimize(source, {"teeth.count": (30, 31)}, minimize="module", evaluations=20)
    best.save(tmp_path / "best.toml")
    assert starters.purpose(source) in (tmp_path / "best.toml").read_text("utf-8")
    assert gearcad.build(tmp_path / "best.toml").module == best.figures["module"]
    with pytest.raises(gearcad.OutputError):
        best.save(tmp_path / "best.toml")


@pytest.mark.parametrize(
    ("vary", "options", "words"),
    [
        (ECCENTRICITY, {"minimize": None}, "give one figure"),
        (ECCENTRICITY, {"maximize": "ratio.min"}, "give one figure"),
        (ECCENTRICITY, {"minimize": "pump.pulsation"}, "not a figure"),
        (ECCENTRICITY, {"minimize": "convex"}, "not a number"),
        (ECCENTRICITY, {"limits": ["ratio.max"]}, "does not suit"),
        (ECCENTRICITY, {"limits": ["ratio.max <= big"]}, "plain number"),
        (ECCENTRICITY, {"limits": ["1 + 1"]}, "must read like"),
        (ECCENTRICITY, {"fit": "__import__('os')"}, "fit"),
        (ECCENTRICITY, {"fit": "sqrt(1 - t)"}, "undefined"),
        (ECCENTRICITY, {"fit": "none.csv"}, "does not exist"),
        (ECCENTRICITY, {"seed": -1}, "seed"),
        (ECCENTRICITY, {"evaluations": 3}, "evaluations"),
        ({"curve.eccentricity": (0.5, 0.1)}, {}, "greater bound"),
        ({"curve.eccentricity": (0, 2)}, {}, "outside the range"),
        ({"mate.type": (0, 1)}, {}, "only a number"),
        ({"mate.swing": (10, 20)}, {}, "no design within the bounds"),
    ],
)
def test_a_bad_request_is_refused(vary, options, words):
    with pytest.raises(gearcad.DesignError, match=words):
        optimize(ELLIPSE, vary, **{"minimize": "ratio.max", "evaluations": 20, **options})
