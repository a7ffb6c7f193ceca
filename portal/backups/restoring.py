"""Loads a backup into an unused database, and checks what has come back."""

import hashlib
from collections.abc import Iterator

from django.conf import settings
from django.core.files.storage import default_storage
from django.core.management import call_command

from audit.models import Chain
from common import wording
from common.models import StoredFile
from portal.backups import tables
from portal.backups.archive import Reader
from portal.evidence import checks
from portal.stack import preflight
from portal.stack.demo_setup import claim_database
from portal.stack.folder import DataFolder
from recovery.services.pausing import pause_payments


def restore_database(reader: Reader, folder: DataFolder) -> list[str]:
    """Returns the backup's tables that were left out because they are not the portal's.

    The rows and the pause commit together, so no process ever sees the one without the other.
    """
    snapshot = reader.manifest.snapshot
    preflight.require_unused_database()
    preflight.require_owner()
    tables.create(snapshot)
    with tables.long_transaction():
        if settings.DEMO:
            claim_database(folder)
        strangers = tables.load(reader)
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
        preflight.require_readable_secrets()
        pause_payments(backup_at=snapshot.taken_at)
    return strangers


def faults() -> Iterator[str]:
    """The nightly check of every chain and its records, and the hash of every stored file."""
    for key in Chain.objects.order_by("key").values_list("key", flat=True):
        comparison = checks.check(key)
        latest = Chain.objects.get(key=key).verifications.order_by("id").last()
        if latest and latest.damage:
            yield f"The chain {key} breaks at event {latest.broken_sequence}."
        for each in comparison.disagreements:
            yield f"{key}: {wording.sentence(each['key'], each['figures'])}"
    for path, sha256 in StoredFile.objects.values_list("path", "sha256").iterator():
        if default_storage.exists(path):
            with default_storage.open(path) as file:
                if hashlib.file_digest(file, "sha256").hexdigest() != sha256:
                    yield f"The stored file {path} has changed since it was uploaded."
