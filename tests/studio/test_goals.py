"""Wishes, changes of mate, uploads and findings' places, without a browser."""

import base64
import tomllib

import numpy as np
import pytest
import shapely

import gearcad
from gearcad.design.design import TABLES
from gearcad.design.keys import entries
from gearcad.design.profile import families
from gearcad.design.read import load_design
from gearcad.errors import DesignError, OutputError
from gearcad.explore.editing import edited
from gearcad.mechanism.build import build_mechanism, pitch_mechanism
from gearcad.report.scene import scene
from gearcad.studio import uploads
from gearcad.studio.design_folder import DesignFolder, design_templates
from gearcad.studio.goals import GOALS, wished
from gearcad.studio.last_build import built
from gearcad.studio.mending import with_mate
from gearcad.studio.places import tooth_centre
from gearcad.studio.synonyms import SYNONYMS

OVAL = {"type": "ellipse", "semi_major": 24, "eccentricity": 0.1, "lobes": 2}
TABLE = b"angle (deg),radius (mm)\n0,33\n90,30\n180,27\n270,30\n"


@pytest.fixture
def folder(tmp_path):
    for name in ("designs", "store"):
        (tmp_path / name).mkdir()
    return DesignFolder((tmp_path / "designs").resolve(), None, uploads.Uploads(tmp_path / "store"))


def granted(folder, name, **typed):
    mechanism = built(folder.design(wished(folder, name, typed)["text"]))
    assert mechanism.verdict != "fail"
    return mechanism


def speeds(mechanism):
    law, t = mechanism.drive.law, np.linspace(0, mechanism.cycle, 7201)
    return law.advance(t)[-1] / t[-1], law.rates(t)[0]


@pytest.mark.parametrize("ratio", [1.3, 5])
def test_a_quick_return_takes_that_much_longer_one_way(folder, ratio):
    mechanism = granted(folder, "quick-return", ratio=ratio, center_distance="3 in")
    quick = 2 * mechanism.drive.law.travel_at(np.array(np.pi / 2))
    assert (2 * np.pi - quick) / quick == pytest.approx(ratio, rel=1e-4)
    assert mechanism.meshes[0].pair.center_distance == pytest.approx(76.2)


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        ("speed-swing", {"swing": 3, "lobes": 2, "center_distance": 80}),
        ("train", {"reduction": 37, "swing": 2, "module": 1}),
        ("train", {"reduction": 3.7, "swing": 1, "module": 2}),
        ("planetary-reducer", {"reduction": 4.5, "module": 1}),
        ("corner", {"reduction": 1.5, "swing": 1.4, "module": 2, "shaft_angle": 75}),
        ("corner", {"reduction": 2.25, "swing": 1, "module": 2, "shaft_angle": 90}),
    ],
)
def test_a_wish_has_its_mean_speed_and_its_swing(folder, name, typed):
    mean, rates = speeds(granted(folder, name, bore=6, **typed))
    assert 1 / mean == pytest.approx(typed.get("reduction", 1))
    assert rates.max() / rates.min() == pytest.approx(typed.get("swing", 1), rel=1e-4)


def test_a_pump_displaces_what_was_wished(folder):
    text = wished(folder, "vane-pump", {"displacement": "120", "rpm": "300", "bore": ""})["text"]
    report = gearcad.build(tomllib.loads(text)).report
    assert (report["verdict"], report["pump"]["displacement"]) == ("pass", pytest.approx(120, 1e-3))


def test_a_wish_that_cannot_be_met_is_not_bent_until_it_can(folder):
    typed = {"reduction": 3, "swing": 1, "module": 2, "shaft_angle": 150}
    assert tomllib.loads(wished(folder, "corner", typed)["text"])["mate"]["shaft_angle"] == 150


def test_goals_and_synonyms_name_only_what_exists():
    assert {name for goal in GOALS for name in goal.templates.split()} <= set(design_templates())
    tables = *TABLES.values(), *families().values()
    assert set(SYNONYMS) <= {name for table in tables for name in entries(table)}


@pytest.mark.parametrize(
    ("template", "table", "kind"),
    [
        ("ellipse", "mate", "internal"),
        ("ring", "mate", "rack"),
        ("ratio", "mate", "bevel"),
        ("helical", "mate", "bevel"),
        ("sector", "mate", "rack"),
        ("face", "mate", "external"),
        ("bevel", "mate", "internal"),
        ("bevel-train", "stage.0.mate", "external"),
    ],
)
def test_another_mate_runs_with_the_same_curve_and_teeth_and_says_what_else_changed(
    folder, template, table, kind
):
    text = design_templates()[template].read_text("utf-8")
    answer = with_mate(folder, text, template, table, kind)
    before, after = (folder.design(each) for each in (text, answer["text"]))
    mechanism = build_mechanism(after, advise=False)
    assert (mechanism.verdict != "fail", mechanism.meshes[-1].mate.type) == (True, kind)
    assert after.curve == before.curve
    assert mechanism.module == pytest.approx(pitch_mechanism(before).module, rel=1e-4)
    old, new = ({path: value for path, _, value in each.given()} for each in (before, after))
    changed = {path for path in old | new if old.get(path) != new.get(path)} - {f"{table}.type"}
    assert all(path in answer["notice"] for path in changed)


def upload(folder, name, content=TABLE):
    return folder.uploads.add(name, base64.b64encode(content).decode(), folder.folder)


@pytest.mark.parametrize(
    "name",
    [
        "../a.csv",
        "/a.csv",
        "..\\a.csv",
        "C:a.csv",
        ".a.csv",
        "a.toml",
        "a",
        "",
        "a\0.csv",
        "NUL.csv",
        "\ud800.csv",
    ],
)
def test_an_upload_cannot_name_a_path(folder, name):
    with pytest.raises(DesignError, match=r"Rename|Save it as"):
        upload(folder, name)
    assert not [path for path in folder.folder.parent.rglob("*") if path.is_file()]


def test_an_upload_keeps_its_readers_limit(folder):
    with pytest.raises(DesignError, match="larger than 20 MB"):
        upload(folder, "a.svg", bytes(20_000_001))
    assert folder.uploads.files("../designs") == []


def test_an_upload_is_written_only_on_saving_and_replaces_nothing(folder):
    (folder.folder / "a.csv").write_text("mine")
    sent = upload(folder, "a.csv")
    text = edited("", {"curve": {"type": "table", "file": sent["name"]}})
    assert sent["name"] == "a-2.csv"
    assert built(folder.design(text, sent["ticket"])).meshes[0].pair.radius(
        np.zeros(1)
    ) == pytest.approx(33)
    (folder.folder / "a-2.csv").write_text("mine too")
    with pytest.raises(OutputError):
        folder.save("a.toml", text, "", sent["ticket"], False)
    (folder.folder / "a-2.csv").unlink()
    folder.save("a.toml", text, "", sent["ticket"], False)
    assert [(folder.folder / name).read_bytes() for name in ("a.csv", "a-2.csv")] == [
        b"mine",
        TABLE,
    ]

    (folder.folder / "a-2.csv").write_bytes(TABLE)
    assert built(folder.design(text)) is built(folder.design(text))
    (folder.folder / "a-2.csv").write_bytes(TABLE.replace(b"33", b"33.5"))
    assert built(folder.design(text)).meshes[0].pair.radius(np.zeros(1)) == pytest.approx(33.5)


@pytest.mark.parametrize("mate", [{"type": "bevel"}, {"type": "face", "lobes": 4}])
def test_a_tooth_in_space_is_found_where_it_meshes(mate):
    tables = {"curve": OVAL, "mate": mate, "teeth": {"count": 22}}
    mechanism = build_mechanism(load_design(tables), advise=False)
    places = [
        [member.placement @ np.r_[tooth_centre(member, k), 1] for k in range(member.part.teeth)]
        for member in mechanism.members
    ]
    # The driver's tooth 0 starts in mesh, half a pitch from two of its mate's.
    apart = np.sort(np.linalg.norm(places[1] - places[0][0], axis=1)) / (np.pi * mechanism.module)
    assert 0.35 < apart[0] <= apart[1] < 0.8 < apart[2]


@pytest.mark.parametrize("vane_angle", [45, 80])
def test_the_vanes_are_shown_as_near_each_other_as_the_report_says(vane_angle):
    design = load_design(design_templates()["pump"], {"pump.vane_angle": vane_angle, "teeth": None})
    shown, gap = scene(pitch_mechanism(design)), gearcad.build(design).report["pump"]["vane_gap"]
    first, second = np.degrees(shown["positions"][2:4])
    between = (first - second) % 180
    assert [between.min(), 180 - between.max()] == pytest.approx([gap + vane_angle] * 2, abs=0.01)
    vane = np.array(shown["parts"][2]["metal"].split("Z")[0][1:].split(), float).reshape(-1, 2)
    area = np.radians(vane_angle) * (90**2 - 20**2) / 2
    assert shapely.Polygon(vane).area == pytest.approx(area, rel=2e-3)
