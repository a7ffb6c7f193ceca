"""Second factors. django-otp's own devices would keep their secrets in clear."""

import secrets
from base64 import b32encode
from datetime import timedelta
from urllib.parse import quote, urlencode

from django.db import models
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django_otp.models import Device
from django_otp.oath import TOTP

from common.sealing import SealedField, seal, unseal
from funds.rules.lockout import wait_after

ISSUER = "Tuoguan"


class Factor(Device):
    """Its times are real ones, not a demo's."""

    failures = models.PositiveIntegerField(default=0)  # in a row
    failed_at = models.DateTimeField(null=True)

    class Meta:
        abstract = True

    @property
    def wait(self) -> timedelta:
        """Until then no code is looked at, right or wrong."""
        if self.failed_at is None:
            return timedelta()
        return max(timedelta(), self.failed_at + wait_after(self.failures) - timezone.now())

    def verify_token(self, token: str) -> bool:
        """The caller holds the row's lock."""
        if self.wait:
            return False
        right = self._spend(token)
        self.failures, self.failed_at = (0, None) if right else (self.failures + 1, timezone.now())
        self.save()
        return right

    def _spend(self, code: str) -> bool:
        raise NotImplementedError


def new_sealed_key() -> str:
    return seal(secrets.token_hex(20))


class Authenticator(Factor):
    """RFC 6238, as every app has it: six digits, every 30 seconds."""

    TOLERANCE = 1  # in steps, either way

    sealed_key = SealedField(default=new_sealed_key)
    last_step = models.BigIntegerField(default=-1)  # so that a code works once

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user"], name="one_authenticator")]

    @property
    def bin_key(self) -> bytes:
        return bytes.fromhex(unseal(self.sealed_key))

    @property
    def config_url(self) -> str:
        label = quote(f"{ISSUER}:{self.user.username}")
        query = urlencode({"secret": b32encode(self.bin_key), "issuer": ISSUER})
        return f"otpauth://totp/{label}?{query}"

    def _spend(self, code: str) -> bool:
        totp = TOTP(self.bin_key)
        totp.time = timezone.now().timestamp()
        if not (code.isdecimal() and totp.verify(int(code), self.TOLERANCE, self.last_step + 1)):
            return False
        self.last_step = totp.t()
        return True


class RecoveryCodes(Factor):
    """Sealed and not hashed: a code that a person can type is short enough to be searched for."""

    sealed_codes = SealedField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user"], name="one_set_of_recovery_codes")]

    @property
    def unused(self) -> list[str]:
        return unseal(self.sealed_codes).split()

    def keep(self, codes: list[str]) -> None:
        self.sealed_codes = seal(" ".join(codes))

    def _spend(self, code: str) -> bool:
        unused = self.unused
        others = [each for each in unused if not constant_time_compare(each, code)]
        self.keep(others)
        return len(others) < len(unused)
