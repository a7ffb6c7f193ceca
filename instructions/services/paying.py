"""One operator confirms and another executes. What follows depends on the fund's rail.

On `book`, that operator pays at the bank and records its reference. On `iso20022`, executing only
releases the instruction, and a worker starts the payment when it is due.
"""

import uuid
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from uuid import UUID

from django.db.models import prefetch_related_objects

from authorizations.queries import Authorities
from authorizations.rules.content import is_authorized_contact
from common.refusals import SAME_PERSON
from common.text import NAME_LIMIT, REFERENCE_LIMIT, check_text
from funds.models import User
from funds.rules.vocabulary import Rail, Role
from funds.services.work import FundWork
from instructions import actions, refusals
from instructions.models import CallBack, Instruction
from instructions.queries import lookup, queues
from instructions.rules.states import State
from instructions.services import progress
from instructions.services.review import review
from instructions.services.steps import Batch, Outcome, Seen, Step, run
from ledger.services.cash import Cash

PHONE_LIMIT = 30

CONFIRM = Step(actions.CONFIRMED, [Role.OPERATOR], [State.VERIFIED])
EXECUTE = Step(actions.RELEASED, [Role.OPERATOR], [State.VERIFIED], review_before=True)
RECORD_PAYMENT = Step(actions.PAYMENT_RECORDED, [Role.OPERATOR], [State.PAYING])


@dataclass(frozen=True)
class Call:
    """Who answered the operator's call-back, and on which number."""

    contact: str
    phone: str
    id: UUID = field(default_factory=uuid.uuid4)


def confirm(*, actor: User, seen: Sequence[Seen], call: Call | None = None) -> list[Outcome]:
    def act(batch: Batch) -> None:
        work = batch.work
        callback = _record_call(work, call) if call else None
        prefetch_related_objects([i for i in batch.instructions if i.confirmed_at], "confirmed_by")
        for instruction in batch.instructions:
            with batch.trying(instruction):
                if instruction.confirmed_by:
                    raise refusals.ALREADY_CONFIRMED(person=instruction.confirmed_by.name)
                if instruction.needs_callback and not callback:
                    raise refusals.CALLBACK_REQUIRED(field="contact")
                instruction.confirmed_by, instruction.confirmed_at = actor, work.now
                instruction.callback = callback
                if callback:
                    said = {"contact": callback.contact, "address": callback.phone}
                    work.log(actions.CALLED_BACK, instruction, call=callback.pk, **said)
                work.log(actions.CONFIRMED, instruction, digest=instruction.digest)

    return run(CONFIRM, actor, seen, act)


def _record_call(work: FundWork, call: Call) -> CallBack:
    check_text(call.contact, NAME_LIMIT, field="contact")
    check_text(call.phone, PHONE_LIMIT, field="phone")
    phones = Authorities([work.fund]).require(work.fund.pk, work.now).phones
    if not is_authorized_contact(call.phone, phones):
        raise refusals.UNAUTHORIZED_NUMBER(field="phone")
    details = {"by": work.actor, "at": work.now, "contact": call.contact, "phone": call.phone}
    return CallBack.objects.get_or_create(pk=call.id, defaults=details)[0]


def execute(*, actor: User, seen: Sequence[Seen], rail: Rail | None = None) -> list[Outcome]:
    """Every check has just run again, under this same lock.

    `rail` is the one that the operator saw: they must not pay by hand what goes in a file.
    """

    def act(batch: Batch) -> None:
        work = batch.work
        for instruction in batch.instructions:
            with batch.trying(instruction):
                check_executable(actor, instruction, work.today)
                if rail and rail != work.fund.rail:
                    raise refusals.RAIL_CHANGED(rail=work.fund.rail)
                instruction.released_by, instruction.released_at = actor, work.now
                instruction.rail = work.fund.rail
                work.log(actions.RELEASED, instruction, digest=instruction.digest)
        if work.fund.rail == Rail.BOOK:
            _start(work, batch.instructions)

    return run(EXECUTE, actor, seen, act)


def start_released(work: FundWork, *, most: int) -> list[Instruction]:
    """Check released instructions that are due once more, and start those that pass.

    The caller must put them in a payment file before the lock ends.
    """
    due = lookup.released_and_due(work.today).filter(fund=work.fund)
    ids = list(queues.by_urgency(due).values_list("pk", flat=True)[:most])
    # One that awaits the day's first review gets its cash in its turn, and not ahead of it.
    reviewed = due.filter(pk__in=ids).exclude(review_at__lte=work.now)
    review(work, also=list(reviewed.values_list("pk", flat=True)))
    passed = progress.load(work, queues.by_urgency(reviewed))
    _start(work, passed)
    progress.save(passed)
    return passed


def _start(work: FundWork, instructions: Sequence[Instruction]) -> None:
    """The point of no return."""
    for instruction in instructions:
        instruction.state, instruction.paying_at = State.PAYING, work.now
        instruction.review_at = instruction.alarm_at
    Cash(work).commit([instruction.pk for instruction in instructions])


def check_executable(actor: User, instruction: Instruction, today: date) -> None:
    if instruction.fund.payments_paused:
        raise refusals.PAYMENTS_PAUSED()
    if instruction.confirmed_by_id is None:
        raise refusals.NOT_CONFIRMED()
    if instruction.released_at:
        raise refusals.ALREADY_RELEASED(number=instruction.number)
    if instruction.confirmed_by_id == actor.pk:
        raise SAME_PERSON()
    # A later day needs no check: by then all but a clearing house's settlement have expired.
    if instruction.payment_date > today and instruction.fund.rail == Rail.BOOK:
        raise refusals.NOT_DUE(date=instruction.payment_date)


def record_payment(
    *, actor: User, seen: Sequence[Seen], bank_references: Mapping[UUID, str]
) -> list[Outcome]:
    """A worker then posts each payment and makes it executed."""

    def act(batch: Batch) -> None:
        declared = lookup.pending_declarations(batch.ids)
        by_others = [each for each in batch.instructions if each.released_by_id != actor.pk]
        prefetch_related_objects(by_others, "released_by")
        for instruction in batch.instructions:
            with batch.trying(instruction):
                if instruction.goes_by_file:
                    raise refusals.BANK_ANSWERS()
                reference = bank_references.get(instruction.pk, "")
                check_text(reference, REFERENCE_LIMIT, field="bank_reference")
                if instruction.bank_reference:
                    raise refusals.ALREADY_RECORDED(bank_reference=instruction.bank_reference)
                if instruction.released_by_id != actor.pk:
                    raise refusals.NOT_YOUR_PAYMENT(person=str(instruction.released_by))
                if instruction.pk in declared:
                    raise refusals.DECLARATION_PENDING()
                instruction.bank_reference, instruction.review_at = reference, batch.work.now
                batch.work.wakes_worker = True
                batch.work.log(actions.PAYMENT_RECORDED, instruction, bank_reference=reference)

    return run(RECORD_PAYMENT, actor, seen, act)
