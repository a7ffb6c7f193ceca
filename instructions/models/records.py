"""What people add to an instruction in the course of its life."""

import uuid

from django.db import models
from django.db.models import F, Q

from authorizations.models import Notice
from authorizations.rules.authority import Signed, SigningRole
from common.db import QuicklyLoaded, append_only, never_deleted
from common.models import StoredFile
from common.text import NAME_LIMIT, REASON_LIMIT, REFERENCE_LIMIT
from common.wording import choices
from funds.models import User
from instructions.models.instruction import Instruction
from instructions.rules.states import PENDING_REVOCATION, BankOutcome, RevocationState

MESSAGE_LIMIT = 2000


class Revocation(models.Model):
    instruction = models.ForeignKey(Instruction, models.PROTECT, related_name="revocations")
    state = models.CharField(max_length=12, choices=choices(RevocationState))
    reason = models.CharField(max_length=REASON_LIMIT)
    requested_at = models.DateTimeField()
    decided_by = models.ForeignKey(User, models.PROTECT, related_name="+", null=True)
    decided_at = models.DateTimeField(null=True)
    answer = models.CharField(max_length=REASON_LIMIT, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["instruction"],
                condition=Q(state__in=[state.value for state in PENDING_REVOCATION]),
                name="one_pending_revocation",
            )
        ]
        triggers = [never_deleted()]

    def __str__(self) -> str:
        return self.reason


class Signature(QuicklyLoaded):
    """It counts only while its digest and round are the instruction's. None is ever removed."""

    instruction = models.ForeignKey(Instruction, models.PROTECT, related_name="signatures")
    revocation = models.ForeignKey(
        Revocation, models.PROTECT, related_name="signatures", null=True, db_index=False
    )
    digest = models.CharField(max_length=64)
    signing_round = models.PositiveSmallIntegerField()
    signer = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    name = models.CharField(max_length=NAME_LIMIT)
    role = models.CharField(max_length=12, choices=choices(SigningRole))
    at = models.DateTimeField()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["instruction", "digest", "signing_round", "signer"],
                condition=Q(revocation=None),
                name="one_place_each",
            ),
            models.UniqueConstraint(
                fields=["revocation", "signer"],
                condition=Q(revocation__isnull=False),
                name="one_revoking_place_each",
            ),
        ]
        triggers = [append_only()]

    def __str__(self) -> str:
        return self.name

    @property
    def signed(self) -> Signed:
        return Signed(self.signer_id, self.name, SigningRole(self.role))


class Inspection(models.Model):
    """A second operator's comparison of a keyed instruction with its scan and the specimens."""

    instruction = models.OneToOneField(Instruction, models.PROTECT, related_name="inspection")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()
    notice = models.ForeignKey(Notice, models.PROTECT, related_name="+", null=True)
    comparisons = models.JSONField()  # each with item, person, specimen (its hash) and agrees
    note = models.CharField(max_length=REASON_LIMIT, blank=True)

    class Meta:
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"{self.instruction_id} at {self.at}"

    @property
    def passed(self) -> bool:
        return all(each["agrees"] for each in self.comparisons)


class Query(models.Model):
    """The custodian's question. One that `suspends` holds the instruction until it is closed."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    instruction = models.ForeignKey(Instruction, models.PROTECT, related_name="queries")
    text = models.CharField(max_length=REASON_LIMIT)
    suspends = models.BooleanField()
    wants_documents = models.BooleanField()
    reply_by = models.DateTimeField(null=True)
    raised_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    raised_at = models.DateTimeField()
    answered_at = models.DateTimeField(null=True)
    closed_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["instruction"], condition=Q(closed_at=None), name="one_open_query"
            )
        ]
        triggers = [never_deleted()]

    def __str__(self) -> str:
        return self.text


class Message(models.Model):
    """A line of the conversation. Its file is evidence, and no part of what was signed."""

    instruction = models.ForeignKey(Instruction, models.PROTECT, related_name="messages")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()
    text = models.CharField(max_length=MESSAGE_LIMIT)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+", null=True)

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]

    def __str__(self) -> str:
        return self.text


class Declaration(models.Model):
    """One operator's statement of what the bank did, which counts once another approves it."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    instruction = models.ForeignKey(Instruction, models.PROTECT, related_name="declarations")
    outcome = models.CharField(max_length=12, choices=choices(BankOutcome))
    evidence = models.CharField(max_length=REASON_LIMIT)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+", null=True)
    bank_reference = models.CharField(max_length=REFERENCE_LIMIT, blank=True)
    declared_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    declared_at = models.DateTimeField()
    approved = models.BooleanField(null=True)  # None while it waits
    decided_by = models.ForeignKey(User, models.PROTECT, related_name="+", null=True)
    decided_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["instruction"], condition=Q(approved=None), name="one_pending_declaration"
            ),
            models.CheckConstraint(
                condition=~Q(approved=True, decided_by=F("declared_by")),
                name="declaration_approved_by_another",
            ),
        ]
        triggers = [never_deleted()]

    def __str__(self) -> str:
        return self.evidence
