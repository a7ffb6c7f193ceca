"""Encrypts the secrets that the portal must read back, under keys that the database never sees."""

import base64
import re
from collections.abc import Iterator
from typing import Any

from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from django.apps import apps
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.db import models


class KeyFault(ImproperlyConfigured):
    """The keys are missing, malformed, or not those of this database."""


class SealedField(models.TextField):  # type: ignore[type-arg]
    """Holds what `seal` returned, or nothing.

    Loading a row opens nothing, so a lost key stops only the work that needs the secret.
    """


def read_keys() -> list[str]:
    """The newest first. The file is read each time, so that rotating needs no restart."""
    file = settings.ENCRYPTION_KEY_FILE
    found = settings.ENCRYPTION_KEYS or (file.read_text().split() if file.exists() else [])
    if not found:
        raise KeyFault(
            f"There is no encryption key. Restore {file} or set TUOGUAN_ENCRYPTION_KEYS."
        )
    if not all(re.fullmatch("[0-9a-fA-F]{64}", key) for key in found):
        source = "TUOGUAN_ENCRYPTION_KEYS" if settings.ENCRYPTION_KEYS else file
        raise KeyFault(f"Each key in {source} must be 64 hexadecimal digits.")
    return list(found)


def _cipher() -> MultiFernet:
    return MultiFernet(
        [Fernet(base64.urlsafe_b64encode(bytes.fromhex(key))) for key in read_keys()]
    )


def seal(secret: str) -> str:
    return _cipher().encrypt(secret.encode()).decode()


def unseal(sealed: str) -> str:
    try:
        return _cipher().decrypt(sealed).decode()
    except InvalidToken:
        raise KeyFault(
            "The database holds secrets that no encryption key opens. Restore the key that was "
            f"backed up with it, in {settings.ENCRYPTION_KEY_FILE} or TUOGUAN_ENCRYPTION_KEYS."
        ) from None


def check_all() -> None:
    read_keys()
    for _row, _column, sealed in _stored():
        unseal(sealed)


def reseal_all() -> int:
    """Put every secret under the newest key. One that changes meanwhile is under it already."""
    return sum(
        row.filter(**{column: sealed}).update(**{column: seal(unseal(sealed))})
        for row, column, sealed in _stored()
    )


def _stored() -> Iterator[tuple[models.QuerySet[Any], str, str]]:
    for model in apps.get_models():
        rows = model._base_manager
        for column in (f.name for f in model._meta.fields if isinstance(f, SealedField)):
            for pk, sealed in rows.exclude(**{column: ""}).values_list("pk", column):
                yield rows.filter(pk=pk), column, sealed
