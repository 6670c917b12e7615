"""Opens the reports that the program writes, in Chromium and in Firefox."""

import functools
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

PROGRAM = Path(os.environ["CATCHMENT"]).resolve()


def installed(*names):
    program = next(filter(None, map(shutil.which, names)), None)
    assert program, f"{names[0]} is not installed"
    return program


@pytest.fixture(scope="session", params=["chromium", "firefox"])
def browser(request):
    with sync_playwright() as playwright:
        if request.param == "chromium":
            yield playwright.chromium.launch(executable_path=installed("chromium", "google-chrome"))
        else:
            # That channel drives a Firefox as it is distributed, by WebDriver BiDi.
            program = installed("firefox-esr", "firefox")
            yield playwright.firefox.launch(channel="moz-firefox", executable_path=program)


@pytest.fixture(scope="session")
def written(tmp_path_factory):
    """Runs a command once, and gives its report."""

    @functools.cache
    def file(*arguments):
        folder = tmp_path_factory.mktemp("out")
        command = [PROGRAM, *map(str, arguments), "--effort", "0.05", "--out", folder]
        subprocess.run(command, check=True, capture_output=True)
        return folder / "report.html"

    return file


@pytest.fixture
def report(browser, written):
    """Opens a command's report. A script's error, a dialog or a request fails."""
    faults, pages = [], []

    def opened(*arguments, scripts=True, size=(1280, 1100), touch=False):
        file = written(*arguments)
        if not scripts:
            # WebDriver BiDi leaves scripts on, so they are taken out.
            text = re.sub("<script>.*?</script>", "", file.read_text("utf-8"), flags=re.DOTALL)
            file = file.with_name("plain.html")
            file.write_text(text, "utf-8")
        address = file.as_uri()
        viewport = {"width": size[0], "height": size[1]}
        page = browser.new_page(viewport=viewport, has_touch=touch)
        pages.append(page)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: faults.append(message.text))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: request.url == address or faults.append(request.url))
        page.goto(address)
        return page

    yield opened
    for page in pages:
        page.close()
    assert not faults
