from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounting.rules.settlement import parse_part
from common.api import filters
from common.api.fields import (
    AmountField,
    Input,
    InstantField,
    ListField,
    NumberField,
    Output,
    ReasonSerializer,
    TextField,
    as_field_error,
)
from common.bank_details import ACCOUNT_LIMIT
from common.text import REASON_LIMIT, REFERENCE_LIMIT
from funds.api.resources import Readable, listing, step
from funds.api.serializers import PersonSerializer
from funds.rules.vocabulary import Scope
from recovery import queries
from recovery.models import Pause
from recovery.queries import Checklist
from recovery.refusals import GIVEN_TWICE
from recovery.services import finding, resuming
from recovery.services.finding import LARGEST_BATCH

MOST_ACCOUNTS = 100


class BalanceField(AmountField):
    """An amount that may be zero."""

    def to_internal_value(self, data: Any) -> Decimal:
        with as_field_error():
            return parse_part(data) if isinstance(data, str) else super().to_internal_value(data)


class PaidAtBankSerializer(Input):
    instruction = serializers.UUIDField()
    bank_reference = TextField(REFERENCE_LIMIT)


class FoundPaymentsSerializer(Input):
    payments = ListField(PaidAtBankSerializer(), LARGEST_BATCH)
    evidence = TextField(REASON_LIMIT, lines=True)


class FoundPaymentIdsSerializer(Input):
    payment_ids = ListField(serializers.UUIDField(), LARGEST_BATCH)


class DeclinedPaymentsSerializer(FoundPaymentIdsSerializer, ReasonSerializer):
    pass


class BankBalanceSerializer(Input):
    account = NumberField(ACCOUNT_LIMIT)
    balance = BalanceField()


class BankBalancesSerializer(Input):
    balances = ListField(BankBalanceSerializer(), MOST_ACCOUNTS, help_text="At the bank, now.")
    evidence = TextField(REASON_LIMIT, lines=True)


class FoundPaymentSerializer(Output):
    id = serializers.UUIDField()
    instruction = serializers.UUIDField(source="instruction_id")
    number = serializers.CharField(source="instruction.number")
    amount = AmountField(source="instruction.amount")
    bank_reference = serializers.CharField()
    evidence = serializers.CharField()
    recorded_by = PersonSerializer()
    recorded_at = InstantField()
    approved = serializers.BooleanField(allow_null=True, help_text="Null while it waits.")
    decided_by = PersonSerializer(allow_null=True)


class PauseSerializer(Output):
    id = serializers.UUIDField()
    fund = serializers.CharField(source="fund.code")
    backup_at = InstantField(help_text="Whatever was done after this must be done again.")
    restored_at = InstantField()
    reconciled_by = PersonSerializer(allow_null=True)
    reconciled_at = InstantField(allow_null=True)
    resumed_by = PersonSerializer(allow_null=True)
    resumed_at = InstantField(allow_null=True)


class PauseFilters(filters.Filters):
    fund = filters.text("fund__code")


class Pauses(Readable):
    topic = "After a restore"
    nouns = ("pause of payments", "pauses of payments")
    queryset = Pause.objects.none()
    serializer_class = PauseSerializer
    filterset_class = PauseFilters
    ordering = ("-restored_at", "id")

    def get_queryset(self) -> QuerySet[Pause]:
        return queries.visible(self.actor)

    @listing(FoundPaymentSerializer, "recorded_at", "id")
    def payments(self, request: Request, pk: UUID) -> Response:
        """List the payments recorded as made after the backup."""
        return self.page(Checklist(queries.get(self.actor, pk)).found)

    @step(FoundPaymentsSerializer, Scope.OPERATE)
    def record_payments(self, request: Request, pk: UUID) -> Response:
        """Record that the bank has paid instructions which the books show as unpaid."""
        body = self.read_body()
        references = _keyed(body.pop("payments"), "instruction", "bank_reference")
        return self.answer(
            finding.record(actor=self.actor, pause_id=pk, bank_references=references, **body)
        )

    @step(FoundPaymentIdsSerializer, Scope.OPERATE)
    def approve_payments(self, request: Request, pk: UUID) -> Response:
        """Post another operator's recorded payments. Nothing is sent to the bank."""
        return self.answer(finding.approve(actor=self.actor, pause_id=pk, **self.read_body()))

    @step(DeclinedPaymentsSerializer, Scope.OPERATE)
    def decline_payments(self, request: Request, pk: UUID) -> Response:
        """Decline recorded payments. Their instructions stay unpaid."""
        return self.answer(finding.decline(actor=self.actor, pause_id=pk, **self.read_body()))

    @step(BankBalancesSerializer, Scope.OPERATE)
    def reconcile(self, request: Request, pk: UUID) -> Response:
        """State the bank's balances, which must equal the books."""
        return self.answer(resuming.reconcile(actor=self.actor, pause_id=pk, **self._balances()))

    @step(BankBalancesSerializer, Scope.OPERATE)
    def resume(self, request: Request, pk: UUID) -> Response:
        """State them again as a second operator, which resumes the fund's payments."""
        return self.answer(resuming.resume(actor=self.actor, pause_id=pk, **self._balances()))

    def _balances(self) -> dict[str, Any]:
        body = self.read_body()
        return {**body, "balances": _keyed(body["balances"], "account", "balance")}


def _keyed(rows: list[dict[str, Any]], key: str, value: str) -> dict[Any, Any]:
    keyed = {row[key]: row[value] for row in rows}
    if len(keyed) < len(rows):
        raise GIVEN_TWICE(field=key)
    return keyed
