from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta

import pytest

from funds import queries
from funds.rules.calendar import Basis
from funds.rules.presets import PRESETS, Preset
from funds.rules.timing import deadlines
from funds.rules.vocabulary import Kind
from tests.support.refusals import refused
from tests.support.shared import shared_rows
from tests.support.world import TODAY, at

STANDARD = PRESETS[Preset.STANDARD]


@pytest.fixture
def calendar(db):
    return queries.calendar()


def test_every_timing_case_gets_its_target_cutoff_and_verdict(calendar):
    rows = shared_rows("cases/timing.csv")
    assert rows
    for row in rows:
        due = deadlines(
            PRESETS[Preset(row["preset"])],
            calendar,
            Kind(row["kind"]),
            date.fromisoformat(row["payment_date"]),
            time.fromisoformat(row["arrive_by"]) if row["arrive_by"] else None,
        )
        verdict = due.verdict(datetime.fromisoformat(row["received_at"]))
        found = due.target.isoformat(), due.cutoff.isoformat(), verdict
        assert found == (row["target"], row["cutoff"], row["verdict"]), row


@pytest.mark.parametrize(
    ("arrive_by", "cutoff"),
    [
        (None, "15:00"),
        (time(14), "10:30"),
        (time(15), "13:00"),
        (time(17), "15:00"),
        (time(10), "2026-11-13 16:00"),
    ],
)
def test_the_lead_counts_working_hours_across_lunch_and_weekends(calendar, arrive_by, cutoff):
    assert deadlines(STANDARD, calendar, Kind.OTHER, TODAY, arrive_by).cutoff == at(cutoff)


def test_all_of_the_cutoff_second_is_in_time_in_any_zone(calendar):
    due = deadlines(STANDARD, calendar, Kind.OTHER, TODAY, None)
    moments = [at(text).astimezone(UTC) for text in ("14:59:59", "15:00:00.999999", "15:00:01")]

    assert [due.verdict(each) for each in moments] == ["on_time", "on_time", "past_cutoff"]


def test_a_clearing_settlement_has_a_funding_deadline_and_is_never_late(calendar):
    due = deadlines(PRESETS[Preset.ABC], calendar, Kind.CLEARING, TODAY, None)

    assert (due.target, due.cutoff) == (at("11:30"), at("13:00"))
    assert due.verdict(at("16:59")) == "on_time"


def test_without_a_lead_the_cutoff_is_the_arrival_time(calendar):
    terms = replace(STANDARD, lead_hours=0)
    assert deadlines(terms, calendar, Kind.OTHER, TODAY, time(12)).cutoff == at("12:00")


@pytest.mark.parametrize(
    "arrive_by", [time(8, 59), time(17, 1), time(10, 0, 30), time(10, tzinfo=UTC)]
)
def test_an_arrival_time_is_a_whole_minute_of_the_working_day(calendar, arrive_by):
    with refused("invalid_arrival_time"):
        deadlines(STANDARD, calendar, Kind.OTHER, TODAY, arrive_by)


def test_the_migrated_calendars_agree_with_every_announced_day(db):
    statutory, exchange = queries.calendar(Basis.STATUTORY), queries.calendar(Basis.EXCHANGE)
    rows = shared_rows("cases/calendar.csv")
    assert {int(row["date"][:4]) for row in rows} == set(exchange.years)
    for row in rows:
        day = date.fromisoformat(row["date"])
        assert statutory.is_working_day(day) == (row["statutory_working_day"] == "1"), row
        assert exchange.is_working_day(day) == (row["exchange_trading_day"] == "1"), row


@pytest.mark.parametrize("day", [date(2024, 2, 9), date(2024, 2, 18)])
def test_the_exchanges_close_on_some_statutory_working_days(calendar, day):
    assert queries.calendar(Basis.STATUTORY).is_working_day(day)
    assert not calendar.is_working_day(day)


def test_only_the_year_whose_exchange_days_are_derived_is_provisional(db):
    assert [year for year in range(2018, 2028) if queries.is_provisional(year)] == [2027]


@pytest.mark.parametrize(
    ("day", "code", "next_date"),
    [
        (date(2026, 11, 13), "date_in_past", "2026-11-16"),
        (date.min, "date_in_past", "2026-11-16"),
        (date(2026, 11, 21), "not_working_day", "2026-11-23"),
        (date(2028, 1, 4), "calendar_unknown", None),
        (date.max, "calendar_unknown", None),
    ],
)
def test_a_refused_payment_date_names_the_next_working_day(calendar, day, code, next_date):
    with refused(code) as caught:
        calendar.check_payment_date(day, today=TODAY)
    assert caught.value.figures.get("next_date") == next_date


def test_the_warning_starts_sixty_days_before_the_calendar_runs_out(calendar):
    last_day = date(2027, 12, 31)
    assert calendar.runs_out_on(last_day - timedelta(days=61)) is None
    assert calendar.runs_out_on(last_day - timedelta(days=60)) == last_day
