"""Amounts of yuan: exact to the fen and never rounded."""

import re
from decimal import Decimal

from common.phrases import translatable as _
from common.refusals import bad_input
from common.text import to_half_width

ZERO = Decimal("0.00")
FEN = Decimal("0.01")
LARGEST_AMOUNT = Decimal("999999999999.99")

NOT_AN_AMOUNT = bad_input(
    "invalid_amount", _("Write the amount in figures, such as 1250000.00 or 1,250,000.00.")
)
TOO_PRECISE = bad_input(
    "invalid_amount/decimals",
    _("An amount has at most two decimals (jiao and fen). It is never rounded for you."),
)
OUT_OF_RANGE = bad_input(
    "invalid_amount/range", _("The amount must lie between 0.01 and 999,999,999,999.99.")
)

_LONGEST_SPELLING = 40
# Separators must stand every three digits: "12,34" could be a slip or a decimal comma.
_FIGURES = re.compile(r"-?([1-9]\d{0,2}(,\d{3})+|\d+)(\.\d+)?", re.ASCII)


def parse_amount(text: str) -> Decimal:
    """Read an amount as people type it: with separators, a ¥ or full-width digits."""
    figures = to_half_width(text).strip().lstrip("¥￥").strip()
    if len(figures) > _LONGEST_SPELLING or not _FIGURES.fullmatch(figures):
        raise NOT_AN_AMOUNT(field="amount")
    return check_amount(Decimal(figures.replace(",", "")))


def check_amount(amount: Decimal) -> Decimal:
    if not isinstance(amount, Decimal) or not amount.is_finite():
        raise NOT_AN_AMOUNT(field="amount")
    if int(amount.as_tuple().exponent) < -2:
        raise TOO_PRECISE(field="amount")
    if not FEN <= amount <= LARGEST_AMOUNT:
        raise OUT_OF_RANGE(field="amount")
    return amount.quantize(FEN)


def format_amount(amount: Decimal) -> str:
    return f"{amount:,.2f}"
