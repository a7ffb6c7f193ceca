import pytest
from aiosmtpd.smtp import AuthResult

from funds.models import User
from instructions.services import holds
from notifications.models import Delivery
from notifications.services import reading
from tests.services.deliveries.helpers import outcome, wait
from tests.support.receivers import deliver
from tests.support.world import PAYEE, seen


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
