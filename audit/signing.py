"""Signing checkpoints. Only what follows from the last signature is ever signed."""

from collections import deque

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.db import transaction
from django.db.models import F, OuterRef, Subquery
from django.db.models.functions import Coalesce

from audit import actions
from audit.checking import StoredChain, Witness
from audit.evidence import statements
from audit.evidence.encoding import spell
from audit.evidence.keys import fingerprint, public_half
from audit.models import SYSTEM_CHAIN, Chain, Checkpoint, Event
from audit.services import log_system
from common import clock

# Bounds how long one chain keeps the others waiting. What is left over gets the next pass.
LARGEST_PASS = 50_000


def chains_to_sign() -> list[str]:
    latest = Checkpoint.objects.filter(chain=OuterRef("pk")).order_by("-length").values("length")
    chains = Chain.objects.alias(signed=Coalesce(Subquery(latest[:1]), 0))
    return list(chains.exclude(length=F("signed")).order_by("key").values_list("key", flat=True))


def sign_chain(chain_key: str, key: Ed25519PrivateKey) -> None:
    """Raises `Broken` rather than vouch for what was tampered with."""
    if last := deque(StoredChain(chain_key).unsigned_events(LARGEST_PASS), maxlen=1):
        keep_checkpoint(chain_key, last[0]["sequence"], last[0]["hash"], key)


def keep_checkpoint(chain_key: str, length: int, head: str, key: Ed25519PrivateKey) -> None:
    """For a caller that has just followed the chain up to this event."""
    now = clock.now()
    signed = statements.Checkpoint.sign(
        key, chain=chain_key, length=length, head=head, signed_at=spell(now)
    )
    row = Checkpoint(
        chain_id=chain_key,
        length=length,
        head=head,
        signed_at=now,
        public_key=signed.public_key,
        signature=signed.signature,
    )
    Checkpoint.objects.bulk_create([row], ignore_conflicts=True)
    witness = Witness(chain_key)
    if (earlier := witness.recall()) is None or earlier.length < length:
        witness.remember(signed)


def introduce(key: Ed25519PrivateKey) -> None:
    """Note a key's first use in the system chain."""
    mark = fingerprint(public_half(key))
    noted = Event.objects.filter(action=actions.KEY_INTRODUCED.code, data__fingerprint=mark)
    if noted.exists():
        return
    with transaction.atomic():
        Chain.objects.select_for_update(no_key=True).get_or_create(key=SYSTEM_CHAIN)
        if not noted.exists():
            log_system(None, actions.KEY_INTRODUCED, fingerprint=mark)
