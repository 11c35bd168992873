"""Drawings and sheets as other programs and people make them."""

# ruff: noqa: E501 - each SVG reads best on one line

import io
import sys

import ezdxf
import numpy as np
import pytest

from gearcad.design.paths import changed
from tests.importers.curves import (
    FOCUS,
    MAJOR,
    MINOR,
    csv,
    egg,
    ellipse,
    error,
    plane,
    refusal,
    said,
    shape,
    turn,
)
from tests.importers.drawings import SVG_ELLIPSE, add_ellipse, dxf, pairs, svg

BOX = '<rect x="-45" y="-40" width="88" height="83"/>'
NAMED = SVG_ELLIPSE.replace("<ellipse", '<ellipse id="e"')


def blob(**attributes):
    """As large as a rival, so that a test shows whether it was read."""
    words = " ".join(f'{name.strip("_")}="{value}"' for name, value in attributes.items())
    return f'<path {words} d="M-36 0Q-36-36 0-36Q42-36 42 0Q42 36 0 36Q-36 36-36 0Z"/>'


UNIT = f'<ellipse cx="{FOCUS / 10}" rx="{MAJOR / 10}" ry="{MINOR / 10:.7f}"/>'
CENTRED = f'rx="{MAJOR}" ry="{MINOR:.6f}"'
UPRIGHT = f'cx="{FOCUS}" rx="{MINOR:.6f}" ry="{MAJOR}"'
SVGS = {
    "class": f"<style>.a{{display:none}}</style>{blob(class_='a')}{SVG_ELLIPSE}",
    "specificity": f"<style>#e{{display:inline}} g ellipse, path{{display:none}}</style><g>{NAMED}</g>{blob()}",
    "long chain": f"<style>svg>g g>g path{{display:none}}</style><g><g><g>{blob()}</g></g></g>{SVG_ELLIPSE}",
    "important": f"<style><![CDATA[/* x */ path{{display:none!important}}]]></style>{blob(style='display:inline')}{SVG_ELLIPSE}",
    "media": f"<style>@media print{{ellipse{{display:none}}}} @media screen{{path{{display:none}}}}</style>{blob()}{SVG_ELLIPSE}",
    "visible in hidden": f'<g visibility="hidden">{blob()}<g visibility="visible">{SVG_ELLIPSE}</g></g>',
    "unpainted": f'<g fill="none">{blob()}<g stroke="red">{SVG_ELLIPSE}</g></g>',
    "transparent": f"{blob(opacity='0')}{SVG_ELLIPSE}",
    "unpainted outline": f'<g fill="none">{SVG_ELLIPSE}</g><circle r="4"/>',
    "background": f'<rect x="-50%" y="-50%" width="100%" height="100%" fill="white"/>{SVG_ELLIPSE}',
    "frame": f"{BOX}{SVG_ELLIPSE}",
    "symbol": f'<symbol id="s" viewBox="-5 -5 10 10">{UNIT}</symbol><use href="#s" x="-50" y="-50" width="100" height="100"/>',
    "switch": f'<switch><foreignObject requiredExtensions="x"/><g systemLanguage="fr">{blob()}</g>{SVG_ELLIPSE}{blob()}</switch>',
    "styled transform": f'<ellipse {CENTRED} style="transform: translateX({FOCUS}px) rotate(0.5turn)"/>',
    "origin": f'<ellipse {UPRIGHT} transform="rotate(90)" transform-origin="{FOCUS} 0"/>',
    "fill box": f'<ellipse {UPRIGHT} style="transform:rotate(90deg);transform-origin:center;transform-box:fill-box"/>',
    "nested": f'<svg x="-50" y="-50" width="300" viewBox="-5 -5 10 10" preserveAspectRatio="xMinYMin meet">{UNIT}</svg>',
    "stretched": f'<svg x="-50" y="-50" viewBox="-50 -25 100 50" preserveAspectRatio="none"><g transform="scale(1 .5)">{SVG_ELLIPSE}</g></svg>',
    "guides": f'{SVG_ELLIPSE}<path d="M 39 0 H 48 M -21 0 V 45 M 39 0 V 45 M -21 42 H 39 M -18 41 L -21 42 L -18 43 Z"/>',
}  # fmt: skip


def warnings(design):
    return {each.code: each for each in shape(design).findings if each.severity == "warn"}


@pytest.mark.parametrize("name", SVGS)
def test_an_svg_is_read_as_a_browser_shows_it(saved, name):
    design = saved(svg(SVGS[name]), "a.svg")
    assert error(design) < 2e-3
    assert not warnings(design)


def test_without_its_library_a_style_sheet_is_said_to_be_left_out(saved, monkeypatch):
    monkeypatch.setitem(sys.modules, "cssselect2", None)
    design = saved(svg(f"<style>ellipse{{fill:red}}</style>{SVG_ELLIPSE}"), "a.svg")
    assert error(design) < 2e-3
    assert "style sheet was not applied" in said(design)


@pytest.mark.parametrize(
    ("page", "unit", "size"),
    [
        ('width="384px" height="384px" viewBox="-50 -50 100 100"', None, 1.016),
        ('width="384" viewBox="-50 -50 100 100"', "px", 1.016),
        ('width="288px" viewBox="-50 -50 100 100"', "pt", 1.016),
        ('viewBox="-50 -50 100 100"', "pt", 25.4 / 72),
        ('width="384px" viewBox="-50 -50 100 100"', "mm", 1),
    ],
)
def test_a_page_in_pixels_or_points(saved, page, unit, size):
    design = saved(svg(SVG_ELLIPSE, page), "a.svg", unit=unit)
    assert error(design, lambda t: size * ellipse(t)) < 1e-5
    assert list(warnings(design)) == ["outline-unit"] * (unit is None)


def keyed_bore(space, x, y, in_one_piece):
    mouth = np.sqrt(24)
    if in_one_piece:
        bulge = np.tan((np.pi - np.arctan2(1, mouth)) / 2)
        corners = [(mouth, 1, bulge), (mouth, -1, 0), (6.5, -1, 0), (6.5, 1, 0)]
        space.add_lwpolyline([(x + a, y + b, c) for a, b, c in corners], "xyb", close=True)
    else:
        space.add_circle((x, y), 5)
        space.add_lwpolyline(
            [(x + mouth, y + 1), (x + 6.5, y + 1), (x + 6.5, y - 1), (x + mouth, y - 1)]
        )


@pytest.mark.parametrize("in_one_piece", [True, False])
def test_a_shop_drawing_gives_its_outline_and_its_bore_gives_the_axis(saved, in_one_piece):
    def sheet(space):
        space.add_ellipse((100 + FOCUS, 90), (MAJOR, 0), MINOR / MAJOR)
        keyed_bore(space, 100, 90, in_one_piece)
        for y in (76, 104):
            space.add_circle((118, y), 6)
        space.add_lwpolyline([(0, 0), (297, 0), (297, 210), (0, 210)], close=True)
        space.add_lwpolyline([(170, 0), (297, 0), (297, 40), (170, 40)], close=True)
        space.add_line((170, 20), (297, 20))
        space.add_line((70, 90), (150, 90))
        space.add_linear_dim((100, 140), (79, 90), (139, 90)).render().dimension.explode()

    design = saved(dxf(sheet), "a.dxf")
    assert error(design) < 1e-5
    assert "10 mm hole at (100, 90) mm" in said(design)
    assert "left out" in said(design)


def test_a_round_hole_beside_an_origin_that_serves_is_only_warned_of(saved):
    design = saved(svg(f'{SVG_ELLIPSE}<circle cx="20" r="3"/>'), "a.svg")
    assert error(design) < 1e-5
    moved = changed(design, warnings(design)["outline-center"].remedy)
    assert shape(moved).shape.centre == 20


@pytest.mark.parametrize(
    "other",
    [f'<g transform="scale(1.1)">{SVG_ELLIPSE}</g>', '<ellipse cx="90" rx="35" ry="30"/>'],
    ids=["round it", "beside it"],
)
def test_rival_outlines_are_listed_with_their_sizes(saved, other):
    design = saved(svg(SVG_ELLIPSE + other), "a.svg")
    refused = refusal(design, "curve.choice", "Choice 2 is 60 by 57.2")
    assert error(changed(design, refused.options[1].remedy)) < 1e-5
    refusal(changed(design, {"curve.choice": 3}), "curve.choice", "holds 2 curve")


def test_of_rival_outlines_the_one_on_a_pitch_layer_is_meant(saved):
    def sheet(space):
        for scale, layer in ((1.1, "Tip"), (1, "Pitch curve"), (0.9, "Root")):
            add_ellipse(space, scale, layer=layer)

    assert error(saved(dxf(sheet), "a.dxf")) < 1e-6


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("0\nSECTION\n2\nENTITIES\n", "0\nENDSEC\n0\nEOF\n"),
        ("", ""),
        ("0\nSECTION\n2\nENTITIES\n", "0\nENDSEC\n"),
    ],
)
@pytest.mark.parametrize("is_marked", [False, True])
def test_a_bare_polyline_from_a_script(saved, before, after, is_marked):
    vertices = "".join(f"10\n{x:.6f}\n20\n{y:.6f}\n" for x, y in pairs(plane(egg, 120)))
    layer = "100\nAcDbEntity\n8\nA\n100\nAcDbPolyline\n" if is_marked else "8\nA\n"
    text = f"{before}0\nLWPOLYLINE\n{layer}90\n120\n70\n1\n{vertices}{after}"
    design = saved(text, "a.dxf", layer="A")
    assert "a closed curve" in said(design)
    assert error(design, egg) < 1e-4


def test_an_empty_drawing_is_said_to_be_empty(saved):
    refusal(saved("\n", "a.svg"), "curve.file", "it is empty")


def test_a_bare_ellipse_from_a_script(saved):
    tags = f"8\n0\n10\n{FOCUS}\n20\n0\n11\n{MAJOR}\n21\n0\n40\n{MINOR / MAJOR}\n"
    assert error(saved(f"0\nELLIPSE\n{tags}", "a.dxf")) < 1e-6


@pytest.mark.parametrize(
    ("page", "name"), [("cp1251", "Контур"), ("cp1252", "Wälzkurve"), ("cp1252", "节曲线")]
)
def test_a_layers_name_in_a_code_page_or_in_escapes(saved, page, name):
    document = ezdxf.new("R2000")
    document.encoding = page
    add_ellipse(document.modelspace(), layer=name)
    add_ellipse(document.modelspace(), 1.1)
    stream = io.StringIO()
    document.write(stream)
    content = stream.getvalue().encode(page, errors="dxfreplace")
    assert error(saved(content, "a.dxf", layer=name, unit=None, scale=1e-3)) < 1e-6


def test_the_frame_of_a_spline_fit_3d_polyline_is_not_on_it(saved):
    def draw(space):
        line = space.add_polyline3d(pairs(2 * plane(egg, 5)) + pairs(plane(egg, 120)), close=True)
        for index, vertex in enumerate(line.vertices):
            vertex.dxf.flags |= 16 if index < 5 else 8

    assert error(saved(dxf(draw), "a.dxf"), egg) < 1e-4


@pytest.mark.parametrize("is_frozen", [False, True])
def test_a_block_on_a_layer_that_is_off_still_shows_its_other_layers(saved, is_frozen):
    def draw(space):
        block = space.doc.blocks.new("B")
        add_ellipse(block, layer="Curve")
        add_ellipse(block, 1.1)
        layer = space.doc.layers.add("Dark")
        layer.freeze() if is_frozen else layer.off()
        space.add_blockref("B", (0, 0), dxfattribs={"layer": "Dark"})

    if is_frozen:
        refusal(saved(dxf(draw), "a.dxf"), "curve.file", "holds no lines")
    else:
        assert error(saved(dxf(draw), "a.dxf")) < 1e-6


def test_a_shape_that_is_only_filled(saved):
    def draw(space):
        space.add_hatch().paths.add_edge_path().add_ellipse((FOCUS, 0), (MAJOR, 0), MINOR / MAJOR)

    assert error(saved(dxf(draw), "a.dxf")) < 0.02


def test_the_centre_is_taken_after_the_scale_and_the_likely_slip_is_offered(saved):
    drawn = svg(f'<g transform="translate(200 100) scale(2)">{SVG_ELLIPSE}</g>')
    assert error(saved(drawn, "a.svg", scale=0.5, center=[100, 50])) < 1e-5
    slipped = saved(drawn, "a.svg", scale=0.5, center=[200, 100])
    assert error(changed(slipped, refusal(slipped, "curve.center", "as scaled").remedy)) < 1e-5
    near = svg(f'<g transform="translate(12 0) scale(2)">{SVG_ELLIPSE}<circle r="3"/></g>')
    slipped = saved(near, "a.svg", scale=0.5, center=[12, 0])
    assert error(changed(slipped, warnings(slipped)["outline-center"].remedy)) < 1e-5


def cam_sheet():
    base, cam = plane(lambda t: 20 + 0 * t, 90), plane(egg, 90)
    return csv(
        "Angle,Base X,Base Y,Cam X,Cam Y",
        np.degrees(turn(90)),
        base.real,
        base.imag,
        cam.real,
        cam.imag,
    )


@pytest.mark.parametrize(
    "pick", [["Cam X", "Cam Y"], ["cam y", "cam x"], ["D", "e"], [4, 5]], ids=str
)
def test_columns_are_picked_by_header_letter_or_number(saved, pick):
    design = saved(cam_sheet(), pick=pick)
    assert error(design, egg) < 1e-4
    assert not warnings(design)


def test_the_first_of_several_pairs_is_never_taken_in_silence(saved):
    design = saved(cam_sheet())
    assert error(changed(design, warnings(design)["table-columns"].remedy), egg) < 1e-4
    two = csv("angle,radius A,radius B", np.degrees(turn(90)), ellipse(turn(90)), egg(turn(90)))
    assert error(changed(saved(two), warnings(saved(two))["table-columns"].remedy), egg) < 1e-4
    refusal(saved(cam_sheet(), pick=["Cam X", "Cam Z"]), "curve.pick", '"Cam Y"')


def test_one_curve_in_two_forms_is_no_choice(saved):
    points = plane(egg, 90)
    both = csv("angle,radius,x,y", np.degrees(turn(90)), np.abs(points), points.real, points.imag)
    assert not warnings(saved(both))
