"""Ed25519 keys. A public key is passed around as the 64 hex digits of its 32 bytes."""

import hashlib
import os
import re
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from cryptography.hazmat.primitives.serialization import Encoding, PrivateFormat, PublicFormat

from audit.evidence import Unsound
from audit.evidence.encoding import as_text

LARGEST_KEY_FILE = 2**20
_PUBLIC_BLOCK = re.compile(r"-----BEGIN PUBLIC KEY-----[^-]*-----END PUBLIC KEY-----")


class NoSigningKey(Unsound):
    pass


def public_half(key: Ed25519PrivateKey) -> str:
    return key.public_key().public_bytes_raw().hex()


def fingerprint(public_key: str) -> str:
    """Of the DER form, so that openssl and sha256sum give the same."""
    return hashlib.sha256(_serialized(public_key, Encoding.DER)).hexdigest()


def as_pem(public_keys: Iterable[str]) -> bytes:
    return b"".join(_serialized(each, Encoding.PEM) for each in public_keys)


def _serialized(public_key: str, encoding: Encoding) -> bytes:
    key = Ed25519PublicKey.from_public_bytes(bytes.fromhex(public_key))
    return key.public_bytes(encoding, PublicFormat.SubjectPublicKeyInfo)


def read_public_keys(path: Path) -> list[str]:
    with path.open("rb") as file:
        content = file.read(LARGEST_KEY_FILE + 1)
    if len(content) > LARGEST_KEY_FILE:
        raise Unsound(f"{path} is larger than 1 MB, so it is not a file of public keys.")
    try:
        blocks = _PUBLIC_BLOCK.findall(as_text(content))
        keys = [serialization.load_pem_public_key(block.encode()) for block in blocks]
    except (ValueError, UnsupportedAlgorithm):
        raise Unsound(f"{path} holds a key that cannot be read. It must be PEM.") from None
    if not keys:
        raise Unsound(f"{path} holds no public key: no line says BEGIN PUBLIC KEY.")
    ours = [key.public_bytes_raw().hex() for key in keys if isinstance(key, Ed25519PublicKey)]
    if len(ours) < len(keys):
        raise Unsound(f"{path} holds a key that is not an Ed25519 key.")
    return ours


@dataclass(frozen=True)
class KeyRing:
    """One host's signing key, and the public half of every key that the installation has used.

    Neither is in the database, or whoever owns that could sign a history of their own.
    """

    signing_file: Path
    public_file: Path

    @classmethod
    def of(cls, data_folder: Path) -> Self:
        keys, named = data_folder / "keys", os.environ.get
        return cls(
            Path(named("TUOGUAN_AUDIT_KEY_FILE") or keys / "audit-signing.pem"),
            Path(named("TUOGUAN_AUDIT_PUBLIC_KEYS_FILE") or keys / "audit-public.pem"),
        )

    def signing_key(self) -> Ed25519PrivateKey:
        try:
            key = serialization.load_pem_private_key(self.signing_file.read_bytes(), None)
        except OSError as error:
            raise NoSigningKey(
                f"The signing key {self.signing_file} cannot be read: {error.strerror}. "
                "Put it back, or make a new one with `tuoguan audit key --rotate`."
            ) from None
        except (ValueError, TypeError, UnsupportedAlgorithm):
            key = None
        if not isinstance(key, Ed25519PrivateKey):
            raise NoSigningKey(f"{self.signing_file} is not an unencrypted Ed25519 key in PEM.")
        return key

    def public_keys(self) -> list[str]:
        """Oldest first. A host that only serves pages needs no signing key."""
        keys = read_public_keys(self.public_file) if self.public_file.exists() else []
        if os.access(self.signing_file, os.R_OK):
            keys.append(public_half(self.signing_key()))
        return list(dict.fromkeys(keys))

    def create(self) -> None:
        if not self.signing_file.exists():
            self.rotate()

    def rotate(self) -> str:
        """The public half is listed first, so that no signature is ever by an unknown key."""
        key = Ed25519PrivateKey.generate()
        write_whole(self.public_file, as_pem([*self.public_keys(), public_half(key)]))
        secret = key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, serialization.NoEncryption())
        write_whole(self.signing_file, secret)
        return public_half(key)


def write_whole(path: Path, content: bytes) -> None:
    """Readable by its owner alone, and never seen half written."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=path.parent, prefix=".", delete=False) as draft:
        draft.write(content)
        draft.flush()
        os.fsync(draft.fileno())
    Path(draft.name).replace(path)
