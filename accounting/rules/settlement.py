"""Net settlement with the registrar: which day each stream falls on, and what a day needs."""

import re
from collections.abc import Container, Mapping
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal

from common.business_time import instant
from common.money import ZERO, check_amount, parse_amount
from common.phrases import Labelled, shown_for
from common.phrases import translatable as _
from common.refusals import Refusal, bad_input, conflict
from common.text import to_half_width
from funds.rules.calendar import Calendar
from funds.rules.terms import Terms
from funds.rules.timing import deadlines
from funds.rules.vocabulary import Kind

MOST_DAYS_AT_ONCE = 100
LONGEST_PERIOD = timedelta(days=366)

BAD_PERIOD = bad_input(
    "invalid_period/settlement", _("Choose a period that runs forward, of at most a year.")
)
FUTURE_TRADE_DATE = bad_input(
    "invalid_trade_date", _("%(date)s has not come yet, so the registrar has no figures for it.")
)
NO_TRADING = bad_input(
    "invalid_trade_date/closed", _("%(date)s is not a working day, so it has no figures.")
)
DAY_REPEATED = bad_input(
    "invalid_trade_date/repeated", _("%(date)s is given twice. Give each day's totals once.")
)
NUMBER_OF_DAYS = bad_input(
    "too_many_days/registrar", _("Send the figures of 1 to %(limit)s days at a time.")
)
NEEDS_REASON = conflict(
    "figures_exist",
    _("%(date)s already has other figures. To correct them, give the reason."),
)
NOT_ON_REGISTER = bad_input(
    "unregistered_payee/choice", _("Choose a payee that is on the fund's register now.")
)
PROPOSAL_OPEN = conflict(
    "wrong_state/clearing_account",
    _("Another clearing account awaits the custodian. Drop that proposal first."),
)


@shown_for("stream")
class Stream(Labelled):
    DIRECT_SUBSCRIPTIONS = "direct_subscriptions", _("Direct subscriptions")
    AGENCY_SUBSCRIPTIONS = "agency_subscriptions", _("Agency subscriptions")
    SWITCHES_IN = "switches_in", _("Switches in")
    REDEMPTIONS = "redemptions", _("Redemptions paid out")
    REDEMPTION_FEES = "redemption_fees", _("Redemption fees")
    SWITCHES_OUT = "switches_out", _("Switches out")
    SWITCH_FEES = "switch_fees", _("Switch fees")

    @property
    def sign(self) -> int:
        """Money that comes to the fund is positive."""
        receivable = (Stream.DIRECT_SUBSCRIPTIONS, Stream.AGENCY_SUBSCRIPTIONS, Stream.SWITCHES_IN)
        return 1 if self in receivable else -1

    def lag(self, terms: Terms) -> int:
        """The n of its T+n."""
        match self:
            case Stream.DIRECT_SUBSCRIPTIONS:
                return terms.direct_subscription_days
            case Stream.AGENCY_SUBSCRIPTIONS:
                return terms.agency_subscription_days
            case Stream.REDEMPTIONS | Stream.REDEMPTION_FEES:
                return terms.redemption_days
        return terms.switch_days


class Progress(Labelled):
    """Where a settlement day stands."""

    AWAITS_FIGURES = "awaits_figures", _("Figures missing")
    NOTHING_DUE = "nothing_due", _("Nothing to settle")
    TO_RAISE = "to_raise", _("Instruction not yet raised")
    TO_PAY = "to_pay", _("To be paid")
    PAID = "paid", _("Net amount paid")
    TO_RECEIVE = "to_receive", _("To be received")
    RECEIVED = "received", _("Net amount received")


@dataclass(frozen=True)
class DayTotals:
    """The registrar's totals for one trade date. A stream that is left out is zero."""

    trade_date: date
    amounts: Mapping[Stream, Decimal]

    def of(self, stream: Stream) -> Decimal:
        return self.amounts.get(stream) or ZERO

    def check(self, calendar: Calendar, today: date) -> None:
        if self.trade_date > today:
            raise FUTURE_TRADE_DATE(field="trade_date", date=self.trade_date)
        if not calendar.is_working_day(self.trade_date):
            raise NO_TRADING(field="trade_date", date=self.trade_date)
        for stream in Stream:
            check_part(self.of(stream), field=stream)


def check_part(amount: Decimal, *, field: str) -> None:
    """Like any amount, except that it may be zero."""
    try:
        if amount != ZERO:
            check_amount(amount)
    except Refusal as refusal:
        refusal.field = str(field)
        raise


def parse_part(text: str) -> Decimal:
    is_zero = re.fullmatch(r"0{1,3}(\.0{1,2})?", to_half_width(text).strip())
    return ZERO if is_zero else parse_amount(text)


def period_of(
    usual: tuple[date, date], since: date | None = None, until: date | None = None
) -> tuple[date, date]:
    """An end that is not given is the usual one, as far as the other end allows."""
    if since is None:
        if until is None:
            return usual
        since = min(usual[0], until - timedelta(weeks=4))
    until = until or min(max(usual[1], since), since + LONGEST_PERIOD)
    if not timedelta() <= until - since <= LONGEST_PERIOD:
        raise BAD_PERIOD(field="until")
    return since, until


def missing_dates(terms: Terms, calendar: Calendar, day: date, sent: Container[date]) -> list[date]:
    """The trade dates that settle on `day` and have no figures."""
    needed = {calendar.shift(day, -lag) for lag in {stream.lag(terms) for stream in Stream}}
    return sorted(each for each in needed if each not in sent)


def figures_due_at(terms: Terms, calendar: Calendar, trade_date: date) -> datetime:
    return instant(calendar.shift(trade_date, 1), terms.registrar_figures_due_by)


def instruction_due_at(terms: Terms, calendar: Calendar, day: date) -> datetime:
    """The cut-off for a net redemption that is to arrive by the paid-by time."""
    return deadlines(terms, calendar, Kind.REDEMPTION, day, terms.net_redemption_paid_by).cutoff


def settles_by(terms: Terms, calendar: Calendar, day: date, net: Decimal) -> datetime:
    by = terms.net_redemption_paid_by if net < 0 else terms.net_subscription_received_by
    return instant(calendar.on_or_after(day), by)
