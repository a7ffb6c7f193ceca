"""Importing a file of instructions."""

from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import FileResponse
from django.utils.translation import get_language
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from common import wording
from common.api.fields import (
    AmountField,
    CodedMessageSerializer,
    EnumField,
    Input,
    InstantField,
    ListField,
    Output,
    TextField,
    request_key,
)
from common.api.parsers import BoundedJSONParser
from common.file_checks import LARGEST_FILE
from common.files import as_download
from common.phrases import Figures, code_of
from common.text import NAME_LIMIT
from funds.api.resources import FILE_CONTENT, Readable, creating, listing, reading, step
from funds.queries import one
from funds.rules.vocabulary import Scope
from instructions.api.inputs import SeenSerializer
from instructions.models import Import
from instructions.queries import imports
from instructions.rules.importing import TO_ACKNOWLEDGE, ImportState
from instructions.rules.reading.template import template
from instructions.rules.states import Channel, State
from instructions.services import importing


class NewImportSerializer(Input):
    file = serializers.FileField(help_text="xlsx, xls, CSV or pain.001: 50,000 rows and 20 MB.")
    fund = TextField(NAME_LIMIT, required=False, help_text="The fund of every row.")


class ImportConfirmationSerializer(SeenSerializer):
    acknowledged = ListField(
        serializers.ChoiceField(TO_ACKNOWLEDGE),
        len(TO_ACKNOWLEDGE),
        required=False,
        help_text="The `code` of each warning that `needs_acknowledging`.",
    )


class FundShareSerializer(Output):
    code = serializers.CharField()
    count = serializers.IntegerField()
    total = serializers.CharField()


class CellProblemSerializer(CodedMessageSerializer):
    sheet = serializers.CharField(help_text="Empty unless the workbook has several.")
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField(help_text="As the file spells its heading.")


class ImportWarningSerializer(CodedMessageSerializer):
    needs_acknowledging = serializers.BooleanField()


class ImportSerializer(Output):
    id = serializers.UUIDField()
    state = serializers.ChoiceField([each.value for each in ImportState])
    digest = serializers.CharField()
    name = serializers.CharField(source="file.name")
    sha256 = serializers.CharField(source="file.sha256")
    uploaded_by = serializers.CharField(source="uploaded_by.username")
    uploaded_at = InstantField()
    imported_at = InstantField(allow_null=True)
    rows_done = serializers.IntegerField(help_text="Progress, while `reading` or `importing`.")
    rows_in_all = serializers.IntegerField()
    count = serializers.IntegerField(source="report.count", default=0, help_text="Of sound rows.")
    total = serializers.CharField(source="report.total", default="0.00")
    funds = FundShareSerializer(source="report.funds", many=True, default=list)
    problem_count = serializers.IntegerField(source="report.problem_count", default=0)
    problems = serializers.SerializerMethodField(help_text="The first 1,000.")
    warnings = serializers.SerializerMethodField()

    @extend_schema_field(CellProblemSerializer(many=True))
    def get_problems(self, source: Import) -> Any:
        problems = [each | _worded(each) for each in source.report.get("problems", [])]
        return CellProblemSerializer(problems, many=True).data

    @extend_schema_field(ImportWarningSerializer(many=True))
    def get_warnings(self, source: Import) -> list[Figures]:
        return [
            {"code": code, "needs_acknowledging": code in TO_ACKNOWLEDGE, **_worded(each)}
            for each in source.report.get("warnings", [])
            if (code := code_of(each["key"]))
        ]


class ImportedRowSerializer(Output):
    row = serializers.IntegerField(help_text="As the file numbers it.")
    id = serializers.UUIDField()
    number = serializers.CharField()
    fund = serializers.CharField(source="fund__code")
    amount = AmountField()
    state = EnumField(State)
    digest = serializers.CharField()


def _worded(stored: Figures) -> Figures:
    return {"message": wording.sentence(stored["key"], stored["figures"])}


class Imports(Readable):
    """Those of the caller's firm, for a manager's staff.

    `GET instructions/?import_id=ID` lists the instructions that one made.
    """

    topic = "Imports"
    nouns = ("import", "imports")
    queryset = Import.objects.none()
    serializer_class = ImportSerializer
    parser_classes = [MultiPartParser]
    ordering = ("-uploaded_at", "id")
    body = NewImportSerializer
    scopes = {"create": [Scope.PREPARE]}

    def get_queryset(self) -> QuerySet[Import]:
        return imports.own(self.actor)

    def get_object(self) -> Import:
        return one(self.get_queryset(), pk=self.kwargs["pk"])

    @creating(ImportSerializer)
    def create(self, request: Request) -> Response:
        """Upload a file, to preview it.

        Nothing is imported yet. A long file is `reading` at first: read the import again until it
        is `ready` or `faulty`.
        """
        body = self.read_body()
        source = importing.upload(
            actor=self.actor,
            name=body["file"].name,
            content=body["file"].read(LARGEST_FILE + 1),
            fund_code=body.get("fund", ""),
            request_key=request_key(request),
        )
        return self.created(source)

    @step(ImportConfirmationSerializer, Scope.PREPARE, parser_classes=[BoundedJSONParser])
    def confirm(self, request: Request, pk: UUID) -> Response:
        """Make a draft of every row, or of none.

        A long file is `importing` at first. It ends `imported`, or `ready` or `faulty` again if
        the checks have found something new. A repeat imports nothing more.
        """
        body = self.read_body()
        source = importing.confirm(actor=self.actor, import_id=pk, channel=Channel.API, **body)
        return self.answer(source)

    @listing(ImportedRowSerializer, "sequence")
    def rows(self, request: Request, pk: UUID) -> Response:
        """List the instructions that it made, with only what a bulk step needs."""
        return self.page(imports.rows_of(self.get_object()))

    @extend_schema(responses=FILE_CONTENT)
    @reading(detail=False, url_path="template")
    def empty_workbook(self, request: Request) -> FileResponse:
        """Download the workbook to fill in, with headings in the language asked for."""
        return as_download(template(english=get_language() == "en"), "instructions.xlsx")
