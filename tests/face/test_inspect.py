"""``gearcad inspect``, on face gears and flat ones."""

import csv
import io
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely

from gearcad.cli import main
from gearcad.design.read import load_design
from gearcad.errors import DesignError
from gearcad.importers.measured_points import read_points
from gearcad.manufacture.inspection import deviations, nominal_grid
from gearcad.manufacture.inspection_plan import Inspected
from gearcad.mechanism.build import build_mechanism
from tests.face import pairs

SAMPLES = Path(__file__).parents[2] / "samples" / "face"
FLAT = {
    "curve": {"type": "ellipse", "semi_major": 30, "eccentricity": 0.15, "lobes": 2},
    "teeth": {"count": 18},
}
FLAT_KINDS = {
    "external": {},
    "ring": {"mate.type": "internal", "mate.lobes": 6},
    "rack": {"mate.type": "rack"},
    "herringbone": {"teeth.count": 26, "teeth.helix_angle": 25, "teeth.herringbone": True},
}
SPUR = '[curve]\ntype = "circle"\nradius = 20\n[teeth]\ncount = 20\n[driver]\nwidth = 10\n'


@cache
def built(name):
    return (
        build_mechanism(load_design(FLAT, FLAT_KINDS[name]), advise=False)
        if name in FLAT_KINDS
        else pairs.drive(name)
    )


def flanks_of(mechanism, name):
    return mechanism.by_name[name].inspected().flanks


def whole_grid(flanks):
    return nominal_grid(
        flanks,
        range(2 * flanks.teeth),
        Inspected("", flanks, 0).chosen_columns(None, "")[::2],
        None,
    )


def rows_of(path):
    return list(csv.DictReader(io.StringIO(path.read_text())))


@pytest.mark.parametrize("name", [*FLAT_KINDS, "conjugate", "crowned", "beyond"])
def test_a_known_deviation_is_recovered_in_any_order(name):
    flanks, random = flanks_of(built(name), "driven"), np.random.default_rng(7)
    grid = whole_grid(flanks)
    grid = grid.chosen(random.permutation(len(grid.side))[:400])
    added = random.uniform(-0.03, 0.03, len(grid.side))
    found = deviations(flanks, grid.point + added[:, None] * grid.normal)
    assert (found.nominal.side == grid.side).all()
    assert found.deviation == pytest.approx(added, abs=1e-6)


@pytest.mark.parametrize("name", ["external", "ring", "rack"])
@pytest.mark.parametrize("part", [0, 1])
def test_nominal_points_are_on_the_outline_with_normals_out_of_the_metal(name, part):
    gear = built(name).members[part].gear
    grid = whole_grid(flanks_of(built(name), gear.name))
    ring = gear.outline.flatten(1e-4)
    inside = shapely.Polygon(np.c_[ring.real, ring.imag])
    moved = shapely.points((grid.point + 0.05 * grid.normal)[::7, :2])
    assert shapely.distance(moved, inside.exterior) == pytest.approx(0.05, abs=3e-4)
    assert (shapely.contains(inside, moved) == (gear.backing.is_internal)).all()


def test_points_of_a_helical_solid_have_no_deviation():
    wall = built("herringbone").members[0].part.solid.outer
    shares = np.array([0.2, 0.5, 0.8])
    points = [
        patch.grid(*(knots[0] + shares * np.ptp(knots) for knots in (patch.knots_u, patch.knots_v)))
        for band in wall.bands
        for patch in band[:40]
    ]
    found = deviations(flanks_of(built("herringbone"), "driver"), np.reshape(points, (-1, 3)))
    on_flank = abs(found.nominal.height) < 0.7 * built("herringbone").module
    assert on_flank.sum() > 100
    assert abs(found.deviation[on_flank]).max() < 0.001


@pytest.mark.parametrize(("name", "part"), [("external", 0), ("external", 1), ("conjugate", 1)])
def test_the_drive_flank_is_the_one_that_pushes_or_is_pushed(name, part):
    drive = built(name)
    owner = drive.members[part].name
    grid = whole_grid(flanks_of(drive, owner))
    turning = np.sign(drive.members[part].position(np.array(1.0)))
    leads = turning * np.cross(grid.point, grid.normal)[:, 2] > 0
    names = np.array([drive.members[part].inspected().flank_name(side) for side in grid.side])
    assert ((names == "drive") == (leads if part == 0 else ~leads)).all()


def test_a_probes_radius_and_a_turned_part_are_taken_out():
    flanks = flanks_of(built("conjugate"), "driven")
    grid = nominal_grid(flanks, [0, 1, 30, 31], [73, 79], [-2, 0, 2])
    assert grid.height == pytest.approx([-2, 0, 2] * 8, abs=1e-7)
    centres = grid.point + (0.75 + 0.01) * grid.normal
    level = (centres[:, 0] + 1j * centres[:, 1]) * np.exp(0.002j)
    found = deviations(flanks, np.c_[level.real, level.imag, centres[:, 2]], 0.75, align=True)
    assert found.turned == pytest.approx(-0.002, abs=1e-5)
    assert found.deviation == pytest.approx(np.full(24, 0.01), abs=5e-4)


def test_the_papers_table_2():
    flanks = flanks_of(built("paper"), "driven")
    measured = read_points(SAMPLES / "paper-table-2.csv").points
    found = deviations(flanks, measured)
    assert len(found.row) == 9
    assert len(set(found.nominal.side)) == 1
    assert abs(found.deviation).max() < 0.07
    # Less what Table 1 itself shows against this model, that is the paper's own result.
    x = [80.49168, 76.48175, 72.4692, 80.43873, 76.43156, 72.42771, 80.3215, 76.32929, 72.34882]
    y = [1.13698, 1.66847, 2.111, 3.14385, 3.23707, 3.23691, 5.35782, 5.10585, 4.67954]
    nominal = deviations(flanks, np.c_[np.negative(x), np.negative(y), measured[:, 2]])
    assert 0.005 < abs(found.deviation - nominal.deviation).max() < 0.016


@pytest.mark.parametrize(
    "text",
    [
        "x,y,z\n25.4,-50.8,2.54\n12.7,0,0\n",
        "25.4 -50.8 2.54\n12.7 0 0\n",
        "1;25,4;-50,8;2,54\n2;12,7;0;0\n",
        "25.4,-50.8,2.54,0,1,0\n12.7,0,0,0.6,0.8,0\n",
        "Report 7\n\nPoint,Z [in],X [in],Y [in]\nP1,0.1,1,-2\nP2,0,0.5,0\n",
        "X nom,Y nom,Z nom,X act,Y act,Z act,X dev\n1,2,3,25.4,-50.8,2.54,0\n1,2,3,12.7,0,0,0\n",
        "MeasX\tMeasY\tMeasZ\n25.4\t-50.8\t2.54\n12.7\t0\t0\n",
    ],
)
def test_points_are_read_as_people_save_them(tmp_path, text):
    (tmp_path / "points.csv").write_text(text)
    points = read_points(tmp_path / "points.csv").points
    assert points == pytest.approx(np.array([[25.4, -50.8, 2.54], [12.7, 0, 0]]))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b,c\n1,2,3\n4,5,6\n", "Head them x, y and z"),
        ("5,6,7,8\n4,5,6,7\n", "Head them x, y and z"),
        ("x,y\n1,2\n4,5\n", "no column z"),
        ("x nominal,y nominal,z nominal\n1,2,3\n4,5,6\n", "measured one"),
        ("x (deg),y,z\n1,2,3\n4,5,6\n", "unit of length"),
        ("x,y,z\n1,2,3\n4,oops,6\n7,8,9\n", "row 3"),
    ],
)
def test_unclear_points_are_refused(tmp_path, text, cause):
    (tmp_path / "points.csv").write_text(text)
    with pytest.raises(DesignError, match=cause):
        read_points(tmp_path / "points.csv")


def test_the_command_writes_a_grid_and_judges_what_comes_back(tmp_path, capsys):
    (tmp_path / "spur.toml").write_text(SPUR)
    command = ["inspect", str(tmp_path / "spur.toml"), "--part", "driver", "--out", str(tmp_path)]
    grid = ["--teeth", "0", "7", "--flank", "drive", "--levels", "2", "8", "--heights", "-1", "0"]
    assert main(command + grid) == 0
    rows = rows_of(tmp_path / "driver-nominal.csv")
    assert [row["tooth"] for row in rows] == ["0"] * 4 + ["7"] * 4
    radii = [np.hypot(float(row["x_mm"]), float(row["y_mm"])) for row in rows]
    assert radii == pytest.approx([19, 20] * 4)
    lines = [
        ",".join(str(float(row[f"{a}_mm"]) + 0.012 * float(row[b])) for a, b in ("xi", "yj", "zk"))
        for row in rows
    ]
    (tmp_path / "back.csv").write_text("\n".join(["x,y,z", *lines, "0,0,5"]))
    assert main([*command, "--measured", str(tmp_path / "back.csv")]) == 0
    judged = rows_of(tmp_path / "driver-deviations.csv")
    assert [float(row["deviation_um"]) for row in judged] == pytest.approx([12] * 8, abs=0.01)
    assert "Rows: 10." in capsys.readouterr().out
    assert len(ElementTree.parse(tmp_path / "driver-deviations.svg").findall(".//{*}circle")) == 8


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["--teeth", "20"], "0 to 19"),
        (["--teeth", "two"], "--teeth"),
        (["--radii", "20"], "--levels"),
        (["--levels", "11"], "0 to 10 mm"),
        (["--levels", "1,5"], "spaces"),
        (["--heights", "3"], "to 2 mm"),
        (["--heights", "nan"], "--heights"),
        (["--probe", "2"], "needs --measured"),
        (["--measured", "far.csv", "--teeth", "1"], "--teeth"),
        (["--measured", "far.csv"], "own frame"),
        (["--measured", "missing.csv"], "missing.csv"),
    ],
)
def test_the_command_refuses_what_it_cannot_do(tmp_path, monkeypatch, capsys, arguments, said):
    monkeypatch.chdir(tmp_path)
    Path("spur.toml").write_text(SPUR)
    Path("far.csv").write_text("x,y,z\n100,0,0\n0,100,0\n")
    assert main(["inspect", "spur.toml", *arguments]) == 2
    assert said in capsys.readouterr().err
    assert not Path("out").exists()
