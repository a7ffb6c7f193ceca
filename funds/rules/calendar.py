"""Working days. Only announced years are known; no date outside them is ever guessed."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta

from common.business_time import ONE_DAY
from common.phrases import Labelled
from common.phrases import translatable as _
from common.refusals import bad_input

SATURDAY = 5
WARN_BEFORE_END = timedelta(days=60)

CALENDAR_UNKNOWN = bad_input(
    "calendar_unknown",
    _(
        "The calendar for %(year)s has not been loaded, so its working days are unknown. "
        "Ask the custodian's administrator to load it."
    ),
)
NOT_A_WORKING_DAY = bad_input(
    "not_working_day", _("%(date)s is not a working day. The next one is %(next_date)s.")
)
DATE_PASSED = bad_input(
    "date_in_past", _("%(date)s has passed. The earliest working day is %(next_date)s.")
)


class Basis(Labelled):
    EXCHANGE = "exchange", _("exchange trading days")
    STATUTORY = "statutory", _("statutory working days")


@dataclass(frozen=True)
class Year:
    """A year as it is announced: by its exceptions to the five-day week."""

    holidays: frozenset[date]
    make_up_days: frozenset[date]
    exchange_closures: frozenset[date]

    def is_working_day(self, day: date, basis: Basis) -> bool:
        ordinary = day.weekday() < SATURDAY and day not in self.holidays
        if basis is Basis.STATUTORY:
            return ordinary or day in self.make_up_days
        return ordinary and day not in self.exchange_closures


@dataclass(frozen=True)
class Calendar:
    years: Mapping[int, Year]
    basis: Basis

    def is_working_day(self, day: date) -> bool:
        if day.year not in self.years:
            raise CALENDAR_UNKNOWN(field="payment_date", year=day.year)
        return self.years[day.year].is_working_day(day, self.basis)

    def on_or_after(self, day: date) -> date:
        while not self.is_working_day(day):
            day += ONE_DAY
        return day

    def shift(self, day: date, working_days: int) -> date:
        """T+n, or T-n for a negative number."""
        step = ONE_DAY if working_days > 0 else -ONE_DAY
        for _step in range(abs(working_days)):
            day += step
            while not self.is_working_day(day):
                day += step
        return day

    def working_days_from(self, day: date) -> Iterator[date]:
        """Runs to the end of what is loaded."""
        while day.year in self.years:
            if self.is_working_day(day):
                yield day
            day += ONE_DAY

    def check_working_day(self, day: date) -> None:
        if not self.is_working_day(day):
            raise NOT_A_WORKING_DAY(field="payment_date", date=day, next_date=self.on_or_after(day))

    def check_payment_date(self, day: date, *, today: date) -> None:
        if day < today:
            raise DATE_PASSED(field="payment_date", date=day, next_date=self.on_or_after(today))
        self.check_working_day(day)

    def runs_out_on(self, today: date) -> date | None:
        """The last known day, once it is near enough to warn of."""
        year = today.year
        while year in self.years:
            year += 1
        last_day = date(year - 1, 12, 31)
        return last_day if last_day - today <= WARN_BEFORE_END else None
