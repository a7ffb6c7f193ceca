import base64
import hashlib
import hmac
import ssl
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address, ip_network

import pytest
from aiosmtpd.smtp import AuthResult
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from django.db import transaction
from django.utils import timezone

from audit.models import Event
from common import clock
from common.sealing import unseal
from funds.models import User
from funds.rules.vocabulary import Role
from instructions.services import drafting, holds, signing
from notifications.models import Delivery
from notifications.services import reading, sending
from portal.alerts import announcing, reminders, topics, webhooks
from tests.support.receivers import MailServer, Receiver, deliver, subscribe, told
from tests.support.refusals import refused
from tests.support.world import PAYEE, seen


@pytest.fixture
def world(world):
    assert world.fund
    return world


@pytest.fixture
def start_smtp(world, settings):
    servers = []

    def start(**options):
        servers.append(server := MailServer(**options))
        server.start()
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
        settings.EMAIL_USE_TLS = "tls_context" in options
        settings.EMAIL_USE_SSL = False
        settings.EMAIL_HOST_USER = settings.EMAIL_HOST_PASSWORD = ""
        settings.DEFAULT_FROM_EMAIL = "Tuoguan <portal@bank.example>"
        return server

    yield start
    for server in servers:
        server.stop()


@pytest.fixture
def smtp(start_smtp):
    return start_smtp()


@pytest.fixture
def start_receiver():
    started = []

    def start(**options):
        started.append(Receiver(**options))
        return started[-1]

    yield start
    for receiver in started:
        receiver.stop()


@pytest.fixture
def receiver(start_receiver):
    return start_receiver()


@pytest.fixture
def tls(tmp_path):
    """A server's context for 127.0.0.1, whose certificate is in `tmp_path / "own.pem"`."""
    key = ec.generate_private_key(ec.SECP256R1())
    name = x509.Name.from_rfc4514_string("CN=test")
    loopback = x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))])
    life = datetime(2020, 1, 1, tzinfo=UTC), datetime(2099, 1, 1, tzinfo=UTC)
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, *life)
    certificate = builder.add_extension(loopback, False).sign(key, hashes.SHA256())
    pem = serialization.Encoding.PEM
    private = key.private_bytes(
        pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    (tmp_path / "own.pem").write_bytes(certificate.public_bytes(pem) + private)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tmp_path / "own.pem")
    return context


def wait(world, **delay):
    world.move_to(clock.now() + timedelta(**delay))
    deliver()


def one_event(world, receiver, **options):
    webhook = subscribe(world, receiver, **options)
    webhooks.send_test(actor=world.admin, webhook_id=webhook.pk)
    return webhook


def outcome():
    delivery = Delivery.objects.get()
    return delivery.state, delivery.fault and delivery.fault["key"]


def test_mail_is_in_its_readers_language_links_to_the_record_and_goes_once(world, smtp, settings):
    reading.choose_mail(user_id=world.approver.pk, wants_mail=True, language="en")
    instruction = world.submitted("20000000.00")
    deliver()
    deliver()

    (chinese,), (english,) = smtp.to(world.checker), smtp.to(world.approver)
    assert chinese["Subject"].endswith("有指令待您签署 · F00001")
    assert english["Subject"] == "[Tuoguan] Your signature is needed · F00001"
    assert "20,000,000.00; the cut-off is 2026-11-16 15:00:00" in english.get_content()
    assert f"{settings.PUBLIC_URL}/instructions/{instruction.pk}/" in english.get_content()


def test_nothing_that_was_typed_reaches_a_mail(world, smtp):
    reason = f"账号 {PAYEE.payee_account} 有误\r\nBcc: someone@example.com"
    holds.reject(actor=world.operator, seen=[seen(world.judged())], reason=reason)
    deliver()

    (mail,) = smtp.to(world.maker)
    whole = f"{mail.items()} {mail.get_content()}"
    assert "（详见系统）" in whole
    for typed in (PAYEE.payee_account, PAYEE.payee_name, "Bcc", "someone"):
        assert typed not in whole


def test_no_mail_goes_to_someone_who_opted_out_even_after_it_was_stored(world, smtp):
    reading.choose_mail(user_id=world.approver.pk, wants_mail=False, language="en")
    world.submitted("20000000.00")
    reading.choose_mail(user_id=world.checker.pk, wants_mail=False, language="en")
    deliver()
    assert (smtp.mails, outcome()) == ([], ("cancelled", None))


def test_news_folded_into_a_message_is_mailed_too(world, smtp):
    world.submitted(), world.submitted()
    deliver()
    late = world.submitted()
    world.submitted()
    wait(world, minutes=1)
    first, second = smtp.to(world.checker)
    assert ("(2)" in first["Subject"], "(4)" in second["Subject"]) == (True, True)
    assert late.number in second.get_content()


def test_mail_outlasts_an_outage(world, smtp):
    smtp.stop()
    world.submitted()
    deliver()
    assert outcome() == ("pending", "delivery/unreachable")
    smtp.start()
    wait(world, seconds=29)
    assert smtp.mails == []
    wait(world, seconds=1)
    assert (len(smtp.mails), outcome()) == (1, ("sent", None))


@pytest.mark.parametrize("fault", ["unknown mailbox", "line break"])
def test_one_bad_recipient_is_given_up_and_holds_up_nobody(world, smtp, fault):
    smtp.refusing[world.checker.email] = "550 No such user"
    if fault == "line break":
        User.objects.filter(username="checker").update(email="a@example.com\nBcc: b@example.com")
    world.submitted("20000000.00")
    deliver()
    assert [mail["To"] for mail in smtp.mails] == [world.approver.email]
    assert Delivery.objects.get(notification__recipient=world.checker).state == "failed"


def test_mail_goes_over_starttls_and_a_wrong_password_can_be_mended(
    world, start_smtp, settings, tls, tmp_path, monkeypatch
):
    def authenticator(server, session, envelope, mechanism, login):
        return AuthResult(success=login.password == b"right", handled=False)

    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "own.pem"))
    smtp = start_smtp(tls_context=tls, auth_required=True, authenticator=authenticator)
    settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD = "portal", "wrong"
    world.submitted()
    deliver()
    assert Delivery.objects.get().fault_in_words == "The mail server answered with code 535."
    settings.EMAIL_HOST_PASSWORD = "right"
    wait(world, seconds=30)
    assert len(smtp.mails) == 1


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
