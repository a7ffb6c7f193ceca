"""The list of funds, and one fund's balances and forecast."""

from django.db.models import Q
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from common import exports
from common.charts import Chart, Column, Part, column_chart
from common.money import format_amount
from funds.queries import get_fund, visible_funds
from funds.views.request import PageRequest
from instructions.queries.forecast import WORKING_DAYS, Day, Forecast, forecasts
from ledger import queries as ledger
from portal.fund_pages import columns
from portal.fund_pages.forms import SearchForm
from supervision import queries as supervision


@require_safe
def fund_list(request: PageRequest) -> HttpResponseBase:
    user, search = request.user, SearchForm(request.GET, label=_("Fund code, name or manager"))
    text = search.text
    matches = Q(code__icontains=text) | Q(name__icontains=text) | Q(manager__name__icontains=text)
    funds = list(visible_funds(user).filter(matches).select_related("manager"))
    balances, outlooks = ledger.balances(funds), forecasts(funds, sent_only=user.is_operator)
    movements = {} if user.at_manager else ledger.pending_counts(user)
    payees = supervision.proposed_counts(user)
    rows = [
        {
            "fund": fund,
            "balance": balances[fund.pk],
            "forecast": outlooks[fund.pk],
            "movements": movements.get(fund.pk),
            "payees": payees.get(fund.pk),
        }
        for fund in funds
    ]
    if exports.wanted(request):
        return exports.respond(request, _("Funds"), columns.FUNDS, rows)
    return render(request, "funds/list.html", {"rows": rows, "search": search})


@require_safe
def overview(request: PageRequest, code: str) -> HttpResponse:
    fund = get_fund(request.user, code)
    forecast = forecasts([fund], sent_only=request.user.is_operator)[fund.pk]
    context = {
        "fund": fund,
        "balance": ledger.balances([fund])[fund.pk],
        "accounts": fund.accounts.all(),
        "forecast": forecast,
        "is_cut_short": len(forecast.days) < WORKING_DAYS,
        "chart": _chart(forecast),
    }
    return render(request, "funds/overview.html", context)


def _chart(forecast: Forecast) -> Chart:
    title = _("Expected available cash by working day. The table below has the figures.")
    return column_chart(title, [_column(day) for day in forecast.days])


def _column(day: Day) -> Column:
    # One account can be short while another has cash, so a day can reach both ways from zero.
    in_credit = day.balance + day.shortfall
    parts = [
        Part(in_credit, "", f"{day.date} {format_amount(in_credit)}"),
        Part(-day.shortfall, "bad", f"{day.date} {format_amount(-day.shortfall)}"),
    ]
    return Column(f"{day.date:%m-%d}", parts)
