"""One notice: where it stands, what it says, and the steps open to the viewer."""

from collections.abc import Sequence
from uuid import UUID

from django.contrib import messages
from django.http import FileResponse, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_GET

from authorizations import queries
from authorizations.forms.steps import offer
from authorizations.models import Notice
from authorizations.services import specimens
from authorizations.views import effects
from authorizations.views.steps import CALL_BACK, CONFIRM, STEPS, Step
from common import clock
from common.files import serve_file
from common.forms import Form
from funds.models import Fund
from funds.queries import with_terms
from funds.views.request import PageRequest
from funds.views.step_up import code_holds_until, require_code


def detail(request: PageRequest, pk: UUID, refused: dict[Step, Form] | None = None) -> HttpResponse:
    viewer, now = request.user, clock.now()
    notice = queries.get_notice(viewer, pk)
    funds = with_terms(queries.covered_funds(viewer, notice))
    authorities = queries.Authorities(funds)
    per_fund = effects.effects(notice, funds, authorities, now)
    short_notice = any(effect.short_notice for effect in per_fund)
    open_steps = (step for step in STEPS if step.is_open(viewer, notice))
    forms = {step: step.form_class(prefix=step.slug) for step in open_steps} | (refused or {})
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


@sensitive_post_parameters("send-code", "confirm-code")
def take_step(request: PageRequest, pk: UUID, step: Step) -> HttpResponse:
    if request.method != "POST":
        return redirect("notices:detail", pk)
    form = step.form_class(request.POST, prefix=step.slug)
    if form.is_valid():
        with form.showing_refusals():
            typed = dict(form.cleaned_data)
            if "code" in typed:
                require_code(request, typed.pop("code"))
            step.service(actor=request.user, notice_id=pk, **typed)
            messages.success(request, step.done)
            return _return_to(request, pk)
    notice = queries.get_notice(request.user, pk)
    if step.is_open(request.user, notice) or set(form.changed_data) - {"code"}:
        return detail(request, pk, {step: form})
    # A second click or a stale page, with nothing typed to keep.
    for errors in form.errors.values():
        messages.error(request, " ".join(map(str, errors)))
    return redirect("notices:detail", pk)


@require_GET
def file(request: PageRequest, pk: UUID, file_id: UUID) -> FileResponse:
    return serve_file(specimens.open_file(actor=request.user, notice_id=pk, file_id=file_id))


def _return_to(request: PageRequest, pk: UUID) -> HttpResponse:
    """Withdrawing a notice can end the only reason that a person had to see it."""
    if queries.visible_notices(request.user).filter(pk=pk).exists():
        return redirect("notices:detail", pk)
    return redirect("notices:list")


def _fit(
    forms: dict[Step, Form],
    request: PageRequest,
    notice: Notice,
    funds: Sequence[Fund],
    *,
    short_notice: bool,
) -> None:
    """Ask only for what this person needs to give for this notice."""
    for form in forms.values():
        if "code" in form.fields and code_holds_until(request):
            del form.fields["code"]
    if CONFIRM in forms and not short_notice:
        del forms[CONFIRM].fields["waiver"]
    if CALL_BACK in forms and request.user.is_operator:
        phones, emails = queries.contacts_to_call(notice, funds, clock.now())
        offer(forms[CALL_BACK].fields["address"], ((each, each) for each in phones + emails))
