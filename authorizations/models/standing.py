import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import F, Q

from authorizations.models.grant import Grant, grant_triggers
from authorizations.rules.standing import STANDING_KINDS, Allowance
from common.db import MoneyField, any_change
from common.text import REASON_LIMIT
from common.wording import choices
from funds.models import Fund, User
from funds.rules.vocabulary import Kind

_PASSAGE = ("sent_by", "sent_at", "called_by", "called_at", "confirmed_by", "confirmed_at")


class StandingAuthority(Grant):
    """Lets the portal raise some kinds of payment from one fund without signatures."""

    fund = models.ForeignKey(Fund, models.PROTECT, related_name="standing_authorities")
    kinds = ArrayField(models.CharField(max_length=20, choices=choices(STANDING_KINDS)))
    limit = MoneyField()
    monthly_limit = MoneyField(null=True)

    effective_at = models.DateTimeField(null=True)
    # When one side ended it. `ends_at` is the end that the paper itself states.
    ended_at = models.DateTimeField(null=True)
    ended_by = models.ForeignKey(User, models.PROTECT, related_name="+", null=True)
    ending_reason = models.CharField(max_length=REASON_LIMIT, blank=True)

    class Meta:
        verbose_name_plural = "standing authorities"
        constraints = [
            models.CheckConstraint(
                condition=~Q(sent_by=F("prepared_by")), name="standing_sent_by_another"
            ),
            models.CheckConstraint(
                condition=~Q(confirmed_by=F("called_by")), name="standing_confirmed_by_another"
            ),
            models.CheckConstraint(
                condition=Q(
                    state="confirmed",
                    effective_at__isnull=False,
                    **{f"{name}__isnull": False for name in _PASSAGE},
                )
                | (~Q(state="confirmed") & Q(effective_at=None, ended_at=None)),
                name="standing_starts_once_confirmed",
            ),
            models.UniqueConstraint(
                fields=["prepared_by", "request_key"],
                condition=~Q(request_key=""),
                name="one_standing_authority_per_key",
            ),
        ]
        triggers = [
            *grant_triggers("fund", "kinds", "limit", "monthly_limit"),
            pgtrigger.Protect(
                name="starts_prepared",
                operation=pgtrigger.Insert,
                condition=~pgtrigger.Q(new__state="prepared"),
            ),
            pgtrigger.Protect(
                name="start_frozen",
                operation=pgtrigger.Update,
                condition=pgtrigger.Q(old__state="confirmed")
                & any_change("effective_at", *_PASSAGE),
            ),
            pgtrigger.Protect(
                name="ended_for_good",
                operation=pgtrigger.Update,
                condition=pgtrigger.Q(old__ended_at__isnull=False),
            ),
        ]

    @property
    def audit_key(self) -> str:
        return f"standing:{self.pk}"

    @property
    def fund_ids(self) -> list[int]:
        return [self.fund_id]

    @property
    def allowance(self) -> Allowance:
        kinds = tuple(Kind(kind) for kind in self.kinds)
        return Allowance(self.number, kinds, self.limit, self.monthly_limit)
