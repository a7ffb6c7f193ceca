from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods, require_safe

from common.forms import Form
from common.refusals import NOT_FOUND
from funds.views.request import PageRequest
from instructions.queries.search import matching
from recovery import queries
from recovery.forms import BalancesForm, DecideForm, RecordForm
from recovery.queries import Checklist
from recovery.services import finding, resuming

# A row is a field, and a form may have a thousand. Rows leave the page as they are dealt with.
MOST_ROWS = 200


@require_safe
def listing(request: PageRequest) -> HttpResponse:
    pauses = queries.by_urgency(queries.still_paused(request.user))
    return render(request, "recovery/list.html", {"pauses": pauses})


@require_http_methods(["GET", "HEAD", "POST"])
def detail(request: PageRequest, pk: UUID) -> HttpResponse:
    checklist = Checklist(queries.get(request.user, pk))
    search = request.GET.get("q", "").strip()
    unpaid = matching(checklist.unpaid, search) if search else checklist.unpaid
    step, typed = request.POST.get("step"), request.POST
    record = RecordForm(list(unpaid[:MOST_ROWS]), typed if step == "record" else None)
    decide = DecideForm(
        list(checklist.waiting[:MOST_ROWS]), typed if step in ("approve", "decline") else None
    )
    balances = BalancesForm(checklist.accounts, typed if step in ("reconcile", "resume") else None)
    if request.method == "POST":
        if not (form := next((f for f in (record, decide, balances) if f.is_bound), None)):
            raise NOT_FOUND()
        if form.is_valid():
            with form.showing_refusals():
                _take(request, pk, form)
                messages.success(request, _("Done. The page shows the result."))
                return redirect(checklist.pause)
    context = {
        "pause": checklist.pause,
        "checklist": checklist,
        "acts": request.user.is_operator and not checklist.pause.resumed_at,
        "paying": checklist.paying.select_related("filing__file")[:MOST_ROWS],
        "search": search,
        "record": record,
        "decide": decide,
        "balances": balances,
    }
    return render(request, "recovery/detail.html", context)


def _take(request: PageRequest, pause_id: UUID, form: Form) -> None:
    actor, typed = request.user, form.cleaned_data
    match form, request.POST["step"]:
        case RecordForm(bank_references=references), _:
            finding.record(
                actor=actor,
                pause_id=pause_id,
                bank_references=references,
                evidence=typed["evidence"],
            )
        case DecideForm(), "approve":
            finding.approve(actor=actor, pause_id=pause_id, payment_ids=typed["payment_ids"])
        case DecideForm(), "decline":
            finding.decline(actor=actor, pause_id=pause_id, **typed)
        case BalancesForm(balances=balances), step:
            take = resuming.resume if step == "resume" else resuming.reconcile
            take(actor=actor, pause_id=pause_id, balances=balances, evidence=typed["evidence"])
