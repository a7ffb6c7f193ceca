"""Every failure gets a sentence: a page for people, a problem document for programs."""

import sys
from http import HTTPStatus
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string

from common import rates, wording
from common.api.problems import refusal_problem
from common.outages import is_database_outage
from common.phrases import translatable as _
from common.refusals import NOT_FOUND, Ground, Refusal, bad_input, forbidden
from funds.refusals import LOCKED_OUT

MALFORMED = bad_input("malformed_request", _("The request is malformed or has too many parts."))
PAGE_EXPIRED = forbidden(
    "page_expired",
    _(
        "That page was opened under another login, so nothing was done. "
        "Go back, copy anything that you typed, and reload it."
    ),
)
FAULT = Ground(
    "server_error",
    _("The portal failed. Look at the record before you try again: the step may have been saved."),
    HTTPStatus.INTERNAL_SERVER_ERROR,
)
DATABASE_UNAVAILABLE = Ground(
    "database_unavailable",
    _(
        "The portal cannot reach its database. Try again in a moment, and look at the record "
        "first: the step may have been saved."
    ),
    HTTPStatus.SERVICE_UNAVAILABLE,
)
RETRY_AFTER_SECONDS = 5


def is_api(request: HttpRequest) -> bool:
    return request.path.startswith("/api/")


def answer_refusal(request: HttpRequest, refusal: Refusal) -> HttpResponse:
    if is_api(request):
        return refusal_problem(refusal)
    context = {"message": wording.explain(refusal), "status": refusal.ground.status.value}
    # The page's frame reads the request and the database, either of which may be the cause.
    framed = refusal.ground not in (MALFORMED, FAULT, DATABASE_UNAVAILABLE)
    page = render_to_string("portal/error.html", context, request if framed else None)
    return HttpResponse(page, status=refusal.ground.status, headers=rates.headers_for(refusal))


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    return answer_refusal(request, MALFORMED())


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return answer_refusal(request, NOT_FOUND())


def server_error(request: HttpRequest) -> HttpResponse:
    """Django calls this while it handles the exception, be that a view's or a middleware's."""
    if not is_database_outage(sys.exception()):
        return answer_refusal(request, FAULT())
    response = answer_refusal(request, DATABASE_UNAVAILABLE())
    response["Retry-After"] = RETRY_AFTER_SECONDS
    return response


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    return answer_refusal(request, PAGE_EXPIRED())


def locked_out(request: HttpRequest, *args: Any) -> HttpResponse:
    return answer_refusal(request, LOCKED_OUT())
