from decimal import Decimal

import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q
from django.urls import reverse

from banking.rules.reconciliation import Basis, Origin, Problem, Standing
from common.db import MoneyField, append_only, never_deleted
from common.models import StoredFile
from common.text import REASON_LIMIT
from common.wording import choices
from funds.models import User
from funds.rules.vocabulary import FirmKind
from instructions.models import Instruction
from ledger.models import CashAccount, CashRequest, Entry, ExpectedReceipt
from ledger.rules import RequestKind

# A bank's longer texts are cut. The file keeps them whole.
LABEL_LIMIT = 70
DESCRIPTION_LIMIT = 500


class Statement(models.Model):
    account = models.ForeignKey(CashAccount, models.PROTECT, related_name="statements")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    first_date = models.DateField()
    last_date = models.DateField()
    opening = MoneyField()
    closing = MoneyField()
    line_count = models.PositiveIntegerField()
    new_count = models.PositiveIntegerField()  # the lines that no earlier statement had
    imported_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    imported_at = models.DateTimeField()
    withdrawn_at = models.DateTimeField(null=True)
    reason = models.CharField(max_length=REASON_LIMIT, blank=True)

    class Meta:
        triggers = [never_deleted()]

    def __str__(self) -> str:
        return f"{self.account_id} {self.last_date}"

    @property
    def audit_key(self) -> str:
        return f"statement:{self.pk}"


class Coverage(models.Model):
    """The stretch of an account's life that its statements cover."""

    account = models.OneToOneField(CashAccount, models.PROTECT, primary_key=True)
    first_date = models.DateField()
    last_date = models.DateField()
    bank_opening = MoneyField()
    book_opening = MoneyField()
    last_entry = models.BigIntegerField(default=0)  # entries up to this id have their items

    def __str__(self) -> str:
        return f"{self.first_date} {self.last_date}"


class Match(models.Model):
    """Items whose two sides add up to the same. Undoing one deletes it; the trail remembers."""

    basis = models.CharField(max_length=12, choices=choices(Basis))
    by = models.ForeignKey(User, models.PROTECT, related_name="+", null=True, db_index=False)
    at = models.DateTimeField()
    reason = models.CharField(max_length=REASON_LIMIT, blank=True)

    def __str__(self) -> str:
        return self.basis


class Item(models.Model):
    """A bank line or a book entry to be reconciled. With a problem, it is a break."""

    account = models.ForeignKey(CashAccount, models.PROTECT, related_name="+", db_index=False)
    origin = models.CharField(max_length=5, choices=choices(Origin))
    date = models.DateField()
    amount = MoneyField()  # money out is negative
    number = models.CharField(max_length=LABEL_LIMIT, blank=True)  # the end-to-end id
    reference = models.CharField(max_length=LABEL_LIMIT, blank=True)  # the bank's
    counterparty_name = models.CharField(max_length=LABEL_LIMIT, blank=True)
    counterparty_account = models.CharField(max_length=LABEL_LIMIT, blank=True)
    description = models.CharField(max_length=DESCRIPTION_LIMIT, blank=True)

    entry = models.OneToOneField(Entry, models.PROTECT, related_name="+", null=True)
    statement = models.ForeignKey(Statement, models.PROTECT, related_name="lines", null=True)
    position = models.IntegerField(default=0)  # among the bank's lines of its day
    balance = MoneyField(null=True)  # at the bank, after this line
    reversal = models.BooleanField(default=False)
    parts = models.JSONField(default=list)

    match = models.ForeignKey(Match, models.SET_NULL, related_name="items", null=True)
    barred = ArrayField(models.BigIntegerField(), default=list)  # items that it was unmatched from

    # What matching last made of it.
    problem = models.CharField(max_length=20, blank=True, choices=choices(Problem))
    counterpart = models.ForeignKey("self", models.SET_NULL, related_name="+", null=True)
    instruction = models.ForeignKey(
        Instruction, models.PROTECT, related_name="+", null=True, db_index=False
    )
    proposal = models.CharField(max_length=12, blank=True, choices=choices(RequestKind))
    expected = models.ForeignKey(
        ExpectedReceipt, models.PROTECT, related_name="+", null=True, db_index=False
    )
    request = models.OneToOneField(CashRequest, models.PROTECT, related_name="+", null=True)

    explanation = models.CharField(max_length=REASON_LIMIT, blank=True)
    explained_by = models.ForeignKey(
        User, models.PROTECT, related_name="+", null=True, db_index=False
    )
    explained_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [
            models.Index(fields=["account", "date"], name="item_by_day"),
            models.Index(fields=["account", "id"], condition=Q(match=None), name="open_items"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["account", "date", "position"],
                condition=Q(origin="bank"),
                name="one_line_per_place",
            ),
            models.CheckConstraint(
                condition=Q(match=None) | Q(problem="", proposal=""), name="matched_is_no_break"
            ),
        ]
        triggers = [
            pgtrigger.ReadOnly(
                name="figures_frozen", fields=["account", "origin", "date", "amount", "entry"]
            )
        ]

    def __str__(self) -> str:
        return self.number or self.reference or str(self.date)

    def get_absolute_url(self) -> str:
        return reverse("reconciliation:item", args=[self.pk])

    @property
    def audit_key(self) -> str:
        return f"item:{self.pk}"

    @property
    def at_bank(self) -> bool:
        return self.origin != Origin.BOOKS

    @property
    def is_unresolved(self) -> bool:
        return bool(self.problem) and self.explained_at is None

    @property
    def awaits_approval(self) -> bool:
        return self.request_id is not None and self.match_id is None


class SignOff(models.Model):
    """One side's word on a day, with the figures that it was given for."""

    account = models.ForeignKey(CashAccount, models.PROTECT, related_name="+", db_index=False)
    date = models.DateField()
    side = models.CharField(max_length=12, choices=choices(FirmKind))
    digest = models.CharField(max_length=64)
    bank_closing = MoneyField()
    book_closing = MoneyField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    at = models.DateTimeField()

    class Meta:
        indexes = [models.Index(fields=["account", "date"], name="sign_off_by_day")]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"{self.date} {self.side}"


class Day(models.Model):
    """An account's day, worked out from its items, and the sign-offs that still hold for it."""

    account = models.ForeignKey(CashAccount, models.PROTECT, related_name="days", db_index=False)
    date = models.DateField()
    bank_opening = MoneyField()
    bank_in = MoneyField()
    bank_out = MoneyField()
    book_opening = MoneyField()
    book_in = MoneyField()
    book_out = MoneyField()
    line_count = models.PositiveIntegerField()
    matched_count = models.PositiveIntegerField()  # of the bank's lines
    break_count = models.PositiveIntegerField()  # unresolved, and dated on this day
    digest = models.CharField(max_length=64)
    custodian_sign_off = models.OneToOneField(SignOff, models.PROTECT, related_name="+", null=True)
    manager_sign_off = models.OneToOneField(SignOff, models.PROTECT, related_name="+", null=True)
    reopened_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["account", "date"], name="one_day")]

    def __str__(self) -> str:
        return str(self.date)

    def get_absolute_url(self) -> str:
        return reverse(
            "reconciliation:day", args=[self.account.fund.code, self.account.number, self.date]
        )

    @property
    def audit_key(self) -> str:
        return f"day:{self.account.number}:{self.date}"

    @property
    def bank_closing(self) -> Decimal:
        return Decimal(self.bank_opening + self.bank_in - self.bank_out)

    @property
    def book_closing(self) -> Decimal:
        return Decimal(self.book_opening + self.book_in - self.book_out)

    @property
    def difference(self) -> Decimal:
        return self.bank_closing - self.book_closing

    @property
    def is_signed(self) -> bool:
        """By either side."""
        return bool(self.custodian_sign_off_id or self.manager_sign_off_id)

    @property
    def standing(self) -> Standing:
        if self.custodian_sign_off_id:
            return Standing.RECONCILED if self.manager_sign_off_id else Standing.AWAITS_MANAGER
        if self.manager_sign_off_id:
            return Standing.AWAITS_CUSTODIAN
        if self.reopened_at:
            return Standing.REOPENED
        return Standing.BREAKS if self.break_count else Standing.TO_SIGN

    def sign_off_of(self, person: User) -> SignOff | None:
        """That of the person's side."""
        return self.manager_sign_off if person.at_manager else self.custodian_sign_off
