from decimal import Decimal

import pytest
from playwright.sync_api import expect

from accounting.services import valuations
from funds.rules.presets import Preset
from tests.support.browser import at_both_widths
from tests.support.valuations import figures, name_fee_payee, working_days


@pytest.mark.long
def test_a_difference_is_found_and_a_fee_followed_to_its_draft(committed_world, visit):
    world = committed_world
    fund = world.fund = world.add_fund(Preset.MINSHENG)
    assets = {"A": "786000000.00", "C": "301000000.00"}
    days = [
        figures(day, assets, unit_value=Decimal("1.25") + Decimal(n * 37 % 11) / 1000)
        for n, day in enumerate(working_days("2026-09-30", "2026-11-02"))
    ]
    valuations.enter(actor=world.maker, figures={fund.code: days})
    valuations.enter(actor=world.operator, figures={fund.code: days[:-1]})
    name_fee_payee(world, "management", "2026-10")

    operator = visit(world.operator, "/valuations/")
    at_both_widths(operator, "valuation-review")
    operator.get_by_role("link", name="2026-11-02").click()
    operator.get_by_role("link", name="录入净值").click()
    operator.fill("#id_total_assets", "1,087,000,000.00")
    for n, each in enumerate(days[-1].classes.values()):
        operator.fill(f"#id_net_assets_{n}", str(each.net_assets - n * 900_000))
        operator.fill(f"#id_units_{n}", str(each.units))
    at_both_widths(operator, "valuation-form")
    operator.keyboard.press("Enter")
    expect(operator.locator("tbody .badge.bad")).to_have_text("估值错误，须报告监管机构")
    at_both_widths(operator, "valuation-day")
    operator.goto(f"/funds/{fund.code}/valuations/?month=2026-10")
    at_both_widths(operator, "valuation-month")
    operator.get_by_role("link", name="导入净值").click()
    at_both_widths(operator, "valuation-import")

    maker = visit(world.maker, f"/funds/{fund.code}/fees/")
    at_both_widths(maker, "fees")
    maker.get_by_role("link", name="管理费").click()
    expect(maker.locator("tfoot")).to_contain_text("1,107,846.69")
    at_both_widths(maker, "fee-statement")
    maker.get_by_role("button", name="生成费用指令").click()
    expect(maker.locator("main")).to_contain_text("2026-10 管理费")
