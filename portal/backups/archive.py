"""The archive: a ZIP file whose manifest gives the size and SHA-256 of every other member."""

import hashlib
import os
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Annotated, BinaryIO
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

import msgspec

from portal.stack import StackError

FORMAT = 1
MANIFEST = "manifest.json"
TABLES, FOLDER = "database/", "folder/"
CHUNK = 1024 * 1024
LARGEST_MANIFEST = 1024 * CHUNK

# No step of a path may lead out of the folder.
_MEMBER_NAME = re.compile(r"(database|folder)(/(?!\.\.?(/|$))[^/\\\0]{1,255})+")
_UNREADABLE = (BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


class Member(msgspec.Struct, frozen=True):
    size: int
    sha256: str


class Snapshot(msgspec.Struct):
    """All that describes the database at one instant, apart from its rows."""

    taken_at: Annotated[datetime, msgspec.Meta(tz=True)]
    migrations: list[tuple[str, str]]
    columns: dict[str, list[str]]  # by table
    sequences: dict[str, int]


class Manifest(msgspec.Struct):
    format: int
    version: str
    snapshot: Snapshot
    members: dict[str, Member]


class _Format(msgspec.Struct):
    format: int


def chunks_of(file: BinaryIO) -> Iterator[bytes]:
    return iter(partial(file.read, CHUNK), b"")


def table_member(table: str) -> str:
    return f"{TABLES}{table}.copy"


class Writer:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._members: dict[str, Member] = {}

    def add(self, name: str, chunks: Iterable[bytes | memoryview]) -> Member:
        size, digest = 0, hashlib.sha256()
        with self._archive.open(name, "w", force_zip64=True) as member:
            for chunk in chunks:
                size += member.write(chunk)
                digest.update(chunk)
        self._members[name] = Member(size, digest.hexdigest())
        return self._members[name]

    def finish(self, version: str, snapshot: Snapshot) -> None:
        manifest = msgspec.json.encode(Manifest(FORMAT, version, snapshot, self._members))
        self._archive.writestr(MANIFEST, manifest)
        # The ZIP's own checksum is for accidents of a few bits; this one is like the members'.
        self._archive.comment = hashlib.sha256(manifest).hexdigest().encode()


@contextmanager
def writing(path: Path) -> Iterator[Writer]:
    """Only its owner can read the archive, and it gets its name only once it has been read back."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        with os.fdopen(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "wb") as file:
            with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
                yield Writer(archive)
            file.flush()
            os.fsync(file.fileno())
        with reading(draft):
            pass
        draft.rename(path)
        sync(path.parent)
    finally:
        draft.unlink(missing_ok=True)


def sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


class Reader:
    def __init__(self, archive: ZipFile, path: Path) -> None:
        self._archive, self._path = archive, path
        self.manifest = self._read_manifest()

    def chunks(self, name: str) -> Iterator[bytes]:
        """Raises at the end if they were not what the manifest says."""
        expected, digest = self.manifest.members[name], hashlib.sha256()
        if self._archive.getinfo(name).file_size != expected.size:
            raise self._damaged(f"{name} has not the size that the manifest gives")
        for chunk in self._unchecked(name):
            digest.update(chunk)
            yield chunk
        if digest.hexdigest() != expected.sha256:
            raise self._damaged(f"{name} does not match its checksum")

    def check(self) -> None:
        listed = {*self.manifest.members, *map(table_member, self.manifest.snapshot.columns)}
        present = set(self._archive.namelist()) - {MANIFEST}
        if odd := sorted(name for name in listed if not _MEMBER_NAME.fullmatch(name)):
            raise self._damaged(f"{odd[0]!r} is no name for a member")
        if missing := sorted(listed - present):
            raise self._damaged(f"{missing[0]} is missing")
        if unlisted := sorted(present - set(self.manifest.members)):
            raise self._damaged(f"{unlisted[0]!r} is not in the manifest")
        for name in self.manifest.members:
            for _chunk in self.chunks(name):
                pass

    def _read_manifest(self) -> Manifest:
        if MANIFEST not in self._archive.namelist():
            raise StackError(f"{self._path} is not a backup of Tuoguan: it has no {MANIFEST}.")
        if self._archive.getinfo(MANIFEST).file_size > LARGEST_MANIFEST:
            raise self._damaged(f"{MANIFEST} is over {LARGEST_MANIFEST // CHUNK} MB")
        content = b"".join(self._unchecked(MANIFEST))
        if hashlib.sha256(content).hexdigest().encode() != self._archive.comment:
            raise self._damaged(f"{MANIFEST} does not match its checksum")
        try:
            if (found := msgspec.json.decode(content, type=_Format).format) != FORMAT:
                raise StackError(
                    f"{self._path} has format {found}, and this version reads {FORMAT}."
                )
            return msgspec.json.decode(content, type=Manifest)
        except msgspec.MsgspecError as error:
            raise self._damaged(f"{MANIFEST} is malformed ({error})") from None

    def _unchecked(self, name: str) -> Iterator[bytes]:
        try:
            with self._archive.open(name) as member:
                yield from iter(partial(member.read, CHUNK), b"")
        except _UNREADABLE as error:
            raise self._damaged(f"{name} cannot be read ({error})") from None

    def _damaged(self, cause: str) -> StackError:
        return StackError(f"{self._path} is damaged: {cause}.")


@contextmanager
def reading(path: Path) -> Iterator[Reader]:
    """Checks every member before it gives out any."""
    with path.open("rb") as file:
        try:
            archive = ZipFile(file)
        except _UNREADABLE as error:
            raise StackError(f"{path} is not a backup, or is cut short ({error}).") from None
        with archive:
            reader = Reader(archive, path)
            reader.check()
            yield reader
