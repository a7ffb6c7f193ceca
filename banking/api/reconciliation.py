from http import HTTPStatus

from django.db.models import QuerySet
from django.http import FileResponse
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from banking.api import reconciliation_serializers as serializers
from banking.models import Day, Item, Statement
from banking.queries import reconciliation as queries
from banking.services import breaks, days, statements
from common.api.fields import ReasonSerializer
from common.file_checks import LARGEST_FILE
from common.files import serve_file
from funds.api.resources import FILE_CONTENT, Readable, Resource, reading, step
from funds.queries import one
from funds.rules.vocabulary import Scope


class _Reconciliation(Resource):
    topic = "Reconciliation"
    lookup_value_converter = "int"


class Statements(Readable, _Reconciliation):
    nouns = ("statement", "imported statements, newest first")
    queryset = Statement.objects.none()
    serializer_class = serializers.StatementSerializer
    filterset_class = serializers.StatementFilters

    def get_queryset(self) -> QuerySet[Statement]:
        return queries.statements(self.actor)

    @extend_schema(responses=FILE_CONTENT)
    @reading()
    def file(self, request: Request, pk: int) -> FileResponse:
        """Download the file that it came in.

        You must be able to see every account that the file holds.
        """
        return serve_file(one(queries.statements_with_files(self.actor), pk=pk).file)

    @step(ReasonSerializer, Scope.OPERATE)
    def withdraw(self, request: Request, pk: int) -> Response:
        """Withdraw an account's latest import."""
        body = self.read_body()
        return self.answer(statements.withdraw(actor=self.actor, statement_id=pk, **body))


class StatementFiles(_Reconciliation):
    parser_classes = [MultiPartParser]
    serializer_class = serializers.ImportedStatementsSerializer
    body = serializers.StatementUploadSerializer
    scopes = {"create": [Scope.OPERATE]}

    @extend_schema(responses={HTTPStatus.CREATED.value: serializer_class})
    def create(self, request: Request) -> Response:
        """Import a file of statements, and match their lines.

        All or nothing. Sending the same file again adds nothing.
        """
        body = self.read_body()
        file = body.pop("file")
        content = file.read(LARGEST_FILE + 1)
        return self.created(
            statements.import_file(actor=self.actor, name=file.name, content=content, **body)
        )


class ReconciliationDays(Readable, _Reconciliation):
    nouns = ("day of an account", "accounts' days, with the bank against the books")
    queryset = Day.objects.none()
    serializer_class = serializers.ReconciliationDaySerializer
    filterset_class = serializers.DayFilters

    def get_queryset(self) -> QuerySet[Day]:
        return queries.days(self.actor)

    @step(serializers.SeenDaySerializer, Scope.SIGN, Scope.OPERATE)
    def sign_off(self, request: Request, pk: int) -> Response:
        """Sign off the day for your side."""
        return self.answer(days.sign_off(actor=self.actor, day_id=pk, **self.read_body()))


class _Items(_Reconciliation):
    queryset = Item.objects.none()
    serializer_class = serializers.ReconciliationItemSerializer
    filterset_class = serializers.ItemFilters


class Breaks(mixins.ListModelMixin, _Items):
    nouns = ("break", "unresolved breaks, across days")

    def get_queryset(self) -> QuerySet[Item]:
        return queries.breaks(self.actor)


class ReconciliationItems(Readable, _Items):
    nouns = ("bank line or book entry", "bank lines and book entries")

    def get_queryset(self) -> QuerySet[Item]:
        return queries.items(self.actor)

    @step(None, Scope.OPERATE)
    def enter(self, request: Request, pk: int) -> Response:
        """Enter the receipt or charge that is proposed for a bank line.

        A second operator then approves `request_id` under `receipts/` or `charges/`.
        """
        return self.answer(breaks.enter_proposal(actor=self.actor, item_id=pk))

    @step(serializers.MatchByHandSerializer, Scope.OPERATE)
    def match(self, request: Request, pk: int) -> Response:
        """Match it by hand with others, so that the two sides are equal."""
        return self.answer(breaks.match(actor=self.actor, item_id=pk, **self.read_body()))

    @step(ReasonSerializer, Scope.OPERATE)
    def unmatch(self, request: Request, pk: int) -> Response:
        """Undo its match."""
        return self.answer(breaks.unmatch(actor=self.actor, item_id=pk, **self.read_body()))

    @step(ReasonSerializer, Scope.OPERATE)
    def explain(self, request: Request, pk: int) -> Response:
        """Resolve a break with an explanation."""
        return self.answer(breaks.explain(actor=self.actor, item_id=pk, **self.read_body()))
