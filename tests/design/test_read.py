import contextlib
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gearcad
from gearcad.design.design import TABLES, named_files
from gearcad.design.keys import Count, FileName, entries
from gearcad.design.profile import families
from gearcad.design.read import load_design
from gearcad.design.stage import Stage
from gearcad.design.teeth import MAX_TEETH
from tests.support import ELLIPSE, amended, codes, design, refusal

TEXT = """\
# 20° teeth
[curve]
type = "ellipse"
semi_major = 25.4
eccentricity = 0.3

[teeth]
count = 31
pressure_angle = "20°"
"""
TYPED = gearcad.Design(
    curve=gearcad.Ellipse(semi_major=25.4, eccentricity=0.3), teeth=gearcad.Teeth(count=31)
)


def load(tmp_path, data):
    (tmp_path / "design.toml").write_bytes(data if isinstance(data, bytes) else data.encode())
    return gearcad.load_design(tmp_path / "design.toml")


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_files_as_people_save_them(tmp_path, encoding, line_end):
    assert load(tmp_path, TEXT.replace("\n", line_end).encode(encoding)) == TYPED


@pytest.mark.parametrize(
    "spelling", ['"1 in"', '"25,4 mm"', '"2.54cm"', "25.4 mm", "25,4", "'1\"'"]
)
def test_numbers_as_people_type_them(tmp_path, spelling):
    assert load(tmp_path, TEXT.replace("25.4", spelling)) == TYPED


def test_inches_apply_to_lengths_and_formulas_but_not_to_defaults():
    pair = gearcad.build(
        {
            "units": "in",
            "curve": {"type": "formula", "radius": "1"},
            "teeth": {"count": 20, "backlash": "0.1 mm"},
        }
    )
    assert pair.center_distance == pytest.approx(50.8)
    assert (pair.design.teeth.backlash, pair.design.output.tolerance) == (0.1, 0.001)


def test_a_design_survives_its_own_dict():
    first = gearcad.load_design(design("ring", driver={"bore": "0.25 in", "label": "é"}))
    assert gearcad.load_design(first.to_dict()) == first


def test_a_label_in_a_code_page_is_not_guessed_silently(tmp_path):
    loaded = load(tmp_path, (TEXT + '[driver]\nlabel = "Zahnräder"').encode("cp1252"))
    assert loaded.driver.label == "Zahnräder"
    assert codes(gearcad.build(loaded))["code-page"] == "warn"


@pytest.mark.parametrize(
    ("tables", "key", "words"),
    [
        (design(teeth={"backlsh": 1}), "teeth.backlsh", "did you mean backlash"),
        (design(teeth={"bore": 1}), "teeth.bore", "belongs in [driver] or [driven]"),
        (design(teth={}), "teth", "did you mean teeth"),
        (design(curve={"type": "elipse"}), "curve.type", "did you mean ellipse"),
        (design(curve={"semi_major": "1,234"}), "curve.semi_major", "1.234 or 1234"),
        (design(curve={"semi_major": "3 kg"}), "curve.semi_major", "not a unit"),
        (design(curve={"semi_major": float("nan")}), "curve.semi_major", "range"),
        (design(teeth={"count": True}), "teeth.count", "number"),
        (design(teeth={"count": 20.5}), "teeth.count", "whole"),
        (design(teeth={"count": 5001}), "teeth.count", "5,000"),
        (design(driven={"width": -1}), "driven.width", "range"),
        (design(cutter={"teeth": 20}), "cutter.teeth", "shaper"),
        ({**design(), "format": 2}, "format", "newer"),
        ({"teeth": {"count": 9}}, "curve", "[curve]"),
    ],
)
def test_bad_input_names_the_key_and_the_cause(tables, key, words):
    error = refusal(tables)
    assert error.key == key
    assert words in str(error)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ('[curve]\ntype = "ellipse', "line 2"),
        ("#" * 1_000_001, "limit"),
        ("a=" + "[" * 9000, "nested"),
        ("a." * 200_000 + "b=1", "nested"),
    ],
    ids=["syntax", "size", "depth", "dots"],
)
def test_bad_files(tmp_path, data, words):
    with pytest.raises(gearcad.DesignError, match=words):
        load(tmp_path, data)


@pytest.mark.parametrize("kind", sorted({*TABLES.values(), *families().values()}, key=str))
def test_every_key_has_help_and_a_value_that_works(kind):
    for entry in entries(kind).values():
        assert entry.key.help.endswith(".")
        if entry.key.example is not None:
            entry.key.read(entry.key.example)


@pytest.mark.parametrize(
    "tables",
    [
        design(teeth={"count": None}),
        design(teeth={"dedendum": 0.9}),
        design(teeth={"shift": 1}),
        design(teeth={"herringbone": True}),
        design(teeth={"backlash": 5}),
        design(teeth={"pressure_angle": 35}),
        design(corners={"method": "time"}),
        design(corners={"half_width": 5}),
        design(mate={"inner_radius": 5}),
        design(mate={"swing": 50}),
        design(mate={"type": "internal"}),
        design("sector", mate={"center_distance": 50}),
        design("sector", mate={"center_distance": None}),
        design("sector", curve={"lobes": 5}),
        design("segment", mate={"center_distance": None, "swing": 90}),
        design("concave", cutter={"type": "hob"}),
        design("concave", cutter={"type": "shaper", "teeth": 40}),
        design("concave", curve={"segments": [0.5, 0.5]}),
        design("concave", teeth={"count": 9}),
        design(driver={"keyway": True}),
        design(driver={"bore": 4, "keyway": True}),
        design(driver={"bore": 8, "flat": 1}),
        design(driver={"rim": 3}),
        design("ring", driven={"bore": 8, "keyway": True}),
        {"curve": {"type": "eccentric", "radius": 5, "offset": 6}},
        {"curve": {"type": "fourier", "mean": 5, "cos": [6]}},
        {"curve": {"type": "ellipse", "eccentricity": 0.1}},
        {"curve": {"type": "lemniscate", "a": 3}},
    ],
)
def test_applying_a_suggested_value_removes_the_refusal(tables):
    error = refusal(tables)
    assert error.remedy
    assert gearcad.build(amended(tables, error.remedy)).verdict != "fail"


def test_a_released_design_file_still_means_the_same():
    pair = gearcad.build(Path(__file__).with_name("format-1.toml"))
    assert (pair.driver.teeth, pair.driven.teeth, pair.module) == pytest.approx((30, 45, 2))
    assert pair.design.driver.keyway_size() == (3, 1.4)


PATHS = [(name, key) for name, kind in TABLES.items() for key in entries(kind)]
PATHS += [("curve", key) for kind in families().values() for key in entries(kind)]
VALUES = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.text(max_size=8)
    | st.sampled_from([1, 0.5, 12, "auto"]),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2)
    ),
    max_leaves=4,
)


@settings(max_examples=400)
@given(
    st.sampled_from(sorted(families())), st.dictionaries(st.sampled_from(PATHS), VALUES, max_size=3)
)
def test_any_values_give_a_design_or_a_design_error(family, values):
    tables = {"curve": {"type": family}}
    tables["curve"] |= {
        name: each.key.example
        for name, each in entries(families()[family]).items()
        if each.required
    }
    for (name, key), value in values.items():
        tables.setdefault(name, {})[key] = value
    with contextlib.suppress(gearcad.DesignError):
        assert isinstance(gearcad.load_design(tables), gearcad.Design)


@settings(max_examples=300)
@given(st.integers(0, len(TEXT)), st.binary(max_size=6), st.integers(0, 4))
def test_any_damage_to_a_file_gives_a_design_or_a_design_error(tmp_path_factory, at, junk, cut):
    data = TEXT.encode()
    with contextlib.suppress(gearcad.DesignError):
        loaded = load(tmp_path_factory.getbasetemp(), data[:at] + junk + data[at + cut :])
        assert loaded.curve.type == ELLIPSE["type"]


def test_every_file_that_a_design_can_name_is_found():
    others = (entries(kind).values() for kind in (*TABLES.values(), Stage))
    assert not [entry for table in others for entry in table if isinstance(entry.key, FileName)]
    curves = [{"type": "table", "file": "a.csv"}, {"type": "outline", "file": "in\\b.svg"}]
    design = load_design({"curve": curves[0], "stage": [{}, {"curve": curves[1]}]})
    assert named_files(design) == {"curve.file": "a.csv", "stage.1.curve.file": "in/b.svg"}


def test_every_count_has_a_limit_of_its_own():
    tables = *TABLES.values(), *families().values(), Stage
    keys = [entry.key for table in tables for entry in entries(table).values()]
    assert max(key.high for key in keys if isinstance(key, Count)) <= MAX_TEETH
