from collections.abc import Callable, Sequence
from typing import Any
from uuid import UUID

from rest_framework.response import Response

from funds.api.resources import Resource
from instructions.api.outputs import InstructionSerializer
from instructions.models import Instruction
from instructions.queries import lookup
from instructions.services.steps import Outcome, Seen, only


class InstructionResource(Resource):
    queryset = Instruction.objects.none()
    serializer_class = InstructionSerializer

    def get_object(self) -> Instruction:
        return lookup.get(self.actor, self.kwargs["pk"])

    def answer(self, result: object) -> Response:
        if isinstance(result, Instruction):
            lookup.fetch_people([result])
        return super().answer(result)

    def read_step(self) -> tuple[Seen, dict[str, Any]]:
        body = self.read_body()
        pk: UUID = self.kwargs["pk"]
        return Seen(pk, body.pop("digest")), body

    def take(self, service: Callable[..., Instruction]) -> Response:
        """Call a service whose arguments are the body's fields."""
        seen, body = self.read_step()
        return self.answer(service(actor=self.actor, seen=seen, **body))

    def take_alone(self, service: Callable[..., Sequence[Outcome]], **more: object) -> Response:
        """The same, for a service that takes a batch."""
        seen, body = self.read_step()
        return self.answer(only(service(actor=self.actor, seen=[seen], **body, **more)))
