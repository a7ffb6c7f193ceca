"""Who may have which evidence."""

from collections.abc import Collection
from uuid import UUID

from django.db.models import QuerySet

from audit.checking import key_ring
from audit.evidence.keys import fingerprint
from authorizations.queries import is_signatory
from funds.models import User
from funds.queries import one, visible_funds
from portal.evidence.models import CheckRequest, Comparison, Pack


def takes_fund_packs(actor: User) -> bool:
    """A fund's chain holds its notices, and drafts that the manager has not sent."""
    return actor.is_auditor or (actor.is_manager_staff and is_signatory(actor))


def takes_instruction_packs(actor: User) -> bool:
    return actor.is_operator or takes_fund_packs(actor)


def own_packs(actor: User) -> QuerySet[Pack]:
    packs = Pack.objects.filter(requested_by=actor, fund__in=visible_funds(actor))
    return packs.select_related("fund", "instruction").order_by("-requested_at", "id")


def get_pack(actor: User, pack_id: UUID) -> Pack:
    return one(own_packs(actor), pk=pack_id)


def latest_comparisons(chain_keys: Collection[str]) -> dict[str, Comparison]:
    comparisons = Comparison.objects.filter(chain__in=chain_keys).order_by("chain", "-id")
    return {each.chain: each for each in comparisons.distinct("chain")}


def chains_awaiting_check() -> set[str]:
    return set(CheckRequest.objects.values_list("chain", flat=True))


def fingerprints() -> list[str]:
    """Newest first. They come from this host's files, which the database's owner cannot write."""
    return [fingerprint(each) for each in reversed(key_ring().public_keys())]
