"""The JSON that is hashed and signed. Old evidence depends on every detail."""

import json
from datetime import UTC, datetime
from typing import Any, NoReturn

Record = dict[str, Any]

_ENCODER = json.JSONEncoder(sort_keys=True, separators=(",", ":"), ensure_ascii=False)


def encode(value: object) -> bytes:
    return _ENCODER.encode(value).encode()


def spell(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="microseconds")


def decode(content: bytes) -> Any:
    """Raises ValueError for all that two programs might read differently."""
    try:
        return _DECODER.decode(content.decode("utf-8-sig"))
    except RecursionError:
        raise ValueError("it is nested too deeply") from None


def as_text(content: bytes) -> str:
    """For files that people save themselves. PowerShell's `>` writes UTF-16."""
    return content.decode(json.detect_encoding(content))


def _without_repeats(pairs: list[tuple[str, Any]]) -> Record:
    record = dict(pairs)
    if len(record) < len(pairs):
        raise ValueError("it gives one name twice")
    return record


def _refuse_inexact(text: str) -> NoReturn:
    raise ValueError(f"{text[:30]} is not a whole number")


_DECODER = json.JSONDecoder(
    object_pairs_hook=_without_repeats, parse_float=_refuse_inexact, parse_constant=_refuse_inexact
)
