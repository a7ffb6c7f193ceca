"""Books payments that the bank made after the backup. Nothing here reaches the bank.

One operator records them and another approves. Each call is all or nothing.
"""

from collections.abc import Collection, Mapping, Sequence
from uuid import UUID

from common.refusals import ALREADY_DECIDED, NOT_FOUND, SAME_PERSON
from common.text import REFERENCE_LIMIT, check_reason, check_text
from funds.models import User
from funds.rules.vocabulary import Rail
from funds.services.work import FundWork
from instructions import actions as instruction_actions
from instructions.models import Instruction, Revocation
from instructions.refusals import BATCH_SIZE, WRONG_STATE
from instructions.rules.states import PAID, PENDING_REVOCATION, RevocationState, State
from instructions.services import progress
from instructions.services.steps import total_of
from ledger.rules import EntryKind
from ledger.services.cash import Cash, Movement
from recovery import actions, refusals
from recovery.models import FoundPayment, Pause
from recovery.queries import Checklist
from recovery.services.steps import during_pause

LARGEST_BATCH = 1000


def record(
    *, actor: User, pause_id: UUID, bank_references: Mapping[UUID, str], evidence: str
) -> Pause:
    """`bank_references` is by instruction."""
    with during_pause(actor, pause_id, actions.PAYMENT_FOUND) as (work, pause):
        _check_size(bank_references)
        check_reason(evidence, field="evidence")
        instructions = _unpaid(work, bank_references)
        if earlier := Checklist(pause).waiting.filter(instruction__in=instructions).first():
            raise refusals.ALREADY_FOUND(number=earlier.instruction.number)
        found = []
        for instruction in instructions:
            reference = bank_references[instruction.pk]
            check_text(reference, REFERENCE_LIMIT, field="bank_reference")
            stated = {"instruction": instruction, "bank_reference": reference, "evidence": evidence}
            found.append(
                FoundPayment(pause=pause, recorded_by=actor, recorded_at=work.now, **stated)
            )
            work.log(
                actions.PAYMENT_FOUND, instruction, bank_reference=reference, evidence=evidence
            )
        FoundPayment.objects.bulk_create(found)
        return pause


def approve(*, actor: User, pause_id: UUID, payment_ids: Collection[UUID]) -> Pause:
    with during_pause(actor, pause_id, actions.FOUND_PAYMENT_APPROVED) as (work, pause):
        found = {each.instruction_id: each for each in _waiting(pause, payment_ids)}
        if any(each.recorded_by_id == actor.pk for each in found.values()):
            raise SAME_PERSON()
        instructions = _unpaid(work, found)
        _decide(work, payment_ids, approved=True)
        for instruction in instructions:
            _take_over(work, instruction, found[instruction.pk])
        _post(work, instructions)
        return pause


def decline(*, actor: User, pause_id: UUID, payment_ids: Collection[UUID], reason: str) -> Pause:
    with during_pause(actor, pause_id, actions.FOUND_PAYMENT_DECLINED) as (work, pause):
        check_reason(reason)
        for each in _waiting(pause, payment_ids):
            work.log(actions.FOUND_PAYMENT_DECLINED, each.instruction, reason=reason)
        _decide(work, payment_ids, approved=False)
        return pause


def _check_size(ids: Collection[UUID]) -> None:
    if not 1 <= len(ids) <= LARGEST_BATCH:
        raise BATCH_SIZE(limit=LARGEST_BATCH)


def _unpaid(work: FundWork, ids: Collection[UUID]) -> list[Instruction]:
    instructions = progress.load(work, work.fund.instructions.filter(pk__in=ids))
    if len(instructions) < len(ids):
        raise NOT_FOUND()
    paid = work.fund.instructions.filter(
        lineage__in=[each.lineage for each in instructions], state__in=PAID
    )
    taken = dict(paid.values_list("lineage", "number"))
    for instruction in instructions:
        if not instruction.is_unpaid:
            raise WRONG_STATE(number=instruction.number, state=instruction.state)
        if instruction.lineage in taken:
            raise refusals.RELATIVE_PAID(number=taken[instruction.lineage])
        taken[instruction.lineage] = instruction.number
    return instructions


def _waiting(pause: Pause, ids: Collection[UUID]) -> list[FoundPayment]:
    _check_size(ids)
    found = list(Checklist(pause).found.filter(pk__in=ids))
    if len(found) < len(set(ids)):
        raise NOT_FOUND()
    if any(each.decided_at for each in found):
        raise ALREADY_DECIDED()
    return found


def _decide(work: FundWork, ids: Collection[UUID], *, approved: bool) -> None:
    found = FoundPayment.objects.filter(pk__in=ids)
    found.update(approved=approved, decided_by=work.actor, decided_at=work.now)


def _take_over(work: FundWork, instruction: Instruction, found: FoundPayment) -> None:
    """These two operators stand in for those whose steps were lost, and any hold is moot."""
    instruction.confirmed_by, instruction.confirmed_at = found.recorded_by, found.recorded_at
    instruction.released_by, instruction.released_at = work.actor, work.now
    instruction.paying_at = instruction.executed_at = work.now
    instruction.rail, instruction.bank_reference = Rail.BOOK, found.bank_reference
    instruction.results = {check: r for check, r in instruction.results.items() if not r.stops}
    instruction.review_at = None
    paid = {"amount": instruction.amount, "bank_reference": found.bank_reference}
    work.log(actions.FOUND_PAYMENT_APPROVED, instruction, **paid, digest=instruction.digest)
    work.log_automatic(instruction_actions.EXECUTED, instruction, **paid)


def _post(work: FundWork, instructions: Sequence[Instruction]) -> None:
    for state in (State.VERIFIED, State.PAYING, State.EXECUTED):  # the database allows no leap
        for instruction in instructions:
            instruction.state = state
        progress.save(instructions)
    too_late = Revocation.objects.filter(instruction__in=instructions, state__in=PENDING_REVOCATION)
    too_late.update(state=RevocationState.LAPSED, decided_at=work.now)

    cash = Cash(work)
    cash.free([each.pk for each in instructions])
    # The money has left, so it comes before whatever else is reserved.
    for account_id in {each.account_id for each in instructions}:
        cash.make_room(account_id, total_of(i for i in instructions if i.account_id == account_id))
    cash.post(
        [
            Movement(
                account_id=each.account_id,
                kind=EntryKind.PAYMENT,
                source=each.pk,
                amount=-each.amount,
                reference=each.number,
                description=each.payee_name,
            )
            for each in instructions
        ]
    )
    work.request_review()
