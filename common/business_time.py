"""Dates and instants in Asia/Shanghai. Pure: the present is always passed in."""

from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

ZONE = ZoneInfo("Asia/Shanghai")
ONE_DAY = timedelta(days=1)
# Inputs outside these years are typing slips, and near year 1 or 9999 date arithmetic overflows.
PLAUSIBLE_YEARS = range(2000, 2100)


def instant(day: date, time_of_day: time) -> datetime:
    return datetime.combine(day, time_of_day, ZONE)


def start_of(day: date) -> datetime:
    return instant(day, time.min)


def business_date(moment: datetime) -> date:
    return moment.astimezone(ZONE).date()
