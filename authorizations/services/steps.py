"""A notice spans funds, so each of its steps locks them all and is written in each one's chain."""

from collections.abc import Iterable
from uuid import UUID

from audit.actions import Action
from authorizations import queries, refusals
from authorizations.models import Notice
from authorizations.rules.content import NoticeState
from funds.queries import with_terms
from funds.services.work import Attempt, FundWork


def lock_notice(
    attempt: Attempt, notice_id: UUID, *states: NoticeState
) -> tuple[list[FundWork], Notice]:
    notice = queries.get_notice(attempt.actor, notice_id)
    works = attempt.lock_all(list(notice.coverage.values_list("fund", flat=True)), notice)
    with_terms(work.fund for work in works)
    notice.refresh_from_db()
    if notice.state not in states:
        raise refusals.NOT_AT_THIS_STEP()
    return works, notice


def log_in_each(
    works: Iterable[FundWork], action: Action, notice: Notice, /, **data: object
) -> None:
    for work in works:
        work.log(action, notice, **data)
