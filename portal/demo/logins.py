"""The demo's published logins."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from django.conf import settings
from django.utils.translation import gettext_lazy as _
from django_otp.oath import TOTP
from django_stubs_ext import StrOrPromise

from funds.models import ApiToken, User
from funds.queries import authenticator_of, hash_secret
from portal.stack.folder import DataFolder, write_private

# By username, in the order of a payment's life.
PARTS = {
    "maker": _("Maker"),
    "checker": _("Checker"),
    "approver": _("Approver"),
    "operator": _("Operator A"),
    "reviewer": _("Operator B"),
    "auditor": _("Auditor"),
    "admin": _("Administrator"),
    "admin2": _("Second administrator"),
    "manager_admin": _("Manager's administrator"),
    "other_maker": _("Another manager"),
}


@dataclass(frozen=True)
class Login:
    part: StrOrPromise
    username: str
    password: str


def accounts_file() -> Path:
    return DataFolder(settings.DATA_DIR).demo_accounts


def publish(**accounts: Mapping[str, object]) -> None:
    write_private(accounts_file(), json.dumps(accounts, ensure_ascii=False, indent=2) + "\n")


def belong_to_database() -> bool:
    """Whether the database is the one for which these logins were made. A token is random."""
    if not accounts_file().exists():
        return False
    return ApiToken.objects.filter(secret_hash=hash_secret(_users()["maker"]["token"])).exists()


def _users() -> Any:
    return json.loads(accounts_file().read_bytes())["users"]


def listed() -> list[Login]:
    users = _users()
    return [
        Login(part, users[key]["username"], users[key]["password"]) for key, part in PARTS.items()
    ]


def next_code(user: User) -> str:
    """What the person's authenticator would show, or will show next if that code is spent."""
    device = authenticator_of(user)
    if device is None:
        return ""
    totp = TOTP(device.bin_key)
    totp.drift = max(0, device.last_step + 1 - totp.t())
    return f"{totp.token():06d}" if totp.drift <= device.TOLERANCE else ""
