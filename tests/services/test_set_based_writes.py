from datetime import UTC

import pytest
from django.db import IntegrityError, transaction

from audit.models import Event
from audit.rules import matches_hash
from common.db import insert_many
from instructions.models import Instruction, Signature
from instructions.services import drafting
from tests.support.world import at, seen

AWKWARD = 'tab\there, line\r\nbreak, \\N, \\., "quoted", 100% and 𠮷'


def test_any_text_reaches_the_trail_as_it_was_hashed(world):
    reason = AWKWARD.replace("\t", " ")
    drafting.send_back(actor=world.checker, seen=[seen(world.submitted())], reason=reason)

    event = Event.objects.get(action="instruction.sent_back")
    assert event.data["reason"] == reason
    assert matches_hash(event)


def test_rows_added_in_bulk_keep_their_text_and_meet_the_constraints(world):
    signature = world.submitted().signatures.get()
    signature.signing_round, signature.name = 2, AWKWARD

    insert_many([signature])

    assert Signature.objects.get(signing_round=2).name == AWKWARD
    with pytest.raises(IntegrityError, match="one_place_each"), transaction.atomic():
        insert_many([signature])


def test_an_instant_comes_back_to_the_microsecond_in_utc(world):
    world.move_to("14:59:59.999990")

    stored = Instruction.objects.get(pk=world.draft().pk).created_at

    assert (stored, stored.tzinfo) == (at("14:59:59.999990"), UTC)
