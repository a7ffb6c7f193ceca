"""A fund's payee register."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from common import exports
from common.bank_details import bank_code_is_doubtful
from common.forms import BankDetailsForm, Form
from common.paging import page_of
from common.views import flashing_refusals
from funds.models import Fund
from funds.queries import get_fund, one
from funds.views.request import PageRequest
from portal.fund_pages import columns
from portal.fund_pages.forms import SearchForm
from supervision import queries, services
from supervision.forms.entries import ConfirmAllForm


@require_safe
def register(request: PageRequest, code: str) -> HttpResponseBase:
    fund = get_fund(request.user, code)
    if exports.wanted(request):
        found = queries.search_register(fund, _search(request).text).order_by("-position")
        return exports.respond(request, f"{code} " + _("Payee register"), columns.PAYEES, found)
    return _page(request, fund, BankDetailsForm() if request.user.is_manager_staff else None)


@require_POST
def propose(request: PageRequest, code: str) -> HttpResponse:
    fund, form = get_fund(request.user, code), BankDetailsForm(request.POST)
    if form.is_valid():
        with form.showing_refusals():
            services.propose_payee(actor=request.user, fund_code=code, details=form.bank_details())
            messages.success(request, _("Proposed. It counts once the custodian confirms it."))
            return redirect("fund_payees", code)
    return _page(request, fund, form)


@require_POST
def confirm(request: PageRequest, code: str, pk: UUID) -> HttpResponse:
    payee = one(get_fund(request.user, code).payees.all(), pk=pk)
    with flashing_refusals(request):
        services.confirm_payee(actor=request.user, payee_id=pk)
        messages.success(request, _("%(name)s is now on the register.") % {"name": payee})
    return redirect("fund_payees", code)


@require_POST
def remove(request: PageRequest, code: str, pk: UUID) -> HttpResponse:
    payee = one(get_fund(request.user, code).payees.all(), pk=pk)
    with flashing_refusals(request):
        services.remove_payee(actor=request.user, payee_id=pk)
        messages.success(request, _("%(name)s is off the register.") % {"name": payee})
    return redirect("fund_payees", code)


def _search(request: PageRequest) -> SearchForm:
    return SearchForm(request.GET, label=_("Payee name or account"))


def _page(request: PageRequest, fund: Fund, form: BankDetailsForm | None) -> HttpResponse:
    search = _search(request)
    proposed = queries.proposed_payees(request.user).filter(fund=fund)
    doubts = [(each, bank_code_is_doubtful(each.payee_bank_code)) for each in proposed]
    plain = [each.pk for each, doubt in doubts if not (doubt or vars(each)["has_namesake"])]
    context = {
        "fund": fund,
        "form": form,
        "button_only": Form(),
        "search": search,
        "proposed": doubts,
        "confirm_all": ConfirmAllForm.of(plain) if request.user.is_operator else None,
        "page": page_of(queries.search_register(fund, search.text), request, key="position"),
        "may_remove": request.user.is_manager_staff or request.user.is_operator,
    }
    return render(request, "funds/payees.html", context)
