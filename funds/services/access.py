"""Giving a person access takes two administrators, and neither may be that person."""

from typing import cast
from uuid import UUID

from django.utils import timezone

from audit.services import log_system
from common import clock
from common.refusals import SAME_PERSON, Refusal
from common.text import check_reason
from funds import actions, queries, refusals
from funds.models import AccessRequest, Firm, Fund, User
from funds.rules.proposals import Change, Outcome
from funds.rules.vocabulary import Role
from funds.services import credentials, invitations, setup
from funds.services.deciding import decide, require_pending
from funds.services.people import administering, take_fund_from, telling_managers
from funds.services.setup import Person
from funds.services.work import lock_fund, lock_funds, require_custodian_admin


def propose_person(*, actor: User, firm_code: str, person: Person) -> AccessRequest:
    with administering(actor, actions.ACCESS_PROPOSED):
        firm = queries.one(queries.administered_firms(actor), code=firm_code)
        return _propose(actor, Change.ADD_PERSON, firm, person)


def propose_role(*, actor: User, person_id: int, role: Role, reason: str) -> AccessRequest:
    return _propose_for(actor, person_id, Change.CHANGE_ROLE, reason, role)


def propose_reactivation(*, actor: User, person_id: int, reason: str) -> AccessRequest:
    return _propose_for(actor, person_id, Change.REACTIVATE, reason)


def propose_reset(*, actor: User, person_id: int, reason: str) -> AccessRequest:
    return _propose_for(actor, person_id, Change.RESET_CREDENTIALS, reason)


def propose_assignment(*, actor: User, person_id: int, fund_code: str) -> AccessRequest:
    with administering(actor, actions.ACCESS_PROPOSED):
        auditor, fund = queries.get_person(actor, person_id), queries.get_fund(actor, fund_code)
        require_custodian_admin(actor)
        return _propose(actor, Change.ASSIGN_FUND, auditor.firm, _describe(auditor), fund=fund)


def _propose_for(
    actor: User, person_id: int, change: Change, reason: str, role: Role | None = None
) -> AccessRequest:
    with administering(actor, actions.ACCESS_PROPOSED):
        person = queries.get_person(actor, person_id)
        check_reason(reason)
        return _propose(actor, change, person.firm, _describe(person, role), reason=reason)


def _propose(
    actor: User,
    change: Change,
    firm: Firm,
    person: Person,
    *,
    fund: Fund | None = None,
    reason: str = "",
) -> AccessRequest:
    request = AccessRequest(
        change=change,
        firm=firm,
        fund=fund,
        reason=reason,
        proposed_by=actor,
        proposed_at=clock.now(),
        **vars(person),
    )
    _check(request)
    if request.username == actor.username:
        raise refusals.OWN_ACCOUNT()
    twins = AccessRequest.objects.filter(username=person.username, change=change, fund=fund)
    if twins.filter(outcome=Outcome.PENDING).exists():
        raise refusals.ALREADY_PROPOSED()
    request.save()
    log_system(actor, actions.ACCESS_PROPOSED, request, **_figures(request), reason=reason)
    return request


def approve(*, actor: User, request_id: UUID) -> AccessRequest:
    with administering(actor, actions.ACCESS_APPROVED):
        request = queries.get_access_request(actor, request_id)
        require_pending(request)
        if refusal := why_not_approve(actor, request):
            raise refusal
        _check(request)
        decide(request, actor, Outcome.APPROVED)
        _GRANTS[Change(request.change)](actor, request)
        proposer = request.proposed_by.name
        log_system(actor, actions.ACCESS_APPROVED, request, **_figures(request), proposer=proposer)
        return request


def why_not_approve(actor: User, request: AccessRequest) -> Refusal | None:
    if request.username == actor.username:
        return refusals.OWN_ACCOUNT()
    if request.proposed_by == actor:
        return SAME_PERSON()
    if not request.proposed_by.is_active_admin:
        return refusals.PROPOSER_GONE(person=request.proposed_by.name)
    return None


def decline(*, actor: User, request_id: UUID, reason: str) -> None:
    with administering(actor, actions.ACCESS_DECLINED):
        request = queries.get_access_request(actor, request_id)
        require_pending(request)
        if request.username == actor.username:
            raise refusals.OWN_ACCOUNT()
        check_reason(reason)
        decide(request, actor, Outcome.DECLINED, reason)
        log_system(actor, actions.ACCESS_DECLINED, request, **_figures(request), reason=reason)


def withdraw(*, actor: User, request_id: UUID) -> None:
    with administering(actor, actions.ACCESS_WITHDRAWN):
        request = queries.get_access_request(actor, request_id)
        require_pending(request)
        if request.proposed_by != actor:
            raise refusals.NOT_THE_PROPOSER()
        decide(request, actor, Outcome.WITHDRAWN)
        log_system(actor, actions.ACCESS_WITHDRAWN, request, **_figures(request))


def _check(request: AccessRequest) -> None:
    """Run again at approval, since the person may have changed in between."""
    setup.check_person(request.firm, _describe(request))
    if request.change == Change.ADD_PERSON:
        if User.objects.filter(username=request.username).exists():
            raise refusals.TAKEN(field="username", name=request.username)
        return
    person = _subject(request)
    if request.change == Change.REACTIVATE:
        if person.is_active:
            raise refusals.NOTHING_TO_CHANGE()
    elif not person.is_active:
        raise refusals.PERSON_INACTIVE(person=person.name)
    if request.change == Change.CHANGE_ROLE:
        if person.role == request.role:
            raise refusals.NOTHING_TO_CHANGE(field="role")
    elif person.role != request.role:
        raise refusals.ROLE_HAS_CHANGED(person=person.name)
    if request.fund:
        if not person.is_auditor:
            raise refusals.NOT_AN_AUDITOR(person=person.name)
        if request.fund.auditors.contains(person):
            raise refusals.NOTHING_TO_CHANGE(field="fund")


def _add_person(actor: User, request: AccessRequest) -> None:
    with telling_managers(actor, needed=request.role == Role.OPERATOR):
        invitations.issue(setup.create_person(actor, request.firm, _describe(request)), request)


def _change_role(actor: User, request: AccessRequest) -> None:
    person = _subject(request)
    with telling_managers(actor, needed=Role.OPERATOR in (person.role, request.role)):
        with lock_funds(list(person.audited_funds.values_list("pk", flat=True)), actor) as works:
            for work in works:
                take_fund_from(person, work)
        person.role = request.role
        person.save(update_fields=["role"])
        # Their scopes were chosen for the old role.
        person.tokens.filter(revoked_at=None).update(revoked_at=timezone.now())


def _reactivate(actor: User, request: AccessRequest) -> None:
    person = _subject(request)
    with telling_managers(actor, needed=person.is_operator):
        person.is_active = True
        person.save(update_fields=["is_active"])
        _reset_credentials(actor, request)


def _reset_credentials(actor: User, request: AccessRequest) -> None:
    person = _subject(request)
    credentials.erase(person)
    invitations.issue(person, request)


def _assign_fund(actor: User, request: AccessRequest) -> None:
    with lock_fund(cast(int, request.fund_id), actor) as work:
        setup.give_fund_to(_subject(request), work)


_GRANTS = {
    Change.ADD_PERSON: _add_person,
    Change.CHANGE_ROLE: _change_role,
    Change.REACTIVATE: _reactivate,
    Change.RESET_CREDENTIALS: _reset_credentials,
    Change.ASSIGN_FUND: _assign_fund,
}


def _subject(request: AccessRequest) -> User:
    return User.objects.get(username=request.username)


def _describe(source: User | AccessRequest, role: Role | None = None) -> Person:
    return Person(
        username=source.username,
        name=source.name,
        role=role or Role(source.role),
        email=source.email,
        phone=source.phone,
    )


def _figures(request: AccessRequest) -> dict[str, object]:
    return {
        "access_change": request.change,
        "user_role": request.role,
        "firm": request.firm.name,
        "fund": request.fund.code if request.fund else "",
    }
