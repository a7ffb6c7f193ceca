"""The data folder: where an installation keeps everything that is its own."""

import fcntl
import hashlib
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Self
from urllib.parse import quote

from portal.stack import StackError

DEFAULT_PATH = ".data"
# The embedded server's database and its role.
DATABASE_NAME = "tuoguan"
# It opens no TCP port, but PostgreSQL names its socket after one.
DATABASE_PORT = 5432


@dataclass(frozen=True)
class DataFolder:
    path: Path

    @classmethod
    def locate(cls, path: Path | None = None) -> Self:
        chosen = path or Path(os.environ.get("TUOGUAN_DATA") or DEFAULT_PATH)
        return cls(chosen.expanduser().resolve())

    @property
    def demo_clock(self) -> Path:
        """The business clock's offset in seconds. A folder is a demo if this file exists."""
        return self.path / "demo-clock"

    @property
    def demo_accounts(self) -> Path:
        """The sample users and funds, left here by the command that loads them."""
        return self.path / "demo-accounts.json"

    @property
    def demo_manifest(self) -> Path:
        """The accounts and the address. It exists only while the demo serves."""
        return self.path / "demo.json"

    @property
    def installation(self) -> Path:
        """Marks the folder of a real installation. It is empty until `init` has finished."""
        return self.path / "installation"

    @property
    def encryption_keys(self) -> Path:
        """One to a line, the newest first."""
        return self.path / "keys" / "encryption"

    @property
    def cluster(self) -> Path:
        return self.path / "postgres"

    @property
    def logs(self) -> Path:
        return self.path / "logs"

    @property
    def runtime_link(self) -> Path:
        """While a stack runs, a link to the short path that holds its sockets."""
        return self.path / "run"

    @property
    def runtime(self) -> Path:
        return self.runtime_link.resolve()

    @property
    def database_sockets(self) -> Path:
        return self.runtime / "postgres"

    @property
    def broker_socket(self) -> Path:
        return self.runtime / "valkey" / "valkey.sock"

    @property
    def database_url(self) -> str:
        address = f"host={quote(os.fsencode(self.database_sockets))}&port={DATABASE_PORT}"
        return f"postgresql://{DATABASE_NAME}@/{DATABASE_NAME}?{address}"

    @property
    def broker_url(self) -> str:
        return f"redis+socket://{quote(os.fsencode(self.broker_socket))}"

    @property
    def queue_prefix(self) -> str:
        """Names this folder's keys in Redis. The path counts, so that a copy gets its own."""
        digest = hashlib.sha256(self.read_id().encode() + os.fsencode(self.path))
        return f"tuoguan-{digest.hexdigest()[:16]}:"

    def read_id(self) -> str:
        return self._read("id")

    def read_secret_key(self) -> str:
        return self._read("secret-key")

    def read_public_url(self) -> str:
        return self._read("public-url")

    def write_public_url(self, url: str) -> None:
        write_private(self.path / "public-url", f"{url}\n")

    def create_identity(self) -> None:
        """Give the folder its random id and its keys, once."""
        for name in ("id", "secret-key"):
            if not self._read(name):
                write_private(self.path / name, secrets.token_hex(32))
        if not self.encryption_keys.exists():
            self.renew_encryption_key()
        # Imported here, since every process loads this module and few of them make keys.
        from audit.evidence.keys import KeyRing

        KeyRing.of(self.path).create()

    def renew_encryption_key(self) -> None:
        """The one before is kept: a request under way may still encrypt with it."""
        file = self.encryption_keys
        file.parent.mkdir(mode=0o700, exist_ok=True)
        previous = file.read_text().split()[:1] if file.exists() else []
        write_private(file, "".join(f"{key}\n" for key in [secrets.token_hex(32), *previous]))

    @contextmanager
    def held(self) -> Iterator[None]:
        """Create the folder if need be, and keep every other stack out of it."""
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        with exclusive(self.path) as acquired:
            if not acquired:
                raise StackError(f"{self.path} is in use by a running Tuoguan. Stop that first.")
            yield

    def _read(self, name: str) -> str:
        try:
            return (self.path / name).read_text().strip()
        except FileNotFoundError:
            return ""


@contextmanager
def exclusive(directory: Path) -> Iterator[bool]:
    """Try to lock a directory. The kernel lets go when the process ends, however it ends."""
    descriptor = os.open(directory, os.O_RDONLY | os.O_DIRECTORY)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            acquired = False
        else:
            acquired = True
        yield acquired
    finally:
        os.close(descriptor)


def write_private(path: Path, text: str) -> None:
    """Write a file that only its owner can read, and that nobody ever sees half written."""
    draft = path.with_name(f"{path.name}.new")
    descriptor = os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600)
    with os.fdopen(descriptor, "w", encoding="utf-8") as file:
        file.write(text)
        file.flush()
        os.fsync(descriptor)
    draft.replace(path)
