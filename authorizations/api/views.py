from typing import Any
from uuid import UUID

from django.db.models import Prefetch, QuerySet
from django.http import FileResponse
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from authorizations import queries, refusals
from authorizations.api import serializers
from authorizations.models import Mandate, Notice, Signatory
from authorizations.rules.authority import Tier
from authorizations.rules.effect import effective_time
from authorizations.services import confirming, preparing, specimens, suspending
from authorizations.services.preparing import Appointment, NoticeContent
from common import clock
from common.api.fields import ReasonSerializer, request_key
from common.business_time import business_date
from common.files import serve_file
from common.refusals import NOT_FOUND
from funds.api.resources import FILE_CONTENT, Readable, Resource, creating, reading, step
from funds.queries import get_fund, one, staff_of, visible_funds
from funds.rules.vocabulary import Scope

TOPIC = "Authorization notices"


class Notices(Readable):
    """Notices are confidential. Staff who cannot sign see only their own undecided ones."""

    topic = TOPIC
    nouns = ("notice", "notices")
    queryset = Notice.objects.none()
    serializer_class = serializers.NoticeSerializer
    filterset_class = serializers.NoticeFilters
    ordering = ("-prepared_at", "-number")
    body = serializers.NewNoticeSerializer
    scopes = {"create": [Scope.PREPARE]}

    def get_queryset(self) -> QuerySet[Notice]:
        return self._in_full(queries.visible_notices(self.actor))

    def _in_full(self, notices: QuerySet[Notice]) -> QuerySet[Notice]:
        # An auditor may audit only some of the funds that a notice covers.
        funds = visible_funds(self.actor)
        mandates = Mandate.objects.filter(fund__in=funds).select_related("fund").order_by("id")
        people = ("prepared_by", "sent_by", "called_by", "confirmed_by")
        files = ("seal", "scan", "power_of_attorney")
        return notices.select_related("manager", *people, *files).prefetch_related(
            Prefetch("signatories", Signatory.objects.select_related("user", "specimen")),
            Prefetch("funds", funds, to_attr="visible_funds"),
            Prefetch("mandates", mandates, to_attr="visible_mandates"),
        )

    def _reloaded(self, notice: Notice) -> Notice:
        """Unscoped, since withdrawing a notice can take it out of its author's sight."""
        return self._in_full(Notice.objects.all()).get(pk=notice.pk)

    @creating(serializers.NoticeSerializer)
    def create(self, request: Request) -> Response:
        """Prepare a notice, for a colleague to send."""
        body = self.read_body()
        revises = body.pop("revises", None)
        body["signatories"] = self._appointments(body["signatories"])
        body["tiers"] = [Tier(**tier) for tier in body["tiers"]]
        notice = preparing.prepare(
            actor=self.actor,
            content=NoticeContent(**body),
            request_key=request_key(request),
            revises=revises,
        )
        return self.created(self._reloaded(notice))

    def _appointments(self, rows: list[dict[str, Any]]) -> list[Appointment]:
        staff = {person.username: person for person in staff_of(self.actor.firm_id)}
        appointments = []
        for row in rows:
            username = row.pop("username")
            if username not in staff:
                raise refusals.NOT_STAFF(field="signatories", person=username)
            appointments.append(Appointment(user=staff[username], **row))
        return appointments

    def _take(self, service: Any, pk: UUID) -> Response:
        notice = service(actor=self.actor, notice_id=pk, **self.read_body())
        return self.answer(self._reloaded(notice))

    @step(None, Scope.SIGN)
    def send(self, request: Request, pk: UUID) -> Response:
        """Send a notice that a colleague prepared."""
        return self._take(preparing.send, pk)

    @step(ReasonSerializer, Scope.PREPARE, Scope.SIGN)
    def withdraw(self, request: Request, pk: UUID) -> Response:
        """Withdraw a notice that is not yet confirmed."""
        return self._take(preparing.withdraw, pk)

    @step(serializers.NoticeCallSerializer, Scope.OPERATE)
    def call_back(self, request: Request, pk: UUID) -> Response:
        """Record the call-back.

        A change is confirmed on a contact of the notice that it replaces.
        """
        return self._take(confirming.record_callback, pk)

    @step(serializers.WaiverSerializer, Scope.OPERATE)
    def confirm(self, request: Request, pk: UUID) -> Response:
        """Confirm a notice that another operator called back."""
        return self._take(confirming.confirm, pk)

    @step(ReasonSerializer, Scope.OPERATE)
    def decline(self, request: Request, pk: UUID) -> Response:
        """Decline a notice."""
        return self._take(confirming.decline, pk)

    @step(serializers.OriginalSerializer, Scope.OPERATE)
    def record_original(self, request: Request, pk: UUID) -> Response:
        """Record that the paper original has arrived."""
        return self._take(confirming.log_original, pk)

    @extend_schema(responses=FILE_CONTENT)
    @reading(url_path="files/<uuid:file_id>")
    def file(self, request: Request, pk: UUID, file_id: UUID) -> FileResponse:
        """Download a specimen, the scan or the power of attorney. Each viewing is logged."""
        return serve_file(specimens.open_file(actor=self.actor, notice_id=pk, file_id=file_id))

    @extend_schema(parameters=[serializers.EffectQuerySerializer])
    @reading(serializers.EffectSerializer, detail=False)
    def effective_time(self, request: Request) -> Response:
        """Preview when a notice would take effect under a fund's terms."""
        asked = self.read_query(serializers.EffectQuerySerializer)
        effective_at = effective_time(
            get_fund(self.actor, asked["fund_code"]).terms.notice_effect,
            confirmed_at=asked["confirmed_at"],
            stated_at=asked.get("stated_at"),
            notice_date=asked.get("notice_date") or business_date(asked["confirmed_at"]),
        )
        return self.answer({"effective_at": effective_at})

    @extend_schema(parameters=[serializers.AuthorityQuerySerializer])
    @reading(serializers.AuthoritySerializer, detail=False)
    def authority(self, request: Request) -> Response:
        """Say who could sign for a fund at an instant."""
        asked = self.read_query(serializers.AuthorityQuerySerializer)
        fund, at = get_fund(self.actor, asked["fund_code"]), asked.get("at") or clock.now()
        if not queries.reads_all_notices(self.actor):
            raise NOT_FOUND()
        authority = queries.Authorities([fund]).at(fund.pk, at)
        if authority is None:
            return self.answer({"at": at, "notice": None, "signatories": [], "suspended": []})
        notice = one(self.get_queryset(), pk=authority.notice_id)
        named = notice.signatories.all()
        suspended = [each for each in named if authority.signers[each.user_id].suspended]
        able = [each for each in named if each not in suspended]
        return self.answer(
            {"at": at, "notice": notice, "signatories": able, "suspended": suspended}
        )


class Suspensions(Resource):
    topic = TOPIC
    serializer_class = serializers.SuspensionSerializer
    body = serializers.NewSuspensionSerializer
    scopes = {"create": [Scope.SIGN, Scope.OPERATE]}

    def create(self, request: Request) -> Response:
        """Suspend a signatory at once, for all the manager's funds.

        Either side may. Only a later notice restores them.
        """
        return self.created(suspending.suspend(actor=self.actor, **self.read_body()))
