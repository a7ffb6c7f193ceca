import uuid
from functools import cached_property

import pgtrigger
from django.db import models
from django.db.models import F, Q

from common.db import never_deleted
from common.text import NAME_LIMIT, REASON_LIMIT
from common.wording import choices
from funds.models.funds import Fund, TermsVersion
from funds.models.people import Firm, User
from funds.rules.identifiers import PHONE_LIMIT, USERNAME_LIMIT
from funds.rules.proposals import Change, Outcome
from funds.rules.terms import Terms
from funds.rules.vocabulary import Role

PENDING = Q(outcome=Outcome.PENDING.value)
APPROVED = Q(outcome=Outcome.APPROVED.value)


def _only_decided() -> pgtrigger.Trigger:
    """The one update is the decision, so what is approved is what was proposed."""
    return pgtrigger.Protect(
        name="only_decided",
        operation=pgtrigger.Update,
        condition=~pgtrigger.Q(old__outcome=Outcome.PENDING.value)
        | pgtrigger.Q(new__outcome=Outcome.PENDING.value),
    )


class Proposal(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    reason = models.CharField(max_length=REASON_LIMIT, blank=True)
    proposed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    proposed_at = models.DateTimeField()
    outcome = models.CharField(
        max_length=12, choices=choices(Outcome), default=Outcome.PENDING.value
    )
    decided_by = models.ForeignKey(User, models.PROTECT, related_name="+", null=True)
    decided_at = models.DateTimeField(null=True)
    decline_reason = models.CharField(max_length=REASON_LIMIT, blank=True)

    class Meta:
        abstract = True
        constraints = [
            models.CheckConstraint(
                condition=~APPROVED | Q(decided_by__isnull=False) & ~Q(decided_by=F("proposed_by")),
                name="%(class)s_takes_two",
            )
        ]

    @property
    def is_pending(self) -> bool:
        return self.outcome == Outcome.PENDING


class AccessRequest(Proposal):
    """It names the person by username, since a new one exists only once it is approved."""

    change = models.CharField(max_length=20, choices=choices(Change))
    firm = models.ForeignKey(Firm, models.PROTECT, related_name="+")
    username = models.CharField(max_length=USERNAME_LIMIT, db_index=True)
    name = models.CharField(max_length=NAME_LIMIT)
    role = models.CharField(max_length=12, choices=choices(Role))  # once it is approved
    email = models.EmailField(blank=True)
    phone = models.CharField(max_length=PHONE_LIMIT, blank=True)
    fund = models.ForeignKey(Fund, models.PROTECT, related_name="+", null=True)

    class Meta:
        constraints = [
            *Proposal.Meta.constraints,
            models.UniqueConstraint(
                fields=["username", "change", "fund"],
                condition=PENDING,
                nulls_distinct=False,
                name="one_pending_access_request",
            ),
        ]
        triggers = [never_deleted(), _only_decided()]

    def __str__(self) -> str:
        return self.name

    @property
    def audit_key(self) -> str:
        return f"user:{self.username}"


class TermsProposal(Proposal):
    fund = models.ForeignKey(Fund, models.PROTECT, related_name="terms_proposals")
    based_on = models.ForeignKey(TermsVersion, models.PROTECT, related_name="+")
    values = models.JSONField()

    class Meta:
        constraints = [
            *Proposal.Meta.constraints,
            models.UniqueConstraint(fields=["fund"], condition=PENDING, name="one_pending_terms"),
        ]
        triggers = [never_deleted(), _only_decided()]

    def __str__(self) -> str:
        return str(self.fund)

    @cached_property
    def terms(self) -> Terms:
        return Terms.from_json(self.values)


class Invitation(models.Model):
    """Lets one person choose a password, once. Its times are real ones, not a demo's."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    person = models.ForeignKey(User, models.PROTECT, related_name="invitations")
    # None where it was printed at the server's console.
    request = models.OneToOneField(AccessRequest, models.PROTECT, null=True)
    secret_hash = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()
    wrong_codes = models.PositiveSmallIntegerField(default=0)
    closed_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["person"], condition=Q(closed_at=None), name="one_open_invitation"
            )
        ]

    def __str__(self) -> str:
        return str(self.person)

    @property
    def needs_code(self) -> bool:
        return self.request_id is not None
