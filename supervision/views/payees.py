"""The payee register at any past instant, and confirming many payees at once."""

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from common import exports
from common.exports import Column
from common.paging import page_of
from common.refusals import NOT_FOUND
from common.views import flashing_refusals
from funds.queries import get_fund
from funds.views.request import PageRequest
from supervision.forms.entries import ConfirmAllForm, HistoryForm
from supervision.queries.entries import numbered
from supervision.services.payees import confirm_payees
from supervision.views.base import DATED_COLUMNS

_COLUMNS = [
    Column(_("Payee name"), "payee_name", 40),
    Column(_("Payee account"), "payee_account", 30),
    Column(_("Payee bank"), "payee_bank", 40),
    Column(_("CNAPS code"), "payee_bank_code"),
    *DATED_COLUMNS,
]


@require_safe
def history(request: PageRequest, code: str) -> HttpResponseBase:
    fund, form = get_fund(request.user, code), HistoryForm(request.GET)
    payees = form.narrow(fund.payees.select_related("proposed_by", "confirmed_by"), "payee_name")
    if exports.wanted(request):
        return exports.respond(request, f"{code} {_('Payee register')}", _COLUMNS, payees)
    page = page_of(numbered(payees), request, key="position")
    return render(request, "supervision/payees.html", {"fund": fund, "history": form, "page": page})


@require_POST
def confirm_all(request: PageRequest, code: str) -> HttpResponse:
    fund, form = get_fund(request.user, code), ConfirmAllForm(request.POST)
    if not form.is_valid():
        raise NOT_FOUND()
    with flashing_refusals(request):
        confirm_payees(actor=request.user, payee_ids=form.cleaned_data["entries"])
        messages.success(request, _("Done. The page shows the result."))
    return redirect("fund_payees", fund.code)
