import re
from datetime import timedelta

import pytest
from django.test import Client
from django_otp.oath import totp

from audit.models import Event
from common import clock
from funds import actions, queries
from funds.models import Authenticator
from funds.rules.vocabulary import Scope
from funds.services import credentials, tokens
from tests.support.access import PASSWORD, approve, both_parts, propose
from tests.support.refusals import refused
from tests.support.routes import every_route

OPEN_TO_ALL = {"login", "invitation", "set_language", "api-schema", "api-docs"}
OPEN_AFTER_PASSWORD = {"verify", "enrol", "logout"}


@pytest.fixture
def maker(world):
    credentials.set_password(user=world.maker, password=PASSWORD)
    return world.maker


def browser():
    client = Client()
    client.cookies["django_language"] = "en"
    return client


def send_password(client, password=PASSWORD, username="maker", address="/login/"):
    return client.post(address, {"username": username, "password": password})


def log_in(code):
    client = browser()
    send_password(client)
    client.post("/login/code/", {"code": code})
    return client


def is_in(client):
    return client.get("/account/").status_code == 200


def test_logging_in_takes_the_password_and_then_a_code(world, maker):
    client, code = browser(), world.next_code(maker)
    gate = send_password(client, username="MAKER", address="/login/?next=/account/").url
    assert not is_in(client)
    assert client.post(gate, {"code": code}).url == "/account/"
    assert is_in(client)
    client.post("/logout/")
    assert not is_in(client)


def test_a_login_never_leads_off_the_site(world, maker):
    client, code = browser(), world.next_code(maker)
    send_password(client)
    assert client.post("/login/code/?next=//example.com/", {"code": code}).url == "/"


def test_a_wrong_password_and_an_unknown_name_get_the_same_answer(maker):
    for username in ("maker", "nobody"):
        assert "username or password is wrong" in send_password(browser(), "wrong", username).text
    refusals = Event.objects.filter(action="attempt.refused").order_by("id")
    assert [event.subject for event in refusals] == ["user:maker", ""]


def test_five_wrong_passwords_lock_that_account_for_fifteen_minutes(world, maker):
    credentials.set_password(user=world.checker, password=PASSWORD)
    for username in ("maker", "Maker", "MAKER", "maker", "maker"):
        send_password(browser(), "wrong", username)
    assert "locked for 15 minutes" in send_password(browser()).text
    assert send_password(browser(), username="checker").status_code == 302

    world.move_to(clock.now() + timedelta(minutes=15, seconds=1))
    assert send_password(browser()).status_code == 302


@pytest.mark.parametrize("has_password", [False, True])
def test_without_both_factors_no_route_opens_but_the_way_in(world, maker, has_password):
    client, reached = browser(), set()
    if has_password:
        send_password(client)
    gate = "/login/code/?" if has_password else "/login/?"
    routes = sorted(every_route(), key=lambda route: route[0] == "logout")
    for name, address in routes:
        for answer in (client.get(address), client.post(address)):
            sent_to_gate = answer.status_code == 302 and answer.url.startswith(gate)
            if not (sent_to_gate or answer.status_code in (401, 404)):
                reached.add(name)
    assert len(routes) > 40
    assert reached == OPEN_TO_ALL | (OPEN_AFTER_PASSWORD if has_password else set())


def test_a_password_alone_cannot_replace_an_authenticator(world, maker):
    device, client = world.authenticator(maker), browser()
    send_password(client)
    assert client.post("/login/enrol/", {"code": "123456"}).status_code == 302
    assert list(Authenticator.objects.filter(user=maker)) == [device]
    assert not is_in(client)


def test_an_invited_person_chooses_a_password_enrols_and_gets_recovery_codes(world):
    parts, client = both_parts(approve(world, propose(world))), browser()
    link = f"/invitation/?key={parts['key']}"
    assert "Welcome, Newcomer" in client.get(link).text
    typed = {"new_password": PASSWORD, "repeated": PASSWORD}
    assert "Tries left: 4" in client.post(link, typed | {"activation_code": "0"}).text

    page = client.post(link, typed | {"activation_code": parts["code"]}, follow=True)
    assert "data:image/svg+xml" in page.text
    assert not is_in(client)
    code = f"{totp(Authenticator.objects.get(confirmed=False).bin_key):06d}"
    page = client.post("/login/enrol/", {"code": code})
    assert len(set(re.findall(r"<code>(\w{5}-\w{5})</code>", page.text))) == 10
    assert is_in(client)
    assert browser().get(link).status_code == 410


def test_a_code_works_once(world, maker):
    code = world.next_code(maker)
    assert is_in(log_in(code))
    assert not is_in(log_in(code))


def test_after_a_wrong_code_even_the_right_one_must_wait(world, maker):
    code = world.next_code(maker)
    with refused("wrong_code"):
        credentials.verify_code(actor=maker, code="abc", purpose=actions.LOGGED_IN)
    assert not is_in(log_in(code))
    assert is_in(log_in(world.next_code(maker)))


def test_recovery_codes_work_after_25_logins_and_each_works_once(world, maker):
    codes = credentials.renew_recovery_codes(actor=maker, code=world.next_code(maker))
    for _ in range(25):
        assert is_in(log_in(world.next_code(maker)))
    assert is_in(log_in(codes[0].upper()))
    assert queries.recovery_codes_left(maker) == 9
    assert not is_in(log_in(codes[0]))


def test_new_recovery_codes_end_the_old_ones(world, maker):
    old = credentials.renew_recovery_codes(actor=maker, code=world.next_code(maker))
    credentials.renew_recovery_codes(actor=maker, code=old[0])
    assert not is_in(log_in(old[1]))


def test_a_new_password_ends_the_other_logins(world, maker):
    here, elsewhere = world.client(maker), world.client(maker)
    new = {"new_password": "another long phrase", "repeated": "another long phrase"}
    assert "not your current" in here.post("/account/password/", new | {"old_password": "x"}).text
    here.post("/account/password/", new | {"old_password": PASSWORD})
    assert (is_in(here), is_in(elsewhere)) == (True, False)


def create_token(world, **changes):
    usual = {
        "name": "Feed",
        "scopes": [Scope.READ],
        "days": 1,
        "code": world.next_code(world.maker),
    }
    return tokens.create_token(actor=world.maker, **usual | changes)


def test_a_token_takes_a_code_and_stays_within_its_owners_role(world):
    with refused("wrong_code"):
        create_token(world, code="abc")
    with refused("invalid_scope"):
        create_token(world, scopes=[Scope.OPERATE])
    with refused("invalid_lifetime"):
        create_token(world, days=366)
    with refused("scope_missing"):
        tokens.require_scope(queries.token_with_secret(create_token(world)), [Scope.SIGN])


def test_a_token_is_stored_as_a_hash_and_opens_no_page(world):
    secret = create_token(world)
    assert secret not in str(world.maker.tokens.values().get())
    assert (
        browser().get("/account/", headers={"Authorization": f"Bearer {secret}"}).status_code == 302
    )


def test_a_token_ends_when_it_expires_or_its_owner_revokes_it(world):
    expiring, revoked = create_token(world), create_token(world, days=30)
    address = f"/account/tokens/{queries.token_with_secret(revoked).pk}/revoke/"
    assert world.client(world.checker).post(address).status_code == 404
    world.client(world.maker).post(address)
    assert queries.token_with_secret(revoked) is None

    assert queries.token_with_secret(expiring)
    world.move_to(clock.now() + timedelta(days=1))
    assert queries.token_with_secret(expiring) is None
