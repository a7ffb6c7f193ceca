"""Writing to the trail, and checking it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from typing import Protocol

from django.db import transaction
from django.db.models import QuerySet

from audit import actions, rules
from audit.actions import Action
from audit.checking import StoredChain, first_break
from audit.models import SYSTEM_CHAIN, Chain, Event, Verification
from common import clock
from common.compiled import compiled
from common.db import insert_many, update_many
from common.phrases import Figures, plain
from common.refusals import Refusal

_EVENTS_AT_A_TIME = 2_000  # bounds the memory that a long import takes


class Subject(Protocol):
    """A record that has a trail. Its `str` is the name that readers see."""

    @property
    def audit_key(self) -> str: ...


class Actor(Protocol):
    def audit_identity(self) -> tuple[str, str, str]:
        """Username, name and firm."""


@dataclass(frozen=True)
class Entry:
    """An event before it has its place in a chain. A worker's has no actor."""

    actor: Actor | None
    action: Action
    subject: Subject | None
    data: Figures


def refusal_entry(
    actor: Actor | None, attempted: Action, subject: Subject | None, refusal: Refusal
) -> Entry:
    reason = {"key": refusal.ground.key, "figures": refusal.figures}
    return Entry(actor, actions.REFUSED, subject, {"attempt": attempted.code, "reasons": [reason]})


def append(chain_key: str, entries: Sequence[Entry], *, at: datetime) -> None:
    """Add events inside the caller's transaction, so that they stand or fall with its change."""
    if not entries:
        return
    if not (found := _locked(chain_key)):
        Chain.objects.get_or_create(key=chain_key)
        found = _locked(chain_key)
    (chain,) = found
    for start in range(0, len(entries), _EVENTS_AT_A_TIME):
        insert_many(_link(chain, entry, at) for entry in entries[start : start + _EVENTS_AT_A_TIME])
    update_many([chain], ["length", "head"])


@compiled
def _locked(chain_key: str) -> QuerySet[Chain]:
    return Chain.objects.select_for_update(no_key=True).filter(key=chain_key)


def _link(chain: Chain, entry: Entry, at: datetime) -> Event:
    """Make the chain's next event, and move its head there."""
    username, name, firm = entry.actor.audit_identity() if entry.actor else ("", "", "")
    event = Event(
        chain=chain,
        sequence=chain.length + 1,
        at=at,
        actor=username,
        actor_name=name,
        actor_firm=firm,
        action=entry.action.code,
        subject=entry.subject.audit_key if entry.subject else "",
        subject_name=str(entry.subject or ""),
        data=plain(entry.data),
        previous_hash=chain.head,
    )
    event.hash = rules.hash_of(event)
    chain.length, chain.head = event.sequence, event.hash
    return event


@transaction.atomic
def log_system(
    actor: Actor | None, action: Action, subject: Subject | None = None, /, **data: object
) -> None:
    append(SYSTEM_CHAIN, [Entry(actor, action, subject, data)], at=clock.now())


@transaction.atomic
def log_system_refusal(
    actor: Actor | None, attempted: Action, refusal: Refusal, subject: Subject | None = None
) -> None:
    append(SYSTEM_CHAIN, [refusal_entry(actor, attempted, subject, refusal)], at=clock.now())


@contextmanager
def system_attempt(
    actor: Actor | None, attempted: Action, subject: Subject | None = None
) -> Iterator[None]:
    """One transaction for a change that belongs to no fund. A refusal is kept after rollback."""
    try:
        with transaction.atomic():
            yield
    except Refusal as refusal:
        log_system_refusal(actor, attempted, refusal, subject)
        raise


def verify_chain(*, actor: Actor | None, chain_key: str) -> Verification:
    """Recompute every hash, and hold the chain against every checkpoint. Keeps nobody waiting."""
    chain = StoredChain(chain_key)
    found = first_break(chain)
    with transaction.atomic():
        if found:
            log_system(actor, actions.CHAIN_BROKEN, chain=chain_key, sequence=found.sequence)
        else:
            log_system(actor, actions.CHAIN_VERIFIED, chain=chain_key, length=chain.length)
        return Verification.objects.create(
            chain=Chain.objects.get_or_create(key=chain_key)[0],  # even its head may be gone
            at=clock.now(),
            length=chain.length,
            broken_sequence=found.sequence if found else None,
            damage=found.damage if found else "",
        )
