from datetime import date

import pytest

from audit.models import SYSTEM_CHAIN, Event
from funds import queries
from funds.rules.calendar import Basis, Year
from funds.rules.vocabulary import Role
from funds.services import calendars
from tests.support.refusals import refused
from tests.support.world import TODAY, codes

TUESDAY = date(2026, 11, 17)
NEW_YEAR, SUNDAY, EVE = date(2028, 1, 3), date(2028, 1, 23), date(2028, 1, 25)


def load(actor, year=2028, **changes):
    days = {"holidays": [NEW_YEAR], "make_up_days": [SUNDAY], "exchange_closures": [EVE]} | changes
    days = Year(**{name: frozenset(dates) for name, dates in days.items()})
    return calendars.load_year(actor=actor, year=year, days=days, provisional=True)


def close(actor, day=TUESDAY, *, exchanges_only=False, reason="Typhoon"):
    calendars.close_day(actor=actor, day=day, exchanges_only=exchanges_only, reason=reason)


def is_open(day):
    return {basis for basis in Basis if queries.calendar(basis).is_working_day(day)}


def test_a_loaded_year_gives_both_calendars(world):
    load(world.admin)

    assert is_open(NEW_YEAR) == set()
    assert is_open(SUNDAY) == is_open(EVE) == {Basis.STATUTORY}
    assert is_open(date(2028, 1, 4)) == set(Basis)


@pytest.mark.parametrize(
    ("code", "changes"),
    [
        ("already_exists", {"year": 2027}),
        ("invalid_date", {"year": 20288}),
        ("invalid_date", {"holidays": [date(2029, 1, 1)]}),
        ("invalid_date", {"make_up_days": [EVE]}),
        ("invalid_date", {"holidays": [SUNDAY]}),
    ],
)
def test_a_year_that_makes_no_sense_is_refused(world, code, changes):
    with refused(code):
        load(world.admin, **changes)

    assert max(queries.calendar_years()) == 2027


def test_only_the_custodians_administrators_keep_the_calendar(world):
    managers_admin = world.add_person("boss", world.manager, Role.ADMIN)

    for actor in (managers_admin, world.operator, world.auditor, world.maker):
        for step in (load, close, lambda actor: calendars.confirm_year(actor=actor, year=2027)):
            with refused("wrong_role"):
                step(actor)

    assert Event.objects.filter(chain=SYSTEM_CHAIN, action="attempt.refused").count() == 12


def test_provisional_days_are_confirmed_once(world):
    calendars.confirm_year(actor=world.admin, year=2027)

    assert not queries.is_provisional(2027)
    with refused("wrong_state"):
        calendars.confirm_year(actor=world.admin2, year=2027)


def test_closing_a_day_holds_its_instructions_and_shows_in_each_funds_trail(world):
    due, other = world.judged(payment_date=TUESDAY), world.judged(payment_date=TODAY)

    close(world.admin)

    assert codes(world.after_work(due)) == ["day_closed"]
    assert world.after_work(other).state == "verified"
    chains = Event.objects.filter(action="calendar.day_closed").values_list("chain", flat=True)
    assert set(chains) == {SYSTEM_CHAIN, world.fund.audit_key}


def test_the_exchanges_can_close_alone_and_offices_after_them(world):
    close(world.admin, exchanges_only=True)
    assert is_open(TUESDAY) == {Basis.STATUTORY}

    close(world.admin)
    assert is_open(TUESDAY) == set()


def test_a_make_up_day_can_be_closed(world):
    load(world.admin)

    close(world.admin, SUNDAY)

    assert is_open(SUNDAY) == set()


@pytest.mark.parametrize(
    ("code", "day", "reason"),
    [
        ("date_in_past", date(2026, 11, 13), "Typhoon"),
        ("wrong_state", date(2026, 11, 21), "Typhoon"),
        ("calendar_unknown", date(2030, 1, 8), "Typhoon"),
        ("required", TUESDAY, " "),
    ],
)
def test_only_a_coming_working_day_is_closed_and_with_a_reason(world, code, day, reason):
    with refused(code):
        close(world.admin, day, reason=reason)
