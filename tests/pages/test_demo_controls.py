import pytest
from django.test import Client
from django.urls import reverse

from common import clock
from portal.demo import time_travel
from tests.support.seeding import make_demo_folder
from tests.support.world import at

CLOCK = "/api/v1/demo/clock/"


@pytest.fixture
def demo(world, settings, tmp_path):
    make_demo_folder(settings, tmp_path)
    return world


@pytest.fixture
def woken(monkeypatch):
    funds = []
    monkeypatch.setattr(
        "instructions.tasks.wake_worker", lambda fund_id, **_: funds.append(fund_id)
    )
    return funds


def switch(client, part, address="/account/"):
    return client.post(reverse("demo:switch_role"), {"part": part, "next": address})


def set_clock(now, **headers):
    return Client().post(CLOCK, {"now": now}, "application/json", headers=headers)


def test_one_click_logs_in_as_a_sample_person_on_the_same_page(demo, client):
    demo.authenticator(demo.checker)
    page = client.get(switch(client, "checker").url)

    assert page.context["user"] == demo.checker
    assert 'value="checker" aria-pressed="true"' in page.text


@pytest.mark.parametrize("address", ["/login/?next=/desk/", "https://example.com/"])
def test_a_switch_never_leads_to_the_login_page_or_another_site(demo, client, address):
    demo.authenticator(demo.maker)
    assert switch(client, "maker", address).url == "/"


def test_a_page_that_the_new_role_may_not_see_gives_way_to_home_once(demo):
    address = reverse("printing:voucher", args=[demo.draft().pk])
    demo.authenticator(demo.other_maker)
    client = demo.client(demo.maker)

    assert client.get(switch(client, "other_maker", address).url).url == "/"
    assert client.get(address).status_code == 404


@pytest.mark.parametrize("part", ["clerk", "checker", "\0"])
def test_only_a_sample_person_who_can_log_in_can_be_chosen(demo, part):
    demo.authenticator(demo.add_person("clerk", demo.manager))
    client = demo.client(demo.maker)
    page = client.get(switch(client, part).url)

    assert page.context["user"] == demo.maker
    assert "has been deactivated" in page.text


def test_the_banner_moves_the_clock_and_offers_only_what_lies_ahead(demo):
    def jump(name):
        data = {"jump": name, "next": "/account/"}
        return client.post(reverse("demo:move_clock"), data, follow=True)

    client = demo.client(demo.maker)
    for name, reads in [("half-hour", "10:00"), ("14:55", "14:55"), ("15:01", "15:01")]:
        assert f"The clock now reads 2026-11-16 {reads}" in jump(name).text
    assert [each.name for each in time_travel.jumps()] == ["half-hour", "morning"]
    assert "only moves forward" in jump("14:55").text

    clock.set_demo_clock(at("2026-11-20 16:00"))
    jump("morning")
    assert clock.now() == at("2026-11-23 09:00")
    clock.set_demo_clock(at("2027-12-31 23:45"))
    assert time_travel.jumps() == []


@pytest.mark.parametrize("headers", [{}, {"Authorization": "Bearer anything"}])
def test_a_program_moves_the_clock_and_what_falls_due_is_reviewed(demo, woken, headers):
    demo.judged()
    response = set_clock("2026-11-17T01:00:00Z", **headers)

    assert response.json() == {"now": "2026-11-17T09:00:00+08:00"}
    assert woken == [demo.fund.pk]


def test_a_time_that_is_past_or_unusable_leaves_the_clock_alone(demo):
    for now, status, code in [
        ("2026-11-16T09:29:59+08:00", 409, "clock_backwards"),
        ("2031-01-06T09:30", 400, "calendar_unknown"),
        ("9999-01-01T00:00", 400, "invalid_date"),
        ("soon", 400, "invalid"),
    ]:
        response = set_clock(now)
        assert (response.status_code, response.json()["code"]) == (status, code)
    assert clock.now() == at("09:30")


@pytest.mark.parametrize("route", ["demo:switch_role", "demo:move_clock"])
def test_another_site_cannot_press_the_banners_buttons(demo, route):
    assert Client(enforce_csrf_checks=True).post(reverse(route)).status_code == 403


def test_none_of_it_exists_outside_a_demo(world):
    world.authenticator(world.maker)
    client = Client(enforce_csrf_checks=True)
    for address in (reverse("demo:switch_role"), reverse("demo:move_clock"), CLOCK):
        assert client.get(address).status_code == 404
        assert client.post(address, {"part": "maker", "jump": "morning"}).status_code == 404
    for page in (client.get("/login/"), world.client(world.maker).get("/account/")):
        assert "demo" not in page.text.lower()
