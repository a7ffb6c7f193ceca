"""What a standing authority lets the portal pay, and when."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from authorizations.rules.authority import Payment
from authorizations.rules.effect import Span
from common.money import check_amount
from common.phrases import translatable as _
from common.refusals import Refusal, bad_input, forbidden
from funds.rules.vocabulary import Kind

# Those whose amounts the portal works out itself.
STANDING_KINDS = (Kind.FEE, Kind.REDEMPTION, Kind.DIVIDEND)

BAD_KINDS = bad_input("invalid_kinds", _("Choose one or more of these kinds: %(kind)s."))
MONTH_BELOW_PAYMENT = bad_input(
    "invalid_limit", _("The limit for a month cannot be below the limit for one payment.")
)

NONE_IN_FORCE = forbidden(
    "not_covered/no_authority", _("No standing authority is in force for this fund.")
)
HAS_ENDED = forbidden("not_covered/ended", _("Standing authority %(authority)s has ended."))
OTHER_KIND = forbidden(
    "not_covered/kind", _("Standing authority %(authority)s does not cover this kind: %(kind)s.")
)
OVER_LIMIT = forbidden(
    "not_covered/limit",
    _(
        "Standing authority %(authority)s allows %(limit_amount)s a payment. "
        "This is %(excess_amount)s more."
    ),
)
OVER_MONTHLY_LIMIT = forbidden(
    "not_covered/monthly_limit",
    _(
        "Standing authority %(authority)s allows %(limit_amount)s a month. "
        "This would go over by %(excess_amount)s."
    ),
)
UNREGISTERED_PAYEE = forbidden(
    "not_covered/payee", _("A standing authority covers only payees on the fund's register.")
)


@dataclass(frozen=True)
class Allowance:
    authority: str
    kinds: tuple[Kind, ...]
    limit: Decimal
    monthly_limit: Decimal | None

    def objection(self, payment: Payment, used: Decimal) -> Refusal | None:
        """`used` is what has already been raised for the month of the payment's date."""
        if payment.kind not in self.kinds:
            return OTHER_KIND(authority=self.authority, kind=payment.kind)
        for ground, limit, total in (
            (OVER_LIMIT, self.limit, payment.amount),
            (OVER_MONTHLY_LIMIT, self.monthly_limit, used + payment.amount),
        ):
            if limit is not None and total > limit:
                excess = total - limit
                return ground(authority=self.authority, limit_amount=limit, excess_amount=excess)
        return None


def check_allowance(kinds: Sequence[Kind], limit: Decimal, monthly_limit: Decimal | None) -> None:
    if not kinds or not set(kinds) <= set(STANDING_KINDS):
        raise BAD_KINDS(field="kinds", kind=STANDING_KINDS)
    check_amount(limit)
    if monthly_limit is not None and check_amount(monthly_limit) < limit:
        raise MONTH_BELOW_PAYMENT(field="monthly_limit")


class Dates(NamedTuple):
    effective_at: datetime
    ends_at: datetime | None
    ended_at: datetime | None


def spans(latest_first: Iterable[Dates]) -> Iterator[Span]:
    """When each of a fund's confirmed authorities is in force.

    One that starts replaces for good all that were confirmed before it. One that was ended
    before it could start replaces nothing.
    """
    later_starts: list[datetime] = []
    for start, ends_at, ended_at in latest_first:
        yield Span(start, min(filter(None, (ends_at, ended_at, *later_starts)), default=None))
        if ended_at is None or ended_at >= start:
            later_starts.append(start)
