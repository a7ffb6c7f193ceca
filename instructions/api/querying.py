from uuid import UUID

from rest_framework.request import Request
from rest_framework.response import Response

from funds.api.resources import listing, step
from funds.rules.vocabulary import Scope
from instructions.api import inputs, outputs
from instructions.api.base import InstructionResource
from instructions.services import querying


class Querying(InstructionResource):
    topic = "Queries"

    @step(inputs.NewQuerySerializer, Scope.OPERATE)
    def raise_query(self, request: Request, pk: UUID) -> Response:
        """Ask the manager a question. With `suspends`, it is held until the query is closed."""
        return self.take(querying.raise_query)

    @listing(outputs.QuerySerializer, "raised_at", "closed_at", "id")
    def queries(self, request: Request, pk: UUID) -> Response:
        """List the queries about it, oldest first."""
        return self.page(self.get_object().queries.select_related("raised_by"))

    @step(inputs.ReplySerializer, Scope.PREPARE, Scope.SIGN, Scope.OPERATE)
    def reply(self, request: Request, pk: UUID) -> Response:
        """Write in its conversation. A file is evidence, and no part of what was signed."""
        return self.take(querying.reply)

    @listing(outputs.MessageSerializer, "id")
    def messages(self, request: Request, pk: UUID) -> Response:
        """List its conversation, oldest first."""
        return self.page(self.get_object().messages.select_related("author", "file"))

    @step(inputs.QueryClosingSerializer, Scope.OPERATE)
    def close_query(self, request: Request, pk: UUID) -> Response:
        """Close a query, which lifts its suspension."""
        return self.take(querying.close_query)
