import pytest
from playwright.sync_api import expect

from tests.support.browser import PHONE, screenshot
from tests.support.settlement import send_figures, sent_dividend, start_settling, totals
from tests.support.valuations import agree_values


@pytest.mark.long
def test_the_last_figures_complete_a_day_and_a_dividend_passes_its_review(committed_world, visit):
    world = committed_world
    start_settling(world)
    owed = {"redemptions": "8472913.56", "redemption_fees": "31773.43", "switches_in": "215000"}
    send_figures(world, totals(11, **owed), totals(12, agency_subscriptions="2418730.15", **owed))
    agree_values(world, {"2026-11-13": "112340000.00"}, unit_value="1.1234")
    dividend = sent_dividend(world)
    address = f"/funds/{world.fund.code}/settlement/"

    page = visit(world.maker, address)
    page.get_by_role("link", name="2026-11-13").click()
    page.get_by_label("直销申购款").fill("1,860,000")
    screenshot(page, "settlement-figures")
    page.locator("form[action$='/send/'] button").click()
    expect(page.locator("summary", has_text="2026-11-16")).to_contain_text("-4,010,956.84")
    screenshot(page, "settlement-days")

    phone = visit(world.operator, address, size=PHONE)
    assert phone.evaluate("document.documentElement.scrollWidth") <= PHONE[0]
    screenshot(phone, "settlement-days-phone")

    review = visit(world.operator, dividend.get_absolute_url())
    review.locator("summary", has_text="复核通过").click()
    screenshot(review, "dividend-review")
    review.get_by_role("button", name="复核通过").last.click()
    expect(review.get_by_text(f"{world.fund.code}-000002").first).to_be_visible()
    review.get_by_role("link", name="返回列表").click()
    screenshot(review, "dividends")
