"""An instruction's elements: all that a signature binds."""

import re
from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal
from typing import Protocol

from common.bank_details import BankDetails
from common.capital_words import in_words, words_match
from common.digests import digest_of
from common.money import check_amount
from common.phrases import Figures, Labelled
from common.phrases import translatable as _
from common.refusals import REQUIRED, bad_input
from common.text import NAME_LIMIT, REFERENCE_LIMIT, check_text
from funds.rules.vocabulary import Kind
from supervision.rules.caps import DepositType, check_maturity

PURPOSE_LIMIT = 140
REMARK_LIMIT = 140
WORDS_LIMIT = 60
SHARE_CLASS_LIMIT = 4
LOWEST_PRIORITY = 99
MOST_ATTACHMENTS = 10

BAD_PRIORITY = bad_input("invalid_priority", _("A priority runs from 1 (first) to 99."))
BAD_MONTH = bad_input("invalid_month", _("Write the month as year and month, such as 2026-11."))
ONLY_FOR_KIND = bad_input("not_for_this_kind", _("This belongs only on the kind: %(kind)s."))
STRUCK_LATER = bad_input(
    "invalid_date/trade", _("The trade date cannot be later than the payment date.")
)
TOO_MANY_ATTACHMENTS = bad_input(
    "too_many_attachments", _("An instruction can have at most %(limit)s attachments.")
)
WORDS_DISAGREE = bad_input(
    "words_disagree", _("The capital words do not spell %(amount)s, which is %(words)s.")
)


class FeeType(Labelled):
    MANAGEMENT = "management", _("Management fee")
    CUSTODY = "custody", _("Custody fee")
    SALES_SERVICE = "sales_service", _("Sales service fee")


@dataclass(frozen=True, kw_only=True)
class Content(BankDetails):
    account: str = ""  # the fund's main account, unless a number is given
    kind: Kind
    amount: Decimal
    payment_date: date
    arrive_by: time | None = None
    purpose: str
    remark: str = ""
    priority: int | None = None
    reference: str = ""
    fee_type: str = ""
    fee_month: str = ""
    share_class: str = ""
    trade_number: str = ""
    counterparty: str = ""  # or the deposit bank; the payee, unless it is given
    trade_date: date | None = None
    deposit_type: str = ""
    maturity_date: date | None = None
    attachments: tuple[Figures, ...] = ()  # each with id, name, size and sha256

    def check(self) -> None:
        super().check()
        check_amount(self.amount)
        check_text(self.purpose, PURPOSE_LIMIT, field="purpose")
        check_text(self.remark, REMARK_LIMIT, field="remark", required=False)
        check_text(self.reference, REFERENCE_LIMIT, field="reference", required=False)
        if self.priority is not None and not 1 <= self.priority <= LOWEST_PRIORITY:
            raise BAD_PRIORITY(field="priority")
        if len(self.attachments) > MOST_ATTACHMENTS:
            raise TOO_MANY_ATTACHMENTS(field="attachments", limit=MOST_ATTACHMENTS)
        self._check_particulars()

    def _check_particulars(self) -> None:
        for name, kinds in _PARTICULARS.items():
            if getattr(self, name) and self.kind not in kinds:
                raise ONLY_FOR_KIND(field=name, kind=kinds)
        numbered = self.kind is Kind.T0_SETTLEMENT
        check_text(self.trade_number, REFERENCE_LIMIT, field="trade_number", required=numbered)
        check_text(self.counterparty, NAME_LIMIT, field="counterparty", required=False)
        if self.trade_date and self.trade_date > self.payment_date:
            raise STRUCK_LATER(field="trade_date")
        if self.deposit_type and self.deposit_type not in tuple(DepositType):
            raise REQUIRED(field="deposit_type")
        check_maturity(self.payment_date, self.maturity_date)
        if self.kind is Kind.FEE:
            if self.fee_type not in tuple(FeeType):
                raise REQUIRED(field="fee_type")
            if not re.fullmatch(r"20[0-9]{2}-(0[1-9]|1[0-2])", self.fee_month):
                raise BAD_MONTH(field="fee_month")
            by_class = self.fee_type == FeeType.SALES_SERVICE
            check_text(self.share_class, SHARE_CLASS_LIMIT, field="share_class", required=by_class)

    @property
    def record(self) -> Figures:
        """As hashed and logged. What is empty is left out, so a new field changes no digest."""
        return {name: value for name, value in vars(self).items() if value not in (None, "", ())}


_PARTICULARS = {
    "fee_type": [Kind.FEE],
    "fee_month": [Kind.FEE],
    "share_class": [Kind.FEE],
    "trade_number": [Kind.T0_SETTLEMENT, Kind.INTERBANK],
    "counterparty": [Kind.INVESTMENT, Kind.INTERBANK, Kind.DEPOSIT],
    "trade_date": [Kind.INVESTMENT, Kind.INTERBANK],
    "deposit_type": [Kind.DEPOSIT],
    "maturity_date": [Kind.DEPOSIT],
}


def particulars_not_for(kind: Kind) -> list[str]:
    return [name for name, kinds in _PARTICULARS.items() if kind not in kinds]


class _Payment(Protocol):
    @property
    def payee_account(self) -> str: ...
    @property
    def amount(self) -> Decimal: ...
    @property
    def payment_date(self) -> date: ...


def likeness(payment: _Payment) -> tuple[str, Decimal, date]:
    """Within a fund, payments that share this are suspected duplicates."""
    return payment.payee_account.upper(), payment.amount, payment.payment_date


def check_words(words: str, amount: Decimal) -> None:
    if not words_match(words, amount):
        raise WORDS_DISAGREE(field="amount_in_words", amount=amount, words=in_words(amount))


def content_digest(number: str, revision: int, content: Content) -> str:
    """With the revision in it, sending back voids signatures even if nothing is then changed."""
    return digest_of({"number": number, "revision": revision, "content": content.record})
