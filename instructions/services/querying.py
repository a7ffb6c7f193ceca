"""The custodian's queries and suspensions, and the conversation about an instruction."""

from datetime import datetime
from uuid import UUID

from common.business_time import PLAUSIBLE_YEARS
from common.models import StoredFile
from common.refusals import IMPLAUSIBLE_YEAR
from common.text import check_reason, check_text
from funds.models import User
from funds.rules.vocabulary import Role
from funds.services.work import FundWork
from instructions import actions, refusals
from instructions.models import Instruction
from instructions.models.records import MESSAGE_LIMIT
from instructions.queries import lookup
from instructions.rules.states import UNPAID, State
from instructions.services.steps import Seen, Step, run_one

RAISE = Step(actions.QUERIED, [Role.OPERATOR], UNPAID, review_after=True)
# A query can outlive the payment, which it does not stop.
CLOSE = Step(actions.QUERY_CLOSED, [Role.OPERATOR], tuple(State), review_after=True)
REPLY = Step(actions.REPLIED, [Role.STAFF, Role.OPERATOR], tuple(State))


def raise_query(
    *,
    actor: User,
    seen: Seen,
    text: str,
    suspends: bool = False,
    wants_documents: bool = False,
    reply_by: datetime | None = None,
) -> Instruction:
    """A plain query lets the payment go on. A suspension takes the place of an open one."""

    def act(work: FundWork, instruction: Instruction) -> None:
        check_reason(text, field="text")
        if reply_by and reply_by.year not in PLAUSIBLE_YEARS:
            raise IMPLAUSIBLE_YEAR(field="reply_by")
        if reply_by and reply_by <= work.now:
            raise refusals.REPLY_TIME_PASSED(field="reply_by")
        if earlier := lookup.open_queries([instruction.pk]).get(instruction.pk):
            if earlier.suspends or not suspends:
                raise refusals.QUERY_OPEN()
            earlier.closed_at = work.now
            earlier.save()
        asked = {"text": text, "wants_documents": wants_documents, "reply_by": reply_by}
        instruction.queries.create(**asked, suspends=suspends, raised_by=actor, raised_at=work.now)
        instruction.messages.create(author=actor, at=work.now, text=text)
        work.log(actions.SUSPENDED if suspends else actions.QUERIED, instruction, **asked)

    return run_one(RAISE, actor, seen, act)


def reply(*, actor: User, seen: Seen, text: str, file: StoredFile | None = None) -> Instruction:
    def act(work: FundWork, instruction: Instruction) -> None:
        if instruction.received_at is None:
            raise refusals.NOT_RECEIVED(number=instruction.number)
        check_text(text, MESSAGE_LIMIT, field="text", lines=True)
        last = instruction.messages.select_related("file").last()
        sha256 = file.sha256 if file else None
        last_sha256 = last.file.sha256 if last and last.file else None
        if last and (last.author_id, last.text, last_sha256) == (actor.pk, text, sha256):
            return  # a double click
        instruction.messages.create(author=actor, at=work.now, text=text, file=file)
        if actor.at_manager:
            instruction.queries.filter(closed_at=None, answered_at=None).update(
                answered_at=work.now
            )
        work.log(actions.REPLIED, instruction, text=text, sha256=sha256)

    return run_one(REPLY, actor, seen, act)


def close_query(*, actor: User, seen: Seen, query_id: UUID, reason: str) -> Instruction:
    """Also lifts a suspension, after which the instruction goes through the checks again."""

    def act(work: FundWork, instruction: Instruction) -> None:
        check_reason(reason)
        if not instruction.queries.filter(pk=query_id, closed_at=None).update(closed_at=work.now):
            raise refusals.NO_QUERY()
        instruction.messages.create(author=actor, at=work.now, text=reason)
        work.log(actions.QUERY_CLOSED, instruction, reason=reason)

    return run_one(CLOSE, actor, seen, act)
