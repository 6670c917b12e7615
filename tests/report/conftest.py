"""Opens the reports that the program writes, in Chromium."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

PROGRAM = Path(os.environ["CATCHMENT"]).resolve()


@pytest.fixture(scope="session")
def browser():
    program = shutil.which("chromium") or shutil.which("google-chrome")
    assert program, "Chromium is not installed"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def report(browser, tmp_path):
    """Runs a command and opens its report. A script's error, a dialog or a request fails."""
    faults, pages = [], []

    def opened(*arguments, scripts=True):
        command = [PROGRAM, *map(str, arguments), "--effort", "0.05", "--out", "out"]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
        address = (tmp_path / "out/report.html").as_uri()
        page = browser.new_page(
            viewport={"width": 1280, "height": 1100}, java_script_enabled=scripts, offline=True
        )
        pages.append(page)
        page.on("pageerror", faults.append)
        page.on("console", lambda message: faults.append(message.text))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: request.url == address or faults.append(request.url))
        page.goto(address)
        return page

    yield opened
    for page in pages:
        page.close()
    assert not faults
