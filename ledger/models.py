import uuid
from datetime import datetime

import pgtrigger
from django.db import models
from django.db.models import F, Q

from common.bank_details import ACCOUNT_LIMIT
from common.db import MoneyField, append_only, never_deleted
from common.money import ZERO
from common.text import NAME_LIMIT, REASON_LIMIT, REFERENCE_LIMIT
from common.wording import choices
from funds.models import Fund, User
from ledger.rules import Balance, EntryKind, Lane, Place, RequestKind, RequestState

CASH_BOOK = "cash"
NOTE_LIMIT = 200


class CashAccount(models.Model):
    fund = models.ForeignKey(Fund, models.PROTECT, related_name="accounts")
    number = models.CharField(max_length=ACCOUNT_LIMIT, unique=True)
    name = models.CharField(max_length=NAME_LIMIT)
    bank = models.CharField(max_length=NAME_LIMIT)
    is_main = models.BooleanField()
    book = MoneyField(default=ZERO)
    frozen = MoneyField(default=ZERO)
    reserved = MoneyField(default=ZERO)

    class Meta:
        ordering = ["-is_main", "number"]
        constraints = [
            models.UniqueConstraint(
                fields=["fund"], condition=Q(is_main=True), name="one_main_account"
            ),
            models.CheckConstraint(
                condition=Q(frozen__gte=0, reserved__gte=0, book__gte=F("frozen") + F("reserved")),
                name="no_overdraft",
            ),
        ]
        triggers = [
            never_deleted(),
            pgtrigger.ReadOnly(name="stays_with_its_fund", fields=["fund", "number"]),
        ]

    def __str__(self) -> str:
        return self.number

    @property
    def balance(self) -> Balance:
        return Balance(self.book, self.frozen, self.reserved)


class Entry(models.Model):
    """One movement of cash. Its postings hold the two sides."""

    account = models.ForeignKey(CashAccount, models.PROTECT, related_name="entries", db_index=False)
    kind = models.CharField(max_length=12, choices=choices(EntryKind))
    source = models.UUIDField()  # the instruction or request that caused it
    amount = MoneyField()  # money out is negative
    balance_after = MoneyField()
    at = models.DateTimeField()
    reference = models.CharField(max_length=REFERENCE_LIMIT)
    description = models.CharField(max_length=NOTE_LIMIT, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["source", "kind"], name="posted_once")]
        indexes = [models.Index(fields=["account", "id"], name="entry_by_account")]
        triggers = [append_only()]

    def __str__(self) -> str:
        return self.reference


class Posting(models.Model):
    entry = models.ForeignKey(Entry, models.PROTECT, related_name="postings")
    book = models.CharField(max_length=12)
    amount = MoneyField()  # a debit is positive

    class Meta:
        triggers = [
            append_only(),
            pgtrigger.Trigger(
                name="balanced",
                when=pgtrigger.After,
                operation=pgtrigger.Insert,
                level=pgtrigger.Statement,
                referencing=pgtrigger.Referencing(new="added"),  # type: ignore[no-untyped-call]
                func="""
                    IF EXISTS (SELECT FROM added GROUP BY entry_id HAVING sum(amount) <> 0) THEN
                        RAISE EXCEPTION 'The postings of an entry must balance';
                    END IF;
                    RETURN NULL;
                """,
            ),
        ]

    def __str__(self) -> str:
        return f"{self.book} {self.amount}"


class Reservation(models.Model):
    """Cash set aside for one instruction. The row goes when it is posted or freed."""

    key = models.UUIDField(primary_key=True)
    account = models.ForeignKey(CashAccount, models.PROTECT, related_name="reservations")
    amount = MoneyField()
    lane = models.PositiveSmallIntegerField()
    priority = models.PositiveSmallIntegerField(null=True)
    received_at = models.DateTimeField()
    number = models.CharField(max_length=REFERENCE_LIMIT)
    committed = models.BooleanField(default=False)  # being paid, so it cannot be taken back

    class Meta:
        constraints = [models.CheckConstraint(condition=Q(amount__gt=0), name="reserves_something")]

    def __str__(self) -> str:
        return self.number

    @property
    def place(self) -> Place:
        return Place(Lane(self.lane), self.priority, self.received_at, self.number)


class TopUp(models.Model):
    """Available cash rose. A worker takes the row, and dates any cure from `at`."""

    account = models.ForeignKey(CashAccount, models.PROTECT, related_name="top_ups")
    amount = MoneyField()
    at = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.amount} at {self.at}"


class CashRequest(models.Model):
    """A movement entered by hand, which counts only once a second operator approves it."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    account = models.ForeignKey(CashAccount, models.PROTECT, related_name="requests")
    kind = models.CharField(max_length=12, choices=choices(RequestKind))
    amount = MoneyField()
    reference = models.CharField(max_length=REFERENCE_LIMIT)
    note = models.CharField(max_length=NOTE_LIMIT, blank=True)
    state = models.CharField(max_length=12, choices=choices(RequestState), db_index=True)
    from_statement = models.BooleanField(default=False)  # its figures are a bank line's
    last_entry = models.BigIntegerField(default=0)  # the account's, when that line was entered
    request_key = models.CharField(max_length=200, blank=True)
    entered_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    entered_at = models.DateTimeField()
    decided_by = models.ForeignKey(User, models.PROTECT, related_name="+", null=True)
    decided_at = models.DateTimeField(null=True)
    reason = models.CharField(max_length=REASON_LIMIT, blank=True)

    class Meta:
        constraints = [
            models.CheckConstraint(condition=Q(amount__gt=0), name="moves_something"),
            models.CheckConstraint(
                condition=~Q(state="approved")
                | (Q(decided_by__isnull=False) & ~Q(decided_by=F("entered_by"))),
                name="approved_by_another",
            ),
            models.UniqueConstraint(
                fields=["entered_by", "request_key"],
                condition=~Q(request_key=""),
                name="one_cash_request_per_key",
            ),
        ]
        triggers = [
            never_deleted(),
            pgtrigger.ReadOnly(
                name="content_frozen", fields=["account", "kind", "amount", "reference"]
            ),
            pgtrigger.Protect(
                name="decided_once",
                operation=pgtrigger.Update,
                condition=~pgtrigger.Q(old__state="pending"),
            ),
        ]

    def __str__(self) -> str:
        return self.reference

    @property
    def audit_key(self) -> str:
        return f"cash:{self.pk}"


class ExpectedReceipt(models.Model):
    """Money that somebody owes the fund by a set time. It is no part of any balance."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    account = models.ForeignKey(CashAccount, models.PROTECT, related_name="expected_receipts")
    source = models.CharField(max_length=100)  # the key of whatever gave rise to it
    amount = MoneyField()
    due_at = models.DateTimeField()
    reference = models.CharField(max_length=REFERENCE_LIMIT)
    description = models.CharField(max_length=NOTE_LIMIT, blank=True)
    created_at = models.DateTimeField()
    entry = models.OneToOneField(Entry, models.PROTECT, related_name="fulfils", null=True)
    cancelled_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.CheckConstraint(condition=Q(amount__gt=0), name="expects_something"),
            models.CheckConstraint(
                condition=Q(entry=None) | Q(cancelled_at=None), name="received_or_cancelled"
            ),
            models.UniqueConstraint(
                fields=["account", "source"], condition=Q(cancelled_at=None), name="expected_once"
            ),
        ]
        triggers = [never_deleted()]

    def __str__(self) -> str:
        return self.reference

    @property
    def audit_key(self) -> str:
        return f"expected:{self.pk}"

    @property
    def is_open(self) -> bool:
        return self.entry_id is None and self.cancelled_at is None

    @property
    def received_at(self) -> datetime | None:
        return self.entry.at if self.entry else None
