"""A search for remedies builds little that it does not offer, and screens out nothing that runs."""

import pytest

import gearcad
from gearcad.errors import NoRoomError
from gearcad.mechanism.assemble import assemble, assemble_pitch_curves
from gearcad.mechanism.cutting import TrialFailedError
from gearcad.mechanism.remedies import screening
from gearcad.mechanism.remedies.changes import FINER
from gearcad.mechanism.remedies.failure import Failure
from gearcad.mechanism.remedies.search import RemedySearch
from tests.support import ELLIPSE, OVAL, built, design, refusal
from tests.trains.kit import ovals

OVERLAPPING = design("ring", mate={"lobes": 3}, teeth={"count": 12, "relief": False})


@pytest.fixture
def trials(monkeypatch):
    """The designs that searches go on to cut teeth for."""
    tried = []

    def counted(design, on_trial):
        tried.append(design)
        return assemble(design, on_trial)

    monkeypatch.setattr("gearcad.mechanism.remedies.trials.assemble", counted)
    return tried


def test_a_trial_ends_at_a_mesh_that_a_whole_build_would_fail():
    tables = gearcad.load_design(OVERLAPPING)
    assert assemble(tables).mechanism.verdict == "fail"
    with pytest.raises(TrialFailedError):
        assemble(tables, on_trial=1)


def test_directions_are_screened_as_whole_sets_of_tip_curves_would_be():
    train = gearcad.load_design(ovals({"from": "driver", "direction": 66}))
    group = [{"stage.0.direction": angle} for angle in (20, 55, 66, 70, 75, 130, -60, -80)]
    clear = [
        remedy
        for remedy in group
        if not assemble_pitch_curves(gearcad.load_design(train, remedy)).clashes
    ]
    assert 1 < len(clear) < len(group) - 1
    assert list(screening.that_might_clear(train, group, 2)) == clear


@pytest.mark.parametrize("part", ["driver", "driven"])
def test_only_bores_that_break_out_are_screened_out(part):
    pair = gearcad.load_design(design(teeth={"shift": 0.2}))
    group = [{f"{part}.bore": size / 2} for size in range(60, 80)]
    largest = list(screening.that_might_hold_bores(pair, group))[-1][f"{part}.bore"]
    assert assemble(gearcad.load_design(pair, {f"{part}.bore": largest - 1}))
    with pytest.raises(NoRoomError):
        assemble(gearcad.load_design(pair, {f"{part}.bore": largest + 0.5}))


def test_a_bore_that_is_too_large_costs_few_builds(trials):
    options = refusal(design(driver={"bore": 50})).options
    assert len(options) >= 2
    assert len(trials) <= len(options) + 1


def test_more_teeth_are_not_cut_for_radii_that_the_gear_has_outgrown():
    mate = {"type": "face", "lobes": 4, "inner_radius": 72, "outer_radius": 81}
    larger = {"curve": OVAL, "mate": mate, "teeth": {"count": 44, "module": 3}}
    with pytest.raises(gearcad.DesignError, match="no flanks at the given radii"):
        assemble(gearcad.load_design(larger), on_trial=1)


@pytest.mark.parametrize(
    ("runs", "offered", "counts_tried"),
    [
        (lambda tried: tried.curve.stages == 2, "curve.stages", 3),
        (lambda tried: tried.teeth.count >= 80, "teeth.count", 4),
    ],
    ids=["more stages run", "only many teeth run"],
)
def test_ever_more_teeth_wait_for_more_stages(monkeypatch, runs, offered, counts_tried):
    pair, counts = gearcad.load_design({"curve": ELLIPSE, "teeth": {"count": 20}}), set()
    sound = assemble(pair)

    def judged(tried, on_trial):
        counts.add(tried.teeth.count)
        if runs(tried):
            return sound
        raise TrialFailedError("teeth.count", "it fails.")

    monkeypatch.setattr("gearcad.mechanism.remedies.trials.assemble", judged)
    (option,) = RemedySearch(pair).for_failure(Failure(1))
    assert list(option.remedy) == [offered]
    assert len(counts - {20}) == counts_tried < len(FINER)


def test_a_face_gear_is_cut_again_only_for_a_direction_in_which_it_clears(trials):
    stage = {"direction": 178, "mate": {"type": "face", "lobes": 4}}
    (clash,) = (each for each in built(ovals(stage)).findings if each.severity == "fail")
    assert (clash.code, list(clash.remedy)) == ("collision", ["stage.0.direction"])
    assert abs(clash.remedy["stage.0.direction"] - 178) > 30
    assert len(trials) == 1
