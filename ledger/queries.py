from collections.abc import Collection, Iterable
from datetime import date, datetime, timedelta
from typing import Any
from uuid import UUID

from django.db.models import Count, Exists, OuterRef, Q, QuerySet, Sum, Window
from django.db.models.expressions import Combinable
from django.db.models.functions import RowNumber

from common.business_time import ONE_DAY, start_of
from common.compiled import compiled
from funds.models import Fund, User
from funds.queries import one, visible_funds
from ledger import refusals
from ledger.models import CashAccount, CashRequest, Entry, ExpectedReceipt, TopUp
from ledger.rules import Balance, EntryKind, RequestKind, RequestState

# A bank line and a voucher entered by hand this close together may be the same money.
SAME_MONEY_WITHIN = timedelta(days=5)


def balances(funds: Iterable[Fund]) -> dict[int, Balance]:
    """Each fund's accounts added together."""
    fund_ids = [fund.pk for fund in funds]
    totals = {fund_id: Balance(*sums) for fund_id, *sums in _totals(fund_ids)}
    return dict.fromkeys(fund_ids, Balance()) | totals


@compiled
def _totals(fund_ids: Collection[int]) -> QuerySet[CashAccount, Any]:
    accounts = CashAccount.objects.filter(fund__any=fund_ids).order_by().values_list("fund")
    return accounts.annotate(Sum("book"), Sum("frozen"), Sum("reserved"))


def accounts_of(fund: Fund) -> list[CashAccount]:
    accounts = accounts_in([fund.pk])
    for account in accounts:
        account.fund = fund
    return accounts


@compiled
def accounts_in(fund_ids: Collection[int]) -> QuerySet[CashAccount]:
    return CashAccount.objects.filter(fund__any=fund_ids)


def pick_account(accounts: Iterable[CashAccount], number: str) -> CashAccount:
    """One of a fund's accounts: its main one, unless a number is given."""
    for account in accounts:
        if account.number == number or (account.is_main and not number):
            return account
    raise refusals.UNKNOWN_ACCOUNT(field="account") if number else refusals.NO_ACCOUNT(field="fund")


def entries_of(fund: Fund) -> QuerySet[Entry]:
    return Entry.objects.filter(account__fund=fund).select_related("account")


def narrow(
    entries: QuerySet[Entry], *, account: str, kind: str, since: date | None, until: date | None
) -> QuerySet[Entry]:
    criteria = {
        "account__number": account,
        "kind": kind,
        "at__gte": since and start_of(since),
        "at__lt": until and start_of(until + ONE_DAY),
    }
    return entries.filter(**{name: value for name, value in criteria.items() if value})


def visible_requests(actor: User) -> QuerySet[CashRequest]:
    requests = CashRequest.objects.filter(account__fund__in=visible_funds(actor))
    return requests.select_related("account__fund", "entered_by", "decided_by")


def get_request(actor: User, request_id: UUID) -> CashRequest:
    return one(visible_requests(actor), pk=request_id)


def pending_requests(actor: User) -> QuerySet[CashRequest]:
    pending = visible_requests(actor).filter(state=RequestState.PENDING)
    return _marking_repeats(pending).order_by("entered_at")


def requests_shown(actor: User, fund: Fund) -> QuerySet[CashRequest]:
    """A manager sees what touched the fund's cash, and not the custodian's work in hand."""
    requests = _marking_repeats(visible_requests(actor).filter(account__fund=fund))
    return requests.filter(state=RequestState.APPROVED) if actor.at_manager else requests


def decided_requests(actor: User, fund: Fund) -> QuerySet[CashRequest]:
    """Numbered by `position` for paging."""
    decided = requests_shown(actor, fund).exclude(state=RequestState.PENDING)
    return decided.annotate(position=Window(RowNumber(), order_by=["decided_at", "id"]))


def pending_counts(actor: User) -> dict[int, int]:
    pending = visible_requests(actor).filter(state=RequestState.PENDING)
    return dict(pending.values_list("account__fund").annotate(Count("pk")))


def open_expected(funds: Iterable[Fund] | None = None) -> QuerySet[ExpectedReceipt]:
    """Soonest first. Workers leave out `funds`; a page passes those that its reader may see."""
    expected = ExpectedReceipt.objects.filter(entry=None, cancelled_at=None)
    expected = expected if funds is None else expected.filter(account__fund__in=funds)
    return expected.select_related("account__fund").order_by("due_at", "created_at", "reference")


def overdue_expected(
    now: datetime, funds: Iterable[Fund] | None = None
) -> QuerySet[ExpectedReceipt]:
    return open_expected(funds).filter(due_at__lt=now)


def funds_with_top_ups() -> set[int]:
    return set(TopUp.objects.values_list("account__fund", flat=True))


def taken_from_statements(**movement: object) -> QuerySet[CashRequest]:
    """Those of an account, kind and amount that are booked, or are about to be."""
    taken = CashRequest.objects.filter(from_statement=True, **movement)
    return taken.exclude(state=RequestState.DECLINED)


def overtaken_proposals() -> QuerySet[CashRequest]:
    """Those from a statement whose money may have reached the books since they were entered."""
    return CashRequest.objects.filter(_is_overtaken())


def _is_overtaken() -> Q:
    """An opening balance may hold any amount. Another line of a statement is other money."""
    since = Entry.objects.filter(account=OuterRef("account"), pk__gt=OuterRef("last_entry"))
    since = since.exclude(Exists(taken_from_statements(pk=OuterRef("source"))))

    def posted(amount: Combinable) -> Q:
        return Q(Exists(since.filter(Q(amount=amount) | Q(kind=EntryKind.OPENING))))

    received = Q(kind=RequestKind.RECEIPT) & posted(OuterRef("amount"))
    charged = Q(kind=RequestKind.CHARGE) & posted(-OuterRef("amount"))
    return Q(from_statement=True) & (received | charged)


def _marking_repeats(requests: QuerySet[CashRequest]) -> QuerySet[CashRequest]:
    """Warn the approver that the same movement may have been entered before.

    `is_repeat` is for one with the same voucher, `echoes_statement` for a recent bank line, and
    `is_overtaken` for a bank line whose amount has been posted since.
    """
    same = {name: OuterRef(name) for name in ("account", "kind", "amount")}
    twins = CashRequest.objects.filter(**same, reference=OuterRef("reference"))
    twins = twins.exclude(pk=OuterRef("pk")).exclude(state=RequestState.DECLINED)
    lines = taken_from_statements(
        **same, entered_at__gte=OuterRef("entered_at") - SAME_MONEY_WITHIN
    )
    is_pending = Q(state=RequestState.PENDING)
    return requests.annotate(
        is_repeat=is_pending & Q(Exists(twins)),
        echoes_statement=is_pending & Q(from_statement=False) & Q(Exists(lines)),
        is_overtaken=is_pending & _is_overtaken(),
    )
