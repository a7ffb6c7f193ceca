"""The two folders that the portal shares with the bank's gateway."""

import os
import uuid
from collections.abc import Iterator
from pathlib import Path

from django.conf import settings

# Inside the outgoing folder, because a rename is atomic only within one file system.
_STAGING = ".staging"
_STILL_ARRIVING = (".tmp", ".part", ".partial", ".filepart")


def outgoing() -> Path:
    return _folder(settings.BANK_OUTGOING_DIR, "outgoing")


def incoming() -> Path:
    return _folder(settings.BANK_INCOMING_DIR, "incoming")


def _folder(configured: str, name: str) -> Path:
    """A configured folder is never created: its absence means that a share is not mounted.

    A demo ignores the setting, so that sample payments can never reach a real bank.
    """
    if configured and not settings.DEMO:
        return Path(configured)
    folder = Path(settings.DATA_DIR) / "bank" / name
    folder.mkdir(mode=0o750, parents=True, exist_ok=True)
    return folder


def stage(folder: Path, name: str, content: bytes) -> Path:
    """Write a complete copy that no reader of the folder will take. Each caller gets its own."""
    (folder / _STAGING).mkdir(mode=0o700, exist_ok=True)
    staged = folder / _STAGING / f"{name}.{uuid.uuid4().hex}.tmp"
    descriptor = os.open(staged, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o640)
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(descriptor)
    except OSError:
        staged.unlink(missing_ok=True)
        raise
    return staged


def publish(staged: Path, folder: Path, name: str) -> None:
    staged.rename(folder / name)
    descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def discard_staged(folder: Path, name: str) -> None:
    for staged in (folder / _STAGING).glob(f"{name}.*.tmp"):
        staged.unlink(missing_ok=True)


def arrivals(folder: Path) -> Iterator[Path]:
    """In the order of their names, leaving out what a transfer program marks as unfinished."""
    for path in sorted(folder.iterdir()):
        is_hidden = path.name.startswith(".") or path.suffix.lower() in _STILL_ARRIVING
        if not is_hidden and not path.is_symlink() and path.is_file():
            yield path


def move_aside(path: Path, subfolder: str, name: str) -> None:
    aside = path.parent / subfolder
    aside.mkdir(mode=0o750, parents=True, exist_ok=True)
    path.replace(aside / name)
