"""Lists, deposits and consents, which are all confirmed and removed alike."""

from datetime import datetime
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from common.api import filters
from common.api.fields import (
    AmountField,
    DateField,
    EnumField,
    InstantField,
    Output,
    ReasonSerializer,
    TextField,
)
from common.text import NAME_LIMIT, REASON_LIMIT, REFERENCE_LIMIT
from funds.api.resources import Readable, step
from funds.api.serializers import InFundSerializer, PersonSerializer
from funds.rules.vocabulary import Scope
from supervision.models import Consent, Deposit, Entry, Listing
from supervision.queries import entries as queries
from supervision.rules.caps import DepositType
from supervision.rules.lists import ListKind, Party, Standing
from supervision.services import deciding, proposing


class NewListingSerializer(InFundSerializer):
    list_kind = EnumField(ListKind)
    name = TextField(NAME_LIMIT)
    licensed = serializers.BooleanField(required=False, help_text="A bank's custody licence.")


class NewDepositSerializer(InFundSerializer):
    name = TextField(NAME_LIMIT, help_text="The bank, as the fund's list names it.")
    amount = AmountField()
    deposit_type = EnumField(DepositType)
    placed_date = DateField()
    maturity_date = DateField(required=False)
    reference = TextField(REFERENCE_LIMIT, help_text="The number of the deposit confirmation.")


class NewConsentSerializer(InFundSerializer):
    name = TextField(NAME_LIMIT, help_text="A name on the list of related parties.")
    amount = AmountField(help_text="The most that may be paid under it, in all.")
    last_date = DateField()
    purpose = TextField(REASON_LIMIT, lines=True)


class DatedSerializer(Output):
    id = serializers.UUIDField()
    fund = serializers.CharField(source="fund.code")
    name = serializers.CharField()
    standing = EnumField(Standing)
    proposed_by = PersonSerializer(allow_null=True)
    proposed_at = InstantField()
    confirmed_by = PersonSerializer(allow_null=True)
    confirmed_at = InstantField(allow_null=True, help_text="It is in force from then.")
    removal_asked_by = PersonSerializer(allow_null=True)
    removal_reason = serializers.CharField()
    removed_by = PersonSerializer(allow_null=True)
    removed_at = InstantField(allow_null=True)


class ListingSerializer(DatedSerializer):
    list_kind = EnumField(ListKind)
    licensed = serializers.BooleanField()


class DepositSerializer(DatedSerializer):
    amount = AmountField()
    deposit_type = EnumField(DepositType)
    placed_date = DateField()
    maturity_date = DateField(allow_null=True)
    reference = serializers.CharField()
    instruction = serializers.UUIDField(source="instruction_id", allow_null=True)


class ConsentSerializer(DatedSerializer):
    amount = AmountField()
    last_date = DateField()
    purpose = serializers.CharField()


class DatedFilters(filters.Filters):
    fund = filters.text("fund__code")
    at = filters.InstantFilter(method="in_force_at", help_text="Only what was in force then.")

    def in_force_at(self, rows: QuerySet[Any], name: str, value: datetime) -> QuerySet[Any]:
        return queries.in_force_at(rows, value)


class ListingFilters(DatedFilters):
    list_kind = filters.any_of(ListKind)


class _Entries(Readable):
    topic = "Supervision"
    model: type[Entry]
    filterset_class = DatedFilters
    ordering = ("proposed_at", "id")
    scopes = {"create": [Scope.PREPARE]}

    def get_queryset(self) -> QuerySet[Any]:
        return queries.visible(self.model, self.actor)

    @step(None, Scope.OPERATE)
    def confirm(self, request: Request, pk: UUID) -> Response:
        """Put it in force, as an operator who did not propose it."""
        return self.answer(deciding.confirm(self.model, actor=self.actor, ids=[pk])[0])

    @step(ReasonSerializer, Scope.PREPARE, Scope.OPERATE)
    def remove(self, request: Request, pk: UUID) -> Response:
        """Remove it, or drop its proposal.

        For a confirmed related party or deposit this only asks, since it would loosen a check.
        """
        body = self.read_body()
        return self.answer(deciding.remove(self.model, actor=self.actor, entry_id=pk, **body))


class _RemovedByTwo(_Entries):
    @step(None, Scope.OPERATE)
    def confirm_removal(self, request: Request, pk: UUID) -> Response:
        """Confirm a removal that somebody else asked for."""
        return self.answer(deciding.confirm_removal(self.model, actor=self.actor, entry_id=pk))

    @step(ReasonSerializer, Scope.PREPARE, Scope.OPERATE)
    def keep(self, request: Request, pk: UUID) -> Response:
        """Withdraw or refuse a request for removal."""
        body = self.read_body()
        return self.answer(deciding.keep(self.model, actor=self.actor, entry_id=pk, **body))


class Listings(_RemovedByTwo):
    model = Listing
    nouns = ("listed name", "counterparties, deposit banks and related parties")
    queryset = Listing.objects.none()
    serializer_class = ListingSerializer
    filterset_class = ListingFilters
    body = NewListingSerializer

    def create(self, request: Request) -> Response:
        """Propose a name for one of a fund's lists."""
        body = self.read_body()
        codes, parties = [body.pop("fund_code")], [Party(**body)]
        (listing,) = proposing.propose_names(actor=self.actor, fund_codes=codes, parties=parties)
        return self.created(listing)


class Deposits(_RemovedByTwo):
    model = Deposit
    nouns = ("deposit", "placed deposits")
    queryset = Deposit.objects.none()
    serializer_class = DepositSerializer
    body = NewDepositSerializer
    scopes = {"create": [Scope.PREPARE, Scope.OPERATE]}

    def create(self, request: Request) -> Response:
        """Enter a deposit that was placed without an instruction in the portal."""
        return self.created(proposing.enter_deposit(actor=self.actor, **self.read_body()))


class Consents(_Entries):
    model = Consent
    nouns = ("consent", "consents to related-party payments")
    queryset = Consent.objects.none()
    serializer_class = ConsentSerializer
    body = NewConsentSerializer

    def create(self, request: Request) -> Response:
        """Ask for the custodian's consent to pay a related party."""
        return self.created(proposing.ask_consent(actor=self.actor, **self.read_body()))
