"""Programs are read back and swept here, and run through LinuxCNC's own interpreter."""

import os
import shutil
import subprocess

import numpy as np
import pytest
import shapely

import gearcad
from campaign import gcode, judge
from campaign.rolling_replay import RollingCut, judge_rolling_program, read_blank, sample_outline
from gearcad.manufacture.inspection import nominal_grid
from tests.face import pairs
from tests.shop import kit
from tests.support import amended, built, codes, design, exported, refusal

SHAPER = {"type": "shaper", "teeth": 16}
SMALL = {
    "curve": {"type": "ellipse", "semi_major": 17, "eccentricity": 0.15},
    "teeth": {"count": 17},
}
HOSTILE = "Ünï) M3 S9 (MSG,x)%; G0 Z-9 !?~ 齿轮"
JOBS = {
    "mill": design(SMALL, **kit.BODIES, output={"end_mill": 1, "title": HOSTILE}),
    "mill-inch": design(SMALL, **kit.BODIES, output={"end_mill": 1, "units": "in"}),
    "mill-ring": design("ring", machine={"step_down": 6, "tabs": 3}, output={"end_mill": 0.8}),
    "mill-rack": design("rack", machine={"step_down": 6}, output={"end_mill": 1}),
    "laser": design(SMALL, **kit.BODIES, machine={"process": "laser"}, output={"kerf": 0.2}),
    "wire": design("segment", machine={"process": "wire"}, output={"kerf": 0.3}),
    "hob": design(SMALL, **kit.BODIES, machine={"process": "hob", "step_down": 4}),
    "hob-helical": design(
        SMALL, **kit.BODIES, teeth={"helix_angle": 20}, machine={"process": "hob", "step_down": 4}
    ),
    "hob-sector": design("sector", machine={"process": "hob", "step_down": 20}),
    "shaper": design(SMALL, **kit.BODIES, cutter=SHAPER, machine={"process": "shaper"}),
    "shaper-ring": design("ring", cutter=SHAPER, machine={"process": "shaper"}),
    "shaper-rack": design(
        "rack", cutter=SHAPER, machine={"process": "shaper"}, output={"units": "in"}
    ),
}
CONTOURING = [name for name in JOBS if not name.startswith(("hob", "shaper"))]
GRBL = {
    "G": {0, 1, 2, 3, 4, 17, 20, 21, 40, 49, 54, 61, 80, 90, 91.1, 93, 94},
    "M": {0, 2, 3, 5},
}
"""Those of the commands in GRBL 1.1's list that have any use here."""


def programs(name, folder):
    exported(built(JOBS[name]), folder, "gcode")
    paths = sorted(folder.glob("*.ngc"))
    assert [each.name[:6] for each in paths] == ["driven", "driver"]
    return paths


def true_section(name, path, folder):
    """Without a kerf, and without the relief that a rolling tool does not make."""
    teeth = {} if name in CONTOURING else {"relief": False}
    plain = built(JOBS[name], machine=None, output=None, teeth=teeth)
    part = path.name.split("-")[0]
    return judge.read_section(exported(plain, folder / "plain", "dxf") / f"{part}.dxf", 2e-4)


def interpret(path):
    if not shutil.which("rs274") and not os.environ.get("CI"):
        pytest.skip("needs rs274, from LinuxCNC")
    (tools := path.with_name("tools.tbl")).write_text("T1 P1 D1 Z0\n")
    ran = subprocess.run(
        ["rs274", "-g", "-t", tools, path],
        capture_output=True,
        text=True,
        cwd=path.parent,
        env={**os.environ, "HOME": str(path.parent)},
    )
    assert ran.returncode == 0, ran.stderr[-500:]
    assert "PROGRAM_END" in ran.stdout
    assert "MESSAGE(" not in ran.stdout
    return ran.stdout


@pytest.mark.parametrize("name", JOBS)
def test_linuxcnc_makes_every_move(name, tmp_path):
    for path in programs(name, tmp_path):
        canon, feeds = interpret(path), sum(each.mode > 0 for each in gcode.moves(path))
        assert canon.count("STRAIGHT_FEED") + canon.count("ARC_FEED") == feeds


@pytest.mark.parametrize("name", CONTOURING)
def test_a_contouring_program_keeps_to_grbl_and_its_arcs_close(name, tmp_path):
    for path in programs(name, tmp_path):
        for line in path.read_text(encoding="ascii").splitlines():
            assert len(line) < 80
            assert not set(line) & set("!?~%;$")
            for letter, value in gcode.words(line):
                assert value in GRBL[letter] if letter in GRBL else letter in "XYZIJFSP"
        moves = gcode.moves(path)
        arcs = [each for each in moves if each.mode > 1]
        assert len(arcs) > len(moves) / 2
        for arc in arcs:
            first, last = (abs(arc.at(each) - arc.centre) for each in (arc.start, arc.end))
            assert abs(first - last) < 0.001  # GRBL allows 0.005 mm, and LinuxCNC more.


@pytest.mark.parametrize("name", CONTOURING)
def test_the_swept_tool_leaves_the_part(name, tmp_path):
    output = JOBS[name]["output"]
    radius = (output.get("end_mill") or output["kerf"]) / 2
    for path in programs(name, tmp_path):
        section, moves = true_section(name, path, tmp_path), gcode.moves(path)
        if name.startswith("mill"):
            cutting = [each for each in moves if min(each.start["Z"], each.end["Z"]) < 0]
            rapids = [each for each in cutting if each.mode == 0]
            assert all(each.at(each.start) == each.at(each.end) for each in rapids)
            assert all(each.end["Z"] > 0 for each in rapids)
        else:
            cutting = [each for each in moves if each.is_on]
            assert all(each.mode for each in cutting)
        tree = gcode.centre_lines(cutting)
        assert not len(tree.query(section, "intersects"))
        edge = shapely.get_coordinates(section.boundary.segmentize(0.05))
        left = gcode.nearest(tree, edge) - radius
        assert left.min() > -0.002
        assert np.quantile(left, 0.98) < 0.002
        assert left.max() < (0.006 if name.startswith("mill") else 0.002)


def test_milling_takes_holes_first_climbs_and_leaves_tabs(tmp_path):
    moves = gcode.moves(programs("mill", tmp_path)[1])
    cuts = [each for each in moves if each.mode and each.end["Z"] < 0]
    is_outside = np.array([abs(each.at(each.end)) > 4 for each in cuts])
    assert not is_outside[0] and (np.diff(is_outside.astype(int)) >= 0).all()
    for outside, way in ((False, 1), (True, -1)):  # With M3, climbing has the metal on the right.
        ends = np.array([each.at(each.end) for each in cuts])[is_outside == outside]
        angles = np.unwrap(np.angle(ends))
        assert way * (angles[-1] - angles[0]) > 6
    assert min(each.end["Z"] for each in cuts) == pytest.approx(-4.2)
    plunges = [each for each in cuts if each.at(each.start) == each.at(each.end)]
    assert all(each.start["Z"] <= -3 for each in plunges)  # Only off a tab; all else is ramped.
    deep = gcode.centre_lines(
        [each for each in cuts if min(each.start["Z"], each.end["Z"]) < -3.01]
    )
    cleared = shapely.union_all(shapely.buffer(deep.geometries, 0.5))
    assert len(shapely.get_parts(cleared.difference(shapely.Point(0, 0).buffer(5)))) == 4


def test_a_beam_cuts_the_bore_before_the_teeth(tmp_path):
    cuts = [each for each in gcode.moves(programs("laser", tmp_path)[1]) if each.is_on]
    assert abs(cuts[0].at(cuts[0].start)) < 3.5
    assert (np.diff([int(abs(each.at(each.end)) > 4) for each in cuts]) >= 0).all()


def test_an_end_mill_that_is_too_large_is_refused_with_one_that_fits(tmp_path):
    tables = design(SMALL, machine={"process": "mill"}, output={"end_mill": 4})
    error = refusal(tables)
    assert error.key == "output.end_mill"
    pair = gearcad.build(amended(tables, error.remedy))
    assert all(each["program"]["gouge"] < 0.002 for each in pair.report["parts"].values())


def test_a_beam_without_a_kerf_is_warned_of():
    assert codes(built(SMALL, machine={"process": "laser"}))["no-kerf"] == "warn"


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        (
            {"teeth": {"helix_angle": 20}, "machine": {"process": "mill"}, **kit.BODIES},
            "machine.process",
        ),
        ({"machine": {"process": "shaper"}}, "cutter.type"),
        ({"machine": {"process": "laser", "tabs": 2}}, "machine.tabs"),
    ],
)
def test_a_process_that_does_not_suit_is_refused_with_a_way_out(changes, key):
    error = refusal(tables := design(SMALL, **changes))
    assert error.key == key
    assert gearcad.build(amended(tables, error.remedy)).verdict != "fail"


def test_a_shaper_that_clips_teeth_as_it_feeds_in_is_refused_for_a_wire():
    error = refusal(tables := design("segment", machine={"process": "hob"}))
    assert "enters the driven" in error.cause
    assert gearcad.build(amended(tables, error.remedy)).verdict != "fail"


def poses(path, between=3):
    """Each axis along the feed moves, at their ends and at places between those."""
    feeds = [each for each in gcode.moves(path) if each.mode]
    shares = np.arange(between) / between
    return {
        axis: np.concatenate(
            [e.start[axis] + shares * (e.end[axis] - e.start[axis]) for e in feeds]
        )
        for axis in feeds[0].end
    }


@pytest.mark.parametrize("name", ["hob", "hob-sector", "shaper", "shaper-ring", "shaper-rack"])
def test_the_cutters_profile_moved_by_the_program_generates_the_teeth(name, tmp_path):
    module = built(JOBS[name]).module
    for path in programs(name, tmp_path):
        section, cut = true_section(name, path, tmp_path), RollingCut.read(path, module)
        points = sample_outline(section)
        paths = cut.paths(points)
        assert not cut.reaches(paths, -0.002).any()
        blank = read_blank(path)
        is_cut = shapely.contains_xy(blank.buffer(-0.02), points.real, points.imag)
        assert is_cut.sum() > 50 and cut.reaches(paths, 0.003)[is_cut].all()


@pytest.mark.parametrize("name", ["hob-sector", "shaper-rack"])
def test_the_blank_of_a_gear_with_ends_has_only_waste_that_the_tool_takes(name, tmp_path):
    for path in programs(name, tmp_path):
        section = true_section(name, path, tmp_path)
        blank = read_blank(path)
        assert blank.buffer(0.005).contains(section)
        cut, waste = RollingCut.read(path, built(JOBS[name]).module), blank.difference(section)
        corners = shapely.get_coordinates(waste.buffer(-0.02, quad_segs=1).simplify(0.01))
        assert cut.reaches(cut.paths(corners @ [1, 1j]), 0).all()


@pytest.mark.parametrize("name", ["hob", "shaper-ring"])
def test_the_campaign_finds_a_rolling_tool_that_is_out_by_a_hundredth(name, tmp_path):
    path, module = programs(name, tmp_path)[0], built(JOBS[name]).module
    section = true_section(name, path, tmp_path)
    judge_rolling_program(path, section, module)
    for growth, fault in ((0.01, "gouges"), (-0.01, "leaves metal")):
        with pytest.raises(judge.FaultError, match=fault):
            judge_rolling_program(path, section.buffer(growth), module)


def test_a_face_gear_gets_a_shapers_program_that_cuts_its_flanks(tmp_path):
    pair = gearcad.build(pairs.design("shaped"))
    exported(pair, tmp_path, "gcode")
    assert (tmp_path / "driver-mill.ngc").exists()
    axes, tooth = (
        poses(tmp_path / "driven-shaper.ngc", 8),
        kit.table(tmp_path / "driven-cutter.csv"),
    )
    names = {"C": "work_deg", "Y": "cutter_y_mm", "Z": "cutter_z_mm", "A": "cutter_deg"}
    flanks = pair._mechanism.members[1].toothing.flanks()
    points = nominal_grid(
        flanks,
        np.array([0, 31, 77]),
        np.array(flanks.across_range) @ [[0.8, 0.2], [0.2, 0.8]],
        None,
    ).point
    gaps = pairs.swept_gaps(
        points, tooth["x_mm"] + 1j * tooth["y_mm"], {name: axes[k] for k, name in names.items()}
    )
    assert np.abs(gaps).max() < 0.003
    assert "STRAIGHT_FEED" in interpret(tmp_path / "driven-shaper.ngc")


def test_a_lead_in_crosses_no_tooth_of_a_tiny_gear():
    curve = {"type": "ellipse", "semi_major": 30, "eccentricity": 0.18, "lobes": 3}
    tiny = {"curve": curve, "teeth": {"count": 30, "module": 0.1}, "machine": {"process": "wire"}}
    parts = gearcad.build(tiny).report["parts"].values()
    assert max(each["program"]["gouge"] for each in parts) < 0.002


def test_a_face_pair_for_a_shaper_gets_a_hobbing_program_for_its_pinion():
    """[cutter] describes the face gear's tool there, so it cannot name a shaper for the pinion."""
    curve = {"type": "circle", "radius": 18}
    tables = {"curve": curve, "mate": {"type": "face", "lobes": 2}, "teeth": {"count": 18}}
    pair = built(tables, machine={"process": "shaper"})
    (remark,) = (each for each in pair.findings if each.code == "other-process")
    assert (pair.verdict != "fail", remark.part) == (True, "driver")


def test_a_ring_that_no_shaper_fits_is_offered_another_process_and_no_other_shaper():
    curve = {"type": "ellipse", "semi_major": 20, "eccentricity": 0.13, "lobes": 2}
    tables = {
        "curve": curve,
        "mate": {"type": "internal", "lobes": 6},
        "teeth": {"count": 18, "module": 2, "pressure_angle": 14.5},
        "cutter": {"type": "shaper", "teeth": 24},
        "machine": {"process": "shaper"},
    }
    remedy = refusal(tables).remedy
    assert (remedy["cutter.type"], "machine" in remedy) == ("auto", True)
    assert gearcad.build(amended(tables, remedy)).verdict != "fail"
