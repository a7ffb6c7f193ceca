from datetime import timedelta

import pytest
from django.test import Client

from common import clock
from funds import actions
from funds.rules.lockout import wait_after
from funds.services import credentials
from tests.support.access import PASSWORD
from tests.support.refusals import refused


def give(world, code):
    return credentials.verify_code(actor=world.maker, code=code, purpose=actions.LOGGED_IN)


def wait(world, **time):
    world.move_to(clock.now() + timedelta(**time))


def lock_authenticator(world):
    world.authenticator(world.maker)
    for expected in ["wrong_code"] * 4 + ["locked_out"]:
        wait(world, seconds=10)
        with refused(expected):
            give(world, "wrong")


@pytest.mark.parametrize(
    ("failures", "seconds"),
    [(0, 0), (1, 1), (4, 8), (5, 900), (6, 1800), (12, 86400), (9999, 86400)],
)
def test_the_wait_after_wrong_codes_doubles_up_to_a_day(failures, seconds):
    assert wait_after(failures).total_seconds() == seconds


def test_five_wrong_codes_lock_the_authenticator_for_fifteen_minutes(world):
    lock_authenticator(world)
    wait(world, minutes=14)
    with refused("locked_out"):
        give(world, world.next_code(world.maker))

    assert give(world, world.next_code(world.maker)).failures == 0


def test_the_right_password_does_not_lift_the_lock_on_codes(world):
    credentials.set_password(user=world.maker, password=PASSWORD)
    lock_authenticator(world)
    client = Client()
    client.cookies["django_language"] = "en"
    client.post("/login/", {"username": "maker", "password": PASSWORD})

    page = client.post("/login/code/", {"code": world.next_code(world.maker)})

    assert "refused for 15 minutes" in page.text


def test_a_recovery_code_still_works_while_the_authenticator_is_locked(world):
    codes = credentials.renew_recovery_codes(actor=world.maker, code=world.next_code(world.maker))
    lock_authenticator(world)

    assert give(world, codes[0]).name == "recovery codes"


def test_recovery_codes_cannot_be_guessed_at_either(world):
    codes = credentials.renew_recovery_codes(actor=world.maker, code=world.next_code(world.maker))
    for expected in ["wrong_code"] * 4 + ["locked_out"]:
        wait(world, seconds=10)
        with refused(expected):
            give(world, "aaaaa-aaaaa")

    with refused("locked_out"):
        give(world, codes[0])


def test_trying_a_password_during_its_lock_does_not_lengthen_the_lock(world):
    credentials.set_password(user=world.maker, password=PASSWORD)

    def send(password):
        return Client().post("/login/", {"username": "maker", "password": password}).status_code

    assert [send("wrong") for _ in range(5)] == [200, 200, 200, 200, 403]
    wait(world, minutes=14)
    assert send(PASSWORD) == 403
    wait(world, minutes=1, seconds=1)
    assert send(PASSWORD) == 302
