from datetime import timedelta

import pytest
from django.utils import timezone

from audit.models import Event
from common import clock
from portal.settings import security

POLL = {"HX-Request": "true"}


@pytest.fixture
def client(world, settings):
    settings.IDLE_SECONDS, settings.LOGIN_SECONDS = security.IDLE_SECONDS, security.LOGIN_SECONDS
    return world.client(world.maker)


def wait(world, minutes):
    world.move_to(timezone.now() + timedelta(minutes=minutes))


def test_half_an_hour_without_activity_ends_a_login_and_the_person_is_told(world, client):
    wait(world, 30)

    page = client.post("/instructions/new/", follow=True)

    assert page.request["PATH_INFO"] == "/login/"
    assert "Your login had timed out, so nothing was done" in page.text
    assert Event.objects.latest("id").action == "user.timed_out"


def test_a_page_that_refreshes_itself_keeps_no_login_alive(world, client):
    for left in (20, 10):
        wait(world, 10)
        assert "HX-Redirect" not in client.get("/", headers=POLL)
        assert client.get("/session/", headers=POLL).json()["seconds_left"] == left * 60
    wait(world, 10)

    assert client.get("/", headers=POLL)["HX-Redirect"] == "/login/"


def test_opening_a_page_or_typing_keeps_a_login_for_twelve_hours_at_most(world, client):
    for _ in range(14):
        wait(world, 25)
        assert client.get("/account/").status_code == 200
        wait(world, 25)
        state = client.post("/session/", headers=POLL).json()

    assert (state["seconds_left"], state["can_extend"]) == (20 * 60, False)
    wait(world, 20)
    assert client.get("/account/").status_code == 302


def test_moving_the_demos_clock_logs_nobody_out(client, settings, tmp_path):
    settings.DEMO, settings.DEMO_CLOCK_FILE = True, tmp_path / "demo-clock"
    clock.set_demo_clock(timezone.now() + timedelta(days=3))

    assert client.get("/session/", headers=POLL).json()["seconds_left"] == 30 * 60
