"""What all routes share. A route reads its input, makes one inward call and shows the result."""

from collections.abc import Callable, Mapping, Sequence
from http import HTTPStatus
from typing import Any, TypeVar, cast

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter
from rest_framework.viewsets import GenericViewSet

from common.api.fields import Input, validated
from common.api.schema import IDEMPOTENCY_KEY
from funds.api.access import caller
from funds.models import User
from funds.rules.vocabulary import Scope

Handler = TypeVar("Handler", bound=Callable[..., Any])
Shown = type[serializers.Serializer[Any]]

# A scan or a report is served under its own type.
FILE_CONTENT = {(HTTPStatus.OK.value, "*/*"): bytes}


class Resource(GenericViewSet[Any]):
    # These are read by the permission check, the paginator and the schema.
    topic = ""
    nouns: tuple[str, str] | None = None
    body: type[Input] | None = None
    scopes: Mapping[str, Sequence[Scope]] = {}
    ordering: Sequence[str] = ("-id",)
    filterset_class: Any = None
    lookup_value_converter = "uuid"
    http_method_names = ["get", "head", "post", "patch", "delete"]

    @property
    def actor(self) -> User:
        return caller(self.request)

    def read_body(self) -> dict[str, Any]:
        return validated(self.body or Input, self.request.data, request=self.request)

    def read_query(self, parameters: type[Input]) -> dict[str, Any]:
        given = {name: value for name, value in self.request.query_params.items() if value}
        return validated(parameters, given)

    def answer(self, result: object) -> Response:
        return Response(self.get_serializer(result).data)

    def created(self, result: object) -> Response:
        return Response(self.get_serializer(result).data, HTTPStatus.CREATED)

    def page(self, rows: QuerySet[Any]) -> Response:
        shown = self.get_serializer(self.paginate_queryset(rows), many=True)
        return self.get_paginated_response(shown.data)


class Readable(mixins.ListModelMixin, mixins.RetrieveModelMixin, Resource):
    pass


def _route(method: str, handler: Handler, **options: Any) -> Handler:
    options = {"detail": True, "url_path": handler.__name__.replace("_", "-"), **options}
    return cast(Handler, action(methods=[cast(Any, method)], **options)(handler))


def step(body: type[Input] | None, *scopes: Scope, **options: Any) -> Callable[[Handler], Handler]:
    """A POST, open to a token that has any one of the scopes."""
    return lambda handler: _route(
        "post", handler, body=body, scopes={handler.__name__: scopes}, **options
    )


def reading(shown: Shown | None = None, **options: Any) -> Callable[[Handler], Handler]:
    """A GET of one thing."""
    return lambda handler: _route("get", handler, serializer_class=shown, **options)


def listing(shown: Shown, *ordering: str) -> Callable[[Handler], Handler]:
    """A GET of the rows that belong to one record."""
    described = extend_schema(responses=shown(many=True), filters=False)
    return lambda handler: described(reading(shown, ordering=ordering)(handler))


def creating(shown: Shown) -> Callable[[Handler], Handler]:
    """Describes a POST that makes something and can be repeated safely."""
    return extend_schema(parameters=[IDEMPOTENCY_KEY], responses={HTTPStatus.CREATED.value: shown})


def routes(*resources: tuple[str, type[Resource]]) -> list[Any]:
    router = SimpleRouter(use_regex_path=False)
    for prefix, resource in resources:
        router.register(prefix, resource, basename=f"api-{resource.__name__.lower()}")
    return list(router.urls)
