from collections.abc import Iterable
from uuid import UUID

from django.db.models import Exists, OuterRef, QuerySet, Sum

from funds.models import Fund, User
from funds.queries import one, visible_funds
from ledger import refusals
from ledger.models import CashAccount, CashRequest, Entry, TopUp
from ledger.rules import Balance, RequestState


def balances(funds: Iterable[Fund]) -> dict[int, Balance]:
    """Each fund's accounts added together."""
    fund_ids = [fund.pk for fund in funds]
    accounts = CashAccount.objects.filter(fund__in=fund_ids).order_by().values_list("fund")
    totals = accounts.annotate(Sum("book"), Sum("frozen"), Sum("reserved"))
    return dict.fromkeys(fund_ids, Balance()) | {row[0]: Balance(*row[1:]) for row in totals}


def pick_account(accounts: Iterable[CashAccount], number: str) -> CashAccount:
    """One of a fund's accounts: its main one, unless a number is given."""
    for account in accounts:
        if account.number == number or (account.is_main and not number):
            return account
    raise refusals.UNKNOWN_ACCOUNT(field="account") if number else refusals.NO_ACCOUNT(field="fund")


def entries_of(fund: Fund) -> QuerySet[Entry]:
    return Entry.objects.filter(account__fund=fund).select_related("account")


def visible_requests(actor: User) -> QuerySet[CashRequest]:
    requests = CashRequest.objects.filter(account__fund__in=visible_funds(actor))
    return requests.select_related("account__fund", "entered_by", "decided_by")


def get_request(actor: User, request_id: UUID) -> CashRequest:
    return one(visible_requests(actor), pk=request_id)


def pending_requests(actor: User) -> QuerySet[CashRequest]:
    """`is_repeat` warns the approver that the same movement has been entered before."""
    twins = CashRequest.objects.filter(
        account=OuterRef("account"),
        kind=OuterRef("kind"),
        amount=OuterRef("amount"),
        reference=OuterRef("reference"),
    )
    twins = twins.exclude(pk=OuterRef("pk")).exclude(state=RequestState.DECLINED)
    pending = visible_requests(actor).filter(state=RequestState.PENDING)
    return pending.annotate(is_repeat=Exists(twins)).order_by("entered_at")


def funds_with_top_ups() -> set[int]:
    return set(TopUp.objects.values_list("account__fund", flat=True))
