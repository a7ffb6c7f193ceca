"""One step on many instructions, bound to their count and total."""

from collections.abc import Callable, Sequence
from typing import Any

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from common import wording
from common.api.fields import (
    AmountField,
    CodedMessageSerializer,
    Input,
    ListField,
    Output,
    TextField,
)
from common.text import NAME_LIMIT, REFERENCE_LIMIT
from funds.api.resources import Resource, step
from funds.rules.vocabulary import Scope
from instructions.api.inputs import SeenSerializer
from instructions.rules.states import Channel, State
from instructions.services import drafting, paying, signing
from instructions.services.steps import (
    LARGEST_BATCH,
    Outcome,
    Seen,
    Stated,
    Step,
    check_stated,
    total_of,
)


class BatchItemSerializer(SeenSerializer):
    id = serializers.UUIDField()


class PaidItemSerializer(BatchItemSerializer):
    bank_reference = TextField(REFERENCE_LIMIT)


class BatchSerializer(Input):
    instructions = ListField(BatchItemSerializer(), LARGEST_BATCH)
    count = serializers.IntegerField(help_text="If it or `total` is wrong, nothing is done.")
    total = AmountField()


class CalledBatchSerializer(BatchSerializer):
    """With `contact` and `phone`, it records one call-back for them all."""

    contact = TextField(NAME_LIMIT, required=False)
    phone = TextField(paying.PHONE_LIMIT, required=False)


class PaidBatchSerializer(BatchSerializer):
    instructions = ListField(PaidItemSerializer(), LARGEST_BATCH)


class OutcomeSerializer(Output):
    id = serializers.UUIDField()
    number = serializers.CharField()
    state = serializers.ChoiceField([each.value for each in State])
    digest = serializers.CharField()
    refusal = CodedMessageSerializer(allow_null=True, help_text="Null if the step was taken.")


class BatchResultSerializer(Output):
    done = serializers.IntegerField()
    done_total = AmountField()
    refused = serializers.IntegerField()
    outcomes = OutcomeSerializer(many=True)


class Bulk(Resource):
    topic = "Bulk steps"
    serializer_class = BatchResultSerializer

    @step(BatchSerializer, Scope.SIGN, detail=False)
    def submit(self, request: Request) -> Response:
        """Submit many drafts."""
        return self._take(signing.SUBMIT, signing.submit, self.read_body(), channel=Channel.API)

    @step(BatchSerializer, Scope.SIGN, detail=False)
    def sign(self, request: Request) -> Response:
        """Sign many instructions."""
        return self._take(signing.SIGN, signing.sign, self.read_body(), channel=Channel.API)

    @step(BatchSerializer, Scope.PREPARE, detail=False)
    def discard(self, request: Request) -> Response:
        """Discard many drafts."""
        return self._take(drafting.DISCARD, drafting.discard, self.read_body())

    @step(CalledBatchSerializer, Scope.OPERATE, detail=False)
    def confirm(self, request: Request) -> Response:
        """Confirm many verified instructions."""
        body = self.read_body()
        contact, phone = body.get("contact", ""), body.get("phone", "")
        call = paying.Call(contact, phone) if contact or phone else None
        return self._take(paying.CONFIRM, paying.confirm, body, call=call)

    @step(BatchSerializer, Scope.OPERATE, detail=False)
    def execute(self, request: Request) -> Response:
        """Execute many that another operator confirmed."""
        return self._take(paying.EXECUTE, paying.execute, self.read_body())

    @step(PaidBatchSerializer, Scope.OPERATE, detail=False)
    def record_payment(self, request: Request) -> Response:
        """Record the bank's reference of each of many payments."""
        body = self.read_body()
        given = {each["id"]: each["bank_reference"] for each in body["instructions"]}
        return self._take(paying.RECORD_PAYMENT, paying.record_payment, body, bank_references=given)

    def _take(
        self,
        taken: Step,
        service: Callable[..., Sequence[Outcome]],
        body: dict[str, Any],
        **more: object,
    ) -> Response:
        seen = [Seen(each["id"], each["digest"]) for each in body["instructions"]]
        check_stated(taken, self.actor, seen, Stated(body["count"], body["total"]))
        outcomes = service(actor=self.actor, seen=seen, **more)
        done = [each.instruction for each in outcomes if each.instruction and not each.refusal]
        result = {
            "done": len(done),
            "done_total": total_of(done),
            "refused": len(outcomes) - len(done),
            "outcomes": [_shown(each) for each in outcomes],
        }
        return self.answer(result)


def _shown(outcome: Outcome) -> dict[str, object]:
    refusal = outcome.refusal
    return {
        **{name: getattr(outcome.instruction, name, "") for name in ("number", "state", "digest")},
        "id": outcome.id,
        "refusal": refusal and {"code": refusal.code, "message": wording.explain(refusal)},
    }
