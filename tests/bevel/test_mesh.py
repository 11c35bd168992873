"""The verifier of bevel gears, against closed forms and against triangles moved in space."""

from dataclasses import replace

import numpy as np
import pytest

import gearcad
from gearcad.design.read import load_design
from gearcad.mechanism.cutting import GearCutter
from gearcad.mechanism.layout import lay_out
from gearcad.mechanism.plan import plan_stages
from gearcad.results import Locator
from gearcad.verify.worst_case import judge_mesh
from tests.bevel.cones import CIRCLE, OVAL, SECTOR, built, design, meshes_of, posed

ALPHA = np.radians(20)


def measured(keys):
    cutter = GearCutter(0.001)
    lay_out(plan_stages(load_design(keys)), cutter.cut)
    return cutter._cuts[0][1].verified


def failures(mesh):
    findings = judge_mesh([mesh], Locator()).findings
    return {each.code for each in findings if each.severity == "fail"}


def test_contact_ratio_and_sliding_of_round_gears():
    """The path of contact is the great circle that touches both base circles."""
    report = built(CIRCLE, 90, 20, 2, {"backlash": 0}).report
    cones, distance = np.arctan([0.5, 2]), 20 * 5**0.5
    bases = np.arcsin(np.sin(cones) * np.cos(ALPHA))
    to_pitch, to_tip = (
        np.arccos(np.cos(at) / np.cos(bases)) for at in (cones, cones + 2 / distance)
    )
    ratio = distance * (to_tip - to_pitch).sum() / (2 * np.pi * np.cos(ALPHA))
    assert report["mesh"]["contact_ratio"]["value"] == pytest.approx(ratio, abs=2e-3)
    # A contact runs over each flank at its gear's speed, times the sine of the arc unwound, and the
    # cosine of the base angle apart from that.
    unwound = np.array([to_pitch.sum() - to_tip[1], to_tip[1]])
    speeds = np.sin(unwound) * np.cos(bases) * [1, 0.5]
    assert report["sliding"]["driver"]["value"] == pytest.approx(
        speeds[1] / speeds[0] - 1, rel=5e-3
    )


def test_pressure_angle_takes_the_obliquity_on_the_sphere():
    law = {"type": "ratio", "speed_ratio": "1 + 0.3*cos(2*t)"}
    t = np.linspace(0, np.pi, 20_001)
    cone = np.arctan(1 + 0.3 * np.cos(2 * t))
    steepest = np.degrees(np.arctan2(np.gradient(cone, t), np.sin(cone)).max())
    value = built(law, count=40).report["mesh"]["pressure_angle"]["value"]
    assert value == pytest.approx(20 + steepest, abs=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_any_law_runs_in_space_with_its_play(seed):
    """The meshes are clear by the play at the inner end, and touch when that is taken up."""
    random = np.random.default_rng(seed)
    order, slower = int(random.integers(1, 4)), int(random.integers(1, 3))
    wave = f"{random.uniform(0.05, 0.35) / order**0.5:.3f}*cos({order}*t + {random.random():.2f})"
    curve = {"type": "ratio", "speed_ratio": f"(1 + {wave})/{slower}"}
    curve |= {"span": 150} if seed % 3 == 2 else {}
    angle, count = int(random.uniform(20, 105)), 6 * int(random.integers(4, 7))
    pair = gearcad.build(design(curve, angle, count, teeth={"backlash": 0.2}))
    assert pair.verdict != "fail"
    meshes, play = meshes_of(pair, 0.004), pair.report["bevel"]["inner_backlash"] / 2
    for travel in random.uniform(0, 150, 2):
        driver, mate = posed(pair, meshes, travel)
        assert driver.min_gap(mate, 0.12) == pytest.approx(play, abs=0.008)
        radius = pair._mechanism.meshes[0].pair.radius(np.radians(travel))
        for way in (-1, 1):
            assert (driver.rotate((0, 0, way * np.degrees(0.2 / radius))) ^ mate).volume() > 0


def test_a_gap_is_that_between_the_solids():
    """Unrelieved tips come nearer than the flanks do, and the triangles show by how much."""
    keys = {"relief": False, "backlash": 0.4}
    pair = gearcad.build(design(OVAL | {"eccentricity": 0.3}, count=40, teeth=keys))
    least, taper = pair.report["mesh"]["least_gap"], pair.report["bevel"]["inner_backlash"] / 0.4
    assert 0 < least["value"] < 0.19
    driver, mate = posed(pair, meshes_of(pair, 0.004), least["angle"])
    assert driver.min_gap(mate, 0.2) == pytest.approx(taper * least["value"], abs=0.004)


@pytest.mark.parametrize("keys", [design(OVAL, count=36), design(SECTOR, count=14)])
def test_the_verifier_sees_what_is_wrong_with_solids_or_their_places(keys):
    mesh = measured(keys)
    assert not failures(mesh)
    moved = mesh.mate_placement.copy()
    moved[2, 3] += 0.1
    assert failures(replace(mesh, mate_placement=moved)) == {"overlap"}

    driver, mate = mesh.profiles
    flank = int(np.flatnonzero((mate.role == 2) & (mate.tooth == 7))[0])

    def with_flank_turned(angles):
        poles = mate.solid.band[flank].poles.copy()
        level = (poles[..., :2] @ [1, 1j]) * np.exp(1j * angles)
        poles[..., 0], poles[..., 1] = level.real, level.imag
        band = list(mate.solid.band)
        band[flank] = replace(band[flank], poles=poles)
        spoilt = replace(mate, solid=replace(mate.solid, band=tuple(band)))
        return replace(mesh, profiles=(driver, spoilt))

    bulge = np.zeros(mate.solid.band[flank].poles.shape[:2])
    bulge[1:-1] = -0.006
    assert "overlap" in failures(with_flank_turned(bulge))
    assert "overlap" in failures(with_flank_turned(bulge * [1, 0]))  # At the inner end alone.


def test_efficiency_is_near_that_of_the_equivalent_spur_gears():
    """Ohlendorf's loss factor, for Tredgold's gears of z / cos ψ teeth."""
    report = built(CIRCLE, 90, 40, 2, {"backlash": 0}, load={"friction": 0.02}).report
    teeth = np.array([40, 80]) / np.cos(np.arctan([0.5, 2]))
    paths = np.sqrt((teeth / 2 + 1) ** 2 - (teeth / 2 * np.cos(ALPHA)) ** 2)
    parts = (paths - teeth / 2 * np.sin(ALPHA)) / (np.pi * np.cos(ALPHA))
    loss = 0.02 * np.pi * (1 / teeth).sum() * (1 - parts.sum() + (parts**2).sum())
    assert 1 - report["efficiency"]["forward"]["mean"] == pytest.approx(loss, rel=0.02)


@pytest.mark.parametrize(("error", "binds"), [(0.16, False), (0.24, True)])
def test_tolerances_are_judged_at_the_small_end(error, binds):
    """At the outer end, a backlash of 0.2 mm would take a closing of 0.29 mm."""
    keys = design(teeth={"backlash": 0.2}, tolerances={"center_distance": error})
    pair = gearcad.build(keys)
    assert any(each.code == "binds" for each in pair.findings) == binds
    driver, mate = posed(pair, meshes_of(pair, 0.002), 3)
    closed = driver.translate(error * np.array([1, 0, 1]) / 2**0.5)
    assert ((closed ^ mate).volume() > 0) == binds


def test_a_tapered_tooth_is_rated_as_the_sum_of_its_slices():
    def strength(width, torque=10):
        return built(driver={"width": width}, load={"torque": torque}).report["strength"]

    distance = 24 * 2**0.5
    slices = [distance**3 - (distance - width) ** 3 for width in (4, 10)]
    narrow, wide = (strength(width)["root_safety"]["value"] for width in (4, 10))
    assert wide / narrow == pytest.approx(slices[1] / slices[0], rel=1e-6)
    torque = 1.3 * strength(4)["torque_capacity"]
    widened = strength(strength(4, torque)["width_needed"], torque)
    assert widened["torque_capacity"] == pytest.approx(torque, rel=1e-6)
    assert strength(4, 100 * torque)["width_needed"] is None
