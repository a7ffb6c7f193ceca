from functools import cached_property

from django.db import models

from common.compiled import compiled
from common.db import append_only, never_deleted
from common.text import NAME_LIMIT
from common.wording import choices
from funds.models.people import Firm, User
from funds.rules.presets import Preset
from funds.rules.terms import Terms
from funds.rules.vocabulary import Rail


class Fund(models.Model):
    """The unit of order: its instructions, cash and trail change under this row's lock."""

    code = models.CharField(max_length=12, unique=True)
    name = models.CharField(max_length=NAME_LIMIT)
    manager = models.ForeignKey(Firm, models.PROTECT, related_name="funds")
    auditors = models.ManyToManyField(User, related_name="audited_funds")
    rail = models.CharField(max_length=12, choices=choices(Rail), default=Rail.BOOK.value)
    instructions_issued = models.PositiveBigIntegerField(default=0)
    payments_paused = models.BooleanField(default=False)  # from a restore until it is reconciled

    class Meta:
        ordering = ["code"]
        triggers = [never_deleted()]

    def __str__(self) -> str:
        return f"{self.code} {self.name}"

    @property
    def audit_key(self) -> str:
        """Also the key of the fund's own chain."""
        return f"fund:{self.code}"

    @cached_property
    def terms_version(self) -> "TermsVersion":
        if not (found := _latest_terms(self.pk)):
            raise TermsVersion.DoesNotExist
        found[0].fund = self
        return found[0]

    @property
    def terms(self) -> Terms:
        return self.terms_version.terms


class TermsVersion(models.Model):
    """The highest number is in force. An instruction keeps the one that judged it."""

    fund = models.ForeignKey(Fund, models.PROTECT, related_name="terms_versions", db_index=False)
    number = models.PositiveIntegerField()
    preset = models.CharField(max_length=12, choices=choices(Preset))
    values = models.JSONField()
    effective_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["fund", "number"], name="one_terms_number")]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"v{self.number}"

    @cached_property
    def terms(self) -> Terms:
        return Terms.from_json(self.values)


@compiled
def _latest_terms(fund_id: int) -> models.QuerySet[TermsVersion]:
    return TermsVersion.objects.filter(fund=fund_id).order_by("-number")[:1]


class ReviewRequest(models.Model):
    """Left by an app below `instructions`: from `due_at`, check all open instructions again."""

    fund = models.ForeignKey(Fund, models.PROTECT, related_name="review_requests")
    due_at = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return f"{self.fund_id} at {self.due_at}"
