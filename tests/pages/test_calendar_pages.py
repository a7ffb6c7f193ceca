from datetime import date

import pytest
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from funds import queries
from funds.rules.vocabulary import Role

YEAR = {"year": "2028", "holidays": "10月1日至7日\t01-03", "make_up_days": "10-08"}
CLOSURE = {"day": "2026-11-18", "reason": "Typhoon"}


def previewed(client, route, data):
    return data | {"previewed": client.post(reverse(route), data).context["form"].digest}


def test_the_year_shows_where_the_two_calendars_differ(world):
    page = world.client(world.maker).get(reverse("calendar", args=[2024]))

    assertContains(page, 'class="day no-trading" datetime="2024-02-09"')
    assertContains(page, 'class="day make-up" datetime="2024-02-04"')
    assertContains(page, 'class="day holiday" datetime="2024-02-12"')
    assertContains(page, "242 exchange trading days, 251 statutory working days")
    assertNotContains(page, reverse("load_year"))


def test_an_unloaded_year_is_never_guessed(world):
    client = world.client(world.maker)

    assertContains(client.get(reverse("calendar", args=[2031])), "has not been loaded")
    assert client.get(reverse("calendar", args=[10**30])).status_code == 404


def test_a_provisional_year_is_marked_until_confirmed(world):
    client, address = world.client(world.admin), reverse("confirm_year", args=[2027])
    assertContains(client.get(reverse("calendar", args=[2027])), "are provisional")

    assertNotContains(client.post(address, follow=True), "rovisional")
    assertContains(client.post(address, follow=True), "already been dealt with")
    assert client.post(reverse("confirm_year", args=[10**30])).status_code == 404


def test_a_year_is_loaded_only_as_it_was_previewed(world):
    client, address = world.client(world.admin), reverse("load_year")
    data = previewed(client, "load_year", YEAR)

    assertContains(client.post(address, data | {"holidays": "10-01"}), "Not loaded yet")
    assert 2028 not in queries.calendar_years()

    assertContains(client.post(address, data, follow=True), "2028 is loaded")
    assert len(queries.calendar_years()[2028].holidays) == 8
    assertContains(client.post(address, data), "2028 is already loaded")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"holidays": "01-01\n02-30"}, "“02-30” on line 2"),
        ({"holidays": ""}, "must be filled in"),
        ({"holidays": "01-01," * 700}, "At most 4000 characters"),
        ({"holidays": "2029-01-01"}, "2029-01-01 is not in 2028"),
        ({"make_up_days": "10-09"}, "cannot be a make-up day"),
        ({"year": "9999"}, "less than or equal to 2099"),
    ],
)
def test_a_bad_year_is_explained_and_keeps_what_was_typed(world, changes, message):
    data = YEAR | {"exchange_closures": "01-25"} | changes

    page = world.client(world.admin).post(reverse("load_year"), data)

    assertContains(page, message)
    assertContains(page, "01-25</textarea>")
    assertNotContains(page, 'name="previewed"')


def test_closing_a_day_first_shows_what_is_due_on_it(world):
    world.judged("1200", payment_date=date(2026, 11, 18))
    client, address = world.client(world.admin), reverse("close_day")

    assertContains(client.post(address, CLOSURE), "(Wednesday): 1, for 1,200.00")
    assert queries.calendar().is_working_day(date(2026, 11, 18))

    data = previewed(client, "close_day", CLOSURE)
    assertContains(client.post(address, data, follow=True), "2026-11-18 is closed")
    assertContains(client.post(address, data), "2026-11-18 is already closed")


def test_nobody_else_can_change_the_calendar(world):
    admin, before = world.client(world.admin), queries.calendar_years()
    steps = {"load_year": YEAR, "close_day": CLOSURE}
    steps = {reverse(route): previewed(admin, route, data) for route, data in steps.items()}

    for user in (world.operator, world.add_person("boss", world.manager, Role.ADMIN)):
        client = world.client(user)
        client.post(reverse("confirm_year", args=[2027]))
        for address, data in steps.items():
            assert client.get(address).status_code == 403
            assert client.post(address, data).status_code == 403

    assert queries.calendar_years() == before
    assert queries.is_provisional(2027)
