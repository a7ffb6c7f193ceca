"""Telling auditors and the custodian's administrators that the trail cannot be relied on."""

from django.db import transaction
from django.db.models import Q
from django.urls import reverse

from common import clock
from common.phrases import translatable as _
from funds.models import Fund, User
from funds.rules.vocabulary import FirmKind, Role
from notifications.models import Notification
from notifications.services import posting
from notifications.topics import Item, Topic

CHAIN_BROKEN = Topic(
    "audit.chain_broken",
    _("It breaks at event %(sequence)s. Preserve the database and its backups."),
    _("An audit chain is broken"),
    urgent=True,
)
RECORDS_DISAGREE = Topic(
    "audit.records_disagree",
    _("Disagreements found: %(count)s. Preserve the database and its backups."),
    _("Records disagree with the audit trail"),
    urgent=True,
)
NOT_SIGNING = Topic(
    "audit.not_signing",
    _("A worker cannot read its signing key. Its log says why."),
    _("Checkpoints are not being signed"),
    urgent=True,
)


def tell(topic: Topic, caption: str, fund: Fund | None, **figures: object) -> None:
    """In the caller's transaction. Without a fund, the custodian's own auditors are told."""
    at_custodian = Q(firm__kind=FirmKind.CUSTODIAN)
    auditors = Q(role=Role.AUDITOR) & (Q(audited_funds=fund) if fund else at_custodian)
    people = User.objects.filter(auditors | (at_custodian & Q(role=Role.ADMIN)), is_active=True)
    now, link = clock.now(), reverse("audit_chains")
    messages = [
        Notification(
            recipient_id=person,
            at=now,
            key=topic.key,
            fund_code=fund.code if fund else "",
            fund_name=fund.name if fund else "",
            count=1,
            items=[Item(number="", caption=caption, link=link, figures=figures)],
            list_link=link,
        )
        for person in set(people.values_list("pk", flat=True))
    ]
    posting.post(messages, now=now)


@transaction.atomic
def tell_of_missing_key() -> None:
    """Once a day."""
    if posting.claim_reminders([f"{NOT_SIGNING.key}:{clock.today()}"]):
        tell(NOT_SIGNING, "", None)
