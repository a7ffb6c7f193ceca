"""What can be done at the server's console, where too few administrators can log in to do it.

These invitations need no activation code: whoever is there holds the database and the key.
"""

from collections.abc import Callable

from django.db import transaction

from audit.services import log_system, system_attempt
from common import sealing
from funds import actions, queries, refusals
from funds.models import Invitation, User
from funds.services import credentials, invitations, setup
from funds.services.people import lock_people
from funds.services.setup import Person

QUORUM = 2


@transaction.atomic
def install(*, code: str, name: str, administrators: list[Person]) -> list[Invitation]:
    return [
        _invite(each) for each in setup.install(code=code, name=name, administrators=administrators)
    ]


def renew_invitations() -> list[Invitation]:
    """For each of the custodian's administrators who has not chosen a password yet."""
    with system_attempt(None, actions.CONSOLE_INVITED):
        lock_people()
        administrators = queries.custodian_administrators().filter(is_active=True)
        waiting = [each for each in administrators if not each.has_usable_password()]
        if not waiting:
            raise refusals.NOBODY_TO_INVITE()
        for person in waiting:
            _require_no_quorum(person)
        return [_invite(each) for each in waiting]


def reset_administrator(*, username: str) -> Invitation:
    """Also reactivates, so that one administrator cannot shut the others out."""
    with system_attempt(None, actions.CONSOLE_INVITED):
        lock_people()
        person = queries.custodian_administrators().filter(username=username).first()
        if person is None:
            raise refusals.NOT_A_CUSTODIAN_ADMIN(name=username)
        _require_no_quorum(person)
        person.is_active = True
        person.save(update_fields=["is_active"])
        return _invite(person)


def reseal_secrets(*, renew_key: Callable[[], None] | None = None) -> int:
    if renew_key:
        sealing.reseal_all()  # so that nothing still needs a key which renewing drops
        renew_key()
    count = sealing.reseal_all()
    log_system(None, actions.SECRETS_RESEALED, count=count)
    return count


def _require_no_quorum(person: User) -> None:
    others = queries.custodian_administrators().exclude(pk=person.pk)
    if queries.with_enrolment(others).filter(is_active=True, is_enrolled=True).count() >= QUORUM:
        raise refusals.USE_THE_PAGES()


def _invite(person: User) -> Invitation:
    credentials.erase(person)
    invitation = invitations.issue(person)
    log_system(None, actions.CONSOLE_INVITED, person)
    return invitation
