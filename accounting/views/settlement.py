"""A fund's net settlement, day by day, and its clearing account."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST, require_safe

from accounting.forms.settlement import ClearingAccountForm, PeriodForm
from accounting.queries import settlement as queries
from accounting.rules.settlement import Stream
from accounting.services import clearing_accounts
from common import clock, exports, wording
from common.exports import Column
from common.forms import Form
from common.views import flashing_refusals
from funds.models import Fund
from funds.queries import get_fund, one
from funds.views.request import PageRequest


def _stream_column(stream: Stream) -> Column:
    return Column(gettext_lazy(stream.text), lambda day: day.of(stream))


COLUMNS = [
    Column(gettext_lazy("Settlement day"), "date", 12),
    *map(_stream_column, Stream),
    Column(gettext_lazy("Net amount"), lambda day: None if day.missing else day.net),
    Column(gettext_lazy("Progress of settlement"), "progress"),
    Column(gettext_lazy("Figures missing"), lambda day: wording.listed(map(str, day.missing))),
    Column(gettext_lazy("Instruction"), "instruction"),
]


@require_safe
def days(request: PageRequest, code: str) -> HttpResponseBase:
    return _page(request, get_fund(request.user, code))


@require_POST
def propose_account(request: PageRequest, code: str) -> HttpResponseBase:
    fund = get_fund(request.user, code)
    form = ClearingAccountForm(fund, request.POST, is_first=not queries.account_of(fund))
    if form.is_valid():
        with form.showing_refusals():
            clearing_accounts.propose(
                actor=request.user,
                fund_code=code,
                payee_id=form.cleaned_data["payee"].pk,
                first_date=form.cleaned_data.get("first_date"),
            )
            messages.success(request, _("Proposed. It counts once the custodian confirms it."))
            return redirect("accounting:settlement", code)
    return _page(request, fund, form)


@require_POST
def confirm_account(request: PageRequest, code: str, pk: UUID) -> HttpResponse:
    one(queries.visible_accounts(request.user), fund__code=code, pk=pk)
    with flashing_refusals(request):
        clearing_accounts.confirm(actor=request.user, account_id=pk)
        messages.success(request, _("Confirmed. Net redemptions will be paid to this account."))
    return redirect("accounting:settlement", code)


@require_POST
def drop_account(request: PageRequest, code: str, pk: UUID) -> HttpResponse:
    one(queries.visible_accounts(request.user), fund__code=code, pk=pk)
    with flashing_refusals(request):
        clearing_accounts.drop(actor=request.user, account_id=pk)
        messages.success(request, _("The proposed clearing account was dropped."))
    return redirect("accounting:settlement", code)


def _page(
    request: PageRequest, fund: Fund, form: ClearingAccountForm | None = None
) -> HttpResponseBase:
    user, today, period = request.user, clock.today(), PeriodForm(request.GET)
    shown = queries.days_of(fund, *period.period(queries.usual_period(fund, today)), today)
    if exports.wanted(request):
        return exports.respond(request, f"{fund.code} {_('Net settlement')}", COLUMNS, shown)
    account = queries.account_of(fund)
    proposal = queries.proposed_accounts(user).filter(fund=fund).first()
    if form is None and user.is_manager_staff and not proposal:
        form = ClearingAccountForm(fund, is_first=not account)
    unsent = queries.unsent_figures(queries.accounts_in_force().filter(fund=fund), today)
    context = {
        "fund": fund,
        "days": shown,
        "period": period,
        "account": account,
        "proposal": proposal,
        "form": form,
        "button_only": Form(),
        "unsent": [each for _feed, dates in unsent for each in dates.items()],
        "lags": [(stream, stream.lag(fund.terms)) for stream in Stream],
        "now": clock.now(),
        "today": today,
    }
    return render(request, "accounting/settlement/days.html", context)
