import uuid
from datetime import datetime

from django.db import models
from django.db.models import Q

from common import wording
from common.db import append_only, never_deleted
from common.phrases import code_of
from funds.models import Fund, User
from instructions.models import Instruction
from portal.evidence.rules import PACKS_KEPT_FOR, PackState


class Pack(models.Model):
    """A request for an evidence pack. A worker makes it, since only workers hold the key."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    fund = models.ForeignKey(Fund, models.PROTECT, related_name="+", db_index=False)
    instruction = models.ForeignKey(
        Instruction, models.PROTECT, related_name="+", null=True, db_index=False
    )
    from_date = models.DateField(null=True)
    to_date = models.DateField(null=True)
    language = models.CharField(max_length=10)
    requested_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    requested_at = models.DateTimeField()
    state = models.CharField(max_length=12, choices=wording.choices(PackState), db_index=True)
    tries = models.PositiveSmallIntegerField(default=0)
    made_at = models.DateTimeField(null=True)
    events = models.PositiveBigIntegerField(null=True)
    size = models.PositiveBigIntegerField(null=True)
    sha256 = models.CharField(max_length=64, blank=True)
    path = models.CharField(max_length=120, blank=True)
    failure = models.JSONField(null=True)

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=Q(instruction=None) | Q(from_date=None, to_date=None),
                name="of_a_period_or_an_instruction",
            )
        ]
        triggers = [never_deleted()]

    def __str__(self) -> str:
        if self.instruction:
            return self.instruction.number
        if self.from_date or self.to_date:
            return f"{self.fund.code}_{self.from_date or 'start'}_{self.to_date or 'now'}"
        return self.fund.code

    @property
    def audit_key(self) -> str:
        return f"pack:{self.pk}"

    @property
    def kept_until(self) -> datetime | None:
        return self.made_at + PACKS_KEPT_FOR if self.made_at else None

    @property
    def reason(self) -> dict[str, str] | None:
        if self.failure is None:
            return None
        return {"code": code_of(self.failure["key"]), "message": wording.sentence(**self.failure)}


class CheckRequest(models.Model):
    """Asks a worker to check a chain now. The row goes when that is done."""

    chain = models.CharField(primary_key=True, max_length=40)
    requested_by = models.ForeignKey(User, models.PROTECT, related_name="+", null=True)
    requested_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.chain


class Comparison(models.Model):
    """The outcome of holding a chain's records against its events."""

    chain = models.CharField(max_length=40)
    at = models.DateTimeField()
    count = models.PositiveBigIntegerField()
    disagreements = models.JSONField()  # the first few, as phrases

    class Meta:
        indexes = [
            models.Index(fields=["chain", "id"], name="comparison_by_chain"),
            models.Index(fields=["at"], name="comparison_by_time"),
        ]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"{self.chain} at {self.at}"

    @property
    def sentences(self) -> list[str]:
        return [wording.sentence(**each) for each in self.disagreements]
