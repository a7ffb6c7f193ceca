"""A pack's ZIP file: its names, its limits, and reading one that may be hostile."""

import hashlib
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from audit.evidence import Unsound

MANIFEST = "manifest.json"
HEAD = "head.json"
EVENTS = "events.jsonl"
CHECKPOINTS = "checkpoints.jsonl"
PUBLIC_KEY = "public-key.pem"
TIMELINE = "timeline.pdf"
ATTACHMENTS = "attachments/"

MOST_FILES = 20_000
MOST_BYTES = 16 * 2**30
LONGEST_LINE = 2 * 2**20
LARGEST_MANIFEST = 8 * 2**20
_LARGEST_INDEX = 16 * 2**20

# What a file manager leaves behind in a folder that it has shown or zipped.
_LITTER = {"__MACOSX", ".DS_Store", "Thumbs.db", "desktop.ini"}
# The other methods cannot be unpacked a piece at a time.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_ENCRYPTED = 0x1
_UNREADABLE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeDecodeError)


class Archive:
    def __init__(self, file: zipfile.ZipFile) -> None:
        self._file = file
        self._members = _members(file)

    @property
    def names(self) -> set[str]:
        return set(self._members)

    def read(self, name: str) -> bytes:
        with self._open(name) as file:
            content = file.read(LARGEST_MANIFEST + 1)
        if len(content) > LARGEST_MANIFEST:
            raise Unsound(f"{name} is larger than the limit of 8 MB.")
        return content

    def lines(self, name: str) -> Iterator[bytes]:
        with self._open(name) as file:
            while line := file.readline(LONGEST_LINE + 1):
                if len(line) > LONGEST_LINE:
                    raise Unsound(f"A line of {name} is longer than the limit of 2 MB.")
                yield line

    def sha256(self, name: str) -> str:
        digest = hashlib.sha256()
        with self._open(name) as file:
            while chunk := file.read(2**20):
                digest.update(chunk)
        return digest.hexdigest()

    @contextmanager
    def _open(self, name: str) -> Iterator[IO[bytes]]:
        if name not in self._members:
            raise Unsound(f"{name} is missing from the pack.")
        try:
            with self._file.open(self._members[name]) as file:
                yield io.BufferedReader(file, 2**16)  # type: ignore[type-var]
        except (*_UNREADABLE, OSError, OverflowError) as error:
            raise Unsound(f"{name} cannot be unpacked: {error}.") from None


class _Bounded(io.FileIO):
    """zipfile reads an archive's index in one piece, however large that claims to be."""

    def read(self, size: int | None = -1, /) -> bytes:
        if size and size > _LARGEST_INDEX:
            raise Unsound(f"It holds more than the limit of {MOST_FILES:,} files.")
        return super().read(size)


@contextmanager
def open_archive(path: Path) -> Iterator[Archive]:
    with _Bounded(path) as raw:
        try:
            file = zipfile.ZipFile(raw)
        except (*_UNREADABLE, OSError, OverflowError):
            raise Unsound("It is not a ZIP file, or it was cut short.") from None
        with file:
            yield Archive(file)


def _members(file: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    """By their names below the manifest's folder, since zipping a folder again adds its name."""
    members = {}
    for member in file.infolist():
        name = member.filename.replace("\\", "/")
        if name.endswith("/") or _LITTER.intersection(name.split("/")):
            continue
        if name in members:
            raise Unsound(f"It holds two files named {name!r}.")
        if member.flag_bits & _ENCRYPTED or member.compress_type not in _METHODS:
            raise Unsound(f"{name!r} is encrypted, or not deflated. Zip it in the ordinary way.")
        members[name] = member
    if len(members) > MOST_FILES:
        raise Unsound(f"It holds more than the limit of {MOST_FILES:,} files.")
    if sum(member.file_size for member in members.values()) > MOST_BYTES:
        raise Unsound("It unpacks to more than the limit of 16 GB.")
    manifests = [name for name in members if name.rpartition("/")[2] == MANIFEST]
    if not manifests:
        raise Unsound(f"It has no {MANIFEST}, so it is not an evidence pack.")
    folder = min(manifests, key=len).removesuffix(MANIFEST)
    if outside := [name for name in members if not name.startswith(folder)]:
        raise Unsound(f"{outside[0]!r} was added after the pack was signed.")
    return {name.removeprefix(folder): member for name, member in members.items()}
