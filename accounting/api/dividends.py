from decimal import Decimal
from uuid import UUID

from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounting.api.settlement import ClearingPayeeSerializer, InFundFilters, PartField
from accounting.models import Dividend
from accounting.queries import dividends as queries
from accounting.queries import payouts
from accounting.rules.dividends import PLACES, DividendState, Plan, parse_rate
from accounting.services import dividends
from common import clock, wording
from common.api import filters
from common.api.fields import (
    AmountField,
    CodedMessageSerializer,
    DateField,
    EnumField,
    Input,
    InstantField,
    Output,
    ReasonSerializer,
    TextField,
    as_field_error,
)
from common.text import REASON_LIMIT
from funds.api.resources import Readable, reading, step
from funds.api.serializers import InFundSerializer, PersonSerializer
from funds.rules.vocabulary import Scope


class NewDividendSerializer(InFundSerializer):
    share_class = TextField(4)
    per_ten_units = TextField(12, help_text='Yuan for every 10 units, such as "0.3500".')
    record_date = DateField()
    payment_date = DateField()
    cash_amount = PartField()
    reinvested_amount = PartField()
    payee = serializers.UUIDField(required=False, help_text="Registered; needed for a cash part.")

    def validate_per_ten_units(self, text: str) -> Decimal:
        with as_field_error():
            return parse_rate(text)


class DividendNoteSerializer(Input):
    note = TextField(REASON_LIMIT, lines=True, required=False)


class DividendSerializer(Output):
    id = serializers.UUIDField()
    fund = serializers.CharField(source="fund.code")
    state = EnumField(DividendState)
    share_class = serializers.CharField()
    per_ten_units = serializers.DecimalField(8, PLACES)
    record_date = DateField()
    payment_date = DateField()
    cash_amount = AmountField()
    reinvested_amount = AmountField()
    payee = ClearingPayeeSerializer(allow_null=True)
    proposed_by = PersonSerializer()
    proposed_at = InstantField()
    sent_by = PersonSerializer(allow_null=True)
    sent_at = InstantField(allow_null=True)
    decided_by = PersonSerializer(allow_null=True)
    decided_at = InstantField(allow_null=True)
    note = serializers.CharField()


class DividendReviewSerializer(Output):
    figures = serializers.DictField(
        child=serializers.CharField(), help_text="As they stand, or as they did at the approval."
    )
    reasons = CodedMessageSerializer(many=True, help_text="What stands in the way of approval.")
    instruction = serializers.UUIDField(allow_null=True, help_text="It pays the cash part.")


class DividendFilters(InFundFilters):
    state = filters.any_of(DividendState)


class Dividends(Readable):
    topic = "Dividends"
    nouns = ("dividend", "dividends")
    queryset = Dividend.objects.none()
    serializer_class = DividendSerializer
    filterset_class = DividendFilters
    ordering = ("-proposed_at", "id")
    body = NewDividendSerializer
    scopes = {"create": [Scope.PREPARE]}

    def get_queryset(self) -> QuerySet[Dividend]:
        return queries.visible(self.actor)

    def create(self, request: Request) -> Response:
        """Propose a dividend."""
        body = self.read_body()
        code, payee_id = body.pop("fund_code"), body.pop("payee", None)
        return self.created(
            dividends.propose(
                actor=self.actor, fund_code=code, plan=Plan(**body), payee_id=payee_id
            )
        )

    @reading(DividendReviewSerializer)
    def review(self, request: Request, pk: UUID) -> Response:
        """Read the figures of its review, and which instruction pays it."""
        dividend = self.get_object()
        review = queries.review_of(dividend, clock.today())
        instruction = payouts.current(payouts.instructions_for([pk]).get(pk, []))
        reasons = [
            {"code": each.code, "message": wording.explain(each)}
            for each in (review.objection, review.doubt)
            if each
        ]
        return self.answer(
            {
                "figures": review.figures,
                "reasons": reasons,
                "instruction": instruction and instruction.pk,
            }
        )

    @step(None, Scope.SIGN)
    def send(self, request: Request, pk: UUID) -> Response:
        """Send a colleague's proposal to the custodian."""
        return self.answer(dividends.send(actor=self.actor, dividend_id=pk))

    @step(DividendNoteSerializer, Scope.OPERATE)
    def approve(self, request: Request, pk: UUID) -> Response:
        """Approve it, as the custodian. The cash part becomes an instruction."""
        return self.answer(dividends.approve(actor=self.actor, dividend_id=pk, **self.read_body()))

    @step(ReasonSerializer, Scope.OPERATE)
    def decline(self, request: Request, pk: UUID) -> Response:
        """Decline it, as the custodian."""
        return self.answer(dividends.decline(actor=self.actor, dividend_id=pk, **self.read_body()))

    @step(ReasonSerializer, Scope.SIGN)
    def withdraw(self, request: Request, pk: UUID) -> Response:
        """Withdraw it, while the custodian holds no instruction for it."""
        return self.answer(dividends.withdraw(actor=self.actor, dividend_id=pk, **self.read_body()))
