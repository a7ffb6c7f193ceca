"""A bank statement, whatever format it came in."""

import datetime as dt
from dataclasses import asdict, dataclass, field, replace
from decimal import Decimal

from common.money import ZERO
from common.phrases import Figures, plain
from common.phrases import translatable as _
from common.refusals import Refusal, bad_input

DOES_NOT_ADD_UP = bad_input(
    "statement_unbalanced",
    _(
        "The statement does not add up: %(opening_amount)s and its entries come to "
        "%(sum_amount)s, but it closes at %(closing_amount)s, a difference of %(amount)s."
    ),
)
BALANCE_JUMPS = bad_input(
    "statement_unbalanced/row",
    _(
        "The statement does not add up: row %(row)s shows a balance of %(shown_amount)s, "
        "where %(sum_amount)s is due, a difference of %(amount)s."
    ),
)
NO_BALANCES = bad_input(
    "statement_unbalanced/unknown",
    _("The statement lacks an opening or closing balance, so it cannot be checked."),
)
MIXED_CURRENCIES = bad_input(
    "statement_unbalanced/currencies", _("The statement mixes currencies: %(currencies)s.")
)

_NO_REFERENCE = ("NOTPROVIDED", "NONREF")


@dataclass(frozen=True, kw_only=True)
class Movement:
    amount: Decimal  # money out is negative
    reference: str = ""  # the bank's own
    end_to_end_id: str = ""  # the payer's, as in the payment file
    batch_id: str = ""
    counterparty_name: str = ""
    counterparty_account: str = ""
    description: str = ""


@dataclass(frozen=True, kw_only=True)
class Entry(Movement):
    date: dt.date
    booked_time: dt.time | None = None
    value_date: dt.date | None = None
    balance: Decimal | None = None  # after this entry
    reversal: bool = False  # money sent back, or a booking undone
    parts: tuple[Movement, ...] = ()  # of payments booked as one sum, where they add up to it
    row: int = 0  # or line, in the file


@dataclass(frozen=True, kw_only=True)
class Statement:
    account: str  # empty if a table does not name it
    currency: str
    opening: Decimal | None
    closing: Decimal | None
    opening_date: dt.date | None = None
    closing_date: dt.date | None = None
    reference: str = ""
    entries: tuple[Entry, ...] = ()  # booked ones only
    is_continuation: bool = False  # a later page, which opens on an interim balance
    unbooked: int = 0  # pending entries, which are in no balance
    other_currencies: frozenset[str] = field(default_factory=frozenset)

    @property
    def net(self) -> Decimal:
        return sum((entry.amount for entry in self.entries), ZERO)

    @property
    def discrepancy(self) -> Refusal | None:
        """Why the statement does not add up, ready for an import to raise."""
        if self.other_currencies:
            return MIXED_CURRENCIES(currencies=[self.currency, *sorted(self.other_currencies)])
        if self.opening is None or self.closing is None:
            return NO_BALANCES()
        due = self.opening
        for entry in self.entries:
            due += entry.amount
            if entry.balance is not None and entry.balance != due:
                return BALANCE_JUMPS(
                    row=entry.row,
                    shown_amount=entry.balance,
                    sum_amount=due,
                    amount=abs(entry.balance - due),
                )
        if due != self.closing:
            return DOES_NOT_ADD_UP(
                opening_amount=self.opening,
                sum_amount=due,
                closing_amount=self.closing,
                amount=abs(self.closing - due),
            )
        return None

    @property
    def balanced(self) -> bool:
        return self.discrepancy is None

    def with_running_balances(self) -> "Statement":
        """Give each entry its balance, provided that the statement adds up."""
        if self.opening is None or not self.balanced:
            return self
        balance, entries = self.opening, []
        for entry in self.entries:
            balance += entry.amount
            entries.append(replace(entry, balance=balance))
        return replace(self, entries=tuple(entries))

    @property
    def record(self) -> Figures:
        return {
            "account": self.account,
            "currency": self.currency,
            "opening": plain(self.opening),
            "closing": plain(self.closing),
            "balanced": self.balanced,
            "entries": [_record(entry) for entry in self.entries],
        }


def presumed_booking_date(
    value_date: dt.date, opened: dt.date | None, closed: dt.date | None
) -> dt.date:
    """For an entry that states none. It was booked within its statement, whatever its value."""
    return closed if closed and not (opened or value_date) <= value_date <= closed else value_date


def real_reference(text: str) -> str:
    return "" if text.upper() in _NO_REFERENCE else text


def _record(entry: Entry) -> Figures:
    values = {"date": entry.date} | asdict(entry)
    del values["row"]
    values["booked_time"] = entry.booked_time and entry.booked_time.isoformat()
    kept = {name: v for name, v in values.items() if v or isinstance(v, Decimal)}
    return {name: plain(value) for name, value in kept.items()}
