"""What the checks of a payment are made against: listed names, deposits and consents."""

import uuid
from typing import ClassVar

import pgtrigger
from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from common import clock
from common.db import MoneyField, never_deleted
from common.phrases import Figures
from common.text import NAME_LIMIT, REASON_LIMIT, REFERENCE_LIMIT
from common.wording import choices
from funds.models import Fund, User
from funds.rules.vocabulary import Role
from supervision.rules.caps import DepositType, Holding
from supervision.rules.lists import ListKind, Standing


def _person() -> "models.ForeignKey[User | None, User | None]":
    return models.ForeignKey(User, models.PROTECT, related_name="+", null=True, db_index=False)


def _guards(*content: str) -> list[pgtrigger.Trigger]:
    frozen = ["fund", "name", "key", "proposed_by", "proposed_at", *content]
    return [
        never_deleted(),
        pgtrigger.ReadOnly(name="content_frozen", fields=frozen),
        pgtrigger.Protect(
            name="removed_for_good",
            operation=pgtrigger.Update,
            condition=pgtrigger.Q(old__removed_at__isnull=False),
        ),
    ]


class Entry(models.Model):
    """Proposed by one person, and in force from an operator's confirmation until it is removed.

    A removal that can only stop money takes one person. One that lets money go takes two.
    """

    PROPOSERS: ClassVar[tuple[Role, ...]] = (Role.STAFF,)

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    fund = models.ForeignKey(Fund, models.PROTECT, related_name="%(class)ss")
    name = models.CharField(max_length=NAME_LIMIT)
    key = models.TextField()  # the name as it is compared
    proposed_by = _person()  # nobody, for a deposit that an instruction placed
    proposed_at = models.DateTimeField()
    confirmed_by = _person()
    confirmed_at = models.DateTimeField(null=True)
    removal_asked_by = _person()
    removal_reason = models.CharField(max_length=REASON_LIMIT, blank=True)
    removed_by = _person()
    removed_at = models.DateTimeField(null=True)

    class Meta:
        abstract = True
        constraints = [
            models.CheckConstraint(
                condition=~Q(confirmed_by=F("proposed_by")), name="%(class)s_confirmed_by_another"
            ),
            models.CheckConstraint(
                condition=~Q(removed_by=F("removal_asked_by")), name="%(class)s_removed_by_another"
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        raise NotImplementedError

    @property
    def audit_key(self) -> str:
        return f"{self._meta.model_name}:{self.pk}"

    @property
    def record(self) -> Figures:
        """As it is logged."""
        raise NotImplementedError

    @property
    def removal_loosens(self) -> bool:
        return False

    @property
    def has_lapsed(self) -> bool:
        return False

    @property
    def standing(self) -> Standing:
        if self.removed_at:
            return Standing.REMOVED if self.confirmed_at else Standing.DROPPED
        if not self.confirmed_at:
            return Standing.PROPOSED
        if self.removal_asked_by_id:
            return Standing.LEAVING
        return Standing.LAPSED if self.has_lapsed else Standing.IN_FORCE


class Listing(Entry):
    """A name on one of a fund's lists."""

    list_kind = models.CharField(max_length=20, choices=choices(ListKind))
    licensed = models.BooleanField(default=False)

    class Meta:
        constraints = [
            *Entry.Meta.constraints,
            models.UniqueConstraint(
                fields=["fund", "list_kind", "key"],
                condition=Q(removed_at=None),
                name="name_listed_once",
            ),
        ]
        triggers = _guards("list_kind", "licensed")

    def get_absolute_url(self) -> str:
        return reverse("supervision:list", args=[self.fund.code, self.list_kind])

    @property
    def record(self) -> Figures:
        return {"list_kind": self.list_kind, "name": self.name, "licensed": self.licensed}

    @property
    def removal_loosens(self) -> bool:
        return self.list_kind == ListKind.RELATED_PARTY


class Deposit(Entry):
    """Money at the bank that `name` names. It counts toward the caps until it matures."""

    PROPOSERS = (Role.STAFF, Role.OPERATOR)

    amount = MoneyField()
    deposit_type = models.CharField(max_length=20, choices=choices(DepositType))
    placed_date = models.DateField()
    maturity_date = models.DateField(null=True)
    reference = models.CharField(max_length=REFERENCE_LIMIT)
    instruction_id = models.UUIDField(null=True, unique=True)  # of an app above this one

    class Meta:
        constraints = [
            *Entry.Meta.constraints,
            models.CheckConstraint(condition=Q(amount__gt=0), name="deposits_something"),
        ]
        triggers = _guards(
            "amount", "deposit_type", "placed_date", "maturity_date", "reference", "instruction_id"
        )

    def get_absolute_url(self) -> str:
        return reverse("supervision:deposits", args=[self.fund.code])

    @property
    def record(self) -> Figures:
        names = ("name", "amount", "deposit_type", "placed_date", "maturity_date", "reference")
        return {name: getattr(self, name) for name in names}

    @property
    def removal_loosens(self) -> bool:
        return True

    @property
    def has_lapsed(self) -> bool:
        return not self.holding.is_held_on(clock.today())

    @property
    def holding(self) -> Holding:
        return Holding(self.key, self.amount, DepositType(self.deposit_type), self.maturity_date)


class Consent(Entry):
    """The custodian's consent to payments to a related party, of up to `amount` in all."""

    amount = MoneyField()
    last_date = models.DateField()
    purpose = models.CharField(max_length=REASON_LIMIT)

    class Meta:
        constraints = Entry.Meta.constraints
        triggers = _guards("amount", "last_date", "purpose")

    def get_absolute_url(self) -> str:
        return reverse("supervision:consents", args=[self.fund.code])

    @property
    def record(self) -> Figures:
        return {name: getattr(self, name) for name in ("name", "amount", "last_date", "purpose")}

    @property
    def has_lapsed(self) -> bool:
        return self.last_date < clock.today()
