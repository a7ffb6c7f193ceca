"""One notice: where it stands, what it says, and the steps open to the viewer."""

from collections.abc import Sequence
from uuid import UUID

from django.http import FileResponse, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_GET

from authorizations import queries
from authorizations.forms.steps import offer
from authorizations.models import Notice
from authorizations.services import specimens
from authorizations.views import effects
from authorizations.views.steps import CALL_BACK, CONFIRM, STEPS
from authorizations.views.taking import Forms, Pages, open_forms
from common import clock
from common.files import serve_file
from funds.models import Fund
from funds.queries import with_terms
from funds.views.request import PageRequest


def detail(request: PageRequest, pk: UUID, refused: Forms | None = None) -> HttpResponse:
    viewer, now = request.user, clock.now()
    notice = queries.get_notice(viewer, pk)
    funds = with_terms(queries.covered_funds(viewer, notice))
    authorities = queries.Authorities(funds)
    per_fund = effects.effects(notice, funds, authorities, now)
    short_notice = any(effect.short_notice for effect in per_fund)
    forms = open_forms(request, STEPS, notice, refused)
    _fit(forms, request, notice, funds, short_notice=short_notice)
    context = {
        "notice": notice,
        "now": now,
        "standings": queries.standings(notice, now),
        "effects": per_fund,
        "short_notice": short_notice,
        "needs_original": any(e.outlook and e.outlook.needs_original_first for e in per_fund),
        "forms": forms.items(),
        "events": queries.trail(notice, funds),
        "viewings": queries.viewings(notice, funds),
        "shows_specimens": "specimens" in request.GET,
    }
    if queries.reads_all_notices(viewer):
        context["comparisons"] = effects.comparisons(notice, funds, authorities, now)
        if notice.is_undecided:
            context["lifted"] = queries.suspensions_lifted_by(notice)
            context["overtaken"] = effects.overtaken(funds, authorities, now)
    return render(request, "notices/detail.html", context)


@require_GET
def file(request: PageRequest, pk: UUID, file_id: UUID) -> FileResponse:
    return serve_file(specimens.open_file(actor=request.user, notice_id=pk, file_id=file_id))


def _fit(
    forms: Forms,
    request: PageRequest,
    notice: Notice,
    funds: Sequence[Fund],
    *,
    short_notice: bool,
) -> None:
    """Ask only for what this person needs to give for this notice."""
    if CONFIRM in forms and not short_notice:
        del forms[CONFIRM].fields["waiver"]
    if CALL_BACK in forms and request.user.is_operator:
        phones, emails = queries.contacts_to_call(notice, funds, clock.now())
        offer(forms[CALL_BACK].fields["address"], ((each, each) for each in phones + emails))


PAGES = Pages(
    namespace="notices", id_argument="notice_id", visible=queries.visible_notices, detail=detail
)
