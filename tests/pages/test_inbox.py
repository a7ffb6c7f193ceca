import re

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from common.sealing import unseal
from funds.rules.vocabulary import Role, Scope
from funds.services.tokens import create_token
from instructions.services import drafting
from notifications import queries
from notifications.models import Delivery, Notification, Webhook
from portal.alerts import topics, webhooks
from tests.support.receivers import (
    Receiver,
    deliver,
    forget_messages,
    message_for,
    subscribe,
)
from tests.support.world import seen


@pytest.fixture
def world(world):
    assert world.fund
    forget_messages()
    return world


@pytest.fixture
def receiver():
    receiver = Receiver()
    yield receiver
    receiver.stop()


def url(name, *args):
    return reverse(f"notifications:{name}", args=args)


def test_opening_a_message_marks_it_read_and_leads_to_the_chosen_record(world):
    _first, second = world.submitted(), world.submitted()
    address = url("open", message_for(world.checker, topics.TO_SIGN).pk)

    assert world.client(world.maker).post(address).status_code == 404
    assert queries.unread_count(world.checker.pk) == 1
    client = world.client(world.checker)
    assert client.post(address, {"item": "1"}).url == f"/instructions/{second.pk}/"
    assert queries.unread_count(world.checker.pk) == 0
    assert client.post(address, {"item": "9"}).url == url("inbox")
    assert client.post(url("open", 10**30)).status_code == 404


def test_mark_all_leaves_what_arrived_after_the_page_was_shown(world):
    world.submitted()
    client = world.client(world.checker)
    newest = client.get(url("inbox")).context["newest"]
    world.move_cash("1.00")
    client.post(url("mark_all_read", newest))
    page = client.get(url("inbox"), {"unread": 1})
    assert [each.key for each in page.context["page"].rows] == [topics.CASH_MOVED.key]
    assert client.post(url("mark_all_read", 10**30)).status_code == 302


def test_the_inbox_is_paged_at_a_constant_cost_and_keeps_typed_text_as_text(world):
    drafting.send_back(actor=world.checker, seen=[seen(world.submitted())], reason="<b>有误</b>")
    client = world.client(world.maker)
    with CaptureQueriesContext(connection) as short:
        assert "&lt;b&gt;有误" in client.get(url("inbox")).text
    cost = len(short)
    copy = Notification.objects.filter(recipient=world.maker).values().get() | {"id": None}
    Notification.objects.bulk_create(Notification(**copy) for _n in range(110))
    with CaptureQueriesContext(connection) as long:
        page = client.get(url("inbox"))
    assert (len(long), len(page.context["page"].rows)) == (cost, 50)
    assert "99+" in page.text


def test_a_person_chooses_whether_and_in_which_language_they_are_mailed(world):
    client = world.client(world.maker)
    assert client.post(url("choose_mail"), {"language": "fr"}).context["mail_form"].errors
    client.post(url("choose_mail"), {"language": "en"})
    preference = queries.preference_of(world.maker.pk)
    assert (preference.wants_mail, preference.language) == (False, "en")


def test_an_address_takes_a_code_and_its_secret_is_shown_once(world, receiver):
    client = world.client(world.admin)
    line = {"firm": "MGR", "name": "估值系统", "address": receiver.address}
    refusal = client.post(url("webhooks"), line)
    assert "code" in refusal.context["form"].errors
    assert receiver.address in refusal.text
    client.post(url("webhooks"), line | {"code": world.next_code(world.admin)})

    issue = url("issue_secret", Webhook.objects.get().pk, 0)
    secret = re.search(r"whsec_[^<]+", client.post(issue).text)[0]
    reloaded = client.post(issue, follow=True).text
    assert "whsec_" not in reloaded
    assert "A secret was issued after this page was opened" in reloaded
    assert unseal(Webhook.objects.get().sealed_secret) == secret


def test_administrators_see_and_retry_only_their_own_firms_failures(world, receiver):
    boss = world.client(world.add_person("boss", world.manager, Role.ADMIN))
    stranger = world.client(world.add_person("stranger", world.other_maker.firm, Role.ADMIN))
    webhook = subscribe(world, receiver)
    webhooks.send_test(actor=world.admin, webhook_id=webhook.pk)
    receiver.status = 500
    deliver()
    receiver.status = 200
    retry = url("retry", Delivery.objects.get().pk)

    for page in ("webhooks", "deliveries"):
        assert world.client(world.operator).get(url(page)).status_code == 403
        assert "估值系统" not in stranger.get(url(page)).text
    for step in ("test_webhook", "remove_webhook"):
        assert stranger.post(url(step, webhook.pk)).status_code == 404
    stranger.post(retry), stranger.post(url("retry_all"))
    deliver()
    assert "HTTP 500" in boss.get(url("deliveries")).text
    export = url("deliveries") + "?export=csv"
    assert b"HTTP 500" in boss.get(export).getvalue()
    assert b"HTTP 500" not in stranger.get(export).getvalue()
    boss.post(retry)
    deliver()
    assert "No delivery is failing." in boss.get(url("deliveries")).text


def test_a_token_lists_its_owners_messages(world):
    instruction = world.submitted("1234.50")
    world.move_cash("1.00")
    Notification.objects.filter(key=topics.CASH_MOVED.key).update(read_at=instruction.created_at)
    code = world.next_code(world.checker)
    secret = create_token(actor=world.checker, name="t", scopes=[Scope.READ], days=1, code=code)
    api = Client(headers={"Authorization": f"Bearer {secret}", "Accept-Language": "en"})

    assert Client().get("/api/v1/notifications/").status_code == 401
    assert api.get("/api/v1/notifications/?unread=perhaps").status_code == 400
    assert len(api.get("/api/v1/notifications/").json()["results"]) == 2
    (message,) = api.get("/api/v1/notifications/?unread=true").json()["results"]
    assert (message["type"], message["fund"]) == ("instruction.to_sign", "F00001")
    assert message["items"][0]["message"] == "1,234.50; the cut-off is 2026-11-16 15:00:00."
    assert message["items"][0]["url"].endswith(f"/instructions/{instruction.pk}/")
