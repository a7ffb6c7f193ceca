from collections.abc import Callable
from functools import cached_property
from uuid import UUID

from django.db.models import QuerySet
from django.http import FileResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from authorizations.api.serializers import (
    GrantSerializer,
    NewPaperSerializer,
    NoticeCallSerializer,
)
from authorizations.models import StandingAuthority
from authorizations.queries import standing as queries
from authorizations.rules.content import NoticeState
from authorizations.rules.effect import Span
from authorizations.rules.standing import STANDING_KINDS
from authorizations.services import standing
from common import clock
from common.api import filters
from common.api.fields import (
    AmountField,
    EnumField,
    InstantField,
    ListField,
    ReasonSerializer,
    TextField,
    request_key,
)
from common.files import serve_file
from funds.api.access import caller
from funds.api.resources import FILE_CONTENT, Readable, creating, reading, step
from funds.api.serializers import CODE_LIMIT, PersonSerializer
from funds.queries import visible_funds
from funds.rules.vocabulary import Kind, Scope


class NewStandingAuthoritySerializer(NewPaperSerializer):
    """Each file is named by its `handle`."""

    fund = TextField(CODE_LIMIT, source="fund_code")
    kinds = ListField(EnumField(Kind), len(Kind), help_text=f"Any of: {', '.join(STANDING_KINDS)}.")
    limit = AmountField(help_text="For one payment.")
    monthly_limit = AmountField(required=False, help_text="For the payment dates of one month.")


class StandingAuthoritySerializer(GrantSerializer):
    fund = serializers.CharField(source="fund.code")
    kinds = serializers.ListField(child=EnumField(Kind))
    limit = AmountField()
    monthly_limit = AmountField(allow_null=True)
    effective_at = InstantField(allow_null=True)
    in_force = serializers.SerializerMethodField(help_text="Started, and not ended or replaced.")
    ended_by = PersonSerializer(allow_null=True)
    ended_at = InstantField(allow_null=True)
    ending_reason = serializers.CharField()

    @cached_property
    def _spans(self) -> dict[StandingAuthority, Span]:
        return queries.spans_in([f.pk for f in visible_funds(caller(self.context["request"]))])

    def get_in_force(self, authority: StandingAuthority) -> bool:
        return authority in self._spans and self._spans[authority].covers(clock.now())


class StandingAuthorityFilters(filters.Filters):
    fund = filters.text("fund__code", help_text="A fund's code.")
    state = filters.any_of(NoticeState)


class StandingAuthorities(Readable):
    """They let the portal raise payments without signatures, and are as confidential as notices."""

    topic = "Standing authorities"
    nouns = ("standing authority", "standing authorities")
    queryset = StandingAuthority.objects.none()
    serializer_class = StandingAuthoritySerializer
    filterset_class = StandingAuthorityFilters
    ordering = ("-prepared_at", "-number")
    body = NewStandingAuthoritySerializer
    scopes = {"create": [Scope.PREPARE]}

    def get_queryset(self) -> QuerySet[StandingAuthority]:
        people = ("prepared_by", "sent_by", "called_by", "confirmed_by", "ended_by")
        return queries.visible(self.actor).select_related(*people, "scan", "power_of_attorney")

    @creating(StandingAuthoritySerializer)
    def create(self, request: Request) -> Response:
        """Prepare a standing authority, for a colleague to send."""
        content, key = standing.StandingContent(**self.read_body()), request_key(request)
        return self.created(standing.prepare(actor=self.actor, content=content, request_key=key))

    def _take(self, service: Callable[..., StandingAuthority], pk: UUID) -> Response:
        return self.answer(service(actor=self.actor, authority_id=pk, **self.read_body()))

    @step(None, Scope.SIGN)
    def send(self, request: Request, pk: UUID) -> Response:
        """Send one that a colleague prepared."""
        return self._take(standing.send, pk)

    @step(ReasonSerializer, Scope.PREPARE, Scope.SIGN)
    def withdraw(self, request: Request, pk: UUID) -> Response:
        """Withdraw one that is not yet confirmed."""
        return self._take(standing.withdraw, pk)

    @step(NoticeCallSerializer, Scope.OPERATE)
    def call_back(self, request: Request, pk: UUID) -> Response:
        """Record the call-back, on a contact of the fund's notice in force."""
        return self._take(standing.record_callback, pk)

    @step(None, Scope.OPERATE)
    def confirm(self, request: Request, pk: UUID) -> Response:
        """Confirm one that another operator called back.

        When it starts, it replaces the fund's earlier one.
        """
        return self._take(standing.confirm, pk)

    @step(ReasonSerializer, Scope.OPERATE)
    def decline(self, request: Request, pk: UUID) -> Response:
        """Decline a standing authority."""
        return self._take(standing.decline, pk)

    @step(ReasonSerializer, Scope.SIGN, Scope.OPERATE)
    def end(self, request: Request, pk: UUID) -> Response:
        """End a confirmed one at once.

        Either side may. Its unpaid instructions are held with `authority_changed`.
        """
        return self._take(standing.end, pk)

    @extend_schema(responses=FILE_CONTENT)
    @reading(url_path="files/<uuid:file_id>")
    def file(self, request: Request, pk: UUID, file_id: UUID) -> FileResponse:
        """Download the scan or the power of attorney. Each viewing is logged."""
        return serve_file(standing.open_file(actor=self.actor, authority_id=pk, file_id=file_id))
