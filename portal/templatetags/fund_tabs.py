"""The tabs of a fund's page.

A feature adds a line to `TABS`, with a route that takes the fund's `code`. Its template extends
`funds/base.html`, which needs only `fund`, so the view can live in any app.
"""

from typing import Any

from django import template
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from funds.models import Fund

OVERVIEW = "fund"
TABS = [
    (OVERVIEW, _("Overview")),
    ("fund_ledger", _("Cash ledger")),
    ("fund_cash", _("Cash movements")),
    ("reconciliation:fund", _("Reconciliation")),
    ("accounting:valuations", _("Net asset values")),
    ("accounting:fees", pgettext_lazy("a fund's tab", "Fees")),
    ("accounting:settlement", _("Net settlement")),
    ("accounting:dividends", _("Dividends")),
    ("fund_payees", pgettext_lazy("a fund's tab", "Payees")),
    ("supervision:lists", _("Supervision lists")),
    ("supervision:deposits", pgettext_lazy("a fund's tab", "Deposits")),
    ("fund_terms", pgettext_lazy("a fund's tab", "Terms")),
    ("evidence:fund", pgettext_lazy("a fund's tab", "Evidence")),
]

register = template.Library()


@register.inclusion_tag("funds/tabs.html")
def fund_tabs(request: HttpRequest, fund: Fund) -> dict[str, Any]:
    tabs = {tab_address(fund, route): text for route, text in TABS}
    return {"tabs": tabs, "current": tab_address(fund, current_tab(request, fund))}


@register.simple_tag
def current_tab(request: HttpRequest, fund: Fund) -> str:
    """The route of the innermost tab that the page lies under."""
    routes = {tab_address(fund, route): route for route, _text in TABS}
    enclosing = [address for address in routes if request.path.startswith(address)]
    return routes[max(enclosing, key=len)] if enclosing else OVERVIEW


@register.simple_tag
def tab_address(fund: Fund, route: str) -> str:
    """The route may come from a query, so anything but a tab's leads to the overview."""
    return reverse(route if route in dict(TABS) else OVERVIEW, kwargs={"code": fund.code})
