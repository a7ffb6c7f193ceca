"""Ending a hold: an operator accepts or rejects it, or the manager keeps it."""

from collections.abc import Sequence
from dataclasses import replace

from authorizations.queries import Authorities
from common.digests import digest_of
from common.phrases import plain
from common.text import check_reason
from funds.models import User
from funds.rules.vocabulary import Role
from instructions import actions, refusals
from instructions.models import Instruction
from instructions.rules import findings
from instructions.rules.states import UNPAID, State
from instructions.services import progress
from instructions.services.steps import Batch, Outcome, Seen, Step, run
from ledger.services.cash import Cash

ACCEPT = Step(actions.ACCEPTED, [Role.OPERATOR], [State.HELD], review_after=True)
REJECT = Step(actions.REJECTED, [Role.OPERATOR], UNPAID, review_after=True)
KEEP = Step(actions.KEPT, [Role.STAFF], [State.HELD], review_after=True)


def reasons_digest(instruction: Instruction) -> str:
    """Stands for what accepting would accept. Reasons can change while the content does not."""
    return digest_of([vars(each) for each in instruction.reasons if each.is_acceptable])


def accept(
    *, actor: User, seen: Sequence[Seen], reason: str, reasons_seen: str = ""
) -> list[Outcome]:
    """Accept every reason that an operator may. Any other reason goes on holding it."""

    def act(batch: Batch) -> None:
        check_reason(reason)
        acceptance = plain({"by": actor.name, "at": batch.work.now, "reason": reason})
        for instruction in batch.instructions:
            with batch.trying(instruction):
                accepted = {
                    check: replace(result, acceptance=acceptance)
                    for check, result in instruction.results.items()
                    if result.is_acceptable
                }
                if not accepted:
                    raise refusals.NOTHING_TO_ACCEPT()
                if reasons_seen and reasons_seen != reasons_digest(instruction):
                    raise refusals.REASONS_CHANGED()
                instruction.results = instruction.results | accepted
                reasons = [{"key": r.key, "figures": r.figures} for r in accepted.values()]
                batch.work.log(actions.ACCEPTED, instruction, reason=reason, reasons=reasons)

    return run(ACCEPT, actor, seen, act)


def reject(*, actor: User, seen: Sequence[Seen], reason: str) -> list[Outcome]:
    def act(batch: Batch) -> None:
        check_reason(reason)
        why = findings.REJECTED_BY_OPERATOR(reason=reason)
        for each in batch.instructions:
            progress.end(batch.work, each, State.REJECTED, why)
            batch.work.log(actions.REJECTED, each, reasons=progress.reasons_of(each))
        Cash(batch.work).free(batch.ids)
        progress.lapse_revocations(batch.work, batch.instructions)

    return run(REJECT, actor, seen, act)


def keep(*, actor: User, seen: Sequence[Seen]) -> list[Outcome]:
    """The manager's word that an instruction short of funds still stands."""

    def act(batch: Batch) -> None:
        authority = Authorities([batch.work.fund]).require(batch.work.fund.pk, batch.work.now)
        for instruction in batch.instructions:
            with batch.trying(instruction):
                if not instruction.is_held_for(findings.SHORT.code) or instruction.kept_at:
                    raise refusals.NOT_SHORT(number=instruction.number)
                # It lets money go, so it takes someone who could have signed the payment.
                authority.require_signatory(actor.pk, actor.name, instruction.payment)
                instruction.kept_at = batch.work.now
                batch.work.log(actions.KEPT, instruction)

    return run(KEEP, actor, seen, act)
