"""The steps that notices and standing authorities share.

A notice spans funds, so each step locks them all and is written in each one's chain.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields
from datetime import date, datetime
from typing import Generic, TypeVar
from uuid import UUID

from audit.actions import Action
from authorizations import actions, queries, refusals
from authorizations.models import Grant
from authorizations.rules.content import (
    ADDRESS_LIMIT,
    UNDECIDED,
    WITH_CUSTODIAN,
    NoticeState,
    check_end,
    is_authorized_contact,
)
from authorizations.rules.effect import effective_time
from common.business_time import business_date
from common.models import StoredFile
from common.phrases import Figures
from common.refusals import SAME_PERSON, Ground
from common.text import NAME_LIMIT, check_reason, check_text
from funds.models import Fund, User
from funds.queries import with_terms
from funds.rules.calendar import CALENDAR_UNKNOWN
from funds.rules.terms import Terms
from funds.rules.vocabulary import Role
from funds.services.work import Attempt, FundWork, require_role

G = TypeVar("G", bound=Grant)
Contacts = tuple[list[str], list[str]]  # phones and e-mail addresses


@dataclass(frozen=True, kw_only=True)
class Paper:
    """What every sealed paper says, whatever authority it gives."""

    notice_date: date
    stated_at: datetime | None = None
    ends_at: datetime | None = None
    scan: StoredFile
    delegate: str = ""
    power_of_attorney: StoredFile | None = None

    @property
    def paper_fields(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in PAPER_FIELDS}

    @property
    def paper_record(self) -> Figures:
        """As it is hashed and logged, with files standing as their hashes."""
        attorney = self.power_of_attorney
        files = {"scan": self.scan.sha256, "power_of_attorney": attorney and attorney.sha256}
        return self.paper_fields | files

    def check_paper(self, works: Sequence[FundWork]) -> None:
        check_text(self.delegate, NAME_LIMIT, field="delegate", required=False)
        if self.delegate and not self.power_of_attorney:
            raise refusals.ATTORNEY_REQUIRED(field="power_of_attorney")
        if self.power_of_attorney and not self.delegate.strip():
            raise refusals.DELEGATE_REQUIRED(field="delegate")
        _check_times(self, works)


PAPER_FIELDS = [field.name for field in fields(Paper)]


def start_if_confirmed(paper: Paper | Grant, terms: Terms, confirmed_at: datetime) -> datetime:
    effective_at = effective_time(
        terms.notice_effect,
        confirmed_at=confirmed_at,
        stated_at=paper.stated_at,
        notice_date=paper.notice_date,
    )
    check_end(paper.ends_at, effective_at)
    return effective_at


def _check_times(paper: Paper | Grant, works: Sequence[FundWork]) -> None:
    """Refuse now what the custodian could not confirm even at once."""
    for work in works:
        soonest = start_if_confirmed(paper, work.fund.terms, work.now)
        if (year := business_date(soonest).year) not in works[0].years:
            field = "stated_at" if paper.stated_at else "notice_date"
            raise CALENDAR_UNKNOWN(field=field, year=year)


def require_manager(actor: User) -> None:
    require_role(actor, Role.STAFF, Role.ADMIN)
    if not actor.at_manager:
        raise refusals.MANAGER_ONLY()


def log_in_each(works: Iterable[FundWork], action: Action, grant: Grant, /, **data: object) -> None:
    for work in works:
        work.log(action, grant, **data)


@dataclass(frozen=True, kw_only=True)
class Procedure(Generic[G]):
    """How one sort of grant is found, whom to call about it, and the words for its steps."""

    find: Callable[[User, UUID], G]
    contacts: Callable[[G, Sequence[Fund], datetime], Contacts]
    out_of_step: Ground
    sent: Action
    withdrawn: Action
    called_back: Action
    declined: Action

    def lock(self, attempt: Attempt, pk: UUID, *states: NoticeState) -> tuple[list[FundWork], G]:
        grant = self.find(attempt.actor, pk)
        works = attempt.lock_all(grant.fund_ids, grant)
        with_terms(work.fund for work in works)
        grant.refresh_from_db()
        if grant.state not in states:
            raise self.out_of_step()
        return works, grant

    def lock_to_confirm(self, attempt: Attempt, pk: UUID) -> tuple[list[FundWork], G]:
        """The grant comes back confirmed but unsaved, for the caller to give it its start."""
        require_role(attempt.actor, Role.OPERATOR)
        works, grant = self.lock(attempt, pk, NoticeState.CALLED_BACK)
        if grant.called_by_id == attempt.actor.pk:
            raise SAME_PERSON()
        grant.state = NoticeState.CONFIRMED
        grant.confirmed_by, grant.confirmed_at = attempt.actor, works[0].now
        return works, grant

    def send(self, actor: User, pk: UUID) -> G:
        with Attempt(actor, self.sent) as attempt:
            require_manager(actor)
            works, grant = self.lock(attempt, pk, NoticeState.PREPARED)
            if grant.prepared_by_id == actor.pk:
                raise SAME_PERSON()
            _check_times(grant, works)
            grant.state, grant.sent_by, grant.sent_at = NoticeState.SENT, actor, works[0].now
            grant.save()
            log_in_each(works, self.sent, grant, digest=grant.digest)
            return grant

    def record_callback(
        self, actor: User, pk: UUID, contact: str, address: str, called_at: datetime | None
    ) -> G:
        with Attempt(actor, self.called_back) as attempt:
            require_role(actor, Role.OPERATOR)
            works, grant = self.lock(attempt, pk, NoticeState.SENT)
            now = works[0].now
            check_text(contact, NAME_LIMIT, field="contact")
            check_text(address, ADDRESS_LIMIT, field="address")
            phones, emails = self.contacts(grant, [work.fund for work in works], now)
            if not is_authorized_contact(address, phones, emails):
                raise refusals.UNAUTHORIZED_CONTACT(field="address", contacts=phones + emails)
            sent_minute = (grant.sent_at or now).replace(second=0, microsecond=0)
            if called_at and not sent_minute <= called_at <= now:
                raise refusals.CALL_TIME(field="called_at", sent_at=grant.sent_at)
            grant.state = NoticeState.CALLED_BACK
            grant.called_by, grant.called_at = actor, called_at or now
            grant.call_contact, grant.call_address = contact, address
            grant.save()
            call = {"contact": contact, "address": address, "called_at": grant.called_at}
            log_in_each(works, self.called_back, grant, **call)
            return grant

    def withdraw(self, actor: User, pk: UUID, reason: str) -> G:
        with Attempt(actor, self.withdrawn) as attempt:
            require_manager(actor)
            works, grant = self.lock(attempt, pk, *UNDECIDED)
            _close(works, grant, NoticeState.WITHDRAWN, self.withdrawn, reason)
            return grant

    def decline(self, actor: User, pk: UUID, reason: str) -> G:
        with Attempt(actor, self.declined) as attempt:
            require_role(actor, Role.OPERATOR)
            works, grant = self.lock(attempt, pk, *WITH_CUSTODIAN)
            _close(works, grant, NoticeState.DECLINED, self.declined, reason)
            return grant


def _close(
    works: Iterable[FundWork], grant: Grant, state: NoticeState, action: Action, reason: str
) -> None:
    check_reason(reason)
    grant.state, grant.closing_reason = state, reason
    grant.save()
    log_in_each(works, action, grant, reason=reason)


NOTICES = Procedure(
    find=queries.get_notice,
    contacts=queries.contacts_to_call,
    out_of_step=refusals.NOT_AT_THIS_STEP,
    sent=actions.SENT,
    withdrawn=actions.WITHDRAWN,
    called_back=actions.CALLED_BACK,
    declined=actions.DECLINED,
)
