"""Offering a step on a notice or a standing authority, and taking it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.debug import sensitive_post_parameters

from authorizations.models import Grant
from authorizations.views.steps import Step
from common.forms import Form
from funds.models import User
from funds.queries import one
from funds.views.request import PageRequest
from funds.views.step_up import code_holds_until, require_code

Forms = dict[Step, Form]


@dataclass(frozen=True, kw_only=True)
class Pages:
    namespace: str
    id_argument: str  # what the services call the record's id
    visible: Callable[[User], QuerySet[Any]]
    detail: Callable[[PageRequest, UUID, Forms], HttpResponse]


def open_forms(
    request: PageRequest, steps: Iterable[Step], grant: Grant, refused: Forms | None
) -> Forms:
    open_steps = (step for step in steps if step.is_open(request.user, grant))
    forms = {step: step.form_class(prefix=step.slug) for step in open_steps} | (refused or {})
    for form in forms.values():
        if "code" in form.fields and code_holds_until(request):
            del form.fields["code"]
    return forms


@sensitive_post_parameters("send-code", "confirm-code")
def take_step(request: PageRequest, pk: UUID, step: Step, pages: Pages) -> HttpResponse:
    back = redirect(f"{pages.namespace}:detail", pk)
    if request.method != "POST":
        one(pages.visible(request.user), pk=pk)
        return back
    form = step.form_class(request.POST, prefix=step.slug)
    if form.is_valid():
        with form.showing_refusals():
            typed = dict(form.cleaned_data)
            if "code" in typed:
                require_code(request, typed.pop("code"))
            step.service(actor=request.user, **{pages.id_argument: pk}, **typed)
            messages.success(request, step.done)
            # Withdrawing it can end the only reason that a person had to see it.
            still_visible = pages.visible(request.user).filter(pk=pk).exists()
            return back if still_visible else redirect(f"{pages.namespace}:list")
    grant = one(pages.visible(request.user), pk=pk)
    if step.is_open(request.user, grant) or set(form.changed_data) - {"code"}:
        return pages.detail(request, pk, {step: form})
    # A second click or a stale page, with nothing typed to keep.
    for errors in form.errors.values():
        messages.error(request, " ".join(map(str, errors)))
    return back
