"""One pass over all that is due in a fund. Every verdict on an instruction is reached here.

A pass can run at any time, any number of times: it finds its work in the database, and logs
only what has changed.
"""

from collections.abc import Collection, Sequence
from datetime import datetime
from uuid import UUID

from django.db.models import F, Q, QuerySet
from django.db.models.lookups import Exact

from common.business_time import start_of
from common.compiled import compiled
from funds.models import ReviewRequest
from funds.services.work import FundWork, lock_fund
from instructions import actions
from instructions.models import Instruction
from instructions.rules import findings
from instructions.rules.findings import state_after
from instructions.rules.states import UNPAID, Channel, State
from instructions.services import checks, funding, progress
from instructions.services.funding import Case
from ledger.rules import EntryKind
from ledger.services.cash import Cash, Movement

# Bounds how long a pass holds the fund's lock. What is left over gets the next pass.
LARGEST_PASS = 1000
_MOST_FETCHED = LARGEST_PASS + 1  # one more tells whether any are left over


def review_fund(*, fund_id: int) -> None:
    with lock_fund(fund_id) as work:
        review(work)


def review(work: FundWork, *, also: Collection[UUID] = ()) -> list[Instruction]:
    """Return those looked at. `also` names some to check again whether or not they are due."""
    instructions, complete = _due(work, also)
    cash = Cash(work)
    post_payments(work, cash, [each for each in instructions if each.state == State.PAYING])
    _expire(work, cash, [each for each in instructions if _has_expired(work, each)])
    _judge(work, cash, [each for each in instructions if each.is_unpaid], complete=complete)
    progress.save(instructions)
    progress.lapse_revocations(work, instructions)
    # The top-ups that this pass made have been answered by it.
    work.wakes_worker = not complete
    return instructions


def _due(work: FundWork, also: Collection[UUID]) -> tuple[list[Instruction], bool]:
    fund, now = work.fund, work.now
    if requests := _requests_due(fund.pk, now):
        fund.review_requests.filter(pk__any=[pk for (pk,) in requests]).delete()
        fund.instructions.filter(state__in=UNPAID).exclude(review_at__lte=now).update(review_at=now)
    ids = [pk for (pk,) in _in_turn(fund.pk, now)]
    wanted = _for_pass(fund.pk, ids[:LARGEST_PASS], also)
    return progress.adopt(work, wanted), len(ids) <= LARGEST_PASS


@compiled
def _requests_due(fund_id: int, now: datetime) -> QuerySet[ReviewRequest, tuple[int]]:
    return ReviewRequest.objects.filter(fund=fund_id, due_at__lte=now).values_list("pk")


@compiled
def _in_turn(fund_id: int, now: datetime) -> QuerySet[Instruction, tuple[UUID]]:
    # When a day opens on more than one pass can take, yesterday's must free their cash first.
    due = Instruction.objects.filter(fund=fund_id, review_at__lte=now).order_by(
        "review_at",
        "payment_date",
        Exact(F("channel"), Channel.CLEARING.value).desc(),
        F("priority").asc(nulls_last=True),
        "sequence",
    )
    return due.values_list("pk")[:_MOST_FETCHED]


@compiled
def _for_pass(fund_id: int, due: Collection[UUID], also: Collection[UUID]) -> QuerySet[Instruction]:
    # Any change in the fund can end a hold, so held instructions are in every pass.
    wanted = Q(pk__any=due) | Q(state=State.HELD) | Q(pk__any=also, state__in=UNPAID)
    return Instruction.objects.filter(wanted, fund=fund_id).order_by("sequence")


def post_payments(work: FundWork, cash: Cash, paying: Sequence[Instruction]) -> None:
    """Post those that have the bank's reference. Silence raises an alarm, and nothing more."""
    for instruction in paying:
        instruction.review_at = None
        if instruction.bank_reference:
            instruction.state, instruction.executed_at = State.EXECUTED, work.now
            paid = {"amount": instruction.amount, "bank_reference": instruction.bank_reference}
            work.log_automatic(actions.EXECUTED, instruction, **paid)
        else:
            since = instruction.paying_at
            work.log_automatic(actions.PAYMENT_OVERDUE, instruction, released_at=since)
    payments = [
        Movement(
            account_id=each.account_id,
            kind=EntryKind.PAYMENT,
            source=each.pk,
            amount=-each.amount,
            reference=each.number,
            description=each.payee_name,
        )
        for each in paying
        if each.state == State.EXECUTED
    ]
    if payments:
        cash.pay(payments)


def _has_expired(work: FundWork, instruction: Instruction) -> bool:
    expires_at = progress.expires_at(instruction)
    if work.fund.payments_paused and instruction.is_unpaid:
        return False  # the bank may have paid it after the backup was taken
    stoppable = instruction.state in (State.SIGNING, *UNPAID)
    return stoppable and expires_at is not None and expires_at <= work.now


def _expire(work: FundWork, cash: Cash, expired: Sequence[Instruction]) -> None:
    for instruction in expired:
        why = findings.EXPIRED(date=instruction.payment_date)
        progress.end(work, instruction, State.REJECTED, why)
        work.log_automatic(actions.REJECTED, instruction, reasons=progress.reasons_of(instruction))
    # The cash fell free at midnight, so it was there for today's instructions from the start.
    cash.free([each.pk for each in expired], as_of=start_of(work.today))
    progress.save(expired)  # before the checks look for duplicates and amendments


def _judge(
    work: FundWork, cash: Cash, instructions: Sequence[Instruction], *, complete: bool
) -> None:
    facts = checks.Facts(work, instructions)
    cases = [Case(each, each.results) for each in instructions]
    _check(cases, facts)
    facts.rejected = {c.instruction.pk for c in cases if c.state_so_far is State.REJECTED}
    if facts.rejected:  # which must not hold the rest as their duplicate or their original
        _check([case for case in cases if case.instruction.pk not in facts.rejected], facts)
    for case in funding.fund(work, cash, cases, complete=complete):
        work.log_automatic(
            actions.CURED, case.instruction, deemed_at=case.instruction.deemed_received_at
        )
        case.note(checks.timing(case.instruction, facts))
    for case in cases:
        _conclude(work, case)


def _check(cases: Sequence[Case], facts: checks.Facts) -> None:
    for case in cases:
        for check in checks.CHECKS:
            case.note(check(case.instruction, facts))


def _conclude(work: FundWork, case: Case) -> None:
    instruction, before = case.instruction, case.instruction.state
    instruction.results = case.results
    instruction.state = state_after(case.results.values())
    if instruction.state == State.REJECTED:
        instruction.ended_at, instruction.review_at = work.now, None
    elif instruction.payment_date > work.today:
        instruction.review_at = start_of(instruction.payment_date)
    elif work.fund.payments_paused:
        instruction.review_at = None  # resuming asks for the next review
    else:
        instruction.review_at = progress.expires_at(instruction)
    if instruction.state == State.HELD:
        # The operator confirmed a clean instruction; once the hold ends it needs a fresh look.
        instruction.confirmed_by = instruction.confirmed_at = instruction.callback = None

    if instruction.state != before or case.results != case.earlier:
        action = (
            _ON_ENTERING[instruction.state] if instruction.state != before else actions.RECHECKED
        )
        reasons = progress.reasons_of(instruction)
        work.log_automatic(action, instruction, reasons=reasons, checks=instruction.checks)
    if instruction.state == State.HELD and instruction.released_at:
        instruction.released_by = instruction.released_at = None
        instruction.rail = ""
        work.log_automatic(actions.RELEASE_VOIDED, instruction)
    if case.newly_reserved:
        work.log_automatic(actions.RESERVED, instruction, amount=instruction.amount)


_ON_ENTERING = {
    State.VERIFIED: actions.VERIFIED,
    State.HELD: actions.HELD,
    State.REJECTED: actions.REJECTED,
}
