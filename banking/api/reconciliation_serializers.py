import django_filters
from rest_framework import serializers

from banking.rules.reconciliation import Basis, Origin, Problem, Standing
from banking.services.breaks import LARGEST_MATCH
from common.api import filters
from common.api.fields import (
    AmountField,
    DateField,
    EnumField,
    Input,
    InstantField,
    ListField,
    NumberField,
    Output,
    ReasonSerializer,
    TextField,
)
from common.bank_details import ACCOUNT_LIMIT
from funds.api.serializers import PersonSerializer

_LARGEST_ID = 2**63 - 1


class _OfAccount(Output):
    id = serializers.IntegerField()
    fund = serializers.CharField(source="account.fund.code")
    account = serializers.CharField(source="account.number")


class _AccountFilters(filters.Filters):
    fund = filters.text("account__fund__code")
    account = filters.text("account__number")


class StatementUploadSerializer(Input):
    file = serializers.FileField(help_text="camt.053, MT940 or a bank's table, of at most 20 MB.")
    account = NumberField(ACCOUNT_LIMIT, required=False, help_text="If the file names none.")
    date = DateField(required=False, help_text="For a table with no lines.")


class StatementSerializer(_OfAccount):
    first_date = DateField()
    last_date = DateField()
    opening = AmountField()
    closing = AmountField()
    line_count = serializers.IntegerField()
    new_count = serializers.IntegerField(help_text="Lines that no earlier statement had.")
    sha256 = serializers.CharField(source="file.sha256")
    imported_by = PersonSerializer()
    imported_at = InstantField()
    withdrawn_at = InstantField(allow_null=True)
    reason = serializers.CharField(help_text="Why it was withdrawn.")


class ImportedStatementsSerializer(Output):
    statements = StatementSerializer(many=True)
    is_repeat = serializers.BooleanField(help_text="The same file was imported before.")


class StatementFilters(_AccountFilters):
    since = filters.DateFilter("last_date", "gte")
    until = filters.DateFilter("first_date", "lte")


class SignOffSerializer(Output):
    by = PersonSerializer()
    at = InstantField()


class ReconciliationDaySerializer(_OfAccount):
    date = DateField()
    standing = EnumField(Standing)
    bank_opening = AmountField()
    bank_closing = AmountField()
    book_opening = AmountField()
    book_closing = AmountField()
    difference = AmountField(help_text="The bank's closing balance less the books'.")
    line_count = serializers.IntegerField()
    matched_count = serializers.IntegerField()
    break_count = serializers.IntegerField(help_text="Unresolved, and dated on this day.")
    digest = serializers.CharField(help_text="Stands for these figures. Send it to sign off.")
    custodian_sign_off = SignOffSerializer(allow_null=True)
    manager_sign_off = SignOffSerializer(allow_null=True)
    reopened_at = InstantField(allow_null=True)


class DayFilters(_AccountFilters):
    since = filters.DateFilter("date", "gte")
    until = filters.DateFilter("date", "lte")


class SeenDaySerializer(Input):
    digest = TextField(64)


class MatchSerializer(Output):
    id = serializers.IntegerField()
    basis = EnumField(Basis)
    by = PersonSerializer(allow_null=True)
    at = InstantField()
    reason = serializers.CharField()


class ReconciliationItemSerializer(_OfAccount):
    origin = EnumField(Origin)
    date = DateField()
    amount = AmountField(help_text="Money out is negative.")
    number = serializers.CharField(help_text="The end-to-end id: an instruction's number.")
    reference = serializers.CharField(help_text="The bank's.")
    counterparty_name = serializers.CharField()
    counterparty_account = serializers.CharField()
    description = serializers.CharField()
    match = MatchSerializer(allow_null=True)
    problem = EnumField(Problem, allow_blank=True)
    is_unresolved = serializers.BooleanField()
    explanation = serializers.CharField()
    counterpart_id = serializers.IntegerField(
        allow_null=True, help_text="The book entry whose amount differs."
    )
    instruction_id = serializers.UUIDField(allow_null=True)
    proposal = serializers.CharField(help_text="`receipt`, `charge` or empty.")
    expected_id = serializers.UUIDField(allow_null=True, help_text="The expected receipt it fits.")
    request_id = serializers.UUIDField(
        allow_null=True, help_text="The receipt or charge that was entered from it."
    )


class ItemFilters(DayFilters):
    origin = filters.any_of(Origin)
    problem = filters.any_of(Problem)
    unmatched = django_filters.BooleanFilter("match", "isnull")


class MatchByHandSerializer(ReasonSerializer):
    others = ListField(
        serializers.IntegerField(min_value=1, max_value=_LARGEST_ID),
        LARGEST_MATCH,
        help_text="The ids of the items to match this one with.",
    )
