from uuid import UUID

from django.db.models import QuerySet

from funds.models import Fund, User
from funds.queries import one, visible_funds
from supervision.models import Payee

Destination = tuple[str, str, str]


def visible_payees(actor: User) -> QuerySet[Payee]:
    payees = Payee.objects.filter(fund__in=visible_funds(actor), removed_at=None)
    return payees.select_related("fund", "proposed_by")


def get_payee(actor: User, payee_id: UUID) -> Payee:
    return one(Payee.objects.filter(fund__in=visible_funds(actor)), pk=payee_id)


def register_of(fund: Fund) -> QuerySet[Payee]:
    return fund.payees.filter(confirmed_at__isnull=False, removed_at=None)


def registered_destinations(fund: Fund) -> set[Destination]:
    return {each.payee.destination for each in register_of(fund)}
