"""The manager sends the registrar's figures, and corrects them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from accounting import actions
from accounting.models import Leg, RegistrarFigures
from accounting.queries import payouts
from accounting.queries import settlement as queries
from accounting.rules import settlement as rules
from accounting.rules.settlement import DayTotals, Stream
from accounting.services import settling
from common.money import ZERO
from common.text import REASON_LIMIT, check_text
from funds.models import User
from funds.queries import get_fund
from funds.rules.vocabulary import Role
from funds.services.work import Attempt, FundWork, require_role
from instructions.rules.states import State


def send_figures(
    *, actor: User, fund_code: str, days: Sequence[DayTotals], reason: str = ""
) -> list[RegistrarFigures]:
    """All or nothing. A day sent again unchanged is left alone; a changed one needs `reason`."""
    with Attempt(actor, actions.FIGURES_SENT) as attempt:
        work = attempt.lock(get_fund(actor, fund_code).pk)
        require_role(actor, Role.STAFF)
        _check(work, days, reason)
        earlier = queries.latest_figures(work.fund, [day.trade_date for day in days])
        versions = [_version(work, actor, day, earlier.get(day.trade_date), reason) for day in days]
        if new := RegistrarFigures.objects.bulk_create(v for v in versions if v.pk is None):
            _spread(work, new, earlier)
            settling.settle(work)
        return versions


def _check(work: FundWork, days: Sequence[DayTotals], reason: str) -> None:
    if not 1 <= len(days) <= rules.MOST_DAYS_AT_ONCE:
        raise rules.NUMBER_OF_DAYS(limit=rules.MOST_DAYS_AT_ONCE)
    check_text(reason, REASON_LIMIT, field="reason", required=False, lines=True)
    for day in days:
        day.check(work.calendar, work.today)
    trade_date, times = Counter(day.trade_date for day in days).most_common(1)[0]
    if times > 1:
        raise rules.DAY_REPEATED(field="trade_date", date=trade_date)


def _version(
    work: FundWork, actor: User, day: DayTotals, earlier: RegistrarFigures | None, reason: str
) -> RegistrarFigures:
    amounts = {stream: day.of(stream) for stream in Stream}
    if earlier and earlier.amounts == amounts:
        return earlier
    if earlier and not reason.strip():
        raise rules.NEEDS_REASON(field="reason", date=day.trade_date)
    figures = RegistrarFigures(
        fund=work.fund,
        trade_date=day.trade_date,
        version=earlier.version + 1 if earlier else 1,
        reason=reason if earlier else "",
        entered_by=actor,
        entered_at=work.now,
        **{stream.value: amount for stream, amount in amounts.items()},
    )
    action = actions.FIGURES_CORRECTED if earlier else actions.FIGURES_SENT
    work.log(action, figures, date=day.trade_date, amounts=amounts, reason=figures.reason)
    return figures


def _spread(
    work: FundWork, new: Sequence[RegistrarFigures], earlier: dict[date, RegistrarFigures]
) -> None:
    """Write each stream's change on the day that settles it, and restate the days it alters."""
    legs = list(_legs(work, new, earlier))
    if not legs:
        return
    since = min(leg.date for leg in legs)
    rows = work.fund.settlements.filter(date__gte=since).select_related("expected")
    fixed = {row.date: row for row in rows}
    first_sent = {each.trade_date for each in new} - set(earlier)
    settled = _settled_days(work, {leg.date for leg in legs}, first_sent)
    changes: dict[date, Decimal] = defaultdict(lambda: ZERO)
    for leg in legs:
        if leg.date in settled:
            leg.carried_from, leg.date = leg.date, work.calendar.shift(work.today, 1)
            while leg.date in fixed:
                leg.date = work.calendar.shift(leg.date, 1)
        changes[leg.date] += leg.amount
    Leg.objects.bulk_create(legs)
    for day, change in changes.items():
        if change and (settlement := fixed.get(day)):
            settling.reopen(work, settlement)
            settling.fix(work, settlement, settlement.net + change)


def _legs(
    work: FundWork, new: Sequence[RegistrarFigures], earlier: dict[date, RegistrarFigures]
) -> Iterator[Leg]:
    placed = work.fund.legs.filter(figures__trade_date__in=earlier).select_related("figures")
    own_days = {(x.figures.trade_date, x.stream): x.carried_from or x.date for x in placed}
    for figures in new:
        before = earlier.get(figures.trade_date)
        for stream, amount in figures.amounts.items():
            if change := amount - (before.amounts[stream] if before else ZERO):
                day = own_days.get((figures.trade_date, stream)) or work.calendar.shift(
                    figures.trade_date, stream.lag(work.fund.terms)
                )
                yield Leg(
                    fund=work.fund,
                    figures=figures,
                    stream=stream,
                    amount=stream.sign * change,
                    date=day,
                )


def _settled_days(work: FundWork, days: set[date], first_sent: set[date]) -> set[date]:
    """Those whose money has moved, and past ones that were complete with nothing to move."""
    feed = queries.feed_of(work.fund, min(days))
    if feed is None:
        return set()
    feed = replace(feed, sent=feed.sent - first_sent)  # as it was before this sending
    rows = work.fund.settlements.filter(date__in=days)
    moved = rows.filter(payouts.in_state("settlement", (State.PAYING, State.EXECUTED)))
    moved |= rows.filter(expected__entry__isnull=False)
    owing = set(rows.exclude(net=0).values_list("date", flat=True))
    past = {day for day in days - owing if feed.account.first_date <= day < work.today}
    return {*moved.values_list("date", flat=True), *(d for d in past if not feed.missing_for(d))}
