"""The cash that each fund is expected to have available on the coming working days."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import islice
from typing import Any

from django.db.models import Count, Exists, OuterRef, Q, QuerySet, Sum

from common import clock
from common.compiled import compiled
from common.money import ZERO
from common.phrases import Labelled
from funds.models import Fund
from funds.queries import calendar_years, with_terms
from funds.rules.calendar import Calendar
from funds.rules.vocabulary import Kind
from instructions.models import Instruction
from instructions.rules.states import UNPAID, Channel, State
from ledger.models import CashAccount, Reservation
from ledger.queries import accounts_in

WORKING_DAYS = 10


@dataclass(frozen=True, kw_only=True)
class Flow:
    """Money expected to move that today's available cash does not yet allow for."""

    fund_id: int
    account_id: int | None = None  # None for the fund's main account
    date: date  # one that is overdue, or on a closed day, counts on the next working day
    amount: Decimal  # money out is negative
    kind: Labelled
    count: int = 1
    unsent: bool = False  # still with the manager
    stands_in: bool = False  # for an unsent instruction, in the view that leaves those out


@dataclass(frozen=True)
class Day:
    date: date
    flows: list[Flow]
    balance: Decimal  # available at the end of the day, all accounts together
    shortfall: Decimal  # account by account, since one never pays for another

    @property
    def money_in(self) -> Decimal:
        return sum((flow.amount for flow in self.flows if flow.amount > 0), ZERO)

    @property
    def money_out(self) -> Decimal:
        return -sum((flow.amount for flow in self.flows if flow.amount < 0), ZERO)


@dataclass(frozen=True)
class Forecast:
    available: Decimal  # now
    days: list[Day]  # fewer than ten where the loaded calendar ends

    @property
    def first_shortfall(self) -> Day | None:
        return next((day for day in self.days if day.shortfall), None)


# Given the funds, today and the last day, in a number of queries that does not grow with them.
FlowSource = Callable[[Sequence[Fund], date, date], Iterable[Flow]]
_sources: list[FlowSource] = []


def add_flow_source(source: FlowSource) -> None:
    """For a higher app's `ready`. It must leave out what has already become an instruction."""
    if source not in _sources:
        _sources.append(source)


def forecasts(funds: Iterable[Fund], *, sent_only: bool = False) -> dict[int, Forecast]:
    """By fund id. `sent_only` is the custodian's view, without what is still being signed."""
    funds, today, years = with_terms(funds), clock.today(), calendar_years()
    dates = {
        basis: list(islice(Calendar(years, basis).working_days_from(today), WORKING_DAYS))
        for basis in {fund.terms.calendar for fund in funds}
    }
    last_date = max((day for days in dates.values() for day in days), default=today)
    accounts: dict[int, list[CashAccount]] = defaultdict(list)
    for account in accounts_in([fund.pk for fund in funds]):
        accounts[account.fund_id].append(account)
    flows: dict[int, list[Flow]] = defaultdict(list)
    for source in (_unreserved_instructions, *_sources):
        for flow in source(funds, today, last_date):
            if not (flow.unsent if sent_only else flow.stands_in):
                flows[flow.fund_id].append(flow)
    return {
        fund.pk: _project(accounts[fund.pk], flows[fund.pk], dates[fund.terms.calendar])
        for fund in funds
    }


def _project(accounts: list[CashAccount], flows: list[Flow], dates: list[date]) -> Forecast:
    main_id = next((account.pk for account in accounts if account.is_main), None)
    cash: dict[int | None, Decimal] = defaultdict(lambda: ZERO)
    cash.update({account.pk: account.balance.available for account in accounts})
    available = sum(cash.values(), ZERO)
    days = []
    for day in dates:
        due = [flow for flow in flows if flow.date <= day]
        flows = [flow for flow in flows if flow.date > day]
        for flow in due:
            cash[flow.account_id or main_id] += flow.amount
        shortfall = sum((-balance for balance in cash.values() if balance < 0), ZERO)
        days.append(Day(day, due, sum(cash.values(), ZERO), shortfall))
    return Forecast(available, days)


def _unreserved_instructions(funds: Sequence[Fund], today: date, last_date: date) -> Iterator[Flow]:
    """Drafts promise nothing, and what is reserved has already left the available cash."""
    totals = _unreserved_totals([fund.pk for fund in funds], today, last_date)
    for fund_id, account_id, day, kind, unsent, amount, count in totals:
        yield Flow(
            fund_id=fund_id,
            account_id=account_id,
            date=day,
            amount=-amount,
            kind=Kind(kind),
            count=count,
            unsent=unsent,
        )


@compiled
def _unreserved_totals(
    fund_ids: Collection[int], today: date, last_date: date
) -> QuerySet[Instruction, Any]:
    expected = Instruction.objects.filter(state__in=(State.SIGNING, *UNPAID))
    return (
        expected.filter(fund__any=fund_ids, payment_date__lte=last_date)
        .filter(Q(payment_date__gte=today) | Q(channel=Channel.CLEARING))  # the rest expire
        .exclude(Exists(Reservation.objects.filter(key=OuterRef("pk"))))
        # An instruction and its amendment are never both paid.
        .exclude(Exists(expected.filter(replaces=OuterRef("pk"))))
        .annotate(unsent=Q(state=State.SIGNING))
        .values_list("fund", "account", "payment_date", "kind", "unsent")
        .annotate(Sum("amount"), Count("pk"))
        .order_by("payment_date", "kind", "unsent")
    )
