import uuid
from dataclasses import fields

import pgtrigger
from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from accounting.rules.dividends import PLACES, STANDING, DividendState, Plan
from common.db import MoneyField, never_deleted
from common.text import REASON_LIMIT
from common.wording import choices
from funds.models import Fund, User
from supervision.models import Payee

_PLAN_FIELDS = [field.name for field in fields(Plan)]


class Dividend(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    fund = models.ForeignKey(Fund, models.PROTECT, related_name="dividends")
    state = models.CharField(max_length=12, choices=choices(DividendState))
    share_class = models.CharField(max_length=1)
    per_ten_units = models.DecimalField(max_digits=8, decimal_places=PLACES)
    record_date = models.DateField()
    payment_date = models.DateField()
    cash_amount = MoneyField()
    reinvested_amount = MoneyField()
    payee = models.ForeignKey(Payee, models.PROTECT, related_name="+", null=True)

    proposed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    proposed_at = models.DateTimeField()
    sent_by = models.ForeignKey(User, models.PROTECT, related_name="+", null=True)
    sent_at = models.DateTimeField(null=True)
    decided_by = models.ForeignKey(User, models.PROTECT, related_name="+", null=True)
    decided_at = models.DateTimeField(null=True)
    note = models.CharField(max_length=REASON_LIMIT, blank=True)
    reviewed = models.JSONField(default=dict)  # the figures on which it was approved

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["fund", "share_class", "record_date"],
                condition=Q(state__in=[state.value for state in STANDING]),
                name="one_dividend_a_record_date",
            ),
            models.CheckConstraint(
                condition=Q(sent_by=None) | ~Q(sent_by=F("proposed_by")),
                name="dividend_sent_by_another",
            ),
            models.CheckConstraint(
                condition=Q(cash_amount=0) | Q(cash_amount__gt=0, payee__isnull=False),
                name="cash_dividend_has_a_payee",
            ),
        ]
        triggers = [
            never_deleted(),
            pgtrigger.ReadOnly(name="content_frozen", fields=["fund", "payee", *_PLAN_FIELDS]),
        ]

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse("accounting:dividend", args=[self.fund.code, self.pk])

    @property
    def audit_key(self) -> str:
        return f"dividend:{self.pk}"

    @property
    def reference(self) -> str:
        return f"DV{self.record_date:%Y%m%d}{self.share_class}"

    @property
    def plan(self) -> Plan:
        return Plan(**{name: getattr(self, name) for name in _PLAN_FIELDS})
