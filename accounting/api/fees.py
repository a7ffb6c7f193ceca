from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounting.api.valuations import FigureField
from accounting.models import FeePayee
from accounting.queries import fee_payees
from accounting.queries.fee_statements import Progress, Statement, fee_book
from accounting.rules.fees import Fee, Month
from accounting.services import fee_payees as payee_services
from accounting.services import fees as services
from common import wording
from common.api import filters
from common.api.fields import (
    AmountField,
    CodedMessageSerializer,
    DateField,
    EnumField,
    HasPayeeSerializer,
    InstantField,
    Output,
    TextField,
    as_field_error,
)
from funds.api.resources import Readable, Resource, reading, step
from funds.api.serializers import InFundSerializer, PersonSerializer
from funds.queries import get_fund
from funds.rules.vocabulary import Scope
from instructions.rules.content import FeeType
from instructions.rules.states import State


@extend_schema_field({"type": "string", "pattern": r"^\d{4}-\d{2}$", "example": "2027-02"})
class MonthField(serializers.Field[Month, Any, str, Any]):
    def to_internal_value(self, data: Any) -> Month:
        with as_field_error():
            return Month.parse(str(data))

    def to_representation(self, value: Month) -> str:
        return str(value)


class FeeMonthSerializer(InFundSerializer):
    month = MonthField()


class OneFeeSerializer(InFundSerializer):
    fee_type = EnumField(FeeType)
    share_class = TextField(1, required=False, help_text="For the sales service fee.")

    def validate(self, body: dict[str, Any]) -> dict[str, Any]:
        fee = Fee.named(body.pop("fee_type"), body.pop("share_class", ""))
        return {**body, "fee": fee}


class FeeToPrepareSerializer(OneFeeSerializer, FeeMonthSerializer):
    pass


class NewFeePayeeSerializer(OneFeeSerializer):
    payee_id = serializers.UUIDField(help_text="A line of the fund's payee register.")
    first_month = MonthField(help_text="The portal raises nothing for earlier months.")


class AccruedDaySerializer(Output):
    date = DateField()
    net_assets_date = DateField()
    net_assets = AmountField(allow_null=True)
    rate = FigureField(4, help_text="Percent a year.")
    days_in_year = serializers.IntegerField()
    amount = AmountField(allow_null=True)


class FeeInstructionSerializer(Output):
    id = serializers.UUIDField()
    number = serializers.CharField()
    state = EnumField(State)
    amount = AmountField()
    payment_date = DateField()
    digest = serializers.CharField()


class FeeStatementSerializer(Output):
    fee_type = EnumField(FeeType, source="fee.type")
    share_class = serializers.CharField(source="fee.share_class")
    month = MonthField()
    progress = EnumField(Progress)
    accrued = AmountField(allow_null=True)
    obstacle = serializers.SerializerMethodField(help_text="Why `accrued` is null.")
    carried = AmountField(help_text="Adjustments of earlier months that this month settles.")
    due = AmountField(allow_null=True)
    adjustment = AmountField(help_text="How far the accrual has moved since it was paid.")
    payable_from = DateField(source="window.first", allow_null=True)
    payable_by = DateField(source="window.last", allow_null=True)
    instruction = FeeInstructionSerializer(source="claim", allow_null=True)
    missing_dates = serializers.ListField(
        source="accrual.missing", child=DateField(), allow_null=True
    )
    disputed_dates = serializers.ListField(child=DateField())
    days = AccruedDaySerializer(source="accrual.days", many=True, allow_null=True)

    @extend_schema_field(CodedMessageSerializer(allow_null=True))
    def get_obstacle(self, statement: Statement) -> dict[str, str] | None:
        refusal = statement.obstacle
        return {"code": refusal.code, "message": wording.explain(refusal)} if refusal else None


class MonthOfFeesSerializer(Output):
    fees = FeeStatementSerializer(many=True)


class Fees(Resource):
    topic = "Fees"

    @extend_schema(parameters=[FeeMonthSerializer])
    @reading(MonthOfFeesSerializer, detail=False)
    def statements(self, request: Request) -> Response:
        """Read a month's fees, day by day."""
        asked = self.read_query(FeeMonthSerializer)
        book = fee_book(get_fund(self.actor, asked["fund_code"]))
        return self.answer({"fees": [book.statement(fee, asked["month"]) for fee in book.fees]})

    @step(
        FeeToPrepareSerializer,
        Scope.PREPARE,
        detail=False,
        serializer_class=FeeInstructionSerializer,
    )
    def prepare(self, request: Request) -> Response:
        """Have the draft for a month's fee prepared now, as the manager."""
        return self.answer(services.prepare(actor=self.actor, **self.read_body()))


class FeePayeeAccountSerializer(HasPayeeSerializer):
    id = serializers.UUIDField()
    removed_at = InstantField(allow_null=True)


class FeePayeeSerializer(Output):
    id = serializers.UUIDField()
    fund = serializers.CharField(source="fund.code")
    fee_type = EnumField(FeeType)
    share_class = serializers.CharField()
    payee = FeePayeeAccountSerializer()
    first_month = serializers.CharField()
    proposed_by = PersonSerializer()
    proposed_at = InstantField()
    confirmed_by = PersonSerializer(allow_null=True)
    confirmed_at = InstantField(allow_null=True)
    ended_at = InstantField(allow_null=True)


class FeePayeeFilters(filters.Filters):
    fund = filters.text("fund__code")


class FeePayees(Readable):
    topic = "Fees"
    nouns = ("fee payee", "fee payees, past and present")
    queryset = FeePayee.objects.none()
    serializer_class = FeePayeeSerializer
    filterset_class = FeePayeeFilters
    ordering = ("proposed_at", "id")
    body = NewFeePayeeSerializer
    scopes = {"create": [Scope.PREPARE]}

    def get_queryset(self) -> QuerySet[FeePayee]:
        return fee_payees.visible(self.actor)

    def create(self, request: Request) -> Response:
        """Propose the payee of a fee."""
        return self.created(payee_services.propose(actor=self.actor, **self.read_body()))

    @step(None, Scope.OPERATE)
    def confirm(self, request: Request, pk: UUID) -> Response:
        """Confirm a fee's payee, as the custodian."""
        return self.answer(payee_services.confirm(actor=self.actor, fee_payee_id=pk))

    @step(None, Scope.PREPARE, Scope.OPERATE)
    def end(self, request: Request, pk: UUID) -> Response:
        """End a fee's payee, or drop the proposal. Either side may."""
        return self.answer(payee_services.end(actor=self.actor, fee_payee_id=pk))
