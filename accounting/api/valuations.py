from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounting.models import Valuation
from accounting.queries import valuations as queries
from accounting.rules.valuations import ClassFigures, DayFigures, Review, Severity, Side
from accounting.services import valuations as services
from common.api import filters
from common.api.fields import (
    DateField,
    EnumField,
    Input,
    InstantField,
    ListField,
    Output,
    ReasonSerializer,
    TextField,
    as_field_error,
)
from common.tables.cells import Number
from common.text import REASON_LIMIT
from funds.api.resources import Resource, reading, step
from funds.api.serializers import InFundSerializer, PersonSerializer
from funds.queries import one
from funds.rules.terms_limits import MOST_SHARE_CLASSES
from funds.rules.vocabulary import Scope


@extend_schema_field({"type": "string", "format": "decimal"})
class FigureField(serializers.Field[Decimal, Any, str, Any]):
    """A number to so many places, which may be zero."""

    def __init__(self, places: int, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.places = places

    def to_internal_value(self, data: Any) -> Decimal:
        text = TextField(40).run_validation(data)
        with as_field_error():
            return Number(self.places)(text)

    def to_representation(self, value: Decimal) -> str:
        return f"{value:.{self.places}f}"


class NewClassFiguresSerializer(Input):
    share_class = TextField(1, help_text="A capital letter; A, in a fund with one class.")
    net_assets = FigureField(2)
    units = FigureField(2)
    unit_value = FigureField(4, required=False, help_text="Worked out, unless given.")
    income = FigureField(4, required=False, help_text="Per 10,000 units, in a money-style fund.")


class ValuationDaySerializer(InFundSerializer):
    date = DateField()


class NewValuationSerializer(ValuationDaySerializer):
    total_assets = FigureField(2)
    classes = ListField(NewClassFiguresSerializer(), MOST_SHARE_CLASSES)
    reason = TextField(REASON_LIMIT, lines=True, required=False, help_text="For a correction.")

    def validate_classes(self, rows: list[dict[str, Any]]) -> dict[str, ClassFigures]:
        classes = {row.pop("share_class"): ClassFigures(**row) for row in rows}
        if len(classes) < len(rows):
            raise serializers.ValidationError(_("This class is already on another line."))
        return classes


class ValuationDisputeSerializer(ValuationDaySerializer, ReasonSerializer):
    revision = serializers.IntegerField(help_text="As you read it.")


class ClassFiguresSerializer(Output):
    net_assets = FigureField(2)
    units = FigureField(2)
    unit_value = FigureField(4)
    income = FigureField(4, allow_null=True)


class DayFiguresSerializer(Output):
    total_assets = FigureField(2)
    net_assets = FigureField(2)
    classes = serializers.DictField(child=ClassFiguresSerializer())


class ClassComparisonSerializer(Output):
    share_class = serializers.CharField()
    percent = FigureField(4, allow_null=True, help_text="Of the custodian's figure.")
    severity = EnumField(Severity, allow_null=True)


class ValuationSerializer(Output):
    fund = serializers.CharField(source="valuation.fund.code")
    date = DateField(source="valuation.date")
    state = EnumField(Review, source="valuation.state")
    severity = EnumField(Severity, source="comparison.severity", allow_null=True)
    revision = serializers.IntegerField(source="valuation.revision")
    manager = DayFiguresSerializer(allow_null=True, help_text="Null until you give your own.")
    custodian = DayFiguresSerializer(allow_null=True, help_text="Null until you give your own.")
    standing = DayFiguresSerializer(allow_null=True, help_text="What fees and caps rest on.")
    differences = ClassComparisonSerializer(source="comparison.classes", many=True, allow_null=True)
    dispute = serializers.CharField(source="valuation.dispute")
    seven_day_yields = serializers.DictField(source="yields", child=FigureField(3, allow_null=True))


class ValuationEntrySerializer(Output):
    side = EnumField(Side)
    figures = DayFiguresSerializer()
    reason = serializers.CharField()
    entered_by = PersonSerializer()
    entered_at = InstantField()


class ValuationHistorySerializer(Output):
    entries = ValuationEntrySerializer(many=True)


class ValuationFilters(filters.Filters):
    fund = filters.text("fund__code")
    state = filters.any_of(Review)
    date = filters.DateFilter()
    date_from = filters.DateFilter("date", "gte")
    date_to = filters.DateFilter("date", "lte")


class Valuations(Resource):
    topic = "Net asset values"
    nouns = ("day's review", "net asset values")
    queryset = Valuation.objects.none()
    serializer_class = ValuationSerializer
    filterset_class = ValuationFilters
    ordering = ("-date", "-id")
    body = NewValuationSerializer
    scopes = {"create": [Scope.PREPARE, Scope.OPERATE]}

    def get_queryset(self) -> QuerySet[Valuation]:
        return queries.visible(self.actor)

    def list(self, request: Request) -> Response:
        rows = self.paginate_queryset(self.filter_queryset(self.get_queryset())) or []
        shown = self.get_serializer(queries.reviewed(self.actor, rows), many=True)
        return self.get_paginated_response(shown.data)

    def create(self, request: Request) -> Response:
        """Give your side's figures for a day.

        Sending the same again changes nothing. Other figures are a correction, and need a reason.
        """
        body = self.read_body()
        figures = DayFigures(body["date"], body["total_assets"], body["classes"])
        entered = services.enter(
            actor=self.actor, figures={body["fund_code"]: [figures]}, reason=body.get("reason", "")
        )
        return self.created(queries.reviewed(self.actor, entered)[0])

    @step(ValuationDisputeSerializer, Scope.OPERATE, detail=False)
    def dispute(self, request: Request) -> Response:
        """Record, as the custodian, that the sides cannot agree. The manager's figures stand."""
        body = self.read_body()
        disputed = services.dispute(actor=self.actor, day=body.pop("date"), **body)
        return self.answer(queries.reviewed(self.actor, [disputed])[0])

    @extend_schema(parameters=[ValuationDaySerializer])
    @reading(ValuationHistorySerializer, detail=False)
    def history(self, request: Request) -> Response:
        """Read every entry and correction of one day, oldest first."""
        asked = self.read_query(ValuationDaySerializer)
        valuation = one(self.get_queryset(), fund__code=asked["fund_code"], date=asked["date"])
        return self.answer({"entries": queries.history(self.actor, valuation)})
