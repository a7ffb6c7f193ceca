"""A payment failed, was paid without its reference, or came back: two operators and evidence."""

from collections.abc import Callable, Mapping
from uuid import UUID

from common.models import StoredFile
from common.refusals import SAME_PERSON, Refusal
from common.text import REFERENCE_LIMIT, check_reason, check_text
from funds.models import User
from funds.rules.vocabulary import Role
from funds.services.work import FundWork
from instructions import actions, refusals
from instructions.models import Declaration, Instruction
from instructions.queries import lookup
from instructions.rules import findings
from instructions.rules.states import BankOutcome, State
from instructions.services import progress
from instructions.services.review import post_payments
from instructions.services.steps import Seen, Step, run_one
from ledger.rules import EntryKind
from ledger.services.cash import Cash, Movement

_AT_THE_BANK = (State.PAYING, State.EXECUTED)
DECLARE = Step(actions.DECLARED, [Role.OPERATOR], _AT_THE_BANK)
APPROVE = Step(actions.DECLARATION_APPROVED, [Role.OPERATOR], _AT_THE_BANK, review_after=True)
DECLINE = Step(actions.DECLARATION_DECLINED, [Role.OPERATOR], _AT_THE_BANK)

# Given an instruction's id, says why the bank may yet pay it, whatever the evidence.
Objection = Callable[[UUID], Refusal | None]
_objections: list[Objection] = []
# Says, under the fund's lock, what shows that the bank has paid an instruction after all.
FailureObjection = Callable[[Instruction], Refusal | None]
_failure_objections: list[FailureObjection] = []


def register_objection(objection: Objection) -> None:
    if objection not in _objections:
        _objections.append(objection)


def register_failure_objection(objection: FailureObjection) -> None:
    if objection not in _failure_objections:
        _failure_objections.append(objection)


def possible_outcomes(instruction: Instruction) -> list[BankOutcome]:
    if instruction.state == State.EXECUTED:
        return [BankOutcome.RETURNED]
    awaits_bank = instruction.state == State.PAYING and not instruction.bank_reference
    return [BankOutcome.FAILED, BankOutcome.PAID] if awaits_bank else []


def declare(
    *,
    actor: User,
    seen: Seen,
    outcome: BankOutcome,
    evidence: str,
    bank_reference: str = "",
    file: StoredFile | None = None,
) -> Instruction:
    def act(work: FundWork, instruction: Instruction) -> None:
        if outcome not in possible_outcomes(instruction):
            raise refusals.WRONG_STATE(number=instruction.number, state=instruction.state)
        if lookup.pending_declarations([instruction.pk]):
            raise refusals.DECLARATION_PENDING()
        _check_not_disproved(instruction, outcome)
        check_reason(evidence, field="evidence")
        moved_money = outcome is not BankOutcome.FAILED
        check_text(bank_reference, REFERENCE_LIMIT, field="bank_reference", required=moved_money)
        stated = {"outcome": outcome, "evidence": evidence, "bank_reference": bank_reference}
        instruction.declarations.create(
            **stated, file=file, declared_by=actor, declared_at=work.now
        )
        work.log(actions.DECLARED, instruction, **stated, sha256=file.sha256 if file else None)

    return run_one(DECLARE, actor, seen, act)


def approve(*, actor: User, seen: Seen, declaration_id: UUID) -> Instruction:
    # Before the lock, since it may look at a network share. No new objection can arise meanwhile:
    # a file is not sent while one of its payments has a waiting declaration.
    objection = next(filter(None, (object_to(seen.id) for object_to in _objections)), None)

    def act(work: FundWork, instruction: Instruction) -> None:
        declaration = _pending(instruction, declaration_id)
        if declaration.declared_by_id == actor.pk:
            raise SAME_PERSON()
        if objection:
            raise objection
        _check_not_disproved(instruction, BankOutcome(declaration.outcome))
        _decide(work, declaration, approved=True)
        work.log(actions.DECLARATION_APPROVED, instruction, outcome=declaration.outcome)
        _carry_out(work, instruction, declaration)

    return run_one(APPROVE, actor, seen, act)


def decline(*, actor: User, seen: Seen, declaration_id: UUID, reason: str) -> Instruction:
    def act(work: FundWork, instruction: Instruction) -> None:
        declaration = _pending(instruction, declaration_id)
        check_reason(reason)
        _decide(work, declaration, approved=False)
        work.log(actions.DECLARATION_DECLINED, instruction, reason=reason)

    return run_one(DECLINE, actor, seen, act)


def overtake(work: FundWork, declarations: Mapping[Instruction, Declaration]) -> None:
    """Void waiting declarations that the bank has contradicted, before anybody approves one."""
    waiting = Declaration.objects.filter(pk__in=[each.pk for each in declarations.values()])
    waiting.update(approved=False, decided_at=work.now)
    for instruction in declarations:
        work.log_automatic(actions.DECLARATION_OVERTAKEN, instruction)


def _check_not_disproved(instruction: Instruction, outcome: BankOutcome) -> None:
    if outcome is BankOutcome.FAILED:
        for object_to in _failure_objections:
            if objection := object_to(instruction):
                raise objection


def _pending(instruction: Instruction, declaration_id: UUID) -> Declaration:
    declaration = instruction.declarations.filter(pk=declaration_id, approved=None).first()
    if declaration is None:
        raise refusals.NO_DECLARATION()
    return declaration


def _decide(work: FundWork, declaration: Declaration, *, approved: bool) -> None:
    declaration.approved = approved
    declaration.decided_by, declaration.decided_at = work.actor, work.now
    declaration.save()


def _carry_out(work: FundWork, instruction: Instruction, declaration: Declaration) -> None:
    cash, evidence = Cash(work), declaration.evidence
    match BankOutcome(declaration.outcome):
        case BankOutcome.PAID:
            instruction.bank_reference = declaration.bank_reference
            post_payments(work, cash, [instruction])
        case BankOutcome.FAILED:
            progress.end(
                work, instruction, State.REJECTED, findings.FAILED_AT_BANK(reason=evidence)
            )
            cash.free([instruction.pk])
            work.log(actions.REJECTED, instruction, reasons=progress.reasons_of(instruction))
        case BankOutcome.RETURNED:
            progress.end(work, instruction, State.RETURNED, findings.RETURNED(reason=evidence))
            reversal = Movement(
                account_id=instruction.account_id,
                kind=EntryKind.RETURN,
                source=instruction.pk,
                amount=instruction.amount,
                reference=instruction.number,
                description=declaration.bank_reference,
            )
            cash.post([reversal])
            reasons = progress.reasons_of(instruction)
            work.log(actions.RETURNED, instruction, amount=instruction.amount, reasons=reasons)
