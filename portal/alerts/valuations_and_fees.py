"""Who is told what about net asset values and fees, and what is chased."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from django.db.models import F, QuerySet, Value

from accounting.models import FeePayee, Valuation
from accounting.queries import fees_owed, valuations
from accounting.queries.fee_statements import Statement
from accounting.rules.fees import Month, Window
from accounting.rules.valuations import Review
from audit.services import Entry
from common.phrases import translatable as _
from common.refusals import Refusal
from funds.models import Fund
from funds.queries import calendar
from notifications.topics import Topic

TO_REVIEW = Topic("valuation.to_review", "", _("Net asset values await your review"))
AGREED = Topic("valuation.agreed", "%(date)s", _("Net asset value agreed"))
DIFFERS = Topic("valuation.differs", "%(valuation_error)s", _("Net asset value differs"), True)
DISPUTED = Topic(
    "valuation.disputed", _("Reason: %(reason)s"), _("A net asset value stands disputed"), True
)
VALUE_OVERDUE = Topic("valuation.overdue", "%(date)s", _("A net asset value is overdue"))
PAYEE_TO_CONFIRM = Topic("fee.payee_to_confirm", "%(fee_type)s", _("A fee payee to confirm"))
PAYEE_CONFIRMED = Topic("fee.payee_confirmed", "%(fee_type)s", _("Fee payee confirmed"))
PAYEE_ENDED = Topic("fee.payee_ended", "%(fee_type)s", _("Fee payee ended"))
_FEE = _("%(fee_type)s for the month to %(date)s.")
FEE_BLOCKED = Topic("fee.blocked", _FEE, _("A fee cannot be worked out: values are missing"), True)
FEE_DUE = Topic("fee.due", _FEE, _("A fee is unpaid and its time has run out"), True)


def awaits_the_custodian(entry: Entry, change: object) -> bool:
    valuation = entry.subject
    return isinstance(valuation, Valuation) and valuation.state == Review.AWAITING_CUSTODIAN


def values_overdue(now: datetime) -> QuerySet[Any]:
    """The last working day's figures, from the manager, on the morning of the next."""
    exchange = calendar()
    try:
        is_working_day = exchange.is_working_day(now.date())
        day = exchange.shift(now.date(), -1)
    except Refusal:  # the calendar has run out, of which administrators are warned
        return Fund.objects.none()
    lacking = valuations.funds_lacking(day).annotate(fund_id=F("pk"), date=Value(day))
    return lacking if is_working_day else lacking.none()


def fees_blocked(now: datetime) -> QuerySet[Any]:
    """From the day after the window opens: the month's last values have had a day to come."""
    return _last_months(now, lambda each, window: bool(each.obstacle) and window.first < now.date())


def fees_due(now: datetime) -> QuerySet[Any]:
    """From the last day of the window."""
    return _last_months(now, lambda _each, window: window.last <= now.date())


def _last_months(now: datetime, is_chased: Callable[[Statement, Window], bool]) -> QuerySet[Any]:
    month = Month.of(now.date()) - 1
    chased = [
        owed.payee.pk
        for owed in fees_owed.unpaid(Fund.objects.all(), month)
        if owed.statement.month == month
        and (window := owed.statement.window)
        and is_chased(owed.statement, window)
    ]
    payees = FeePayee.objects.filter(pk__in=chased).select_related("fund", "payee")
    return payees.annotate(date=Value(month.last_day))
