"""Passwords, authenticators and recovery codes."""

import math
import secrets
from typing import cast

from axes.utils import reset as lift_lockout
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from audit.actions import Action
from audit.services import log_system, log_system_refusal, system_attempt
from common.refusals import Refusal
from common.text import to_half_width
from funds import actions, queries, refusals
from funds.models import Authenticator, Factor, RecoveryCodes, User
from funds.rules import lockout

RECOVERY_CODES = 10
_RECOVERY_CODE_LENGTH = 10
_UNAMBIGUOUS = "abcdefghjkmnpqrstuvwxyz23456789"


def verify_code(*, actor: User, code: str, purpose: Action) -> Factor:
    """Spend a one-time code or a recovery code. Call it outside any transaction.

    The code's form picks the device. Trying it on each would count a failure against the spare
    at every login, until the spare was locked on the day that it was needed.
    """
    code = _tidy(code)
    model = RecoveryCodes if len(code) == _RECOVERY_CODE_LENGTH else Authenticator
    return _spend(actor, model, code, purpose, confirmed=True)


def _tidy(code: str) -> str:
    return "".join(to_half_width(code).replace("-", " ").split()).lower()


def _spend(
    actor: User, model: type[Factor], code: str, purpose: Action, *, confirmed: bool
) -> Factor:
    # The refusal is raised after the commit, because the device must remember the failure.
    with transaction.atomic():
        devices = model.objects.select_for_update().filter(user=actor, confirmed=confirmed)
        device: Factor | None = devices.first()
        if device is None:
            refusal = refusals.WRONG_CODE(field="code")
        elif fault := _judge(device, code):
            refusal = fault
        else:
            return device
    log_system_refusal(actor, purpose, refusal, actor)
    raise refusal


def _judge(device: Factor, code: str) -> Refusal | None:
    was_waiting = bool(device.wait)
    if device.verify_token(code):
        return None
    seconds = device.wait.total_seconds()
    if device.failures >= lockout.TRIES:
        return refusals.CODES_LOCKED(field="code", minutes=math.ceil(seconds / 60))
    if was_waiting:
        return refusals.CODE_TOO_SOON(field="code", seconds=math.ceil(seconds))
    return refusals.WRONG_CODE(field="code")


def begin_enrolment(*, actor: User) -> Authenticator:
    """The same secret is offered until it is confirmed, so a reload does not spoil a scan."""
    with system_attempt(actor, actions.ENROLLED, actor):
        _lock_unenrolled(actor)
        device, _created = Authenticator.objects.get_or_create(
            user=actor, confirmed=False, defaults={"name": "authenticator"}
        )
        return cast(Authenticator, device)


def finish_enrolment(*, actor: User, code: str) -> tuple[Factor, list[str]]:
    """Return the device and the first recovery codes."""
    device = _spend(actor, Authenticator, _tidy(code), actions.ENROLLED, confirmed=False)
    with system_attempt(actor, actions.ENROLLED, actor):
        _lock_unenrolled(actor)
        device.confirmed = True
        device.save(update_fields=["confirmed"])
        log_system(actor, actions.ENROLLED, actor)
        return device, _replace_recovery_codes(actor)


def lock_person(user: User) -> None:
    User.objects.select_for_update(no_key=True, of=["self"]).get(pk=user.pk)


def _lock_unenrolled(user: User) -> None:
    lock_person(user)
    if queries.authenticator_of(user):
        raise refusals.ALREADY_ENROLLED()


def renew_recovery_codes(*, actor: User, code: str) -> list[str]:
    verify_code(actor=actor, code=code, purpose=actions.RECOVERY_CODES_ISSUED)
    return _replace_recovery_codes(actor)


@transaction.atomic
def _replace_recovery_codes(user: User) -> list[str]:
    mine = RecoveryCodes.objects.select_for_update()
    device, _created = mine.get_or_create(user=user, name="recovery codes")
    codes = [
        "".join(secrets.choice(_UNAMBIGUOUS) for _ in range(_RECOVERY_CODE_LENGTH))
        for _ in range(RECOVERY_CODES)
    ]
    device.keep(codes)
    device.failures, device.failed_at = 0, None
    device.save()
    log_system(user, actions.RECOVERY_CODES_ISSUED, user)
    return [f"{code[:5]}-{code[5:]}" for code in codes]


def change_password(*, actor: User, old_password: str, new_password: str) -> None:
    with system_attempt(actor, actions.PASSWORD_CHANGED, actor):
        # Read again under the lock, so that a reset in the meantime is not undone.
        lock_person(actor)
        actor.refresh_from_db(fields=["password"])
        if not actor.check_password(old_password):
            raise refusals.WRONG_OLD_PASSWORD(field="old_password")
        set_password(user=actor, password=new_password)


@transaction.atomic
def set_password(*, user: User, password: str) -> None:
    """For callers that have already proved who is asking."""
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise refusals.WEAK_PASSWORD(field="new_password") from error
    user.set_password(password)
    user.save(update_fields=["password"])
    log_system(user, actions.PASSWORD_CHANGED, user)


def erase(user: User) -> None:
    """End every way in. Logins end with the password, to which their sessions are tied."""
    now = timezone.now()
    user.set_unusable_password()
    user.save(update_fields=["password"])
    Authenticator.objects.filter(user=user).delete()
    RecoveryCodes.objects.filter(user=user).delete()
    user.tokens.filter(revoked_at=None).update(revoked_at=now)
    user.invitations.filter(closed_at=None).update(closed_at=now)
    lift_lockout(username=user.username)
