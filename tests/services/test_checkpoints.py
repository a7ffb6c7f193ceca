"""What workers sign, and what the database's owner therefore cannot do unseen."""

import shutil
import stat

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.conf import settings

from audit import signing
from audit.evidence.keys import KeyRing, fingerprint, public_half
from audit.models import SYSTEM_CHAIN, Chain, Checkpoint, Event
from audit.services import verify_chain
from portal.alerts import integrity
from tests.support.database import triggers_off
from tests.support.evidence import do_long_jobs, rewrite_history, sign
from tests.support.receivers import told

pytestmark = pytest.mark.usefixtures("fund_first", "ring")


@pytest.fixture
def key(world):
    return world.fund.audit_key


def lengths(chain_key):
    return sorted(Checkpoint.objects.filter(chain=chain_key).values_list("length", flat=True))


def found(chain_key):
    verification = verify_chain(actor=None, chain_key=chain_key)
    return verification.broken_sequence, verification.damage


def delete(model, **criteria):
    with triggers_off(model._meta.db_table):
        model.objects.filter(**criteria).delete()


def forget_what_was_signed():
    shutil.rmtree(settings.DATA_DIR / "last-signed")


def test_each_chain_is_signed_at_its_head_once_for_each_change(world, ring):
    sign()
    sign()
    world.executed()
    sign()

    for chain in Chain.objects.all():
        latest = chain.checkpoints.latest("length").statement
        assert (latest.length, latest.head) == (chain.length, chain.head)
        assert latest.is_authentic
        assert [latest.public_key] == ring.public_keys()
    assert (len(lengths(world.fund.audit_key)), len(lengths(SYSTEM_CHAIN))) == (2, 1)


def test_a_long_backlog_is_signed_in_several_passes(key, monkeypatch):
    monkeypatch.setattr(signing, "LARGEST_PASS", 4)
    sign()
    sign()

    assert lengths(key) == [4, 8]


def test_history_rewritten_with_all_its_hashes_is_found_and_never_signed(world, key):
    sign()
    (signed,) = lengths(key)
    forget_what_was_signed()
    rewrite_history(key, 3, actor="somebody")
    world.executed()

    sign()
    do_long_jobs()

    assert lengths(key) == [signed]
    assert found(key) == (signed, "rewritten")
    assert told(integrity.CHAIN_BROKEN) == ["admin", "admin2", "auditor"]


def test_deleting_the_checkpoints_too_does_not_get_a_rewritten_history_signed(key):
    sign()
    (signed,) = lengths(key)
    rewrite_history(key, 3, actor="somebody")
    delete(Checkpoint, chain=key)

    sign()

    assert lengths(key) == []
    assert found(key) == (signed, "rewritten")


def test_a_chain_wound_back_with_its_head_and_its_checkpoints_is_found(world, key):
    sign()
    before = Chain.objects.get(key=key)
    world.executed()
    sign()
    delete(Event, chain=key, sequence__gt=before.length)
    delete(Checkpoint, chain=key, length__gt=before.length)
    with triggers_off(Chain._meta.db_table):
        before.save()

    assert found(key) == (before.length + 1, "missing")


def test_a_checkpoint_by_a_strangers_key_counts_for_nothing(world, key):
    chain = Chain.objects.get(key=key)
    signing.keep_checkpoint(key, chain.length, chain.head, Ed25519PrivateKey.generate())
    forget_what_was_signed()
    world.executed()

    sign()

    assert lengths(key) == [chain.length]
    assert found(key) == (chain.length, "forged")


def test_a_checkpoint_changed_to_fit_a_rewritten_history_counts_for_nothing(key):
    sign()
    forget_what_was_signed()
    rewrite_history(key, 3, actor="somebody")
    with triggers_off(Checkpoint._meta.db_table):
        Checkpoint.objects.filter(chain=key).update(head=Chain.objects.get(key=key).head)

    assert found(key) == (*lengths(key), "forged")


def test_after_a_rotation_the_old_signatures_stand_and_the_new_key_is_noted(world, key, ring):
    sign()
    ring.rotate()
    world.executed()
    sign()

    signers = Checkpoint.objects.filter(chain=key).order_by("length")
    assert [each.public_key for each in signers] == ring.public_keys()
    noted = Event.objects.filter(action="chain.key_introduced").order_by("id")
    assert [each.data["fingerprint"] for each in noted] == [*map(fingerprint, ring.public_keys())]
    assert found(key) == (None, "")
    assert stat.S_IMODE(ring.signing_file.stat().st_mode) == 0o600


def test_hosts_with_keys_of_their_own_carry_on_from_each_other(
    world, key, ring, settings, tmp_path, monkeypatch
):
    sign()
    settings.DATA_DIR = tmp_path / "second host"
    monkeypatch.setenv("TUOGUAN_AUDIT_KEY_FILE", str(tmp_path / "second.pem"))
    monkeypatch.setenv("TUOGUAN_AUDIT_PUBLIC_KEYS_FILE", str(ring.public_file))
    second = KeyRing.of(settings.DATA_DIR)
    second.create()
    world.executed()

    sign()

    latest = Checkpoint.objects.filter(chain=key).latest("length")
    assert latest.public_key == public_half(second.signing_key()) != ring.public_keys()[0]
    assert found(key) == (None, "")


@pytest.mark.parametrize("content", [None, b"not a key"])
def test_a_worker_without_its_key_says_so_once_a_day(world, ring, content):
    ring.signing_file.unlink()
    if content:
        ring.signing_file.write_bytes(content)

    sign()
    world.move_to("11:00")
    sign()

    assert not Checkpoint.objects.exists()
    assert told(integrity.NOT_SIGNING) == ["admin", "admin2", "auditor"]
