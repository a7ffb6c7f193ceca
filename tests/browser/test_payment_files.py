import pytest
from playwright.sync_api import expect

from banking import tasks
from tests.support.browser import at_both_widths
from tests.support.rail import Bank, says


@pytest.mark.long
def test_an_operator_follows_payments_from_release_to_a_resolved_exception(
    committed_world, visit, settings, tmp_path
):
    world = committed_world
    bank = Bank(world, settings, tmp_path)
    paid, odd = bank.released(2)
    failed = world.confirmed()
    page = visit(world.reviewer, f"/instructions/{failed.pk}/")
    page.get_by_role("button", name="执行").click()
    expect(page.locator("#released")).to_contain_text("已放行")
    tasks.send_payments()
    file = world.fund.payment_files.get()
    bank.answer(file, group=says("ACCP"))
    content = bank.pain002(
        file,
        says("ACSC", paid, bank_reference="HVPS20261116001"),
        says("ACSC", odd, amount=odd.amount + 1),
        says("RJCT", failed, "BE01"),
    )

    page.goto("/bank/answers/")
    at_both_widths(page, "bank-answers")
    upload = {"name": "回执.xml", "mimeType": "text/xml", "buffer": content}
    page.locator("input[type=file]").set_input_files(upload)
    page.get_by_role("button", name="上传回执").click()
    expect(page.get_by_text("已转记账")).to_be_visible()
    world.work()
    at_both_widths(page, "bank-answer")
    page.get_by_role("link", name=failed.number).click()
    expect(page.locator("#reasons")).to_contain_text("收款户名与账号不符")
    at_both_widths(page, "bank-instruction")
    page.get_by_role("link", name=str(file)).click()
    at_both_widths(page, "bank-file")
    page.get_by_role("link", name="回执金额或币种不符").click()
    page.get_by_label("处理说明").fill("已电话核实，回执金额有误，另行申报。")
    at_both_widths(page, "bank-exception")
    page.get_by_role("button", name="办结异常").click()
    expect(page.get_by_text("没有待处理的异常。")).to_be_visible()
    page.get_by_role("link", name="已办结的异常").click()
    at_both_widths(page, "bank-exceptions")
    page.locator("#bank-tabs").get_by_role("link", name="支付文件").click()
    at_both_widths(page, "bank-files")
