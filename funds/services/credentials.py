"""Passwords, authenticators and recovery codes."""

import math
import secrets

from axes.utils import reset as lift_lockout
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django_otp.models import Device
from django_otp.plugins.otp_static.models import StaticDevice, StaticToken
from django_otp.plugins.otp_totp.models import TOTPDevice

from audit.actions import Action
from audit.services import log_system, log_system_refusal, system_attempt
from common.refusals import Refusal
from common.text import to_half_width
from funds import actions, queries, refusals
from funds.models import User

RECOVERY_CODES = 10
_RECOVERY_CODE_LENGTH = 10
_UNAMBIGUOUS = "abcdefghjkmnpqrstuvwxyz23456789"


def verify_code(*, actor: User, code: str, purpose: Action) -> Device:
    """Spend a one-time code or a recovery code. Call it outside any transaction.

    The code's form picks the device. Trying it on each would count a failure against the spare
    at every login, until the spare was locked on the day that it was needed.
    """
    code = _tidy(code)
    model = StaticDevice if len(code) == _RECOVERY_CODE_LENGTH else TOTPDevice
    return _spend(actor, model, code, purpose, confirmed=True)


def _tidy(code: str) -> str:
    return "".join(to_half_width(code).replace("-", " ").split()).lower()


def _spend(
    actor: User, model: type[Device], code: str, purpose: Action, *, confirmed: bool
) -> Device:
    # The refusal is raised after the commit, because the device must remember the failure.
    with transaction.atomic():
        device = model.objects.select_for_update().filter(user=actor, confirmed=confirmed).first()
        refusal = _judge(device, code) if device else refusals.WRONG_CODE(field="code")
    if refusal:
        log_system_refusal(actor, purpose, refusal, actor)
        raise refusal
    return device


def _judge(device: Device, code: str) -> Refusal | None:
    allowed, why_not = device.verify_is_allowed()
    if not allowed:
        wait = why_not["locked_until"] - timezone.now()
        return refusals.CODE_TOO_SOON(field="code", seconds=math.ceil(wait.total_seconds()))
    return None if device.verify_token(code) else refusals.WRONG_CODE(field="code")


def begin_enrolment(*, actor: User) -> TOTPDevice:
    """The same secret is offered until it is confirmed, so a reload does not spoil a scan."""
    with system_attempt(actor, actions.ENROLLED, actor):
        _lock_unenrolled(actor)
        device, _created = TOTPDevice.objects.get_or_create(
            user=actor, confirmed=False, defaults={"name": "authenticator"}
        )
        return device


def finish_enrolment(*, actor: User, code: str) -> tuple[TOTPDevice, list[str]]:
    """Return the device and the first recovery codes."""
    device = _spend(actor, TOTPDevice, _tidy(code), actions.ENROLLED, confirmed=False)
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
    device, _created = StaticDevice.objects.get_or_create(user=user, name="recovery codes")
    device.token_set.all().delete()
    codes = [
        "".join(secrets.choice(_UNAMBIGUOUS) for _ in range(_RECOVERY_CODE_LENGTH))
        for _ in range(RECOVERY_CODES)
    ]
    StaticToken.objects.bulk_create(StaticToken(device=device, token=code) for code in codes)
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
    TOTPDevice.objects.filter(user=user).delete()
    StaticDevice.objects.filter(user=user).delete()
    user.tokens.filter(revoked_at=None).update(revoked_at=now)
    user.invitations.filter(closed_at=None).update(closed_at=now)
    lift_lockout(username=user.username)
