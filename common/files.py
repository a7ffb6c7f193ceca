"""Keeps checked uploads in Django's storage, and serves them."""

import hashlib
import os
from collections.abc import Collection
from io import BytesIO
from pathlib import Path, PureWindowsPath

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.http import FileResponse

from common import file_checks
from common.models import StoredFile

_LONGEST_STEM = 100
_DATA_SUFFIXES = (".xlsx", ".xls", ".csv", ".tsv", ".txt", ".xml")


def store_file(*, name: str, content: bytes, allowed: Collection[str]) -> StoredFile:
    """Call before taking a fund's lock: storage may be across a network."""
    content_type, pages = file_checks.inspect(content, allowed)
    suffix = f".{file_checks.format_name(content_type).lower()}"
    return _store(name, suffix, content, content_type, pages)


def keep_file(*, name: str, content: bytes) -> StoredFile:
    """For a file of data, which its own reader judges. It is only ever served as a download."""
    suffix = PureWindowsPath(name).suffix.lower()
    suffix = suffix if suffix in _DATA_SUFFIXES else ""
    return _store(name, suffix, content, "application/octet-stream", pages=0)


def _store(name: str, suffix: str, content: bytes, content_type: str, pages: int) -> StoredFile:
    sha256 = hashlib.sha256(content).hexdigest()
    stem = "".join(c for c in PureWindowsPath(name).stem if c.isprintable())[:_LONGEST_STEM]
    path = default_storage.save(f"{sha256[:2]}/{sha256}", ContentFile(content))
    _flush(Path(default_storage.path(path)))
    return StoredFile.objects.create(
        name=f"{stem or sha256[:8]}{suffix}",
        content_type=content_type,
        size=len(content),
        pages=pages,
        sha256=sha256,
        path=path,
    )


def _flush(file: Path) -> None:
    """The row that names a file survives a power cut, so the file and its folders must too."""
    for path in (file, *file.parents[:3]):
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def serve_file(stored: StoredFile) -> FileResponse:
    return FileResponse(
        default_storage.open(stored.path),
        content_type=stored.content_type,
        filename=stored.name,
        as_attachment=stored.content_type not in file_checks.PICTURES,
    )


def as_download(content: bytes, name: str) -> FileResponse:
    """Never shown in the browser, so the bytes may be anything."""
    return FileResponse(
        BytesIO(content), as_attachment=True, filename=name, content_type="application/octet-stream"
    )
