"""Where the stories fall in the calendar, for a demo that may start at any instant."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import islice

from common.business_time import ONE_DAY, instant
from funds.rules.calendar import CALENDAR_UNKNOWN, Calendar

USUAL_START = time(9, 30)
WEEK = 5
# Every story of the live queue ends within this long of `Days.queue_at`.
QUEUE_SPAN = timedelta(minutes=30)

_OPENING = time(9)
_LAST_IN_TIME = time(14)  # leaves a queue's span before the same-day cut-off
_END_OF_DAY = time(16, 10)


@dataclass(frozen=True)
class Days:
    start: datetime
    founded_at: datetime
    week: list[date]  # the working days before the queue's, oldest first
    queue_at: datetime  # on a working day
    due: date  # the live queue's payment date
    following: date | None  # the working day after that, if its year is loaded

    def ago(self, working_days: int, at: time) -> datetime:
        """Or as long ago as the calendar allows."""
        return instant(self.week[-working_days:][0], at)

    @property
    def same_day_at(self) -> datetime:
        """When to begin a payment that must leave on the day on which the queue forms."""
        return min(self.queue_at, instant(self.queue_at.date(), _LAST_IN_TIME))


def default_start(calendar: Calendar, today: date) -> datetime:
    last_known = min(today, date(max(calendar.years), 12, 31))
    return instant(next(_backwards(calendar, last_known), today), USUAL_START)


def plan(calendar: Calendar, start: datetime) -> Days:
    """In the first days of the oldest calendar there is no room for a past: `week` is empty."""
    today = start.date()
    if today.year not in calendar.years:
        raise CALENDAR_UNKNOWN(year=today.year)
    due = next(calendar.working_days_from(today), None)
    if due == today and start.time() >= _OPENING:
        queue_at = min(start - QUEUE_SPAN, instant(today, _LAST_IN_TIME))
    else:
        worked = next(_backwards(calendar, today - ONE_DAY), today - ONE_DAY)
        queue_at = instant(worked, _END_OF_DAY if due else _LAST_IN_TIME)
    due = due or queue_at.date()
    # One day more is sought and dropped, since a deadline can fall on the day before a payment.
    week = sorted(islice(_backwards(calendar, queue_at.date() - ONE_DAY), WEEK + 1))[1:]
    eve_of_calendar = date(min(calendar.years), 1, 1) - ONE_DAY
    founded = max(min(week, default=today) - timedelta(weeks=2), eve_of_calendar)
    following = next(calendar.working_days_from(due + ONE_DAY), None)
    return Days(start, instant(founded, _OPENING), week, queue_at, due, following)


def _backwards(calendar: Calendar, day: date) -> Iterator[date]:
    while day.year in calendar.years:
        if calendar.is_working_day(day):
            yield day
        day -= ONE_DAY
