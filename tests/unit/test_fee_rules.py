import json
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from accounting.rules.fees import AccruedDay, Month, accrue, carriable, payment_window, terms_on
from funds.rules.announced_years import announced_year
from funds.rules.calendar import Basis, Calendar
from funds.rules.terms import Terms
from portal.cli import main
from tests.support.refusals import refused
from tests.support.shared import shared, shared_rows

CALENDAR = Calendar({2026: announced_year(2026)}, Basis.EXCHANGE)
SEPTEMBER, OCTOBER = Month.parse("2026-09"), Month.parse("2026-10")
VALUES = {
    day: Decimal("365000000.00")
    for day in SEPTEMBER.days + OCTOBER.days
    if CALENDAR.is_working_day(day)
}


def one_percent(day):
    return Decimal(1)


def fees_command(capsys, file, *options):
    """Its statement, or else what it complained of."""
    try:
        assert main(["fees", str(file), *options]) == 0
    except SystemExit as stop:
        printed = capsys.readouterr()
        assert (stop.code, printed.out) == (1, "")  # noqa: PT017 - either outcome is returned
        return printed.err
    return json.loads(capsys.readouterr().out)


def test_the_command_gives_every_shared_case_to_the_fen(capsys):
    cases = shared_rows("cases/fees/expected.csv")
    for case in cases:
        options = ["--rate", case["rate_percent"], "--month", case["month"]]
        statement = fees_command(capsys, shared(f"cases/fees/{case['file']}"), *options)

        assert statement["total"] == case["total"]
        assert sum(Decimal(day["amount"]) for day in statement["days"]) == Decimal(case["total"])
        assert len(statement["days"]) == len(Month.parse(case["month"]).days)
    assert cases


def test_the_command_names_what_it_refuses(capsys, tmp_path):
    file, rows = tmp_path / "values.csv", [f"{day},{value}" for day, value in VALUES.items()]
    usual = ["--rate", "1%", "--month", "2026-10"]
    for lines, options, complaint in [
        ([row for row in rows if "10-12" not in row], usual, "net assets of: 2026-10-12."),
        (rows, [*usual, "--calendar", "statutory"], "net assets of: 2026-10-10."),
        ([*rows, rows[0]], usual, "Row 2 already gives this value for 2026-09-01"),
        (["2026-08-31,-1.00", *rows], usual, "Row 2, column"),
        (rows, ["--rate", "NaN", "--month", "2026-10"], "not a percentage"),
        (rows, ["--rate", "120", "--month", "2026-10"], "not a percentage"),
        (rows, ["--rate", "1", "--month", "2026-13"], "year and month"),
        (rows, ["--rate", "1", "--month", "2031-03"], "calendar for 2031"),
    ]:
        file.write_text("\n".join(["日期,基金资产净值", *lines]), encoding="gb18030")
        assert complaint in fees_command(capsys, file, *options)
    assert fees_command(capsys, file, *usual)["total"] == "310000.00"


@pytest.mark.parametrize(
    ("day", "net_assets", "amount"),
    [
        (date(2026, 3, 2), "182.50", "0.01"),  # exactly half a fen
        (date(2026, 3, 2), "182.49", "0.00"),
        (date(2026, 3, 2), "912.50", "0.03"),  # which rounding to even would make 0.02
        (date(2024, 1, 1), "36600000.00", "1000.00"),  # by its own year, not its basis's
        (date(2025, 1, 1), "36500000.00", "1000.00"),
    ],
)
def test_each_day_is_rounded_half_up_to_the_fen(day, net_assets, amount):
    assert AccruedDay(day, Decimal(net_assets), day, Decimal(1)).amount == Decimal(amount)


def test_a_holiday_accrues_on_the_last_value_before_it_and_no_older_one_stands_in():
    days = accrue(OCTOBER, VALUES, one_percent, CALENDAR).days
    assert [day.net_assets_date.day for day in days[:12]] == [30] * 8 + [8, 9, 9, 9]

    gaps = {day: value for day, value in VALUES.items() if day.day != 30}
    accrual = accrue(OCTOBER, gaps, one_percent, CALENDAR)
    assert accrual.missing == [date(2026, 9, 30), date(2026, 10, 30)]
    assert accrual.estimate == 310000
    with refused("missing_data"):
        accrual.total()


def test_a_first_month_is_short_only_where_the_first_valuation_date_is_known():
    first = date(2026, 10, 20)
    values = {day: value for day, value in VALUES.items() if day >= first}

    assert accrue(OCTOBER, values, one_percent, CALENDAR, first).total() == 110000
    assert accrue(SEPTEMBER, values, one_percent, CALENDAR, first).total() == 0
    assert accrue(OCTOBER, values, one_percent, CALENDAR).missing[0] == date(2026, 9, 30)


def test_new_terms_count_from_the_day_after_their_approval():
    old, new = Terms(custody_rate=Decimal(2)), Terms(custody_rate=Decimal(1))
    versions = [(date(2026, 10, 5), old), (date(2026, 10, 20), new)]

    found = [terms_on(date(2026, 10, day), versions) for day in (1, 20, 21)]

    assert found == [old, old, new]


def test_the_window_is_the_first_working_days_of_the_next_month():
    three = replace(Terms(), fee_payment_days=3)

    assert payment_window(SEPTEMBER, Terms(), CALENDAR) == (date(2026, 10, 8), date(2026, 10, 14))
    assert payment_window(SEPTEMBER, three, CALENDAR).last == date(2026, 10, 12)
    assert payment_window(Month.parse("2026-12"), three, CALENDAR) is None


def test_an_overpayment_larger_than_a_month_is_taken_back_over_several():
    found = [carriable(Decimal(amount), Decimal(100)) for amount in ("500", "-30", "-500")]

    assert found == [500, -30, Decimal("-99.99")]
    assert carriable(Decimal(-5), Decimal(0)) == 0
