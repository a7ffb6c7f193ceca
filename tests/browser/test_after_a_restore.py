import pytest
from playwright.sync_api import expect

from tests.support.browser import at_both_widths
from tests.support.recovery import restored


def state_balance(page, balance):
    page.locator("#balances input.amount").fill(balance)
    page.fill("#balance-evidence", "网银余额查询")
    page.check("#balance-asked")
    with page.expect_navigation():
        page.click("#balances button")


@pytest.mark.long
def test_two_operators_find_a_payment_and_resume_the_fund(committed_world, visit):
    world = committed_world
    paid, _unpaid = world.confirmed("1250000.00"), world.judged("80000.00")
    pause = restored(world)
    first = visit(world.operator, "/desk/")

    first.click("#paused a")
    at_both_widths(first, "restore-funds")
    first.get_by_role("link", name=world.fund.code).click()
    state_balance(first, "48,750,000.00")
    expect(first.locator("#balances .alert")).to_contain_text("少 1,250,000.00")
    first.get_by_label(paid.number).fill("HVPS0001")
    first.fill("#record-evidence", "当日付款明细第 3 行")
    first.click("button[value=record]")
    expect(first.locator("#waiting")).to_contain_text("HVPS0001")
    at_both_widths(first, "restore-checklist")

    second = visit(world.reviewer, pause.get_absolute_url(), language="en")
    at_both_widths(second, "restore-checklist-en")
    second.get_by_label(paid.number).check()
    second.click("button[value=approve]")
    expect(second.locator("#balances")).to_contain_text("48,750,000.00")
    state_balance(first, "48,750,000.00")
    second.reload()
    state_balance(second, "48,750,000.00")

    expect(second.locator("h1")).to_contain_text("Payments resumed")
    expect(second.locator("#paused")).to_have_count(0)
