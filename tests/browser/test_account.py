from playwright.sync_api import expect

from tests.support.browser import screenshot


def test_a_token_is_shown_once_after_a_one_time_code(committed_world, visit):
    maker = committed_world.maker
    page = visit(maker, "/account/")

    page.locator("details:has(#id_token-name) > summary").click()
    page.fill("#id_token-name", "估值系统")
    page.fill("#id_token-code", committed_world.next_code(maker))
    page.keyboard.press("Enter")

    expect(page.locator("#new-token")).to_contain_text("tg_")
    screenshot(page, "account")
    page.goto("/account/")
    expect(page.get_by_text("估值系统")).to_be_visible()
    expect(page.locator("#new-token")).to_have_count(0)
