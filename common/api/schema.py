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
    """Describes a route from its view: the docstring, `topic`, `nouns`, `body` and `scopes`."""

    def get_tags(self) -> list[str]:
        topic = getattr(self.view, "topic", "")
        return [topic] if topic else super().get_tags()

    def get_summary(self) -> str:
        return self._documentation()[0]

    def get_description(self) -> str:  # type: ignore[override]
        scopes = getattr(self.view, "scopes", {}).get(getattr(self.view, "action", ""), [])
        needed = " or ".join(f"`{scope}`" for scope in scopes)
        return f"{self._documentation()[1]}\n\n{needed and f'Scope: {needed}.'}".strip()

    def _documentation(self) -> tuple[str, str]:
        action, text = getattr(self.view, "action", ""), super().get_description()
        if action in ("list", "retrieve") and (nouns := getattr(self.view, "nouns", None)):
            return f"List {nouns[1]}" if action == "list" else f"Read one {nouns[0]}", text
        summary, _gap, rest = text.partition("\n\n")
        return summary.rstrip("."), rest

    def get_request_serializer(self) -> Any:
        return self.view.body if hasattr(self.view, "body") else super().get_request_serializer()

    def _get_response_bodies(self, direction: Any = "response") -> dict[str, Any]:
        """Say once that any operation can answer with a problem document."""
        bodies: dict[str, Any] = super()._get_response_bodies(direction)
        problem = self.resolve_serializer(ProblemSerializer, direction)
        bodies["4XX"] = {
            "description": "400 bad input; 401 or 403 who you are; 404 another firm's object; "
            "409 a wrong state, a stale digest or a reused key; "
            "429 a rate limit, with `Retry-After`.",
            "content": {CONTENT_TYPE: {"schema": problem.ref}},
        }
        return bodies
