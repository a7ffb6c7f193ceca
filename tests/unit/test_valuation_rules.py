from datetime import date
from decimal import Decimal

import pytest

from accounting.rules.valuation_tables import read_valuations
from accounting.rules.valuations import (
    ClassFigures,
    DayFigures,
    compare,
    completed,
    seven_day_yield,
    unit_value,
    week_ending,
)
from tests.support.refusals import refused

DAY = date(2026, 11, 13)


def day(net_assets, units="1000000", *, income=None, total="9000000", name="A", stated=None):
    figures = ClassFigures(
        Decimal(net_assets), Decimal(units), stated and Decimal(stated), income and Decimal(income)
    )
    return completed(DayFigures(DAY, Decimal(total), {name: figures}), money_style=bool(income))


def test_a_unit_value_is_rounded_half_up():
    assert unit_value(Decimal("100005.00"), Decimal(100000)) == Decimal("1.0001")
    assert unit_value(Decimal("100004.99"), Decimal(100000)) == Decimal("1.0000")


@pytest.mark.parametrize(
    ("manager", "severity"),
    [
        (day("2000049.99"), None),
        (day("2000050"), "error"),
        (day("2004900"), "error"),
        (day("2005000"), "report"),
        (day("1995000"), "report"),
        (day("2009900"), "report"),
        (day("2010000"), "announce"),
        (day("1990000"), "announce"),
        (day("4000000", "2000000"), "error"),  # the same unit value, on twice the assets
        (day("2000000", name="C"), "error"),
        (day("2000000", total="9000899.99"), None),
        (day("2000000", total="9000900"), "error"),
    ],
)
def test_a_difference_is_graded_at_the_exact_thresholds(manager, severity):
    assert compare(manager, day("2000000"), money_style=False).severity == severity


@pytest.mark.parametrize(
    ("net_assets", "income", "severity"),
    [
        ("1000000", "0.4512", None),
        ("1000000", "0.9999", "error"),
        ("1002499.99", "0.4512", "error"),
        ("1002500", "0.4512", "report"),
        ("1005000", "0.4512", "announce"),
    ],
)
def test_a_money_style_fund_is_graded_on_net_assets(net_assets, income, severity):
    manager, custodian = day(net_assets, net_assets, income=income), day("1000000", income="0.4512")

    assert compare(manager, custodian, money_style=True).severity == severity


def test_the_seven_day_yield_needs_every_calendar_day():
    incomes = dict.fromkeys(week_ending(DAY), Decimal("0.4500")) | {DAY: Decimal("0.5200")}

    assert seven_day_yield(incomes, DAY) == Decimal("1.679")  # 0.46 × 365 ÷ 10,000
    assert seven_day_yield(incomes, date(2026, 11, 12)) is None


def test_figures_that_cannot_be_right_are_refused():
    for code, figures in [
        ("invalid_figure", {"net_assets": "-1"}),
        ("invalid_figure", {"net_assets": "1.005"}),
        ("invalid_figure", {"net_assets": "NaN"}),
        ("invalid_figure", {"net_assets": "1e40"}),
        ("invalid_figure", {"net_assets": "1000", "units": "0"}),
        ("invalid_figure", {"net_assets": "9000000.01"}),
        ("invalid_share_class", {"net_assets": "1000", "name": "AB"}),
        ("unit_value_disagrees", {"net_assets": "1000050", "stated": "1.0000"}),
    ]:
        with refused(code):
            day(**figures)


def test_a_table_is_read_by_fund_day_and_class_with_each_fault_on_its_row():
    def read(*rows):
        header = "基金代码,净值日期,份额类别,基金资产总值,基金资产净值,基金份额,份额净值"
        return read_valuations(
            "\n".join([header, *rows]).encode(),
            funds=["000011"],
            check=lambda code, figures: completed(figures, money_style=False),
        )

    good = read("11,2026-11-13,A类,900,200,100,2", "11,2026-11-13,c,,300,100,")
    assert not good.table.problems
    assert [(d.net_assets, list(d.classes)) for d in good.figures["000011"]] == [(500, ["A", "C"])]

    bad = read(
        *("11,2026-11-13,A,900,200,100,2", "11,2026-11-13,C,900,300,100,3.1"),
        *("11,2026-11-12,A,900,200,100,2", "11,2026-11-12,A,901,200,100,2"),
        "12,2026-11-12,A,900,200,100,2",
    )
    assert [(each.row, each.column) for each in bad.table.problems] == [
        (3, "份额净值"),
        (5, "基金资产总值"),
        (5, "净值日期"),
        (6, "基金代码"),
    ]
