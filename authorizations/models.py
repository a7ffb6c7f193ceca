import uuid
from datetime import datetime

import msgspec
import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import F, Q

from authorizations.rules.authority import Signer, SigningRole, Tier
from authorizations.rules.content import UNDECIDED, NoticeState
from common.db import MoneyField, append_only, never_deleted
from common.models import StoredFile
from common.text import NAME_LIMIT, REASON_LIMIT
from common.wording import choices
from funds.models import Firm, Fund, User
from funds.rules.vocabulary import Kind

_CONTENT = [
    "manager",
    "number",
    "digest",
    "notice_date",
    "stated_at",
    "ends_at",
    "signing_rule",
    "phones",
    "emails",
    "seal",
    "scan",
    "delegate",
    "power_of_attorney",
    "prepared_by",
    "prepared_at",
]


class Notice(models.Model):
    """Its content never changes. Even a correction before sending is a new notice."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    manager = models.ForeignKey(Firm, models.PROTECT, related_name="notices")
    number = models.CharField(max_length=30, unique=True)
    digest = models.CharField(max_length=64)
    state = models.CharField(max_length=12, choices=choices(NoticeState))

    funds = models.ManyToManyField[Fund, "Coverage"](
        Fund, through="Coverage", related_name="notices"
    )
    notice_date = models.DateField()
    stated_at = models.DateTimeField(null=True)
    ends_at = models.DateTimeField(null=True)
    signing_rule = models.JSONField()
    phones = ArrayField(models.CharField(max_length=30))
    emails = ArrayField(models.CharField(max_length=254))
    seal = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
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
    waiver = models.CharField(max_length=REASON_LIMIT, blank=True)
    closing_reason = models.CharField(max_length=REASON_LIMIT, blank=True)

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
        triggers = [
            never_deleted(),
            pgtrigger.ReadOnly(name="content_frozen", fields=_CONTENT),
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

    def __str__(self) -> str:
        return self.number

    @property
    def audit_key(self) -> str:
        return f"notice:{self.pk}"

    @property
    def tiers(self) -> list[Tier]:
        return msgspec.convert(self.signing_rule, list[Tier])

    @property
    def is_undecided(self) -> bool:
        return self.state in UNDECIDED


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
