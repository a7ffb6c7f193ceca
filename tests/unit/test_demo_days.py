from datetime import date, time

import pytest

from common.business_time import ONE_DAY, instant
from funds.rules.announced_years import announced_year
from funds.rules.calendar import Basis, Calendar
from portal.demo.seeding.days import QUEUE_SPAN, default_start, plan
from tests.support.world import at


@pytest.fixture(scope="module")
def calendar():
    # 2023 ends on a weekend, which leaves its last days with no working day to come.
    return Calendar({year: announced_year(year) for year in (2022, 2023)}, Basis.EXCHANGE)


@pytest.mark.parametrize("time_of_day", [time.min, time(7, 30), time(9), time(14, 59), time.max])
def test_on_any_day_the_sample_history_lies_before_the_start(calendar, time_of_day):
    for n in range(730):
        start = instant(date(2022, 1, 1) + n * ONE_DAY, time_of_day)
        days = plan(calendar, start)

        assert days.founded_at.date() < start.date()
        assert len(days.week) == 5 or start < at("2022-01-14 00:00")
        if days.week:
            assert days.founded_at.date() < days.week[0] <= days.week[-1] < days.queue_at.date()
            assert days.queue_at + QUEUE_SPAN <= start
            assert all(map(calendar.is_working_day, [*days.week, days.queue_at.date(), days.due]))
            assert days.due >= start.date() or start >= at("2023-12-30 00:00")


@pytest.mark.parametrize(
    ("today", "latest"),
    [("2023-03-06", "2023-03-06"), ("2023-10-08", "2023-09-28"), ("2031-05-05", "2023-12-29")],
)
def test_a_demo_starts_on_the_latest_working_day_that_is_known(calendar, today, latest):
    assert default_start(calendar, date.fromisoformat(today)) == at(f"{latest} 09:30")
