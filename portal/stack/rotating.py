"""Changing the encryption key. Wherever it is cut short, every secret can still be read."""

from portal.stack import StackError, preflight
from portal.stack.folder import DataFolder, exclusive


def rotate_encryption_key(folder: DataFolder) -> int:
    """Keys in the environment cannot be changed from here, so the first of them is used."""
    from django.conf import settings

    from funds.services import console

    preflight.require_readable_secrets()
    if settings.ENCRYPTION_KEYS:
        return console.reseal_secrets()
    with exclusive(folder.encryption_keys.parent) as alone:
        if not alone:
            raise StackError("The keys are being changed by another command. Wait for it.")
        return console.reseal_secrets(renew_key=folder.renew_encryption_key)
