import tomllib

import pytest

from gearcad.errors import DesignError
from gearcad.explore.editing import edited

TEXT = """\
# My pair.
[curve]
type = "ellipse"
semi_major = 30 mm   # half the distance
eccentricity = 0.3   # mild

[teeth]
count = 31
# module = 2
"""


def test_only_the_value_changes_and_its_comment_keeps_its_column():
    text = TEXT.replace("30 mm", "30")
    assert edited(text, {"curve.eccentricity": 0.25}) == text.replace("0.3 ", "0.25")


def test_edits_in_a_row_and_from_the_same_text_do_not_mix():
    first = edited(TEXT, {"teeth.count": 33})
    second = edited(first, {"curve.eccentricity": 0.1})
    assert edited(first, {"teeth.count": 35}) == first.replace("33", "35")
    assert edited(second, {"teeth.count": 37}) == first.replace("33", "37").replace("0.3", "0.1")


def test_keys_and_tables_come_and_go():
    changes = {"teeth.count": None, "teeth.module": 2.0, "pump.radius": 9, "units": "in"}
    text = edited(TEXT, changes | {"mate.lobes": None})
    assert tomllib.loads(text) == {
        "units": "in",
        "curve": {"type": "ellipse", "semi_major": "30 mm", "eccentricity": 0.3},
        "teeth": {"module": 2},
        "pump": {"radius": 9},
    }
    assert all(comment in text for comment in ("# My pair.", "# mild", "# module = 2"))
    assert "pump" not in tomllib.loads(edited(text, {"pump": None}))


@pytest.mark.parametrize("text", ["teeth = { count = 31 }\n", "teeth.count = 31\n"])
def test_other_spellings_of_a_table(text):
    changed = edited(text, {"teeth.count": 33, "teeth.shift": 0.1, "mate.lobes": 2})
    assert tomllib.loads(changed) == {"teeth": {"count": 33, "shift": 0.1}, "mate": {"lobes": 2}}


@pytest.mark.parametrize("value", ['a"b\\c\n[x]', [1.5, "auto"], [[k, k / 7] for k in range(30)]])
def test_values_come_back_as_they_went_in(value):
    assert tomllib.loads(edited(TEXT, {"curve.x": value}))["curve"]["x"] == value


def test_broken_text_is_explained():
    with pytest.raises(DesignError, match="line 1"):
        edited("[curve\n", {"teeth.count": 3})


def test_stages_are_added_changed_and_removed_with_the_comments_kept():
    text = '# Mine\n[curve]\ntype = "circle"  # round\nradius = 30\n'
    grown = edited(edited(text, {"stage.0.direction": 90}), {"stage.1.mate.lobes": 2})
    assert tomllib.loads(grown)["stage"] == [{"direction": 90}, {"mate": {"lobes": 2}}]
    assert grown.startswith(text)
    shrunk = edited(grown, {"stage.0": None})
    assert tomllib.loads(shrunk)["stage"] == [{"mate": {"lobes": 2}}]
    assert edited(shrunk, {"stage.0": None}) == text
