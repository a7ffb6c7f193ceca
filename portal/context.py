"""What the frame around every page needs."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_stubs_ext import StrOrPromise

from common import clock
from funds import queries as funds
from funds.models import User
from funds.rules.vocabulary import Role
from portal import timeouts
from portal.demo import logins, time_travel

_INSTRUCTIONS = ("instructions:list", _("Instructions"))
_FUNDS = ("fund_list", _("Funds"))
_RECONCILIATION = ("reconciliation:overview", _("Reconciliation"))
_NOTICES = ("notices:list", _("Authorization"))
_VALUES = ("accounting:valuation_review", pgettext_lazy("in the menu", "Valuations"))
_CORRECTIONS = ("corrections:list", pgettext_lazy("in the menu", "Corrections"))
_CALENDAR = ("calendar", _("Calendar"))
_BANK = ("banking:files", _("Payment files"))
_MENUS = {
    Role.STAFF: [
        ("home", _("Home")),
        _INSTRUCTIONS,
        _FUNDS,
        _VALUES,
        _RECONCILIATION,
        _NOTICES,
        _CORRECTIONS,
        _CALENDAR,
    ],
    Role.OPERATOR: [
        ("desk", _("Desk")),
        _INSTRUCTIONS,
        _BANK,
        _FUNDS,
        _VALUES,
        _RECONCILIATION,
        _NOTICES,
        _CORRECTIONS,
        _CALENDAR,
    ],
    Role.AUDITOR: [
        ("audit", _("Audit trail")),
        _INSTRUCTIONS,
        _BANK,
        _FUNDS,
        _VALUES,
        _RECONCILIATION,
        _NOTICES,
        _CORRECTIONS,
        _CALENDAR,
    ],
    Role.ADMIN: [("administration:home", _("Administration")), _FUNDS, _CALENDAR],
}


@dataclass(frozen=True)
class MenuItem:
    address: str
    text: StrOrPromise
    is_current: bool


def page_frame(request: HttpRequest) -> dict[str, Any]:
    """Callables run only if a template asks for them."""
    frame: dict[str, Any] = {"now": clock.now(), "demo": settings.DEMO}
    user: Any = getattr(request, "user", None)
    if settings.DEMO:
        frame["demo_logins"] = logins.listed
        frame["demo_parts"] = logins.PARTS
        frame["demo_jumps"] = time_travel.jumps
    if settings.DEMO and user and user.is_authenticated:
        frame["demo_code"] = partial(logins.next_code, user)
    if user and user.is_authenticated and user.is_verified():
        frame["logged_in"] = True
        frame["login_seconds_left"] = lambda: str(timeouts.seconds_left(request))
        frame["menu"] = partial(_menu, request.path, user)
        frame["calendar_runs_out_on"] = lambda: funds.calendar().runs_out_on(clock.today())
    return frame


def _menu(path: str, user: User) -> list[MenuItem]:
    routes = _MENUS[Role(user.role)]
    if user.is_admin and user.at_manager:
        routes = [*routes, _NOTICES]
    links = [(reverse(route), text) for route, text in routes]
    return [
        MenuItem(address, text, path == address or (address != "/" and path.startswith(address)))
        for address, text in links
    ]
