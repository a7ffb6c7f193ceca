"""Keeps one instruction alive for each net redemption and dividend, under the fund's lock."""

import logging
from collections.abc import Iterable

from accounting import actions
from accounting.models import Dividend, Payout, Settlement
from accounting.queries import payouts as queries
from accounting.rules.payouts import SUPERSEDED, Debt
from common.refusals import Refusal
from funds.services.work import FundWork
from instructions import actions as instruction_actions
from instructions.models import Instruction
from instructions.rules.states import OPEN, UNSENT, State
from instructions.services import progress
from instructions.services.raising import raise_payment

logger = logging.getLogger(__name__)


def pay(work: FundWork, owed: Settlement | Dividend, debt: Debt) -> None:
    """If no instruction can be raised now, the debt stays on show and the sweep tries again."""
    if instruction := _already_written(work, debt):
        work.request_review()
    else:
        automatic = not owed.payouts.filter(was_stopped=True).exists()
        try:
            content = debt.content(work.fund.terms, work.calendar, work.now)
            instruction = raise_payment(work, content, automatic=automatic)
        except Refusal as refusal:
            logger.warning("%s of fund %s waits: %s", owed, work.fund.code, refusal.code)
            return
    owed.payouts.create(fund=work.fund, lineage=instruction.lineage)
    work.log_automatic(actions.PAYOUT_RAISED, owed, number=instruction.number, amount=debt.amount)


def _already_written(work: FundWork, debt: Debt) -> Instruction | None:
    """The manager's own instruction for exactly this debt takes the place of the portal's."""
    alike = queries.written_by_hand(work.fund.pk, [debt.kind], debt.due_date).filter(
        amount=debt.amount
    )
    return next((each for each in alike if each.payee.destination == debt.payee.destination), None)


def end_lapsed(work: FundWork) -> None:
    for payout in queries.lapsed(work.today).filter(fund=work.fund):
        members = _members(work, payout)
        stopped = any(_was_stopped(each) for each in members)
        _end(work, payout, members, stopped=stopped)


def recall(work: FundWork, owed: Settlement | Dividend) -> Instruction | None:
    """Take back what the manager has not sent. Returns the instruction that is beyond recall."""
    for payout in owed.payouts.filter(ended_at=None):
        members = _members(work, payout)
        if sent := queries.current([each for each in members if each.state not in UNSENT]):
            return sent
        _end(work, payout, members, stopped=any(_was_stopped(each) for each in members))
    return None


def _members(work: FundWork, payout: Payout) -> list[Instruction]:
    return progress.load(work, work.fund.instructions.filter(lineage=payout.lineage))


def _was_stopped(instruction: Instruction) -> bool:
    return instruction.state not in OPEN and not queries.merely_expired(instruction)


def _end(work: FundWork, payout: Payout, members: Iterable[Instruction], *, stopped: bool) -> None:
    unsent = [each for each in members if each.state in UNSENT]
    for each in unsent:
        if each.state == State.DRAFT:
            each.state, each.ended_at = State.DISCARDED, work.now
            work.log_automatic(instruction_actions.DISCARDED, each)
        else:
            progress.end(work, each, State.REJECTED, SUPERSEDED())
            reasons = progress.reasons_of(each)
            work.log_automatic(instruction_actions.REJECTED, each, reasons=reasons)
    progress.save(unsent)
    payout.ended_at, payout.was_stopped = work.now, stopped
    payout.save(update_fields=["ended_at", "was_stopped"])
