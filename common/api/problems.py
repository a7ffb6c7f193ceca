"""Every API error as an RFC 9457 problem document with a stable `code`."""

from collections.abc import Iterator, Sequence
from http import HTTPStatus
from itertools import islice
from typing import Any

from django.http import Http404, JsonResponse
from rest_framework import exceptions, serializers

from common import rates, wording
from common.refusals import NOT_FOUND, Refusal

CONTENT_TYPE = "application/problem+json"
MOST_ERRORS = 50


class FieldProblemSerializer(serializers.Serializer[Any]):
    field = serializers.CharField()
    code = serializers.CharField()
    message = serializers.CharField()


class ProblemSerializer(serializers.Serializer[Any]):
    type = serializers.CharField()
    title = serializers.CharField()
    status = serializers.IntegerField()
    code = serializers.CharField(help_text="Stable: programs may branch on it.")
    detail = serializers.CharField(help_text="In Chinese, or in English by `Accept-Language: en`.")
    errors = FieldProblemSerializer(many=True)  # type: ignore[assignment]


def problem(
    status: int, code: str, detail: str, errors: Sequence[dict[str, str]] = ()
) -> JsonResponse:
    document = {
        "type": "about:blank",
        "title": HTTPStatus(status).phrase,
        "status": status,
        "code": code,
        "detail": detail,
        "errors": list(errors),
    }
    return JsonResponse(document, status=status, content_type=CONTENT_TYPE)


def refusal_problem(refusal: Refusal) -> JsonResponse:
    message = wording.explain(refusal)
    field = refusal.field
    errors = [{"field": field, "code": refusal.code, "message": message}] if field else []
    response = problem(refusal.ground.status, refusal.code, message, errors)
    for name, value in rates.headers_for(refusal).items():
        response[name] = value
    return response


def handle_exception(error: Exception, context: dict[str, Any]) -> JsonResponse | None:
    match error:
        case Refusal():
            return refusal_problem(error)
        case Http404():
            return refusal_problem(NOT_FOUND())
        case exceptions.ValidationError():
            errors = list(islice(_field_errors(error.detail), MOST_ERRORS))
            detail = " ".join(f"{each['field']}: {each['message']}" for each in errors)
            return problem(error.status_code, errors[0]["code"], detail, errors)
        case exceptions.APIException():
            response = problem(error.status_code, str(error.get_codes()), str(error.detail))
            if challenge := getattr(error, "auth_header", None):
                response["WWW-Authenticate"] = challenge
            return response
    return None


def _field_errors(detail: Any, path: str = "") -> Iterator[dict[str, str]]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            yield from _field_errors(inner, f"{path}.{name}" if path else str(name))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _field_errors(inner, f"{path}.{index}" if isinstance(inner, dict) else path)
    else:
        yield {"field": path, "code": detail.code or "invalid", "message": str(detail)}
