from collections.abc import Collection
from uuid import UUID

from django.db.models import Count, Exists, OuterRef, Q, QuerySet, Window
from django.db.models.functions import RowNumber

from common.bank_details import tidy_number
from common.compiled import compiled
from funds.models import Fund, User
from funds.queries import one, visible_funds
from supervision.models import Payee

Destination = tuple[str, str, str]
_IN_FORCE = Q(confirmed_at__isnull=False, removed_at=None)


def visible_payees(actor: User) -> QuerySet[Payee]:
    payees = Payee.objects.filter(fund__in=visible_funds(actor), removed_at=None)
    return payees.select_related("fund", "proposed_by")


def get_payee(actor: User, payee_id: UUID) -> Payee:
    return one(Payee.objects.filter(fund__in=visible_funds(actor)), pk=payee_id)


def register_of(fund: Fund) -> QuerySet[Payee]:
    return fund.payees.filter(_IN_FORCE)


def registered_destinations(fund: Fund) -> set[Destination]:
    return destinations_by_fund([fund.pk])[fund.pk]


def destinations_by_fund(fund_ids: Collection[int]) -> dict[int, set[Destination]]:
    registers: dict[int, set[Destination]] = {pk: set() for pk in fund_ids}
    for each in _registered(fund_ids):
        registers[each.fund_id].add(each.payee.destination)
    return registers


@compiled
def _registered(fund_ids: Collection[int]) -> QuerySet[Payee]:
    return Payee.objects.filter(_IN_FORCE, fund__any=fund_ids)


def search_register(fund: Fund, text: str) -> QuerySet[Payee]:
    """Numbered by `position` for paging."""
    matches = Q(payee_name__icontains=text) | Q(payee_account__contains=tidy_number(text))
    payees = register_of(fund).filter(matches).select_related("proposed_by", "confirmed_by")
    return payees.annotate(position=Window(RowNumber(), order_by=["confirmed_at", "id"]))


def proposed_payees(actor: User) -> QuerySet[Payee]:
    """`has_namesake` marks a known name with other bank details: the usual form of a fraud."""
    namesakes = Payee.objects.filter(
        fund=OuterRef("fund"), payee_name=OuterRef("payee_name"), confirmed_at__isnull=False
    ).exclude(payee_account=OuterRef("payee_account"), payee_bank_code=OuterRef("payee_bank_code"))
    return visible_payees(actor).filter(confirmed_at=None).annotate(has_namesake=Exists(namesakes))


def proposed_counts(actor: User) -> dict[int, int]:
    proposed = visible_payees(actor).filter(confirmed_at=None).order_by()
    return dict(proposed.values_list("fund").annotate(Count("pk")))
