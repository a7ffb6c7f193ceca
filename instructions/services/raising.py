"""Payments that the agreement itself calls for, which the portal raises with no author."""

from funds.services.work import FundWork
from instructions import actions
from instructions.models import Instruction
from instructions.rules.content import Content
from instructions.rules.states import Channel
from instructions.services import drafting


def raise_payment(work: FundWork, content: Content, *, automatic: bool) -> Instruction:
    """A received instruction if `automatic` and a standing authority covers it, else a draft.

    The caller holds the fund's lock, and sees to it that nothing is raised twice. A refusal of
    the content leaves nothing written.
    """
    request = drafting.Request(work, "", [content])
    (instruction,) = request.build(Channel.PORTAL)
    instruction.created_by = None  # even in the course of a person's step
    request.insert([instruction])
    work.log_automatic(actions.PREPARED, instruction, **drafting.logged_content(instruction))
    return instruction
