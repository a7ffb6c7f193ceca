from datetime import date
from decimal import Decimal

import pytest
from playwright.sync_api import expect

from funds.rules.vocabulary import Kind
from portal.evidence import tasks as evidence_tasks
from tests.support.browser import at_both_widths
from tests.support.supervision import list_parties, valued_at
from tests.support.world import STRANGER


@valued_at()
@pytest.mark.long
def test_a_shortfall_is_seen_cured_and_found_by_the_auditor(committed_world, ring, visit):
    world = committed_world
    paid = world.executed("8200000")
    list_parties(world)
    world.judged("1500000", kind=Kind.IPO)
    world.judged("360000", payee=STRANGER)
    world.judged("18000000", payment_date=date(2026, 11, 18), kind=Kind.DEPOSIT)
    world.judged("30000000", payment_date=date(2026, 11, 24), kind=Kind.REDEMPTION)
    fund = f"/funds/{world.fund.code}/"

    maker = visit(world.maker, "/funds/")
    at_both_widths(maker, "fund-list")
    maker.get_by_role("link", name=world.fund.name).click()
    expect(maker.locator("#fund-overview .alert")).to_contain_text("8,060,000.00")
    at_both_widths(maker, "fund-overview")
    for tab in ("ledger", "terms", "payees"):
        maker.click(f'.page-tabs a[href="{fund}{tab}/"]')
        if tab == "payees":
            for name, value in vars(STRANGER).items():
                maker.fill(f"#id_{name}", value)
            maker.keyboard.press("Enter")
            expect(maker.locator(".awaiting")).to_contain_text(STRANGER.payee_name)
        at_both_widths(maker, f"fund-{tab}")
    maker.goto(fund)

    operator = visit(world.operator, f"{fund}cash/")
    operator.select_option("#id_kind", "receipt")
    operator.fill("#id_amount", "9,000,000")
    operator.fill("#id_reference", "HVPS0001")
    operator.keyboard.press("Enter")
    expect(operator.locator(".awaiting")).to_contain_text("玖佰万元整")
    reviewer = visit(world.reviewer, f"{fund}cash/")
    reviewer.click(".awaiting summary.primary")
    at_both_widths(reviewer, "fund-cash")
    reviewer.click(".awaiting button.primary")
    expect(reviewer.locator(".alert.success")).to_be_visible()
    assert world.balance().book == Decimal("50800000.00")
    expect(maker.locator("#fund-overview .alert")).to_have_count(0)

    auditor = visit(world.auditor, "/audit/")
    auditor.fill("#id_number", paid.number)
    auditor.keyboard.press("Enter")
    expect(auditor.locator(".events tbody tr").first).to_contain_text(paid.bank_reference)
    at_both_widths(auditor, "audit-search")
    auditor.locator("[data-row-link]").last.click()
    expect(auditor.locator("aside .good")).to_have_count(2)
    at_both_widths(auditor, "audit-event")
    auditor.goto("/audit/chains/")
    with auditor.expect_navigation():
        auditor.locator(".chains button").first.click()
    evidence_tasks.work()
    expect(auditor.locator(".chains .badge.good")).to_be_visible()
    at_both_widths(auditor, "audit-chains")
    auditor.goto("/audit/timeliness/")
    expect(auditor.locator(".stats")).to_contain_text("80.0%")
    at_both_widths(auditor, "audit-timeliness")

    admin = visit(world.admin, "/calendar/2027/")
    at_both_widths(admin, "calendar")
    admin.click('a[href="/calendar/load/"]')
    admin.fill("#id_holidays", "1月1日至3日\n01-26~02-01\n10-01~10-07")
    admin.fill("#id_make_up_days", "01-23")
    admin.fill("#id_exchange_closures", "01-25")
    admin.click(".year-form button")
    expect(admin.locator("time.no-trading")).to_have_count(1)
    at_both_widths(admin, "calendar-load")
    admin.goto("/calendar/close/")
    admin.fill("#id_day", "2026-11-18")
    admin.fill("#id_reason", "台风")
    admin.click("main button.primary")
    expect(admin.locator("main form .alert")).to_contain_text("18,000,000.00")
    at_both_widths(admin, "calendar-close")
