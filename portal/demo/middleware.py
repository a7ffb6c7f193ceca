from collections.abc import Callable
from http import HTTPStatus

from django.conf import settings
from django.core.exceptions import MiddlewareNotUsed
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect

from portal.middleware import Middleware

JUST_SWITCHED = "demo_just_switched"
_NOT_FOR_THEM = (HTTPStatus.FORBIDDEN, HTTPStatus.NOT_FOUND)


class ArrivalMiddleware(Middleware):
    """After a switch of role, a page that the new role may not see gives way to its home."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        if not settings.DEMO:
            raise MiddlewareNotUsed
        super().__init__(get_response)

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        # Another tab's polling must not use up the mark.
        arriving = "HX-Request" not in request.headers and request.session.pop(JUST_SWITCHED, False)
        response = self.get_response(request)
        return redirect("home") if arriving and response.status_code in _NOT_FOR_THEM else response
