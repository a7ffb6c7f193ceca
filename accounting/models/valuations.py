from functools import cached_property

import msgspec
import pgtrigger
from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from accounting.rules.valuations import ClassFigures, DayFigures, Review, Severity, Side
from common.db import MoneyField, append_only, never_deleted
from common.text import REASON_LIMIT
from common.wording import choices
from funds.models import Fund, User


class ValuationEntry(models.Model):
    """What one side said that a fund was worth on one day. A correction is a new entry."""

    fund = models.ForeignKey(Fund, models.PROTECT, related_name="valuation_entries", db_index=False)
    date = models.DateField()
    side = models.CharField(max_length=12, choices=choices(Side))
    total_assets = MoneyField()
    classes = models.JSONField()
    reason = models.CharField(max_length=REASON_LIMIT, blank=True)  # for a correction
    entered_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    entered_at = models.DateTimeField()

    class Meta:
        indexes = [models.Index(fields=["fund", "date"], name="valuation_entries_by_day")]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"{self.date} {self.side}"

    @cached_property
    def figures(self) -> DayFigures:
        classes = msgspec.convert(self.classes, dict[str, ClassFigures])
        return DayFigures(self.date, self.total_assets, dict(sorted(classes.items())))


def _entry() -> "models.ForeignKey[ValuationEntry | None, ValuationEntry | None]":
    return models.ForeignKey(
        ValuationEntry, models.PROTECT, related_name="+", null=True, db_index=False
    )


class Valuation(models.Model):
    """Where the review of one day has got to."""

    fund = models.ForeignKey(Fund, models.PROTECT, related_name="valuations", db_index=False)
    date = models.DateField()
    state = models.CharField(max_length=20, choices=choices(Review))
    severity = models.CharField(max_length=12, blank=True, choices=choices(Severity))
    revision = models.PositiveIntegerField(default=0)
    manager_entry = _entry()
    custodian_entry = _entry()
    # The manager's entry that counts. A correction replaces it only once it has been reviewed.
    standing_entry = _entry()
    dispute = models.CharField(max_length=REASON_LIMIT, blank=True)  # of the standing entry
    changed_at = models.DateTimeField()

    class Meta:
        indexes = [
            models.Index(
                fields=["date"],
                condition=~Q(state__in=["agreed", "disputed"]),
                name="unsettled_valuations",
            )
        ]
        constraints = [
            models.UniqueConstraint(fields=["fund", "date"], name="one_valuation_a_day"),
            models.CheckConstraint(
                condition=Q(standing_entry=None) | Q(custodian_entry__isnull=False),
                name="stands_only_once_reviewed",
            ),
            models.CheckConstraint(
                condition=~Q(state__in=["agreed", "disputed"])
                | Q(standing_entry__isnull=False, standing_entry=F("manager_entry")),
                name="the_managers_figure_stands",
            ),
        ]
        triggers = [
            never_deleted(),
            pgtrigger.ReadOnly(name="identity_frozen", fields=["fund", "date"]),
        ]

    def __str__(self) -> str:
        return f"{self.fund.code} {self.date}"

    def get_absolute_url(self) -> str:
        return reverse("accounting:valuation", args=[self.fund.code, self.date])

    @property
    def audit_key(self) -> str:
        return f"valuation:{self.fund.code}:{self.date}"

    def entry_of(self, side: Side) -> ValuationEntry | None:
        return self.manager_entry if side is Side.MANAGER else self.custodian_entry
