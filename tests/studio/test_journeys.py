"""A newcomer's ways through the studio, in a real browser at the size of a laptop's screen."""

import base64
import io
import math

import ezdxf
import numpy as np
import openpyxl
import pytest
from playwright.sync_api import expect

import gearcad
from tests.studio.browsing import (
    await_design,
    centre,
    drag,
    enter,
    field,
    figure,
    settle,
    start,
    tables,
    write,
)

PLATE = b"""<svg xmlns="http://www.w3.org/2000/svg"
width="200mm" height="120mm" viewBox="0 0 200 120">
<g fill="none" stroke="black"><rect x="2" y="2" width="196" height="116"/>
<path d="M20 60C20 25 60 20 80 40C95 55 90 95 55 95C35 95 20 80 20 60Z"/>
<circle cx="50" cy="62" r="4"/><ellipse cx="150" cy="60" rx="36" ry="40"/></g></svg>"""
PIXELS = """(canvas, wanted) => {
    const flat = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    flat.drawImage(canvas, 0, 0);
    const { data } = flat.getImageData(0, 0, canvas.width, canvas.height), found = [];
    for (let at = 0; at < data.length; at += 4) {
        if (wanted.every((value, k) => Math.abs(data[at + k] - value) < 3)) {
            const row = at / 4 / canvas.width;
            found.push([row % 1, row / canvas.height]);
        }
    }
    return found;
}"""
CONTACT, RING = [0, 153, 64], [217, 38, 26]


@pytest.fixture(autouse=True)
def laptop(page):
    page.set_viewport_size({"width": 1280, "height": 680})


def pixels(page, colour):
    return np.array(page.eval_on_selector("#view canvas", PIXELS, colour))


def click_on_drawing(page, x, y):
    to_screen = """(sheet, [x, y]) => {
        const point = new DOMPoint(x, y).matrixTransform(sheet.getScreenCTM());
        return [point.x, point.y];
    }"""
    page.mouse.click(*page.eval_on_selector(".paper g", to_screen, [x, y]))


def drop(page, name, content):
    dropped = """([name, content]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([decoded(content)], name));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }"""
    page.evaluate(dropped, [name, base64.b64encode(content).decode()])


def test_a_wish_for_a_quick_return_ends_in_files(page, studio, tmp_path):
    page.goto(studio.address)
    expect(page.locator("[data-goal]")).to_have_count(6)
    expect(page.locator("#all-templates")).to_be_in_viewport()
    page.click("[data-goal=motion]")
    widths = "() => Promise.all([...document.images].map(async (x) => (await x.decode(), x.width)))"
    assert len(page.evaluate(widths)) == 8
    wish = page.locator("[data-wish=quick-return]")
    wish.get_by_label("Slow time over quick time").fill("20")
    wish.get_by_text("Make the gears").click()
    expect(wish.locator(".problem")).to_contain_text("outside the range", timeout=60_000)
    wish.get_by_label("Slow time over quick time").fill("2")
    wish.get_by_text("Make the gears").click()
    await_design(page)
    expect(page.locator("#verdict")).to_have_text("The pair runs.")
    expect(figure(page, "Centre distance")).to_have_text("60.0000 mm")
    expect(figure(page, "Speed ratio")).to_contain_text(f"to {math.sqrt(3):.4f}")
    expect(field(page, "driven.bore")).to_be_in_viewport()
    page.click("#download")
    with page.expect_download() as download:
        page.get_by_role("link", name="driver.dxf").click()
    download.value.save_as(tmp_path / "driver.dxf")
    circles = ezdxf.readfile(tmp_path / "driver.dxf").modelspace().query("CIRCLE")
    assert 4 in [each.dxf.radius for each in circles]


def test_each_other_goal_ends_in_gears_that_run_and_turn_in_space(page, studio):
    page.goto(studio.address)
    for goal, noun in (
        ("train", "train"),
        ("planetary", "planetary set"),
        ("corner", "pair"),
        ("pump", "pair"),
    ):
        page.click(f"[data-goal={goal}]")
        page.get_by_text("Make the gears").click()
        await_design(page)
        expect(page.locator("#verdict")).to_have_text(f"The {noun} runs.")
        if goal == "pump":
            expect(page.locator("#view :is(.impeller1, .impeller2, .casing)")).to_have_count(3)
        if goal != "corner":
            page.check("#space")
        page.wait_for_selector("#view canvas")
        before = pixels(page, CONTACT)
        page.get_by_label("Driver angle", exact=True).fill("7")
        assert len(before) > 30
        assert not np.array_equal(before, pixels(page, CONTACT))
        page.uncheck("#contacts")
        assert len(pixels(page, CONTACT)) == 0
        page.check("#contacts")
        page.click("#new")


def test_a_drawing_is_uploaded_picked_on_and_saved(page, studio):
    page.goto(studio.address)
    page.click("[data-goal=shape]")
    page.set_input_files("#upload", {"name": "plate.svg", "mimeType": "", "buffer": PLATE})
    expect(page.locator("#pick-done")).to_be_disabled(timeout=60_000)
    click_on_drawing(page, 35, 45)
    page.wait_for_selector(".chosen")
    click_on_drawing(page, 51, 63)
    page.click("#pick-done")
    await_design(page)
    expect(page.locator("#verdict")).to_have_text("The pair runs.")
    assert tables(page)["curve"]["center"] == [50, 62]
    # The drawing's left end is 30 mm from that hole.
    given = page.locator("#view .driver .given")
    assert given.evaluate("(path) => path.getBBox().x") == pytest.approx(-30, abs=0.01)
    page.uncheck("#input")
    expect(given).to_be_hidden()
    assert not (studio.folder / "plate.svg").exists()

    page.click("#pick")
    page.click("#pick-outline")
    click_on_drawing(page, 150, 60)
    expect(page.locator("#pick-width")).to_have_value("72")
    page.fill("#pick-width", "36")
    page.press("#pick-width", "Enter")
    expect(page.locator(".steps")).to_contain_text("by 40 mm high")
    click_on_drawing(page, 75, 32)
    page.click("#pick-done")
    settle(page)
    page.keyboard.press("Control+s")
    page.keyboard.press("Enter")
    expect(page.locator("#file")).to_have_text("plate.toml")
    report = gearcad.build(studio.folder / "plate.toml").report
    assert report["shape"]["center"] == pytest.approx([75, 32], abs=0.2)
    assert 37 < report["center_distance"] < 39


def test_a_workbook_and_a_dxf_are_dropped_and_other_files_are_explained(page, studio):
    start(page, studio)
    drop(page, "<b>photo.png", b"\x89PNG")
    expect(page.locator("#dialog .problem")).to_contain_text('"<b>photo.png" must be a plain name')
    drop(page, "empty.dxf", b"")
    expect(page.locator("#dialog .problem")).to_contain_text("it is empty", timeout=60_000)

    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["driver angle (deg)", "speed ratio"])
    for angle in range(0, 360, 15):
        book.active.append([angle, 1 + 0.3 * math.cos(math.radians(angle))])
    book.save(stream)
    drop(page, "law.xlsx", stream.getvalue())
    await_design(page)
    expect(figure(page, "Speed ratio")).to_have_text("0.7000 to 1.3000")
    assert page.get_attribute("#plots .given", "d").count("M") == 24

    drawing, text = ezdxf.new(units=4), io.StringIO()
    drawing.modelspace().add_ellipse((9, 0), (30, 0), math.sqrt(1 - 0.3**2))
    drawing.write(text)
    drop(page, "egg.dxf", text.getvalue().encode())
    page.click("#pick-done")
    expect(page.locator("#file")).to_have_text("egg", timeout=60_000)
    settle(page)
    expect(figure(page, "Centre distance")).to_have_text("60.0000 mm")


def test_keys_follow_the_mate_and_are_found_by_the_trades_words(page, studio):
    start(page, studio)
    shown = page.locator("#form .field:visible")
    for words, key in (
        ("lash", "teeth.backlash"),
        ("number of teeth", "teeth.count"),
        ("grub screw", "driver.set_screw"),
        ("mitre", "mate.shaft_angle"),
    ):
        page.fill("#find", words)
        assert key in [each.get_attribute("data-key") for each in shown.all()]
        assert shown.count() < 8
    page.fill("#find", "")
    for kind, notice in (
        ("internal", "mate.lobes = 2"),
        ("bevel", ""),
        ("rack", ""),
        ("external", ""),
    ):
        field(page, "mate.type").select_option(kind)
        settle(page)
        expect(page.locator("#verdict")).to_contain_text("The pair runs")
        expect(page.locator("#notice")).to_contain_text(notice)
        assert field(page, "mate.shaft_angle").is_visible() == (kind == "bevel")
        assert field(page, "driven.bore").is_visible() == (kind in ("bevel", "external"))


def test_a_finding_on_a_bevel_gear_is_ringed_in_space(page, studio):
    start(page, studio)
    curve = '[curve]\ntype = "ellipse"\nsemi_major = 30\neccentricity = 0.2\nlobes = 2\n'
    write(page, f'{curve}[mate]\ntype = "bevel"\n[teeth]\ncount = 14\n')
    page.locator("#findings .goto", has_text="tooth").first.click()
    assert pixels(page, RING).mean(axis=0) == pytest.approx([0.5, 0.5], abs=0.02)


def test_a_stage_and_a_fitted_shape_are_dragged(page, studio):
    start(page, studio)
    page.click("#add-stage")
    settle(page)
    field(page, "stage.0.curve.type").select_option("circle")
    settle(page)
    page.click('[data-of="stage.0.curve"]')
    settle(page)
    handle, axis = (
        page.locator("#view .handle").nth(3),
        centre(page.locator("#view .driver2 .marks")),
    )
    drag(page, handle, *(0.06 * np.subtract(centre(handle), axis)))
    radii = np.array(tables(page)["stage"][0]["curve"]["points"])[:, 1]
    assert radii[3] / np.delete(radii, 3) == pytest.approx(1.06, abs=0.03)

    corners = [[0, 0], [60, 0], [70, 40], [30, 60], [-10, 40]]
    curve = (
        f'[curve]\ntype = "table"\ncolumns = "x/y"\njoin = "lines"\nfit = true\npoints = {corners}'
    )
    write(page, curve)
    pixel = page.eval_on_selector("#view svg", "(svg) => 1 / svg.getScreenCTM().a")
    drag(page, page.locator("#view .handle").nth(3), 10, -20)
    moved = np.subtract(tables(page)["curve"]["points"], corners)
    assert moved[3] == pytest.approx([10 * pixel, 20 * pixel], rel=0.1)
    assert not np.delete(moved, 3, axis=0).any()


def test_a_sweep_is_cancelled_and_run_and_a_search_is_taken(page, studio):
    start(page, studio)
    enter(page, "teeth.count", "21")
    page.click("#explore")
    page.fill("[name=count]", "1500")
    page.get_by_role("button", name="Run").click()
    expect(page.locator("#outcome [role=status]")).to_contain_text("of 1500", timeout=60_000)
    page.click("#cancel")
    page.fill("[name=count]", "3")
    page.get_by_role("button", name="Run").click()
    expect(page.locator(".tally b")).to_have_text("3 designs: 3 passed.", timeout=60_000)
    with page.expect_download() as download:
        page.get_by_role("link", name="sweep.csv").click()
    rows = np.genfromtxt(download.value.path(), delimiter=",", names=True, encoding="utf-8-sig")
    assert rows["ratiomax"] == pytest.approx([(1 + e) / (1 - e) for e in (0.2, 0.3, 0.4)])

    page.get_by_role("button", name="Optimise", exact=True).click()
    page.select_option("[name=figure]", "ratio.max")
    page.fill("[name=limits]", "ratio.min >= 0.6")
    page.get_by_role("button", name="Run").click()
    page.get_by_text("Use these values").click()
    settle(page)
    assert tables(page)["curve"]["eccentricity"] == pytest.approx(0.25, abs=0.005)
