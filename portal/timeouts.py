"""When a login ends by itself. The times are real ones, so a demo's clock ends none."""

import time
from typing import Any

from django.conf import settings
from django.contrib.auth.signals import user_logged_in
from django.dispatch import receiver
from django.http import HttpRequest

_BEGAN, _ACTIVE = "began_at", "active_at"
# Activity is saved this many times in an idle period at most, and not with every request.
_STAMPS = 60


@receiver(user_logged_in)
def _begin(request: HttpRequest, **kwargs: Any) -> None:
    request.session[_BEGAN] = request.session[_ACTIVE] = time.time()


def seconds_left(request: HttpRequest) -> int:
    idle_at = request.session.get(_ACTIVE, 0) + settings.IDLE_SECONDS
    return max(0, min(int(idle_at - time.time()), seconds_at_most(request)))


def seconds_at_most(request: HttpRequest) -> int:
    """However active the person is."""
    return max(0, int(request.session.get(_BEGAN, 0) + settings.LOGIN_SECONDS - time.time()))


def note_activity(request: HttpRequest) -> None:
    """A page that refreshes itself, or asks how long is left, is not a person at work."""
    is_background = request.method == "GET" and "HX-Request" in request.headers
    is_due = time.time() - request.session[_ACTIVE] >= settings.IDLE_SECONDS / _STAMPS
    if is_due and not is_background:
        request.session[_ACTIVE] = time.time()
