import uuid

import pgtrigger
from django.db import models

from authorizations.rules.content import UNDECIDED, NoticeState
from common.db import never_deleted
from common.models import StoredFile
from common.text import NAME_LIMIT, REASON_LIMIT
from common.wording import choices
from funds.models import User


class Grant(models.Model):
    """A sealed paper by which a manager gives authority, and the four people who passed it."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    number = models.CharField(max_length=30, unique=True)
    digest = models.CharField(max_length=64)
    state = models.CharField(max_length=12, choices=choices(NoticeState))

    notice_date = models.DateField()
    stated_at = models.DateTimeField(null=True)
    ends_at = models.DateTimeField(null=True)
    scan = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    # Who signed the paper, where that was not the legal representative.
    delegate = models.CharField(max_length=NAME_LIMIT, blank=True)
    power_of_attorney = models.ForeignKey(StoredFile, models.PROTECT, related_name="+", null=True)

    request_key = models.CharField(max_length=200, blank=True)
    prepared_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    prepared_at = models.DateTimeField()
    sent_by = models.ForeignKey(User, models.PROTECT, related_name="+", null=True)
    sent_at = models.DateTimeField(null=True)
    called_by = models.ForeignKey(User, models.PROTECT, related_name="+", null=True)
    called_at = models.DateTimeField(null=True)
    call_contact = models.CharField(max_length=NAME_LIMIT, blank=True)
    call_address = models.CharField(max_length=254, blank=True)
    confirmed_by = models.ForeignKey(User, models.PROTECT, related_name="+", null=True)
    confirmed_at = models.DateTimeField(null=True)
    closing_reason = models.CharField(max_length=REASON_LIMIT, blank=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.number

    @property
    def audit_key(self) -> str:
        raise NotImplementedError

    @property
    def fund_ids(self) -> list[int]:
        raise NotImplementedError

    @property
    def is_undecided(self) -> bool:
        return self.state in UNDECIDED


def grant_triggers(*own_content: str) -> list[pgtrigger.Trigger]:
    paper = ["notice_date", "stated_at", "ends_at", "scan", "delegate", "power_of_attorney"]
    content = ["number", "digest", *paper, "prepared_by", "prepared_at", *own_content]
    return [
        never_deleted(),
        pgtrigger.ReadOnly(name="content_frozen", fields=content),
        pgtrigger.FSM(
            name="legal_transitions",
            field="state",
            transitions=[
                ("prepared", "sent"),
                ("sent", "called_back"),
                ("called_back", "confirmed"),
                ("sent", "declined"),
                ("called_back", "declined"),
                *[(state.value, "withdrawn") for state in UNDECIDED],
            ],
        ),
    ]
