"""What an operator keys from a scan, and the second operator's comparison."""

from typing import Any
from uuid import UUID

from rest_framework.request import Request
from rest_framework.response import Response

from common import wording
from common.api.fields import request_key
from common.refusals import NOT_FOUND
from funds.api.resources import creating, reading, step
from funds.queries import get_fund
from funds.rules.vocabulary import Kind, Scope
from instructions import refusals
from instructions.api import inputs, outputs
from instructions.api.base import InstructionResource
from instructions.rules.states import KEYED_BY_CUSTODIAN
from instructions.services import inspecting, keying


class Keying(InstructionResource):
    topic = "Paper and clearing notices"

    def _read_keyed(self, **fixed: Any) -> dict[str, Any]:
        body = self.read_body() | fixed
        body["attachments"] = [body.pop("scan"), *body.get("attachments", [])]
        content = inputs.take_content(body)
        return {**body, "content": content, "request_key": request_key(self.request)}

    @creating(outputs.InstructionSerializer)
    @step(inputs.PaperSerializer, Scope.OPERATE, detail=False)
    def paper(self, request: Request) -> Response:
        """Key a manager's paper instruction. It is held until the seal check."""
        keyed = self._read_keyed()
        manager = get_fund(self.actor, keyed["fund_code"]).manager
        named = [each["username"] for each in keyed["signers"]]
        people = manager.people.in_bulk(named, field_name="username")
        if set(named) - set(people):
            raise refusals.BAD_SIGNERS(field="signers")
        keyed["signers"] = [(people[each["username"]], each["role"]) for each in keyed["signers"]]
        return self.created(keying.key_paper(actor=self.actor, **keyed))

    @creating(outputs.InstructionSerializer)
    @step(inputs.ClearingSerializer, Scope.OPERATE, detail=False)
    def clearing(self, request: Request) -> Response:
        """Key a clearing house's settlement notice. It is held until a second operator's check."""
        keyed = self._read_keyed(kind=Kind.CLEARING)
        return self.created(keying.key_clearing_notice(actor=self.actor, **keyed))

    @reading(outputs.ComparisonsSerializer)
    def comparisons(self, request: Request, pk: UUID) -> Response:
        """Read what must be compared with the scan, and any answer given."""
        instruction = self.get_object()
        if instruction.channel not in KEYED_BY_CUSTODIAN:
            raise NOT_FOUND()
        answer = getattr(instruction, "inspection", None)
        agrees = {each["name"]: each["agrees"] for each in answer.comparisons} if answer else {}
        comparisons = [
            {
                "name": each.name,
                "text": wording.fill(each.phrase.text, {"person": each.person}),
                "specimen": each.specimen.pk if each.specimen else None,
                "agrees": agrees.get(each.name),
            }
            for each in inspecting.comparisons_for(instruction)
        ]
        return self.answer(
            {"notice": instruction.notice_id, "comparisons": comparisons, "answer": answer}
        )

    @step(inputs.SealCheckSerializer, Scope.OPERATE)
    def seal_check(self, request: Request, pk: UUID) -> Response:
        """Answer every comparison, as a second operator. One that differs rejects it."""
        return self.take(inspecting.inspect)
