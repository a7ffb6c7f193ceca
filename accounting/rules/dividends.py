"""What a dividend must say, and whether the fund can afford it."""

import re
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from accounting.rules.settlement import check_part
from common.money import FEN
from common.phrases import Labelled
from common.phrases import translatable as _
from common.refusals import Refusal, bad_input, conflict
from funds.rules.calendar import Calendar
from funds.rules.terms import Terms
from supervision.rules.caps import OLDEST_VALUATION

PAR = Decimal("1.0000")
PLACES = 4
MOST_PER_TEN_UNITS = Decimal(1000)
# Units change between the valuation and the record date, so the total can only be near.
TOTAL_TOLERANCE = Decimal("0.01")

BAD_CLASS = bad_input(
    "invalid_share_class/dividend", _("Name the share class by one capital letter, such as A.")
)
BAD_RATE = bad_input(
    "invalid_dividend",
    _("Give the yuan for every 10 units: above 0, at most 1000, with at most four decimals."),
)
NOTHING_DISTRIBUTED = bad_input(
    "invalid_dividend/total", _("The cash part and the reinvested part cannot both be zero.")
)
PAID_BEFORE_RECORD = bad_input(
    "invalid_dividend/dates", _("The payment date cannot be before the record date, %(date)s.")
)
NO_CASH_DIVIDEND = bad_input(
    "no_cash_dividend", _("A money-style fund reinvests its income and pays no cash dividend.")
)
ALREADY_PROPOSED = conflict(
    "dividend_exists", _("Class %(share_class)s already has a dividend with record date %(date)s.")
)
NO_VALUATION = conflict(
    "valuation_missing/dividend",
    _(
        "Class %(share_class)s has no unit value dated %(date)s or later, so the floor at par "
        "cannot be checked. The manager must submit the net asset value first."
    ),
)
BELOW_PAR = conflict(
    "below_par",
    _(
        "The unit value of %(unit_value)s on %(date)s, less %(distributed)s a unit, leaves "
        "%(after)s. That is below par, %(par)s."
    ),
)
TOTAL_UNEXPLAINED = conflict(
    "dividend_total",
    _(
        "The two parts come to %(amount)s, but the units on %(date)s give %(implied_amount)s. "
        "To approve it, note why they differ."
    ),
)
BEING_PAID = conflict(
    "wrong_state/dividend_instructed",
    _("%(number)s is with the custodian or has been paid, so the dividend cannot be withdrawn."),
)


class DividendState(Labelled):
    PROPOSED = "proposed", _("Awaiting a second person to send it")
    SENT = "sent", _("Awaiting the custodian's review")
    APPROVED = "approved", _("Review passed")
    DECLINED = "declined", _("Declined")
    WITHDRAWN = "withdrawn", _("Withdrawn")


STANDING = (DividendState.PROPOSED, DividendState.SENT, DividendState.APPROVED)


@dataclass(frozen=True, kw_only=True)
class Plan:
    share_class: str
    per_ten_units: Decimal
    record_date: date
    payment_date: date
    cash_amount: Decimal
    reinvested_amount: Decimal

    @property
    def total(self) -> Decimal:
        return self.cash_amount + self.reinvested_amount

    def check(self, terms: Terms, calendar: Calendar, today: date) -> None:
        if not re.fullmatch("[A-Z]", self.share_class):
            raise BAD_CLASS(field="share_class")
        rate = self.per_ten_units
        if not (
            rate.is_finite() and 0 < rate <= MOST_PER_TEN_UNITS and rate == round(rate, PLACES)
        ):
            raise BAD_RATE(field="per_ten_units")
        check_part(self.cash_amount, field="cash_amount")
        check_part(self.reinvested_amount, field="reinvested_amount")
        if not self.total:
            raise NOTHING_DISTRIBUTED(field="cash_amount")
        if self.cash_amount and terms.money_style:
            raise NO_CASH_DIVIDEND(field="cash_amount")
        try:
            calendar.check_working_day(self.record_date)
        except Refusal as refusal:
            refusal.field = "record_date"
            raise
        calendar.check_payment_date(self.payment_date, today=today)
        if self.payment_date < self.record_date:
            raise PAID_BEFORE_RECORD(field="payment_date", date=self.record_date)


def parse_rate(text: str) -> Decimal:
    if not re.fullmatch(r"[0-9]{1,4}(\.[0-9]{1,4})?", text):
        raise BAD_RATE(field="per_ten_units")
    return Decimal(text)


@dataclass(frozen=True, kw_only=True)
class Cover:
    """A plan set against its class's latest valuation."""

    plan: Plan
    valuation_date: date
    unit_value: Decimal
    units: Decimal
    pending_per_unit: Decimal  # of approved dividends that the valuation does not yet show

    @property
    def per_unit(self) -> Decimal:
        return self.plan.per_ten_units / 10

    @property
    def after(self) -> Decimal:
        """Not rounded: 0.99995 is below par."""
        return self.unit_value - self.pending_per_unit - self.per_unit

    @property
    def implied_total(self) -> Decimal:
        return (self.units * self.per_unit).quantize(FEN, ROUND_HALF_UP)

    @property
    def total_is_near(self) -> bool:
        return abs(self.plan.total - self.implied_total) <= self.implied_total * TOTAL_TOLERANCE

    @property
    def figures(self) -> dict[str, str]:
        return {
            "date": str(self.valuation_date),
            "unit_value": exactly(self.unit_value),
            "distributed": exactly(self.per_unit + self.pending_per_unit),
            "after": exactly(self.after),
            "par": exactly(PAR),
            "units": f"{self.units:.2f}",
            "implied_amount": f"{self.implied_total:.2f}",
        }


def exactly(value: Decimal) -> str:
    """Four places, or the five that a tenth of a four-place rate can need."""
    return f"{value:.4f}" if value == round(value, PLACES) else f"{value:.5f}"


def objection(plan: Plan, terms: Terms, cover: Cover | None, today: date) -> Refusal | None:
    """Why the custodian cannot approve it, whatever the note says."""
    if terms.money_style:  # its unit value is fixed, and its income is all reinvested
        return NO_CASH_DIVIDEND() if plan.cash_amount else None
    if cover is None or cover.valuation_date < today - OLDEST_VALUATION:
        return NO_VALUATION(share_class=plan.share_class, date=today - OLDEST_VALUATION)
    if terms.dividend_keeps_par and cover.after < PAR:
        return BELOW_PAR(**cover.figures)
    return None


def doubt(cover: Cover | None) -> Refusal | None:
    """What the custodian can approve only with a note."""
    if cover is None or cover.total_is_near:
        return None
    return TOTAL_UNEXPLAINED(field="note", amount=cover.plan.total, **cover.figures)
