"""The tabs of a fund's page.

A feature adds a line to `TABS`, with a route that takes the fund's `code`. Its template extends
`funds/base.html`, which needs only `fund`, so the view can live in any app.
"""

from typing import Any

from django import template
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from funds.models import Fund

TABS = [
    ("fund", _("Overview")),
    ("fund_ledger", _("Cash ledger")),
    ("fund_cash", _("Cash movements")),
    ("reconciliation:fund", _("Reconciliation")),
    ("accounting:valuations", _("Net asset values")),
    ("accounting:fees", _("Fee accrual and payment")),
    ("accounting:settlement", _("Net settlement")),
    ("accounting:dividends", _("Dividends")),
    ("fund_payees", _("Payee register")),
    ("supervision:lists", _("Supervision lists")),
    ("supervision:deposits", _("Deposit register")),
    ("fund_terms", _("Agreement terms")),
]

register = template.Library()


@register.inclusion_tag("funds/tabs.html")
def fund_tabs(request: HttpRequest, fund: Fund) -> dict[str, Any]:
    tabs = {reverse(route, kwargs={"code": fund.code}): text for route, text in TABS}
    enclosing = [address for address in tabs if request.path.startswith(address)]
    return {"tabs": tabs, "current": max(enclosing, key=len, default=None)}
