"""People, and the changes that can be made or proposed for one."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from audit.models import SYSTEM_CHAIN
from audit.queries import trail_of
from common import exports
from common.forms import ReasonForm
from common.paging import page_of
from common.views import flashing_refusals
from funds import queries
from funds.models import AccessRequest
from funds.rules.proposals import Outcome
from funds.services import access
from funds.services import people as service
from funds.views.request import PageRequest
from portal.administration.forms import (
    AssignmentForm,
    ContactForm,
    PeopleFilter,
    PersonForm,
    RoleForm,
)

LATEST_EVENTS = 20


def _standing(person: Any) -> str:
    if not person.is_active:
        return _("Deactivated")
    return _("Can log in") if person.is_enrolled else _("Not yet activated")


_COLUMNS = [
    exports.Column(gettext_lazy("Full name"), "name"),
    exports.Column(gettext_lazy("Username"), "username"),
    exports.Column(gettext_lazy("Firm"), "firm", 30),
    exports.Column(gettext_lazy("Role"), "get_role_display"),
    exports.Column(gettext_lazy("Login status"), _standing),
    exports.Column(gettext_lazy("Last login"), "last_login"),
]


def people(request: PageRequest) -> HttpResponseBase:
    form = PeopleFilter(request.user, request.GET)
    rows = queries.with_enrolment(form.narrow(queries.administered_people(request.user)))
    if exports.wanted(request):
        return exports.respond(request, _("People"), _COLUMNS, rows.order_by("-id"))
    context = {"form": form, "page": page_of(rows, request)}
    return render(request, "administration/people.html", context)


def invite(request: PageRequest) -> HttpResponse:
    form = PersonForm(request.user, request.POST or None, initial={"firm": request.GET.get("firm")})
    if form.is_valid():
        with form.showing_refusals():
            firm_code = form.cleaned_data["firm"].code
            return _proposed(
                access.propose_person(actor=request.user, firm_code=firm_code, person=form.person())
            )
    return render(request, "administration/invite.html", {"form": form})


def person(request: PageRequest, person_id: int, **shown: object) -> HttpResponse:
    actor = request.user
    person = queries.get_person(actor, person_id)
    requests = queries.access_requests(actor).filter(username=person.username)
    contact = {"email": person.email, "phone": person.phone}
    context = {
        "person": person,
        "pending": requests.filter(outcome=Outcome.PENDING).order_by("proposed_at"),
        "invitation": queries.open_invitations().filter(person=person).first(),
        "events": trail_of(person.audit_key, [SYSTEM_CHAIN]).reverse()[:LATEST_EVENTS],
        "contact_form": ContactForm(prefix="contact", initial=contact),
        "role_form": RoleForm(person, prefix="role"),
        "assignment_form": AssignmentForm(actor, person, prefix="assign"),
        "reset_form": ReasonForm(prefix="reset"),
        "deactivate_form": ReasonForm(prefix="deactivate"),
        "reactivate_form": ReasonForm(prefix="reactivate"),
    }
    return render(request, "administration/person.html", context | shown)


@require_POST
def change_role(request: PageRequest, person_id: int) -> HttpResponse:
    form = RoleForm(queries.get_person(request.user, person_id), request.POST, prefix="role")
    return _propose(request, person_id, form, access.propose_role)


@require_POST
def reset(request: PageRequest, person_id: int) -> HttpResponse:
    form = ReasonForm(request.POST, prefix="reset")
    return _propose(request, person_id, form, access.propose_reset)


@require_POST
def reactivate(request: PageRequest, person_id: int) -> HttpResponse:
    form = ReasonForm(request.POST, prefix="reactivate")
    return _propose(request, person_id, form, access.propose_reactivation)


def _propose(
    request: PageRequest, person_id: int, form: ReasonForm, propose: Callable[..., AccessRequest]
) -> HttpResponse:
    if form.is_valid():
        with form.showing_refusals():
            return _proposed(propose(actor=request.user, person_id=person_id, **form.cleaned_data))
    return person(request, person_id, **{f"{form.prefix}_form": form})


@require_POST
def assign_fund(request: PageRequest, person_id: int) -> HttpResponse:
    actor = request.user
    form = AssignmentForm(
        actor, queries.get_person(actor, person_id), request.POST, prefix="assign"
    )
    if form.is_valid():
        with form.showing_refusals():
            code = form.cleaned_data["fund"].code
            return _proposed(
                access.propose_assignment(actor=actor, person_id=person_id, fund_code=code)
            )
    return person(request, person_id, assignment_form=form)


def _proposed(access_request: AccessRequest) -> HttpResponse:
    return redirect("administration:access_request", access_request.pk)


@require_POST
def remove_fund(request: PageRequest, person_id: int, code: str) -> HttpResponse:
    with flashing_refusals(request):
        service.remove_auditor(actor=request.user, fund_code=code, person_id=person_id)
        messages.success(request, _("This auditor can no longer see that fund."))
    return redirect("administration:person", person_id)


@require_POST
def deactivate(request: PageRequest, person_id: int) -> HttpResponse:
    form = ReasonForm(request.POST, prefix="deactivate")
    if form.is_valid():
        with form.showing_refusals():
            service.deactivate(actor=request.user, person_id=person_id, **form.cleaned_data)
            messages.success(request, _("Deactivated. Their logins and tokens no longer work."))
            return redirect("administration:person", person_id)
    return person(request, person_id, deactivate_form=form)


@require_POST
def change_contact(request: PageRequest, person_id: int) -> HttpResponse:
    form = ContactForm(request.POST, prefix="contact")
    if form.is_valid():
        with form.showing_refusals():
            service.change_contact(actor=request.user, person_id=person_id, **form.cleaned_data)
            messages.success(request, _("The contact details are saved."))
            return redirect("administration:person", person_id)
    return person(request, person_id, contact_form=form)
