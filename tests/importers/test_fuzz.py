"""Whatever a file holds, reading it gives a curve or a `DesignError`, with bounded work."""

import os
import random
import re
import tracemalloc

import numpy as np
import pytest

from gearcad.errors import DesignError
from gearcad.importers.measured_pins import read_sizes
from gearcad.importers.measured_points import read_points
from tests.importers.curves import csv, egg, plane, refusal, shape, turn
from tests.importers.drawings import SVG_ELLIPSE, add_ellipse, dxf, pairs, svg
from tests.importers.workbooks import SHEET, TEXTS, repacked, with_shared_texts, workbook

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

ROUNDS = int(os.environ.get("GEARCAD_FUZZ_ROUNDS", "40"))
NUMBERS = [b"0", b"-1", b"1", b"1e308", b"1e11", b"1e-320", b"nan", b"inf", b"", b"360", b"9" * 400]
SCRAPS = [b'"', b"\0", b"\n", b",", b";", b"<", b"&", b"\xff\xfe", b"z", b"A", b"-", b"\xc2\xb2"]
BOOK = with_shared_texts(workbook(Data=[["x", "y"], *pairs(plane(egg, 20))]))
PARTS = [SHEET] * 4 + ["xl/workbook.xml", TEXTS, "xl/styles.xml"]
DEGREES = np.degrees(turn(40))


def mixed(space):
    space.add_lwpolyline([(0, 20, 0.2), (-20, 5, 0), (-20, 0, 0)], "xyb")
    space.add_arc((0, 0), 20, 180, 270)
    space.add_open_spline([(0, -20), (9, -20), (20, -9), (20, 0)])
    space.doc.blocks.new("a").add_spline([(20, 0), (15, 14), (0, 20)])
    space.add_blockref("a", (0, 0))


SEEDS = {
    "polar.csv": csv("angle,radius", DEGREES, egg(turn(40)), decimals=3),
    "plane.csv": csv("x,y", plane(egg, 40).real, plane(egg, 40).imag, decimals=3),
    "motion.csv": csv("driver_deg,driven_deg", DEGREES, DEGREES + 5 * np.sin(2 * turn(40))),
    "ratio.csv": csv("angle,ratio", DEGREES[::4], 1 + 0.2 * np.cos(turn(10))),
    "book.xlsx": BOOK,
    "mixed.dxf": dxf(mixed),
    "styled.svg": svg(
        "<style>@media screen{.a,g>circle:not(#b){display:none!important}}"
        'g path:nth-child(2n+1),rect~[r="3"],:has(>a):lang(en){fill:none;opacity:0}'
        "#e{transform:rotate(20deg) scale(1.5,1);transform-box:fill-box;transform-origin:50% 2mm}"
        '</style><defs><symbol id="s" viewBox="-25 -25 50 50" preserveAspectRatio="xMinYMax slice">'
        '<ellipse id="e" rx="14" ry="40%"/></symbol></defs><rect class="a" width="9" height="9"/>'
        '<svg x="-25" y="-25" width="50" height="50"><switch><use href="#s" width="50" '
        'height="100%" style="stroke:red;fill-opacity:0.5"/></switch></svg>'
    ),
    "mixed.svg": svg(
        '<g transform="rotate(20 1 2) matrix(1 0 0 1 0 0)"><path d="M0 20Q-20 20-20 0A20 20 0 0 1 '
        '0-20c9 0 20 9 20 20"/><polyline points="20,0 15,15 0,20"/><circle r="3"/></g>'
    ),
}


def damaged(data, rng, start=0, end=None):
    for _ in range(rng.choice([1, 1, 2, 5])):
        place = rng.randrange(start, max(min(end or len(data), len(data)), start + 1))
        number = re.compile(rb"[\d.]+").search(data, place)
        match rng.randrange(6):
            case 0:
                data = data[:place] + rng.choice(SCRAPS) + data[place:]
            case 1:
                data = data[:place] + data[place + rng.choice([1, 9, 80, 10**6]) :]
            case 2:
                data = data[: place + rng.randrange(60)] + data[place:]
            case _ if number:
                data = data[: number.start()] + rng.choice(NUMBERS) + data[number.end() :]
    return data


def outcome(design):
    try:
        least, greatest = shape(design).polar.radius_range
    except DesignError as error:
        assert error.key.startswith(("curve", "mate"))
        assert len(str(error)) < 900
        return "refused"
    assert 0 < least <= greatest < np.inf
    return "read"


@pytest.mark.parametrize("name", SEEDS)
def test_damaged_files(saved, name):
    data = SEEDS[name] if isinstance(SEEDS[name], bytes) else SEEDS[name].encode()
    assert outcome(saved(data, name)) == "read"
    rng, outcomes = random.Random(name), set()
    for _ in range(ROUNDS):
        if name.endswith(".xlsx") and rng.random() < 0.7:
            content = repacked(data, rng.choice(PARTS), lambda part: damaged(part, rng))
        elif name.endswith(".dxf") and rng.random() < 0.8:
            content = damaged(data, rng, data.index(b"\nBLOCKS"), data.index(b"\nOBJECTS"))
        else:
            content = damaged(data, rng)
        keys = rng.choice([{}, {}, {"close": True}, {"lobes": 2}, {"smoothing": 0.1}])
        outcomes.add(outcome(saved(content, name, **keys)))
    assert "refused" in outcomes


def test_random_points_and_paths():
    rng, outcomes = random.Random(5), set()
    for _ in range(3 * ROUNDS):
        count, size = rng.choice([2, 3, 4, 7, 13, 40]), rng.choice([1e-3, 1, 360, 360, 1e6])
        points = [
            [round(rng.uniform(0, size), rng.randrange(3)), rng.uniform(1, 2)] for _ in range(count)
        ]
        curve = {
            "type": "table",
            "points": rng.choice([points, sorted(points)]),
            "columns": rng.choice(["x/y", "angle/radius", "angle/angle", "angle/ratio"]),
            **rng.choice([{}, {"span": 90}, {"close": True}, {"lobes": 3}, {"smoothing": 0.3}]),
        }
        outcomes.add(outcome({"curve": curve}))
        steps = rng.choices(
            ["L {} {}", "Q {} {} {} {}", "A {} {} 0 0 1 {} {}", "M {} {}", "Z"], k=4
        )
        data = " ".join(step.format(*rng.choices(range(-9, 10, 3), k=4)) for step in steps)
        outcomes.add(outcome({"curve": {"type": "outline", "path": f"M 9 0 {data}"}}))
    assert outcomes == {"read", "refused"}


SELECTORS = [
    *("g", "path", "ellipse", "*", ".a", "#e", "[r]", "[rx^='']", "[a|r]", "[r~='3' i]", ":root"),
    *(":empty", ":link", ":target", ":first-child", ":last-of-type", ":only-child", ":checked"),
    *(":nth-child(0n)", ":nth-child(2 of g)", ":nth-last-of-type(-n+3)", ":nth-child()", ":blob"),
    *(":not(g)", ":not()", ":is(g,.a)", ":where(*)", ":has(+g)", ":has(>*)", ":lang(en)"),
    *(":lang()", ":disabled", "::before", "a|g", "|g", ">", "+", "~", ",", "(", "\\", "@media"),
]
PROPERTIES = [
    *("display:none", "opacity:1e999", "rx:0", "rx:1e300", "r:-1", "d:path('M 0')", "d:none"),
    *("transform:scale(0)", "transform:skew(90deg)", "transform:", "transform-origin:"),
    *("transform-box:fill-box", "width:0", "height:0%", "x:auto", "fill:inherit", "viewBox:0"),
]


def test_random_style_sheets(saved):
    rng, outcomes = random.Random(7), set()
    symbol = f'<symbol id="s" viewBox="-50 -50 100 100"><g class="a">{SVG_ELLIPSE}</g></symbol>'
    for _ in range(ROUNDS):
        rules = (
            rng.choice(["", " "]).join(rng.choices(SELECTORS, k=rng.choice([1, 1, 2, 3, 6])))
            + f"{{{';'.join(rng.choices(PROPERTIES, k=2))}}}"
            for _ in range(3)
        )
        body = f'<style>{"".join(rules)}</style>{symbol}<use href="#s" x="-50" y="-50"/>'
        outcomes.add(outcome(saved(svg(body), "a.svg")))
    assert outcomes == {"read", "refused"}


MEASURED = {
    "points.csv": "Probe 2\nNo;X nominal;X [mm];Y [mm];Z (in)\n1;3,0;3,01;4,5;0,1\n2;5;5,2;6;0\n",
    "plain.csv": "1,3.5,4,0,0,0.6,0.8\n2,5,6.25,1,1,0,0\n3,7,8,2,0,1,0\n",
    "pins.csv": "gap,other gap,pin (mm),nominal,measured\n0,9,3.5,64.2,64.21\n1,10,3.5,64,63.98\n",
    "pins.xlsx": workbook(Data=[["gap", "ball", "size (in)"], [0, 0.125, 1.26], [1, 0.125, 1.27]]),
}


@pytest.mark.parametrize("name", MEASURED)
def test_damaged_measurements(tmp_path, name):
    path, rng, refused = tmp_path / name, random.Random(name), 0
    data = MEASURED[name] if name.endswith(".xlsx") else MEASURED[name].encode()

    def read(content):
        path.write_bytes(content)
        found = read_sizes(path) if name.startswith("pins") else read_points(path)
        lengths = found.sizes if name.startswith("pins") else found.points
        assert len(lengths) == len(found.rows) and np.isfinite(lengths).all()

    read(data)
    for _ in range(ROUNDS if name.endswith(".xlsx") else 5 * ROUNDS):
        try:
            if name.endswith(".xlsx"):
                read(repacked(data, rng.choice(PARTS), lambda part: damaged(part, rng)))
            else:
                read(damaged(data, rng))
        except DesignError as error:
            assert error.key in ("--pins", "--measured") and len(str(error)) < 900
            refused += 1
    assert refused


@pytest.mark.parametrize(
    ("read", "header", "most"),
    [(read_sizes, "gap,pin,measured", 10_000), (read_points, "x,y,z", 100_000)],
)
def test_measurements_have_a_limit(tmp_path, read, header, most):
    (tmp_path / "a.csv").write_text(header + "\n1,2,3" * (most + 1))
    with pytest.raises(DesignError, match=f"the limit is {most:,}"):
        read(tmp_path / "a.csv")


LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
LAUGHS = f'<!DOCTYPE a [<!ENTITY e0 "ha">{LAUGHS}]>'
USES = "".join(f'<g id="g{n + 1}">' + f'<use href="#g{n}"/>' * 9 + "</g>" for n in range(12))


def self_holding(space):
    space.doc.blocks.new("a").add_blockref("a", (0, 0))
    space.add_blockref("a", (0, 0))


def vast_grid(space):
    add_ellipse(space.doc.blocks.new("a"))
    space.add_blockref("a", (0, 0)).grid((30_000, 30_000), (1, 1))


def sheet_of(rows):
    return repacked(BOOK, SHEET, lambda part: part.replace(b"</sheetData>", rows + b"</sheetData>"))


def echoed_text():
    """One long text, which a thousand cells show."""
    row = b"<row>" + b'<c t="s"><v>0</v></c>' * 100 + b"</row>"
    longer = b">" + b"x " * 100_000 + b"<"
    return repacked(sheet_of(row * 10), TEXTS, lambda part: part.replace(b">x<", longer))


def many_sheets():
    more = b'<sheet\nname="a" sheetId="1" r:id="rId1"/>' * 100 + b"</sheets>"
    return repacked(BOOK, "xl/workbook.xml", lambda part: part.replace(b"</sheets>", more))


def used_often(target):
    """In viewports that all differ, so that nothing about it can be kept."""
    uses = "".join(f'<use href="#a" width="{n + 1}"/>' for n in range(5000))
    return svg(f'<symbol id="a">{target}</symbol>{uses}')


def styled(sheet, body):
    return svg(f"<style>{sheet}</style>{body}")


PROPERTY_LIST = ";".join(f"p{n}:0" for n in range(3000))
SWELLING = {
    "echo.xlsx": (echoed_text, "characters"),
    "sheets.xlsx": (many_sheets, "100 sheets"),
    "namespace.svg": (lambda: svg(f'<g xmlns="{"a" * 1000}"/>'), "namespaces"),
    "names.svg": (lambda: svg("".join(f"<a{n}/>" for n in range(3000))), "names"),
    "sheet.svg": (lambda: styled("g{}" * 70_000, ""), "200,000 characters"),
    "siblings.svg": (lambda: styled("a~g~g~g{x:0}", "<g/>" * 900), "steps"),
    "ancestors.svg": (lambda: styled("a g g g g g g{x:0}", "<g>" * 90 + "</g>" * 90), "steps"),
    "types.svg": (lambda: styled("g:only-of-type{x:0}", "<g/>" * 3000), "steps"),
    "properties.svg": (lambda: styled(f"*{{{PROPERTY_LIST}}}", "<g/>" * 3000), "steps"),
    "notes.svg": (lambda: used_often("<desc/>" * 100_000), "pieces"),
    "moves.svg": (lambda: used_often(f'<path d="{"M0 0" * 2000}"/>'), "pieces"),
    "values.dxf": (lambda: "0\nSECTION\n2\nENTITIES\n" + "1\n\n" * 1_500_001, "values"),
    "zip.xlsx": (lambda: repacked(BOOK, SHEET, lambda part: part + b" " * 101_000_000), "unpacks"),
    "entities.xlsx": (
        lambda: repacked(BOOK, SHEET, lambda part: LAUGHS.encode() + part),
        "entities",
    ),
    "nested.xlsx": (lambda: sheet_of(b"<a>" * 50_000 + b"</a>" * 50_000), "nested"),
    "far.xlsx": (lambda: sheet_of(b'<row r="2000000000"><c><v>1</v></c></row>'), "rows"),
    "entities.svg": (lambda: LAUGHS + "<svg>&e9;</svg>", "entities"),
    "outside.svg": (lambda: '<!DOCTYPE a [<!ENTITY e SYSTEM "a.txt">]><svg>&e;</svg>', "entities"),
    "nested.svg": (lambda: svg("<g>" * 50_000 + "</g>" * 50_000), "nested"),
    "loop.svg": (lambda: svg('<g id="a"><use href="#a"/></g>'), "without end"),
    "uses.svg": (lambda: svg(f'<g id="g0">{SVG_ELLIPSE * 3}</g>{USES}'), "pieces"),
    "loop.dxf": (lambda: dxf(self_holding), "without end"),
    "grid.dxf": (lambda: dxf(vast_grid), "pieces"),
    "many.dxf": (lambda: "0\nSECTION\n2\nENTITIES\n" + "0\nPOINT\n" * 300_000, "entities"),
    "wide.csv": (lambda: "1," * 1_000_000, "too long"),
    "long.csv": (lambda: "1,2\n" * 800_000, "250,000 rows"),
}


@pytest.mark.parametrize("name", SWELLING)
def test_files_that_would_swell_are_refused(saved, name):
    make, words = SWELLING[name]
    refusal(saved(make(), name), "curve.file", words)


def test_a_zip_bomb_is_not_unpacked(saved):
    design = saved(SWELLING["zip.xlsx"][0](), "zip.xlsx")
    tracemalloc.start()
    try:
        refusal(design, "curve.file")
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


def test_illustrators_plain_entities_are_read(saved):
    head = '<!DOCTYPE svg [<!ENTITY ns "http://www.w3.org/2000/svg">]>'
    assert outcome(saved(f'{head}<svg xmlns="&ns;">{SVG_ELLIPSE}</svg>', "a.svg")) == "read"
