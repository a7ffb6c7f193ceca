"""When a net redemption or a cash dividend is paid, and what the check on it can find."""

from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal

from common.bank_details import BankDetails
from common.business_time import ONE_DAY, instant
from common.phrases import translatable as _
from funds.rules.calendar import Calendar
from funds.rules.terms import Terms
from funds.rules.timing import Verdict, deadlines
from funds.rules.vocabulary import Kind
from instructions.rules.content import Content
from instructions.rules.findings import Check, Effect, Finding, Result

MATCHES = Finding(
    "settlement_matches",
    _("It pays the %(owed_amount)s that is owed for %(date)s."),
    Check.SETTLEMENT,
    Effect.PASSES,
)
MISMATCH = Finding(
    "settlement_mismatch",
    _(
        "It pays %(amount)s, but %(owed_amount)s is owed for %(date)s: a difference of "
        "%(difference_amount)s. Amend the instruction, or correct the figures."
    ),
    Check.SETTLEMENT,
    Effect.HOLDS,
)
REDIRECTED = Finding(
    "settlement_mismatch/payee",
    _("What is owed for %(date)s must be paid as “%(kind)s” to %(payee)s. Amend the instruction."),
    Check.SETTLEMENT,
    Effect.HOLDS,
)
TOO_EARLY = Finding(
    "settlement_mismatch/early",
    _("This is not owed until %(date)s. Amend the payment date."),
    Check.SETTLEMENT,
    Effect.HOLDS,
)
HAND_WRITTEN = Finding(
    "outside_settlement",
    _(
        "The portal raises this fund's payments of this kind, and it did not raise this one. "
        "Make sure that the same money is not paid twice."
    ),
    Check.SETTLEMENT,
    Effect.HOLDS_UNLESS_ACCEPTED,
)
MAY_BE_PAID = Finding(
    "outside_settlement/other",
    _(
        "%(number)s was entered by hand and pays %(amount)s to the same account. "
        "Make sure that it did not cover what is owed for %(date)s."
    ),
    Check.SETTLEMENT,
    Effect.HOLDS_UNLESS_ACCEPTED,
)
NO_CASH_DIVIDEND = Finding(
    "settlement_mismatch/money_style",
    _("A money-style fund reinvests its income, and pays no cash dividend."),
    Check.SETTLEMENT,
    Effect.HOLDS,
)
SUPERSEDED = Finding(
    "superseded/payout",
    _("What is owed changed before this was fully signed, so it no longer applies."),
    Check.OUTCOME,
    Effect.REJECTS,
)


@dataclass(frozen=True, kw_only=True)
class Debt:
    kind: Kind
    amount: Decimal
    due_date: date
    payee: BankDetails
    purpose: str
    reference: str
    paid_by: time | None = None

    def content(self, terms: Terms, calendar: Calendar, now: datetime) -> Content:
        payment_date, arrive_by = self._slot(terms, calendar, now)
        return Content(
            **vars(self.payee),
            kind=self.kind,
            amount=self.amount,
            payment_date=payment_date,
            arrive_by=arrive_by,
            purpose=self.purpose,
            reference=self.reference,
        )

    def _slot(self, terms: Terms, calendar: Calendar, now: datetime) -> tuple[date, time | None]:
        """The earliest that the custodian can still pay it, promising no time that has gone."""
        day = calendar.on_or_after(max(self.due_date, now.date()))
        for arrive_by in (self.paid_by, None):
            verdict = deadlines(terms, calendar, self.kind, day, arrive_by).verdict(now)
            if verdict is not Verdict.PAST_CUTOFF:
                return day, arrive_by
        if now < instant(day, terms.close) and not terms.reject_past_cutoff:
            return day, None  # the custodian may take it on as best effort
        return calendar.on_or_after(day + ONE_DAY), None

    def judge(self, kind: Kind, amount: Decimal, payee: BankDetails, payment_date: date) -> Result:
        if amount != self.amount:
            difference = amount - self.amount
            return MISMATCH(
                amount=amount,
                owed_amount=self.amount,
                difference_amount=difference,
                date=self.due_date,
            )
        if kind is not self.kind or payee.destination != self.payee.destination:
            return REDIRECTED(date=self.due_date, kind=self.kind, payee=self.payee.payee_name)
        if payment_date < self.due_date:
            return TOO_EARLY(date=self.due_date)
        return MATCHES(owed_amount=self.amount, date=self.due_date)
