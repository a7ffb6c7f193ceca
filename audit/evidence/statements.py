"""What the custodian's key signs: checkpoints, and the manifests of packs."""

import json
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import msgspec
from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from audit.evidence import Unsound
from audit.evidence.encoding import Record, as_text, decode, encode
from audit.evidence.keys import public_half

LARGEST_CHECKPOINT_FILE = 16 * 2**20

Hex32 = Annotated[str, msgspec.Meta(pattern=r"\A[0-9a-f]{64}\Z")]
Place = Annotated[int, msgspec.Meta(ge=1)]
# Shown on the verifier's console, which a control character could redraw.
Name = Annotated[str, msgspec.Meta(pattern=r"\A[^\x00-\x1f\x7f-\x9f\ud800-\udfff]{1,200}\Z")]


class Statement(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    format: Literal[1]
    chain: Name
    signed_at: Name
    public_key: Hex32
    signature: Name

    @classmethod
    def sign(cls, key: Ed25519PrivateKey, **content: Any) -> Self:
        unsigned = cls(format=1, public_key=public_half(key), signature="", **content)
        return msgspec.structs.replace(unsigned, signature=key.sign(unsigned._message()).hex())

    @classmethod
    def parse(cls, content: bytes, source: str) -> Self:
        try:
            return msgspec.convert(decode(content), cls)
        except (ValueError, msgspec.ValidationError) as error:
            raise Unsound(f"{source} is not a {cls.__name__.lower()}: {error}.") from None

    @property
    def record(self) -> Record:
        return dict(msgspec.to_builtins(self))

    @property
    def line(self) -> bytes:
        return encode(self.record) + b"\n"

    @property
    def is_authentic(self) -> bool:
        """Whether the key that it names signed it. Whose key that is, it cannot say."""
        try:
            key = Ed25519PublicKey.from_public_bytes(bytes.fromhex(self.public_key))
            key.verify(bytes.fromhex(self.signature), self._message())
        except (InvalidSignature, ValueError):
            return False
        return True

    def _message(self) -> bytes:
        return encode({name: value for name, value in self.record.items() if name != "signature"})


class Checkpoint(Statement, frozen=True, kw_only=True):
    """Event number `length` of the chain had the hash `head`."""

    type: Literal["tuoguan.checkpoint"] = "tuoguan.checkpoint"
    length: Place
    head: Hex32


class Run(msgspec.Struct, frozen=True, forbid_unknown_fields=True, tag_field="kind", tag="run"):
    """Every event from `first` to `last`: those of a period, and one more on each side."""

    first: Place
    last: Place
    from_date: date | None
    to_date: date | None


class Excerpt(
    msgspec.Struct, frozen=True, forbid_unknown_fields=True, tag_field="kind", tag="excerpt"
):
    """The events of one subject, each by its place and its hash."""

    subject: Name
    name: Name
    events: Annotated[list[tuple[Place, Hex32]], msgspec.Meta(min_length=1)]


class Manifest(Statement, frozen=True, kw_only=True):
    type: Literal["tuoguan.pack"] = "tuoguan.pack"
    chain_length: Place
    scope: Run | Excerpt
    files: dict[Name, Hex32]
    missing: list[Hex32]  # attachments that the custodian could not produce


def read_checkpoints(path: Path) -> list[Checkpoint]:
    """As the pages or the API gave them, also several downloads joined in one file."""
    with path.open("rb") as file:
        content = file.read(LARGEST_CHECKPOINT_FILE + 1)
    if len(content) > LARGEST_CHECKPOINT_FILE:
        raise Unsound(f"{path} is larger than 16 MB. Give fewer checkpoints.")
    try:
        return msgspec.convert(list(_objects(as_text(content))), list[Checkpoint])
    except (ValueError, RecursionError, msgspec.ValidationError) as error:
        raise Unsound(f"{path} is not a file of checkpoints: {error}.") from None


def _objects(text: str) -> Iterator[object]:
    decoder, position = json.JSONDecoder(), 0
    while position < len(text):
        if text[position].isspace():
            position += 1
            continue
        value, position = decoder.raw_decode(text, position)
        if isinstance(value, dict):
            value = value.get("results", value)
        yield from value if isinstance(value, list) else [value]
