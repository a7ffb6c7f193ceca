from playwright.sync_api import expect

from tests.support.api import token_for
from tests.support.browser import screenshot


def test_the_reference_opens_without_a_login_and_can_call_the_api(committed_world, site, windows):
    page, addresses = windows.open(site), []
    page.on("request", lambda request: addresses.append(request.url))
    page.set_default_timeout(90_000)  # the first request makes the schema
    page.goto("/api/v1/docs/")

    page.get_by_role("button", name="Authorize").click()
    page.locator(".auth-container input").fill(token_for(committed_world.maker))
    page.get_by_role("button", name="Apply credentials").click()
    page.get_by_role("button", name="Close", exact=True).last.click()
    page.get_by_text("Say whom this token acts as").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute", exact=True).click()
    expect(page.locator(".live-responses-table")).to_contain_text('"username": "maker"')

    page.get_by_text("Write a draft", exact=True).click()
    expect(page.get_by_text("payee_bank_code").first).to_be_visible()
    screenshot(page, "api-reference")
    assert all(address.startswith((site, "blob:", "data:")) for address in addresses)
