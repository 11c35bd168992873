import base64
import io
import zipfile

import numpy as np
import pytest
import shapely

from gearcad import starters
from gearcad.explore.editing import edited
from gearcad.mechanism.build import pitch_mechanism
from gearcad.report.scene import scene
from gearcad.studio.design_folder import DesignFolder, design_templates
from gearcad.studio.requests import Requests
from gearcad.studio.views import download

OVAL = {"type": "pascal", "b": 2, "l": 30, "lobes": 2}
ARC = {"type": "lemniscate", "a": 60, "start": 25, "end": 65}
LAW = {"type": "ratio", "speed_ratio": "1 + 0.2*sin(t)", "span": 120}
DESIGNS = [
    {"curve": OVAL, "mate": {"lobes": 3}, "teeth": {"count": 30}},
    {"curve": OVAL, "mate": {"type": "internal", "lobes": 5}, "teeth": {"module": 2}},
    {"curve": OVAL, "mate": {"type": "rack", "lobes": 3}, "units": "in"},
    {"curve": OVAL, "mate": {"type": "face", "lobes": 4}, "teeth": {"count": 30}},
    {"curve": OVAL, "teeth": {"count": 30, "module": 1}},
    {"curve": ARC, "mate": {"swing": 50}, "teeth": {"count": 12}},
    {"curve": ARC, "mate": {"swing": 50}, "teeth": {"count": 12, "module": 2}},
    {"curve": ARC, "mate": {"center_distance": 110}},
    {"curve": LAW, "teeth": {"count": 12, "module": 2}},
    {"curve": LAW, "mate": {"center_distance": 70}, "teeth": {"count": 12}},
    {"curve": {"type": "motion", "driven_angle": "t/2 + 0.03*sin(2*t)"}},
]


@pytest.fixture
def requests(tmp_path):
    return Requests(DesignFolder(tmp_path.resolve()))


def sizes(handles):
    return handles.get("values") or np.hypot(*np.transpose(handles["points"]))


def floats(packed):
    return np.frombuffer(base64.b64decode(packed), "<f4")


def line(path):
    points = np.array(path.strip("MZ").split(), float).reshape(-1, 2)
    return shapely.LinearRing(points) if path.endswith("Z") else shapely.LineString(points)


@pytest.mark.parametrize("tables", DESIGNS)
def test_the_sketch_is_the_librarys_pitch_curves(requests, tables):
    answer = requests.edit({"text": edited("", tables)})
    quick, full = answer["sketch"]["scene"], scene(pitch_mechanism(requests.design(answer)))
    size = max(full["meshes"][0]["pitchRadius"])
    for ours, theirs in zip(quick["parts"], full["parts"], strict=True):
        assert line(ours["pitch"]).hausdorff_distance(line(theirs["pitch"])) < 2e-3 * size
        assert (ours["placement"], ours["slides"]) == (theirs["placement"], theirs["slides"])
    for ours, theirs in zip(quick["positions"], full["positions"], strict=True):
        assert floats(ours) == pytest.approx(theirs, abs=1e-3)
    radii = floats(quick["meshes"][0]["pitchRadius"])
    assert radii == pytest.approx(full["meshes"][0]["pitchRadius"], abs=2e-3 * size)


@pytest.mark.parametrize("quantity", ["radius", "ratio"])
@pytest.mark.parametrize("tables", DESIGNS)
def test_a_curve_turned_into_points_is_the_same_pair_and_can_be_dragged(requests, tables, quantity):
    text = edited("", tables)
    shaped = requests.edit({"text": text, "shape": quantity})
    assert "error" not in shaped
    before, after = (
        pitch_mechanism(requests.design(each)).meshes[0].pair for each in ({"text": text}, shaped)
    )
    t = np.linspace(0, before.travel, 50)
    assert after.travel == pytest.approx(before.travel)
    assert after.ratio(t) == pytest.approx(before.ratio(t), rel=1e-3)
    assert after.polar.radius(t) == pytest.approx(before.polar.radius(t), rel=1e-3)
    first = shaped["sketch"]["handles"][0]
    for _ in range(4):
        shaped = requests.edit({"text": shaped["text"], "row": 2, "factor": 1.02})
    first, last = sizes(first), sizes(shaped["sketch"]["handles"][0])
    assert last[2] / last[5] > 1.06 * first[2] / first[5]


@pytest.mark.parametrize("name", ["pump", "formula", "planetary", "oval-chain", "table"])
def test_a_sliders_step_gives_what_its_text_gives_afresh(requests, name):
    answer = requests.edit({"text": design_templates()[name].read_text("utf-8"), "template": name})
    numbers = [
        (f"{section}.{key}", value)
        for section, table in answer["values"].items()
        for key, value in (table.items() if isinstance(table, dict) else ())
        if type(value) in (int, float)
    ]
    for path, value in numbers[:4]:
        for new in (value * 1.01, -1.5, value):
            answer = requests.edit(
                {"text": answer["text"], "template": name, "changes": {path: new}}
            )
            afresh = Requests(requests.design_folder)
            assert answer == afresh.edit({"text": answer["text"], "template": name})


def test_a_point_that_closes_the_table_moves_with_the_first(requests):
    points = [[31, 1], [1, 21], [-29, 1], [1, -19], [31, 1]]
    curve = {"type": "table", "columns": "x/y", "points": points, "center": [1, 1]}
    answer = requests.edit({"text": edited("", {"curve": curve}), "row": 0, "factor": 1.1})
    assert answer["values"]["curve"]["points"] == [[34, 1], *points[1:-1], [34, 1]]
    assert sizes(answer["sketch"]["handles"][0]) == pytest.approx([33, 20, 30, 20, 33])


def test_tables_switch_on_in_millimetres_whatever_the_units(requests):
    answer = requests.edit({"text": edited("", {"units": "in", "curve": OVAL}), "table": "pump"})
    design = requests.design(requests.edit({"text": answer["text"], "table": "teeth"}))
    assert (design.pump.radius, design.teeth.count) == (90, 30)


def test_a_windows_file_keeps_its_line_ends_and_its_words(requests):
    path = requests.design_folder.folder / "a.toml"
    path.write_bytes("# größer\r\n[teeth]\r\ncount = 3\r\n".encode("utf-16"))
    opened = requests.open({"name": "a.toml"})
    requests.save(opened | {"text": edited(opened["text"], {"teeth.count": 4})})
    assert path.read_bytes() == "# größer\r\n[teeth]\r\ncount = 4\r\n".encode()
    assert "conflict" in requests.save({"name": "a.toml", "text": ""})


def test_the_archive_holds_the_same_files(requests):
    answer = download(requests.design({"text": edited("", DESIGNS[0])}), "report", force=False)
    archive = zipfile.ZipFile(io.BytesIO(base64.b64decode(answer["archive"])))
    files = {name: base64.b64decode(content) for name, content in answer["files"]}
    assert {name: archive.read(name) for name in archive.namelist()} == files
    assert "report.html" in files


@pytest.mark.parametrize("phase", [0, 50])
@pytest.mark.parametrize("idlers", [0, 1])
def test_a_stages_handles_lie_on_its_gear_in_the_tables_order(requests, idlers, phase):
    lopsided = {"type": "fourier", "mean": 24, "cos": [2], "sin": [0, 1.5]}
    stages = [{}] * idlers + [{"curve": lopsided, "phase": phase}]
    text, of = edited("", {"curve": OVAL, "stage": stages}), f"stage.{idlers}.curve"
    answer = requests.edit({"text": text, "shape": "radius", "of": of})
    (handles,), parts = answer["sketch"]["handles"], answer["sketch"]["scene"]["parts"]
    pitch = line(next(each["pitch"] for each in parts if each["name"] == handles["part"]))
    assert shapely.distance(pitch, shapely.points(handles["points"])).max() < 0.05
    rows = np.array(answer["values"]["stage"][idlers]["curve"]["points"])
    assert sizes(handles) == pytest.approx(rows[:, 1], rel=1e-3)


def test_a_step_stays_a_step_with_a_handle_on_each_side(requests):
    text = design_templates()["nautilus"].read_text("utf-8")
    answer = requests.edit({"text": text, "shape": "radius"})
    radii = sizes(answer["sketch"]["handles"][0])
    assert (radii[0], radii[-1]) == pytest.approx((16, 16 * np.exp(0.17 * 2 * np.pi)), rel=1e-4)
    answer = requests.edit({"text": answer["text"], "row": 0, "factor": 1.02})
    after = sizes(answer["sketch"]["handles"][0])
    assert (after[0], after[-1]) == pytest.approx((1.02 * radii[0], radii[-1]), rel=1e-4)
    assert not answer["values"].get("constants")


@pytest.mark.parametrize("name", design_templates())
def test_every_template_sketches_unsaved_with_keys_that_all_apply(requests, name):
    asked = {"text": design_templates()[name].read_text("utf-8"), "template": name}
    answer = requests.edit(asked)
    given = {path for path, _, _ in requests.design(asked).given()}
    assert not given & set(answer["sketch"]["idle"])
    assert not list(requests.design_folder.folder.iterdir())
    assert (starters.PICTURES / f"{name}.png").read_bytes().startswith(b"\x89PNG")
