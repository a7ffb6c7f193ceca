from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter

from common.api.problems import CONTENT_TYPE, ProblemSerializer

IDEMPOTENCY_KEY = OpenApiParameter(
    "Idempotency-Key",
    str,
    OpenApiParameter.HEADER,
    description="Up to 200 characters. A repeat with the same content gets the first result; "
    "other content is a 409.",
)


class Schema(AutoSchema):
    def _get_response_bodies(self, direction: Any = "response") -> dict[str, Any]:
        """Say once that any operation can answer with a problem document."""
        bodies: dict[str, Any] = super()._get_response_bodies(direction)
        problem = self.resolve_serializer(ProblemSerializer, direction)
        bodies["4XX"] = {
            "description": "400 bad input; 401 or 403 who you are; 404 another firm's object; "
            "409 a wrong state, a stale digest or a reused key.",
            "content": {CONTENT_TYPE: {"schema": problem.ref}},
        }
        return bodies
