from typing import Any

from django.core import signing
from rest_framework import pagination
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from common.phrases import translatable as _
from common.refusals import bad_input

BAD_CURSOR = bad_input("invalid_cursor", _("Use the address in `next` as it was given."))


class Cursor(pagination.CursorPagination):
    """`{next, results}`, in the view's `ordering`, whose fields never change.

    A cursor is signed for its list, so nothing that a client makes up reaches a query.
    """

    page_size = 100
    page_size_query_param = "limit"
    max_page_size = 500
    cursor_query_description = "Follow `next` rather than set this."
    page_size_query_description = "Rows on a page: 100 unless given, and at most 500."

    def get_ordering(self, request: Request, queryset: Any, view: Any) -> tuple[str, ...]:
        return tuple(view.ordering)

    def decode_cursor(self, request: Request) -> pagination.Cursor | None:
        self.signer = signing.Signer(salt=f"cursor:{request.path}")
        given = request.query_params.get(self.cursor_query_param)
        try:
            return pagination.Cursor(*self.signer.unsign_object(given)) if given else None
        except signing.BadSignature as error:
            raise BAD_CURSOR(field="cursor") from error

    def encode_cursor(self, cursor: pagination.Cursor) -> str:
        signed = self.signer.sign_object(cursor)
        return replace_query_param(str(self.base_url), self.cursor_query_param, signed)

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"next": self.get_next_link(), "results": data})

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        return {
            "type": "object",
            "required": ["next", "results"],
            "properties": {
                "next": {"type": "string", "format": "uri", "nullable": True},
                "results": schema,
            },
        }
