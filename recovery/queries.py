"""Pauses, and what stands between each and its end."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from uuid import UUID

from django.db.models import Count, Min, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce

from common.compiled import compiled_per_person
from common.phrases import plain
from funds.models import User
from funds.queries import one, visible_funds
from instructions.models import Instruction
from instructions.rules.states import UNPAID, State
from ledger.models import CashAccount
from recovery.models import FoundPayment, Pause


def visible(actor: User) -> QuerySet[Pause]:
    pauses = Pause.objects.filter(fund__in=visible_funds(actor))
    return pauses.select_related("fund", "reconciled_by", "resumed_by")


def get(actor: User, pause_id: UUID) -> Pause:
    return one(visible(actor), pk=pause_id)


def still_paused(actor: User) -> QuerySet[Pause]:
    return visible(actor).filter(resumed_at=None)


@compiled_per_person
def paused_fund_ids(actor: User) -> QuerySet[Pause, tuple[int]]:
    return still_paused(actor).values_list("fund")


def by_urgency(pauses: QuerySet[Pause]) -> QuerySet[Pause]:
    """Each with the `open_count` and `first_date` of its fund's open instructions."""
    open_ones = Instruction.objects.filter(fund=OuterRef("fund"), state__in=(*UNPAID, State.PAYING))
    by_fund = open_ones.values("fund")
    return pauses.annotate(
        open_count=Coalesce(Subquery(by_fund.annotate(n=Count("pk")).values("n")), 0),
        first_date=Subquery(by_fund.annotate(first=Min("payment_date")).values("first")),
    ).order_by("first_date", "fund__code")


@dataclass(frozen=True)
class Checklist:
    pause: Pause

    @cached_property
    def accounts(self) -> list[CashAccount]:
        return list(self.pause.fund.accounts.all())

    @property
    def books(self) -> dict[str, Decimal]:
        return {account.number: account.book for account in self.accounts}

    @property
    def is_reconciled(self) -> bool:
        """No longer, once the books have moved."""
        return bool(self.pause.reconciled_at) and self.pause.balances == plain(self.books)

    @property
    def paying(self) -> QuerySet[Instruction]:
        """On their way when the backup was taken, with no outcome in the books."""
        return self.pause.fund.instructions.filter(state=State.PAYING).order_by("sequence")

    @property
    def unpaid(self) -> QuerySet[Instruction]:
        """The bank may have paid any of these, or an earlier copy of one sent since."""
        unpaid = self.pause.fund.instructions.filter(state__in=UNPAID)
        unrecorded = unpaid.exclude(pk__in=self.waiting.values("instruction"))
        return unrecorded.order_by("payment_date", "sequence")

    @property
    def found(self) -> QuerySet[FoundPayment]:
        found = self.pause.found_payments.select_related("instruction", "recorded_by", "decided_by")
        return found.order_by("recorded_at", "instruction__sequence")

    @property
    def waiting(self) -> QuerySet[FoundPayment]:
        return self.found.filter(approved=None)
