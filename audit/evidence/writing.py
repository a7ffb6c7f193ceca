"""Writing a pack's ZIP file, a piece at a time."""

import hashlib
import zipfile
from collections.abc import Iterable
from typing import IO

from audit.evidence import archive
from audit.evidence.statements import Manifest
from audit.refusals import TOO_LARGE


class PackWriter:
    def __init__(self, file: zipfile.ZipFile) -> None:
        self._file = file
        self._size = 0
        self.digests: dict[str, str] = {}

    @staticmethod
    def zip_file(target: IO[bytes]) -> zipfile.ZipFile:
        return zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=3)

    def add_events(self, lines: Iterable[bytes]) -> None:
        """The manifest has no digest of these: the chain is that, and names the bad event too."""
        self._write(archive.EVENTS, lines, large=True)

    def add(self, name: str, pieces: Iterable[bytes]) -> None:
        self.digests[name] = self._write(name, pieces)

    def finish(self, manifest: Manifest) -> None:
        if len(manifest.line) > archive.LARGEST_MANIFEST:
            raise TOO_LARGE()
        self._write(archive.MANIFEST, [manifest.line])

    def _write(self, name: str, pieces: Iterable[bytes], *, large: bool = False) -> str:
        if len(self._file.filelist) >= archive.MOST_FILES:
            raise TOO_LARGE()
        digest = hashlib.sha256()
        with self._file.open(name, "w", force_zip64=large) as member:
            for piece in pieces:
                self._size += len(piece)
                if self._size > archive.MOST_BYTES:
                    raise TOO_LARGE()
                digest.update(piece)
                member.write(piece)
        return digest.hexdigest()
