"""Request bodies and filters."""

from dataclasses import fields, replace
from typing import Any

import django_filters
from django.db.models import QuerySet
from rest_framework import serializers

from authorizations.rules.authority import SigningRole
from common.api import filters
from common.api.fields import (
    AmountField,
    BankDetailsSerializer,
    DateField,
    EnumField,
    Input,
    InstantField,
    ListField,
    NumberField,
    ReasonSerializer,
    TextField,
    TimeOfDayField,
)
from common.bank_details import ACCOUNT_LIMIT
from common.text import NAME_LIMIT, REASON_LIMIT, REFERENCE_LIMIT
from funds.api.files import FileHandleField
from funds.api.serializers import USERNAME_LIMIT, InFundSerializer
from funds.rules.vocabulary import Kind
from instructions.models import Instruction
from instructions.models.records import MESSAGE_LIMIT
from instructions.queries import search
from instructions.rules import content as limits
from instructions.rules.content import Content, FeeType, check_words
from instructions.rules.states import BankOutcome, Channel, State
from instructions.services.drafting import as_attachment
from instructions.services.keying import MOST_SIGNERS
from instructions.services.paying import PHONE_LIMIT
from supervision.rules.caps import DepositType

DIGEST_LIMIT = 100


class ContentSerializer(BankDetailsSerializer):
    kind = EnumField(Kind)
    amount = AmountField()
    payment_date = DateField()
    purpose = TextField(limits.PURPOSE_LIMIT)
    amount_in_words = TextField(
        limits.WORDS_LIMIT, required=False, help_text="If given, it must spell the amount."
    )
    account = NumberField(ACCOUNT_LIMIT, required=False, help_text="The main one, unless given.")
    arrive_by = TimeOfDayField(required=False)
    remark = TextField(limits.REMARK_LIMIT, required=False, trim_whitespace=False)
    priority = serializers.IntegerField(required=False, help_text="From 1 (first) to 99.")
    reference = TextField(REFERENCE_LIMIT, required=False, help_text="Your own reference.")
    fee_type = EnumField(FeeType, required=False, allow_blank=True)
    fee_month = TextField(7, required=False, help_text="On a `fee`: such as 2026-11.")
    share_class = TextField(limits.SHARE_CLASS_LIMIT, required=False)
    trade_number = TextField(
        REFERENCE_LIMIT, required=False, help_text="On a `t0_settlement` or an `interbank`."
    )
    counterparty = TextField(
        NAME_LIMIT, required=False, help_text="Or the deposit bank. The payee, unless given."
    )
    trade_date = DateField(required=False, help_text="On an `interbank` or an `investment`.")
    deposit_type = EnumField(DepositType, required=False, allow_blank=True)
    maturity_date = DateField(required=False, help_text="On a `deposit`.")
    attachments = ListField(
        FileHandleField(), limits.MOST_ATTACHMENTS, required=False, help_text="File handles."
    )


def take_content(body: dict[str, Any], earlier: Content | None = None) -> Content:
    """Remove the elements from a validated body. Those left out stay as in `earlier`."""
    values = {each.name: body.pop(each.name) for each in fields(Content) if each.name in body}
    if "attachments" in values:
        values["attachments"] = tuple(map(as_attachment, dict.fromkeys(values["attachments"])))
    content = replace(earlier, **values) if earlier else Content(**values)
    if words := body.pop("amount_in_words", ""):
        check_words(words, content.amount)
    return content


class NewInstructionSerializer(InFundSerializer, ContentSerializer):
    pass


class PaperSignerSerializer(Input):
    username = TextField(USERNAME_LIMIT)
    role = EnumField(SigningRole)


class KeyedSerializer(NewInstructionSerializer):
    scan = FileHandleField(help_text="The handle of the scan, which becomes the first attachment.")
    arrived_at = InstantField()


class PaperSerializer(KeyedSerializer):
    amount_in_words = None  # type: ignore[assignment]
    words_on_paper = TextField(limits.WORDS_LIMIT, help_text="As written, right or wrong.")
    signers = ListField(PaperSignerSerializer(), MOST_SIGNERS)


class ClearingSerializer(KeyedSerializer):
    kind = serializers.ChoiceField([Kind.CLEARING.value], required=False)  # type: ignore[assignment]


class SeenSerializer(Input):
    digest = TextField(DIGEST_LIMIT, help_text="As you read it. If it has changed, that is a 409.")


class ReasonedSerializer(SeenSerializer, ReasonSerializer):
    pass


class EditSerializer(SeenSerializer, ContentSerializer):
    """An element that is left out stays as it is. Null empties an optional one."""

    def get_fields(self) -> dict[str, serializers.Field[Any, Any, Any, Any]]:
        found = super().get_fields()
        for name in ContentSerializer._declared_fields:
            found[name].required = False
        return found


class AmendmentSerializer(EditSerializer, ReasonSerializer):
    """Give the elements that differ from the original's."""


class AcceptanceSerializer(ReasonedSerializer):
    reasons_digest = TextField(
        DIGEST_LIMIT,
        required=False,
        source="reasons_seen",
        help_text="As you read it, so that a reason which arose since is not accepted unseen.",
    )


class ConfirmationSerializer(SeenSerializer):
    """With `contact` and `phone`, it records the call-back too. Paper always needs one."""

    contact = TextField(NAME_LIMIT, required=False)
    phone = TextField(PHONE_LIMIT, required=False)


class PaymentSerializer(SeenSerializer):
    bank_reference = TextField(REFERENCE_LIMIT)


class SealCheckSerializer(SeenSerializer):
    agrees = serializers.DictField(
        child=serializers.BooleanField(), help_text="An answer for each comparison, by its name."
    )
    note = TextField(REASON_LIMIT, lines=True, required=False, help_text="Needed if one differs.")


class NewQuerySerializer(SeenSerializer):
    text = TextField(REASON_LIMIT, lines=True)
    suspends = serializers.BooleanField(required=False)
    wants_documents = serializers.BooleanField(required=False)
    reply_by = InstantField(required=False)


class ReplySerializer(SeenSerializer):
    text = TextField(MESSAGE_LIMIT, lines=True)
    file = FileHandleField(required=False)


class QueryClosingSerializer(ReasonedSerializer):
    query = serializers.UUIDField(source="query_id")


class NewDeclarationSerializer(SeenSerializer):
    outcome = EnumField(BankOutcome)
    evidence = TextField(REASON_LIMIT, lines=True)
    bank_reference = TextField(REFERENCE_LIMIT, required=False, help_text="Unless it failed.")
    file = FileHandleField(required=False)


class DeclarationApprovalSerializer(SeenSerializer):
    declaration = serializers.UUIDField(source="declaration_id")


class DeclarationDecliningSerializer(DeclarationApprovalSerializer, ReasonSerializer):
    pass


class NewTemplateSerializer(Input):
    instruction = serializers.UUIDField(source="instruction_id")
    name = TextField(NAME_LIMIT)


class TemplateFilters(filters.Filters):
    fund = filters.text("fund__code")


class InstructionFilters(filters.Filters):
    fund = filters.text("fund__code")
    state = filters.any_of(State)
    kind = filters.any_of(Kind)
    channel = filters.any_of(Channel)
    import_id = django_filters.UUIDFilter("imported__source", help_text="Those that it made.")
    number = filters.text()
    reference = filters.text()
    payment_date = filters.DateFilter()
    date_from = filters.DateFilter("payment_date", "gte", help_text="The earliest payment date.")
    date_to = filters.DateFilter("payment_date", "lte", help_text="The latest payment date.")
    text = filters.text(
        method="matching",
        help_text="Part of the number, payee or purpose; or a whole account or reference.",
    )

    def matching(self, rows: QuerySet[Instruction], name: str, value: str) -> QuerySet[Instruction]:
        return search.matching(rows, value)
