"""What a reader does with report.html."""

import csv
import io
import itertools
import json
import random
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

FIXTURES = Path(__file__).resolve().parents[2] / "fixtures"
WORLD = ["Tokyo", "Chicago", "Lima", "Lagos", "Paris", "Sydney", "Mumbai", "Osaka", "Lyon"]


def write(path, *rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


def data(page):
    return json.loads(page.locator("#data").text_content())


def view(page):
    """The map's shift and zoom, once it has been drawn."""
    page.evaluate("() => new Promise(requestAnimationFrame)")
    transform = page.locator("#ground").get_attribute("transform")
    return [float(part) for part in re.findall(r"-?[\d.]+(?:e-?\d+)?", transform)]


def on_screen(page, at):
    (x, y, zoom), box = view(page), page.locator("canvas").bounding_box()
    unit = box["width"] / data(page)["size"][0]
    return box["x"] + unit * (at[0] * zoom + x), box["y"] + unit * (at[1] * zoom + y)


def terminal(page, name):
    return next(it for it in data(page)["terminals"] if it["label"] == name)


def test_the_map_pans_and_zooms_about_the_pointer(report):
    page = report("solve", "illinois")
    chicago = terminal(page, "Chicago")["at"]
    x, y = on_screen(page, chicago)
    page.mouse.move(x, y)
    page.mouse.wheel(0, -480)
    expect(page.locator("#ground")).to_have_attribute("transform", re.compile(r"scale\(4\)"))
    assert on_screen(page, chicago) == pytest.approx((x, y), abs=4)
    x, y = on_screen(page, chicago)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - 60, y + 40, steps=3)
    page.mouse.up()
    assert on_screen(page, chicago) == pytest.approx((x - 60, y + 40), abs=1)
    expect(page.locator("#card")).to_be_hidden()
    page.click("#whole")
    assert view(page) == [0, 0, 1]
    page.locator("canvas").press("+")
    assert view(page)[2] == 2


def test_the_table_sorts_and_selects_and_the_map_answers(report):
    page = report("solve", "illinois")
    names = page.locator(".beside td:first-child")
    assert names.first.text_content() == "Chicago"
    page.click(".beside th >> text=Terminal")
    assert names.all_text_contents() == sorted(names.all_text_contents())
    page.click(".beside th >> text=Mean")
    means = list(map(float, page.locator(".beside td:nth-child(3)").all_text_contents()))
    assert means == sorted(means, reverse=True)

    page.click(".beside td >> text=Rockford")
    expect(page.locator("#card")).to_contain_text(re.compile("Rockford.*If it closed: cost \\+"))
    expect(page.locator(".area.selected")).to_have_count(1)
    page.mouse.move(*on_screen(page, terminal(page, "Chicago")["at"]))
    expect(page.locator("#tip p").first).to_have_text("Chicago")
    page.mouse.down()
    page.mouse.up()
    expect(page.locator("tr.selected td:first-child")).to_have_text(["Chicago"] * 3)
    page.keyboard.press("Escape")
    expect(page.locator("tr.selected")).to_have_count(0)


def test_areas_lie_on_land(report):
    page = report("solve", FIXTURES / "orders.csv", "--terminals", 5, scripts=False)
    page.locator("#map svg").scroll_into_view_if_needed()
    box = page.locator("#map svg").bounding_box()
    under = "([x, y]) => document.elementFromPoint(x, y).matches('.area')"
    # Kansas; the Gulf of Mexico, which lies within the customers' hull; and Mexico.
    places = [(0.48, 0.45), (0.66, 0.84), (0.36, 0.84)]
    points = [[box["x"] + x * box["width"], box["y"] + y * box["height"]] for x, y in places]
    assert [page.evaluate(under, point) for point in points] == [True, False, False]


def test_labels_do_not_overlap_and_the_largest_have_one(report):
    page = report("solve", "usa", "--terminals", 150, scripts=False)
    labels = page.locator(".labels text")
    largest = page.locator(".beside td:first-child").all_text_contents()[:15]
    assert set(largest) <= set(labels.all_text_contents())
    boxes = labels.evaluate_all(
        "all => all.map(it => it.getBBox()).map(it => [it.x, it.y, it.width, it.height])"
    )
    for a, b in itertools.combinations(boxes, 2):
        assert any(a[i] + a[i + 2] <= b[i] + 1 or b[i] + b[i + 2] <= a[i] + 1 for i in (0, 1))


def test_a_world_study_names_its_cities(report, tmp_path):
    towns = write(tmp_path / "world.csv", ["city", "demand"], *([name, 1] for name in WORLD))
    page = report("solve", towns, "--terminals", len(WORLD))
    assert sorted(page.locator(".labels text").all_text_contents()) == sorted(WORLD)


def test_names_stay_text(report, tmp_path):
    names = [
        "<img src=x onerror=alert(1)>",
        "</script><b>Bold</b>",
        "<!--<script>",
        "&amp; \"'${1}",
    ]
    rows = [[name, 7 + index, 48, 10 - index] for index, name in enumerate(names)]
    sites = write(tmp_path / "<u>&.csv", ["name", "lon", "lat", "demand"], *rows)
    page = report("solve", sites, "--candidates", sites, "--terminals", 3)
    assert page.locator("h1").text_content() == "<u>&"
    for index, name in enumerate(page.locator(".beside td:first-child").all_text_contents()):
        assert name in names
        page.locator(".beside tbody tr").nth(index).click()
        expect(page.locator("#card p").first).to_have_text(name)
    customers = data(page)["customers"]
    last = customers["name"].index(names[3])
    page.mouse.move(*on_screen(page, [customers["x"][last], customers["y"][last]]))
    expect(page.locator("#tip p").first).to_have_text(names[3])
    assert [page.locator(tag).count() for tag in ("img, b, u", "script")] == [0, 2]


def test_many_customers_add_no_elements(report, tmp_path):
    draw = random.Random(1).uniform
    rows = ([f"c{it}", draw(-105, -85), draw(32, 45), 1] for it in range(100_000))
    many = write(tmp_path / "many.csv", ["name", "lon", "lat", "demand"], *rows)
    page = report("solve", many, "--terminals", 20)
    assert page.locator("*").count() < 2000
    customers = data(page)["customers"]
    assert len(customers["x"]) == 100_000
    at = [customers["x"][500], customers["y"][500]]
    page.mouse.move(*on_screen(page, at))
    page.mouse.wheel(0, -1200)
    expect(page.locator("#ground")).to_have_attribute("transform", re.compile(r"scale\(32\)"))
    page.mouse.move(*on_screen(page, at))
    expect(page.locator("#tip p").first).to_have_text(customers["name"][500])


def test_a_print_shows_the_whole_map_and_fits_the_page(report, browser):
    page = report("solve", "illinois")
    page.click("#closer")
    is_chromium = browser.browser_type.name == "chromium"
    # Firefox's driver takes inches for centimetres, and cannot show the printed styles.
    unit = "cm" if is_chromium else "in"
    printed = PdfReader(io.BytesIO(page.pdf(width=f"21{unit}", height=f"29.7{unit}"))).pages
    assert len(printed) <= 3 and "Made with catchment" in printed[-1].extract_text()
    if not is_chromium:
        return
    page.set_viewport_size({"width": 690, "height": 1000})
    page.emulate_media(media="print")
    expect(page.locator("canvas")).to_be_hidden()
    expect(page.locator(".labels text").first).to_be_visible()
    expect(page.locator("#ground")).to_have_css("transform", "none")
    assert page.evaluate("() => document.documentElement.scrollWidth") <= 690


def test_without_coordinates_there_are_tables_and_a_bound(report):
    page = report("solve", "tariffs")
    expect(page.locator("#map")).to_have_count(0)
    expect(page.locator("header")).to_contain_text("this one is optimal")
    page.locator("table.terminals tbody tr").first.click()
    expect(page.locator("tr.selected")).to_have_count(2)


def test_a_sweep_is_charted_above_its_bound(report):
    page = report("sweep", "tariffs", "--terminals", "3..6")
    found, bound = (
        [tuple(map(float, it.split(","))) for it in page.get_attribute(line, "points").split()]
        for line in (".found", ".bound")
    )
    assert len(found) == 4 and bound
    assert all(y >= dict(found)[x] for x, y in bound)
    expect(page.locator(".chart .best")).to_have_count(1)
