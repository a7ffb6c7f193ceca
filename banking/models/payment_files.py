"""Files to the bank, its answers, and whatever about them needs a person."""

import hashlib
from typing import Self

import pgtrigger
from django.db import models
from django.db.models import Q

from banking.rules.answers import Outcome
from banking.rules.settling import Delivery, Effect, Oddity
from common import wording
from common.db import MoneyField, append_only, never_deleted
from common.text import REASON_LIMIT, REFERENCE_LIMIT
from common.wording import choices
from funds.models import Fund, User
from instructions.models import Instruction

FILE_NAME_LIMIT = 120
UNDELIVERED = (Delivery.STORED, Delivery.CLAIMED)


class Document(models.Model):
    """Exact bytes. They are in the database so that they commit with the change they cause."""

    sha256 = models.CharField(primary_key=True, max_length=64)
    content = models.BinaryField()

    class Meta:
        triggers = [append_only()]

    def __str__(self) -> str:
        return self.sha256

    @classmethod
    def keep(cls, content: bytes) -> Self:
        document = cls(hashlib.sha256(content).hexdigest(), content)
        cls._default_manager.bulk_create([document], ignore_conflicts=True)
        return document


class PaymentFile(models.Model):
    fund = models.ForeignKey(Fund, models.PROTECT, related_name="payment_files")
    message_id = models.CharField(max_length=REFERENCE_LIMIT, unique=True)
    document = models.OneToOneField(Document, models.PROTECT, related_name="+")
    count = models.PositiveIntegerField()
    total = MoneyField()
    created_at = models.DateTimeField()
    state = models.CharField(max_length=12, choices=choices(Delivery))
    claimed_at = models.DateTimeField(null=True)
    delivered_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [
            models.Index(
                fields=["id"],
                condition=Q(state__in=[state.value for state in UNDELIVERED]),
                name="undelivered_files",
            )
        ]
        triggers = [
            never_deleted(),
            pgtrigger.ReadOnly(
                name="content_frozen",
                fields=["fund", "message_id", "document", "count", "total", "created_at"],
            ),
            # Nothing leads back to `stored`, the only state from which a file is sent.
            pgtrigger.FSM(
                name="sent_at_most_once",
                field="state",
                transitions=[
                    ("stored", "claimed"),
                    ("stored", "withheld"),
                    ("claimed", "delivered"),
                    ("claimed", "in_doubt"),
                    ("in_doubt", "delivered"),
                ],
            ),
        ]

    def __str__(self) -> str:
        return self.message_id

    @property
    def audit_key(self) -> str:
        return f"payment_file:{self.pk}"

    @property
    def name(self) -> str:
        return f"{self.message_id}.xml"

    @property
    def may_have_left(self) -> bool:
        return self.state not in (Delivery.STORED, Delivery.WITHHELD)

    @property
    def is_undelivered(self) -> bool:
        return self.state in UNDELIVERED


class FiledPayment(models.Model):
    instruction = models.OneToOneField(
        Instruction, models.PROTECT, primary_key=True, related_name="filing"
    )
    file = models.ForeignKey(PaymentFile, models.PROTECT, related_name="payments")
    batch_id = models.CharField(max_length=REFERENCE_LIMIT)
    # From the last answer that counted.
    outcome = models.CharField(max_length=12, blank=True, choices=choices(Outcome))
    bank_reference = models.CharField(max_length=REFERENCE_LIMIT, blank=True)

    class Meta:
        triggers = [
            never_deleted(),
            pgtrigger.ReadOnly(
                name="stays_in_its_file", fields=["instruction", "file", "batch_id"]
            ),
        ]

    def __str__(self) -> str:
        return str(self.instruction)


class FiledInstruction(Instruction):
    """Carries the other half of "exactly one file"; `FiledPayment`'s key allows at most one."""

    class Meta:
        proxy = True
        triggers = [
            pgtrigger.Trigger(
                name="paying_in_a_file",
                when=pgtrigger.After,
                operation=pgtrigger.Update,
                timing=pgtrigger.Deferred,
                condition=pgtrigger.Q(
                    old__state="verified", new__state="paying", new__rail="iso20022"
                ),
                func="""
                    IF NOT EXISTS (SELECT FROM banking_filedpayment WHERE instruction_id = NEW.id)
                    THEN RAISE EXCEPTION '% is paying, but in no payment file', NEW.number;
                    END IF;
                    RETURN NULL;
                """,
            )
        ]


class BankAnswer(models.Model):
    """A file that came in, kept as evidence even if it is unreadable or answers nothing of ours."""

    document = models.OneToOneField(Document, models.PROTECT, related_name="+")
    name = models.CharField(max_length=FILE_NAME_LIMIT)
    message_id = models.CharField(max_length=REFERENCE_LIMIT, blank=True)
    file = models.ForeignKey(PaymentFile, models.PROTECT, related_name="answers", null=True)
    received_at = models.DateTimeField()
    uploaded_by = models.ForeignKey(User, models.PROTECT, related_name="+", null=True)

    class Meta:
        triggers = [append_only()]

    def __str__(self) -> str:
        return self.name

    @property
    def audit_key(self) -> str:
        return f"bank_answer:{self.pk}"


class PaymentReport(models.Model):
    """What one answer said of one payment, and what came of that."""

    answer = models.ForeignKey(BankAnswer, models.PROTECT, related_name="reports", db_index=False)
    payment = models.ForeignKey(FiledPayment, models.PROTECT, related_name="reports")
    code = models.CharField(max_length=REFERENCE_LIMIT)
    outcome = models.CharField(max_length=12, choices=choices(Outcome))
    reasons = models.JSONField()
    bank_reference = models.CharField(max_length=REFERENCE_LIMIT, blank=True)
    stated_sum = models.CharField(max_length=40, blank=True)  # with its currency, as written
    effect = models.CharField(max_length=12, blank=True, choices=choices(Effect))
    oddity = models.CharField(max_length=20, blank=True, choices=choices(Oddity))

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["answer", "payment"], name="one_report_per_answer")
        ]
        triggers = [append_only()]

    def __str__(self) -> str:
        return self.code

    @property
    def reason(self) -> str:
        return wording.recital(self.reasons)


class Incident(models.Model):
    """An exception: listed until an operator resolves it. Neither step moves money."""

    oddity = models.CharField(max_length=20, choices=choices(Oddity))
    fund = models.ForeignKey(Fund, models.PROTECT, related_name="+", null=True)
    file = models.ForeignKey(PaymentFile, models.PROTECT, related_name="incidents", null=True)
    answer = models.ForeignKey(BankAnswer, models.PROTECT, related_name="incidents", null=True)
    particulars = models.JSONField(default=list)  # numbers, ids or a cause
    raised_at = models.DateTimeField()
    resolved_by = models.ForeignKey(User, models.PROTECT, related_name="+", null=True)
    resolved_at = models.DateTimeField(null=True)
    note = models.CharField(max_length=REASON_LIMIT, blank=True)

    class Meta:
        indexes = [
            models.Index(fields=["id"], condition=Q(resolved_at=None), name="open_incidents")
        ]
        triggers = [
            never_deleted(),
            pgtrigger.Protect(
                name="only_resolved",
                operation=pgtrigger.Update,
                condition=pgtrigger.Q(old__resolved_at__isnull=False)
                | pgtrigger.Q(new__resolved_at__isnull=True),
            ),
        ]

    def __str__(self) -> str:
        return str(self.file or self.answer)

    @property
    def audit_key(self) -> str:
        return f"bank_exception:{self.pk}"

    @property
    def detail(self) -> str:
        return wording.recital(self.particulars)
