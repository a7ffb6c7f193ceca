"""Writing a notice: a first one, a change, or a correction of one not yet sent."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from authorizations import queries, refusals
from authorizations.forms.preparing import NoticeForm, Start
from authorizations.models import Notice
from authorizations.rules.content import NoticeState
from authorizations.services import preparing
from common import wording
from funds.queries import with_terms
from funds.views.request import PageRequest


def prepare(request: PageRequest) -> HttpResponse:
    return _write(request, Start())


def change(request: PageRequest, pk: UUID) -> HttpResponse:
    source = queries.get_notice(request.user, pk)
    return _write(request, Start.copy_of(source, same_paper=False), source)


def revise(request: PageRequest, pk: UUID) -> HttpResponse:
    source = queries.get_notice(request.user, pk)
    if request.method != "POST" and source.state != NoticeState.PREPARED:
        messages.error(request, wording.explain(refusals.NOT_AT_THIS_STEP()))
        return redirect("notices:detail", pk)
    return _write(request, Start.copy_of(source, same_paper=True), source, revises=pk)


def _write(
    request: PageRequest, start: Start, source: Notice | None = None, revises: UUID | None = None
) -> HttpResponse:
    if not request.user.at_manager:
        raise refusals.MANAGER_ONLY()
    posted = (request.POST, request.FILES) if request.method == "POST" else ()
    form = NoticeForm(request.user, start, *posted)
    if form.is_bound and form.is_valid():
        with form.showing_refusals():
            notice = preparing.prepare(
                actor=request.user,
                content=form.content(),
                request_key=form.cleaned_data["request_key"],
                revises=revises,
            )
            messages.success(
                request, _("The notice is prepared. A colleague must now check it and send it.")
            )
            return redirect("notices:detail", notice.pk)
    context = {
        "form": form,
        "fund_ticks": zip(form["funds"], with_terms(form.offered_funds), strict=True),
        "source": source,
        "revises": revises,
    }
    return render(request, "notices/prepare.html", context)
