from playwright.sync_api import expect

from tests.support.browser import DESKTOP, PHONE, screenshot
from tests.support.world import PAYEE

LABEL = "(cell) => getComputedStyle(cell, '::before').content"


def test_a_wide_table_shows_every_cell_and_button_under_its_heading(committed_world, visit):
    world = committed_world
    page = visit(world.maker, f"/funds/{world.fund.code}/payees/", language="en", size=PHONE)
    bank = page.locator("td", has_text=PAYEE.payee_bank)

    screenshot(page, "payees-as-records")
    assert bank.evaluate(LABEL) == '"Payee bank"'
    expect(page.locator("summary", has_text="Remove payee")).to_be_in_viewport(ratio=1)

    page.set_viewport_size({"width": DESKTOP[0], "height": DESKTOP[1]})
    expect(page.get_by_role("columnheader", name="Payee bank")).to_be_visible()
    assert bank.evaluate(LABEL) == "none"


def test_the_longest_menu_and_row_of_tabs_fit_a_desktop_in_english(committed_world, visit):
    world = committed_world
    page = visit(world.operator, f"/funds/{world.fund.code}/", language="en")

    screenshot(page, "fund-in-english")
    assert len({tab.bounding_box()["y"] for tab in page.locator(".page-tabs a").all()}) == 1
