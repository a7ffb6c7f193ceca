import pytest
from playwright.sync_api import expect

from ledger.models import CashRequest
from ledger.services import requests
from tests.support import reconciliation_pages as pages
from tests.support.browser import PHONE, screenshot
from tests.support.statements import camt053, debit_for, line
from tests.support.world import PAYEE, TODAY


@pytest.mark.long
def test_a_statement_with_breaks_ends_as_a_reconciled_day(committed_world, visit, tmp_path):
    world, code = committed_world, committed_world.fund.code
    paid = debit_for(
        world.executed("1250000.00"), counterparty_name=PAYEE.payee_name, reference="HV1"
    )
    charge = line("-25.00", description="汇划手续费", reference="YW2")
    stray = line("-52300.00", description="委托收款", counterparty_name="样本信息服务有限公司")
    (path := tmp_path / "statement.xml").write_bytes(camt053(world.fund, paid, charge, stray))
    page = visit(world.operator)

    pages.import_statement(page, path)
    pages.expect_standing(page, "breaks")
    pages.expect_matched(page, 1, 3)
    expect(page.locator("#sign-off")).to_have_count(0)
    screenshot(page, "reconciliation-day")
    page.goto("/reconciliation/")
    screenshot(page, "reconciliation-overview")
    for name, path in {
        "fund": f"/funds/{code}/reconciliation/",
        "breaks": "/reconciliation/breaks/",
        "statements": "/reconciliation/statements/",
    }.items():
        page.goto(path)
        screenshot(page, f"reconciliation-{name}")
    page.locator("[data-row-link]").click()
    screenshot(page, "reconciliation-statement")

    pages.open_day(page, code, TODAY)
    page.locator("#breaks").get_by_role("link", name="-25.00").click()
    screenshot(page, "reconciliation-break")
    page.click("#enter-proposal")
    expect(page.locator(".alert.success")).to_be_visible()
    requests.approve(actor=world.reviewer, request_id=CashRequest.objects.get(kind="charge").pk)
    pages.open_day(page, code, TODAY)
    page.locator("#breaks").get_by_role("link", name="-52,300.00").click()
    page.click(".step summary")
    page.fill("#id_explain-reason", "银行误扣，明日冲正。")
    with page.expect_navigation():
        page.click(".step button")

    pages.sign_off(page, code, TODAY)
    phone = visit(world.checker, size=PHONE)
    pages.sign_off(phone, code, TODAY)
    pages.expect_standing(phone, "reconciled")
    screenshot(phone, "reconciliation-day-phone")
