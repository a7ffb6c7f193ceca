"""Revocation and amendment. They take the lock that execution takes, so only one can win."""

from authorizations.queries import Authorities
from common.text import check_reason
from funds.models import User
from funds.rules.vocabulary import Role
from funds.services.work import FundWork
from instructions import actions, refusals
from instructions.models import Instruction, Revocation
from instructions.queries import lookup
from instructions.rules import findings
from instructions.rules.content import Content
from instructions.rules.states import PAID, UNPAID, Channel, RevocationState, State
from instructions.services import drafting, progress
from instructions.services.signing import new_signature
from instructions.services.steps import Seen, Step, run_one

# Paid states are let in so that they get a refusal of their own.
REVOKE = Step(actions.REVOCATION_SIGNED, [Role.STAFF], (*UNPAID, *PAID), review_after=True)
AMEND = Step(actions.AMENDED, [Role.STAFF], (*UNPAID, *PAID), review_after=True)
WITHDRAW = Step(actions.REVOCATION_WITHDRAWN, [Role.STAFF], [State.HELD], review_after=True)
REFUSE = Step(actions.REVOCATION_REFUSED, [Role.OPERATOR], [State.HELD], review_after=True)
CONFIRM = Step(actions.REVOKED, [Role.OPERATOR], [State.HELD], review_after=True)


def revoke(*, actor: User, seen: Seen, reason: str) -> Instruction:
    """Each required signatory calls this. The first call stops the payment."""
    return run_one(REVOKE, actor, seen, lambda work, each: _sign(work, each, actor, reason))


def _sign(work: FundWork, instruction: Instruction, actor: User, reason: str) -> None:
    _check_revocable(instruction)
    check_reason(reason)
    revocation = lookup.pending_revocations([instruction.pk]).get(instruction.pk)
    if revocation and revocation.state == RevocationState.SIGNED:
        raise refusals.REVOCATION_SIGNED()
    signed = [each.signed for each in revocation.signatures.all()] if revocation else []
    authority = Authorities([work.fund]).require(work.fund.pk, work.now)
    role = authority.place_for(actor.pk, actor.name, instruction.payment, signed)
    signature = new_signature(work, instruction, actor, role, instruction.signing_round)
    revocation = revocation or Revocation(
        instruction=instruction, reason=reason, requested_at=work.now
    )
    more_needed = authority.open_places(instruction.payment, [*signed, signature.signed])
    revocation.state = RevocationState.SIGNING if more_needed else RevocationState.SIGNED
    revocation.save()
    signature.revocation = revocation
    signature.save()
    work.log(
        actions.REVOCATION_SIGNED, instruction, role=role, reason=reason, notice=authority.notice
    )


def _check_revocable(instruction: Instruction) -> None:
    if instruction.is_clearing:
        raise refusals.IRREVOCABLE()
    if instruction.state in PAID:
        raise refusals.TOO_LATE_TO_REVOKE(number=instruction.number)


def amend(
    *,
    actor: User,
    seen: Seen,
    content: Content,
    reason: str,
    channel: Channel = Channel.PORTAL,
    request_key: str = "",
) -> Instruction:
    """Start revoking the original, unless that has begun, and return its linked new draft."""
    drafts: list[Instruction] = []

    def act(work: FundWork, original: Instruction) -> None:
        request = drafting.Request(work, request_key, [content], replaces=original.pk)
        if earlier := request.earlier_result():
            drafts.extend(earlier)
            return
        _check_revocable(original)
        if not lookup.pending_revocations([original.pk]):
            _sign(work, original, actor, reason)
        drafts.extend(drafting.write_drafts(request, channel, replaces=original))
        work.log(actions.AMENDED, original, number=drafts[0].number)

    run_one(AMEND, actor, seen, act)
    return drafts[0]


def withdraw(*, actor: User, seen: Seen, reason: str) -> Instruction:
    def act(work: FundWork, instruction: Instruction) -> None:
        check_reason(reason)
        # It lets money go again, so it takes someone who could have signed the payment.
        authority = Authorities([work.fund]).require(work.fund.pk, work.now)
        authority.require_signatory(actor.pk, actor.name, instruction.payment)
        _decide(work, _pending(instruction), RevocationState.WITHDRAWN, reason)
        work.log(actions.REVOCATION_WITHDRAWN, instruction, reason=reason)

    return run_one(WITHDRAW, actor, seen, act)


def refuse(*, actor: User, seen: Seen, reason: str) -> Instruction:
    def act(work: FundWork, instruction: Instruction) -> None:
        check_reason(reason)
        _decide(work, _pending(instruction), RevocationState.REFUSED, reason)
        work.log(actions.REVOCATION_REFUSED, instruction, reason=reason)

    return run_one(REFUSE, actor, seen, act)


def confirm(*, actor: User, seen: Seen) -> Instruction:
    def act(work: FundWork, instruction: Instruction) -> None:
        revocation = _pending(instruction)
        if revocation.state != RevocationState.SIGNED:
            raise refusals.REVOCATION_UNSIGNED()
        _decide(work, revocation, RevocationState.CONFIRMED)
        progress.end(work, instruction, State.REVOKED, findings.REVOKED(reason=revocation.reason))
        work.log(actions.REVOKED, instruction, reasons=progress.reasons_of(instruction))

    return run_one(CONFIRM, actor, seen, act)


def _pending(instruction: Instruction) -> Revocation:
    revocation = lookup.pending_revocations([instruction.pk]).get(instruction.pk)
    if revocation is None:
        raise refusals.NO_REVOCATION()
    return revocation


def _decide(
    work: FundWork, revocation: Revocation, state: RevocationState, answer: str = ""
) -> None:
    revocation.state, revocation.answer = state, answer
    revocation.decided_by, revocation.decided_at = work.actor, work.now
    revocation.save()
