"""The demo's published logins."""

import json
from dataclasses import dataclass
from pathlib import Path

from django.conf import settings
from django.utils.translation import gettext_lazy as _
from django_otp.oath import TOTP
from django_stubs_ext import StrOrPromise

from funds.models import User
from funds.queries import authenticator_of

PARTS = {
    "maker": _("Maker"),
    "checker": _("Checker"),
    "approver": _("Approver"),
    "operator": _("Operator A"),
    "reviewer": _("Operator B"),
    "auditor": _("Auditor"),
    "admin": _("Administrator"),
    "other_maker": _("Another manager"),
}


@dataclass(frozen=True)
class Login:
    part: StrOrPromise
    username: str
    password: str


def accounts_file() -> Path:
    return settings.DATA_DIR / "demo-accounts.json"


def listed() -> list[Login]:
    users = json.loads(accounts_file().read_text())["users"]
    return [
        Login(part, users[key]["username"], users[key]["password"]) for key, part in PARTS.items()
    ]


def next_code(user: User) -> str:
    """What the person's authenticator would show, or will show next if that code is spent."""
    device = authenticator_of(user)
    if device is None:
        return ""
    totp = TOTP(device.bin_key, device.step, device.t0, device.digits)
    totp.drift = max(0, device.last_t + 1 - totp.t())
    return f"{totp.token():0{device.digits}d}" if totp.drift <= device.tolerance else ""
