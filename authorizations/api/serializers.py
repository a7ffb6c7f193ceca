from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from authorizations.models import Notice
from authorizations.rules import content as limits
from authorizations.rules.authority import SigningRole
from authorizations.rules.content import ADDRESS_LIMIT, NoticeState
from common.api import filters
from common.api.fields import (
    AmountField,
    DateField,
    EnumField,
    Input,
    InstantField,
    ListField,
    Output,
    ReasonSerializer,
    TextField,
)
from common.text import NAME_LIMIT, REASON_LIMIT
from funds.api.access import caller
from funds.api.files import FileHandleField, FileSerializer, Use
from funds.api.serializers import CODE_LIMIT, USERNAME_LIMIT, InFundSerializer, PersonSerializer
from funds.queries import visible_funds
from funds.rules.vocabulary import Kind

MOST_FUNDS = 500


class TierSerializer(Input):
    """How many different people must sign amounts up to and including `up_to`."""

    up_to = AmountField(allow_null=True, help_text="Null on the last tier, for no ceiling.")
    makers = serializers.IntegerField()
    checkers = serializers.IntegerField()
    approvers = serializers.IntegerField()


class AppointmentSerializer(Input):
    username = TextField(USERNAME_LIMIT)
    roles = ListField(EnumField(SigningRole), len(SigningRole))
    kinds = ListField(EnumField(Kind), len(Kind))
    limit = AmountField(required=False)
    specimen = FileHandleField(Use.NOTICES)


class NewPaperSerializer(Input):
    notice_date = DateField()
    stated_at = InstantField(required=False)
    ends_at = InstantField(required=False)
    scan = FileHandleField(Use.NOTICES)
    delegate = TextField(
        NAME_LIMIT, required=False, help_text="Who signed, if not the legal representative."
    )
    power_of_attorney = FileHandleField(Use.NOTICES, required=False)


class NewNoticeSerializer(NewPaperSerializer):
    """Each file is named by its `handle`."""

    funds = ListField(TextField(CODE_LIMIT), MOST_FUNDS, source="fund_codes")
    signatories = ListField(AppointmentSerializer(), limits.MOST_SIGNATORIES)
    tiers = ListField(TierSerializer(), limits.MOST_TIERS)
    phones = ListField(TextField(ADDRESS_LIMIT), limits.MOST_CONTACTS)
    emails = ListField(TextField(ADDRESS_LIMIT), limits.MOST_CONTACTS, required=False)
    seal = FileHandleField(Use.NOTICES)
    revises = serializers.UUIDField(
        required=False, help_text="An unsent notice that this one corrects and withdraws."
    )


class NoticeCallSerializer(Input):
    contact = TextField(NAME_LIMIT, help_text="Who answered.")
    address = TextField(ADDRESS_LIMIT, help_text="The phone number or e-mail address.")
    called_at = InstantField(required=False)


class WaiverSerializer(Input):
    waiver = TextField(
        REASON_LIMIT, lines=True, required=False, help_text="The reason to waive short notice."
    )


class OriginalSerializer(Input):
    difference = TextField(
        REASON_LIMIT, lines=True, required=False, help_text="How it differs from the copy."
    )


class NewSuspensionSerializer(ReasonSerializer):
    username = TextField(USERNAME_LIMIT)


class EffectQuerySerializer(InFundSerializer):
    confirmed_at = InstantField()
    stated_at = InstantField(required=False)
    notice_date = DateField(required=False, help_text="The day of confirmation, unless given.")


class AuthorityQuerySerializer(InFundSerializer):
    at = InstantField(required=False, help_text="Now, unless given.")


class NoticeFilters(filters.Filters):
    fund = filters.text(method="covering", help_text="A fund's code.")
    state = filters.any_of(NoticeState)

    def covering(self, notices: QuerySet[Notice], name: str, value: str) -> QuerySet[Notice]:
        return notices.filter(funds__in=visible_funds(caller(self.request)).filter(code=value))


class FundCodeField(serializers.CharField):
    def to_representation(self, value: Any) -> str:
        return str(value.code)


class NoticeFileSerializer(FileSerializer):
    handle = FileHandleField(Use.NOTICES, source="id", help_text="Names it in a later notice.")


class SignatorySerializer(Output):
    username = serializers.CharField(source="user.username")
    name = serializers.CharField()
    roles = serializers.ListField(child=EnumField(SigningRole))
    kinds = serializers.ListField(child=EnumField(Kind))
    limit = AmountField(allow_null=True)
    specimen = NoticeFileSerializer()


class MandateSerializer(Output):
    fund = serializers.CharField(source="fund.code")
    effective_at = InstantField()
    short_notice = serializers.BooleanField()


class GrantSerializer(Output):
    id = serializers.UUIDField()
    number = serializers.CharField()
    state = EnumField(NoticeState)
    digest = serializers.CharField()
    notice_date = DateField()
    stated_at = InstantField(allow_null=True)
    ends_at = InstantField(allow_null=True)
    scan = NoticeFileSerializer()
    delegate = serializers.CharField()
    power_of_attorney = NoticeFileSerializer(allow_null=True)
    prepared_by = PersonSerializer()
    prepared_at = InstantField()
    sent_by = PersonSerializer(allow_null=True)
    sent_at = InstantField(allow_null=True)
    called_by = PersonSerializer(allow_null=True)
    called_at = InstantField(allow_null=True)
    call_contact = serializers.CharField()
    call_address = serializers.CharField()
    confirmed_by = PersonSerializer(allow_null=True)
    confirmed_at = InstantField(allow_null=True)
    closing_reason = serializers.CharField()


class NoticeSerializer(GrantSerializer):
    manager = serializers.CharField(source="manager.code")
    funds = serializers.ListField(child=FundCodeField(), source="visible_funds")
    effective = MandateSerializer(
        many=True, source="visible_mandates", help_text="Once confirmed: its start for each fund."
    )
    signatories = SignatorySerializer(many=True)
    tiers = TierSerializer(many=True)
    phones = serializers.ListField(child=serializers.CharField())
    emails = serializers.ListField(child=serializers.CharField())
    seal = NoticeFileSerializer()
    waiver = serializers.CharField()
    original_due_date = DateField(allow_null=True)
    original_received_at = InstantField(allow_null=True)
    original_difference = serializers.CharField()


class EffectSerializer(Output):
    effective_at = InstantField()


class AuthoritySerializer(Output):
    at = InstantField()
    notice = NoticeSerializer(allow_null=True, help_text="Null if none was in force.")
    signatories = SignatorySerializer(many=True, help_text="Those who could sign.")
    suspended = SignatorySerializer(many=True)


class SuspensionSerializer(Output):
    person = PersonSerializer(source="user")
    at = InstantField()
    by = PersonSerializer()
    reason = serializers.CharField()
