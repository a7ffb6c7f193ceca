"""What one administrator may do alone, since it gives nobody access. The rest is in `access`."""

from collections.abc import Iterator
from contextlib import contextmanager

from audit.actions import Action
from audit.services import log_system, system_attempt
from common.refusals import ALREADY_DECIDED
from common.text import check_reason
from funds import actions, queries, refusals
from funds.models import Firm, Fund, User
from funds.rules.vocabulary import FirmKind, Role
from funds.services import credentials
from funds.services.setup import check_contact
from funds.services.work import Attempt, FundWork, lock_funds, require_custodian_admin, require_role


@contextmanager
def administering(actor: User, action: Action) -> Iterator[None]:
    """Changes to people take turns, so that two administrators cannot remove each other."""
    with system_attempt(actor, action):
        lock_people()
        actor.refresh_from_db()
        require_role(actor, Role.ADMIN)
        yield


def lock_people() -> None:
    """Taken before any fund's lock. The custodian's row stands for all people."""
    Firm.objects.select_for_update(no_key=True).get(kind=FirmKind.CUSTODIAN)


@contextmanager
def telling_managers(actor: User, *, needed: bool) -> Iterator[None]:
    """Note in every fund's trail how the block changed the custodian's operators."""
    if not needed:
        yield
        return
    with lock_funds(list(Fund.objects.values_list("pk", flat=True)), actor) as works:
        before = list(queries.operators())
        yield
        after = list(queries.operators())
        change = {
            "joined": [person.name for person in after if person not in before],
            "left": [person.name for person in before if person not in after],
            "operators": [person.name for person in after],
        }
        for work in works:
            work.log(actions.OPERATORS_CHANGED, work.fund, **change)


def deactivate(*, actor: User, person_id: int, reason: str) -> User:
    """At once: every login, token and invitation of the person stops working, for good."""
    with administering(actor, actions.PERSON_DEACTIVATED):
        person = queries.get_person(actor, person_id)
        check_reason(reason)
        if person == actor:
            raise refusals.OWN_ACCOUNT()
        if not person.is_active:
            raise refusals.PERSON_INACTIVE(person=person.name)
        with telling_managers(actor, needed=person.is_operator):
            person.is_active = False
            person.save(update_fields=["is_active"])
            credentials.erase(person)
        log_system(actor, actions.PERSON_DEACTIVATED, person, reason=reason)
        return person


def change_contact(*, actor: User, person_id: int, email: str, phone: str) -> None:
    """No invitation is ever sent to these, so changing them opens no way in."""
    with administering(actor, actions.CONTACT_CHANGED):
        person = queries.get_person(actor, person_id)
        check_contact(email, phone)
        person.email, person.phone = email, phone
        person.save(update_fields=["email", "phone"])
        log_system(actor, actions.CONTACT_CHANGED, person, email=email, phone=phone)


def remove_auditor(*, actor: User, fund_code: str, person_id: int) -> None:
    with Attempt(actor, actions.AUDITOR_REMOVED) as attempt:
        work = attempt.lock(queries.get_fund(actor, fund_code).pk)
        require_custodian_admin(actor)
        auditor = work.fund.auditors.filter(pk=queries.get_person(actor, person_id).pk).first()
        if auditor is None:
            raise ALREADY_DECIDED()
        take_fund_from(auditor, work)


def take_fund_from(auditor: User, work: FundWork) -> None:
    work.fund.auditors.remove(auditor)
    work.log(actions.AUDITOR_REMOVED, work.fund, person=auditor.name, user=auditor.username)
