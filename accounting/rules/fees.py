"""How the management, custody and sales service fees accrue, and when they are paid."""

import re
from calendar import isleap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from common.business_time import ONE_DAY
from common.money import FEN, ZERO
from common.phrases import shown_for
from common.phrases import translatable as _
from common.refusals import bad_input
from funds.rules.calendar import Calendar
from funds.rules.terms import Terms
from instructions.rules.content import BAD_MONTH, FeeType

# How many months back the portal looks for a fee to raise or to chase.
LOOK_BACK = 12

DAYS_MISSING = bad_input(
    "missing_data/fee_days",
    _("The fee for %(month)s cannot be worked out without the net assets of: %(missing_date)s."),
)
NO_RATE = bad_input("missing_data/fee_rate", _("The terms set no rate for this fee in %(month)s."))

shown_for("fee_type")(FeeType)


@dataclass(frozen=True, order=True)
class Month:
    first_day: date

    @classmethod
    def of(cls, day: date) -> "Month":
        return cls(day.replace(day=1))

    @classmethod
    def parse(cls, text: str) -> "Month":
        if not re.fullmatch(r"20[0-9]{2}-(0[1-9]|1[0-2])", text):
            raise BAD_MONTH(field="month")
        return cls(date.fromisoformat(f"{text}-01"))

    def __str__(self) -> str:
        return f"{self.first_day:%Y-%m}"

    def __add__(self, months: int) -> "Month":
        year, month = divmod(self.first_day.year * 12 + self.first_day.month - 1 + months, 12)
        return Month(date(year, month + 1, 1))

    def __sub__(self, months: int) -> "Month":
        return self + -months

    @property
    def last_day(self) -> date:
        return (self + 1).first_day - ONE_DAY

    @property
    def days(self) -> list[date]:
        return [self.first_day + n * ONE_DAY for n in range(self.last_day.day)]

    def through(self, last: "Month") -> list["Month"]:
        months = (last.first_day.year - self.first_day.year) * 12
        return [self + n for n in range(months + last.first_day.month - self.first_day.month + 1)]


@dataclass(frozen=True)
class Fee:
    """One of a fund's fees. Only the sales service fee is by share class."""

    type: FeeType
    share_class: str = ""

    @classmethod
    def named(cls, fee_type: str, share_class: str) -> "Fee":
        """A class written on another fee is ignored, so it cannot make that fee a second one."""
        return cls(FeeType(fee_type), share_class if fee_type == FeeType.SALES_SERVICE else "")

    @property
    def key(self) -> str:
        return f"{self.type}-{self.share_class}" if self.share_class else self.type.value

    @property
    def is_well_named(self) -> bool:
        by_class = self.type is FeeType.SALES_SERVICE
        return not by_class or bool(re.fullmatch("[A-Z]", self.share_class))

    def rate_in(self, terms: Terms) -> Decimal | None:
        match self.type:
            case FeeType.MANAGEMENT:
                return terms.management_rate
            case FeeType.CUSTODY:
                return terms.custody_rate
        return terms.sales_service_rates.get(self.share_class)


def fees_under(versions: Sequence[Terms]) -> list[Fee]:
    classes = sorted({name for terms in versions for name in terms.sales_service_rates})
    by_class = [Fee(FeeType.SALES_SERVICE, name) for name in classes]
    return [Fee(FeeType.MANAGEMENT), Fee(FeeType.CUSTODY), *by_class]


def terms_on(day: date, versions: Sequence[tuple[date, Terms]]) -> Terms:
    """A day has one rate, so new terms count from the day after they are approved.

    `versions` are in order, each with that day. The first also covers all the days before it.
    """
    return next((terms for since, terms in reversed(versions) if since < day), versions[0][1])


@dataclass(frozen=True)
class AccruedDay:
    net_assets_date: date
    net_assets: Decimal | None  # None where that day's value is missing
    date: date
    rate: Decimal  # percent a year

    @property
    def days_in_year(self) -> int:
        return 366 if isleap(self.date.year) else 365

    @property
    def amount(self) -> Decimal | None:
        if self.net_assets is None:
            return None
        exact = self.net_assets * self.rate / (100 * self.days_in_year)
        return exact.quantize(FEN, ROUND_HALF_UP)


@dataclass(frozen=True)
class Accrual:
    month: Month
    days: list[AccruedDay]

    @property
    def missing(self) -> list[date]:
        return sorted({day.net_assets_date for day in self.days if day.net_assets is None})

    @property
    def so_far(self) -> Decimal:
        return sum((day.amount or ZERO for day in self.days), ZERO)

    def total(self) -> Decimal:
        if missing := self.missing:
            raise DAYS_MISSING(month=str(self.month), missing_date=missing)
        return self.so_far

    @property
    def estimate(self) -> Decimal:
        """For the forecast: a day without net assets accrues what the last known one did."""
        known = [amount for day in self.days if (amount := day.amount) is not None]
        return self.so_far + known[-1] * (len(self.days) - len(known)) if known else ZERO


def accrue(
    month: Month,
    net_assets: Mapping[date, Decimal],
    rate_on: Callable[[date], Decimal | None],
    calendar: Calendar,
    inception: date | None = None,
) -> Accrual:
    """Every calendar day that has a rate, on the latest net assets dated before it."""

    def basis_of(day: date) -> date:
        # Stopping at a working day that has no value is what keeps an older one from standing in.
        day -= ONE_DAY
        while not (day in net_assets or day == inception or calendar.is_working_day(day)):
            day -= ONE_DAY
        return day

    rates = {day: rate for day in month.days if (rate := rate_on(day)) is not None}
    if not rates:
        raise NO_RATE(month=str(month))
    bases = {day: basis_of(day) for day in rates if not inception or day > inception}
    days = [AccruedDay(on, net_assets.get(on), day, rates[day]) for day, on in bases.items()]
    return Accrual(month, days)


class Window(NamedTuple):
    first: date
    last: date


def payment_window(month: Month, terms: Terms, calendar: Calendar) -> Window | None:
    """None while the next month's calendar is not loaded."""
    days = calendar.working_days_from((month + 1).first_day)
    first = [day for _n, day in zip(range(terms.fee_payment_days), days, strict=False)]
    return Window(first[0], first[-1]) if first else None


def carriable(adjustment: Decimal, accrued: Decimal) -> Decimal:
    """An instruction pays at least a fen, so what a month cannot absorb waits for the next."""
    return max(adjustment, min(FEN - accrued, ZERO))
