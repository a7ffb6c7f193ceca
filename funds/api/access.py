"""Who is calling the API, and whether their token reaches this route."""

from collections.abc import Mapping
from typing import Any, cast

from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed, MethodNotAllowed
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from common import rates
from funds import queries
from funds.models import ApiToken, User
from funds.rules.vocabulary import Scope
from funds.services.tokens import require_scope


class BearerAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, ApiToken] | None:
        scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        token = queries.token_with_secret(secret.strip())
        if token is None:
            raise AuthenticationFailed(_("This token is unknown, expired or revoked."))
        return token.owner, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class BearerScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = BearerAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class WithinRates(BasePermission):
    """Not a throttle, which would come after the scope's check and so after its audit event."""

    def has_permission(self, request: Request, view: Any) -> bool:
        if isinstance(request.auth, ApiToken):
            rates.API_CALLS.spend(request.auth.pk)
            rates.count_upload(request._request, request.auth.owner_id)
        return True


class HasScope(BasePermission):
    """Reading needs `read`. A write needs a scope that the view's `scopes` lists for it.

    A scope only narrows a token. Whether its owner may take the step is the service's decision.
    """

    def has_permission(self, request: Request, view: Any) -> bool:
        if not isinstance(request.auth, ApiToken):
            return False
        if request.method in SAFE_METHODS:
            require_scope(request.auth, [Scope.READ])
            return True
        scopes: Mapping[str, list[Scope]] = getattr(view, "scopes", {})
        step = getattr(view, "action", "")
        if step not in scopes:
            raise MethodNotAllowed(str(request.method))
        require_scope(request.auth, scopes[step])
        return True


def caller(request: Request) -> User:
    return cast(User, request.user)
