from uuid import UUID

import django_filters
from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from common.api import filters
from common.api.fields import BankDetailsSerializer, HasPayeeSerializer, InstantField
from common.bank_details import BankDetails
from funds.api.resources import Readable, step
from funds.api.serializers import InFundSerializer, PersonSerializer
from funds.rules.vocabulary import Scope
from supervision import queries, services
from supervision.models import Payee


class NewPayeeSerializer(InFundSerializer, BankDetailsSerializer):
    pass


class PayeeSerializer(HasPayeeSerializer):
    id = serializers.UUIDField()
    fund = serializers.CharField(source="fund.code")
    proposed_by = PersonSerializer()
    proposed_at = InstantField()
    confirmed_by = PersonSerializer(allow_null=True)
    confirmed_at = InstantField(allow_null=True, help_text="It is in force from then.")
    removed_at = InstantField(allow_null=True)


class PayeeFilters(filters.Filters):
    fund = filters.text("fund__code")
    payee_account = filters.text()
    pending = django_filters.TypedChoiceFilter(
        "confirmed_at",
        "isnull",
        choices=[("true", "true"), ("false", "false")],
        coerce=lambda value: value == "true",
        help_text="Whether it awaits the custodian's confirmation.",
    )


class Payees(Readable):
    topic = "Payee register"
    nouns = ("payee", "registered and proposed payees")
    queryset = Payee.objects.none()
    serializer_class = PayeeSerializer
    filterset_class = PayeeFilters
    ordering = ("proposed_at", "id")
    body = NewPayeeSerializer
    scopes = {"create": [Scope.PREPARE]}

    def get_queryset(self) -> QuerySet[Payee]:
        return queries.visible_payees(self.actor).select_related("confirmed_by")

    def create(self, request: Request) -> Response:
        """Propose a payee for a fund's register."""
        body = self.read_body()
        code, details = body.pop("fund_code"), BankDetails(**body)
        return self.created(
            services.propose_payee(actor=self.actor, fund_code=code, details=details)
        )

    @step(None, Scope.OPERATE)
    def confirm(self, request: Request, pk: UUID) -> Response:
        """Confirm a proposed payee, as the custodian."""
        return self.answer(services.confirm_payee(actor=self.actor, payee_id=pk))

    @step(None, Scope.PREPARE, Scope.OPERATE)
    def remove(self, request: Request, pk: UUID) -> Response:
        """Take a payee off the register. Either side may."""
        return self.answer(services.remove_payee(actor=self.actor, payee_id=pk))
