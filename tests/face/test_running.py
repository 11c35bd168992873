"""The verifier against known faults, and against Boolean operations on the triangle meshes."""

from dataclasses import replace

import numpy as np
import pytest

from gearcad.design.read import load_design
from gearcad.gearing.face.face_mesh import FaceMesh
from gearcad.gearing.face.gaps import ProfilePoints
from gearcad.gearing.face.worst_case import judge_face_mesh
from gearcad.geometry.outline import Role
from gearcad.mechanism.build import build_mechanism
from gearcad.parts.tessellation import triangulate
from gearcad.parts.triangles import as_manifold
from gearcad.report.json_view import plain, report_of
from gearcad.results import Locator
from gearcad.verify.criteria import MeshFigures
from tests.face import pairs
from tests.support import flat_gears, regression

ROLES = (Role.ROOT, Role.FILLET, Role.FLANK, Role.TIP, Role.FLANK, Role.FILLET)


def judged(move):
    """The crown gear pair, after ``move`` has changed the face gear's points (x + iy, z)."""
    built = pairs.drive("round")
    profiles = ProfilePoints.of(
        built.members[1].part.solid.band[:6], ROLES, 60, np.linspace(0, 1, 9)
    )
    level, z = move(profiles.level, profiles.z)
    profiles = replace(profiles, level=level, z=z)
    mesh = FaceMesh(built.meshes[0].pair, flat_gears(built)[0], (50, 70), profiles, 2, 0.05)
    study = judge_face_mesh(mesh, np.radians(20), Locator())
    return plain(study.find(MeshFigures)), {each.code: each.severity for each in study.findings}


@pytest.mark.parametrize("name", ["conjugate", "round", "crowned", "shaped", "overhanging"])
def test_a_sound_pair_keeps_half_its_backlash_on_both_flanks(name):
    built = pairs.drive(name)
    mesh, play = report_of(built)["mesh"], built.design.teeth.backlash / 2
    assert built.verdict != "fail"
    assert mesh["overlap"]["value"] == 0
    for flank in mesh["backlash"].values():
        assert [flank[end]["value"] for end in ("min", "max")] == pytest.approx(
            [play] * 2, abs=5e-4
        )
    assert mesh["transmission_error"]["value"] < 1e-3


def test_a_turned_gear_closes_one_flank_and_opens_the_other():
    # The base pitch is the same at every radius, so a turn moves all normals by R·cos α a radian.
    closing = 0.08
    angle = closing / (60 * np.cos(np.radians(20)))
    mesh, findings = judged(lambda level, z: (level * np.exp(1j * angle), z))
    assert findings["overlap"] == "fail"
    assert mesh["overlap"]["value"] == pytest.approx(closing - 0.05, abs=1e-3)
    assert mesh["backlash"]["drive"]["min"]["value"] == pytest.approx(0.05 - closing, abs=1e-3)
    assert mesh["backlash"]["coast"]["max"]["value"] == pytest.approx(0.05 + closing, abs=0.02)


def test_a_gear_set_too_low_loses_contact():
    _, findings = judged(lambda level, z: (level, z - 0.8))
    assert findings["lapse"] == "fail"


def test_a_bump_on_one_flank_is_found_and_shows_as_transmission_error():
    def bumped(level, z):
        on_drive_flank = np.arange(z.shape[1]) > z.shape[1] * 0.6
        bump = 0.02 * np.exp(-((z / 0.5) ** 2)) * on_drive_flank
        return level * np.exp(1j * bump / (60 * np.cos(np.radians(20)))), z

    mesh, findings = judged(bumped)
    assert findings["tight"] == "warn"
    assert mesh["least_gap"]["value"] == pytest.approx(0.03, abs=1e-3)
    assert 0 < mesh["transmission_error"]["value"] < np.degrees(0.021 / 56.4)


def test_a_narrow_mesh_at_the_pitch_radius_has_a_racks_contact_ratio():
    changes = {"mate.inner_radius": 59.9, "mate.outer_radius": 60.4, "teeth.addendum": 0.8}
    ratio = report_of(pairs.changed("round", changes))["mesh"]["contact_ratio"]["value"]
    sine, cosine = np.sin(np.radians(20)), np.cos(np.radians(20))
    path = np.sqrt(21.6**2 - (20 * cosine) ** 2) - 20 * sine + 1.6 / sine
    assert ratio == pytest.approx(path / (2 * np.pi * cosine), abs=0.08)


def test_the_papers_gear_jams_and_the_shaper_is_blamed():
    built = pairs.changed("paper", {}, advise=True)
    assert pairs.codes(built, "fail") == {"overlap", "small-shaper"}
    blame = next(each for each in built.findings if each.code == "small-shaper")
    # r/(1 − 4e/(1 + e)) at the flattest part is 50.7 mm, the pitch radius of 25.3 teeth.
    assert "26 teeth" in blame.message
    assert pairs.changed("paper", blame.remedy).verdict != "fail"


@pytest.mark.parametrize("name", ["paper", "overhanging"])
def test_the_meshes_agree_with_the_verdict(name):
    built = pairs.drive(name)
    bodies = [as_manifold(triangulate(each.part.solid, 0.01)) for each in built.members]
    volumes = []
    for angle in (report_of(built)["mesh"]["least_gap"]["angle"], 33, 290):
        pinion, face = (
            body.transform(pose[:3])
            for body, pose in zip(
                bodies, (each.pose(np.radians(angle)) for each in built.members), strict=True
            )
        )
        volumes.append((pinion ^ face).volume())
    assert (1 < max(volumes) < 5) if name == "paper" else max(volumes) == 0


def test_crowning_narrows_the_contact_pattern():
    def marked_width(name):
        svg = next(each.svg for each in pairs.drive(name).study.pictures if "Contact" in each.title)
        path = svg.split('" fill="#c27c0e"/>')[0].rpartition('d="M')[2].rstrip("z")
        return np.ptp([float(point.split(",")[0]) for point in path.split()])

    # 6 µm of compound marks a parabola 30 µm deep over √(6/30) of its length.
    assert marked_width("crowned") / marked_width("round") == pytest.approx(0.447, abs=0.05)


def test_the_report_has_the_papers_angles():
    face = report_of(pairs.drive("conjugate"))["face"]
    assert face["pitch_radius"] == pytest.approx(71.285311, abs=1e-6)
    angles = [face[f"{name}_angle"] for name in ("module", "addendum", "dedendum")]
    assert angles == pytest.approx(np.degrees([4, 4, 5]) / 71.285311)


def test_a_shaper_that_only_eats_the_backlash_is_named_in_a_warning():
    built = pairs.changed("shaped", {"cutter.teeth": 19, "teeth.backlash": 0.2})
    assert built.verdict == "warn"
    assert {"tight", "small-shaper"} <= pairs.codes(built, "warn")


@pytest.mark.parametrize(
    "curve",
    [
        {"type": "pascal", "b": 2, "l": 23, "lobes": 3, "segments": [0.95, 1.2, "auto"]},
        {"type": "ellipse", "semi_major": 30, "eccentricity": 0.15, "lobes": 3},
    ],
)
def test_pinions_with_corners_or_hollows_run(curve):
    tables = {"curve": curve, "mate": {"type": "face", "lobes": 6}, "teeth": {"count": 33}}
    built = build_mechanism(load_design(tables), advise=False)
    assert not pairs.codes(built) & {"overlap", "tight", "lapse", "face-tolerance", "falls-apart"}


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_flank_that_touches_all_at_once_has_finite_sliding():
    mechanism = build_mechanism(load_design(regression("flank-touches-at-once")), advise=False)
    sliding = report_of(mechanism)["sliding"]
    assert all(0 < each["value"] <= 100 for each in sliding.values())
