"""The custodian's side: one operator calls the manager back and another approves."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from uuid import UUID

from authorizations import actions, queries, refusals
from authorizations.models import Mandate, Notice
from authorizations.rules import effect
from authorizations.rules.content import (
    ADDRESS_LIMIT,
    WITH_CUSTODIAN,
    NoticeState,
    check_end,
    is_authorized_contact,
)
from authorizations.services.steps import lock_notice, log_in_each
from common.refusals import ALREADY_DECIDED, SAME_PERSON
from common.text import NAME_LIMIT, REASON_LIMIT, check_reason, check_text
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
    effective_at = effect.effective_time(
        terms.notice_effect,
        confirmed_at=confirmed_at,
        stated_at=notice.stated_at,
        notice_date=notice.notice_date,
    )
    check_end(notice.ends_at, effective_at)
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


def contacts_to_call(
    notice: Notice, funds: Sequence[Fund], now: datetime
) -> tuple[list[str], list[str]]:
    """Phones and e-mail addresses on which a notice can be confirmed.

    A change is confirmed on those of the notices that it replaces, even where they have
    ended. Calling a number taken from the new notice would let a forged one vouch for itself.
    """
    authorities = queries.Authorities(funds)
    known = filter(None, (authorities.last_known(fund.pk, now) for fund in funds))
    trusted = list(dict.fromkeys(known)) or [notice]
    phones = dict.fromkeys(phone for each in trusted for phone in each.phones)
    emails = dict.fromkeys(email for each in trusted for email in each.emails)
    return list(phones), list(emails)


def record_callback(
    *, actor: User, notice_id: UUID, contact: str, address: str, called_at: datetime | None = None
) -> Notice:
    with Attempt(actor, actions.CALLED_BACK) as attempt:
        works, notice = _lock(attempt, notice_id, NoticeState.SENT)
        now = works[0].now
        check_text(contact, NAME_LIMIT, field="contact")
        check_text(address, ADDRESS_LIMIT, field="address")
        phones, emails = contacts_to_call(notice, [work.fund for work in works], now)
        if not is_authorized_contact(address, phones, emails):
            raise refusals.UNAUTHORIZED_CONTACT(field="address", contacts=phones + emails)
        sent_minute = (notice.sent_at or now).replace(second=0, microsecond=0)
        if called_at and not sent_minute <= called_at <= now:
            raise refusals.CALL_TIME(field="called_at", sent_at=notice.sent_at)
        notice.state = NoticeState.CALLED_BACK
        notice.called_by, notice.called_at = actor, called_at or now
        notice.call_contact, notice.call_address = contact, address
        notice.save()
        call = {"contact": contact, "address": address, "called_at": notice.called_at}
        log_in_each(works, actions.CALLED_BACK, notice, **call)
        return notice


def confirm(*, actor: User, notice_id: UUID, waiver: str = "") -> Notice:
    """`waiver` is the reason for accepting a change that was sent at short notice."""
    with Attempt(actor, actions.CONFIRMED) as attempt:
        works, notice = _lock(attempt, notice_id, NoticeState.CALLED_BACK)
        if notice.called_by_id == actor.pk:
            raise SAME_PERSON()
        check_text(waiver, REASON_LIMIT, field="waiver", required=False, lines=True)
        outlooks = [outlook(notice, w.fund, w.calendar, confirmed_at=w.now) for w in works]
        if waiting := [each.fund.code for each in outlooks if each.needs_original_first]:
            raise refusals.ORIGINAL_FIRST(funds=waiting)
        short = [each.fund.code for each in outlooks if each.short_notice]
        if short and not waiver.strip():
            raise refusals.SHORT_NOTICE(field="waiver", funds=short)
        notice.state = NoticeState.CONFIRMED
        notice.confirmed_by, notice.confirmed_at = actor, works[0].now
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
    with Attempt(actor, actions.DECLINED) as attempt:
        works, notice = _lock(attempt, notice_id, *WITH_CUSTODIAN)
        check_reason(reason)
        notice.state, notice.closing_reason = NoticeState.DECLINED, reason
        notice.save()
        log_in_each(works, actions.DECLINED, notice, reason=reason)
        return notice


def log_original(*, actor: User, notice_id: UUID, difference: str = "") -> Notice:
    """The received copy governs, so a difference is recorded and changes nothing."""
    with Attempt(actor, actions.ORIGINAL_RECEIVED) as attempt:
        works, notice = _lock(attempt, notice_id, *WITH_CUSTODIAN, NoticeState.CONFIRMED)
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


def _lock(attempt: Attempt, notice_id: UUID, *states: NoticeState) -> tuple[list[FundWork], Notice]:
    require_role(attempt.actor, Role.OPERATOR)
    return lock_notice(attempt, notice_id, *states)
