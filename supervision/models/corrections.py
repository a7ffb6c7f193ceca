import uuid

import pgtrigger
from django.db import models
from django.urls import reverse

from common import clock, wording
from common.business_time import business_date
from common.db import append_only, never_deleted
from common.models import StoredFile
from common.text import REFERENCE_LIMIT, REQUEST_KEY_LIMIT
from funds.models import Fund, User
from funds.rules.vocabulary import FirmKind
from supervision.rules.corrections import (
    OPEN,
    TEXT_LIMIT,
    TITLE_LIMIT,
    UNCORRECTED,
    CorrectionState,
    Move,
)


class Correction(models.Model):
    """A correction notice. Its deadlines are fixed when it is raised."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    fund = models.ForeignKey(Fund, models.PROTECT, related_name="corrections")
    number = models.CharField(max_length=REFERENCE_LIMIT, unique=True)
    side = models.CharField(max_length=12, choices=wording.choices(FirmKind))  # that raised it
    title = models.CharField(max_length=TITLE_LIMIT)
    text = models.CharField(max_length=TEXT_LIMIT)
    # Instructions belong to an app above this one. The findings are as they stood when raised.
    instruction_id = models.UUIDField(null=True, db_index=True)
    instruction_number = models.CharField(max_length=REFERENCE_LIMIT, blank=True)
    findings = models.JSONField(default=list)
    raised_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    raised_at = models.DateTimeField()
    request_key = models.CharField(max_length=REQUEST_KEY_LIMIT, blank=True)
    request_digest = models.CharField(max_length=64)
    reply_date = models.DateField()
    correction_date = models.DateField()

    state = models.CharField(max_length=20, choices=wording.choices(CorrectionState))
    revision = models.PositiveIntegerField(default=1)  # rises with every turn
    serious = models.BooleanField()
    corrected_at = models.DateTimeField(null=True)
    reported_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["fund", "raised_by", "request_key"],
                condition=~models.Q(request_key=""),
                name="one_correction_per_key",
            )
        ]
        triggers = [
            never_deleted(),
            pgtrigger.ReadOnly(
                name="content_frozen",
                exclude=["state", "revision", "serious", "corrected_at", "reported_at"],
            ),
        ]

    def __str__(self) -> str:
        return f"{self.number} {self.title}"

    def get_absolute_url(self) -> str:
        return reverse("corrections:detail", args=[self.pk])

    @property
    def audit_key(self) -> str:
        return f"correction:{self.pk}"

    @property
    def by_custodian(self) -> bool:
        return self.side == FirmKind.CUSTODIAN

    @property
    def is_open(self) -> bool:
        return self.state in OPEN

    @property
    def reply_overdue(self) -> bool:
        return self.state == CorrectionState.AWAITING_REPLY and self.reply_date < clock.today()

    @property
    def overdue(self) -> bool:
        """A late correction does not undo the lateness."""
        if self.corrected_at:
            return self.correction_date < business_date(self.corrected_at)
        return self.state in UNCORRECTED and self.correction_date < clock.today()

    @property
    def has_report(self) -> bool:
        stands = self.state != CorrectionState.WITHDRAWN
        return bool(self.reported_at) or (stands and (self.serious or self.overdue))

    @property
    def report_due(self) -> bool:
        return self.has_report and not self.reported_at

    @property
    def finding_sentences(self) -> list[str]:
        return [wording.sentence(each["key"], each["figures"]) for each in self.findings]


class Turn(models.Model):
    """What one side said or did about a correction notice."""

    correction = models.ForeignKey(Correction, models.PROTECT, related_name="turns")
    move = models.CharField(max_length=20, choices=wording.choices(Move))
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()
    text = models.CharField(max_length=TEXT_LIMIT)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+", null=True)

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]

    def __str__(self) -> str:
        return self.text
