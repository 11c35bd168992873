"""What a person does on the studio's page, and reads from it."""

import tomllib


def settle(page):
    page.wait_for_selector("body:not([data-state=busy])")


def start(page, studio, template="ellipse"):
    page.goto(studio.address)
    page.click("#all-templates")
    page.click(f"[data-template={template}]")
    page.get_by_text(f"From the {template} template").wait_for()
    settle(page)


def field(page, key):
    return page.locator(f'[id="{key}"]')


def enter(page, key, text):
    page.fill("#find", key)
    field(page, key).fill(text)
    field(page, key).press("Enter")
    settle(page)


def write(page, text):
    page.click("#show-source")
    page.fill("#source", text)
    settle(page)
    page.click("#show-form")


def figure(page, label):
    return page.locator("#figures tr", has=page.get_by_text(label, exact=True)).locator("td")


def tables(page):
    return tomllib.loads(page.input_value("#source"))


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(page, handle, across, down):
    x, y = centre(handle)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + across, y + down, steps=2)
    page.mouse.up()
    settle(page)


def await_design(page):
    """Until the dialog has given way to a new design, and that is built."""
    page.wait_for_selector("#dialog", state="hidden")
    settle(page)
