"""The pages of each kind of study, on a desk and on a phone, by touch, by keyboard and in print."""

import re

import pytest
from playwright.sync_api import expect
from test_report import FIXTURES, on_screen, terminal, view

PHONE, DESK = (390, 800), (1280, 800)
PAGES = {
    "network": (["solve", "manufacturer"], r"It costs \$[\d,]+ per year.*No design costs less"),
    "score": (
        ["score", "manufacturer"],
        r"would save \$[\d,]+.*Close .*Open .*No design costs less",
    ),
    "scenarios": (["compare", "manufacturer"], r"The robust choice is .*At worst"),
    "years": (
        ["solve", FIXTURES / "manufacturer-years.toml"],
        r"In 20\d\d it opens .*from 2027 to 2030.*No design costs less",
    ),
    "routes": (["solve", "vans"], r"Delivery takes \d+ routes.*not proved"),
}


@pytest.mark.parametrize("size", [PHONE, DESK])
@pytest.mark.parametrize("kind", PAGES)
def test_the_first_screen_carries_the_decision_and_the_page_fits(report, kind, size):
    command, says = PAGES[kind]
    page = report(*command, size=size)
    expect(page.locator("header")).to_contain_text(re.compile(says, re.DOTALL))
    expect(page.locator("header")).to_be_in_viewport(ratio=1)
    assert page.evaluate("() => document.documentElement.scrollWidth") <= size[0]
    assert str(FIXTURES) not in page.content()


def test_a_score_has_its_bridge_and_both_networks_on_one_map(report):
    page = report("score", "manufacturer", scripts=False)
    steps = page.locator("#bridge td:first-child")
    expect(steps).to_have_text(["As shipped", "Reassigned", "Relocated", "Redesign"])
    assert {"Denver", "Dallas", "Toledo plant"} <= {
        it.removesuffix(" (closes)") for it in page.locator(".labels text").all_text_contents()
    }


def test_a_product_can_be_taken_off_the_map(report):
    page = report("solve", "manufacturer")
    flows = page.locator("#map [data-product]:not(.off)")
    before = flows.count()
    page.get_by_label("Drinks").uncheck()
    assert 0 < flows.count() < before


def test_without_coordinates_every_customer_is_listed(report):
    page = report("solve", "tariffs")
    expect(page.locator("#customers tbody tr:visible")).to_have_count(30)
    expect(page.locator("body")).to_contain_text("cannot close")


def test_routes_are_listed_with_load_and_hours(report):
    page = report("solve", "vans")
    routes = int(re.search(r"takes (\d+) routes", page.locator("header").text_content())[1])
    expect(page.locator("#tours tbody tr")).to_have_count(routes)
    expect(page.locator("#tours thead").first).to_contain_text(re.compile("Load.*Hours"))


def test_on_a_phone_the_card_leaves_the_map_free_and_closes(report, browser):
    page = report("solve", "illinois", size=PHONE, touch=True)
    page.evaluate("() => document.querySelector('.tools').scrollIntoView()")
    # Firefox's driver sends no touches.
    tap = page.touchscreen.tap if browser.browser_type.name == "chromium" else page.mouse.click
    tap(*on_screen(page, terminal(page, "Chicago")["at"]))
    expect(page.locator("#card")).to_contain_text("Chicago")
    card, shown = page.locator("#card").bounding_box(), page.locator("#map").bounding_box()
    assert card["y"] >= shown["y"] + shown["height"]
    expect(page.locator("canvas")).to_have_css("touch-action", "none")
    page.click("#dismiss")
    expect(page.locator("#card")).to_be_hidden()


def test_many_terminals_are_found_and_sorted_by_keyboard(report):
    page = report("solve", "usa", "--terminals", 150, size=DESK)
    assert page.locator("[tabindex='0']").count() < 10
    page.fill("#find", "denver")
    page.press("#find", "Enter")
    expect(page.locator("#card")).to_be_in_viewport()
    chosen = terminal(page, page.locator(".beside tr.selected td").first.text_content())
    for _ in range(3):
        page.click("#closer")
    (x, _), box = on_screen(page, chosen["at"]), page.locator("canvas").bounding_box()
    assert view(page)[2] == 8 and x == pytest.approx(box["x"] + box["width"] / 2, abs=2)
    page.locator(".beside th").first.press("Space")
    expect(page.locator(".beside th").first).to_have_attribute("aria-sort", "ascending")
    page.keyboard.press("Escape")
    expect(page.locator("#card")).to_be_hidden()
