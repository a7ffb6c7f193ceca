from dataclasses import replace
from datetime import date, time
from decimal import Decimal

import pytest

from accounting.rules import dividends, registrar_table
from accounting.rules.dividends import Cover
from accounting.rules.payouts import Debt
from accounting.rules.settlement import Stream, missing_dates, parse_part, period_of
from funds.rules.calendar import Basis, Calendar, Year
from funds.rules.presets import PRESETS, Preset
from funds.rules.vocabulary import Kind
from tests.support.refusals import refused
from tests.support.settlement import november, plan
from tests.support.world import PAYEE, TODAY, at

NATIONAL_DAY = frozenset(date(2026, 10, n) for n in range(1, 8))
CALENDAR = Calendar({2026: Year(NATIONAL_DAY, frozenset(), frozenset())}, Basis.EXCHANGE)
STANDARD = PRESETS[Preset.STANDARD]
HEADER = "申请日期,直销申购款,代销申购款,转换转入款,赎回款,赎回费,转换转出款,转换费\n"


def debt(terms=STANDARD):
    return Debt(
        kind=Kind.REDEMPTION,
        amount=Decimal("100.00"),
        due_date=TODAY,
        payee=PAYEE,
        purpose="赎回款",
        reference="NS",
        paid_by=terms.net_redemption_paid_by,
    )


def cover(unit_value, per_ten_units="0.5000", pending="0", valued=TODAY):
    return Cover(
        plan=plan(per_ten_units=Decimal(per_ten_units)),
        valuation_date=valued,
        unit_value=Decimal(unit_value),
        units=Decimal("100000000.00"),
        pending_per_unit=Decimal(pending),
    )


def test_a_day_needs_the_figures_of_each_streams_trade_date_across_a_holiday():
    missing = missing_dates(STANDARD, CALENDAR, date(2026, 10, 9), {date(2026, 9, 30)})

    assert missing == [date(2026, 9, 29), date(2026, 10, 8)]


@pytest.mark.parametrize(
    ("changes", "now", "slot"),
    [
        ({}, "2026-11-13 16:00", (TODAY, time(15))),
        ({}, "13:00:00", (TODAY, time(15))),
        ({}, "13:00:01", (TODAY, None)),
        ({}, "16:59", (TODAY, None)),
        ({}, "17:00", (november(17), None)),
        ({"reject_past_cutoff": True}, "15:00:01", (november(17), None)),
        ({}, "2026-11-21 10:00", (november(23), time(15))),
    ],
)
def test_a_debt_is_raised_for_the_earliest_time_that_can_still_be_kept(changes, now, slot):
    content = debt().content(replace(STANDARD, **changes), CALENDAR, at(now))

    assert (content.payment_date, content.arrive_by) == slot


def test_an_instruction_must_pay_the_debt_as_its_kind_and_not_early():
    right = {"kind": Kind.REDEMPTION, "amount": Decimal(100), "payee": PAYEE, "payment_date": TODAY}
    for change, key in [
        ({}, "settlement_matches"),
        ({"amount": Decimal("99.99")}, "settlement_mismatch"),
        ({"kind": Kind.OTHER}, "settlement_mismatch/payee"),
        ({"payee": replace(PAYEE, payee_account="1")}, "settlement_mismatch/payee"),
        ({"payment_date": november(13)}, "settlement_mismatch/early"),
    ]:
        assert debt().judge(**right | change).key == key


def test_a_part_may_be_zero_but_never_negative_or_rounded():
    assert [str(parse_part(each)) for each in ("0", "０.00", "1,200.5")] == [
        "0.00",
        "0.00",
        "1200.50",
    ]
    for text in ("-1", "0.001", "NaN"):
        with refused("invalid_amount"):
            parse_part(text)


def test_a_period_runs_forward_for_at_most_a_year():
    usual = (november(2), november(30))
    assert period_of(usual, until=date(2026, 3, 29)) == (date(2026, 3, 1), date(2026, 3, 29))
    assert period_of(usual, since=date(2024, 1, 1)) == (date(2024, 1, 1), date(2025, 1, 1))
    for since in (november(20), date(2025, 1, 1)):
        with refused("invalid_period"):
            period_of(usual, since, november(19))


def test_a_table_in_ten_thousands_is_read_exactly():
    content = f"单位：万元\n{HEADER}2026-11-13,12.5,0,0,3.000001,0,0,0\n".encode("gb18030")

    (row,) = registrar_table.read_figures(content, CALENDAR, TODAY).records

    figures = registrar_table.figures_in(row)
    assert (figures.of(Stream.DIRECT_SUBSCRIPTIONS), figures.of(Stream.REDEMPTIONS)) == (
        Decimal("125000.00"),
        Decimal("30000.01"),
    )


def test_a_tables_bad_cells_are_each_marked():
    rows = ["2026-11-12,1,0,0,-5,0,0,0", "2026-11-12,1,0,0,0,0,0,0", "2026-11-14,1,0,0,0,0,0,0"]
    rows += ["2026-11-17,1,0,0,0,0,0,0", "2026-11-11,1,,0,0,0,0,0"]

    table = registrar_table.read_figures((HEADER + "\n".join(rows)).encode(), CALENDAR, TODAY)

    assert [(each.row, each.column, each.cause.ground.key) for each in table.problems] == [
        (2, "赎回款", "invalid_amount/range"),
        (3, "申请日期", "invalid_trade_date/repeated"),
        (4, "申请日期", "invalid_trade_date/closed"),
        (5, "申请日期", "invalid_trade_date"),
        (6, "代销申购款", "required"),
    ]


@pytest.mark.parametrize(
    ("found", "code"),
    [
        (cover("1.0500"), None),
        (cover("1.0499"), "below_par"),
        (cover("1.0500", "0.5001"), "below_par"),
        (cover("1.0800", pending="0.0301"), "below_par"),
        (cover("2.0000", valued=date(2026, 10, 30)), "valuation_missing"),
        (None, "valuation_missing"),
    ],
)
def test_a_dividend_may_reach_par_and_not_pass_it(found, code):
    objection = dividends.objection(plan(), STANDARD, found, TODAY)

    assert (objection and objection.code) == code


def test_terms_can_lift_the_floor_at_par():
    terms = replace(STANDARD, dividend_keeps_par=False)

    assert dividends.objection(plan(), terms, cover("1.0100"), TODAY) is None


def test_a_plan_is_refused_by_the_field_at_fault():
    zero = Decimal(0)
    for terms, changes, field, code in [
        (STANDARD, {"share_class": "AB"}, "share_class", "invalid_share_class"),
        (STANDARD, {"per_ten_units": Decimal("0.00001")}, "per_ten_units", "invalid_dividend"),
        (
            STANDARD,
            {"cash_amount": zero, "reinvested_amount": zero},
            "cash_amount",
            "invalid_dividend",
        ),
        (STANDARD, {"record_date": november(15)}, "record_date", "not_working_day"),
        (STANDARD, {"payment_date": november(16)}, "payment_date", "invalid_dividend"),
        (PRESETS[Preset.ABC], {}, "cash_amount", "no_cash_dividend"),
    ]:
        with refused(code) as caught:
            plan(**changes).check(terms, CALENDAR, TODAY)
        assert caught.value.field == field
