"""The pages of standing authorities."""

from contextlib import suppress
from datetime import datetime
from uuid import UUID

from django.contrib import messages
from django.http import FileResponse, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET

from authorizations import refusals
from authorizations.forms.standing import StandingForm
from authorizations.forms.steps import offer
from authorizations.models import StandingAuthority
from authorizations.queries import reads_all_notices
from authorizations.queries import standing as queries
from authorizations.services import standing
from authorizations.services.steps import start_if_confirmed
from authorizations.views import standing_export
from authorizations.views.standing_steps import CALL_BACK, STEPS, turn_of
from authorizations.views.taking import Forms, Pages, open_forms
from common import clock, exports
from common.files import serve_file
from common.paging import page_of
from common.refusals import Refusal
from funds.views.request import PageRequest


@require_GET
def overview(request: PageRequest) -> HttpResponseBase:
    if exports.wanted(request):
        return standing_export.respond(request)
    viewer, reads_all = request.user, reads_all_notices(request.user)
    page = page_of(queries.decided(viewer), request, key="position")
    spans = queries.spans_in({each.fund_id for each in page.rows})
    context = {
        "reads_all": reads_all,
        "waiting": [(each, turn_of(viewer, each)) for each in queries.undecided(viewer)],
        "page": page,
        "rows": [(each, spans.get(each)) for each in page.rows],
        "lacking": queries.funds_lacking_one(viewer, clock.now()) if reads_all else [],
    }
    return render(request, "standing/list.html", context)


def prepare(request: PageRequest, pk: UUID | None = None) -> HttpResponse:
    """With `pk`, it starts from what that one allows. The paper is always a new one."""
    if not request.user.at_manager:
        raise refusals.MANAGER_ONLY()
    initial: dict[str, object] = {"fund": request.GET.get("fund")}
    if source := pk and queries.get(request.user, pk):
        initial = {name: getattr(source, name) for name in ("kinds", "limit", "monthly_limit")}
        initial["fund"] = source.fund.code
    posted = (request.POST, request.FILES) if request.method == "POST" else ()
    form = StandingForm(request.user, *posted, initial=initial)
    if form.is_valid():
        with form.showing_refusals():
            key = form.cleaned_data["request_key"]
            made = standing.prepare(actor=request.user, content=form.content(), request_key=key)
            messages.success(request, _("It is prepared. A signatory must now check and send it."))
            return redirect("notices:standing:detail", made.pk)
    return render(request, "standing/prepare.html", {"form": form, "source": source})


def detail(request: PageRequest, pk: UUID, refused: Forms | None = None) -> HttpResponse:
    authority, now = queries.get(request.user, pk), clock.now()
    spans = queries.spans_in([authority.fund_id])
    forms = open_forms(request, STEPS, authority, refused)
    if CALL_BACK in forms and request.user.is_operator:
        with suppress(Refusal):  # shown as the obstacle
            phones, emails = standing.contacts_to_call(authority.fund, now)
            offer(forms[CALL_BACK].fields["address"], ((each, each) for each in phones + emails))
    context: dict[str, object] = {
        "authority": authority,
        "now": now,
        "span": spans.get(authority),
        "forms": forms.items(),
        "events": queries.trail(authority),
        "viewings": queries.viewings(authority),
    }
    if authority.is_undecided:
        context |= _outlook(authority, now)
        if reads_all_notices(request.user):
            context["replaced"] = [each for each, span in spans.items() if span.lies_ahead_of(now)]
    return render(request, "standing/detail.html", context)


def _outlook(authority: StandingAuthority, now: datetime) -> dict[str, object]:
    try:
        standing.contacts_to_call(authority.fund, now)
        return {"start": start_if_confirmed(authority, authority.fund.terms, now)}
    except Refusal as refusal:
        return {"obstacle": refusal}


@require_GET
def file(request: PageRequest, pk: UUID, file_id: UUID) -> FileResponse:
    return serve_file(standing.open_file(actor=request.user, authority_id=pk, file_id=file_id))


PAGES = Pages(
    namespace="notices:standing", id_argument="authority_id", visible=queries.visible, detail=detail
)
