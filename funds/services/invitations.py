"""Invitations, by which a person comes to choose a password.

Whoever can use an invitation becomes that person, so no one administrator may hold a whole one:
the approver sees its link and the proposer its activation code. Both are derived from the secret
key, so they can be shown again, while a copy of the database reveals neither.
"""

from datetime import timedelta
from uuid import UUID

from django.conf import settings
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import constant_time_compare, salted_hmac

from audit.services import log_system, log_system_refusal, system_attempt
from common.bank_details import tidy_number
from funds import actions, queries, refusals
from funds.models import AccessRequest, Invitation, User
from funds.services import credentials

LIFETIME = timedelta(hours=72)
CODE_TRIES = 5


def issue(person: User, request: AccessRequest | None = None) -> Invitation:
    """For callers that have decided that the person may have one, and closed any earlier one."""
    invitation = Invitation(person=person, request=request, expires_at=timezone.now() + LIFETIME)
    invitation.secret_hash = queries.hash_secret(_key_of(invitation))
    invitation.save()
    return invitation


def link_of(invitation: Invitation) -> str:
    """The key is in the query, which Django leaves out of its logs."""
    return f"{settings.PUBLIC_URL}{reverse('invitation')}?key={_key_of(invitation)}"


def link_shown_to(actor: User, invitation: Invitation) -> str | None:
    request = invitation.request
    return link_of(invitation) if request and request.decided_by_id == actor.pk else None


def code_shown_to(actor: User, invitation: Invitation) -> str | None:
    request = invitation.request
    return _code_of(invitation) if request and request.proposed_by_id == actor.pk else None


def _key_of(invitation: Invitation) -> str:
    return _derive("invitation-key", invitation.pk)


def _code_of(invitation: Invitation) -> str:
    digits = f"{int(_derive('invitation-code', invitation.pk), 16) % 10**8:08d}"
    return f"{digits[:4]} {digits[4:]}"


def _derive(purpose: str, invitation_id: UUID) -> str:
    return salted_hmac(purpose, invitation_id.bytes, algorithm="sha256").hexdigest()


def accept(*, key: str, code: str, password: str) -> User:
    """Call it outside any transaction, so that a wrong code stays counted."""
    person = queries.get_invitation(key).person
    with system_attempt(None, actions.INVITATION_ACCEPTED, person):
        credentials.lock_person(person)
        invitation = queries.get_invitation(key)
        if not invitation.needs_code or _code_matches(invitation, code):
            _close(invitation)
            credentials.set_password(user=person, password=password)
            log_system(person, actions.INVITATION_ACCEPTED, person)
            return person
        tries_left = _count_wrong_code(invitation)
    refusal = (
        refusals.WRONG_ACTIVATION_CODE(field="activation_code", tries=tries_left)
        if tries_left
        else refusals.INVITATION_CLOSED()
    )
    log_system_refusal(None, actions.INVITATION_ACCEPTED, refusal, person)
    raise refusal


def _code_matches(invitation: Invitation, code: str) -> bool:
    return constant_time_compare(tidy_number(code), tidy_number(_code_of(invitation)))


def _count_wrong_code(invitation: Invitation) -> int:
    invitation.wrong_codes += 1
    invitation.save(update_fields=["wrong_codes"])
    if invitation.wrong_codes == CODE_TRIES:
        _close(invitation)
    return CODE_TRIES - invitation.wrong_codes


def _close(invitation: Invitation) -> None:
    invitation.closed_at = timezone.now()
    invitation.save(update_fields=["closed_at"])
