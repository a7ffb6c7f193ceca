from datetime import datetime

import msgspec
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import F, Q

from authorizations.models.grant import Grant, grant_triggers
from authorizations.rules.authority import Signer, SigningRole, Tier
from common.db import MoneyField, append_only
from common.models import StoredFile
from common.text import NAME_LIMIT, REASON_LIMIT
from common.wording import choices
from funds.models import Firm, Fund, User
from funds.rules.vocabulary import Kind


class Notice(Grant):
    """Its content never changes. Even a correction before sending is a new notice."""

    manager = models.ForeignKey(Firm, models.PROTECT, related_name="notices")
    funds = models.ManyToManyField[Fund, "Coverage"](
        Fund, through="Coverage", related_name="notices"
    )
    signing_rule = models.JSONField()
    phones = ArrayField(models.CharField(max_length=30))
    emails = ArrayField(models.CharField(max_length=254))
    seal = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    waiver = models.CharField(max_length=REASON_LIMIT, blank=True)
    original_due_date = models.DateField(null=True)
    original_received_at = models.DateTimeField(null=True)
    original_difference = models.CharField(max_length=REASON_LIMIT, blank=True)

    class Meta:
        constraints = [
            models.CheckConstraint(condition=~Q(sent_by=F("prepared_by")), name="sent_by_another"),
            models.CheckConstraint(
                condition=~Q(confirmed_by=F("called_by")), name="confirmed_by_another"
            ),
            models.UniqueConstraint(
                fields=["prepared_by", "request_key"],
                condition=~Q(request_key=""),
                name="one_notice_per_key",
            ),
        ]
        triggers = grant_triggers("manager", "signing_rule", "phones", "emails", "seal")

    @property
    def audit_key(self) -> str:
        return f"notice:{self.pk}"

    @property
    def tiers(self) -> list[Tier]:
        return msgspec.convert(self.signing_rule, list[Tier])

    @property
    def fund_ids(self) -> list[int]:
        return list(self.coverage.values_list("fund", flat=True))


class Coverage(models.Model):
    notice = models.ForeignKey(Notice, models.PROTECT, related_name="coverage", db_index=False)
    fund = models.ForeignKey(Fund, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["notice", "fund"], name="covered_once")]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"{self.notice_id} {self.fund_id}"


class Signatory(models.Model):
    notice = models.ForeignKey(Notice, models.PROTECT, related_name="signatories", db_index=False)
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    name = models.CharField(max_length=NAME_LIMIT)
    roles = ArrayField(models.CharField(max_length=12, choices=choices(SigningRole)))
    kinds = ArrayField(models.CharField(max_length=20, choices=choices(Kind)))
    limit = MoneyField(null=True)
    specimen = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["notice", "user"], name="named_once")]
        triggers = [append_only()]

    def __str__(self) -> str:
        return self.name

    def as_signer(self, *, suspended: bool = False) -> Signer:
        roles = tuple(SigningRole(role) for role in self.roles)
        kinds = tuple(Kind(kind) for kind in self.kinds)
        return Signer(self.user_id, self.name, roles, kinds, self.limit, suspended)

    @property
    def signs_every_kind(self) -> bool:
        return self.as_signer().signs_every_kind


class Mandate(models.Model):
    """A confirmed notice's start for one fund, whose own terms decide when that is.

    Of the mandates that have started, the one confirmed last is in force. Nothing records an
    old notice's end, so a fund cannot have two notices in force, nor a gap between them.
    """

    notice = models.ForeignKey(Notice, models.PROTECT, related_name="mandates", db_index=False)
    fund = models.ForeignKey(Fund, models.PROTECT, related_name="mandates")
    effective_at = models.DateTimeField()
    short_notice = models.BooleanField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["notice", "fund"], name="starts_once")]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"{self.notice_id} from {self.effective_at}"


class Suspension(models.Model):
    """Strikes a person from every notice prepared before it. Only a later one restores them."""

    user = models.ForeignKey(User, models.PROTECT, related_name="suspensions")
    at = models.DateTimeField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    reason = models.CharField(max_length=REASON_LIMIT)

    class Meta:
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"{self.user_id} at {self.at}"

    def strikes(self, notice: Notice, moment: datetime) -> bool:
        return notice.prepared_at <= self.at <= moment
