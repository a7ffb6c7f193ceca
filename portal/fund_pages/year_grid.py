"""A year laid out in months and weeks, with both calendars on one grid."""

import calendar
from dataclasses import dataclass
from datetime import date

from django.utils.translation import gettext

from common.phrases import Labelled
from common.phrases import translatable as _
from funds.rules.calendar import SATURDAY, Basis, Year


class DayKind(Labelled):
    WORKING = "working", _("Working and trading day")
    WEEKEND = "weekend", _("Weekend")
    HOLIDAY = "holiday", _("Holiday")
    MAKE_UP = "make-up", _("Make-up working day, no trading")
    NO_TRADING = "no-trading", _("Working day, exchanges closed")


@dataclass(frozen=True)
class Cell:
    date: date
    kind: DayKind


@dataclass(frozen=True)
class Month:
    first: date
    weeks: list[list[Cell | None]]


class YearGrid:
    def __init__(self, year: int, days: Year) -> None:
        self.year, self._days = year, days
        self.months = [self._month(month) for month in range(1, 13)]
        cells = [cell for month in self.months for week in month.weeks for cell in week if cell]
        self.trading_days = sum(days.is_working_day(c.date, Basis.EXCHANGE) for c in cells)
        self.statutory_days = sum(days.is_working_day(c.date, Basis.STATUTORY) for c in cells)

    @property
    def weekdays(self) -> list[str]:
        """Django's own Chinese abbreviations are too wide for a month's columns."""
        return gettext("Mo Tu We Th Fr Sa Su").split()

    def _month(self, month: int) -> Month:
        weeks = [
            [Cell(day, self._kind(day)) if day.month == month else None for day in week]
            for week in calendar.Calendar().monthdatescalendar(self.year, month)
        ]
        return Month(date(self.year, month, 1), weeks)

    def _kind(self, day: date) -> DayKind:
        is_weekend = day.weekday() >= SATURDAY
        if self._days.is_working_day(day, Basis.EXCHANGE):
            return DayKind.WORKING
        if self._days.is_working_day(day, Basis.STATUTORY):
            return DayKind.MAKE_UP if is_weekend else DayKind.NO_TRADING
        return DayKind.WEEKEND if is_weekend else DayKind.HOLIDAY
