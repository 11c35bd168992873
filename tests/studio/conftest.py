import os
import re
import shutil
import signal
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest


@dataclass
class Running:
    address: str
    folder: Path


@pytest.fixture(scope="session")
def studio(tmp_path_factory):
    """The real command, in a folder of its own. It must end cleanly, having printed no error."""
    folder = tmp_path_factory.mktemp("studio") / "designs"
    folder.mkdir()
    command = [
        sys.executable,
        "-m",
        "gearcad",
        "studio",
        str(folder),
        "--port",
        "0",
        "--no-browser",
    ]
    errors = folder.parent / "errors.txt"
    with (
        errors.open("w") as stream,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=stream, text=True) as process,
    ):
        try:
            yield Running(re.search(r"http\S+", process.stdout.readline())[0], folder)
        finally:
            process.send_signal(signal.SIGINT)
    assert (process.returncode, errors.read_text()) == (0, "")


@pytest.fixture(scope="module")
def browser():
    if not (program := shutil.which("chromium")):
        (pytest.fail if "CI" in os.environ else pytest.skip)("chromium is not on the PATH")
    from playwright.sync_api import sync_playwright

    flags = ["--disable-background-networking", "--enable-unsafe-swiftshader"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=flags)


@pytest.fixture
def page(browser, studio):
    """A blank page, which must show no error and ask no other server for anything."""
    context = browser.new_context(viewport={"width": 1440, "height": 900}, reduced_motion="reduce")
    page, faults = context.new_page(), []
    page.set_default_timeout(60_000)
    own = (studio.address, "data:", "blob:", "file:")
    page.on("console", lambda line: line.type == "error" and faults.append(line.text))
    page.on("pageerror", lambda error: faults.append(error.stack))
    page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
    yield page
    context.close()
    assert faults == []
