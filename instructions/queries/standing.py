"""What has been raised under standing authorities."""

from datetime import date
from decimal import Decimal

from django.db.models import QuerySet, Sum

from authorizations.models import StandingAuthority
from funds.models import User
from instructions.models import Instruction
from instructions.queries import lookup
from instructions.rules.states import PAID, UNPAID, Channel


def used_in_month(authority: StandingAuthority, day: date) -> Decimal:
    """Earlier authorities count too, so that a new paper does not begin a new month."""
    raised = Instruction.objects.filter(
        fund=authority.fund_id,
        channel=Channel.STANDING,
        kind__in=authority.kinds,
        state__in=(*UNPAID, *PAID),
        payment_date__year=day.year,
        payment_date__month=day.month,
    )
    used: Decimal = raised.aggregate(used=Sum("amount", default=0))["used"]
    return used


def raised_under(actor: User, authority: StandingAuthority) -> QuerySet[Instruction]:
    return lookup.listed(actor).filter(standing_authority=authority).order_by("-sequence")
