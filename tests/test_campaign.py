"""A quick slice of the campaign. ``python -m campaign`` runs all of it."""

import pytest

from campaign import judge
from campaign.designs import random_design
from campaign.gcode import judge_program
from campaign.intent import require_intent
from campaign.kinds import KINDS
from campaign.pair_trial import try_pair
from campaign.train_designs import random_train
from tests.support import built, design, exported, regression


def is_quick(tables):
    """A face gear takes long for each shape of tooth, and longest on a traced outline."""
    count, lobes = tables["teeth"]["count"], tables["curve"].get("lobes", 1)
    is_traced_face = tables["mate"]["type"] == "face" and tables["curve"]["type"] == "outline"
    return count <= 40 and not (is_traced_face and count > 20 * lobes)


SEEDS = {
    "pairs": [seed for seed in range(100) if is_quick(random_design(seed))][:24],
    "trains": [seed for seed in range(20) if len(random_train(seed)["stage"]) == 1][:6],
    "sets": [0, 12, 15, 20, 35],
    "bevels": [11, 173, 201722],
    "steps": [13, 36],
    "programs": [11, 18, 201725],
    "service": [67],
}


@pytest.mark.parametrize(("kind", "seed"), [(kind, seed) for kind in SEEDS for seed in SEEDS[kind]])
def test_a_random_design_runs_or_is_told_why_not(kind, seed):
    outcome = KINDS[kind].attempt(KINDS[kind].draw(seed), kind == "pairs" and seed % 12 == 0)
    assert outcome.kind != "fault", outcome.detail


@pytest.mark.parametrize(
    "remedy",
    [{"mate.type": "rack"}, {"teeth": None}, {"driver.bore": None}, {"curve.eccentricity": 0.02}],
)
def test_the_judge_takes_no_remedy_that_gives_up_the_design(remedy):
    curve = {"type": "ellipse", "semi_major": 30, "eccentricity": 0.3}
    tables = {"curve": curve, "teeth": {"count": 20}, "driver": {"bore": 5}}
    require_intent(tables, "lapse", {"teeth.count": 31, "curve.eccentricity": 0.2})
    with pytest.raises(judge.FaultError):
        require_intent(tables, "lapse", remedy)


def test_the_judge_finds_a_wrong_kerf_and_teeth_that_bind(tmp_path):
    plain = design(teeth={"backlash": 0.1})
    exported(built(plain, machine={"process": "laser"}, output={"kerf": 0.2}), tmp_path, "gcode")
    written = judge.Written(exported(built(plain), tmp_path / "true", "dxf"))
    section = judge.read_section(written.folder / "driver.dxf")
    for kerf, fault in ((0.22, "gouges"), (0.17, "leaves metal")):
        with pytest.raises(judge.FaultError, match=fault):
            judge_program(tmp_path / "driver-laser.ngc", section, kerf, written.module, False)
    judge.judge_free(written, 0.024)
    with pytest.raises(judge.FaultError, match="bind"):
        judge.judge_free(written, 0.03)


@pytest.mark.parametrize(
    ("shift", "fault"), [(-0.3, "too close|collision|overlap"), (0.8, "no contact")]
)
@pytest.mark.parametrize("verdict", [judge.judge_sections, judge.judge_bodies])
def test_the_judge_is_not_fooled_by_a_pair_on_wrong_centres(verdict, shift, fault, tmp_path):
    written = judge.Written(exported(built(teeth={"backlash": 0.1}), tmp_path, "dxf", "stl"))
    written.report["parts"]["driven"]["placement"][0][3] += shift
    with pytest.raises(judge.FaultError, match=fault):
        verdict(written, 0.05, 0, 20)


def test_the_judge_measures_a_solid_that_the_kernels_quick_volume_gets_wrong():
    outcome = try_pair(regression("many-edged-walls"), with_step=True)
    assert outcome.kind == "runs", outcome.detail


def test_a_face_gear_whose_written_surfaces_would_bind_fails_and_is_mended():
    outcome = try_pair(regression("proud-crease"), with_step=False)
    assert outcome.kind == "mended", outcome.detail
    assert outcome.detail.startswith("face-tolerance")
