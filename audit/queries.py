from collections.abc import Collection
from datetime import datetime

from django.db.models import OuterRef, QuerySet, Subquery

from audit.models import Chain, Checkpoint, Event, Verification


def trail_of(subject_key: str, chain_keys: Collection[str]) -> QuerySet[Event]:
    return Event.objects.filter(subject=subject_key, chain__in=chain_keys).order_by("id")


def events_in(chain_keys: Collection[str]) -> QuerySet[Event]:
    return Event.objects.filter(chain__in=chain_keys)


def search(
    chain_keys: Collection[str],
    *,
    actors: Collection[str] = (),
    action: str = "",
    subject: str = "",
    subject_name: str = "",
    since: datetime | None = None,
    before: datetime | None = None,
) -> QuerySet[Event]:
    """Each criterion is an equality or a range on a column that leads an index."""
    criteria = {
        "actor__in": actors,
        "action": action,
        "subject": subject,
        "subject_name": subject_name,
        "at__gte": since,
        "at__lt": before,
    }
    return events_in(chain_keys).filter(**{name: v for name, v in criteria.items() if v})


def neighbours(event: Event) -> tuple[Event | None, Event | None]:
    """The events just before and after this one in its chain."""
    before, after = event.sequence - 1, event.sequence + 1
    rows = Event.objects.filter(chain=event.chain_id, sequence__in=[before, after])
    found = {row.sequence: row for row in rows}
    return found.get(before), found.get(after)


def chain_statuses(chain_keys: Collection[str]) -> list[tuple[Chain, Verification | None]]:
    """Each chain with its latest verification."""
    verifications = Verification.objects.filter(chain__in=chain_keys)
    latest = {v.chain_id: v for v in verifications.order_by("chain", "-id").distinct("chain")}
    chains = Chain.objects.filter(key__in=chain_keys).order_by("key")
    return [(chain, latest.get(chain.key)) for chain in chains]


def checkpoints_of(chain_keys: Collection[str]) -> QuerySet[Checkpoint]:
    return Checkpoint.objects.filter(chain__in=chain_keys)


def latest_checkpoints(chain_keys: Collection[str]) -> dict[str, Checkpoint]:
    """One look into the index for each chain, however many checkpoints it has."""
    latest = Checkpoint.objects.filter(chain=OuterRef("pk")).order_by("-length").values("pk")[:1]
    ids = Chain.objects.filter(key__in=chain_keys).values_list(Subquery(latest))
    return {each.chain_id: each for each in Checkpoint.objects.filter(pk__in=ids)}
