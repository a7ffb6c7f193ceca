from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpResponseBase

from audit.services import system_attempt
from funds import actions
from funds.rules.vocabulary import Role
from funds.services.work import require_role
from funds.views.request import PageRequest

View = Callable[..., HttpResponseBase]


def for_administrators(view: View) -> View:
    """Keeps others from reading these pages. Each change is still its service's to allow."""

    @wraps(view)
    def guarded(request: PageRequest, **kwargs: Any) -> HttpResponseBase:
        with system_attempt(request.user, actions.ADMINISTRATION_OPENED):
            require_role(request.user, Role.ADMIN)
        return view(request, **kwargs)

    return guarded
