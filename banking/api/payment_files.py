"""Payment files, the bank's answers and exceptions. Operators and auditors read them."""

import django_filters
from django.db.models import QuerySet
from django.http import FileResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from banking.models import BankAnswer, Incident, PaymentFile
from banking.queries import payment_files as queries
from banking.rules.answers import Outcome
from banking.rules.settling import Delivery, Effect, Oddity
from banking.services import answering, incidents
from common.api import filters
from common.api.fields import AmountField, EnumField, Input, InstantField, Output, TextField
from common.file_checks import LARGEST_FILE
from common.files import as_download
from common.text import REASON_LIMIT
from funds.api.resources import FILE_CONTENT, Readable, listing, reading, step
from funds.api.serializers import PersonSerializer
from funds.rules.vocabulary import Scope
from instructions.rules.states import State

TOPIC = "Payment files"


class PaymentFileSerializer(Output):
    id = serializers.IntegerField()
    fund = serializers.CharField(source="fund.code")
    message_id = serializers.CharField()
    sha256 = serializers.CharField(source="document_id")
    count = serializers.IntegerField()
    total = AmountField()
    state = EnumField(Delivery)
    created_at = InstantField()
    delivered_at = InstantField(allow_null=True)


class FiledPaymentSerializer(Output):
    instruction = serializers.UUIDField(source="instruction_id")
    number = serializers.CharField(source="instruction.number", help_text="The end-to-end id.")
    amount = AmountField(source="instruction.amount")
    state = EnumField(State, source="instruction.state")
    batch_id = serializers.CharField()
    outcome = EnumField(Outcome, allow_blank=True, help_text="Empty until an answer counts.")
    bank_reference = serializers.CharField(source="instruction.bank_reference")


class BankAnswerSerializer(Output):
    id = serializers.IntegerField()
    name = serializers.CharField()
    message_id = serializers.CharField()
    sha256 = serializers.CharField(source="document_id")
    payment_file = serializers.IntegerField(source="file_id", allow_null=True)
    received_at = InstantField()
    uploaded_by = PersonSerializer(allow_null=True)


class PaymentReportSerializer(Output):
    instruction = serializers.UUIDField(source="payment_id")
    number = serializers.CharField(source="payment.instruction.number")
    code = serializers.CharField()
    outcome = EnumField(Outcome)
    reason = serializers.CharField()
    bank_reference = serializers.CharField()
    effect = EnumField(Effect, allow_blank=True, help_text="Empty if it raised an exception.")
    oddity = EnumField(Oddity, allow_blank=True)


class BankExceptionSerializer(Output):
    id = serializers.IntegerField()
    oddity = EnumField(Oddity)
    detail = serializers.CharField()
    fund = serializers.CharField(source="fund.code", allow_null=True)
    payment_file = serializers.IntegerField(source="file_id", allow_null=True)
    answer = serializers.IntegerField(source="answer_id", allow_null=True)
    raised_at = InstantField()
    resolved_by = PersonSerializer(allow_null=True)
    resolved_at = InstantField(allow_null=True)
    note = serializers.CharField()


class AnswerUploadSerializer(Input):
    file = serializers.FileField(help_text="pain.002, of at most 20 MB.")


class ExceptionResolutionSerializer(Input):
    note = TextField(REASON_LIMIT, lines=True)


class PaymentFileFilters(filters.Filters):
    fund = filters.text("fund__code")
    number = filters.text("payments__instruction__number")
    state = filters.any_of(Delivery)


class BankAnswerFilters(filters.Filters):
    fund = filters.text("file__fund__code")
    original_message_id = filters.text("file__message_id")


class BankExceptionFilters(filters.Filters):
    fund = filters.text("fund__code")
    pending = django_filters.TypedChoiceFilter(
        "resolved_at",
        "isnull",
        choices=[("true", "true"), ("false", "false")],
        coerce=lambda value: value == "true",
        help_text="Whether it is still to be resolved.",
    )


class PaymentFiles(Readable):
    topic = TOPIC
    nouns = ("payment file", "payment files")
    queryset = PaymentFile.objects.none()
    serializer_class = PaymentFileSerializer
    filterset_class = PaymentFileFilters
    lookup_value_converter = "int"

    def get_queryset(self) -> QuerySet[PaymentFile]:
        return queries.files(self.actor)

    @listing(FiledPaymentSerializer, "place")
    def payments(self, request: Request, pk: int) -> Response:
        """List the payments in a file."""
        return self.page(queries.payments_in(queries.get_file(self.actor, pk)))

    @extend_schema(responses=FILE_CONTENT)
    @reading()
    def content(self, request: Request, pk: int) -> FileResponse:
        """Download the exact pain.001, once its delivery is over."""
        file = queries.get_file(self.actor, pk)
        return as_download(queries.content_of(file), file.name)


class BankAnswers(Readable):
    topic = TOPIC
    nouns = ("answer of the bank", "the bank's answers")
    queryset = BankAnswer.objects.none()
    serializer_class = BankAnswerSerializer
    filterset_class = BankAnswerFilters
    lookup_value_converter = "int"
    parser_classes = [MultiPartParser]
    body = AnswerUploadSerializer
    scopes = {"create": [Scope.OPERATE]}

    def get_queryset(self) -> QuerySet[BankAnswer]:
        return queries.answers(self.actor)

    @extend_schema(responses={200: BankAnswerSerializer, 201: BankAnswerSerializer})
    def create(self, request: Request) -> Response:
        """Upload a pain.002.

        It takes effect at once. The same bytes again change nothing, and get a 200.
        """
        file = self.read_body()["file"]
        content = file.read(LARGEST_FILE + 1)
        kept, is_new = answering.upload(actor=self.actor, name=file.name, content=content)
        return self.created(kept) if is_new else self.answer(kept)

    @listing(PaymentReportSerializer, "id")
    def statuses(self, request: Request, pk: int) -> Response:
        """List what an answer said of each payment, and what came of it."""
        return self.page(queries.reports_in(queries.get_answer(self.actor, pk)))

    @extend_schema(responses=FILE_CONTENT)
    @reading()
    def content(self, request: Request, pk: int) -> FileResponse:
        """Download an answer exactly as it came."""
        answer = queries.get_answer(self.actor, pk)
        return as_download(bytes(answer.document.content), answer.name)


class BankExceptions(Readable):
    topic = TOPIC
    nouns = ("bank exception", "bank exceptions")
    queryset = Incident.objects.none()
    serializer_class = BankExceptionSerializer
    filterset_class = BankExceptionFilters
    lookup_value_converter = "int"

    def get_queryset(self) -> QuerySet[Incident]:
        return queries.incidents(self.actor)

    @step(ExceptionResolutionSerializer, Scope.OPERATE)
    def resolve(self, request: Request, pk: int) -> Response:
        """Resolve an exception with a note. This moves no money."""
        return self.answer(incidents.resolve(actor=self.actor, incident_id=pk, **self.read_body()))
