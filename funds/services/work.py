"""The one shape of every change to a fund: its lock, the clock, the change and its events.

with Attempt(actor, actions.APPROVED) as attempt:
    request = queries.get_request(actor, request_id)
    work = attempt.lock(request.fund_id, subject=request)
    ...  # re-read, check, write
    work.log(actions.APPROVED, request)
"""

import logging
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property, partial
from types import TracebackType
from typing import Self

from celery import current_app
from django.db import OperationalError, connection, transaction
from django.db.models import QuerySet
from kombu.exceptions import OperationalError as BrokerError
from psycopg.errors import LockNotAvailable

from audit import services as audit
from audit.actions import Action
from audit.services import Entry, Subject
from common import clock
from common.compiled import compiled
from common.refusals import Refusal
from funds import queries, refusals
from funds.models import Fund, ReviewRequest, User
from funds.rules.calendar import Calendar, Year
from funds.rules.terms import Terms
from funds.rules.vocabulary import Role

LOCK_TIMEOUT = "15s"
# A holder that has frozen, or whose machine has gone, would otherwise keep the fund locked.
SILENCE_LIMIT = "60s"
# By name, because the task belongs to an app above this one.
REVIEW_TASK = "instructions.review_fund"
# After a change with more events than this, the fund's review gives way to all other tasks.
LARGEST_SMALL_CHANGE = 100
_LAST_IN_LINE = 9  # Redis serves priority 0 first, which is the default

logger = logging.getLogger(__name__)


@dataclass
class FundWork:
    """A locked fund. Its events are written when the lock's block ends, in its transaction."""

    fund: Fund
    now: datetime
    actor: User | None
    entries: list[Entry] = field(default_factory=list)
    wakes_worker: bool = False

    @property
    def today(self) -> date:
        return self.now.date()

    @cached_property
    def years(self) -> dict[int, Year]:
        return queries.calendar_years()

    def calendar_for(self, terms: Terms) -> Calendar:
        return Calendar(self.years, terms.calendar)

    @property
    def calendar(self) -> Calendar:
        return self.calendar_for(self.fund.terms)

    def log(self, action: Action, subject: Subject, /, **data: object) -> None:
        self.entries.append(Entry(self.actor, action, subject, data))

    def log_automatic(self, action: Action, subject: Subject, /, **data: object) -> None:
        """For what the portal decides by itself, even in the course of a person's step."""
        self.entries.append(Entry(None, action, subject, data))

    def log_refusal(self, attempted: Action, subject: Subject | None, refusal: Refusal) -> None:
        self.entries.append(audit.refusal_entry(self.actor, attempted, subject, refusal))

    def request_review(self, due_at: datetime | None = None) -> None:
        """Have a worker check all the fund's open instructions again."""
        ReviewRequest.objects.create(fund=self.fund, due_at=due_at or self.now)
        self.wakes_worker = True


Listener = Callable[[FundWork], None]
_listeners: list[Listener] = []


def on_fund_change(listener: Listener) -> None:
    """Show a listener every change's events, in that change's transaction and under its lock."""
    if listener not in _listeners:
        _listeners.append(listener)


@contextmanager
def lock_funds(fund_ids: Collection[int], actor: User | None = None) -> Iterator[list[FundWork]]:
    with transaction.atomic():
        funds = _select_for_update(fund_ids)
        now = clock.now()  # after the wait, so that a fund's stamps never run backwards
        works = [FundWork(fund, now, actor) for fund in funds]
        yield works
        for work in works:
            for listen in _listeners:
                listen(work)
            audit.append(work.fund.audit_key, work.entries, at=now)
            if work.wakes_worker:
                is_bulk = len(work.entries) > LARGEST_SMALL_CHANGE
                transaction.on_commit(partial(wake_worker, work.fund.pk, gives_way=is_bulk))


@contextmanager
def lock_fund(fund_id: int, actor: User | None = None) -> Iterator[FundWork]:
    with lock_funds([fund_id], actor) as (work,):
        yield work


def _select_for_update(fund_ids: Collection[int]) -> list[Fund]:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT set_config('lock_timeout', %s, true), "
            "set_config('idle_in_transaction_session_timeout', %s, true)",
            [LOCK_TIMEOUT, SILENCE_LIMIT],
        )
    try:
        return _locked(fund_ids)
    except OperationalError as error:
        if isinstance(error.__cause__, LockNotAvailable):
            raise refusals.FUND_BUSY() from error
        raise


@compiled
def _locked(fund_ids: Collection[int]) -> QuerySet[Fund]:
    # Always in id order, so that two changes that span funds cannot deadlock.
    return Fund.objects.select_for_update(no_key=True).filter(pk__any=fund_ids).order_by("pk")


def wake_worker(fund_id: int, *, gives_way: bool = False) -> None:
    wake(REVIEW_TASK, fund_id, gives_way=gives_way)


def wake(task: str, *arguments: int, gives_way: bool = False) -> None:
    try:
        current_app.send_task(task, list(arguments), priority=_LAST_IN_LINE if gives_way else 0)
    except BrokerError:
        logger.warning("The broker is unreachable; the sweep will find %s%s.", task, arguments)
    except Exception:
        # The step is committed, so it must not look failed. kombu, for one, can raise
        # AttributeError on a channel that a dying broker has closed.
        logger.exception("No worker was woken; the sweep will find %s%s.", task, arguments)


class Attempt:
    """A person's try at a change. If it is refused, that is recorded after the rollback.

    The record goes in the chains of the funds that were locked. Before any lock the person may
    have no right to the fund, so it goes in the system chain, which other firms cannot read.
    So it does if the funds are several firms', unless `concerning` says whose refusal it is.
    """

    def __init__(self, actor: User, action: Action) -> None:
        self.actor, self.action = actor, action
        self.subject: Subject | None = None
        self._fund_ids: Collection[int] = ()
        self._locks = ExitStack()

    def lock(self, fund_id: int, subject: Subject | None = None) -> FundWork:
        return self.lock_all([fund_id], subject)[0]

    def lock_all(self, fund_ids: Collection[int], subject: Subject | None = None) -> list[FundWork]:
        self.subject = subject
        works = self._locks.enter_context(lock_funds(fund_ids, self.actor))
        is_one_firms = len({work.fund.manager_id for work in works}) == 1
        self._fund_ids = fund_ids if is_one_firms else ()
        return works

    @contextmanager
    def concerning(self, work: FundWork | None) -> Iterator[None]:
        """A refusal in this block is recorded in that fund alone, or else in the system chain."""
        try:
            yield
        except Refusal:
            self._fund_ids = [work.fund.pk] if work else ()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self._locks.__exit__(kind, error, traceback)
        if not isinstance(error, Refusal):
            return
        if not self._fund_ids:
            audit.log_system_refusal(self.actor, self.action, error, self.subject)
            return
        with lock_funds(self._fund_ids, self.actor) as works:
            for work in works:
                work.log_refusal(self.action, self.subject or work.fund, error)


def require_role(actor: User, *roles: Role) -> None:
    if not actor.is_active:
        raise refusals.INACTIVE()
    if actor.role not in roles:
        raise refusals.WRONG_ROLE(user_role=roles)


def require_custodian_admin(actor: User) -> None:
    require_role(actor, Role.ADMIN)
    if not actor.at_custodian:
        raise refusals.CUSTODIAN_ONLY()
