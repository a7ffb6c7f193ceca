"""Takes a statement to a signed-off day in a browser, in either language."""

from playwright.sync_api import expect


def import_statement(page, path):
    """As an operator. A file of one account leaves the page on its last day."""
    page.goto("/reconciliation/")
    page.set_input_files("#import-statement input[type=file]", path)
    with page.expect_navigation():
        page.click("#import-statement button")
    expect(page.locator(".alert.success")).to_be_visible()


def open_day(page, fund_code, date):
    page.goto(f"/funds/{fund_code}/reconciliation/")
    with page.expect_navigation():
        page.locator("#days").get_by_role("link", name=str(date)).click()


def sign_off(page, fund_code, date):
    """For the side of whoever is logged in."""
    open_day(page, fund_code, date)
    with page.expect_navigation():
        page.click("#sign-off button")
    expect(page.locator(".alert.success")).to_be_visible()


def expect_standing(page, standing):
    """On a day's page: `breaks`, `to_sign`, `awaits_manager`, `reconciled` and so on."""
    expect(page.locator("#standing")).to_have_attribute("data-standing", standing)


def expect_matched(page, matched, lines):
    expect(page.locator("#matched")).to_have_text(f"{matched} / {lines}")
