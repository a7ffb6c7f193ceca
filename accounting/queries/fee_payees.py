from collections.abc import Collection, Iterable, Iterator

from django.db.models import Min, QuerySet

from accounting.models import FeePayee
from accounting.rules.fees import Fee, Month
from common.compiled import compiled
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
    return _in_force().filter(fund__in=funds)


@compiled
def in_force_by_fee(fund_ids: Collection[int]) -> QuerySet[FeePayee]:
    return _in_force().filter(fund__any=fund_ids).order_by("fee_type", "share_class")


def _in_force() -> QuerySet[FeePayee]:
    confirmed = FeePayee.objects.filter(confirmed_at__isnull=False, ended_at=None)
    return confirmed.filter(payee__removed_at=None).select_related("fund", "payee")


def first_months(funds: Iterable[Fund]) -> Iterator[tuple[int, Fee, Month]]:
    """By fund id, each fee that has ever had a confirmed payee, with the earliest month named."""
    confirmed = FeePayee.objects.filter(fund__in=funds, confirmed_at__isnull=False)
    rows = confirmed.values_list("fund", "fee_type", "share_class").annotate(Min("first_month"))
    for fund_id, fee_type, share_class, month in rows.order_by():
        yield fund_id, Fee.named(fee_type, share_class), Month.parse(month)
