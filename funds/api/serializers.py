from rest_framework import serializers

from common.api.fields import (
    DateField,
    EnumField,
    Input,
    InstantField,
    Output,
    TextField,
    TimeOfDayField,
)
from funds.rules.presets import Preset
from funds.rules.timing import Verdict
from funds.rules.vocabulary import FirmKind, Kind, Rail, Role, Scope

CODE_LIMIT = 12
USERNAME_LIMIT = 40


class InFundSerializer(Input):
    fund = TextField(CODE_LIMIT, source="fund_code", help_text="The fund's code.")


class PersonSerializer(Output):
    username = serializers.CharField()
    name = serializers.CharField()


class FirmSerializer(Output):
    code = serializers.CharField()
    name = serializers.CharField()
    kind = EnumField(FirmKind)


class CallerSerializer(Output):
    username = serializers.CharField(source="owner.username")
    name = serializers.CharField(source="owner.name")
    role = EnumField(Role, source="owner.role")
    firm = FirmSerializer(source="owner.firm")
    token_name = serializers.CharField(source="name")
    scopes = serializers.ListField(child=EnumField(Scope))
    expires_at = InstantField()


class FundSerializer(Output):
    code = serializers.CharField()
    name = serializers.CharField()
    manager = FirmSerializer()
    rail = EnumField(Rail)


class TermsSerializer(Output):
    version = serializers.IntegerField(source="number")
    preset = EnumField(Preset)
    effective_at = InstantField()
    terms = serializers.DictField(source="terms.to_json")


class TimingQuerySerializer(InFundSerializer):
    kind = EnumField(Kind)
    payment_date = DateField()
    arrive_by = TimeOfDayField(required=False)
    received_at = InstantField(required=False, help_text="Now, unless given.")


class TimingSerializer(Output):
    verdict = EnumField(Verdict, allow_null=True)
    target = InstantField()
    cutoff = InstantField()
