from collections.abc import Callable
from http import HTTPStatus
from typing import Any, cast

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.urls import reverse
from django.utils import translation
from django.utils.cache import add_never_cache_headers, patch_vary_headers
from django_htmx.http import HttpResponseClientRedirect

from audit.services import log_system
from common import rates, wording
from common.phrases import translatable as _
from common.refusals import Ground, Refusal, bad_input, forbidden
from funds import actions
from portal import timeouts
from portal.client_address import client_address
from portal.views.errors import answer_refusal, is_api

MEGABYTE = 1024 * 1024
LARGEST_BODY_MB = 2
LARGEST_UPLOAD_MB = 210  # ten files of the largest size

NUL_IN_ADDRESS = bad_input(
    "invalid_character/address", _("The address contains a NUL character. Remove it and try again.")
)
BODY_TOO_LARGE = Ground(
    "request_too_large",
    _("A request of this sort may be at most %(limit)s MB."),
    HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
)

TIMED_OUT = forbidden(
    "timed_out",
    _(
        "Your login had timed out, so nothing was done. Log in again. "
        "If you had typed something, the browser's Back button returns to it."
    ),
)

PAGE_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
        "connect-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Permissions-Policy": "camera=(), geolocation=(), microphone=(), payment=(), usb=()",
}


class Middleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        return self.get_response(request)


class PageHeadersMiddleware(Middleware):
    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        response = self.get_response(request)
        for name, value in PAGE_HEADERS.items():
            response.headers.setdefault(name, value)
        add_never_cache_headers(response)
        return response


class LanguageMiddleware(Middleware):
    """Pages are Chinese until the person switches, whatever the browser prefers.

    Programs have no switch, so the API follows Accept-Language.
    """

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if is_api(request):
            language = translation.get_language_from_request(request)
        else:
            language = request.COOKIES.get(settings.LANGUAGE_COOKIE_NAME, "")
        if language not in dict(settings.LANGUAGES):
            language = settings.LANGUAGE_CODE
        with translation.override(language):
            response = self.get_response(request)
        response.headers.setdefault("Content-Language", language)
        patch_vary_headers(response, ["Accept-Language"])
        return response


class RequestLimitsMiddleware(Middleware):
    """Refuses, before reading the body, what no view could use."""

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        address = [
            request.path,
            *(value for _name, values in request.GET.lists() for value in values),
        ]
        if any("\0" in part for part in address):
            return answer_refusal(request, NUL_IN_ADDRESS())
        is_upload = request.content_type == "multipart/form-data"
        limit = LARGEST_UPLOAD_MB if is_upload else LARGEST_BODY_MB
        length = str(request.META.get("CONTENT_LENGTH", ""))
        if length.isdecimal() and int(length) > limit * MEGABYTE:
            return answer_refusal(request, BODY_TOO_LARGE(limit=limit))
        return self.get_response(request)


class TimeoutMiddleware(Middleware):
    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if not is_api(request) and request.user.is_authenticated:
            if timeouts.seconds_left(request):
                timeouts.note_activity(request)
            else:
                log_system(request.user, actions.LOGIN_TIMED_OUT, request.user)
                auth.logout(request)
                if "HX-Request" not in request.headers:
                    messages.warning(request, wording.explain(TIMED_OUT()))
        return self.get_response(request)


class SecondFactorMiddleware(Middleware):
    """Every view needs both factors unless it says otherwise, so none can be forgotten."""

    OPEN_AFTER_PASSWORD = ("verify", "enrol", "logout")

    def process_view(
        self, request: HttpRequest, view: Callable[..., Any], *args: Any
    ) -> HttpResponse | None:
        user = cast(Any, request.user)  # django-otp adds is_verified
        if not getattr(view, "login_required", True) or user.is_verified():
            return None
        route = request.resolver_match.view_name if request.resolver_match else ""
        if user.is_authenticated and route in self.OPEN_AFTER_PASSWORD:
            return None
        gate = reverse("verify" if user.is_authenticated else "login")
        if request.headers.get("HX-Request"):
            return HttpResponseClientRedirect(gate)
        return redirect_to_login(request.get_full_path() if request.method == "GET" else "/", gate)


class RatesMiddleware(Middleware):
    """For pages. The API counts its own, once it knows whose token it has."""

    TAKE_A_SECRET = ("login", "verify", "enrol", "invitation", "change_password")

    def process_view(self, request: HttpRequest, *args: Any) -> HttpResponse | None:
        if request.method != "POST" or is_api(request):
            return None
        user = cast(Any, request.user)
        try:
            if request.resolver_match and request.resolver_match.view_name in self.TAKE_A_SECRET:
                rates.LOGINS.spend(client_address(request))
            if user.is_verified():
                rates.count_upload(request, user.pk)
            elif rates.upload_size(request) > LARGEST_BODY_MB * MEGABYTE:
                raise BODY_TOO_LARGE(limit=LARGEST_BODY_MB)
        except Refusal as refusal:
            return answer_refusal(request, refusal)
        return None


class RefusalMiddleware(Middleware):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return answer_refusal(request, error) if isinstance(error, Refusal) else None
