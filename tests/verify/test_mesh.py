from dataclasses import dataclass, replace

import numpy as np
import pytest
import shapely

import gearcad
from campaign import judge
from gearcad.geometry.distance import Boundary
from gearcad.geometry.fit import weld
from gearcad.geometry.outline import Role
from gearcad.pitch.pair import PitchPair
from gearcad.report.json_view import plain
from gearcad.results import Locator
from gearcad.verify.criteria import MeshFigures
from gearcad.verify.gaps import ANYWHERE
from gearcad.verify.worst_case import judge_mesh
from tests.support import PAIRS, amended, built, codes, exported, xy

ENDS = np.array([0.0, 1.0])


@dataclass
class Spoilt:
    outline: object
    spacing: object

    @property
    def boundary(self):
        return Boundary(self.outline, 0.25)


def verdict_on(mesh):
    study = judge_mesh([mesh], Locator())
    return plain(study.find(MeshFigures)), {finding.code: finding for finding in study.findings}


def with_tooth_moved(mesh, tooth, by):
    """The driver with one tooth's flanks moved out along their normals."""
    outline = mesh.gears[0].outline
    chosen = ((outline.tooth == tooth) & (outline.role == Role.FLANK))[outline.edge_of_span]
    spans = outline.spans.copy()
    tangents = np.diff(spans[chosen])[:, [0, 0, 2, 2]]
    spans[chosen] += -1j * by * tangents / np.abs(tangents)
    return replace(
        mesh,
        gears=(Spoilt(weld(replace(outline, spans=spans)), mesh.gears[0].spacing), mesh.gears[1]),
    )


@pytest.fixture
def mesh():
    return built(teeth={"backlash": 0.02})._mechanism.meshes[0].plane


def test_a_thick_tooth_is_found_and_named(mesh):
    figures, findings = verdict_on(with_tooth_moved(mesh, 7, 0.03))
    assert figures["overlap"]["value"] == pytest.approx(0.02, abs=0.002)
    assert (findings["overlap"].severity, findings["overlap"].part, findings["overlap"].tooth) == (
        "fail",
        "driver",
        7,
    )


def test_a_thin_tooth_shows_as_a_lapse_and_a_transmission_error(mesh):
    figures, findings = verdict_on(with_tooth_moved(mesh, 7, -0.01))
    assert figures["lapse"]["value"] == pytest.approx(0.01, abs=0.001)
    assert findings["lapse"].tooth in (6, 7, 8)
    assert figures["transmission_error"]["value"] > 0.01


@pytest.mark.parametrize("count", [11, 25])
def test_the_least_gap_at_a_pose_is_the_distance_between_the_outlines(count):
    mesh = built(teeth={"count": count, "backlash": 0.3})._mechanism.meshes[0].plane
    shifted = Spoilt(mesh.gears[1].outline.moved(shift=0.04 + 0.03j), mesh.gears[1].spacing)
    mesh = replace(mesh, gears=(mesh.gears[0], shifted))
    driver, mate = (gear.outline.flatten(2e-5) for gear in mesh.gears)
    mates_edges = shapely.STRtree(shapely.linestrings(xy(np.c_[mate, np.roll(mate, -1)])))
    for t, gap in zip(mesh.gaps.t[:80:8], mesh.gaps.gap[:80:8, ANYWHERE], strict=True):
        moved = mesh.pair.carry(0, driver, np.array(t))
        edges = shapely.linestrings(xy(np.c_[moved, np.roll(moved, -1)]))
        apart = mates_edges.query_nearest(edges, max_distance=0.3, return_distance=True)[1]
        assert gap == pytest.approx(apart.min(), abs=2e-4)


def test_a_wrong_phase_fails(mesh):
    turned = Spoilt(mesh.gears[1].outline.moved(np.exp(0.01j)), mesh.gears[1].spacing)
    figures, findings = verdict_on(replace(mesh, gears=(mesh.gears[0], turned)))
    assert findings["overlap"].severity == "fail"
    gaps = figures["backlash"]
    assert gaps["coast"]["max"]["value"] < 0 < gaps["drive"]["min"]["value"]


@pytest.mark.parametrize(("error", "code"), [(-0.1, "overlap"), (0.5, "lapse")])
def test_a_wrong_distance_fails(mesh, error, code):
    class Misplaced(PitchPair):
        @property
        def mate_origin(self):
            return super().mate_origin + error

    true = mesh.pair
    rolling = Misplaced(true.polar, true.rolling, true.mate_lobes, true.rolling_distance)
    vars(rolling)["curves"] = true.curves
    assert verdict_on(replace(mesh, pair=rolling))[1][code].severity == "fail"


def test_an_outline_that_crosses_itself_falls_apart(mesh):
    assert verdict_on(with_tooth_moved(mesh, 3, -2.5))[1]["falls-apart"].severity == "fail"


@pytest.mark.parametrize("base", PAIRS)
@pytest.mark.parametrize("backlash", [0, 0.2])
def test_every_kind_of_mate_runs_with_its_backlash_in_the_written_files(base, backlash, tmp_path):
    pair = built(base, teeth={"backlash": backlash})
    assert pair.verdict != "fail"
    for flank in pair.report["mesh"]["backlash"].values():
        assert (flank["min"]["value"], flank["max"]["value"]) == pytest.approx(
            [backlash / 2] * 2, abs=4e-4
        )
    judge.judge_sections(
        judge.Written(exported(pair, tmp_path, "dxf")), backlash / 2, 0, 20, poses=12
    )


def test_a_real_undercut_lapses_by_the_published_figure():
    law = {"type": "motion", "driven_angle": "t - (2 - sqrt(2))*sin(t)"}
    teeth = {"count": 14, "module": 2, "backlash": 0.04, "dedendum": 1.2}
    pair = built({"curve": law, "teeth": teeth, "cutter": {"type": "hob", "tip_radius": 0.3}})
    assert (pair.verdict, codes(pair)["lapse"], codes(pair)["undercut"]) == ("warn",) * 3
    assert 0.0087 <= pair.report["mesh"]["lapse"]["value"] < 0.012


def test_the_pressure_angle_of_an_ellipse():
    assert built().report["mesh"]["pressure_angle"]["value"] == pytest.approx(
        20 + np.degrees(np.arcsin(0.25)), abs=1e-3
    )


def test_the_papers_open_lemniscate_locks_and_a_range_that_works_is_named():
    tables = {
        "curve": {"type": "lemniscate", "a": 60, "start": 10, "end": 80},
        "mate": {"center_distance": 100},
        "teeth": {"count": 20},
    }
    failure = gearcad.build(tables).findings[0]
    assert (failure.severity, set(failure.remedy)) == ("fail", {"curve.start", "curve.end"})
    for option in failure.options:
        assert gearcad.build(amended(tables, option.remedy)).verdict != "fail"


def test_contact_starts_and_ends_where_a_flanks_normal_meets_the_pitch_curve():
    # In this hollow some normals cross the pitch curve twice, and Newton's method overshoots.
    curve = {"type": "fourier", "mean": 40, "cos": [21.532, -1.24], "sin": [0, -0.62], "lobes": 2}
    mesh = built({"curve": curve, "mate": {"lobes": 4}, "teeth": {"count": 64}})._mechanism.meshes[
        0
    ]
    plane = mesh.plane
    for gear, shapes, pitch_curve in zip(plane.gears, plane.teeth, mesh.pair.curves, strict=True):
        flanks = np.flatnonzero(gear.outline.role == Role.FLANK)
        points, tangents = (each.ravel() for each in gear.outline.along(flanks[:, None], ENDS))
        pitch_points = pitch_curve.frame(np.r_[shapes.intervals.start, shapes.intervals.end])[0]
        off_normal = np.abs(((pitch_points[:, None] - points) * tangents.conj()).real)
        assert off_normal.min(axis=1).max() < 1e-6
