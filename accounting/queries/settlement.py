"""The registrar's figures, and each day's net with its working."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import takewhile
from typing import Any

from django.db.models import Exists, Min, OuterRef, Q, QuerySet, Subquery, Sum

from accounting.models import ClearingAccount, Leg, RegistrarFigures, Settlement
from accounting.queries import payouts
from accounting.rules import settlement as rules
from accounting.rules.settlement import Progress, Stream
from common.compiled import compiled
from common.money import ZERO
from common.refusals import Refusal
from funds.models import Fund, User
from funds.queries import calendar_years, visible_funds, with_terms
from funds.rules.calendar import Calendar
from instructions.models import Instruction
from instructions.rules.states import State

SHOWN_AROUND_TODAY = timedelta(days=14)
# Figures are chased this long. A later day that waits for them is still named on its page.
CHASED_FOR = timedelta(days=60)
_LONGEST_LAG = timedelta(days=30)  # ten working days across the longest holiday


def accounts_in_force() -> QuerySet[ClearingAccount]:
    accounts = ClearingAccount.objects.filter(ended_at=None, confirmed_at__isnull=False)
    return accounts.select_related("payee", "fund")


def account_of(fund: Fund) -> ClearingAccount | None:
    return accounts_in_force().filter(fund=fund).first()


def visible_accounts(actor: User) -> QuerySet[ClearingAccount]:
    accounts = ClearingAccount.objects.filter(fund__in=visible_funds(actor))
    return accounts.select_related("fund", "payee", "proposed_by", "confirmed_by")


def proposed_accounts(actor: User) -> QuerySet[ClearingAccount]:
    return visible_accounts(actor).filter(confirmed_at=None, ended_at=None).order_by("proposed_at")


def visible_figures(actor: User) -> QuerySet[RegistrarFigures]:
    """Every version. `superseded` marks one that has been corrected."""
    later = RegistrarFigures.objects.filter(
        fund=OuterRef("fund"), trade_date=OuterRef("trade_date"), version__gt=OuterRef("version")
    )
    figures = RegistrarFigures.objects.filter(fund__in=visible_funds(actor))
    return figures.select_related("fund", "entered_by").annotate(superseded=Exists(later))


def latest_figures(fund: Fund, trade_dates: Collection[date]) -> dict[date, RegistrarFigures]:
    versions = fund.registrar_figures.filter(trade_date__in=trade_dates)
    return {each.trade_date: each for each in versions.order_by("version")}


def unpaid_settlements() -> QuerySet[Settlement]:
    gone = payouts.in_state("settlement", (State.PAYING, State.EXECUTED))
    return Settlement.objects.filter(net__lt=0).exclude(gone)


def unreceived_settlements() -> QuerySet[Settlement]:
    return Settlement.objects.filter(net__gt=0, expected__entry=None)


def outstanding(actor: User, today: date) -> QuerySet[Settlement]:
    owing = unpaid_settlements() | unreceived_settlements()
    due = owing.filter(fund__in=visible_funds(actor), date__lte=today)
    return due.select_related("fund").order_by("due_at")


def open_nets(funds: Collection[Fund]) -> dict[int, dict[date, Decimal]]:
    """By fund, what is known so far of each day that has no `Settlement` yet."""
    nets: dict[int, dict[date, Decimal]] = defaultdict(dict)
    for fund_id, day, net in _open_nets([fund.pk for fund in funds]):
        nets[fund_id][day] = net
    return nets


@compiled
def _open_nets(fund_ids: Collection[int]) -> QuerySet[Leg, Any]:
    first_date = accounts_in_force().filter(fund=OuterRef("fund")).values("first_date")
    fixed = Settlement.objects.filter(fund=OuterRef("fund"), date=OuterRef("date"))
    legs = Leg.objects.filter(fund__any=fund_ids, date__gte=Subquery(first_date))
    return legs.exclude(Exists(fixed)).values_list("fund", "date").annotate(Sum("amount"))


@dataclass(frozen=True)
class Feed:
    """Which figures a fund that settles through the portal has sent, and what waits for them."""

    account: ClearingAccount
    calendar: Calendar
    sent: set[date]
    open_nets: dict[date, Decimal]

    def missing_for(self, day: date) -> list[date]:
        return rules.missing_dates(self.account.fund.terms, self.calendar, day, self.sent)

    @property
    def ready(self) -> dict[date, Decimal]:
        nets = sorted(self.open_nets.items())
        return {day: net for day, net in nets if not self.missing_for(day)}

    def unsent(self, today: date) -> dict[date, datetime]:
        """The past trade dates that lack figures, each with the time at which they are due."""
        since = max(self.account.first_date, today - CHASED_FOR)
        days = takewhile(lambda day: day <= today, self.calendar.working_days_from(since))
        dates = sorted({each for day in days for each in self.missing_for(day)})
        terms = self.account.fund.terms
        return {each: rules.figures_due_at(terms, self.calendar, each) for each in dates}


def feeds(accounts: QuerySet[ClearingAccount], since: date) -> list[Feed]:
    """Each can answer for days from `since`. The queries do not grow with the funds."""
    if not (found := list(accounts)):
        return []
    funds, years = with_terms(account.fund for account in found), calendar_years()
    nets = open_nets(funds)
    oldest = min([since, *(day for days in nets.values() for day in days)]) - _LONGEST_LAG
    sent = defaultdict(set)
    figures = RegistrarFigures.objects.filter(fund__in=funds, trade_date__gte=oldest)
    for fund_id, trade_date in figures.values_list("fund", "trade_date"):
        sent[fund_id].add(trade_date)
    return [
        Feed(
            each, Calendar(years, each.fund.terms.calendar), sent[each.fund_id], nets[each.fund_id]
        )
        for each in found
    ]


def feed_of(fund: Fund, since: date) -> Feed | None:
    return next(iter(feeds(accounts_in_force().filter(fund=fund), since)), None)


def unsent_figures(
    accounts: QuerySet[ClearingAccount], today: date
) -> Iterator[tuple[Feed, dict[date, datetime]]]:
    for feed in feeds(accounts, today - CHASED_FOR):
        try:
            unsent = feed.unsent(today)
        except Refusal:  # at the edge of the loaded calendar, which has its own warning
            continue
        if unsent:
            yield feed, unsent


TradeDates = list[date]


@dataclass(frozen=True)
class Day:
    date: date
    legs: list[Leg]
    missing: TradeDates
    settlement: Settlement | None
    instructions: list[Instruction] = field(default_factory=list)

    def of(self, stream: Stream) -> Decimal:
        return sum((leg.amount for leg in self.legs if leg.stream == stream), ZERO)

    @property
    def receivable(self) -> Decimal:
        return sum((self.of(stream) for stream in Stream if stream.sign > 0), ZERO)

    @property
    def payable(self) -> Decimal:
        return self.receivable - self.net

    @property
    def net(self) -> Decimal:
        """Only what is known so far, while figures are missing."""
        return sum((leg.amount for leg in self.legs), ZERO)

    @property
    def instruction(self) -> Instruction | None:
        return payouts.current(self.instructions)

    @property
    def due_at(self) -> datetime | None:
        return self.settlement.due_at if self.settlement and self.net else None

    @property
    def progress(self) -> Progress:
        expected = self.settlement.expected if self.settlement else None
        if self.missing:
            return Progress.AWAITS_FIGURES
        if self.instruction:
            return Progress.PAID if self.instruction.state == State.EXECUTED else Progress.TO_PAY
        if self.net > 0:
            return Progress.RECEIVED if expected and expected.entry_id else Progress.TO_RECEIVE
        return Progress.TO_RAISE if self.net else Progress.NOTHING_DUE

    @property
    def is_outstanding(self) -> bool:
        return self.progress not in (Progress.NOTHING_DUE, Progress.PAID, Progress.RECEIVED)


def usual_period(fund: Fund, today: date) -> tuple[date, date]:
    """Around today, and back to the oldest day that is still outstanding."""
    owing = fund.settlements.filter(
        Q(pk__in=unpaid_settlements().filter(fund=fund))
        | Q(pk__in=unreceived_settlements().filter(fund=fund))
    )
    oldest = owing.aggregate(date=Min("date"))["date"] or today
    since = min(oldest, today - SHOWN_AROUND_TODAY, *open_nets([fund])[fund.pk])
    return since, today + SHOWN_AROUND_TODAY


def days_of(fund: Fund, since: date, until: date, today: date) -> list[Day]:
    """Newest first: every working day up to today, and later ones on which something falls."""
    if (feed := feed_of(fund, since)) is None:
        return []
    since = max(since, feed.account.first_date)
    legs = defaultdict(list)
    in_period = fund.legs.filter(date__range=(since, until)).select_related("figures")
    for leg in in_period.order_by("figures__trade_date", "pk"):
        legs[leg.date].append(leg)
    rows = fund.settlements.filter(date__range=(since, until)).select_related("expected__entry")
    fixed = {row.date: row for row in rows}
    raised = payouts.instructions_for([row.pk for row in fixed.values()])
    last = min(until, today)
    working = takewhile(lambda day: day <= last, feed.calendar.working_days_from(since))
    return [
        Day(day, legs[day], [], row, raised.get(row.pk, []))
        if (row := fixed.get(day))
        else Day(day, legs[day], feed.missing_for(day), None)
        for day in sorted({*working, *legs}, reverse=True)
    ]
