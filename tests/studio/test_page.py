import tomllib

import ezdxf
import numpy as np
import pytest
import shapely
from playwright.sync_api import expect

import gearcad
from gearcad import starters
from gearcad.cli import main
from gearcad.design.design import TABLES
from gearcad.design.keys import entries
from gearcad.design.profile import families
from tests.studio.browsing import centre, drag, enter, field, figure, settle, start, tables, write

ELLIPSE = '[curve]\ntype = "ellipse"\nsemi_major = 30\neccentricity = 0.3\n[teeth]\ncount = 31\n'


def geometry(path):
    return [
        (each.dxftype(), each.dxf.layer, each.get_points("xyb"))
        if each.dxftype() == "LWPOLYLINE"
        else (each.dxftype(), each.dxfattribs(drop={"handle", "owner"}))
        for each in ezdxf.readfile(path).modelspace()
    ]


def test_change_err_recover_and_download(page, studio, tmp_path):
    start(page, studio)
    expect(page.locator("#verdict")).to_have_text("The pair runs.")
    enter(page, "curve.eccentricity", "0,2")
    expect(figure(page, "Speed ratio")).to_have_text("0.6667 to 1.5000")
    teeth = page.get_attribute(".driver .metal", "d")

    enter(page, "curve.eccentricity", "7")
    problem = page.locator('[data-key="curve.eccentricity"] .problem')
    expect(problem).to_contain_text("outside the range")
    assert page.get_attribute(".driver .metal", "d") == teeth
    expect(page.locator("#download")).to_be_disabled()

    enter(page, "curve.eccentricity", "0.25")
    expect(problem).to_have_count(0)
    page.click("#download")
    with page.expect_download() as download:
        page.get_by_role("link", name="driven.dxf").click()
    download.value.save_as(tmp_path / "downloaded.dxf")
    design = str(starters.templates()["ellipse"])
    options = ["--set", "curve.eccentricity=0.25", "--formats", "dxf", "--out", str(tmp_path / "o")]
    assert main(["build", design, *options]) == 0
    assert geometry(tmp_path / "downloaded.dxf") == geometry(tmp_path / "o" / "driven.dxf") != []


def test_curves_follow_a_slider_and_teeth_follow_when_it_stops(page, studio):
    page.clock.install()
    start(page, studio)
    page.clock.pause_at(page.evaluate("Date.now()") / 1000 + 5)
    slider = page.get_by_label("curve.eccentricity slider")
    x, y = centre(slider)
    page.mouse.move(x - 15, y)
    page.mouse.down()
    page.mouse.move(x, y, steps=6)
    e = float(field(page, "curve.eccentricity").input_value())
    expect(figure(page, "Speed ratio")).to_contain_text(f"to {(1 + e) / (1 - e):.4f}")
    expect(page.locator(".bare")).to_have_count(2)
    page.mouse.up()
    page.clock.resume()
    settle(page)
    expect(page.locator(".bare")).to_have_count(0)
    page.click("#undo")
    expect(field(page, "curve.eccentricity")).to_have_value("0.3")
    expect(page.locator("#undo")).to_be_disabled()


def test_every_key_has_a_control_and_every_family_starts_sound(page, studio):
    start(page, studio)
    ids = "(controls) => controls.map((each) => each.id)"
    keys = {f"{section}.{name}" for section, kind in TABLES.items() for name in entries(kind)}
    assert keys <= set(page.eval_on_selector_all("#form [id]", ids))
    for name, family in families().items():
        field(page, "curve.type").select_option(name)
        settle(page)
        assert page.locator(".problem").all_inner_texts() == [], name
        controls = page.eval_on_selector_all("#form [id^='curve.']", ids)
        assert sorted(controls) == sorted(f"curve.{key}" for key in ("type", *entries(family)))
        rows = page.locator("#main-keys > .field")
        assert page.locator("#main-keys .diagram").count() == rows.count() > 8, name
    field(page, "teeth.backlash").hover()
    expect(page.locator("#help")).to_contain_text("(mm)The total normal backlash")


def test_a_remedy_is_one_click_and_a_list_is_typed_plainly(page, studio):
    start(page, studio, "pump")
    enter(page, "pump.hub_radius", "95")
    page.click(".problem .remedy")
    settle(page)
    assert tables(page)["pump"]["hub_radius"] == "22.5 mm"
    enter(page, "curve.segments", "1.1, auto")
    assert tables(page)["curve"]["segments"] == [1.1, "auto"]


def test_a_finding_leads_to_its_tooth_and_a_failure_withholds_files(page, studio):
    start(page, studio)
    text = ELLIPSE.replace("31", "14") + "addendum = 0.3\ndedendum = 0.5\n"
    write(page, text)
    finding = gearcad.build(tomllib.loads(text)).findings[0]
    page.locator("#findings .fail .goto").first.click()
    expect(page.locator("#controls output")).to_have_text(f"{finding.angle:.1f}°")
    ring, view = centre(page.locator(".spot")), centre(page.locator("#view"))
    assert np.hypot(*np.subtract(ring, view)) < 100
    page.click("#download")
    page.get_by_text("Make them anyway").click()
    page.get_by_role("link", name="driver.dxf").wait_for()


def test_contacts_lie_on_both_gears_and_the_cutter_on_its_own(page, studio):
    start(page, studio)
    page.select_option("#cutter", "driven")
    settle(page)
    in_view = """(path) => {
        const to = path.ownerSVGElement.getScreenCTM().inverse().multiply(path.getScreenCTM());
        const numbers = path.getAttribute("d").split(/(?=M)/)[0].match(/-?[\\d.]+(e-?\\d+)?/g);
        return numbers.flatMap((x, at) => at % 2 ? [] : [new DOMPoint(x, numbers[at + 1])])
            .map((point) => point.matrixTransform(to)).map(({x, y}) => [x, y]);
    }"""
    for angle in ("37", "200.5", "359"):
        page.get_by_label("Driver angle", exact=True).fill(angle)
        driver, driven, cutter = (
            shapely.Polygon(page.eval_on_selector(name, in_view))
            for name in (".driver .metal", ".driven .metal", ".cutter")
        )
        contact = shapely.Point(page.eval_on_selector(".contact.drive", in_view)[0])
        assert driver.exterior.distance(contact) < 0.015
        assert driven.exterior.distance(contact) == pytest.approx(0.05, abs=0.015)
        assert cutter.distance(driven) < 0.02
        assert cutter.intersection(driven).area < 0.05


@pytest.mark.parametrize(("quantity", "place"), [("radius", "#view"), ("ratio", "#plots")])
def test_dragging_a_point_shapes_the_curve(page, studio, quantity, place):
    start(page, studio)
    page.click(f"[data-shape={quantity}]")
    settle(page)
    before = np.array(tables(page)["curve"]["points"])
    page.locator(f"{place} .plot.large, {place} .driver").wait_for()
    page.wait_for_timeout(200)
    drag(page, page.locator(f"{place} .handle").nth(3), 0, -8)
    growth = (np.array(tables(page)["curve"]["points"])[:, 1] / before[:, 1]).round(4)
    assert growth[3] > 1.02
    assert np.delete(growth, 3).max() <= 1
    assert page.get_attribute("body", "data-state") == "built"


@pytest.mark.parametrize("more", ["helix_angle = 20", '[mate]\ntype = "face"\nlobes = 3'])
def test_helical_and_face_gears_are_shown_in_space(page, studio, more):
    start(page, studio)
    write(page, ELLIPSE.replace("0.3", "0.1").replace("31", "20") + more)
    shades = """(canvas) => {
        const flat = new OffscreenCanvas(200, 200).getContext("2d");
        flat.drawImage(canvas, 0, 0, 200, 200);
        return new Set(new Uint32Array(flat.getImageData(0, 0, 200, 200).data.buffer)).size;
    }"""
    assert page.eval_on_selector("#view canvas", shades) > 50


def test_saving_keeps_comments_and_asks_before_replacing(page, studio):
    start(page, studio, "table")
    enter(page, "teeth.count", "33")
    page.keyboard.press("Control+s")
    page.fill("#save-name", "mine")
    page.keyboard.press("Enter")
    expect(page.locator("#file")).to_have_text("mine.toml")
    path, template = studio.folder / "mine.toml", starters.templates()["table"].read_text("utf-8")
    lines = zip(template.splitlines(), path.read_text("utf-8").splitlines(), strict=True)
    assert [after.split("#")[0].strip() for before, after in lines if before != after] == [
        "count = 33"
    ]
    assert gearcad.build(path).driver.teeth == 33

    enter(page, "teeth.count", "35")
    path.write_text(ELLIPSE)
    page.click("#save")
    expect(page.locator("#dialog")).to_contain_text("changed by another program")
    page.get_by_role("button", name="Close").click()
    assert path.read_text() == ELLIPSE
    page.click("#open")
    page.locator("#dialog").get_by_text("mine.toml").click()
    page.get_by_text("Discard them").click()
    expect(field(page, "teeth.count")).to_have_value("31")


def test_a_label_holding_html_stays_text(page, studio):
    markup = "<img src=x onerror=alert(1)>"
    start(page, studio)
    enter(page, "driver.label", markup)
    expect(field(page, "driver.label")).to_have_value(markup)
    assert tables(page)["driver"]["label"] == markup
    assert page.locator("img[src=x]").count() == 0
    enter(page, "teeth.count", markup)
    expect(page.locator(".problem")).to_contain_text(markup)
    assert page.locator("img[src=x]").count() == 0


def test_the_report_turns_with_the_same_viewers(page, tmp_path):
    gearcad.build(tomllib.loads(ELLIPSE)).export(tmp_path, formats=[])
    page.goto((tmp_path / "report.html").as_uri())
    page.get_by_role("button", name="Play").click()
    expect(page.locator("#controls output")).not_to_have_text("0.0°")
    expect(page.locator("figcaption", has_text="Driven acceleration")).to_be_visible()


def test_a_train_grows_collides_is_mended_and_downloads(page, studio):
    start(page, studio)
    page.click("#add-stage")
    settle(page)
    expect(page.locator("#verdict")).to_have_text("The train runs.")
    expect(page.locator("#view .metal")).to_have_count(3)

    enter(page, "stage.0.direction", "150")
    expect(page.locator("#findings .fail").first).to_contain_text("runs into the driver")
    page.locator("#findings .remedy").first.click()
    settle(page)
    expect(page.locator("#verdict")).to_have_text("The train runs.")
    assert 90 <= tables(page)["stage"][0]["direction"] < 120

    page.fill("#find", "stage.0.curve.type")
    field(page, "stage.0.curve.type").select_option("circle")
    settle(page)
    expect(page.locator("#view .metal")).to_have_count(4)
    enter(page, "stage.0.curve.radius", "-1")
    expect(page.locator('[data-key="stage.0.curve.radius"] .problem')).to_contain_text("range")
    enter(page, "stage.0.curve.radius", "25")
    page.click("#download")
    page.get_by_role("link", name="driver2.dxf").wait_for()
    page.get_by_role("button", name="Close").click()

    page.get_by_label("Remove stage.0", exact=True).click()
    settle(page)
    expect(page.locator("#verdict")).to_have_text("The pair runs.")
    assert "stage" not in tables(page)


def test_a_pair_becomes_a_planetary_set_whose_planets_go_round(page, studio):
    start(page, studio, "circle")
    expect(page.locator('details[data-key="ring"]')).to_be_hidden()
    page.check("#use-planetary")
    settle(page)
    expect(page.locator("#verdict")).to_contain_text("The planetary set runs")
    expect(page.locator('details[data-key="ring"]')).to_be_visible()
    planet = page.locator("#view .planet1")
    axis = "({ transform: { baseVal: [{ matrix }] } }) => [matrix.e, matrix.f]"
    before = complex(*planet.evaluate(axis))
    page.locator("#controls input").fill("200")
    after = complex(*planet.evaluate(axis))
    assert abs(after) == pytest.approx(abs(before), abs=1e-2)
    assert abs(after - before) > 5


def test_a_transplanters_report_swings_round_its_driver(page, tmp_path):
    gearcad.build(starters.templates()["transplanter"]).export(tmp_path, formats=[])
    page.goto((tmp_path / "report.html").as_uri())
    gears = page.locator("#view .metal")
    before = [centre(gears.nth(index)) for index in (0, 2)]
    page.get_by_label("Driver angle", exact=True).fill("180")
    assert centre(gears.nth(0)) == pytest.approx(before[0], abs=1)
    assert centre(gears.nth(2))[0] < before[0][0] < before[1][0]
    expect(page.locator("figcaption", has_text="Traced path")).to_be_visible()


def test_a_constant_is_added_and_slid_and_each_way_out_is_a_button(page, studio):
    start(page, studio, "ratio")
    enter(page, "curve.speed_ratio", "k + cos t")
    expect(page.locator(".problem")).to_contain_text("[constants]")
    page.fill("#find", "constants")
    page.fill("#new-constant", "k")
    page.press("#new-constant", "Enter")
    enter(page, "constants.k", "2")
    expect(page.locator(".problem .remedy")).to_have_count(2)
    page.locator(".problem .remedy").nth(1).click()
    settle(page)
    expect(figure(page, "Speed ratio")).to_have_text("1.0000 to 3.0000")
    assert tables(page)["constants"] == {"k": 2}


def test_a_fitted_gear_shows_the_shape_that_was_given(page, studio):
    start(page, studio, "star")
    expect(page.locator("#verdict")).to_contain_text("% like the given shape")
    assert page.get_attribute(".driver .given", "d").count(" ") >= 9


def test_bevel_gears_are_chosen_shaped_and_downloaded(page, studio):
    start(page, studio)
    write(page, ELLIPSE.replace("31", "19"))
    page.fill("#find", "mate.type")
    field(page, "mate.type").select_option("bevel")
    settle(page)
    enter(page, "mate.shaft_angle", "150")
    page.get_by_role("button", name="mate.shaft_angle = 122.5").click()
    expect(figure(page, "Shaft angle")).to_have_text("122.5°", timeout=60_000)
    expect(page.locator("#view canvas")).to_be_visible()

    page.fill("#find", "")
    page.click("[data-shape=radius]")
    page.wait_for_selector("#space-tool:visible")
    expect(page.locator("#caption")).to_contain_text("flat pair")
    before = tables(page)["curve"]["points"]
    drag(page, page.locator("#view .handle").first, -3, 0)
    assert tables(page)["curve"]["points"][0][1] < before[0][1]
    page.check("#space")
    expect(page.locator("#view canvas")).to_be_visible()

    page.click("#download")
    page.wait_for_selector("a[download='driven.stl']")
    offered = page.locator("[data-format]:enabled").all_inner_texts()
    assert sorted(offered) == ["3MF", "PDF", "Report", "STEP", "STL"]
