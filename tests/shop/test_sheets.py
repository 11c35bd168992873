"""Drawings are read back with Poppler."""

import os
import shutil
import subprocess
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest

import gearcad
from gearcad.starters import templates
from tests.support import built, exported

POINTS = 72 / 25.4
pytestmark = pytest.mark.skipif(
    not shutil.which("pdftotext") and not os.environ.get("CI"), reason="needs Poppler"
)


def read(path):
    """The page's size in millimetres, and each word with its box."""
    text = subprocess.run(["pdftotext", "-bbox", path, "-"], capture_output=True, check=True).stdout
    (page,) = ElementTree.fromstring(text).findall(".//{*}page")
    size = [float(page.get(name)) / POINTS for name in ("width", "height")]
    edges = ("xMin", "yMin", "xMax", "yMax")
    return size, [(word.text, [float(word.get(k)) / POINTS for k in edges]) for word in page]


def said(path):
    return " ".join(text for text, _ in read(path)[1])


def require_tidy(path):
    (width, height), words = read(path)
    for text, (left, top, right, bottom) in words:
        assert min(left, top, width - right, height - bottom) > 9, (path.name, text)
    boxes = np.array([box for _, box in words])
    shared = np.minimum(boxes[:, None, 2:], boxes[:, 2:]) - np.maximum(
        boxes[:, None, :2], boxes[:, :2]
    )
    overlapping = np.argwhere(np.triu(shared.min(axis=-1) >= 0.6, 1))
    assert not [(words[one][0], words[other][0]) for one, other in overlapping], path.name


@pytest.mark.parametrize(
    "name", [name for name, path in templates().items() if path.suffix == ".toml"]
)
def test_no_text_of_a_template_overlaps_or_leaves_the_frame(name, tmp_path):
    result = gearcad.build(templates()[name])
    paths = list(exported(result, tmp_path, "pdf").glob("*.pdf"))
    assert {each["file"] for each in result.report["parts"].values()} | {"assembly"} == {
        each.stem for each in paths
    }
    for path in paths:
        require_tidy(path)


@pytest.mark.parametrize(
    ("paper", "size"), [("a4", [210, 297]), ("a3", [297, 420]), ("letter", [215.9, 279.4])]
)
def test_a_sheet_has_the_figures_that_a_shop_quotes_from(paper, size, tmp_path):
    body = {
        "width": 7.5,
        "bore": 12,
        "keyway": True,
        "hub_diameter": 22,
        "hub_length": 9,
        "mark": True,
    }
    pair = built(
        driver=body,
        teeth={"backlash": 0.13},
        output={"paper": paper, "kerf": 0.21, "material": "C45"},
    )
    path = exported(pair, tmp_path, "pdf") / "driver.pdf"
    assert sorted(read(path)[0]) == pytest.approx(size, abs=0.1)
    text = said(path)
    for words in (
        "7.5",
        "12",
        "22",
        "13.8",
        "25",
        "20°",
        "0.13",
        "0.21",
        "C45",
        "hob",
        "ellipse",
        "60",
    ):
        assert words in text
    assert f"{pair.module:.4f}"[:-1] in text
    require_tidy(path)
    assert "driven" in said(tmp_path / "assembly.pdf")


def test_a_users_text_stays_text(tmp_path):
    title = r"Шестерня Γρανάζι (a\) <b>**x**"
    exported(built(output={"title": title}), tmp_path, "pdf")
    assert title in said(tmp_path / "driver.pdf")


@pytest.mark.parametrize("kerf", [0, 0.2])
def test_a_dxf_says_if_it_has_a_kerf(kerf, tmp_path):
    space = ezdxf.readfile(
        exported(built(output={"kerf": kerf}), tmp_path, "dxf") / "driver.dxf"
    ).modelspace()
    notes = [each.dxf.text for each in space.query('TEXT[layer=="KERF"]')]
    assert ["0.2 mm" in note for note in notes] == [True] * bool(kerf)
