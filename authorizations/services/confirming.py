"""The custodian's side: one operator calls the manager back and another approves."""

from dataclasses import dataclass
from datetime import date, datetime
from uuid import UUID

from authorizations import actions, refusals
from authorizations.models import Mandate, Notice
from authorizations.rules import effect
from authorizations.rules.content import (
    WITH_CUSTODIAN,
    NoticeState,
)
from authorizations.services.steps import NOTICES, log_in_each, start_if_confirmed
from common.refusals import ALREADY_DECIDED
from common.text import REASON_LIMIT, check_text
from funds.models import Fund, User
from funds.rules.calendar import Calendar
from funds.rules.terms import PaperOriginal
from funds.rules.vocabulary import Role
from funds.services.work import Attempt, FundWork, require_role


@dataclass(frozen=True)
class Outlook:
    """What confirming a notice at some instant means for one fund."""

    fund: Fund
    effective_at: datetime
    short_notice: bool
    needs_original_first: bool
    original_due_date: date | None


def outlook(notice: Notice, fund: Fund, calendar: Calendar, *, confirmed_at: datetime) -> Outlook:
    terms, sent_at = fund.terms, notice.sent_at or confirmed_at
    effective_at = start_if_confirmed(notice, terms, confirmed_at)
    is_change = fund.mandates.exists()
    return Outlook(
        fund,
        effective_at,
        short_notice=is_change
        and effect.is_short_notice(terms, calendar, sent_at=sent_at, effective_at=effective_at),
        needs_original_first=is_change
        and terms.paper_original is PaperOriginal.BEFORE_CHANGE
        and notice.original_received_at is None,
        original_due_date=effect.original_due_date(
            terms, calendar, sent_at=sent_at, is_change=is_change
        ),
    )


def record_callback(
    *, actor: User, notice_id: UUID, contact: str, address: str, called_at: datetime | None = None
) -> Notice:
    return NOTICES.record_callback(actor, notice_id, contact, address, called_at)


def confirm(*, actor: User, notice_id: UUID, waiver: str = "") -> Notice:
    """`waiver` is the reason for accepting a change that was sent at short notice."""
    with Attempt(actor, actions.CONFIRMED) as attempt:
        works, notice = NOTICES.lock_to_confirm(attempt, notice_id)
        check_text(waiver, REASON_LIMIT, field="waiver", required=False, lines=True)
        outlooks = [outlook(notice, w.fund, w.calendar, confirmed_at=w.now) for w in works]
        if waiting := [each.fund.code for each in outlooks if each.needs_original_first]:
            raise refusals.ORIGINAL_FIRST(funds=waiting)
        short = [each.fund.code for each in outlooks if each.short_notice]
        if short and not waiver.strip():
            raise refusals.SHORT_NOTICE(field="waiver", funds=short)
        notice.waiver = waiver if short else ""
        due_dates = [each.original_due_date for each in outlooks if each.original_due_date]
        notice.original_due_date = min(due_dates, default=None)
        notice.save()
        for work, each in zip(works, outlooks, strict=True):
            _start(work, notice, each)
        return notice


def _start(work: FundWork, notice: Notice, start: Outlook) -> None:
    terms = {"effective_at": start.effective_at, "short_notice": start.short_notice}
    Mandate.objects.create(notice=notice, fund=work.fund, **terms)
    if start.short_notice:
        work.log(actions.PERIOD_WAIVED, notice, reason=notice.waiver)
    work.log(actions.CONFIRMED, notice, digest=notice.digest, **terms)
    for moment in filter(None, (start.effective_at, notice.ends_at)):
        work.request_review(moment)


def decline(*, actor: User, notice_id: UUID, reason: str) -> Notice:
    return NOTICES.decline(actor, notice_id, reason)


def log_original(*, actor: User, notice_id: UUID, difference: str = "") -> Notice:
    """The received copy governs, so a difference is recorded and changes nothing."""
    with Attempt(actor, actions.ORIGINAL_RECEIVED) as attempt:
        require_role(actor, Role.OPERATOR)
        works, notice = NOTICES.lock(attempt, notice_id, *WITH_CUSTODIAN, NoticeState.CONFIRMED)
        if notice.original_received_at:
            raise ALREADY_DECIDED()
        check_text(difference, REASON_LIMIT, field="difference", required=False, lines=True)
        difference = difference.strip()
        notice.original_received_at, notice.original_difference = works[0].now, difference
        notice.save()
        if difference:
            log_in_each(works, actions.ORIGINAL_DIFFERS, notice, difference=difference)
        else:
            log_in_each(works, actions.ORIGINAL_RECEIVED, notice)
        return notice
