import uuid
from decimal import Decimal

import pgtrigger
from django.db import models
from django.db.models import Q
from django.urls import reverse

from accounting.rules.settlement import Stream
from common.db import MoneyField, append_only, never_deleted
from common.text import REASON_LIMIT
from common.wording import choices
from funds.models import Fund, User
from ledger.models import ExpectedReceipt
from supervision.models import Payee


class ClearingAccount(models.Model):
    """The registrar's account with which a fund settles, in force once the custodian confirms."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    fund = models.ForeignKey(Fund, models.PROTECT, related_name="clearing_accounts")
    payee = models.ForeignKey(Payee, models.PROTECT, related_name="+")
    first_date = models.DateField()  # earlier days were settled outside the portal
    proposed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    proposed_at = models.DateTimeField()
    confirmed_by = models.ForeignKey(User, models.PROTECT, related_name="+", null=True)
    confirmed_at = models.DateTimeField(null=True)
    ended_at = models.DateTimeField(null=True)  # dropped, or replaced

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["fund"],
                condition=Q(ended_at=None, confirmed_at__isnull=is_pending),
                name=name,
            )
            for is_pending, name in [
                (True, "one_clearing_proposal"),
                (False, "one_clearing_account"),
            ]
        ]
        triggers = [
            never_deleted(),
            pgtrigger.ReadOnly(name="content_frozen", fields=["fund", "payee"]),
        ]

    def __str__(self) -> str:
        return self.payee.payee_name

    def get_absolute_url(self) -> str:
        return reverse("accounting:settlement", args=[self.fund.code])

    @property
    def audit_key(self) -> str:
        return f"clearing_account:{self.pk}"


class RegistrarFigures(models.Model):
    """One trade date's totals. A correction is a new version, and the highest counts."""

    fund = models.ForeignKey(Fund, models.PROTECT, related_name="registrar_figures", db_index=False)
    trade_date = models.DateField()
    version = models.PositiveIntegerField()
    direct_subscriptions = MoneyField()
    agency_subscriptions = MoneyField()
    switches_in = MoneyField()
    redemptions = MoneyField()
    redemption_fees = MoneyField()
    switches_out = MoneyField()
    switch_fees = MoneyField()
    reason = models.CharField(max_length=REASON_LIMIT, blank=True)
    entered_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    entered_at = models.DateTimeField()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["fund", "trade_date", "version"], name="one_figures_version"
            )
        ]
        triggers = [append_only()]

    def __str__(self) -> str:
        return str(self.trade_date)

    def get_absolute_url(self) -> str:
        return reverse("accounting:registrar_figures", args=[self.fund.code])

    @property
    def audit_key(self) -> str:
        return f"registrar_figures:{self.fund.code}/{self.trade_date}"

    @property
    def amounts(self) -> dict[Stream, Decimal]:
        return {stream: getattr(self, stream) for stream in Stream}


class Leg(models.Model):
    """What a version of the figures adds to one settlement day. A day's net is their sum.

    A correction adds only its difference. Its date is fixed when it is written, so that no change
    of terms can settle a stream twice or leave it out.
    """

    fund = models.ForeignKey(Fund, models.PROTECT, related_name="legs", db_index=False)
    figures = models.ForeignKey(RegistrarFigures, models.PROTECT, related_name="legs")
    stream = models.CharField(max_length=24, choices=choices(Stream))
    amount = MoneyField()  # money out is negative
    date = models.DateField()
    carried_from = models.DateField(null=True)  # its own day, which had been settled

    class Meta:
        indexes = [models.Index(fields=["fund", "date"], name="legs_by_day")]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"{self.stream} {self.amount}"


class Settlement(models.Model):
    """A day whose figures are complete. Its net follows corrections until the money has moved."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    fund = models.ForeignKey(Fund, models.PROTECT, related_name="settlements", db_index=False)
    date = models.DateField()
    net = MoneyField()  # payable is negative
    due_at = models.DateTimeField()
    expected = models.OneToOneField(ExpectedReceipt, models.PROTECT, related_name="+", null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["fund", "date"], name="settled_once_a_day")]
        triggers = [
            never_deleted(),
            pgtrigger.ReadOnly(name="identity_frozen", fields=["fund", "date"]),
        ]

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse("accounting:settlement", args=[self.fund.code])

    @property
    def audit_key(self) -> str:
        return f"settlement:{self.pk}"

    @property
    def reference(self) -> str:
        return f"NS{self.date:%Y%m%d}"

    @property
    def amount(self) -> Decimal:
        return Decimal(abs(self.net))
