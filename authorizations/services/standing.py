"""Granting a standing authority, by the steps of a notice, and ending it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from uuid import UUID

from django.db import IntegrityError

from authorizations import actions, refusals
from authorizations.models import StandingAuthority
from authorizations.queries import Authorities
from authorizations.queries import standing as queries
from authorizations.rules.authority import NO_NOTICE
from authorizations.rules.content import NoticeState
from authorizations.rules.standing import STANDING_KINDS, check_allowance
from authorizations.services.steps import (
    Contacts,
    Paper,
    Procedure,
    require_manager,
    start_if_confirmed,
)
from common.digests import digest_of
from common.models import StoredFile
from common.refusals import KEY_REUSED, NOT_FOUND
from common.text import REQUEST_KEY_LIMIT, check_reason, check_text
from funds.models import Fund, User
from funds.queries import get_fund
from funds.rules.vocabulary import Kind, Role
from funds.services.work import Attempt, FundWork, require_role


@dataclass(frozen=True, kw_only=True)
class StandingContent(Paper):
    fund_code: str
    kinds: Sequence[Kind]
    limit: Decimal
    monthly_limit: Decimal | None = None


def contacts_to_call(fund: Fund, now: datetime) -> Contacts:
    """Those of the notice in force. With none, nobody can vouch for a standing authority."""
    notice = Authorities([fund]).notice_at(fund.pk, now)
    if notice is None:
        raise NO_NOTICE()
    return notice.phones, notice.emails


_STEPS = Procedure(
    find=queries.get,
    contacts=lambda _authority, funds, now: contacts_to_call(funds[0], now),
    out_of_step=refusals.STANDING_NOT_AT_THIS_STEP,
    sent=actions.STANDING_SENT,
    withdrawn=actions.STANDING_WITHDRAWN,
    called_back=actions.STANDING_CALLED_BACK,
    declined=actions.STANDING_DECLINED,
)


def prepare(*, actor: User, content: StandingContent, request_key: str = "") -> StandingAuthority:
    with Attempt(actor, actions.STANDING_PREPARED) as attempt:
        require_manager(actor)
        work = attempt.lock(get_fund(actor, content.fund_code).pk)
        check_text(request_key, REQUEST_KEY_LIMIT, field="request_key", required=False)
        check_allowance(content.kinds, content.limit, content.monthly_limit)
        allowance = {
            "kinds": [kind for kind in STANDING_KINDS if kind in content.kinds],
            "limit": content.limit,
            "monthly_limit": content.monthly_limit,
        }
        record = {"fund": work.fund.code, **allowance, **content.paper_record}
        mine = StandingAuthority.objects.filter(prepared_by=actor, request_key=request_key)
        if request_key and (first := mine.first()):
            if first.digest != digest_of(record):
                raise KEY_REUSED()
            return first
        contacts_to_call(work.fund, work.now)
        content.check_paper([work])
        authority = StandingAuthority(
            digest=digest_of(record),
            request_key=request_key,
            prepared_by=actor,
            **allowance,
            **content.paper_fields,
        )
        _insert(work, authority)
        work.log(actions.STANDING_PREPARED, authority, digest=authority.digest, content=record)
        return authority


def _insert(work: FundWork, authority: StandingAuthority) -> None:
    fund = authority.fund = work.fund
    authority.number = f"{fund.code}-SZ{fund.standing_authorities.count() + 1:04d}"
    authority.state, authority.prepared_at = NoticeState.PREPARED, work.now
    try:
        authority.save(force_insert=True)
    except IntegrityError as error:
        # The same key at the same moment in another fund, which this lock does not cover.
        if "one_standing_authority_per_key" in str(error):
            raise KEY_REUSED() from error
        raise


def send(*, actor: User, authority_id: UUID) -> StandingAuthority:
    return _STEPS.send(actor, authority_id)


def withdraw(*, actor: User, authority_id: UUID, reason: str) -> StandingAuthority:
    return _STEPS.withdraw(actor, authority_id, reason)


def record_callback(
    *,
    actor: User,
    authority_id: UUID,
    contact: str,
    address: str,
    called_at: datetime | None = None,
) -> StandingAuthority:
    return _STEPS.record_callback(actor, authority_id, contact, address, called_at)


def decline(*, actor: User, authority_id: UUID, reason: str) -> StandingAuthority:
    return _STEPS.decline(actor, authority_id, reason)


def confirm(*, actor: User, authority_id: UUID) -> StandingAuthority:
    with Attempt(actor, actions.STANDING_CONFIRMED) as attempt:
        (work,), authority = _STEPS.lock_to_confirm(attempt, authority_id)
        contacts_to_call(work.fund, work.now)
        start = authority.effective_at = start_if_confirmed(authority, work.fund.terms, work.now)
        authority.save()
        work.log(actions.STANDING_CONFIRMED, authority, digest=authority.digest, effective_at=start)
        # Its start ends the one before it.
        for moment in filter(None, (start, authority.ends_at)):
            work.request_review(moment)
        return authority


def end(*, actor: User, authority_id: UUID, reason: str) -> StandingAuthority:
    """Either side may, alone and at once: it can only stop money."""
    with Attempt(actor, actions.STANDING_ENDED) as attempt:
        require_role(actor, Role.STAFF, Role.ADMIN, Role.OPERATOR)
        (work,), authority = _STEPS.lock(attempt, authority_id, NoticeState.CONFIRMED)
        if not queries.can_be_ended(authority, work.now):
            raise refusals.STANDING_NOT_AT_THIS_STEP()
        check_reason(reason)
        authority.ended_by, authority.ended_at, authority.ending_reason = actor, work.now, reason
        authority.save()
        work.log(actions.STANDING_ENDED, authority, reason=reason)
        work.request_review()
        return authority


def open_file(*, actor: User, authority_id: UUID, file_id: UUID) -> StoredFile:
    """The scan shows the company's seal, so each viewing is logged."""
    with Attempt(actor, actions.STANDING_VIEWED) as attempt:
        (work,), authority = _STEPS.lock(attempt, authority_id, *NoticeState)
        if file_id not in (authority.scan_id, authority.power_of_attorney_id):
            raise NOT_FOUND()
        file = StoredFile.objects.get(pk=file_id)
        work.log(actions.STANDING_VIEWED, authority, file=file.name, sha256=file.sha256)
        return file
