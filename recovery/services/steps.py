"""What every operator's step during a pause shares."""

from collections.abc import Iterator
from contextlib import contextmanager
from uuid import UUID

from audit.actions import Action
from funds.models import User
from funds.rules.vocabulary import Role
from funds.services.work import Attempt, FundWork, require_role
from recovery import queries, refusals
from recovery.models import Pause


@contextmanager
def during_pause(actor: User, pause_id: UUID, action: Action) -> Iterator[tuple[FundWork, Pause]]:
    with Attempt(actor, action) as attempt:
        work = attempt.lock(queries.get(actor, pause_id).fund_id)
        require_role(actor, Role.OPERATOR)
        pause = queries.get(actor, pause_id)
        if pause.resumed_at:
            raise refusals.ALREADY_RESUMED()
        yield work, pause
