"""The steps that a person can take on a listed name, a deposit or a consent."""

from collections.abc import Callable
from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from funds.models import User
from supervision.forms.entries import StepForm
from supervision.models import Entry
from supervision.rules.lists import Standing
from supervision.services import deciding

SERVICES: dict[str, Callable[..., object]] = {
    "confirm": lambda model, actor, entry_id: deciding.confirm(model, actor=actor, ids=[entry_id]),
    "remove": deciding.remove,
    "confirm_removal": deciding.confirm_removal,
    "keep": deciding.keep,
}
REASONED = ("remove", "keep")


@dataclass(frozen=True)
class Offer:
    form: StepForm
    label: StrOrPromise
    tone: str
    help: StrOrPromise


def offers(actor: User, entry: Entry, refused: StepForm | None = None) -> list[Offer]:
    """`refused` takes the place of its blank twin, so that what was typed stays."""

    def offer(step: str, label: StrOrPromise, tone: str, note: StrOrPromise = "") -> Offer:
        form = StepForm(step=step, entry_id=entry.pk, reasoned=step in REASONED)
        return Offer(
            refused if refused and refused.auto_id == form.auto_id else form, label, tone, note
        )

    if not (actor.is_operator or actor.is_manager_staff):
        return []
    found = []
    rechecked = _("The fund's unpaid instructions are checked again.")
    match entry.standing:
        case Standing.PROPOSED:
            if actor.is_operator and entry.proposed_by_id != actor.pk:
                found.append(offer("confirm", _("Confirm it"), "primary", rechecked))
            found.append(offer("remove", _("Drop the proposal"), "danger"))
        case Standing.LEAVING:
            if actor.is_operator and entry.removal_asked_by_id != actor.pk:
                found.append(
                    offer("confirm_removal", _("Confirm the removal"), "primary", rechecked)
                )
            found.append(offer("keep", _("Do not remove it"), ""))
        case Standing.IN_FORCE if not entry.removal_loosens:
            found.append(offer("remove", _("Remove it"), "small danger", rechecked))
        case Standing.IN_FORCE if actor.role in entry.PROPOSERS:
            note = _("This loosens a check, so it counts only once an operator confirms it.")
            found.append(offer("remove", _("Ask to remove it"), "small danger", note))
    return found
