from uuid import UUID

from django.db.models import QuerySet
from rest_framework import mixins
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.fields import ReasonSerializer, request_key
from common.phrases import translatable as _
from common.refusals import conflict
from funds.api.resources import Readable, Resource, creating, listing, reading, step
from funds.api.views import ByFundCode
from funds.queries import get_fund, visible_funds
from funds.rules.vocabulary import Scope
from ledger import queries
from ledger.api import serializers
from ledger.models import CashRequest, Entry, ExpectedReceipt
from ledger.rules import RequestKind
from ledger.services import requests

NOT_AS_ENTERED = conflict(
    "not_as_entered", _("This differs from what the first operator entered. Nothing was approved.")
)


class FundCash(ByFundCode):
    @reading(serializers.BalanceSerializer)
    def balance(self, request: Request, code: str) -> Response:
        """Read the balance of all the fund's accounts together."""
        fund = self.get_object()
        return self.answer(queries.balances([fund])[fund.pk])

    @listing(serializers.AccountSerializer, "id")
    def accounts(self, request: Request, code: str) -> Response:
        """List the fund's cash accounts, each with its balance."""
        return self.page(self.get_object().accounts.all())


class Entries(mixins.ListModelMixin, Resource):
    topic = "Funds"
    nouns = ("ledger entry", "the fund's ledger entries, newest first")
    queryset = Entry.objects.none()
    serializer_class = serializers.EntrySerializer
    filterset_class = serializers.EntryFilters

    def get_queryset(self) -> QuerySet[Entry]:
        return queries.entries_of(get_fund(self.actor, self.kwargs["code"]))


class ExpectedReceipts(mixins.ListModelMixin, Resource):
    topic = "Funds"
    nouns = ("expected receipt", "the receipts that are still expected, soonest first")
    queryset = ExpectedReceipt.objects.none()
    serializer_class = serializers.ExpectedReceiptSerializer
    filterset_class = serializers.ExpectedReceiptFilters
    ordering = ("due_at", "id")

    def get_queryset(self) -> QuerySet[ExpectedReceipt]:
        return queries.open_expected(visible_funds(self.actor))


class Movements(Readable):
    kind: RequestKind
    topic = "Cash entered by hand"
    queryset = CashRequest.objects.none()
    serializer_class = serializers.MovementSerializer
    filterset_class = serializers.MovementFilters
    ordering = ("-entered_at", "id")
    body = serializers.NewMovementSerializer
    scopes = {"create": [Scope.OPERATE]}

    def get_queryset(self) -> QuerySet[CashRequest]:
        return queries.visible_requests(self.actor).filter(kind=self.kind)

    @creating(serializers.MovementSerializer)
    def create(self, request: Request) -> Response:
        """Enter one. It counts once a second operator approves it."""
        body, key = self.read_body(), request_key(request)
        return self.created(
            requests.enter(actor=self.actor, kind=self.kind, request_key=key, **body)
        )

    @step(serializers.ApprovalSerializer, Scope.OPERATE)
    def approve(self, request: Request, pk: UUID) -> Response:
        """Approve another operator's entry."""
        entered = self.get_object()  # its content never changes, so no lock is needed to compare
        facts = {**vars(entered), "fund": entered.account.fund.code}
        body = self.read_body()
        is_separate = body.pop("is_separate", False)
        for name, expected in body.items():
            if expected and expected != facts[name]:
                raise NOT_AS_ENTERED(field=name)
        return self.answer(
            requests.approve(actor=self.actor, request_id=pk, is_separate=is_separate)
        )

    @step(ReasonSerializer, Scope.OPERATE)
    def decline(self, request: Request, pk: UUID) -> Response:
        """Decline an entry, or take back your own."""
        entered, body = self.get_object(), self.read_body()
        return self.answer(requests.decline(actor=self.actor, request_id=entered.pk, **body))


class Receipts(Movements):
    kind = RequestKind.RECEIPT
    nouns = ("receipt", "receipts")


class Freezes(Movements):
    kind = RequestKind.FREEZE
    nouns = ("freeze", "freezes")


class Unfreezes(Movements):
    kind = RequestKind.UNFREEZE
    nouns = ("lifting of a freeze", "liftings of freezes")


class Charges(Movements):
    kind = RequestKind.CHARGE
    nouns = ("bank charge", "bank charges")
