"""How an instruction and its records are shown."""

from typing import Any

from rest_framework import serializers

from authorizations.rules.authority import SigningRole
from common import clock, wording
from common.api.fields import (
    AmountField,
    CodedMessageSerializer,
    DateField,
    EnumField,
    HasPayeeSerializer,
    InstantField,
    Output,
    TimeOfDayField,
)
from funds.api.files import FileSerializer
from funds.api.serializers import PersonSerializer, TimingSerializer
from funds.rules.vocabulary import Kind, Rail
from instructions.models import Instruction, Signature
from instructions.rules.findings import Check, Result
from instructions.rules.states import UNSENT, BankOutcome, Channel, RevocationState, State
from instructions.services.holds import reasons_digest


class FindingSerializer(CodedMessageSerializer):
    code = serializers.CharField(source="finding.code", help_text="Stable.")
    message = serializers.SerializerMethodField()  # type: ignore[assignment]

    def get_message(self, result: Result) -> str:
        return wording.sentence(result.key, result.figures)


class CheckSerializer(FindingSerializer):
    check = EnumField(Check, source="finding.check")
    figures = serializers.DictField()
    stops = serializers.BooleanField()
    acceptable = serializers.BooleanField(source="is_acceptable")
    acceptance = serializers.DictField(allow_null=True, help_text="`by`, `at` and `reason`.")


class ChecksField(serializers.ListField):
    child = CheckSerializer()

    def get_attribute(self, instance: Instruction) -> list[Result]:
        return list(instance.results.values())


class InstructionTimingSerializer(TimingSerializer):
    """Until it is received, the verdict is the one that it would get now."""

    def get_attribute(self, instance: Instruction) -> dict[str, Any]:
        due = instance.deadlines
        verdict = due.verdict(clock.now()) if instance.state in UNSENT else instance.verdict
        return {"verdict": verdict or None, "target": due.target, "cutoff": due.cutoff}


class CallBackSerializer(Output):
    contact = serializers.CharField()
    phone = serializers.CharField()
    at = InstantField()


class InstructionSerializer(HasPayeeSerializer):
    id = serializers.UUIDField()
    number = serializers.CharField()
    state = EnumField(State)
    digest = serializers.CharField(help_text="Of the content and attachments. Steps name it.")
    revision = serializers.IntegerField()
    channel = EnumField(Channel)
    fund = serializers.CharField(source="fund.code")
    account = serializers.CharField(source="account.number")
    kind = EnumField(Kind)
    amount = AmountField()
    amount_in_words = serializers.CharField()
    words_on_paper = serializers.CharField()
    payment_date = DateField()
    arrive_by = TimeOfDayField(allow_null=True)
    purpose = serializers.CharField()
    remark = serializers.CharField()
    priority = serializers.IntegerField(allow_null=True)
    reference = serializers.CharField()
    fee_type = serializers.CharField()
    fee_month = serializers.CharField()
    share_class = serializers.CharField()
    trade_number = serializers.CharField()
    counterparty = serializers.CharField()
    trade_date = DateField(allow_null=True)
    deposit_type = serializers.CharField()
    maturity_date = DateField(allow_null=True)
    attachments = FileSerializer(many=True)
    replaces = serializers.UUIDField(source="replaces_id", allow_null=True)

    timing = InstructionTimingSerializer()
    reasons = FindingSerializer(many=True, help_text="Why it is held, or why it ended.")
    reasons_digest = serializers.SerializerMethodField()
    checks = ChecksField()
    awaits_keeping = serializers.BooleanField()
    needs_callback = serializers.BooleanField()
    terms_version = serializers.IntegerField(source="terms_version.number")
    notice = serializers.UUIDField(source="notice_id", allow_null=True)
    standing_authority = serializers.UUIDField(source="standing_authority_id", allow_null=True)

    created_by = PersonSerializer(allow_null=True, help_text="Null if the portal raised it.")
    created_at = InstantField()
    received_at = InstantField(allow_null=True)
    deemed_received_at = InstantField(allow_null=True)
    kept_at = InstantField(allow_null=True)
    callback = CallBackSerializer(allow_null=True)
    confirmed_by = PersonSerializer(allow_null=True)
    confirmed_at = InstantField(allow_null=True)
    released_by = PersonSerializer(allow_null=True)
    released_at = InstantField(allow_null=True)
    rail = EnumField(Rail, allow_blank=True, help_text="The rail on which it was released.")
    paying_at = InstantField(allow_null=True)
    bank_reference = serializers.CharField()
    executed_at = InstantField(allow_null=True)
    ended_at = InstantField(allow_null=True)

    def get_reasons_digest(self, instruction: Instruction) -> str:
        return reasons_digest(instruction)


class SignedSerializer(Output):
    username = serializers.CharField(source="signer.username")
    name = serializers.CharField()
    role = EnumField(SigningRole)
    at = InstantField()


class SignatureSerializer(SignedSerializer):
    digest = serializers.CharField()
    void = serializers.SerializerMethodField(help_text="Made void by an edit or by signing again.")

    def get_void(self, signature: Signature) -> bool:
        instruction = signature.instruction
        rounds = (instruction.signing_round, instruction.round_being_signed)
        return signature.digest != instruction.digest or signature.signing_round not in rounds


class RevocationSerializer(Output):
    state = EnumField(RevocationState)
    reason = serializers.CharField()
    requested_at = InstantField()
    signatures = SignedSerializer(many=True)
    decided_by = PersonSerializer(allow_null=True)
    decided_at = InstantField(allow_null=True)
    answer = serializers.CharField()


class QuerySerializer(Output):
    id = serializers.UUIDField()
    text = serializers.CharField()
    suspends = serializers.BooleanField()
    wants_documents = serializers.BooleanField()
    reply_by = InstantField(allow_null=True)
    raised_by = PersonSerializer()
    raised_at = InstantField()
    answered_at = InstantField(allow_null=True)
    closed_at = InstantField(allow_null=True)


class MessageSerializer(Output):
    author = PersonSerializer()
    at = InstantField()
    text = serializers.CharField()
    file = FileSerializer(allow_null=True)


class DeclarationSerializer(Output):
    id = serializers.UUIDField()
    outcome = EnumField(BankOutcome)
    evidence = serializers.CharField()
    bank_reference = serializers.CharField()
    file = FileSerializer(allow_null=True)
    declared_by = PersonSerializer()
    declared_at = InstantField()
    approved = serializers.BooleanField(allow_null=True, help_text="Null while it waits.")
    decided_by = PersonSerializer(allow_null=True)
    decided_at = InstantField(allow_null=True)


class ComparisonSerializer(Output):
    name = serializers.CharField()
    text = serializers.CharField()
    specimen = serializers.UUIDField(allow_null=True, help_text="A file of the notice.")
    agrees = serializers.BooleanField(allow_null=True, help_text="Null until it is answered.")


class InspectionSerializer(Output):
    by = PersonSerializer()
    at = InstantField()
    passed = serializers.BooleanField()
    note = serializers.CharField()


class ComparisonsSerializer(Output):
    notice = serializers.UUIDField(allow_null=True, help_text="In force when the paper arrived.")
    comparisons = ComparisonSerializer(many=True)
    answer = InspectionSerializer(allow_null=True)


class TemplateSerializer(Output):
    id = serializers.UUIDField()
    fund = serializers.CharField(source="fund.code")
    name = serializers.CharField()
    values = serializers.DictField(help_text="Add the fund, amount and date to make a draft.")
