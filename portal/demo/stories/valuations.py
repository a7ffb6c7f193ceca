"""Both sides bring in their net asset values. On the latest day, one class differs."""

from dataclasses import replace
from datetime import date, time
from decimal import Decimal
from itertools import takewhile

from accounting.rules.fees import Month
from accounting.rules.valuations import ClassFigures, DayFigures
from accounting.services import valuations
from funds.queries import calendar
from funds.rules.presets import PRESETS
from portal.demo.seeding import cast
from portal.demo.seeding.stage import Stage, Story, minutes

# Large, so that no ordinary payment from a listed fund comes near a cap.
_LISTED_NET_ASSETS = Decimal("20000000000.00")
_GROWTH_CLASSES = {"A": (Decimal("612400000.00"), 12_840), "C": (Decimal("238700000.00"), 12_615)}
_DAILY_MOVES = (34, -21, 48, 12, -57, 26, 41, -18, -9, 63, -44, 15, -52)  # in 0.0001


def daily_values(stage: Stage) -> Story:
    last = stage.days.week[-1]
    yield stage.days.ago(1, time(17, 20))
    exchange = calendar()
    # From before last month, whose first day accrues on an earlier value.
    first = (Month.of(stage.days.start.date()) - 2).last_day.replace(day=20)
    first = max(first, date(min(exchange.years), 1, 1))
    dates = takewhile(lambda day: day <= last, exchange.working_days_from(first))
    growth = [_growth(day, n) for n, day in enumerate(dates)]
    listed = {fund.code: [_listed(fund, last)] for fund in cast.LISTED}
    valuations.enter(actor=stage["operator"], figures={**listed, cast.GROWTH.code: growth})
    yield minutes(12)
    mispriced = _growth(last, len(growth) - 1, error_in_c=37)
    claimed = [*growth[:-1], replace(mispriced, total_assets=growth[-1].total_assets)]
    valuations.enter(actor=stage["maker"], figures={**listed, cast.GROWTH.code: claimed})


def _growth(day: date, n: int, error_in_c: int = 0) -> DayFigures:
    moved = sum(_DAILY_MOVES[each % len(_DAILY_MOVES)] for each in range(n))
    classes = {}
    for name, (units, start) in _GROWTH_CLASSES.items():
        unit_value = Decimal(start + moved + (error_in_c if name == "C" else 0)).scaleb(-4)
        classes[name] = ClassFigures(round(units * unit_value + Decimal("137.41") * n, 2), units)
    net_assets = sum(each.net_assets for each in classes.values())
    return DayFigures(day, net_assets + Decimal("8421930.55"), classes)


def _listed(fund: cast.SampleFund, day: date) -> DayFigures:
    terms = PRESETS[fund.preset]
    names = sorted({"A", *terms.sales_service_rates})
    unit_value = Decimal(1) if terms.money_style else 1 + Decimal(fund.code[-1]) * Decimal("0.0731")
    income = Decimal("0.4127") if terms.money_style else None
    figures = ClassFigures(
        _LISTED_NET_ASSETS, round(_LISTED_NET_ASSETS / unit_value, 2), income=income
    )
    total_assets = _LISTED_NET_ASSETS * len(names) * Decimal("1.04")
    return DayFigures(day, total_assets, dict.fromkeys(names, figures))
