from collections.abc import Collection

from django.db.models import QuerySet

from audit.models import Chain, Event, Verification


def trail_of(subject_key: str, chain_keys: Collection[str]) -> QuerySet[Event]:
    return Event.objects.filter(subject=subject_key, chain__in=chain_keys).order_by("id")


def events_in(chain_keys: Collection[str]) -> QuerySet[Event]:
    return Event.objects.filter(chain__in=chain_keys)


def chain_statuses(chain_keys: Collection[str]) -> list[tuple[Chain, Verification | None]]:
    """Each chain with its latest verification."""
    verifications = Verification.objects.filter(chain__in=chain_keys)
    latest = {v.chain_id: v for v in verifications.order_by("chain", "-id").distinct("chain")}
    chains = Chain.objects.filter(key__in=chain_keys).order_by("key")
    return [(chain, latest.get(chain.key)) for chain in chains]
