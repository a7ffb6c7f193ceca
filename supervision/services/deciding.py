"""Confirming and removing a listed name, a deposit or a consent."""

from collections.abc import Collection
from typing import TypeVar
from uuid import UUID

from common.refusals import ALREADY_DECIDED, NOT_FOUND, SAME_PERSON
from common.text import check_reason
from funds.models import User
from funds.queries import one
from funds.rules.vocabulary import Role
from funds.services.work import Attempt, FundWork, require_role
from supervision import actions, refusals
from supervision.models import Consent, Deposit, Entry, Listing
from supervision.queries.entries import visible
from supervision.rules.lists import Standing

E = TypeVar("E", bound=Entry)

ACTIONS: dict[type[Entry], actions.EntryActions] = {
    Listing: actions.LISTING,
    Deposit: actions.DEPOSIT,
    Consent: actions.CONSENT,
}


def confirm(model: type[E], *, actor: User, ids: Collection[UUID]) -> list[E]:
    """All or none."""
    action = ACTIONS[model].confirmed
    with Attempt(actor, action) as attempt:
        refusals.check_how_many(len(ids))
        rows = visible(model, actor).filter(pk__in=ids)
        owners = list(rows.values_list("fund", flat=True))
        if len(owners) != len(set(ids)):
            raise NOT_FOUND()
        works = {work.fund.pk: work for work in attempt.lock_all(set(owners))}
        require_role(actor, Role.OPERATOR)
        entries = list(rows.order_by("proposed_at", "key"))
        if any(each.standing is not Standing.PROPOSED for each in entries):
            raise ALREADY_DECIDED()
        if any(each.proposed_by_id == actor.pk for each in entries):
            raise SAME_PERSON()
        now = works[owners[0]].now
        rows.update(confirmed_by=actor, confirmed_at=now)
        for entry in entries:
            entry.confirmed_by, entry.confirmed_at = actor, now
            works[entry.fund_id].log(action, entry, **entry.record)
        for work in works.values():
            work.request_review()
        return entries


def remove(model: type[E], *, actor: User, entry_id: UUID, reason: str) -> E:
    """At once, by either side. Where that would loosen a check, this only asks for it."""
    with Attempt(actor, ACTIONS[model].removed) as attempt:
        work, entry = _lock(attempt, model, entry_id, Role.STAFF, Role.OPERATOR)
        if entry.removed_at or entry.removal_asked_by_id:
            raise ALREADY_DECIDED()
        check_reason(reason)
        entry.removal_reason = reason
        if not (entry.confirmed_at and entry.removal_loosens):
            return _remove(work, entry)
        require_role(actor, *entry.PROPOSERS)
        entry.removal_asked_by = actor
        entry.save()
        work.log(ACTIONS[model].removal_asked, entry, **entry.record, reason=reason)
        return entry


def confirm_removal(model: type[E], *, actor: User, entry_id: UUID) -> E:
    with Attempt(actor, ACTIONS[model].removed) as attempt:
        work, entry = _lock(attempt, model, entry_id, Role.OPERATOR)
        if entry.standing is not Standing.LEAVING:
            raise ALREADY_DECIDED()
        if entry.removal_asked_by_id == actor.pk:
            raise SAME_PERSON()
        return _remove(work, entry)


def keep(model: type[E], *, actor: User, entry_id: UUID, reason: str) -> E:
    """Withdraw or refuse a request for removal."""
    with Attempt(actor, ACTIONS[model].kept) as attempt:
        work, entry = _lock(attempt, model, entry_id, Role.STAFF, Role.OPERATOR)
        if entry.standing is not Standing.LEAVING:
            raise ALREADY_DECIDED()
        check_reason(reason)
        entry.removal_asked_by, entry.removal_reason = None, ""
        entry.save()
        work.log(ACTIONS[model].kept, entry, **entry.record, reason=reason)
        return entry


def _remove(work: FundWork, entry: E) -> E:
    entry.removed_by, entry.removed_at = work.actor, work.now
    entry.save()
    work.request_review()
    work.log(ACTIONS[type(entry)].removed, entry, **entry.record, reason=entry.removal_reason)
    return entry


def _lock(attempt: Attempt, model: type[E], entry_id: UUID, *roles: Role) -> tuple[FundWork, E]:
    rows = visible(model, attempt.actor)
    found = one(rows, pk=entry_id)
    work = attempt.lock(found.fund_id, found)
    require_role(attempt.actor, *roles)
    return work, rows.get(pk=entry_id)
