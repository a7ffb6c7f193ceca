"""Plain-text mail, worded in its reader's language at the moment of sending."""

import smtplib
from contextlib import suppress

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.mail import EmailMessage
from django.core.mail.backends.smtp import EmailBackend
from django.core.validators import validate_email
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext

from common.wording import format_instant
from notifications import queries
from notifications.models import Delivery, Notification
from notifications.topics import describe, without_typed_text
from notifications.transports import faults
from notifications.transports.faults import Undelivered, Unwanted

PERMANENT = 500  # SMTP replies from here up


def send(delivery: Delivery) -> None:
    notification = Notification.objects.select_related("recipient").get(mails=delivery)
    reader = notification.recipient
    preference = queries.preference_of(reader.pk)
    if not (settings.EMAIL_HOST and reader.is_active and reader.email and preference.wants_mail):
        raise Unwanted
    try:
        validate_email(reader.email)
    except ValidationError as error:
        raise Undelivered(faults.BAD_RECIPIENT, final=True) from error
    with translation.override(preference.language):
        subject, body = _subject(notification), _body(notification)
    domain = settings.DEFAULT_FROM_EMAIL.rpartition("@")[2].rstrip(">")
    headers = {"Message-ID": f"<{delivery.public_id}@{domain}>", "Auto-Submitted": "auto-generated"}
    _hand_over(EmailMessage(subject, body, to=[reader.email], headers=headers))


def _subject(notification: Notification) -> str:
    subject = f"[{gettext('Tuoguan')}] {notification.title}"
    if notification.count > 1:
        subject += f" ({notification.count})"
    return f"{subject} · {notification.fund_code}" if notification.fund_code else subject


def _body(notification: Notification) -> str:
    site = settings.PUBLIC_URL
    when = f"{gettext('Beijing time')} {format_instant(notification.at)}"
    paragraphs = [[notification.title, notification.fund_code, when]]
    for item in notification.items:
        sentence = describe(notification.topic, without_typed_text(item["figures"]))
        paragraphs.append([item["number"], sentence, site + item["link"]])
    if notification.unnamed:
        more = gettext("And %(count)s more") % {"count": notification.unnamed}
        paragraphs.append([more, site + notification.list_link])
    footer = gettext("This e-mail is automatic. Change its language, or stop it, in your inbox:")
    paragraphs.append(["-- ", footer, site + reverse("notifications:inbox")])
    return "\n\n".join("\n".join(filter(None, lines)) for lines in paragraphs) + "\n"


def _hand_over(message: EmailMessage) -> None:
    server = EmailBackend()
    try:
        server.open()
        server.send_messages([message])
    except smtplib.SMTPRecipientsRefused as error:
        ((status, _text),) = error.recipients.values()
        raise Undelivered(faults.SMTP_ERROR, final=status >= PERMANENT, status=status) from error
    except smtplib.SMTPResponseException as error:
        # Also a wrong password or sender, which somebody can mend while the attempts last.
        raise Undelivered(faults.SMTP_ERROR, status=error.smtp_code) from error
    except OSError as error:
        raise faults.of_connection(error) from error
    finally:
        with suppress(OSError):  # a failed goodbye does not undo an accepted mail
            server.close()
