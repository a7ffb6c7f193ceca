"""One step on many instructions: see the exact set with its count and total, then act on it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.debug import sensitive_post_parameters
from django_stubs_ext import StrOrPromise

from common.forms import Form
from common.money import ZERO, format_amount
from common.refusals import NOT_FOUND
from funds.models import User
from funds.services.work import require_role
from funds.views.request import PageRequest
from funds.views.step_up import code_holds_until, require_code
from instructions.forms.batch import ReferencesForm, as_token, read_tokens
from instructions.forms.steps import OptionalCallForm, SigningForm
from instructions.models import Instruction
from instructions.queries import lookup, queues
from instructions.queries.cautions import cautions
from instructions.services import paying, signing
from instructions.services.steps import LARGEST_BATCH, Outcome, Seen, Step

# The count and total cover the whole set, and whatever is unusual comes first.
MOST_SHOWN = 200


@dataclass(frozen=True)
class BatchStep:
    step: Step
    title: StrOrPromise
    button: StrOrPromise
    form: Callable[[Sequence[Instruction], Any], Form]
    perform: Callable[[User, list[Seen], Any], list[Outcome]]
    waiting: Callable[[User], list[Instruction] | QuerySet[Instruction]]  # if none was picked
    then: str  # the query of the page that comes next
    help: StrOrPromise = ""
    largest: int = LARGEST_BATCH


STEPS = {
    "submit": BatchStep(
        signing.SUBMIT,
        _("Sign and submit drafts"),
        _("Sign and submit"),
        lambda rows, posted: SigningForm(posted),
        lambda actor, seen, form: signing.submit(actor=actor, seen=seen),
        queues.drafts_of,
        then="",
    ),
    "sign": BatchStep(
        signing.SIGN,
        _("Sign instructions"),
        _("Sign"),
        lambda rows, posted: SigningForm(posted),
        lambda actor, seen, form: signing.sign(actor=actor, seen=seen),
        queues.to_sign,
        then="",
        help=_("Your signature binds exactly what is shown here, attachments included."),
    ),
    "confirm": BatchStep(
        paying.CONFIRM,
        _("Confirm instructions"),
        _("Confirm"),
        lambda rows, posted: OptionalCallForm(posted),
        lambda actor, seen, form: paying.confirm(actor=actor, seen=seen, call=form.call()),
        lambda actor: queues.desk(actor, queues.Tab.CONFIRM),
        then="?tab=confirm",
        help=_("One call-back can cover them all. Paper instructions always need one."),
    ),
    "execute": BatchStep(
        paying.EXECUTE,
        _("Execute instructions"),
        _("Execute"),
        lambda rows, posted: Form(posted),
        lambda actor, seen, form: paying.execute(actor=actor, seen=seen),
        lambda actor: queues.desk(actor, queues.Tab.EXECUTE).exclude(confirmed_by=actor),
        then="?tab=paying",
        help=_(
            "Once paying, they cannot be revoked. Pay by hand only those that then await the "
            "bank's reference: the portal itself sends those that go by payment file."
        ),
    ),
    "record-payment": BatchStep(
        paying.RECORD_PAYMENT,
        _("Record the bank's references"),
        _("Record"),
        ReferencesForm,
        lambda actor, seen, form: paying.record_payment(
            actor=actor, seen=seen, bank_references=form.references()
        ),
        lambda actor: queues.desk(actor, queues.Tab.PAYING).filter(
            released_by=actor, bank_reference=""
        ),
        then="?tab=paying",
        largest=MOST_SHOWN,
    ),
}


@sensitive_post_parameters("code")
def batch(request: PageRequest, name: str) -> HttpResponse:
    if name not in STEPS:
        raise NOT_FOUND()
    step = STEPS[name]
    require_role(request.user, *step.step.roles)
    if request.method != "POST":
        return review(request, name, list(step.waiting(request.user)[: step.largest]))
    seen = read_tokens(request.POST.getlist("seen"))
    found = lookup.with_details(lookup.visible(request.user)).in_bulk([each.id for each in seen])
    unchanged = [found[pk] for pk, digest in seen if pk in found and found[pk].digest == digest]
    if "act" not in request.POST:
        return review(request, name, unchanged[: step.largest], changed=len(seen) - len(unchanged))
    form = step.form(unchanged[: step.largest], request.POST)
    if form.is_valid():
        with form.showing_refusals():
            if "code" in form.fields:
                require_code(request, form.cleaned_data["code"])
            return _report(request, step, step.perform(request.user, seen, form))
    return review(request, name, unchanged, form=form, changed=len(seen) - len(unchanged))


def review(
    request: PageRequest,
    name: str,
    instructions: Sequence[Instruction],
    *,
    form: Form | None = None,
    changed: int = 0,
) -> HttpResponse:
    step, unusual = STEPS[name], cautions(instructions)
    form = form or step.form(instructions, None)
    unusual_first = sorted(instructions, key=lambda each: not unusual[each.pk])
    rows = [
        (each, unusual[each.pk], form[str(each.pk)] if str(each.pk) in form.fields else None)
        for each in unusual_first[:MOST_SHOWN]
    ]
    context = {
        "name": name,
        "step": step,
        "form": form,
        "rows": rows,
        "fields_are_in_rows": isinstance(form, ReferencesForm),
        "tokens": " ".join(as_token(each) for each in instructions),
        "count": len(instructions),
        "total": _total(instructions),
        "unusual_count": sum(bool(lines) for lines in unusual.values()),
        "not_shown": len(instructions) - len(rows),
        "changed": changed,
        "code_holds_until": code_holds_until(request),
    }
    return render(request, "instructions/batch/review.html", context)


def _total(instructions: Sequence[Instruction]) -> Decimal:
    return sum((each.amount for each in instructions), ZERO)


def _report(request: PageRequest, step: BatchStep, outcomes: list[Outcome]) -> HttpResponse:
    done = [each.instruction for each in outcomes if each.instruction and not each.refusal]
    refused = [each for each in outcomes if each.refusal]
    summary = _("%(step)s: %(count)s done, %(total)s in all.") % {
        "step": step.title,
        "count": len(done),
        "total": format_amount(_total(done)),
    }
    onward = reverse("desk" if request.user.is_operator else "home") + step.then
    if not refused:
        messages.success(request, summary)
        return redirect(onward)
    context = {"step": step, "summary": summary, "done": done, "refused": refused, "onward": onward}
    return render(request, "instructions/batch/outcomes.html", context)
