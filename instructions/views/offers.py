"""The steps that an instruction's page can offer. Whether one is allowed is the service's call."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from common.forms import Form, ReasonForm
from common.refusals import NOT_FOUND
from funds.models import User
from funds.rules.vocabulary import Rail, Role
from funds.services.work import require_role
from instructions.forms import steps as forms
from instructions.rules.states import State
from instructions.services import (
    declaring,
    drafting,
    holds,
    paying,
    querying,
    revoking,
    signing,
    templates,
)
from instructions.services.steps import Outcome, Seen, only
from instructions.views.sheet import Sheet

Perform = Callable[..., object]


@dataclass(frozen=True)
class Offer:
    name: str
    label: StrOrPromise
    form: type[Form]
    perform: Perform  # takes actor, seen and the form's values
    applies: Callable[[Sheet], object]
    done: StrOrPromise
    leads: bool = field(default=False, kw_only=True)  # shown open, as what is expected next
    initial: Callable[[Sheet], dict[str, Any]] = field(default=lambda sheet: {}, kw_only=True)
    help: StrOrPromise = field(default="", kw_only=True)
    tone: str = field(default="", kw_only=True)
    key: str = field(default="", kw_only=True)


def _singly(service: Callable[..., list[Outcome]]) -> Perform:
    return lambda *, actor, seen, **typed: only(service(actor=actor, seen=[seen], **typed))


def _confirm(*, actor: User, seen: Seen, contact: str = "", phone: str = "") -> None:
    call = paying.Call(contact, phone) if contact else None
    only(paying.confirm(actor=actor, seen=[seen], call=call))


def _record(*, actor: User, seen: Seen, bank_reference: str) -> None:
    only(paying.record_payment(actor=actor, seen=[seen], bank_references={seen.id: bank_reference}))


def _save_template(*, actor: User, seen: Seen, name: str) -> None:
    templates.save_template(actor=actor, instruction_id=seen.id, name=name)


def _in(*states: State) -> Callable[[Sheet], bool]:
    return lambda sheet: sheet.instruction.state in states


def _executable_on(rail: Rail) -> Callable[[Sheet], bool]:
    return lambda s: s.rail is rail and s.awaits_executing and not s.executing_obstacle


def _declaration(sheet: Sheet) -> dict[str, Any]:
    return {"declaration_id": sheet.declaration and sheet.declaration.pk}


REPLY = Offer(
    "reply",
    _("Send message"),
    forms.MessageForm,
    querying.reply,
    lambda sheet: False,  # it stands under the conversation, not among the steps
    _("Your message is sent."),
)

_FOR_STAFF = [
    Offer(
        "submit",
        _("Sign and submit"),
        forms.SigningForm,
        _singly(signing.submit),
        lambda s: s.instruction.state == State.DRAFT and not s.signing_obstacle,
        _("You have signed it. It now awaits the other signatures."),
        leads=True,
        key="s",
    ),
    Offer(
        "sign",
        _("Sign"),
        forms.SigningForm,
        _singly(signing.sign),
        lambda s: (
            s.is_collecting_signatures
            and s.instruction.state != State.DRAFT
            and not s.signing_obstacle
        ),
        _("Your signature is recorded."),
        leads=True,
        key="s",
    ),
    Offer(
        "keep",
        _("Keep this instruction"),
        Form,
        _singly(holds.keep),
        lambda s: s.instruction.awaits_keeping and s.reader_could_sign,
        _("It is kept, and goes on once the money suffices."),
        leads=True,
        help=_("Its timing is judged again from the moment at which the shortfall is cured."),
    ),
    Offer(
        "join-revocation",
        _("Sign the revocation"),
        forms.SignedReasonForm,
        revoking.revoke,
        lambda s: s.revocation and s.may_revoke,
        _("Your signature is recorded."),
        leads=True,
        initial=lambda s: {"reason": s.revocation and s.revocation.reason},
    ),
    Offer(
        "send-back",
        _("Send back to draft"),
        ReasonForm,
        _singly(drafting.send_back),
        _in(State.SIGNING),
        _("It is a draft again, and its signatures are void."),
        help=_("This voids every signature on it."),
    ),
    Offer(
        "discard",
        _("Discard draft"),
        Form,
        _singly(drafting.discard),
        _in(State.DRAFT),
        _("The draft is discarded."),
        tone="danger",
    ),
    Offer(
        "revoke",
        _("Revoke instruction"),
        forms.SignedReasonForm,
        revoking.revoke,
        lambda s: not s.revocation and s.may_revoke,
        _("Payment is stopped. The revocation now needs its other signatures."),
        help=_("Your signature stops the payment at once. The same signing rule then applies."),
        tone="danger",
    ),
    Offer(
        "withdraw-revocation",
        _("Withdraw revocation"),
        forms.SignedReasonForm,
        revoking.withdraw,
        lambda s: s.revocation and s.reader_could_sign,
        _("The revocation is withdrawn, and the instruction has been checked again."),
    ),
    Offer(
        "save-template",
        _("Save as a template"),
        forms.TemplateForm,
        _save_template,
        lambda s: not s.instruction.is_clearing,
        _("The template is saved."),
        initial=lambda s: {"name": s.instruction.purpose[:60]},
    ),
    REPLY,
]

_FOR_OPERATORS = [
    Offer(
        "confirm",
        _("Confirm"),
        Form,
        _confirm,
        lambda s: s.awaits_confirming and not s.instruction.needs_callback,
        _("%(number)s is confirmed. Another operator executes it."),
        leads=True,
        key="c",
    ),
    Offer(
        "call-and-confirm",
        _("Confirm"),
        forms.CallForm,
        _confirm,
        lambda s: s.awaits_confirming and s.instruction.needs_callback,
        _("%(number)s is confirmed. Another operator executes it."),
        leads=True,
        key="c",
    ),
    Offer(
        "execute",
        _("Execute"),
        Form,
        _singly(partial(paying.execute, rail=Rail.BOOK)),
        _executable_on(Rail.BOOK),
        _("Now pay it in the bank's system, and record the reference here."),
        leads=True,
        help=_("After this it cannot be revoked. Pay at the bank only once it shows as paying."),
        key="e",
    ),
    Offer(
        "release",
        _("Execute"),
        Form,
        _singly(partial(paying.execute, rail=Rail.ISO20022)),
        _executable_on(Rail.ISO20022),
        _("It is released. The portal sends it to the bank when due; do not pay it by hand."),
        leads=True,
        help=_("It goes into a payment file on its payment date, and can be revoked until then."),
        key="e",
    ),
    Offer(
        "record-payment",
        _("Record the bank's reference"),
        forms.PaymentForm,
        _record,
        lambda s: (
            s.instruction.alarm_at
            and s.rail is Rail.BOOK
            and s.instruction.released_by_id == s.reader.pk
            and not s.declaration
        ),
        _("The reference is recorded."),
        leads=True,
    ),
    Offer(
        "accept",
        _("Accept and go on"),
        forms.AcceptForm,
        _singly(holds.accept),
        lambda s: (
            s.instruction.state == State.HELD
            and any(reason.is_acceptable for reason in s.instruction.reasons)
        ),
        _("Your acceptance is recorded."),
        leads=True,
        initial=lambda s: {"reasons_seen": holds.reasons_digest(s.instruction)},
    ),
    Offer(
        "confirm-revocation",
        _("Confirm revocation"),
        Form,
        revoking.confirm,
        lambda s: s.revocation_is_signed and s.instruction.state == State.HELD,
        _("It is revoked."),
        leads=True,
    ),
    Offer(
        "approve-declaration",
        _("Approve the declaration"),
        forms.DeclarationDecisionForm,
        declaring.approve,
        lambda s: s.declaration and s.declaration.declared_by_id != s.reader.pk,
        _("The declaration is approved and booked."),
        leads=True,
        initial=_declaration,
    ),
    Offer(
        "confirm-with-call",
        _("Confirm with a call-back"),
        forms.CallForm,
        _confirm,
        lambda s: (
            s.awaits_confirming
            and not s.instruction.needs_callback
            and not s.instruction.is_clearing
        ),
        _("%(number)s is confirmed. Another operator executes it."),
    ),
    Offer(
        "decline-declaration",
        _("Decline the declaration"),
        forms.DeclineDeclarationForm,
        declaring.decline,
        lambda s: s.declaration,
        _("The declaration is declined."),
        initial=_declaration,
    ),
    Offer(
        "refuse-revocation",
        _("Refuse revocation"),
        ReasonForm,
        revoking.refuse,
        lambda s: s.revocation and s.instruction.state == State.HELD,
        _("The revocation is refused, and the instruction has been checked again."),
    ),
    Offer(
        "query",
        _("Query or suspend"),
        forms.QueryForm,
        querying.raise_query,
        lambda s: s.instruction.is_unpaid and not (s.query and s.query.suspends),
        _("The manager has been asked."),
        key="q",
    ),
    Offer(
        "close-query",
        _("Close the query"),
        forms.CloseQueryForm,
        querying.close_query,
        lambda s: s.query,
        _("The query is closed."),
        initial=lambda s: {"query_id": s.query and s.query.pk},
        help=_("This also lifts a suspension."),
    ),
    Offer(
        "declare",
        _("Report a failure or return"),
        forms.DeclarationForm,
        declaring.declare,
        lambda s: declaring.possible_outcomes(s.instruction) and not s.declaration,
        _("It is recorded, and counts once a second operator approves it."),
        initial=lambda s: {"outcomes": declaring.possible_outcomes(s.instruction)},
    ),
    Offer(
        "reject",
        _("Reject instruction"),
        ReasonForm,
        _singly(holds.reject),
        lambda s: s.instruction.is_unpaid,
        _("It is rejected, and the manager has been told."),
        tone="danger",
        key="r",
    ),
    REPLY,
]

OFFERS = {Role.STAFF: _FOR_STAFF, Role.OPERATOR: _FOR_OPERATORS}


def offers_on(sheet: Sheet) -> list[Offer]:
    return [offer for offer in OFFERS.get(Role(sheet.reader.role), []) if offer.applies(sheet)]


def offer_named(name: str, person: User) -> Offer:
    """Another role's form is not even built, since its hints may be confidential."""
    named = {role: each for role, offers in OFFERS.items() for each in offers if each.name == name}
    if not named:
        raise NOT_FOUND()
    require_role(person, *named)
    return named[Role(person.role)]
