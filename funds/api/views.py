from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.request import Request
from rest_framework.response import Response

from audit.api import EventFilters, EventSerializer
from audit.models import Event
from audit.queries import events_in
from common import clock
from funds import queries
from funds.api import serializers
from funds.api.resources import Readable, Resource, reading
from funds.models import Fund
from funds.rules.timing import deadlines
from funds.rules.vocabulary import Role
from funds.services.work import require_role


class Caller(Resource):
    topic = "You"

    @reading(serializers.CallerSerializer, detail=False)
    def me(self, request: Request) -> Response:
        """Say whom this token acts as, and with which scopes."""
        return self.answer(request.auth)


class ByFundCode(Resource):
    topic = "Funds"
    queryset = Fund.objects.none()
    lookup_field = "code"
    lookup_value_converter = "str"

    def get_queryset(self) -> QuerySet[Fund]:
        return queries.visible_funds(self.actor).select_related("manager")


class Funds(ByFundCode, Readable):
    nouns = ("fund", "funds")
    serializer_class = serializers.FundSerializer
    ordering = ("code",)

    @reading(serializers.TermsSerializer)
    def terms(self, request: Request, code: str) -> Response:
        """Read the terms in force."""
        return self.answer(self.get_object().terms_version)


class Timing(Resource):
    topic = "Funds"

    @extend_schema(parameters=[serializers.TimingQuerySerializer])
    @reading(serializers.TimingSerializer, detail=False)
    def timing(self, request: Request) -> Response:
        """Preview the target, cut-off and verdict of a payment.

        It is judged under today's terms, and both dates may be in the past.
        """
        asked = self.read_query(serializers.TimingQuerySerializer)
        terms = queries.get_fund(self.actor, asked["fund_code"]).terms
        calendar = queries.calendar(terms.calendar)
        due = deadlines(
            terms, calendar, asked["kind"], asked["payment_date"], asked.get("arrive_by")
        )
        verdict = due.verdict(asked.get("received_at") or clock.now())
        return self.answer({"verdict": verdict, "target": due.target, "cutoff": due.cutoff})


class Events(mixins.ListModelMixin, Resource):
    """Newest first, for the auditor of the funds. Others read an instruction's own trail."""

    topic = "Audit"
    nouns = ("audit event", "audit events")
    queryset = Event.objects.none()
    serializer_class = EventSerializer
    filterset_class = EventFilters

    def get_queryset(self) -> QuerySet[Event]:
        # A fund's chain holds confidential notices, and drafts that the manager has not sent.
        require_role(self.actor, Role.AUDITOR)
        return events_in(queries.visible_chains(self.actor))
