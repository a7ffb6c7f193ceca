from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounting.models import ClearingAccount, RegistrarFigures
from accounting.queries import settlement as queries
from accounting.rules.settlement import DayTotals, Progress, Stream, parse_part, period_of
from accounting.services import clearing_accounts, registrar
from common import clock
from common.api import filters
from common.api.fields import (
    AmountField,
    DateField,
    EnumField,
    HasPayeeSerializer,
    Input,
    InstantField,
    Output,
    TextField,
    as_field_error,
)
from common.text import REASON_LIMIT
from funds.api.resources import Readable, Resource, reading, step
from funds.api.serializers import InFundSerializer, PersonSerializer
from funds.api.views import ByFundCode
from funds.rules.vocabulary import Scope

TOPIC = "Net settlement"


class PartField(AmountField):
    def to_internal_value(self, data: Any) -> Decimal:
        if not isinstance(data, str):
            self.fail("invalid_amount")
        with as_field_error():
            return parse_part(data)


class NewRegistrarFiguresSerializer(InFundSerializer):
    trade_date = DateField(help_text="The day of the applications, T. A stream left out is zero.")
    reason = TextField(REASON_LIMIT, lines=True, required=False, help_text="For a correction.")

    def get_fields(self) -> dict[str, serializers.Field[Any, Any, Any, Any]]:
        parts = {each.value: PartField(required=False, allow_null=True) for each in Stream}
        return {**super().get_fields(), **parts}


class RegistrarFiguresSerializer(Output):
    fund = serializers.CharField(source="fund.code")
    trade_date = DateField()
    version = serializers.IntegerField(help_text="The highest counts.")
    reason = serializers.CharField()
    entered_by = PersonSerializer()
    entered_at = InstantField()

    def get_fields(self) -> dict[str, serializers.Field[Any, Any, Any, Any]]:
        return {**super().get_fields(), **{each.value: AmountField() for each in Stream}}


class FiguresFilters(filters.Filters):
    fund = filters.text("fund__code")
    trade_date = filters.DateFilter()


class Figures(mixins.ListModelMixin, Resource):
    topic = TOPIC
    nouns = ("day's figures", "every version of the registrar's figures, newest first")
    queryset = RegistrarFigures.objects.none()
    serializer_class = RegistrarFiguresSerializer
    filterset_class = FiguresFilters
    body = NewRegistrarFiguresSerializer
    scopes = {"create": [Scope.PREPARE]}

    def get_queryset(self) -> QuerySet[RegistrarFigures]:
        return queries.visible_figures(self.actor)

    def create(self, request: Request) -> Response:
        """Send or correct one day's figures.

        Sending the same figures again changes nothing. Other figures need a `reason`.
        """
        body = self.read_body()
        day = DayTotals(body["trade_date"], {each: body[each] for each in Stream if each in body})
        (version,) = registrar.send_figures(
            actor=self.actor, fund_code=body["fund_code"], days=[day], reason=body.get("reason", "")
        )
        return self.created(version)


class NewClearingAccountSerializer(InFundSerializer):
    payee = serializers.UUIDField(source="payee_id", help_text="A payee on the fund's register.")
    first_date = DateField(required=False, help_text="The next working day, unless given.")


class ClearingPayeeSerializer(HasPayeeSerializer):
    id = serializers.UUIDField()


class ClearingAccountSerializer(Output):
    id = serializers.UUIDField()
    fund = serializers.CharField(source="fund.code")
    payee = ClearingPayeeSerializer()
    first_date = DateField(help_text="The first day that the portal settles.")
    proposed_by = PersonSerializer()
    proposed_at = InstantField()
    confirmed_by = PersonSerializer(allow_null=True)
    confirmed_at = InstantField(allow_null=True)
    ended_at = InstantField(allow_null=True, help_text="When it was dropped or replaced.")


class InFundFilters(filters.Filters):
    fund = filters.text("fund__code")


class ClearingAccounts(Readable):
    topic = TOPIC
    nouns = ("clearing account", "the registrar's clearing accounts")
    queryset = ClearingAccount.objects.none()
    serializer_class = ClearingAccountSerializer
    filterset_class = InFundFilters
    ordering = ("-proposed_at", "id")
    body = NewClearingAccountSerializer
    scopes = {"create": [Scope.PREPARE]}

    def get_queryset(self) -> QuerySet[ClearingAccount]:
        return queries.visible_accounts(self.actor)

    def create(self, request: Request) -> Response:
        """Propose the registrar's clearing account."""
        return self.created(clearing_accounts.propose(actor=self.actor, **self.read_body()))

    @step(None, Scope.OPERATE)
    def confirm(self, request: Request, pk: UUID) -> Response:
        """Confirm a proposed clearing account, as the custodian."""
        return self.answer(clearing_accounts.confirm(actor=self.actor, account_id=pk))

    @step(None, Scope.PREPARE, Scope.OPERATE)
    def drop(self, request: Request, pk: UUID) -> Response:
        """Drop a proposed clearing account. Either side may."""
        return self.answer(clearing_accounts.drop(actor=self.actor, account_id=pk))


class SettlementPeriodSerializer(Input):
    since = DateField(required=False)
    until = DateField(required=False)


class LegSerializer(Output):
    stream = EnumField(Stream)
    trade_date = DateField(source="figures.trade_date")
    version = serializers.IntegerField(source="figures.version")
    amount = AmountField(help_text="Money out is negative. A correction adds its difference.")
    carried_from = DateField(allow_null=True)


class SettlementDaySerializer(Output):
    date = DateField()
    progress = EnumField(Progress)
    net = AmountField(help_text="Payable is negative. Provisional while figures are missing.")
    missing = serializers.ListField(child=DateField(), help_text="Trade dates without figures.")
    due_at = InstantField(allow_null=True)
    instruction = serializers.UUIDField(source="instruction.pk", allow_null=True)
    legs = LegSerializer(many=True)


class SettlementDaysSerializer(Output):
    since = DateField()
    until = DateField()
    days = SettlementDaySerializer(many=True)


class FundSettlement(ByFundCode):
    topic = TOPIC

    @extend_schema(parameters=[SettlementPeriodSerializer])
    @reading(SettlementDaysSerializer)
    def settlement(self, request: Request, code: str) -> Response:
        """Read each day's net settlement, stream by stream.

        Without dates: the two weeks either side of today, and all that is outstanding.
        """
        fund, today = self.get_object(), clock.today()
        asked = self.read_query(SettlementPeriodSerializer)
        since, until = period_of(queries.usual_period(fund, today), **asked)
        days = queries.days_of(fund, since, until, today)
        return self.answer({"since": since, "until": until, "days": days})
