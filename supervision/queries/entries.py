"""Reading lists, deposits and consents."""

from collections.abc import Collection
from datetime import date, datetime
from typing import TypeVar, cast

from django.db.models import Q, QuerySet, Window
from django.db.models.functions import RowNumber

from common.compiled import compiled
from funds.models import Fund, User
from funds.queries import visible_funds
from supervision.models import Consent, Deposit, Entry, Listing, Payee
from supervision.rules.caps import Holding
from supervision.rules.lists import ListKind

E = TypeVar("E", bound=Entry)
Dated = TypeVar("Dated", bound=Entry | Payee)

IN_FORCE = Q(confirmed_at__isnull=False, removed_at=None)
UNDECIDED = Q(removed_at=None) & (Q(confirmed_at=None) | Q(removal_asked_by__isnull=False))


def visible(model: type[E], actor: User) -> QuerySet[E]:
    people = ("proposed_by", "confirmed_by", "removal_asked_by", "removed_by")
    rows = model._default_manager.filter(fund__in=visible_funds(actor))
    return rows.select_related("fund", *people)


def awaiting(model: type[E], operator: User) -> QuerySet[E]:
    """What this operator could confirm, the oldest first."""
    own = Q(confirmed_at=None, proposed_by=operator) | Q(removal_asked_by=operator)
    return visible(model, operator).filter(UNDECIDED).exclude(own).order_by("proposed_at")


def in_force_at(rows: QuerySet[Dated], moment: datetime) -> QuerySet[Dated]:
    return rows.filter(confirmed_at__lte=moment).exclude(removed_at__lte=moment)


def numbered(rows: QuerySet[Dated]) -> QuerySet[Dated]:
    """By `position`, for paging."""
    position = Window(RowNumber(), order_by=["proposed_at", "id"])
    return cast("QuerySet[Dated]", rows.annotate(position=position))


class Lists:
    """What a fund's lists say, and have said, about some names. It costs one query."""

    def __init__(self, fund: Fund, keys: Collection[str]) -> None:
        self._rows: dict[tuple[str, str], list[Listing]] = {}
        self._kept = set()
        for row in _listings(fund.pk, keys):
            row.fund = fund
            self._rows.setdefault((row.list_kind, row.key), []).append(row)
            if row.confirmed_at:
                self._kept.add(row.list_kind)

    def ever_confirmed(self, list_kind: ListKind) -> bool:
        return list_kind in self._kept

    def history(self, list_kind: ListKind, key: str) -> list[Listing]:
        return self._rows.get((list_kind, key), [])

    def in_force(self, list_kind: ListKind, key: str) -> Listing | None:
        history = self.history(list_kind, key)
        return next((each for each in history if each.confirmed_at and not each.removed_at), None)

    def is_proposed(self, list_kind: ListKind, key: str) -> bool:
        return any(not (e.confirmed_at or e.removed_at) for e in self.history(list_kind, key))

    def is_licensed(self, key: str) -> bool:
        """A bank that is off the list is taken to have no licence."""
        listing = self.in_force(ListKind.DEPOSIT_BANK, key)
        return bool(listing and listing.licensed)


@compiled
def _listings(fund_id: int, keys: Collection[str]) -> QuerySet[Listing]:
    listings = Listing.objects.filter(fund=fund_id)
    confirmed = listings.filter(confirmed_at__isnull=False)
    one_of_each = confirmed.order_by("list_kind").distinct("list_kind").values("pk")
    return listings.filter(Q(key__any=keys) | Q(pk__in=one_of_each)).order_by("proposed_at")


def unmatured(deposits: QuerySet[Deposit], day: date) -> QuerySet[Deposit]:
    return deposits.filter(IN_FORCE).exclude(maturity_date__lte=day)


def holdings(fund: Fund, day: date) -> list[Holding]:
    return [each.holding for each in unmatured(fund.deposits.all(), day)]


def live_consents(fund: Fund, day: date) -> list[Consent]:
    """Those that lapse first are used first."""
    live = fund.consents.filter(IN_FORCE, last_date__gte=day)
    return list(live.order_by("last_date", "confirmed_at", "id"))
