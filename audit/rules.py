"""How events are hashed and how a chain is checked. Stored hashes depend on every detail."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Protocol

from common.digests import digest_of
from common.phrases import Figures, Labelled
from common.phrases import translatable as _

FORMAT = 1
GENESIS = "0" * 64


class Link(Protocol):
    """What a stored or exported event must have to be checked."""

    @property
    def chain_id(self) -> str: ...
    @property
    def sequence(self) -> int: ...
    @property
    def at(self) -> datetime: ...
    @property
    def actor(self) -> str: ...
    @property
    def actor_name(self) -> str: ...
    @property
    def actor_firm(self) -> str: ...
    @property
    def action(self) -> str: ...
    @property
    def subject(self) -> str: ...
    @property
    def subject_name(self) -> str: ...
    @property
    def data(self) -> Figures: ...
    @property
    def previous_hash(self) -> str: ...
    @property
    def hash(self) -> str: ...


def hash_of(event: Link) -> str:
    return digest_of(
        {
            "format": FORMAT,
            "chain": event.chain_id,
            "sequence": event.sequence,
            # One spelling, whatever zone the instant was reloaded in.
            "at": event.at.astimezone(UTC).isoformat(timespec="microseconds"),
            "actor": event.actor,
            "actor_name": event.actor_name,
            "actor_firm": event.actor_firm,
            "action": event.action,
            "subject": event.subject,
            "subject_name": event.subject_name,
            "data": event.data,
            "previous_hash": event.previous_hash,
        }
    )


def matches_hash(event: Link) -> bool:
    try:
        return hash_of(event) == event.hash
    except TypeError:  # it holds what the portal never writes, such as a float
        return False


class Damage(Labelled):
    MISSING = "missing", _("The event is missing.")
    ALTERED = "altered", _("The event no longer matches its hash.")
    UNLINKED = "unlinked", _("The event does not follow from the one before it.")
    REWRITTEN = "rewritten", _("It, or an event before it, was rewritten after being signed.")
    FORGED = "forged", _("Its checkpoint was not signed by a key of this installation.")


@dataclass(frozen=True)
class Break:
    sequence: int
    damage: Damage


def first_break(events: Iterable[Link], *, length: int, head: str) -> Break | None:
    """Walk a chain from its first event to the head that it is said to have."""
    sequence, previous = 0, GENESIS
    for event in events:
        sequence += 1
        if event.sequence != sequence:
            return Break(sequence, Damage.MISSING)
        if not matches_hash(event):
            return Break(sequence, Damage.ALTERED)
        if event.previous_hash != previous:
            return Break(sequence, Damage.UNLINKED)
        previous = event.hash
    if sequence < length:
        return Break(sequence + 1, Damage.MISSING)
    if previous != head:
        return Break(sequence, Damage.ALTERED)
    return None
