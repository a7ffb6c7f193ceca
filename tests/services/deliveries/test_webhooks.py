import base64
import hashlib
import hmac
from ipaddress import ip_network

import pytest
from django.db import transaction
from django.utils import timezone

from audit.models import Event
from common.sealing import unseal
from funds.rules.vocabulary import Role
from instructions.services import drafting, signing
from notifications.models import Delivery
from notifications.services import sending
from portal.alerts import announcing, reminders, topics, webhooks
from tests.services.deliveries.helpers import outcome, wait
from tests.support.receivers import deliver, subscribe, told
from tests.support.refusals import refused
from tests.support.world import seen


def one_event(world, receiver, **options):
    webhook = subscribe(world, receiver, **options)
    webhooks.send_test(actor=world.admin, webhook_id=webhook.pk)
    return webhook


def test_a_rollback_sends_nothing(world, smtp, receiver):
    subscribe(world, receiver)
    with transaction.atomic():
        world.submitted()
        assert Delivery.objects.count() == 2
        transaction.set_rollback(True)
    deliver()
    assert smtp.mails == receiver.requests == []


def test_a_receiver_can_verify_an_event_as_documented(world, receiver):
    webhook = subscribe(world, receiver)
    instruction = world.judged("50000000.50", reference="ORDER-7")
    deliver()

    assert receiver.types == [
        "instruction.to_sign",
        "instruction.still_to_sign",
        "instruction.received",
        "instruction.short",
    ]
    headers, body = receiver.requests[-1]
    key = base64.b64decode(unseal(webhook.sealed_secret).removeprefix("whsec_"))
    signed = f"{headers['Webhook-Id']}.{headers['Webhook-Timestamp']}.".encode() + body
    expected = base64.b64encode(hmac.new(key, signed, hashlib.sha256).digest()).decode()
    assert headers["Webhook-Signature"] == f"v1,{expected}"
    assert int(headers["Webhook-Timestamp"]) == timezone.now().timestamp()
    assert receiver.events[-1] == {
        "id": headers["Webhook-Id"],
        "type": "instruction.short",
        "at": "2026-11-16T09:30:00+08:00",
        "fund": "F00001",
        "subjects": [
            {
                "kind": "instruction",
                "id": str(instruction.pk),
                "number": instruction.number,
                "reference": "ORDER-7",
                "figures": {"amount": "50000000.50", "payment_date": "2026-11-16"},
                "reasons": [{"code": "insufficient_funds", "short_amount": "0.50"}],
            }
        ],
    }


def test_a_firm_gets_only_its_own_sides_events_of_its_own_funds(world, start_receiver):
    own, other, bank = start_receiver(), start_receiver(), start_receiver()
    subscribe(world, own)
    subscribe(world, other, world.other_maker.firm)
    subscribe(world, bank, world.custodian)
    world.executed()
    deliver()

    progress = ["instruction.received", "instruction.verified", "instruction.executed"]
    assert (own.types, bank.types, other.types) == (
        ["instruction.to_sign", *progress],
        progress,
        [],
    )


def test_a_batch_is_split_into_events_of_bounded_size(world, receiver, monkeypatch):
    monkeypatch.setattr(announcing, "MOST_IN_AN_EVENT", 2)
    subscribe(world, receiver)
    contents = [world.content() for _ in range(5)]
    drafts = drafting.create_drafts(actor=world.maker, fund_code="F00001", contents=contents)
    signing.submit(actor=world.maker, seen=[seen(each) for each in drafts])
    deliver()
    assert [len(event["subjects"]) for event in receiver.events] == [2, 2, 1]


def test_an_event_keeps_its_id_through_ten_attempts_and_a_retry_by_hand(world, receiver):
    one_event(world, receiver)
    receiver.stop()
    deliver()
    assert outcome() == ("pending", "delivery/unreachable")
    receiver.start()
    receiver.status = 503
    for _attempt in range(11):
        wait(world, hours=8)
    assert (len(receiver.requests), outcome()) == (9, ("failed", "delivery/http"))
    reminders.sweep()
    assert told(topics.WEBHOOK_FAILED) == ["admin", "admin2"]

    receiver.status = 200
    webhooks.retry(actor=world.admin)
    deliver()
    assert outcome() == ("sent", None)
    assert len({(headers["Webhook-Id"], body) for headers, body in receiver.requests}) == 1


def test_a_dead_workers_delivery_is_sent_when_its_lease_ends(world, receiver):
    webhook = one_event(world, receiver)
    abandoned = sending.claim(webhook.pk)
    wait(world, minutes=4)
    assert receiver.requests == []
    wait(world, minutes=1)
    assert outcome() == ("sent", None)

    receiver.status = 500
    sending.attempt(abandoned)
    assert outcome() == ("sent", None)


def test_an_address_removed_after_the_event_was_stored_gets_nothing(world, receiver):
    webhook = one_event(world, receiver)
    webhooks.remove(actor=world.admin, webhook_id=webhook.pk)
    world.submitted()
    deliver()
    assert (receiver.requests, outcome()) == ([], ("cancelled", None))


def test_a_blocked_network_is_refused_on_entry_and_again_at_sending(world, receiver, settings):
    one_event(world, receiver, address=f"https://localhost:{receiver.port}/")
    settings.WEBHOOK_BLOCKED_NETWORKS = [ip_network("127.0.0.0/8")]
    deliver()
    assert (receiver.requests, outcome()) == ([], ("failed", "invalid_address/blocked"))
    with refused("invalid_address"):
        subscribe(world, receiver)


def test_neither_a_redirection_nor_a_proxy_is_followed(world, start_receiver, monkeypatch):
    receiver, elsewhere = start_receiver(), start_receiver()
    for variable in ("http_proxy", "HTTP_PROXY", "all_proxy"):
        monkeypatch.setenv(variable, f"http://127.0.0.1:{elsewhere.port}")
    for variable in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(variable, raising=False)
    moved = f"HTTP/1.1 307 Moved\r\nLocation: {elsewhere.address}\r\n\r\n"
    receiver.answer = lambda out: out.write(moved.encode())
    one_event(world, receiver)
    deliver()
    assert (len(receiver.requests), elsewhere.requests) == (1, [])
    assert outcome() == ("pending", "delivery/redirected")


@pytest.mark.parametrize(
    ("head", "endless", "expected"),
    [
        (b"HTTP/1.1 200 OK\r\nX: ", b"x", ("pending", "delivery/timed_out")),
        (b"HTTP/1.1 200 OK\r\n", b"X: y\r\n" * 200, ("pending", "delivery/garbled")),
        (b"HTTP/1.1 200 OK\r\n\r\n", b"x" * 4096, ("sent", None)),
    ],
    ids=["dripping", "endless headers", "endless body"],
)
def test_an_answer_that_never_ends_is_cut_off(world, receiver, settings, head, endless, expected):
    def answer(out):
        out.write(head)
        while not receiver.released.wait(0.02):
            out.write(endless)

    if endless == b"x":
        settings.WEBHOOK_TIMEOUT = 0.3
    receiver.answer = answer
    one_event(world, receiver)
    deliver()
    assert outcome() == expected


def test_https_needs_a_trusted_certificate(world, start_receiver, tls, tmp_path, monkeypatch):
    receiver = start_receiver(tls=tls)
    one_event(world, receiver)
    deliver()
    assert outcome() == ("pending", "delivery/tls")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "own.pem"))
    wait(world, seconds=30)
    assert receiver.types == ["webhook.test"]


def test_a_malformed_or_unencrypted_address_is_refused(world, receiver):
    here = f"127.0.0.1:{receiver.port}"
    for address in [
        here,
        f"ftp://{here}/",
        f"http://localhost:{receiver.port}/",
        f"https://user:secret@{here}/",
        f"https://{here}/a b",
        f"https://{here}/#part",
        f"https://{here}/事件",
        f"https://{here}000000/",
        f"https://[{here}/",
        "https:///events",
    ]:
        with refused("invalid_address"):
            subscribe(world, receiver, address=address)


def test_only_the_custodians_administrators_allow_an_address_and_it_is_audited(world, receiver):
    boss = world.add_person("boss", world.manager, Role.ADMIN)
    stranger = world.add_person("stranger", world.other_maker.firm, Role.ADMIN)
    line = {"firm": world.manager, "name": "估值系统", "address": receiver.address}
    for actor in (boss, world.operator):
        with refused("wrong_role"):
            webhooks.allow(actor=actor, **line)
    webhook = webhooks.allow(actor=world.admin, **line)
    with refused("already_exists"):
        webhooks.allow(actor=world.admin, **line)
    world.submitted()
    assert not Delivery.objects.exists()  # until it has a secret

    with refused("not_found"):
        webhooks.issue_secret(actor=stranger, webhook_id=webhook.pk, secrets_seen=0)
    secret = webhooks.issue_secret(actor=boss, webhook_id=webhook.pk, secrets_seen=0)
    webhooks.remove(actor=boss, webhook_id=webhook.pk)
    trail = Event.objects.filter(subject=webhook.audit_key).order_by("id")
    assert [(event.actor, event.action) for event in trail] == [
        ("admin", "webhook.allowed"),
        ("boss", "webhook.secret_issued"),
        ("boss", "webhook.removed"),
    ]
    assert secret not in str([event.data for event in trail])
