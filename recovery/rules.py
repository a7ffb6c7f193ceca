"""Where instruction numbers go on after a restore, and when books agree with the bank."""

from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from decimal import Decimal

from recovery import refusals

_EPOCH = datetime(2026, 1, 1, tzinfo=UTC)
_NUMBERS_A_MINUTE = 1000
_LEAST_LEAP = 1_000_000


def issued_after_restore(issued: int, now: datetime) -> int:
    """A count beyond any that the lost work can have reached. The bank knows payments by number.

    It comes from the clock, because the same backup can be restored twice.
    """
    minutes = (now - _EPOCH) // timedelta(minutes=1)
    return max(minutes * _NUMBERS_A_MINUTE, issued + _LEAST_LEAP)


def check_balances(*, books: Mapping[str, Decimal], bank: Mapping[str, Decimal]) -> None:
    """No difference can be explained away: it may be a payment that would be made again."""
    if bank.keys() != books.keys():
        raise refusals.EVERY_ACCOUNT(field="balances", accounts=list(books))
    for account, book in books.items():
        if difference := bank[account] - book:
            ground = refusals.BANK_HAS_MORE if difference > 0 else refusals.BANK_HAS_LESS
            raise ground(account=account, amount=abs(difference))
