from uuid import UUID

from rest_framework.request import Request
from rest_framework.response import Response

from common.api.fields import request_key
from funds.api.resources import creating, listing, step
from funds.rules.vocabulary import Scope
from instructions.api import inputs, outputs
from instructions.api.base import InstructionResource
from instructions.rules.states import Channel
from instructions.services import revoking


class Revoking(InstructionResource):
    topic = "Revoking and amending"

    @step(inputs.ReasonedSerializer, Scope.SIGN)
    def revoke(self, request: Request, pk: UUID) -> Response:
        """Sign its revocation.

        Each required signatory calls this. The first call stops the payment.
        """
        return self.take(revoking.revoke)

    @creating(outputs.InstructionSerializer)
    @step(inputs.AmendmentSerializer, Scope.SIGN)
    def amend(self, request: Request, pk: UUID) -> Response:
        """Start revoking it, and write the draft that replaces it.

        The answer is the new draft. The two are never both paid.
        """
        seen, body = self.read_step()
        draft = revoking.amend(
            actor=self.actor,
            seen=seen,
            content=inputs.take_content(body, self.get_object().content),
            reason=body["reason"],
            channel=Channel.API,
            request_key=request_key(request),
        )
        return self.created(draft)

    @step(inputs.ReasonedSerializer, Scope.SIGN)
    def withdraw_revocation(self, request: Request, pk: UUID) -> Response:
        """Withdraw the revocation, as the manager. It goes through the checks again."""
        return self.take(revoking.withdraw)

    @step(inputs.ReasonedSerializer, Scope.OPERATE)
    def refuse_revocation(self, request: Request, pk: UUID) -> Response:
        """Refuse the revocation, as the custodian. It goes through the checks again."""
        return self.take(revoking.refuse)

    @step(inputs.SeenSerializer, Scope.OPERATE)
    def confirm_revocation(self, request: Request, pk: UUID) -> Response:
        """Confirm a fully signed revocation, which makes it `revoked`."""
        return self.take(revoking.confirm)

    @listing(outputs.RevocationSerializer, "id")
    def revocations(self, request: Request, pk: UUID) -> Response:
        """List the requests to revoke it, oldest first."""
        revocations = self.get_object().revocations.select_related("decided_by")
        return self.page(revocations.prefetch_related("signatures__signer"))
