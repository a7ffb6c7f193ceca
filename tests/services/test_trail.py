from datetime import timedelta
from uuid import uuid4

import pytest
from django.db import connection
from django.db.models import F
from django.test.utils import CaptureQueriesContext
from django.utils import translation

from audit import rules
from audit import services as audit
from audit.models import SYSTEM_CHAIN, Event
from instructions.models import Instruction, Signature
from instructions.services import drafting, holds, paying, review, signing
from instructions.services.steps import LARGEST_BATCH, Seen, only
from tests.support.database import triggers_off
from tests.support.refusals import refused
from tests.support.steps import inspect, key_paper, last_event, revoke, sign, trail
from tests.support.world import STRANGER, seen

pytestmark = pytest.mark.usefixtures("fund_first")


def drafts(world, count, **changes):
    contents = [world.content(**changes) for _ in range(count)]
    made = drafting.create_drafts(actor=world.maker, fund_code=world.fund.code, contents=contents)
    return [seen(each) for each in made]


def test_a_refused_attempt_stays_in_the_trail_after_its_rollback(world):
    instruction = world.submitted()
    with refused("already_signed"):
        sign(world.maker, instruction)
    with refused("required"):
        drafting.edit(
            actor=world.checker, seen=seen(instruction), content=world.content(purpose="")
        )

    assert trail(instruction) == ["drafted", "submitted", "attempt.refused", "attempt.refused"]
    event = last_event(world.fund.audit_key)
    assert (event.actor, event.title) == ("checker", "Attempt refused · Edit instruction")
    assert event.details == ["This must be filled in."]
    assert world.after_work(instruction).state == "signing"


def test_an_attempt_on_another_firms_record_goes_to_the_system_chain_alone(world):
    instruction, outsider = world.submitted(), world.other_maker
    head = last_event(world.fund.audit_key)

    for target in (seen(instruction), Seen(uuid4(), "")):
        with refused("not_found"):
            only(signing.sign(actor=outsider, seen=[target]))
        assert last_event(SYSTEM_CHAIN).data["reasons"][0]["figures"]["ids"] == [str(target.id)]
    with refused("not_found"):
        drafting.create_draft(actor=outsider, fund_code=world.fund.code, content=world.content())

    assert last_event(SYSTEM_CHAIN).data["attempt"] == "instruction.drafted"
    assert last_event(world.fund.audit_key) == head


def test_a_batch_writes_an_event_for_every_change_or_nothing_at_all(world, monkeypatch):
    batch = drafts(world, 5)
    with monkeypatch.context() as patch:
        patch.setattr(rules, "hash_of", lambda event: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            signing.submit(actor=world.maker, seen=batch)
    assert not Signature.objects.exists()
    assert not Instruction.objects.exclude(state="draft").exists()

    signing.submit(actor=world.maker, seen=batch)

    subjects = Event.objects.filter(action="instruction.submitted").values_list("subject")
    assert sorted(subjects) == sorted((f"instruction:{each.id}",) for each in batch)


def test_a_batch_has_a_limit(world):
    for size in (0, LARGEST_BATCH + 1):
        with refused("invalid_batch"):
            signing.sign(actor=world.checker, seen=[Seen(uuid4(), "")] * size)


def test_queries_do_not_grow_with_the_batch(world):
    def counts(size):
        found = {}

        def measure(name, service, **arguments):
            with CaptureQueriesContext(connection) as queries:
                result = service(**arguments)
            found[name] = len(queries)
            return result

        batch = measure("draft", drafts, world=world, count=size, payee=STRANGER)
        by_operator = {"actor": world.operator, "seen": batch}
        by_reviewer = {"actor": world.reviewer, "seen": batch}
        references = {"bank_references": {each.id: "HVPS1" for each in batch}}
        measure("submit", signing.submit, actor=world.maker, seen=batch)
        measure("sign twice", signing.sign, actor=world.maker, seen=batch)
        measure("sign", signing.sign, actor=world.checker, seen=batch)
        measure("judge", review.review_fund, fund_id=world.fund.pk)
        measure("accept", holds.accept, **by_operator, reason="Known payee")
        measure("confirm", paying.confirm, **by_operator)
        measure("confirm twice", paying.confirm, **by_operator)
        measure("execute", paying.execute, **by_reviewer)
        measure("record another's", paying.record_payment, **by_operator, **references)
        measure("record", paying.record_payment, **by_reviewer, **references)
        measure("post", review.review_fund, fund_id=world.fund.pk)
        return found

    assert counts(25) == counts(2)
    assert Instruction.objects.filter(state="executed").count() == 27


@pytest.mark.parametrize("language", ["en", "zh-hans"])
def test_every_event_reads_as_whole_sentences(world, language):
    world.executed()
    revoke(world.maker, world.judged("60000000.00", payee=STRANGER))
    inspect(world.reviewer, world.after_work(key_paper(world)))
    world.after_work(key_paper(world, words_on_paper="壹元整"))
    world.move_cash("50.00", kind="freeze")

    with translation.override(language):
        lines = [line for event in Event.objects.all() for line in (event.title, *event.details)]

    assert [line for line in lines if not line or "%(" in line or "{" in line] == []


def test_any_tampering_with_a_chain_is_found_at_its_first_event(world):
    world.move_to("09:30:00.123456")
    world.executed()
    key = world.fund.audit_key
    events, length = Event.objects.filter(chain=key), last_event(key).sequence

    def found():
        verification = audit.verify_chain(actor=world.auditor, chain_key=key)
        return verification.broken_sequence, verification.damage

    def forge(sequence):
        event = events.get(sequence=sequence)
        event.actor = "somebody"
        event.hash = rules.hash_of(event)
        event.save()

    assert found() == (None, "")
    # Each does its damage earlier in the chain than the one before.
    for tamper, expected in [
        (lambda: forge(length), (length, "altered")),
        (lambda: events.filter(sequence=length).delete(), (length, "missing")),
        (lambda: forge(9), (10, "unlinked")),
        (lambda: events.filter(sequence=8).delete(), (8, "missing")),
        (lambda: events.filter(sequence=6).update(data={"amount": "1.00"}), (6, "altered")),
        (lambda: events.filter(sequence=4).update(at=F("at") + timedelta(0, 0, 1)), (4, "altered")),
        (lambda: events.filter(sequence=2).update(actor_name="Somebody"), (2, "altered")),
    ]:
        with triggers_off(Event._meta.db_table):
            tamper()
        assert found() == expected
    assert last_event(SYSTEM_CHAIN).action == "chain.broken"


def test_events_written_in_several_lots_make_one_unbroken_chain(world, monkeypatch):
    monkeypatch.setattr(audit, "_EVENTS_AT_A_TIME", 2)
    drafts(world, 5)

    assert Event.objects.filter(action="instruction.drafted").count() == 5
    assert audit.verify_chain(actor=None, chain_key=world.fund.audit_key).damage == ""
