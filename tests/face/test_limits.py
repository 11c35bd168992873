"""The undercut and pointing radii, and what happens at and beyond them."""

import numpy as np
import pytest
from scipy.optimize import brentq

from gearcad.errors import DesignError
from gearcad.report.json_view import report_of
from tests.face import pairs


def crown_flank(radius, roll):
    """Half a gap's angle and the height z where a crown gear meets an involute's given roll.

    It is for the 24-tooth shaper of module 2, on a pitch radius of 60, from the line of action.
    """
    angle, base = np.radians(20), 24 * np.cos(np.radians(20))

    def y_of(lean):
        return roll * np.cos(lean) - base * np.sin(lean)

    lean = brentq(lambda a: np.hypot(60 * np.cos(angle) / np.cos(a), y_of(a)) - radius, 0.22, 1)
    half = (np.pi + 0.1 / (2 * np.cos(angle))) / 48 + np.tan(angle) - angle
    turned = (half + lean - roll / base) * 24 / 60
    return turned + np.arcsin(y_of(lean) / radius), 24 - base * np.cos(lean) - roll * np.sin(lean)


def test_the_pointing_radius_is_where_the_flanks_meet_on_the_tip():
    def tip_angle(radius):
        roll = brentq(lambda roll: crown_flank(radius, roll)[1] - 2, 3, 14)
        return np.pi / 60 - crown_flank(radius, roll)[0]

    expected = brentq(tip_angle, 64, 72)
    assert report_of(pairs.drive("shaped"))["face"]["pointing_radius"] == pytest.approx(
        expected, abs=0.005
    )


def test_the_undercut_radius_is_where_the_flank_first_turns_back():
    tool = pairs.gear("shaped").envelope.tool.tool
    base = 24 * np.cos(np.radians(20))
    roll = np.sqrt((26.5 - tool.tip_radius) ** 2 - base**2) + tool.tip_radius
    # Along the involute's last line the radius is a function of the lean, and so is the height.
    lean = np.linspace(0.05, 0.4, 20001)

    def place(roll):
        y = roll * np.cos(lean) - base * np.sin(lean)
        radius = np.hypot(60 * np.cos(np.radians(20)) / np.cos(lean), y)
        return radius, base * np.cos(lean) + roll * np.sin(lean)

    (radius, depth), (other_radius, other_depth) = place(roll), place(roll - 1e-6)
    jacobian = np.gradient(radius) * (other_depth - depth) - np.gradient(depth) * (
        other_radius - radius
    )
    (singular,) = np.flatnonzero(np.diff(np.sign(jacobian)))
    found = report_of(pairs.drive("shaped"))["face"]["undercut_radius"]
    assert found == pytest.approx(radius[singular], abs=0.01)


@pytest.mark.parametrize("name", ["round", "shaped", "overhanging"])
def test_default_radii_lie_inside_every_tooths_limits(name):
    report = report_of(pairs.drive(name))
    face = report["face"]
    assert len(face["teeth"]) == report["parts"]["driven"]["teeth"]
    assert max(each["undercut_radius"] for each in face["teeth"]) < face["inner_radius"]
    assert min(each["pointing_radius"] for each in face["teeth"]) > face["outer_radius"]
    assert not {"face-undercut", "face-pointed", "thin-tip"} & pairs.codes(pairs.drive(name))


def test_teeth_past_their_limits_are_trimmed_and_still_run():
    built = pairs.drive("beyond")
    assert built.verdict == "warn"
    least, most = report_of(built)["face"]["usable_radii"]
    for code in ("face-undercut", "face-pointed"):
        finding = next(each for each in built.findings if each.code == code)
        assert f"{least:g} to {most:g} mm" in finding.message
    assert report_of(built)["mesh"]["tip_thickness"]["value"] == pytest.approx(0.08, abs=0.01)
    assert pairs.changed("beyond", finding.remedy).verdict == "pass"


@pytest.mark.parametrize("radii", [(40, 100), (5, 20), (300, 400)])
def test_radii_without_teeth_fail_with_a_range_that_works(radii):
    changes = dict(zip(("mate.inner_radius", "mate.outer_radius"), radii, strict=True))
    built = pairs.changed("round", changes, advise=True)
    assert pairs.codes(built, "fail") == {"face-radii"}
    assert pairs.changed("round", changes | built.findings[0].remedy).verdict == "pass"


def test_a_tip_that_relief_lowers_into_an_undercut_fails_with_radii_that_work():
    """Before relief the teeth are whole at this radius. After it, their flanks have no length."""
    changes = {"mate.lobes": 4, "teeth.backlash": None, "mate.inner_radius": 74.85}
    with np.errstate(divide="raise", invalid="raise"):
        built = pairs.changed("round", changes, advise=True)
    assert pairs.codes(built, "fail") == {"face-radii"}
    assert pairs.changed("round", changes | built.findings[0].remedy).verdict == "pass"


@pytest.mark.parametrize(
    ("changes", "radii"),
    [
        ({"driven.width": 2}, (59, 61)),
        ({"driven.width": 4, "mate.inner_radius": 61}, (61, 65)),
        ({"driven.width": 4, "mate.outer_radius": 64}, (60, 64)),
    ],
)
def test_a_width_is_honoured(changes, radii):
    face = report_of(pairs.changed("round", changes))["face"]
    assert (face["inner_radius"], face["outer_radius"]) == pytest.approx(radii)


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"driven.width": 3, "mate.inner_radius": 60, "mate.outer_radius": 66}, "driven.width"),
        ({"driven.width": 0.1}, "driven.width"),
        ({"mate.crowning": 1}, "mate.crowning"),
        ({"cutter.type": "hob"}, "cutter.type"),
        ({"driver.width": 200}, "driver.width"),
        ({"driven.rim": 4, "driven.web": 5}, "driven.web"),
        ({"driven.rim": 0.05}, "driven.rim"),
        (
            {"driver.width": 60, "driven.hub_diameter": 80, "driven.hub_length": 20},
            "driven.hub_diameter",
        ),
        ({"teeth.count": 30, "mate.lobes": 40}, "teeth.count"),
    ],
)
def test_a_refusal_names_its_key_and_its_remedy_works(changes, key):
    with pytest.raises(DesignError) as refusal:
        pairs.changed("round", changes, advise=True)
    assert refusal.value.key == key
    assert pairs.changed("round", changes | refusal.value.remedy).verdict != "fail"


def test_default_radii_stay_usable_where_the_limits_are_close():
    built = pairs.changed("round", {"curve.lobes": 2, "mate.lobes": 1, "teeth.count": 40})
    face = report_of(built)["face"]
    assert [face["inner_radius"], face["outer_radius"]] == face["usable_radii"]
    assert not {"face-undercut", "face-pointed"} & pairs.codes(built)
