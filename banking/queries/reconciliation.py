"""Statements, days and breaks, scoped to the person who asks."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet, Sum, Window
from django.db.models.functions import Abs, RowNumber

from banking.models import Day, Item, SignOff, Statement
from banking.rules.reconciliation import Origin
from common.money import ZERO
from funds.models import User
from funds.queries import one, visible_funds
from ledger.models import CashAccount

UNRESOLVED = Q(match=None, explained_at=None) & ~Q(problem="")
MOST_CANDIDATES = 50


def accounts(actor: User) -> QuerySet[CashAccount]:
    return CashAccount.objects.filter(fund__in=visible_funds(actor)).select_related("fund")


def statements(actor: User) -> QuerySet[Statement]:
    rows = Statement.objects.filter(account__fund__in=visible_funds(actor))
    return rows.select_related("account__fund", "file", "imported_by")


def statements_with_files(actor: User) -> QuerySet[Statement]:
    """A file may hold several accounts. Only somebody who may see them all may have it."""
    others = Statement.objects.filter(file=OuterRef("file"))
    return statements(actor).exclude(Exists(others.exclude(account__fund__in=visible_funds(actor))))


def items(actor: User) -> QuerySet[Item]:
    rows = Item.objects.filter(account__fund__in=visible_funds(actor))
    return rows.select_related(
        "account__fund", "match__by", "instruction", "counterpart", "expected", "explained_by"
    )


def get_item(actor: User, item_id: int) -> Item:
    return one(items(actor), pk=item_id)


def breaks(actor: User) -> QuerySet[Item]:
    return items(actor).filter(UNRESOLVED)


def break_counts(actor: User) -> QuerySet[Item, tuple[str, str, int]]:
    """By fund: its code, its name and its unresolved breaks."""
    funds = breaks(actor).values_list("account__fund__code", "account__fund__name")
    return funds.annotate(count=Count("pk")).order_by("account__fund__code")


def blocking(day: Day) -> QuerySet[Item]:
    """A break stands in the way of its own day, and of every later one."""
    return Item.objects.filter(UNRESOLVED, account=day.account_id, date__lte=day.date)


def candidates(item: Item) -> QuerySet[Item]:
    """What it could be matched with by hand, the nearest amounts first."""
    others = Item.objects.filter(account=item.account_id, match=None, request=None)
    nearest = Abs(Abs(F("amount")) - abs(item.amount))
    return others.exclude(pk=item.pk).order_by(nearest, "date", "pk")


def days(actor: User) -> QuerySet[Day]:
    rows = Day.objects.filter(account__fund__in=visible_funds(actor))
    return rows.select_related("account__fund", "custodian_sign_off__by", "manager_sign_off__by")


def by_position(rows: QuerySet[Day]) -> QuerySet[Day]:
    """Numbered by date for paging, since an earlier day can be imported later."""
    return rows.annotate(position=Window(RowNumber(), order_by=["date", "id"]))


def days_to_sign(actor: User) -> QuerySet[Day]:
    """Those that the person's side could sign off now, oldest first."""
    own = "manager_sign_off" if actor.at_manager else "custodian_sign_off"
    earlier = Item.objects.filter(
        UNRESOLVED, account=OuterRef("account"), date__lte=OuterRef("date")
    )
    return days(actor).filter(~Exists(earlier), **{own: None}).order_by("date", "id")


def voided_sign_offs(day: Day) -> QuerySet[SignOff]:
    holding = [pk for pk in (day.custodian_sign_off_id, day.manager_sign_off_id) if pk]
    given = SignOff.objects.filter(account=day.account_id, date=day.date).exclude(pk__in=holding)
    return given.select_related("by").order_by("pk")


@dataclass(frozen=True)
class Bridge:
    """What a day's closing difference, the bank less the books, is made of."""

    unresolved: Decimal
    explained: Decimal
    in_transit: Decimal  # matched, but the other side has it on a later day


def bridge(day: Day) -> Bridge:
    unmatched = Item.objects.filter(account=day.account_id, date__lte=day.date, match=None)
    # Where amounts differ, the bank's line stands for both.
    line = Item.objects.filter(counterpart=OuterRef("pk"), explained_at__isnull=False)
    rows = unmatched.annotate(is_explained=Q(explained_at__isnull=False) | Q(Exists(line)))
    sums = {True: ZERO, False: ZERO}
    for origin, is_explained, total in rows.values_list("origin", "is_explained").annotate(
        Sum("amount")
    ):
        sums[is_explained] += -total if origin == Origin.BOOKS else total
    return Bridge(sums[False], sums[True], day.difference - sums[False] - sums[True])


@dataclass(frozen=True)
class Position:
    """How far an account is reconciled."""

    account: CashAccount
    latest: Day | None
    break_count: int
    unsigned_count: int


def positions(actor: User) -> list[Position]:
    """Accounts with breaks come first, then those with days to sign off."""
    newest = days(actor).order_by("account_id", "-date").distinct("account_id")
    latest = {day.account_id: day for day in newest}
    broken = dict(breaks(actor).values_list("account").annotate(Count("pk")))
    unsigned = days(actor).filter(Q(custodian_sign_off=None) | Q(manager_sign_off=None))
    waiting = dict(unsigned.values_list("account").annotate(Count("pk")))
    found = [
        Position(each, latest.get(each.pk), broken.get(each.pk, 0), waiting.get(each.pk, 0))
        for each in accounts(actor).order_by("fund__code", "-is_main", "number")
    ]
    return sorted(found, key=lambda p: (not p.break_count, not p.unsigned_count, not p.latest))


def statements_of(actor: User, account: CashAccount, day: date) -> QuerySet[Statement]:
    covering = statements(actor).filter(account=account, first_date__lte=day, last_date__gte=day)
    return covering.filter(withdrawn_at=None).order_by("pk")
