"""Accrue a month's fee from a table of dates and net assets. Needs no database."""

import json
import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from datetime import date
from decimal import Decimal
from pathlib import Path

from common.file_checks import LARGEST_FILE
from common.phrases import Figures, plain
from common.refusals import Refusal
from common.text import to_half_width
from funds.rules.calendar import Basis, Calendar
from portal.cli.read import report


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="xlsx, xls or CSV")
    parser.add_argument("--rate", type=_rate, required=True, help="percent a year, such as 1.20")
    parser.add_argument("--month", required=True, help="such as 2027-02")
    parser.add_argument(
        "--calendar",
        choices=[basis.value for basis in Basis],
        default=Basis.EXCHANGE.value,
        help="the working days that must each have a value (default: %(default)s)",
    )
    parser.add_argument(
        "--inception",
        type=_date,
        metavar="DATE",
        help="in a fund's first month, the first day that has a value",
    )


def run(arguments: Namespace) -> None:
    from common.tables.results import Unreadable

    try:
        statement = _statement(arguments)
    except Unreadable as refusal:
        report([problem.located for problem in refusal.problems], command="fees")
        raise SystemExit(1) from None
    except Refusal as refusal:
        report([refusal], command="fees")
        raise SystemExit(1) from None
    print(json.dumps(plain(statement), indent=1))


def _statement(arguments: Namespace) -> Figures:
    from accounting.rules.fees import Month, accrue
    from accounting.rules.valuation_tables import read_net_assets
    from funds.rules.announced_years import ANNOUNCED_YEARS, announced_year

    month = Month.parse(arguments.month)
    with arguments.file.open("rb") as file:
        table, net_assets = read_net_assets(file.read(LARGEST_FILE + 1))
    table.check()
    report([caution.located for caution in table.cautions], prefix="note: ", command="fees")
    needed = {(month - 1).first_day.year, month.first_day.year}
    years = {year: announced_year(year) for year in needed if year in ANNOUNCED_YEARS}
    calendar = Calendar(years, Basis(arguments.calendar))
    accrual = accrue(month, net_assets, lambda _day: arguments.rate, calendar, arguments.inception)
    days = [
        {"date": day.date, **vars(day), "days_in_year": day.days_in_year, "amount": day.amount}
        for day in accrual.days
    ]
    return {"month": str(month), "total": accrual.total(), "days": days}


def _rate(text: str) -> Decimal:
    from funds.rules.terms_limits import HIGHEST_RATE, PERCENT_PLACES

    figures = to_half_width(text).strip().removesuffix("%")
    is_number = re.fullmatch(rf"[0-9]{{1,2}}(\.[0-9]{{1,{PERCENT_PLACES}}})?", figures)
    if not is_number or Decimal(figures) > HIGHEST_RATE:
        raise ArgumentTypeError(f"{text!r} is not a percentage from 0 to {HIGHEST_RATE}, like 1.20")
    return Decimal(figures)


def _date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a date, such as 2027-02-15") from None
