from rest_framework import serializers

from common.api import filters
from common.api.fields import (
    AmountField,
    EnumField,
    Input,
    InstantField,
    NumberField,
    Output,
    TextField,
)
from common.bank_details import ACCOUNT_LIMIT
from common.text import REFERENCE_LIMIT
from funds.api.serializers import CODE_LIMIT, InFundSerializer, PersonSerializer
from ledger.models import NOTE_LIMIT
from ledger.rules import EntryKind, RequestKind, RequestState


class BalanceSerializer(Output):
    book = AmountField()
    frozen = AmountField()
    reserved = AmountField()
    available = AmountField()


class AccountSerializer(Output):
    number = serializers.CharField()
    name = serializers.CharField()
    bank = serializers.CharField()
    is_main = serializers.BooleanField()
    balance = BalanceSerializer()


class EntrySerializer(Output):
    account = serializers.CharField(source="account.number")
    kind = EnumField(EntryKind)
    amount = AmountField(help_text="Money out is negative.")
    balance_after = AmountField()
    at = InstantField()
    reference = serializers.CharField()
    description = serializers.CharField()
    source_id = serializers.UUIDField(
        source="source", help_text="The instruction, receipt or charge that caused it."
    )


class EntryFilters(filters.Filters):
    account = filters.text("account__number")
    kind = filters.any_of(EntryKind)
    since = filters.InstantFilter("at", "gte")
    before = filters.InstantFilter("at", "lt")


class NewMovementSerializer(InFundSerializer):
    amount = AmountField()
    reference = TextField(REFERENCE_LIMIT)
    account = NumberField(ACCOUNT_LIMIT, required=False, help_text="The main one, unless given.")
    note = TextField(NOTE_LIMIT, required=False)


class ApprovalSerializer(Input):
    """What the approver takes it to be. Whatever is given must agree with what was entered."""

    fund = TextField(CODE_LIMIT, required=False)
    amount = AmountField(required=False)
    reference = TextField(REFERENCE_LIMIT, required=False)
    is_separate = serializers.BooleanField(
        required=False,
        help_text="Your word that a bank line or entry of the same amount was other money.",
    )


class MovementSerializer(Output):
    id = serializers.UUIDField()
    fund = serializers.CharField(source="account.fund.code")
    account = serializers.CharField(source="account.number")
    kind = EnumField(RequestKind)
    amount = AmountField()
    reference = serializers.CharField()
    note = serializers.CharField()
    from_statement = serializers.BooleanField()
    state = EnumField(RequestState)
    entered_by = PersonSerializer()
    entered_at = InstantField()
    decided_by = PersonSerializer(allow_null=True)
    decided_at = InstantField(allow_null=True)
    reason = serializers.CharField(help_text="Why it was declined.")


class MovementFilters(filters.Filters):
    fund = filters.text("account__fund__code")
    state = filters.any_of(RequestState)
    reference = filters.text()


class ExpectedReceiptSerializer(Output):
    id = serializers.UUIDField()
    fund = serializers.CharField(source="account.fund.code")
    account = serializers.CharField(source="account.number")
    amount = AmountField()
    due_at = InstantField()
    reference = serializers.CharField()
    description = serializers.CharField()


class ExpectedReceiptFilters(filters.Filters):
    fund = filters.text("account__fund__code")
    due_before = filters.InstantFilter("due_at", "lt")
