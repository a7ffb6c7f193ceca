"""Administrators keep the calendars."""

from datetime import date

from audit.services import log_system, system_attempt
from common import clock
from common.business_time import PLAUSIBLE_YEARS
from common.refusals import ALREADY_DECIDED, IMPLAUSIBLE_YEAR
from common.text import check_reason
from funds import actions, queries, refusals
from funds.models import CalendarYear, Fund, User
from funds.rules.calendar import CALENDAR_UNKNOWN, SATURDAY, Basis, Year
from funds.services.work import lock_funds, require_custodian_admin


def load_year(*, actor: User, year: int, days: Year, provisional: bool) -> CalendarYear:
    with system_attempt(actor, actions.YEAR_LOADED):
        require_custodian_admin(actor)
        check_year(year, days)
        lists = {name: sorted(dates) for name, dates in vars(days).items()}
        row, created = CalendarYear.objects.get_or_create(
            year=year, defaults={**lists, "provisional": provisional}
        )
        if not created:
            raise refusals.YEAR_ALREADY_LOADED(field="year", year=year)
        log_system(actor, actions.YEAR_LOADED, row, provisional=provisional, **lists)
        return row


def confirm_year(*, actor: User, year: int) -> None:
    with system_attempt(actor, actions.YEAR_CONFIRMED):
        require_custodian_admin(actor)
        row = queries.one(CalendarYear.objects.select_for_update(), year=year)
        if not row.provisional:
            raise ALREADY_DECIDED()
        row.provisional = False
        row.save()
        log_system(actor, actions.YEAR_CONFIRMED, row)


def close_day(*, actor: User, day: date, exchanges_only: bool, reason: str) -> None:
    """Open instructions for that day are held by the review that this asks of every fund."""
    with system_attempt(actor, actions.DAY_CLOSED):
        require_custodian_admin(actor)
        check_reason(reason)
        # All funds, so that none is in the middle of paying on the day as it closes.
        with lock_funds(list(Fund.objects.values_list("pk", flat=True)), actor) as works:
            row = _close(day, exchanges_only)
            data = {"date": day, "exchanges_only": exchanges_only, "reason": reason}
            for work in works:
                work.request_review()
                work.log(actions.DAY_CLOSED, work.fund, **data)
        log_system(actor, actions.DAY_CLOSED, row, **data)


def check_closure(day: date, *, exchanges_only: bool) -> None:
    if day < clock.today():
        raise refusals.DAY_PASSED(field="day", date=day)
    days = queries.calendar_years().get(day.year)
    if days is None:
        raise CALENDAR_UNKNOWN(field="day", year=day.year)
    if not days.is_working_day(day, Basis.EXCHANGE if exchanges_only else Basis.STATUTORY):
        raise refusals.DAY_ALREADY_CLOSED(field="day", date=day)


def check_year(year: int, days: Year) -> None:
    if year not in PLAUSIBLE_YEARS:
        raise IMPLAUSIBLE_YEAR(field="year")
    if year in queries.calendar_years():
        raise refusals.YEAR_ALREADY_LOADED(field="year", year=year)
    for name, dates in vars(days).items():
        if strays := sorted(day for day in dates if day.year != year):
            raise refusals.DATE_OUTSIDE_YEAR(field=name, date=strays[0], year=year)
    for day in sorted(days.make_up_days):
        if day.weekday() < SATURDAY or day in days.holidays:
            raise refusals.NOT_A_WEEKEND(field="make_up_days", date=day)


def _close(day: date, exchanges_only: bool) -> CalendarYear:
    row = CalendarYear.objects.select_for_update().filter(year=day.year).first()
    if row is None:
        raise CALENDAR_UNKNOWN(field="day", year=day.year)
    check_closure(day, exchanges_only=exchanges_only)
    if exchanges_only:
        row.exchange_closures = sorted([*row.exchange_closures, day])
    elif day in row.make_up_days:
        row.make_up_days.remove(day)
    else:
        row.holidays = sorted([*row.holidays, day])
    row.save()
    return row
