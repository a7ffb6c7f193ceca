"""What an operator keys from a scan: a manager's paper, or a clearing house's notice."""

from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta

from authorizations.queries import Authorities
from authorizations.rules.authority import SigningRole
from common.text import check_text
from funds.models import User
from funds.queries import get_fund
from funds.rules.vocabulary import Role
from funds.services.work import Attempt, FundWork, require_role
from instructions import actions, refusals
from instructions.models import Instruction, Signature
from instructions.rules.content import WORDS_LIMIT, Content
from instructions.rules.states import Channel
from instructions.services import drafting, progress
from instructions.services.signing import new_signature

OLDEST_ARRIVAL_DAYS = 30
MOST_SIGNERS = 9

PaperSigner = tuple[User, SigningRole]


def key_paper(
    *,
    actor: User,
    fund_code: str,
    content: Content,
    arrived_at: datetime,
    words_on_paper: str,
    signers: Sequence[PaperSigner],
    request_key: str = "",
) -> Instruction:
    """Key what the paper says, right or wrong: the checks then reject it on the record.

    The scan is the first of the content's attachments.
    """
    with Attempt(actor, actions.KEYED) as attempt:
        work = _lock(attempt, fund_code, content, arrived_at)
        check_text(words_on_paper, WORDS_LIMIT, field="words_on_paper")
        people = {user.pk for user, _role in signers if user.firm_id == work.fund.manager_id}
        if not 1 <= len(people) == len(signers) <= MOST_SIGNERS:
            raise refusals.BAD_SIGNERS(field="signers")
        paper = {
            "arrived_at": arrived_at,
            "words_on_paper": words_on_paper,
            "signers": [{"user": user.username, "role": role} for user, role in signers],
        }
        request = drafting.Request(work, request_key, [content], **paper)
        if earlier := request.earlier_result():
            return earlier[0]
        (instruction,) = request.build(Channel.PAPER)
        instruction.words_on_paper = words_on_paper
        instruction.notice = Authorities([work.fund]).notice_at(work.fund.pk, arrived_at)
        _lodge(request, instruction, arrived_at, paper)
        signatures = [new_signature(work, instruction, user, role, 1) for user, role in signers]
        Signature.objects.bulk_create(signatures)
        return instruction


def key_clearing_notice(
    *, actor: User, fund_code: str, content: Content, arrived_at: datetime, request_key: str = ""
) -> Instruction:
    """The content is of the kind `clearing`, with the house's notice attached."""
    with Attempt(actor, actions.KEYED) as attempt:
        work = _lock(attempt, fund_code, content, arrived_at)
        request = drafting.Request(work, request_key, [content], arrived_at=arrived_at)
        if earlier := request.earlier_result():
            return earlier[0]
        (instruction,) = request.build(Channel.CLEARING)
        _lodge(request, instruction, arrived_at, {"arrived_at": arrived_at})
        return instruction


def _lock(attempt: Attempt, fund_code: str, content: Content, arrived_at: datetime) -> FundWork:
    work = attempt.lock(get_fund(attempt.actor, fund_code).pk)
    require_role(attempt.actor, Role.OPERATOR)
    if not content.attachments:
        raise refusals.SCAN_REQUIRED(field="scan")
    if arrived_at > work.now:
        raise refusals.ARRIVAL_IN_FUTURE(field="arrived_at")
    if arrived_at < work.now - timedelta(days=OLDEST_ARRIVAL_DAYS):
        raise refusals.ARRIVAL_TOO_OLD(field="arrived_at", limit=OLDEST_ARRIVAL_DAYS)
    return work


def _lodge(
    request: drafting.Request,
    instruction: Instruction,
    arrived_at: datetime,
    particulars: Mapping[str, object],
) -> None:
    request.work.log(
        actions.KEYED, instruction, **drafting.logged_content(instruction), **particulars
    )
    progress.receive(request.work, instruction, arrived_at)
    request.insert([instruction])
