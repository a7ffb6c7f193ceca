from datetime import timedelta

from playwright.sync_api import expect

from common import clock
from funds.services import credentials
from tests.support.access import PASSWORD
from tests.support.browser import at_both_widths


def test_a_person_is_warned_of_a_timeout_and_loses_nothing_by_it(committed_world, visit, settings):
    world = committed_world
    settings.IDLE_SECONDS = 30 * 60
    credentials.set_password(user=world.maker, password=PASSWORD)
    page = visit(world.maker, "/inbox/")
    page.goto(f"/instructions/new/?fund={world.fund.code}")
    with page.expect_response(lambda response: response.request.method == "POST"):
        page.fill("#id_purpose", "写了一半的用途")
    dialog = page.locator("#timeout")

    def come_back_after(minutes):
        world.move_to(clock.now() + timedelta(minutes=minutes))
        page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")

    come_back_after(29)
    expect(dialog.get_by_text("登录即将超时")).to_be_visible()
    at_both_widths(page, "timeout-warning")
    dialog.get_by_role("button", name="保持登录").click()
    expect(dialog).to_be_hidden()

    come_back_after(31)
    with page.context.expect_page() as opened:
        dialog.get_by_role("link", name="重新登录").click()
    tab = opened.value
    tab.fill("#id_username", "maker")
    tab.fill("#id_password", PASSWORD)
    tab.keyboard.press("Enter")
    tab.fill("#id_code", world.next_code(world.maker))
    tab.keyboard.press("Enter")
    expect(tab.locator("#bell")).to_be_visible()
    tab.close()

    expect(dialog).to_be_hidden()
    with page.expect_navigation() as sent:
        page.locator("#voucher").evaluate("form => HTMLFormElement.prototype.submit.call(form)")
    assert sent.value.status == 200
    expect(page.locator("#id_purpose")).to_have_value("写了一半的用途")
