"""Takes a backup while the portal goes on working.

A file is stored before its row and never changes, and a key is written before its first use. So
whatever the database's snapshot refers to is there afterwards.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from django.core.files.storage import default_storage

from common.models import StoredFile
from portal.backups import archive, tables
from portal.backups.archive import FOLDER, Writer, chunks_of
from portal.monitoring import heartbeats
from portal.stack.folder import DataFolder

# Copied before the snapshot, since they must name no event that it lacks.
_WITNESSES = ["last-signed"]
_KEYS = ["keys", "secret-key"]
_IDENTITY = ["id", "installation", "public-url", "demo-clock", "demo-accounts.json"]


def take(folder: DataFolder, out: Path) -> list[str]:
    """Returns what is wrong with the stored files. The backup is worth having all the same."""
    with archive.writing(out) as writer:
        _add_from_folder(writer, folder, _WITNESSES)
        with tables.one_instant() as snapshot:
            tables.dump(snapshot, writer)
            files = dict(StoredFile.objects.values_list("path", "sha256"))
        faults = list(_add_stored_files(writer, files))
        _add_from_folder(writer, folder, [*_KEYS, *_IDENTITY])
        writer.finish(_version(), snapshot)
    if not faults:
        heartbeats.note(heartbeats.BACKUP)
    return faults


def _add_stored_files(writer: Writer, files: dict[str, str]) -> Iterator[str]:
    for path, sha256 in files.items():
        if not default_storage.exists(path):
            yield f"The stored file {path} is missing."
            continue
        with default_storage.open(path) as file:
            if writer.add(f"{FOLDER}files/{path}", file.chunks()).sha256 != sha256:
                yield f"The stored file {path} has changed since it was uploaded."


def _add_from_folder(writer: Writer, folder: DataFolder, names: Iterable[str]) -> None:
    for top in (folder.path / name for name in names):
        for path in filter(Path.is_file, [top, *sorted(top.rglob("*"))]):
            # One that vanishes was the draft of another, and has just been renamed.
            with suppress(FileNotFoundError), path.open("rb") as file:
                writer.add(f"{FOLDER}{path.relative_to(folder.path)}", chunks_of(file))


def _version() -> str:
    try:
        return version("tuoguan")
    except PackageNotFoundError:
        return "checkout"
