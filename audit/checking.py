"""Reading a stored chain, and holding it against all that was signed of it.

No lock is taken: events up to the head that was read first never change.
"""

import heapq
import logging
from collections.abc import Collection, Iterator
from operator import attrgetter
from pathlib import Path
from urllib.parse import quote

from django.conf import settings
from django.db.models import Max

from audit.evidence import statements
from audit.evidence.encoding import Record, spell
from audit.evidence.keys import KeyRing, write_whole
from audit.evidence.walking import Broken, follow
from audit.models import Chain, Checkpoint, Event
from audit.rules import FORMAT, GENESIS, Damage

_BATCH = 2000
_HASHED = ("actor", "actor_name", "actor_firm", "action", "subject", "subject_name", "data")

logger = logging.getLogger(__name__)


def key_ring() -> KeyRing:
    return KeyRing.of(settings.DATA_DIR)


class Witness:
    """This host's own copy of the last checkpoint that it signed.

    Without it, whoever owns the database could delete the checkpoints with the history that they
    contradict, and a worker would sign the new history afresh.
    """

    def __init__(self, chain_key: str) -> None:
        self._file: Path = settings.DATA_DIR / "last-signed" / f"{quote(chain_key, '')}.json"

    def recall(self) -> statements.Checkpoint | None:
        if not self._file.exists():
            return None
        return statements.Checkpoint.parse(self._file.read_bytes(), str(self._file))

    def remember(self, checkpoint: statements.Checkpoint) -> None:
        try:
            write_whole(self._file, checkpoint.line)
        except OSError as error:
            logger.error("The last checkpoint cannot be kept outside the database: %s", error)


class StoredChain:
    """A chain as it stood when this was made."""

    def __init__(self, key: str) -> None:
        # In this order, so that nothing signed in the meantime lies beyond the head.
        self.key, self._witnessed = key, Witness(key).recall()
        self._checkpoints = Checkpoint.objects.filter(chain=key).order_by("length")
        self.signed_length: int = self._checkpoints.aggregate(n=Max("length", default=0))["n"]
        chain = Chain.objects.filter(key=key).first() or Chain()
        self.length, self.head = chain.length, chain.head

    def events(self) -> Iterator[Record]:
        """Every event. Raises `Broken` at the first that cannot be relied on."""
        return self._walk(0, GENESIS, self.length)

    def unsigned_events(self, most: int) -> Iterator[Record]:
        """Those that follow the latest checkpoint, which stands for all before it."""
        start = next(self.checkpoints(self.signed_length, self.signed_length), None)
        witnessed = self._witnessed.length if self._witnessed else 0
        last = min(self.length, max(self.signed_length + most, witnessed))
        return self._walk(self.signed_length, start.head if start else GENESIS, last)

    def checkpoints(self, first: int, last: int) -> Iterator[statements.Checkpoint]:
        trusted: Collection[str] = key_ring().public_keys()
        wanted = self._checkpoints.filter(length__lte=min(last, self.signed_length))
        while batch := list(wanted.filter(length__gte=first)[:_BATCH]):
            for statement in (each.statement for each in batch):
                if statement.public_key not in trusted or not statement.is_authentic:
                    raise Broken(statement.length, Damage.FORGED)
                yield statement
            first = batch[-1].length + 1

    def _walk(self, after: int, previous: str, last: int) -> Iterator[Record]:
        witnessed = [w for w in [self._witnessed] if w and w.length > after]
        stored = self.checkpoints(after + 1, self.signed_length)
        anchors = heapq.merge(stored, witnessed, key=attrgetter("length"))
        reached, rows = after, self._rows(after, last)
        for event in follow(rows, anchors, chain=self.key, first=after + 1, previous=previous):
            reached, previous = event["sequence"], event["hash"]
            yield event
        if reached < last:
            raise Broken(reached + 1, Damage.MISSING)
        if last == self.length and previous != self.head:
            raise Broken(reached, Damage.ALTERED)

    def _rows(self, after: int, last: int) -> Iterator[Record]:
        """In short queries, since a cursor held open would keep a copy of the whole chain."""
        columns = ("sequence", "at", *_HASHED, "previous_hash", "hash")
        events = Event.objects.filter(chain=self.key).order_by("sequence").values(*columns)
        for start in range(after, last, _BATCH):
            batch = events.filter(sequence__gt=start, sequence__lte=min(start + _BATCH, last))
            for row in batch:
                yield {**row, "format": FORMAT, "chain": self.key, "at": spell(row["at"])}


def first_break(chain: StoredChain) -> Broken | None:
    try:
        for _event in chain.events():
            pass
    except Broken as found:
        return found
    return None
