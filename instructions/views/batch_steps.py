"""The steps that can be taken on many instructions at once."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from common.forms import Form
from funds.models import User
from instructions.forms.batch import MOST_TYPED_REFERENCES, ReferencesForm
from instructions.forms.steps import OptionalCallForm, SigningForm
from instructions.models import Import, Instruction
from instructions.queries import bulk, queues
from instructions.services import drafting, paying, signing
from instructions.services.steps import LARGEST_BATCH, Outcome, Seen, Step

# The count and total cover the whole set, and whatever is unusual comes first.
MOST_SHOWN = 200


@dataclass(frozen=True)
class BatchStep:
    step: Step
    title: StrOrPromise
    button: StrOrPromise
    form: type[Form]
    perform: Callable[[User, list[Seen], Any], list[Outcome]]
    waiting: bulk.Waiting  # if none was picked
    then: str = ""  # the query of the page that comes next
    help: StrOrPromise = ""
    largest: int = LARGEST_BATCH
    tone: str = "primary"
    whose: StrOrPromise = ""  # why the desk may list some, and none be this person's

    def takeable(self, actor: User, source: Import | None) -> list[Instruction]:
        waiting = self.waiting(actor, source)
        if self.step is signing.SIGN:
            return queues.signable_by(actor, list(waiting))[: self.largest]
        return list(waiting[: self.largest])


STEPS = {
    "submit": BatchStep(
        signing.SUBMIT,
        _("Sign and submit drafts"),
        _("Sign and submit"),
        SigningForm,
        lambda actor, seen, form: signing.submit(actor=actor, seen=seen),
        bulk.drafts,
    ),
    "sign": BatchStep(
        signing.SIGN,
        _("Sign instructions"),
        _("Sign"),
        SigningForm,
        lambda actor, seen, form: signing.sign(actor=actor, seen=seen),
        bulk.not_signed_by,
        help=_("Your signature binds exactly what is shown here, attachments included."),
    ),
    "discard": BatchStep(
        drafting.DISCARD,
        _("Discard drafts"),
        _("Discard these drafts"),
        Form,
        lambda actor, seen, form: drafting.discard(actor=actor, seen=seen),
        bulk.drafts,
        help=_("A discarded draft stays on record, and can no longer be submitted."),
        tone="danger",
    ),
    "confirm": BatchStep(
        paying.CONFIRM,
        _("Confirm instructions"),
        _("Confirm"),
        OptionalCallForm,
        lambda actor, seen, form: paying.confirm(actor=actor, seen=seen, call=form.call()),
        bulk.to_confirm,
        then="?tab=confirm",
        help=_("One call-back can cover them all. Paper instructions always need one."),
    ),
    "execute": BatchStep(
        paying.EXECUTE,
        _("Execute instructions"),
        _("Execute"),
        Form,
        lambda actor, seen, form: paying.execute(actor=actor, seen=seen),
        bulk.to_execute,
        then="?tab=paying",
        help=_(
            "Once paying, they cannot be revoked. Pay by hand only those that then await the "
            "bank's reference: the portal itself sends those that go by payment file."
        ),
        whose=_("What you confirmed, another operator must execute, on its payment date."),
    ),
    "record-payment": BatchStep(
        paying.RECORD_PAYMENT,
        _("Record the bank's references"),
        _("Record"),
        ReferencesForm,
        lambda actor, seen, form: paying.record_payment(
            actor=actor, seen=seen, bank_references=form.references()
        ),
        bulk.to_record,
        then="?tab=paying",
        largest=MOST_TYPED_REFERENCES,
        whose=_("The operator who executed a payment records its reference."),
    ),
}


@dataclass(frozen=True)
class Offer:
    name: str
    step: BatchStep
    address: str
    totals: dict[str, object]


def offers(actor: User, source: Import) -> list[Offer]:
    """The bulk steps that this person can take on an import's instructions now."""
    found = []
    for name, step in STEPS.items():
        if actor.role not in step.step.roles:
            continue
        waiting = step.waiting(actor, source)
        # The page refreshes itself, so the notice is consulted only for a set that is small.
        if step.step is signing.SIGN and not waiting[MOST_SHOWN:].exists():
            waiting = waiting.filter(pk__in=[each.pk for each in step.takeable(actor, source)])
        if (totals := queues.totals(waiting))["count"]:
            address = reverse("instructions:batch", args=[name], query={"import": source.pk})
            found.append(Offer(name, step, address, totals))
    return found
