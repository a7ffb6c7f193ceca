from http import HTTPStatus
from uuid import UUID

from django.db.models import QuerySet
from django.http import FileResponse
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from audit.models import SYSTEM_CHAIN, Checkpoint
from audit.queries import checkpoints_of
from common.api import fields, filters
from common.text import REFERENCE_LIMIT
from funds.api.resources import FILE_CONTENT, Readable, Resource, reading
from funds.queries import visible_chains
from funds.rules.vocabulary import Scope
from portal.evidence import packs, queries
from portal.evidence.models import Pack
from portal.evidence.rules import PackState

_CODE_LIMIT = 12


class CheckpointSerializer(fields.Output):
    """Exactly what was signed, with the signature."""

    type = serializers.CharField(source="statement.type")
    format = serializers.IntegerField(source="statement.format")
    chain = serializers.CharField(source="chain_id")
    length = serializers.IntegerField()
    head = serializers.CharField()
    signed_at = serializers.CharField(source="statement.signed_at", help_text="ISO 8601, in UTC.")
    public_key = serializers.CharField(help_text="Ed25519, as 64 hex digits.")
    signature = serializers.CharField()


class CheckpointFilters(filters.Filters):
    fund = filters.text(method="of_fund", help_text="A fund's code.")
    chain = filters.text("chain_id", help_text=f"`fund:CODE`, or `{SYSTEM_CHAIN}`.")

    def of_fund(self, rows: QuerySet[Checkpoint], name: str, value: str) -> QuerySet[Checkpoint]:
        return rows.filter(chain=f"fund:{value}")


class Checkpoints(mixins.ListModelMixin, Resource):
    """Newest first. Save a page as it comes: `tuoguan audit verify --checkpoint` reads it."""

    topic = "Audit"
    nouns = ("signed checkpoint", "signed checkpoints")
    queryset = Checkpoint.objects.none()
    serializer_class = CheckpointSerializer
    filterset_class = CheckpointFilters

    def get_queryset(self) -> QuerySet[Checkpoint]:
        return checkpoints_of(visible_chains(self.actor))


class PackSerializer(fields.Output):
    id = serializers.UUIDField()
    fund = serializers.CharField(source="fund.code")
    number = serializers.CharField(source="instruction.number", allow_null=True)
    from_date = serializers.DateField(allow_null=True)
    to_date = serializers.DateField(allow_null=True)
    state = fields.EnumField(PackState)
    requested_at = fields.InstantField()
    kept_until = fields.InstantField(allow_null=True)
    events = serializers.IntegerField(allow_null=True)
    size = serializers.IntegerField(allow_null=True)
    sha256 = serializers.CharField()
    reason = fields.CodedMessageSerializer(allow_null=True, help_text="Why it could not be made.")


class PackRequestSerializer(fields.Input):
    fund = fields.TextField(_CODE_LIMIT, source="fund_code")
    number = fields.NumberField(
        REFERENCE_LIMIT, required=False, help_text="For the pack of one instruction."
    )
    from_date = fields.DateField(required=False, help_text="Without it, from the fund's start.")
    to_date = fields.DateField(required=False, help_text="Included. Without it, up to now.")


class Packs(Readable):
    """Your own, newest first."""

    topic = "Audit"
    nouns = ("evidence pack", "evidence packs")
    queryset = Pack.objects.none()
    serializer_class = PackSerializer
    body = PackRequestSerializer
    ordering = ("-requested_at", "id")
    scopes = {"create": [Scope.READ]}

    def get_queryset(self) -> QuerySet[Pack]:
        return queries.own_packs(self.actor)

    @extend_schema(responses={HTTPStatus.CREATED.value: PackSerializer})
    def create(self, request: Request) -> Response:
        """Ask for an evidence pack of a fund, a period or one instruction.

        A worker makes it, in the language of this request. Read it until it is `ready`.
        """
        return self.created(packs.request_pack(actor=self.actor, **self.read_body()))

    @extend_schema(responses=FILE_CONTENT)
    @reading()
    def content(self, request: Request, pk: UUID) -> FileResponse:
        """Download a pack that is ready."""
        return packs.download(actor=self.actor, pack_id=pk)
