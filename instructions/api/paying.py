"""The custodian decides on holds, pays, and states what the bank did."""

from uuid import UUID

from rest_framework.request import Request
from rest_framework.response import Response

from funds.api.resources import listing, step
from funds.rules.vocabulary import Scope
from instructions.api import inputs, outputs
from instructions.api.base import InstructionResource
from instructions.services import declaring, holds, paying
from instructions.services.steps import only


class Paying(InstructionResource):
    topic = "Paying"

    @step(inputs.AcceptanceSerializer, Scope.OPERATE)
    def accept(self, request: Request, pk: UUID) -> Response:
        """Accept the reasons for a hold that an operator may. Any other goes on holding it."""
        return self.take_alone(holds.accept)

    @step(inputs.ReasonedSerializer, Scope.OPERATE)
    def reject(self, request: Request, pk: UUID) -> Response:
        """Reject one that has not gone to the bank."""
        return self.take_alone(holds.reject)

    @step(inputs.ConfirmationSerializer, Scope.OPERATE)
    def confirm(self, request: Request, pk: UUID) -> Response:
        """Confirm a verified instruction."""
        seen, body = self.read_step()
        contact, phone = body.get("contact", ""), body.get("phone", "")
        call = paying.Call(contact, phone) if contact or phone else None
        return self.answer(only(paying.confirm(actor=self.actor, seen=[seen], call=call)))

    @step(inputs.SeenSerializer, Scope.OPERATE)
    def execute(self, request: Request, pk: UUID) -> Response:
        """Execute one that another operator confirmed.

        On the `book` rail it is `paying` at once, and can no longer be revoked. On `iso20022` it
        is released, also ahead of its date, and stays `verified` until it is in a payment file.
        """
        return self.take_alone(paying.execute)

    @step(inputs.PaymentSerializer, Scope.OPERATE)
    def record_payment(self, request: Request, pk: UUID) -> Response:
        """Record the bank's reference, on the `book` rail. A worker then makes it `executed`."""
        seen, body = self.read_step()
        references = {pk: body["bank_reference"]}
        outcomes = paying.record_payment(actor=self.actor, seen=[seen], bank_references=references)
        return self.answer(only(outcomes))

    @step(inputs.NewDeclarationSerializer, Scope.OPERATE)
    def declare(self, request: Request, pk: UUID) -> Response:
        """Declare, on evidence, that the payment failed, was paid or came back."""
        return self.take(declaring.declare)

    @listing(outputs.DeclarationSerializer, "declared_at", "decided_at", "id")
    def declarations(self, request: Request, pk: UUID) -> Response:
        """List the declarations about it, oldest first."""
        declarations = self.get_object().declarations
        return self.page(declarations.select_related("file", "declared_by", "decided_by"))

    @step(inputs.DeclarationApprovalSerializer, Scope.OPERATE)
    def approve_declaration(self, request: Request, pk: UUID) -> Response:
        """Approve another operator's declaration, which then takes effect."""
        return self.take(declaring.approve)

    @step(inputs.DeclarationDecliningSerializer, Scope.OPERATE)
    def decline_declaration(self, request: Request, pk: UUID) -> Response:
        """Decline a declaration."""
        return self.take(declaring.decline)
