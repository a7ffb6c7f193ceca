from collections.abc import Iterable

from django.db.models import QuerySet

from accounting.models import FeePayee
from funds.models import Fund, User
from funds.queries import visible_funds


def visible(actor: User) -> QuerySet[FeePayee]:
    payees = FeePayee.objects.filter(fund__in=visible_funds(actor))
    return payees.select_related("fund", "payee", "proposed_by", "confirmed_by")


def current(actor: User) -> QuerySet[FeePayee]:
    return visible(actor).filter(ended_at=None).order_by("proposed_at", "id")


def proposed(actor: User) -> QuerySet[FeePayee]:
    return current(actor).filter(confirmed_at=None)


def in_force(funds: Iterable[Fund]) -> QuerySet[FeePayee]:
    """One whose account has been taken off the register is no longer in force."""
    confirmed = FeePayee.objects.filter(fund__in=funds, confirmed_at__isnull=False, ended_at=None)
    return confirmed.filter(payee__removed_at=None).select_related("fund", "payee")
