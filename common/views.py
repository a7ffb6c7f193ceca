"""What pages share in answering a step."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib import messages
from django.http import HttpRequest
from django.utils.http import url_has_allowed_host_and_scheme

from common import wording
from common.refusals import NOT_FOUND, Refusal


@contextmanager
def flashing_refusals(request: HttpRequest) -> Iterator[None]:
    """For a button with nothing typed beside it: the refusal tops the next page."""
    try:
        yield
    except Refusal as refusal:
        if refusal.ground is NOT_FOUND:
            raise
        messages.error(request, wording.explain(refusal))


def return_address(request: HttpRequest, default: str) -> str:
    """The `next` parameter, if it is a path on this site."""
    address = request.POST.get("next") or request.GET.get("next", "")
    is_local = address.startswith("/") and url_has_allowed_host_and_scheme(address, None)
    return address if is_local and address.isprintable() else default
