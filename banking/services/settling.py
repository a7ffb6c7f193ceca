"""Applies one answer to the payments of its file, under the fund's lock."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from uuid import UUID

from banking import actions
from banking.models import BankAnswer, FiledPayment, PaymentFile, PaymentReport
from banking.rules.answers import Answer, Outcome, Status
from banking.rules.reasons import NO_REASON, reasons_in
from banking.rules.settling import Delivery, Effect, Oddity, Standing, judge
from banking.services import delivering, incidents
from common.db import update_many
from common.text import REFERENCE_LIMIT
from funds.services.work import FundWork
from instructions import actions as instruction_actions
from instructions.models import Declaration, Instruction
from instructions.queries import lookup
from instructions.rules import findings
from instructions.rules.states import BankOutcome, State
from instructions.services import declaring, progress
from ledger.services.cash import Cash

_AGREES_WITH = {Outcome.SETTLED: BankOutcome.PAID, Outcome.REJECTED: BankOutcome.FAILED}


@dataclass(frozen=True)
class _Payment:
    filed: FiledPayment
    instruction: Instruction
    standing: Standing
    waiting: Declaration | None


def apply(work: FundWork, file: PaymentFile, kept: BankAnswer, answer: Answer) -> None:
    payments = list(_load(work, file))
    odd: dict[Oddity, list[str]] = defaultdict(list)
    if strangers := _strangers(answer, payments):
        odd[Oddity.UNKNOWN_PAYMENT] = strangers
        answer = _only_what_is_listed(answer)
    reports, overtaken = [], {}
    for payment in payments:
        instruction = payment.instruction
        if status := answer.status_of(instruction.number, payment.filed.batch_id):
            verdict = judge(status, payment.standing)
            reports.append(_record(work, kept, payment, status, verdict))
            if isinstance(verdict, Oddity):
                odd[verdict].append(instruction.number)
            elif verdict is not Effect.NOTHING_NEW:
                _carry_out(work, kept, payment, reports[-1])
            if payment.waiting and _contradicts(status, payment.waiting):
                overtaken[instruction] = payment.waiting
    if not reports and not odd:
        odd[Oddity.SAYS_NOTHING] = []

    PaymentReport.objects.bulk_create(reports)
    update_many([each.filed for each in payments], ["outcome", "bank_reference"])
    progress.save([each.instruction for each in payments])
    Cash(work).free([each.payment_id for each in reports if each.effect == Effect.REJECTS])
    declaring.overtake(work, overtaken)
    for oddity, particulars in odd.items():
        incidents.report(work, oddity, file, answer=kept, particulars=particulars)
    # The bank knows the file. If the portal has not sent it, then it must never do so.
    if file.state == Delivery.STORED:
        delivering.withhold(work, file, [])
    else:
        delivering.mark_delivered(work, file)


def _load(work: FundWork, file: PaymentFile) -> Iterator[_Payment]:
    filed = file.payments.in_bulk()
    waiting = lookup.pending_declarations(filed)
    approved = Declaration.objects.filter(instruction__in=filed, approved=True)
    declared = set(approved.values_list("instruction", flat=True))
    oddities: dict[UUID, set[Oddity]] = defaultdict(set)
    odd_reports = PaymentReport.objects.filter(payment__file=file).exclude(oddity="")
    for pk, oddity in odd_reports.values_list("payment", "oddity"):
        oddities[pk].add(Oddity(oddity))
    for instruction in progress.load(work, work.fund.instructions.filter(pk__in=filed)):
        pk = instruction.pk
        standing = Standing(
            amount=instruction.amount,
            was_sent=file.may_have_left,
            outcome=Outcome(filed[pk].outcome) if filed[pk].outcome else None,
            bank_reference=filed[pk].bank_reference,
            oddities=frozenset(oddities[pk]),
            is_declared=pk in declared,
            declaration_waits=pk in waiting,
        )
        yield _Payment(filed[pk], instruction, standing, waiting.get(pk))


def _strangers(answer: Answer, payments: list[_Payment]) -> list[str]:
    named = {each.end_to_end_id for each in answer.payments}
    named -= {each.instruction.number for each in payments}
    batches = {each.batch_id for each in answer.batches}
    batches -= {each.filed.batch_id for each in payments}
    return sorted(each[:REFERENCE_LIMIT] for each in named | batches)


def _only_what_is_listed(answer: Answer) -> Answer:
    """An unknown id may be one of ours, garbled, so no payment may inherit the file's status."""
    own = [answer.status_of(each.end_to_end_id) for each in answer.payments]
    return replace(answer, group=None, batches=(), payments=tuple(filter(None, own)))


def _contradicts(status: Status, declaration: Declaration) -> bool:
    about_paying = declaration.outcome != BankOutcome.RETURNED
    said = None if status.duplicate else _AGREES_WITH.get(status.outcome)
    return about_paying and said not in (None, declaration.outcome)


def _record(
    work: FundWork, kept: BankAnswer, payment: _Payment, status: Status, verdict: Effect | Oddity
) -> PaymentReport:
    report = PaymentReport(
        answer=kept,
        payment=payment.filed,
        code=status.code[:REFERENCE_LIMIT],
        outcome=status.outcome,
        reasons=reasons_in(status),
        bank_reference=status.bank_reference[:REFERENCE_LIMIT],
        stated_sum="" if status.amount is None else f"{status.currency[:3]} {status.amount:,f}",
        effect=verdict if isinstance(verdict, Effect) else "",
        oddity=verdict if isinstance(verdict, Oddity) else "",
    )
    said = {"bank_status": status.outcome, "name": kept.name, "sha256": kept.document_id}
    if report.oddity:
        work.log(actions.ANSWERED_ODDLY, payment.instruction, **said, oddity=verdict)
    else:
        work.log(actions.ANSWERED, payment.instruction, **said)
    return report


def _carry_out(work: FundWork, kept: BankAnswer, payment: _Payment, report: PaymentReport) -> None:
    instruction = payment.instruction
    payment.filed.outcome, payment.filed.bank_reference = report.outcome, report.bank_reference
    if report.effect == Effect.SETTLES:
        instruction.bank_reference = report.bank_reference or kept.message_id
        instruction.review_at, work.wakes_worker = work.now, True
    elif report.effect == Effect.REJECTS:
        why = findings.FAILED_AT_BANK(reason=report.reasons or NO_REASON)
        progress.end(work, instruction, State.REJECTED, why)
        reasons = progress.reasons_of(instruction)
        work.log_automatic(instruction_actions.REJECTED, instruction, reasons=reasons)
