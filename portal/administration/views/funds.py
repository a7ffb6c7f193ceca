"""Funds, their accounts, and proposing their terms."""

from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from common import exports
from common.paging import page_of
from funds import queries
from funds.rules.presets import PRESETS
from funds.rules.proposals import Outcome
from funds.rules.vocabulary import Role
from funds.services import setup, terms
from funds.services.work import require_custodian_admin
from funds.views.request import PageRequest
from funds.views.step_up import require_code
from instructions.services.rails import set_rail
from ledger.services.accounts import open_account
from portal.administration.forms import AccountForm, RailForm
from portal.administration.terms_forms import FundForm, TermsForm
from portal.administration.views import columns

LATEST_PROPOSALS = 20


def funds(request: PageRequest) -> HttpResponseBase:
    rows = queries.visible_funds(request.user).select_related("manager")
    counted = rows.annotate(account_count=Count("accounts"))
    if exports.wanted(request):
        listed = counted.order_by("-id")
        return exports.respond(
            request, _("Funds"), columns.FUNDS, listed, through=queries.with_terms
        )
    page = page_of(counted, request)
    queries.with_terms(page.rows)
    return render(request, "administration/funds.html", {"page": page})


def add_fund(request: PageRequest) -> HttpResponse:
    require_custodian_admin(request.user)  # the form lists every manager
    form = FundForm(request.POST or None)
    if form.is_valid():
        with form.showing_refusals():
            typed = {
                name: form.cleaned_data[name] for name in ("manager", "code", "name", "preset")
            }
            fund = setup.add_fund(actor=request.user, terms=form.terms(), **typed)
            messages.success(request, _("%(name)s has been added.") % {"name": fund.name})
            return redirect("administration:fund", fund.code)
    context = {"form": form, "presets": list(PRESETS.items())}
    return render(request, "administration/add_fund.html", context)


def fund(request: PageRequest, code: str, rail_form: RailForm | None = None) -> HttpResponse:
    actor = request.user
    fund = queries.get_fund(actor, code)
    posted = None if rail_form else request.POST or None
    form = AccountForm(posted, initial={"name": fund.name, "bank": actor.firm.name})
    if form.is_valid():
        with form.showing_refusals():
            open_account(actor=actor, fund_code=code, **form.cleaned_data)
            messages.success(request, _("The account is open, and holds nothing yet."))
            return redirect("administration:fund", code)
    proposals = queries.terms_proposals(actor).filter(fund=fund).order_by("-proposed_at")
    context = {
        "fund": fund,
        "account_form": form,
        "rail_form": rail_form or RailForm(request),
        "proposals": proposals[:LATEST_PROPOSALS],
        "has_pending": proposals.filter(outcome=Outcome.PENDING).exists(),
        "manager_can_decide": fund.manager.people.filter(role=Role.ADMIN, is_active=True).exists(),
    }
    return render(request, "administration/fund.html", context)


@require_POST
@sensitive_post_parameters("code")
def change_rail(request: PageRequest, code: str) -> HttpResponse:
    form = RailForm(request, request.POST)
    if form.is_valid():
        with form.showing_refusals():
            require_code(request, form.typed_code)
            rail, reason = form.cleaned_data["rail"], form.cleaned_data["reason"]
            set_rail(actor=request.user, fund_code=code, rail=rail, reason=reason)
            messages.success(request, _("The rail is changed, and the operators have been told."))
            return redirect("administration:fund", code)
    return fund(request, code, rail_form=form)


def propose_terms(request: PageRequest, code: str) -> HttpResponse:
    fund = queries.get_fund(request.user, code)
    form = TermsForm(fund.terms_version, request.POST or None)
    if form.is_valid():
        with form.showing_refusals():
            proposal = terms.propose(
                actor=request.user,
                fund_code=code,
                based_on=form.cleaned_data["based_on"],
                terms=form.terms(),
                reason=form.cleaned_data["reason"],
            )
            return redirect("administration:terms_proposal", proposal.pk)
    return render(request, "administration/propose_terms.html", {"fund": fund, "form": form})
