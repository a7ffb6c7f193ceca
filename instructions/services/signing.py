"""Submitting and signing. The last signature that the notice requires sends the instruction."""

from collections.abc import Sequence

from authorizations.queries import Authorities
from authorizations.rules.authority import Authority, Signed, SigningRole
from common.db import insert_many
from funds.models import User
from funds.rules.vocabulary import Role
from funds.services.work import FundWork
from instructions import actions, refusals
from instructions.models import Instruction, Signature
from instructions.queries.lookup import Signatures
from instructions.rules import findings
from instructions.rules.states import Channel, State
from instructions.services import progress
from instructions.services.steps import Batch, Outcome, Seen, Step, run

SUBMIT = Step(actions.SUBMITTED, [Role.STAFF], [State.DRAFT])
SIGN = Step(actions.SIGNED, [Role.STAFF], [State.SIGNING, State.HELD])


def submit(
    *, actor: User, seen: Sequence[Seen], channel: Channel = Channel.PORTAL
) -> list[Outcome]:
    """The maker's signature, which is the first."""
    return run(SUBMIT, actor, seen, lambda batch: _sign(batch, actor, channel))


def sign(*, actor: User, seen: Sequence[Seen], channel: Channel = Channel.PORTAL) -> list[Outcome]:
    """Also how the signatories now in force sign again after a change of authority."""
    return run(SIGN, actor, seen, lambda batch: _sign(batch, actor, channel))


def place_of(
    actor: User, instruction: Instruction, authority: Authority, signed: Sequence[Signed]
) -> SigningRole:
    """The place that the actor would fill now. Raises if there is none."""
    if instruction.state == State.HELD and not instruction.is_held_for(
        findings.AUTHORITY_CHANGED.code
    ):
        raise refusals.NOT_TO_SIGN_AGAIN(number=instruction.number)
    if instruction.state != State.DRAFT:
        return authority.place_for(actor.pk, actor.name, instruction.payment, signed)
    authority.places(instruction.amount)  # refuses an amount above every tier
    authority.require_signatory(actor.pk, actor.name, instruction.payment, [SigningRole.MAKER])
    return SigningRole.MAKER


def _sign(batch: Batch, actor: User, channel: Channel) -> None:
    work = batch.work
    authority = Authorities([work.fund]).require(work.fund.pk, work.now)
    earlier = Signatures(batch.instructions)
    added = []
    for instruction in batch.instructions:
        with batch.trying(instruction):
            signing_round = instruction.round_being_signed
            signed = earlier.signed(instruction, signing_round)
            role = place_of(actor, instruction, authority, signed)
            if instruction.state != State.HELD:
                progress.apply_terms(work, instruction)
            elif not authority.fault(instruction.payment, earlier.signed(instruction)):
                # The new round is complete, and only the worker has yet to lift the hold.
                raise refusals.NOT_TO_SIGN_AGAIN(number=instruction.number)
            signature = new_signature(work, instruction, actor, role, signing_round)
            added.append(signature)
            work.log(
                batch.step.action,
                instruction,
                role=role,
                notice=authority.notice,
                digest=instruction.digest,
                channel=channel,
                bank_code_in_doubt=instruction.bank_code_in_doubt,
            )
            is_last = not authority.open_places(instruction.payment, [*signed, signature.signed])
            _advance(work, instruction, authority, is_last=is_last)
    insert_many(added)


def new_signature(
    work: FundWork, instruction: Instruction, signer: User, role: SigningRole, signing_round: int
) -> Signature:
    return Signature(
        instruction=instruction,
        digest=instruction.digest,
        signing_round=signing_round,
        signer=signer,
        name=signer.name,
        role=role,
        at=work.now,
    )


def _advance(
    work: FundWork, instruction: Instruction, authority: Authority, *, is_last: bool
) -> None:
    if instruction.state == State.DRAFT:
        instruction.state, instruction.review_at = State.SIGNING, progress.expires_at(instruction)
    elif is_last and instruction.state == State.SIGNING:
        instruction.notice_id = authority.notice_id
        progress.receive(work, instruction, work.now)
    elif is_last:
        # Only now does the custodian again hold an instruction that it may pay.
        instruction.notice_id = authority.notice_id
        instruction.signing_round += 1
        progress.deem_received(instruction, work.now)
        instruction.review_at, work.wakes_worker = work.now, True
        work.log_automatic(actions.SIGNED_AGAIN, instruction, notice=authority.notice)
