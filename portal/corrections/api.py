from collections.abc import Callable
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from common.api import filters
from common.api.fields import (
    DateField,
    EnumField,
    Input,
    InstantField,
    Output,
    TextField,
    request_key,
)
from common.files import serve_file
from common.pdf import serve_document
from common.rates import DOCUMENTS
from funds.api.files import FileHandleField, FileSerializer
from funds.api.resources import FILE_CONTENT, Readable, creating, reading, step
from funds.api.serializers import InFundSerializer, PersonSerializer
from funds.rules.vocabulary import FirmKind, Scope
from instructions.services.correcting import raise_correction
from portal.corrections.report import report_document
from supervision.models import Correction
from supervision.queries import corrections as queries
from supervision.rules.corrections import TEXT_LIMIT, TITLE_LIMIT, CorrectionState, Move
from supervision.services.corrections import make_move

_EITHER_SIDE = (Scope.PREPARE, Scope.OPERATE)


class NewCorrectionSerializer(InFundSerializer):
    title = TextField(TITLE_LIMIT)
    text = TextField(TEXT_LIMIT, lines=True)
    serious = serializers.BooleanField(required=False)
    instruction = serializers.UUIDField(
        source="instruction_id", required=False, help_text="Its findings are copied in."
    )


class MoveSerializer(Input):
    text = TextField(TEXT_LIMIT, lines=True)
    file = FileHandleField(required=False)
    revision = serializers.IntegerField(
        required=False, help_text="As you read it. If it has changed, that is a 409."
    )


class TurnSerializer(Output):
    move = EnumField(Move)
    by = PersonSerializer()
    at = InstantField()
    text = serializers.CharField()
    file = FileSerializer(allow_null=True)


class CorrectionSerializer(Output):
    id = serializers.UUIDField()
    number = serializers.CharField()
    fund = serializers.CharField(source="fund.code")
    side = EnumField(FirmKind, help_text="The side that raised it.")
    state = EnumField(CorrectionState)
    revision = serializers.IntegerField()
    title = serializers.CharField()
    text = serializers.CharField()
    instruction = serializers.UUIDField(source="instruction_id", allow_null=True)
    findings = serializers.ListField(child=serializers.CharField(), source="finding_sentences")
    raised_by = PersonSerializer()
    raised_at = InstantField()
    reply_date = DateField()
    correction_date = DateField()
    corrected_at = InstantField(allow_null=True)
    serious = serializers.BooleanField()
    reply_overdue = serializers.BooleanField()
    overdue = serializers.BooleanField()
    report_due = serializers.BooleanField()
    reported_at = InstantField(allow_null=True)
    turns = TurnSerializer(many=True)


class CorrectionFilters(filters.Filters):
    fund = filters.text("fund__code")
    state = filters.any_of(CorrectionState)


def _route(move: Move, description: str) -> Callable[..., Any]:
    def handler(self: "Corrections", request: Request, pk: UUID) -> Response:
        body = self.read_body()
        return self.answer(make_move(actor=self.actor, correction_id=pk, move=move, **body))

    handler.__name__, handler.__doc__ = move.value, description
    return step(MoveSerializer, *_EITHER_SIDE)(handler)


class Corrections(Readable):
    topic = "Correction notices"
    nouns = ("correction notice", "correction notices")
    queryset = Correction.objects.none()
    serializer_class = CorrectionSerializer
    filterset_class = CorrectionFilters
    ordering = ("-raised_at", "-number")
    body = NewCorrectionSerializer
    scopes = {"create": _EITHER_SIDE}

    def get_queryset(self) -> QuerySet[Correction]:
        return queries.with_turns(self.actor)

    @creating(CorrectionSerializer)
    def create(self, request: Request) -> Response:
        """Raise a correction notice against the other side."""
        body, key = self.read_body(), request_key(request)
        return self.created(raise_correction(actor=self.actor, request_key=key, **body))

    reply = _route(Move.REPLY, "Reply, as the side that received it.")
    correct = _route(Move.CORRECT, "Report it corrected, as the side that received it.")
    close = _route(Move.CLOSE, "Pass the recheck, as the side that raised it.")
    send_back = _route(Move.SEND_BACK, "Fail the recheck. The deadline does not move.")
    escalate = _route(Move.ESCALATE, "Mark it as serious, so that it must be reported.")
    record_report = _route(Move.RECORD_REPORT, "Record that the report was sent to the regulator.")
    withdraw = _route(Move.WITHDRAW, "Withdraw it, as the side that raised it.")

    @extend_schema(responses=FILE_CONTENT)
    @reading()
    def report(self, request: Request, pk: UUID) -> HttpResponseBase:
        """Download the drafted report on an overdue or serious notice, as a PDF."""
        DOCUMENTS.spend(self.actor.pk)
        return serve_document(report_document(queries.get(self.actor, pk), self.actor))

    @extend_schema(responses=FILE_CONTENT)
    @reading(url_path="files/<uuid:file_id>")
    def file(self, request: Request, pk: UUID, file_id: UUID) -> HttpResponseBase:
        """Download a file that came with one of its turns."""
        return serve_file(queries.get_file(self.actor, pk, file_id))
