"""What net settlement and dividends add to the cash forecast."""

from collections.abc import Iterator, Sequence
from datetime import date

from django.db.models import F

from accounting.models import Settlement
from accounting.queries import payouts, settlement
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
    yield from _not_yet_sent(funds, last_date)
    # Money that is overdue may never come, so no payment is planned on it.
    receivable = settlement.unreceived_settlements().filter(fund__in=funds)
    for row in receivable.filter(date__range=(today, last_date)):
        yield Flow(fund_id=row.fund_id, date=row.date, amount=row.net, kind=Source.NET)
    for fund_id, nets in settlement.open_nets(funds).items():
        for day, net in nets.items():
            if net < 0 or (net > 0 and day >= today):
                yield Flow(fund_id=fund_id, date=day, amount=net, kind=Source.PROVISIONAL)


def _not_yet_sent(funds: Sequence[Fund], last_date: date) -> Iterator[Flow]:
    redemptions = Settlement.objects.filter(net__lt=0).annotate(day=F("date"), flow=F("net"))
    dividends = payouts.cash_dividends().annotate(day=F("payment_date"), flow=-F("cash_amount"))
    for debt, kind, rows in (
        ("settlement", Source.NET, redemptions),
        ("dividend", Source.DIVIDEND, dividends),
    ):
        owed = (
            rows.filter(fund__in=funds, day__lte=last_date)
            .exclude(payouts.in_state(debt, _SENT))
            .annotate(signing=payouts.in_state(debt, [State.SIGNING]))
        )
        for fund_id, day, amount, signing in owed.values_list("fund", "day", "flow", "signing"):
            yield Flow(fund_id=fund_id, date=day, amount=amount, kind=kind, stands_in=signing)
