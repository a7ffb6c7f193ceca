"""How much of its net assets a fund may hold in bank deposits."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import ROUND_DOWN, Decimal

from common.money import FEN, ZERO
from common.phrases import Labelled, shown_for
from common.phrases import translatable as _
from common.refusals import bad_input
from funds.rules.terms import Terms

MATURES_TOO_SOON = bad_input(
    "invalid_date/maturity", _("A deposit must mature after the day on which it is placed.")
)

# Nothing is measured against an older one. This outlasts the longest holiday.
OLDEST_VALUATION = timedelta(days=15)


@shown_for("deposit_type")
class DepositType(Labelled):
    FIXED_TERM = "fixed_term", _("Fixed-term deposit")
    WITHDRAWABLE = "withdrawable", _("Deposit that can be withdrawn early")
    CERTIFICATE = "certificate", _("Certificate of deposit")


@dataclass(frozen=True)
class Holding:
    """Money that is at a bank, or on its way there."""

    bank_key: str
    amount: Decimal
    deposit_type: DepositType
    maturity_date: date | None = None

    def is_held_on(self, day: date) -> bool:
        """On its day of maturity it is free to be placed again."""
        return self.maturity_date is None or day < self.maturity_date


@dataclass(frozen=True)
class Cap:
    percent: Decimal
    bank_key: str | None = None  # None for the cap on all fixed-term deposits
    counts_certificates: bool = False

    def covers(self, holding: Holding) -> bool:
        if self.bank_key is None:
            return holding.deposit_type is DepositType.FIXED_TERM
        counted = self.counts_certificates or holding.deposit_type is not DepositType.CERTIFICATE
        return counted and holding.bank_key == self.bank_key

    def used(self, holdings: Iterable[Holding], day: date) -> Decimal:
        return sum((h.amount for h in holdings if self.covers(h) and h.is_held_on(day)), ZERO)

    def limit(self, net_assets: Decimal) -> Decimal:
        """The most that passes: a part of a fen is never rounded in the deposit's favour."""
        return (net_assets * self.percent / 100).quantize(FEN, ROUND_DOWN)


def fixed_term_cap(terms: Terms) -> Cap | None:
    percent = terms.fixed_term_deposit_cap
    return None if percent is None else Cap(percent)


def bank_cap(terms: Terms, bank_key: str, *, licensed: bool) -> Cap | None:
    percent = terms.licensed_bank_cap if licensed else terms.unlicensed_bank_cap
    return None if percent is None else Cap(percent, bank_key, terms.certificates_in_bank_cap)


def caps_on(holding: Holding, terms: Terms, *, licensed: bool) -> list[Cap]:
    caps = (bank_cap(terms, holding.bank_key, licensed=licensed), fixed_term_cap(terms))
    return [cap for cap in caps if cap and cap.covers(holding)]


def check_maturity(placed: date, maturity: date | None) -> None:
    if maturity and maturity <= placed:
        raise MATURES_TOO_SOON(field="maturity_date")
