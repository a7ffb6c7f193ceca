import pytest
from playwright.sync_api import expect

from instructions.services import querying
from tests.support.browser import PHONE, screenshot
from tests.support.receivers import Receiver, deliver
from tests.support.world import STRANGER, seen


def test_the_bell_and_the_inbox_follow_what_happens(committed_world, visit):
    world = committed_world
    assert world.fund
    page = visit(world.checker, "/inbox/")
    page.get_by_role("button", name="全部标为已读").click()
    expect(page.locator("#bell .count")).to_have_count(0)

    world.move_to("09:41")
    for _n in range(5):
        world.submitted()
    world.judged("50000100.00")
    held = world.judged(payee=STRANGER)
    querying.raise_query(actor=world.operator, seen=seen(held), text="请补充该笔交易的成交单。")
    expect(page.locator("#bell .count")).to_have_text("4")
    screenshot(page, "inbox")
    screenshot(visit(world.checker, "/inbox/", size=PHONE), "inbox-phone")

    page.get_by_role("button", name="标为已读", exact=True).first.focus()
    page.keyboard.press("Enter")
    expect(page.locator("#bell .count")).to_have_text("3")


@pytest.mark.long
def test_an_administrator_starts_a_webhook_and_retries_a_failure(committed_world, visit):
    world, receiver = committed_world, Receiver()
    try:
        page = visit(world.admin, "/inbox/webhooks/")
        page.locator("summary", has_text="添加推送地址").click()
        page.select_option("#id_firm", "MGR")
        page.fill("#id_name", "估值系统")
        page.fill("#id_address", receiver.address)
        page.fill("#id_code", world.next_code(world.admin))
        page.keyboard.press("Enter")
        page.get_by_role("button", name="生成签名密钥").click()
        expect(page.locator("#new-secret")).to_contain_text("whsec_")
        screenshot(page, "webhooks")

        page.get_by_role("button", name="发送测试事件").click()
        expect(page.get_by_text("测试事件将在几秒内发出")).to_be_visible()
        receiver.status = 502
        deliver()
        page.get_by_role("link", name="发送失败").click()
        expect(page.get_by_text("HTTP 502")).to_be_visible()
        screenshot(page, "deliveries")
        screenshot(visit(world.admin, "/inbox/deliveries/", size=PHONE), "deliveries-phone")

        receiver.status = 200
        page.get_by_role("button", name="立即重试").click()
        expect(page.get_by_text("已重新排队 1 条")).to_be_visible()
        deliver()
        expect(page.get_by_text("没有发送失败的通知")).to_be_visible()
    finally:
        receiver.stop()
