"""A fund's ledger, and the movements that two operators enter by hand."""

from dataclasses import dataclass
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from common import clock, exports
from common.forms import ReasonForm
from common.paging import page_of
from common.refusals import KEY_REUSED, Refusal
from funds.models import Fund
from funds.queries import get_fund, one
from funds.views.request import PageRequest
from ledger import queries
from ledger.models import CashRequest
from ledger.services import requests
from portal.fund_pages import columns
from portal.fund_pages.forms import ApprovalForm, LedgerFilterForm, MovementForm


@dataclass
class Decision:
    """A movement with the two forms that decide it."""

    movement: CashRequest
    approval: ApprovalForm
    declining: ReasonForm

    @classmethod
    def on(cls, movement: CashRequest) -> "Decision":
        prefix = str(movement.pk)
        approval = ApprovalForm(is_repeat=_is_repeat(movement), prefix=prefix)
        return cls(movement, approval, ReasonForm(prefix=prefix))


@require_safe
def ledger(request: PageRequest, code: str) -> HttpResponseBase:
    fund = get_fund(request.user, code)
    form = LedgerFilterForm(fund.accounts.all(), request.GET)
    entries = queries.entries_of(fund)
    found = queries.narrow(entries, **form.cleaned_data) if form.is_valid() else entries.none()
    if exports.wanted(request) and form.is_valid():
        title = f"{fund.code} " + _("Cash ledger")
        return exports.respond(request, title, columns.ENTRIES, found.order_by("-id"))
    context = {"fund": fund, "form": form, "page": page_of(found, request)}
    return render(request, "funds/ledger.html", context)


@require_safe
def movements(request: PageRequest, code: str) -> HttpResponseBase:
    fund = get_fund(request.user, code)
    if exports.wanted(request):
        decided = queries.decided_requests(request.user, fund).order_by("-position")
        title = f"{fund.code} " + _("Cash movements")
        return exports.respond(request, title, columns.MOVEMENTS, decided)
    if exports.wanted(request, "expected"):
        title = f"{fund.code} " + _("Expected receipts")
        return exports.respond(request, title, columns.EXPECTED, queries.open_expected([fund]))
    return _page(request, fund)


@require_POST
def enter(request: PageRequest, code: str) -> HttpResponse:
    fund = get_fund(request.user, code)
    form = MovementForm(fund.accounts.all(), request.POST)
    if form.is_valid():
        with form.showing_refusals():
            try:
                requests.enter(actor=request.user, fund_code=code, **form.cleaned_data)
            except Refusal as refusal:
                if refusal.ground is KEY_REUSED:
                    form.renew_key()
                raise
            messages.success(request, _("Entered. It counts once another operator approves it."))
            return redirect("fund_cash", code)
    return _page(request, fund, form=form)


@require_POST
def approve(request: PageRequest, code: str, pk: UUID) -> HttpResponse:
    fund, decision = _find(request, code, pk)
    is_repeat = _is_repeat(decision.movement)
    form = decision.approval = ApprovalForm(request.POST, is_repeat=is_repeat, prefix=str(pk))
    if form.is_valid():
        with form.showing_refusals():
            requests.approve(actor=request.user, request_id=pk, is_separate=is_repeat)
            messages.success(request, _("Approved. The balances now include it."))
            return redirect("fund_cash", code)
    return _page(request, fund, refused=decision)


@require_POST
def decline(request: PageRequest, code: str, pk: UUID) -> HttpResponse:
    fund, decision = _find(request, code, pk)
    form = decision.declining = ReasonForm(request.POST, prefix=str(pk))
    if form.is_valid():
        with form.showing_refusals():
            requests.decline(actor=request.user, request_id=pk, **form.cleaned_data)
            messages.success(request, _("Declined. No cash has moved."))
            return redirect("fund_cash", code)
    return _page(request, fund, refused=decision)


def _is_repeat(movement: CashRequest) -> bool:
    marks = ("is_repeat", "echoes_statement", "is_overtaken")
    return any(getattr(movement, mark, False) for mark in marks)


def _find(request: PageRequest, code: str, pk: UUID) -> tuple[Fund, Decision]:
    fund = get_fund(request.user, code)
    movement = one(queries.requests_shown(request.user, fund), pk=pk)
    return fund, Decision.on(movement)


def _page(
    request: PageRequest,
    fund: Fund,
    *,
    form: MovementForm | None = None,
    refused: Decision | None = None,
) -> HttpResponse:
    user, accounts = request.user, fund.accounts.all()
    pending = queries.requests_shown(user, fund).filter(decided_at=None).order_by("entered_at")
    decisions = {movement.pk: Decision.on(movement) for movement in pending}
    if refused:  # even if another has decided it meanwhile, so that what was typed stays
        decisions[refused.movement.pk] = refused
    if form is None and user.is_operator and accounts:
        form = MovementForm(accounts)
    context = {
        "fund": fund,
        "balance": queries.balances([fund])[fund.pk],
        "expected": queries.open_expected([fund]),
        "now": clock.now(),
        "form": form,
        "decisions": decisions.values(),
        "page": page_of(queries.decided_requests(user, fund), request, key="position"),
    }
    return render(request, "funds/cash.html", context)
