"""What net settlement and dividends add to the cash forecast."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from typing import Any

from django.db.models import F, QuerySet

from accounting.models import Settlement
from accounting.queries import payouts, settlement
from common.compiled import compiled
from common.phrases import Labelled
from common.phrases import translatable as _
from funds.models import Fund
from instructions.queries.forecast import Flow
from instructions.rules.states import UNPAID, State

# The forecast has these already, as instructions or as cash that is reserved or gone.
_SENT = (*UNPAID, State.PAYING, State.EXECUTED)


class Source(Labelled):
    NET = "net", _("Net settlement")
    PROVISIONAL = "provisional", _("Net settlement, figures incomplete")
    DIVIDEND = "dividend", _("Cash dividend")


def flows(funds: Sequence[Fund], today: date, last_date: date) -> Iterator[Flow]:
    ids = [fund.pk for fund in funds]
    for kind, unsent in ((Source.NET, _unsent_redemptions), (Source.DIVIDEND, _unsent_dividends)):
        for fund_id, day, amount, signing in unsent(ids, last_date):
            yield Flow(fund_id=fund_id, date=day, amount=amount, kind=kind, stands_in=signing)
    for row in _receivable(ids, today, last_date):
        yield Flow(fund_id=row.fund_id, date=row.date, amount=row.net, kind=Source.NET)
    for fund_id, nets in settlement.open_nets(funds).items():
        for day, net in nets.items():
            if net < 0 or (net > 0 and day >= today):
                yield Flow(fund_id=fund_id, date=day, amount=net, kind=Source.PROVISIONAL)


@compiled
def _receivable(fund_ids: Collection[int], today: date, last_date: date) -> QuerySet[Settlement]:
    """Money that is overdue may never come, so no payment is planned on it."""
    receivable = settlement.unreceived_settlements().filter(fund__any=fund_ids)
    return receivable.filter(date__gte=today, date__lte=last_date)


@compiled
def _unsent_redemptions(fund_ids: Collection[int], last_date: date) -> QuerySet[Any, Any]:
    rows = Settlement.objects.filter(net__lt=0).annotate(day=F("date"), flow=F("net"))
    return _not_yet_sent("settlement", rows.filter(fund__any=fund_ids, day__lte=last_date))


@compiled
def _unsent_dividends(fund_ids: Collection[int], last_date: date) -> QuerySet[Any, Any]:
    rows = payouts.cash_dividends().annotate(day=F("payment_date"), flow=-F("cash_amount"))
    return _not_yet_sent("dividend", rows.filter(fund__any=fund_ids, day__lte=last_date))


def _not_yet_sent(debt: str, rows: QuerySet[Any]) -> QuerySet[Any, Any]:
    owed = rows.exclude(payouts.in_state(debt, _SENT))
    marked: QuerySet[Any] = owed.annotate(signing=payouts.in_state(debt, [State.SIGNING]))
    return marked.values_list("fund", "day", "flow", "signing")
