"""Following a chain, whether its events come from the database or from a pack."""

import hashlib
from collections.abc import Iterable, Iterator
from typing import Protocol

from audit.evidence import Unsound
from audit.evidence.encoding import Record, encode
from audit.rules import GENESIS, Damage


class Anchor(Protocol):
    """Somebody's word for the hash of one event."""

    @property
    def length(self) -> int: ...
    @property
    def head(self) -> str: ...


class Broken(Unsound):
    def __init__(self, sequence: int, damage: Damage, particulars: str = "") -> None:
        super().__init__(f"First bad event: {sequence}. {damage.text} {particulars}".rstrip())
        self.sequence, self.damage = sequence, damage


def check_event(event: Record, *, chain: str, sequence: int) -> None:
    content = {name: value for name, value in event.items() if name != "hash"}
    try:
        intact = hashlib.sha256(encode(content)).hexdigest() == event.get("hash")
    except (ValueError, RecursionError):
        intact = False
    found = event.get("sequence")
    if found != sequence and isinstance(found, int):
        raise Broken(sequence, Damage.MISSING, f"Event {found} stands in its place.")
    if not intact or found != sequence or event.get("chain") != chain:
        raise Broken(sequence, Damage.ALTERED)


def follow(
    events: Iterable[Record],
    anchors: Iterable[Anchor],
    *,
    chain: str,
    first: int = 1,
    previous: str | None = GENESIS,
) -> Iterator[Record]:
    """Yield each event that follows from the one before. Anchors come in order of length.

    Nothing yielded can be relied on until the walk has ended without raising.
    """
    ahead = iter(anchors)
    anchor = next(ahead, None)
    sequence = agreed = first - 1
    for sequence, event in enumerate(events, first):
        check_event(event, chain=chain, sequence=sequence)
        if previous is not None and event.get("previous_hash") != previous:
            raise Broken(sequence, Damage.UNLINKED)
        previous = event["hash"]
        while anchor and anchor.length <= sequence:
            if (anchor.length, anchor.head) != (sequence, previous):
                span = f"The change lies in events {min(agreed + 1, sequence)} to {sequence}."
                raise Broken(sequence, Damage.REWRITTEN, span)
            agreed, anchor = sequence, next(ahead, None)
        yield event
    if anchor:
        particulars = f"The events end before number {anchor.length}, which was signed."
        raise Broken(sequence + 1, Damage.MISSING, particulars)
