"""Payments that the agreement itself calls for, which the portal raises with no author."""

from authorizations.models import StandingAuthority
from authorizations.queries import standing
from authorizations.rules.standing import NONE_IN_FORCE, UNREGISTERED_PAYEE
from common.refusals import Refusal
from funds.services.work import FundWork
from instructions import actions
from instructions.models import Instruction
from instructions.queries.standing import used_in_month
from instructions.rules.content import Content
from instructions.rules.states import Channel
from instructions.services import drafting, progress
from supervision.queries import registered_destinations


def raise_payment(work: FundWork, content: Content, *, automatic: bool) -> Instruction:
    """A received instruction if `automatic` and a standing authority covers it, else a draft.

    The caller holds the fund's lock, and sees to it that nothing is raised twice. A refusal of
    the content leaves nothing written.
    """
    request = drafting.Request(work, "", [content])
    (instruction,) = request.build(Channel.PORTAL)
    instruction.created_by = None  # even in the course of a person's step
    cover = _cover_for(work, instruction) if automatic else None
    if isinstance(cover, StandingAuthority):
        instruction.channel, instruction.standing_authority = Channel.STANDING, cover
        logged = drafting.logged_content(instruction)
        work.log_automatic(actions.RAISED, instruction, **logged, authority=cover.number)
        progress.receive(work, instruction, work.now)
    else:
        work.log_automatic(actions.PREPARED, instruction, **drafting.logged_content(instruction))
    if isinstance(cover, Refusal):
        cause = {"key": cover.ground.key, "figures": cover.figures}
        work.log_automatic(actions.NOT_COVERED, instruction, cause=cause)
    request.insert([instruction])
    return instruction


def _cover_for(work: FundWork, instruction: Instruction) -> StandingAuthority | Refusal:
    """The authority that covers it, or why none does."""
    authority = standing.in_force(work.fund.pk, work.now)
    if authority is None:
        return NONE_IN_FORCE()
    if instruction.payee.destination not in registered_destinations(work.fund):
        return UNREGISTERED_PAYEE()
    used = used_in_month(authority, instruction.payment_date)
    return authority.allowance.objection(instruction.payment, used) or authority
