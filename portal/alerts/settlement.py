"""Who is told what of net settlement, dividends and coming shortfalls."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from django.db import transaction

from accounting.queries import payouts
from accounting.queries import settlement as queries
from accounting.rules.settlement import instruction_due_at
from common import clock
from common.money import ZERO
from common.refusals import Refusal
from funds.models import Fund
from instructions.queries.forecast import forecasts
from instructions.rules.states import State
from notifications.models import Reminded
from notifications.services.posting import claim_reminders
from portal.alerts import settlement_topics as topics
from portal.alerts.announcing import Alert, announce
from portal.alerts.audiences import BOTH_SIDES, MANAGER
from portal.alerts.reminders import OPENING

WARNED_AHEAD = timedelta(hours=1)


class Alarm(NamedTuple):
    fund: Fund
    occasion: str  # it goes off once for each, in a fund and on a topic
    alert: Alert

    @property
    def key(self) -> str:
        return f"{self.alert.topic.key} {self.fund.pk} {self.occasion}"


def sweep() -> None:
    """Like the other reminders, it changes no fund and takes no fund's lock."""
    now = clock.now()
    _sound(now, [*_figures(now), *_payables(now), *_receivables(now), *_dividends(now)])


def warn_of_shortfalls() -> None:
    _sound(clock.now(), _shortfalls(clock.now()))


def _sound(now: datetime, alarms: Iterable[Alarm]) -> None:
    due = {alarm.key: alarm for alarm in alarms}
    sounded = set(Reminded.objects.filter(key__in=due).values_list("key", flat=True))
    by_fund = defaultdict(list)
    for key, alarm in due.items():
        if key not in sounded:
            by_fund[alarm.fund].append(key)
    for fund, keys in by_fund.items():
        with transaction.atomic():
            claimed = claim_reminders(keys)
            announce(fund, now, [due[key].alert for key in keys if key in claimed])


def _chasing(now: datetime, due_at: datetime) -> str | None:
    """The occasion of chasing something late: at once, then each morning."""
    return str(now.date()) if due_at < now and now.time() >= OPENING else None


def _figures(now: datetime) -> Iterator[Alarm]:
    for feed, unsent in queries.unsent_figures(queries.accounts_in_force(), now.date()):
        account, fund = feed.account, feed.account.fund
        for day, due_at in unsent.items():
            if occasion := _chasing(now, due_at):
                data = {"date": day, "due_at": due_at}
                alert = Alert(topics.FIGURES_OVERDUE, BOTH_SIDES, account, data)
                yield Alarm(fund, f"{day} {occasion}", alert)
        # A payable's cut-off can come before the last of its figures are even due.
        if feed.open_nets.get(now.date(), ZERO) < 0 and (missing := feed.missing_for(now.date())):
            try:
                cutoff_at = instruction_due_at(fund.terms, feed.calendar, now.date())
            except Refusal:  # the day has been closed
                continue
            if now >= cutoff_at - WARNED_AHEAD:
                needed = {"date": missing, "cutoff_at": cutoff_at}
                alert = Alert(topics.FIGURES_NEEDED, [MANAGER], account, needed)
                yield Alarm(fund, str(now.date()), alert)


def _payables(now: datetime) -> Iterator[Alarm]:
    near = queries.unpaid_settlements().filter(due_at__lte=now + WARNED_AHEAD)
    for row in near.select_related("fund"):
        if now <= row.due_at:
            yield Alarm(row.fund, str(row.date), Alert(topics.PAYMENT_NEAR, BOTH_SIDES, row))
        elif occasion := _chasing(now, row.due_at):
            alert = Alert(topics.PAYMENT_OVERDUE, BOTH_SIDES, row)
            yield Alarm(row.fund, f"{row.date} {occasion}", alert)


def _receivables(now: datetime) -> Iterator[Alarm]:
    for row in queries.unreceived_settlements().filter(due_at__lt=now).select_related("fund"):
        if occasion := _chasing(now, row.due_at):
            alert = Alert(topics.RECEIPT_OVERDUE, BOTH_SIDES, row)
            yield Alarm(row.fund, f"{row.date} {occasion}", alert)


def _dividends(now: datetime) -> Iterator[Alarm]:
    gone = payouts.in_state("dividend", (State.PAYING, State.EXECUTED))
    late = payouts.cash_dividends().filter(payment_date__lt=now.date()).exclude(gone)
    for row in late.select_related("fund") if now.time() >= OPENING else ():
        alert = Alert(topics.DIVIDEND_OVERDUE, BOTH_SIDES, row)
        yield Alarm(row.fund, f"{row.pk} {now.date()}", alert)


def _shortfalls(now: datetime) -> Iterator[Alarm]:
    """Each later day on which a fund sinks further. Today's shortfall shows as a hold.

    Both sides get the custodian's view, which tells nothing of what the manager has not sent.
    """
    funds = list(Fund.objects.all())
    outlooks = forecasts(funds, sent_only=True)
    for fund in funds:
        before = ZERO
        for day in outlooks[fund.pk].days:
            if day.shortfall > before and day.date > now.date():
                data = {"date": day.date, "short_amount": day.shortfall}
                yield Alarm(
                    fund, str(day.date), Alert(topics.SHORTFALL_AHEAD, BOTH_SIDES, fund, data)
                )
            before = day.shortfall
