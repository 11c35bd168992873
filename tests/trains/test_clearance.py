"""Gears that do not mesh, against each other and against shafts."""

import math

import numpy as np
import pytest
import shapely

import gearcad
from campaign.train_judge import WrittenTrain
from tests.support import amended, built, codes, design, exported, xy
from tests.trains.kit import BODY, ROUND, failure, judged, ovals, train


def rounds(*stages, **tables):
    """Of module 2, so that the tips of the first pair have a radius of 32 mm."""
    return train(*stages, curve=ROUND, count=30, **tables)


def direction_for(gap):
    """Of a third equal round gear whose tips pass the driver's by ``gap``."""
    return math.degrees(2 * math.acos((64 + gap) / 120))


@pytest.mark.parametrize(("gap", "severity"), [(-1.5, "fail"), (0.1, "warn"), (0.5, None)])
def test_round_gears_collide_where_their_tip_circles_do(gap, severity):
    result = built(rounds({"direction": direction_for(gap)}))
    assert codes(result).get("collision") == severity
    if severity:
        assert f"{abs(gap):g} mm" in result.findings[0].message


def test_ovals_that_are_clear_at_the_start_but_strike_later_fail(tmp_path):
    tables = ovals({"from": "driver", "direction": 66})
    result = built(tables)
    clash = failure(result)
    written = WrittenTrain(exported(result, tmp_path / "forced", "stl"))

    def overlap(row):
        return (written.body("driven", row) ^ written.body("driven2", row)).volume()

    assert clash.code == "collision"
    assert overlap(0) == 0
    assert max(overlap(2 * round(clash.angle) + step) for step in range(-20, 21, 4)) > 0
    assert list(clash.remedy) == ["stage.0.direction"]
    judged(amended(tables, clash.remedy), tmp_path / "mended")


def test_a_failed_train_keeps_its_part_files_back(tmp_path):
    with pytest.raises(gearcad.PairFailedError, match="runs into the driver"):
        built(rounds({"direction": 150})).export(tmp_path)
    assert not list(tmp_path.glob("*.dxf"))


def test_a_gear_across_another_shaft_fails_by_the_true_depth_and_gets_a_size_that_fits():
    """The keyed gear's tips reach 58 + 2 mm, and the input shaft begins at 60 − 4 mm."""
    tables = rounds({"curve": ROUND | {"radius": 58}, "teeth": {"count": 58}})
    clash = failure(built(tables))
    assert clash.code == "shaft-collision"
    assert "driver2 runs into the shaft of the driver, by 4 mm" in clash.message
    mended = gearcad.build(amended(tables, clash.remedy))
    assert mended.verdict == "pass"
    assert mended.parts["driven2"].position(90) == pytest.approx(-90)


def test_an_overhung_shaft_ends_short_of_the_gear_above_it():
    stage = {"curve": ROUND | {"radius": 58}, "teeth": {"count": 58}, "overhung": True}
    result = built(rounds(stage))
    assert result.verdict == "pass"
    (note,) = (each for each in result.findings if each.code == "overhung")
    assert "held from below" in note.message


def test_a_shaft_between_two_gears_that_cross_it_cannot_be_overhung():
    big = {"curve": ROUND | {"radius": 70}, "teeth": {"count": 70}, "overhung": True}
    small = {"curve": ROUND, "direction": 180, "overhung": True}
    first = big | {"from": "driver", "direction": 90}
    stages = (
        first,
        small | {"from": "driven", "direction": -90},
        big | {"from": "driver", "direction": 180},
    )
    assert codes(built(rounds(*stages)))["shaft-collision"] == "fail"


def test_a_reverted_train_may_end_on_the_inputs_axis():
    result = built(rounds({"curve": ROUND, "direction": 180}))
    assert result.verdict == "pass"
    assert np.array(result.report["parts"]["driven2"]["placement"])[:2, 3] == pytest.approx(
        [0, 0], abs=1e-6
    )


def test_compound_planes_clear_each_others_hubs():
    hubbed = BODY | {"hub_diameter": 20, "hub_length": 5}
    result = built(rounds({"curve": ROUND}, {"curve": ROUND}, driver=hubbed, driven=hubbed))
    heights = [
        result.report["parts"][name]["placement"][2][3]
        for name in ("driven", "driver2", "driven2", "driver3")
    ]
    assert heights == pytest.approx([0, 12, 12, 24])


@pytest.mark.parametrize(
    "stages",
    [
        [{"direction": 130}],
        [{"mate": {"type": "rack"}}, {"from": "driven", "direction": 80}],
        [{"mate": {"type": "internal", "lobes": 2}, "direction": 90}],
    ],
    ids=["gears", "rack", "ring"],
)
def test_pitch_curves_alone_are_checked_too(stages):
    assert codes(built({"curve": ROUND, "stage": stages}))["collision"] == "fail"


def test_an_idler_may_stand_between_a_sun_and_a_ring_on_its_axis():
    """A round planetary set with its carrier held: the ring goes round both gears."""
    ring = {"mate": {"type": "internal", "lobes": 3}}
    assert built({"curve": ROUND, "stage": [ring]}).verdict == "pass"
    assert built(rounds(ring | {"driven": {"bore": False}})).verdict == "pass"


STEPPED_SECTOR = {
    "curve": {"type": "ratio", "speed_ratio": "0.6 if t < 1 else 1", "span": 130, "steps": True},
    "teeth": {"count": 16, "module": 1},
}


@pytest.mark.parametrize("base", ["sector", "segment", "rack", STEPPED_SECTOR])
def test_the_room_that_a_gear_with_ends_is_taken_to_need_holds_all_of_it(base):
    for member in built(design(base))._mechanism.members:
        room = shapely.Polygon(xy(member.toothing.space().outer.flatten(1e-4)))
        points = shapely.points(xy(member.gear.outline.flatten(1e-3)))
        assert shapely.distance(room, points).max() < 0.01 * member.module


def test_a_small_stage_folded_back_over_large_gears_is_both_turned_and_enlarged():
    """Its new shaft has gears below and above a wide one, so it cannot end short of that."""
    keyed = {"curve": ROUND, "teeth": {"count": 20, "module": 1.4}}
    wide = {"from": "driver", "direction": -90, "curve": ROUND, "teeth": {"count": 40, "module": 2}}
    stages = keyed | {"direction": 165}, wide, keyed | {"from": "driven2", "direction": 90}
    tables = rounds(*stages, driver={"width": 6}, driven={"width": 6})
    remedy = failure(built(tables)).remedy
    assert {"stage.0.direction", "stage.0.teeth.module"} <= set(remedy)
    assert gearcad.build(amended(tables, remedy)).verdict != "fail"
