import pytest

from gearcad.errors import DesignError
from gearcad.importers import cells
from gearcad.importers.sheet import MAX_BYTES, read_sheet, split_header
from tests.importers.workbooks import repacked, workbook

PLAIN = "Angle (°),Radius (mm)\n0,30.5\n90,31.25\n180,-1200.5\n270,29\n"
SEMICOLONS = PLAIN.replace(",", ";").replace(".", ",")
ROWS = [[0, 30.5], [90, 31.25], [180, -1200.5], [270, 29]]
SAVED = {
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "UTF-16": PLAIN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": PLAIN.encode("utf-16-le"),
    "code page": PLAIN.encode("cp1252"),
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "semicolons": SEMICOLONS,
    "separator hint": "sep=;\n" + SEMICOLONS,
    "tabs and commas": SEMICOLONS.replace(";", "\t"),
    "spaces": PLAIN.replace(",", "   "),
    "spaces and commas": SEMICOLONS.replace(";", " "),
    "padded": PLAIN.replace(",", " , "),
    "quoted commas": '"' + SEMICOLONS.replace(";", '","').replace("\n", '"\n"')[:-1],
    "thousands": PLAIN.replace("-1200.5", '"-1,200.5"'),
    "thousands, German": SEMICOLONS.replace("-1200", "-1.200"),
    "thousands, French": SEMICOLONS.replace("-1200", "−1\u202f200"),
    "both marks": SEMICOLONS.replace("90", "90.0"),
    "title": 'Gear 7, a 5" blank\nPoints,4\n\n' + PLAIN,
    "blank rows": PLAIN.replace("\n", "\n,\n\n"),
    "blank column": "".join(f",{line},\n" for line in PLAIN.splitlines()),
    "labels": "".join(f"P{k},{line}\n" for k, line in enumerate(PLAIN.splitlines())),
    "comments": "# probe 3, run 4\n# " + PLAIN.replace("180", "# 5,6\n180"),
    "row of units": PLAIN.replace("Angle (°),Radius (mm)", "ANGLE,RADIUS\n[°],[mm]"),
    "units in cells": "angle,radius\n0°,30.5 mm\n90 °,3.125 cm\n180°,-1200.5mm\n270,29",
    "header again": PLAIN.replace("180", "Angle (°),Radius (mm)\n180"),
    "footer": PLAIN + "Mean,12.5\nEnd of file\n",
    "workbook": workbook(Notes=[["None"]], Data=[["Title"], [], ["Angle °", "Radius/mm"], *ROWS]),
    "workbook of text": workbook(Data=[line.split(";") for line in SEMICOLONS.splitlines()]),
}


@pytest.fixture
def read(tmp_path):
    def read(content, sheet=None):
        path = tmp_path / "points"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        found = read_sheet(path, "file", sheet, "sheet")
        return found, [column.values.tolist() for column in found.columns]

    return read


@pytest.mark.parametrize("form", SAVED)
def test_every_form_gives_the_same_table(read, form):
    sheet, values = read(SAVED[form])
    assert [(each.name, each.unit) for each in sheet.columns] == [("angle", "°"), ("radius", "mm")]
    assert values == [list(column) for column in zip(*ROWS, strict=True)]


def test_rows_are_numbered_as_an_editor_shows_them(read):
    assert read("Title\n\nx,y\n1,2\n\n3,4\n")[0].rows.tolist() == [4, 6]
    assert read(SAVED["workbook"])[0].rows.tolist() == [4, 5, 6, 7]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (PLAIN.replace("31.25", "3l.25"), 'row 3 has "3l.25"'),
        (PLAIN.replace("31.25", ""), "row 3 has an empty cell"),
        (PLAIN.replace("31.25", "nan"), "row 3"),
        (PLAIN.replace("31.25", "1e999"), "row 3"),
        (PLAIN.replace("31.25", "31 deg"), "row 3"),
        (PLAIN.replace("0,30.5", "O,30.5"), "row 2"),
        (PLAIN.replace("270,29", "#REF!,29"), "row 5"),
        (PLAIN.replace("0,30.5", "about 0,30.5"), "row 2"),
        (PLAIN.replace("270,29", "270"), "row 5"),
        (PLAIN.replace("31.25", "31,25"), "row 3"),
        (SEMICOLONS.replace("29", "29.125"), "decimals or thousands"),
        ("x,y\n1,5,2,5\n3,5,4,5\n", "semicolons"),
        ("x;y\n0.5;43,007\n1.5;43,050", "decimals or thousands"),
        ("x,y\n", "no row"),
        (b"\xd0\xcf\x11\xe0old", "Save it as xlsx"),
        (workbook(Data=[["=1+1", "=2+2"]] * 3), "formulas"),
    ],
    ids=range(16),
)
def test_faults_are_named(read, content, words):
    with pytest.raises(DesignError, match=words):
        read(content)


def test_a_workbook_with_several_tables_needs_a_name(read):
    content = workbook(Old=ROWS[:2], New=ROWS)
    with pytest.raises(DesignError, match='"Old", "New"') as caught:
        read(content)
    assert caught.value.remedy == {"sheet": "Old"}
    assert len(read(content, "new")[0].rows) == 4


def test_a_large_file_is_refused_unread(tmp_path):
    with (tmp_path / "large.csv").open("wb") as stream:
        stream.truncate(MAX_BYTES + 1)
    with pytest.raises(DesignError, match="limit is 25 MB"):
        read_sheet(tmp_path / "large.csv", "file")


@pytest.mark.parametrize(
    ("header", "parts"),
    [
        ("driver_deg", ("driver", "deg")),
        ("DrivenAngle [Rad]", ("driven angle", "rad")),
        ("Radius in mm", ("radius", "mm")),
        ("x in", ("x", "in")),
        ("Angle in", ("angle in", "")),
        ("Ratio (-)", ("ratio", "")),
    ],
)
def test_headers(header, parts):
    assert split_header(header) == parts


def test_a_file_is_parsed_once_until_its_content_changes(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("x,y\n1,2\n3,4\n")
    first = read_sheet(path, "file")
    assert read_sheet(path, "file") is first
    assert not first.columns[0].values.flags.writeable
    path.write_text("x,y\n1,2\n3,5\n")
    assert read_sheet(path, "file").columns[1].values.tolist() == [2, 5]


def test_a_header_does_not_count_towards_the_limits(tmp_path, monkeypatch):
    monkeypatch.setattr(cells, "MAX_ROWS", 50)
    monkeypatch.setattr(cells, "MAX_CELLS", 100)
    (tmp_path / "a.csv").write_text("x,y\n" + "1,2\n" * 50)
    assert len(read_sheet(tmp_path / "a.csv", "file").rows) == 50


@pytest.mark.parametrize(
    ("part", "own", "shared"),
    [
        ("xl/workbook.xml", b'"rId2"', b'"rId1"'),
        ("xl/_rels/workbook.xml.rels", b"sheet2.xml", b"sheet1.xml"),
    ],
)
def test_a_workbook_cannot_have_one_part_read_for_many_sheets(part, own, shared):
    content = workbook(one=[[1, 2]], two=[[3, 4]])
    assert list(cells.workbook_rows(content)) == ["one", "two"]
    with pytest.raises(ValueError, match="one and the same"):
        cells.workbook_rows(repacked(content, part, lambda xml: xml.replace(own, shared)))
