import uuid
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from audit import services as audit
from audit.models import Event
from instructions.models import Instruction, Signature
from tests.support.api import created, ok, problem
from tests.support.import_pages import as_csv, payments


def upload(client, fund, rows):
    file = SimpleUploadedFile("payments.csv", as_csv(fund.code, rows))
    return created(client.call("post", "imports/", {"file": file}))


def bulk(client, name, rows, **changes):
    rows = [each if isinstance(each, dict) else vars(each) for each in rows]
    named = [{"id": str(each["id"]), "digest": each["digest"]} for each in rows]
    if name == "record-payment":
        named = [each | {"bank_reference": f"B{n}"} for n, each in enumerate(named)]
    total = sum(Decimal(each["amount"]) for each in rows)
    body = {"instructions": named, "count": len(rows), "total": str(total)} | changes
    return client.post(f"instructions/bulk/{name}/", body)


def refusals(response):
    return [each["refusal"] and each["refusal"]["code"] for each in ok(response)["outcomes"]]


def test_a_program_takes_a_file_to_payment_and_nobody_approves_their_own_step(world, api):
    maker = api(world.maker)
    assert maker.get("imports/template/").getvalue().startswith(b"PK")
    faulty = upload(maker, world.fund, payments(1, amount="1.005"))
    assert [(p["row"], p["column"], p["code"]) for p in faulty["problems"]] == [
        (2, "金额*", "invalid_amount")
    ]
    source = upload(maker, world.fund, payments(3))
    assert (source["state"], source["count"], source["total"]) == ("ready", 3, "3003.06")
    problem(maker.post(f"imports/{source['id']}/confirm/", {"digest": "x"}), 409, "stale_digest")
    ok(maker.post(f"imports/{source['id']}/confirm/", {"digest": source["digest"]}))
    (warning, _alike) = upload(maker, world.fund, payments(3))["warnings"]
    assert (warning["code"], warning["needs_acknowledging"]) == ("repeated_import", True)
    problem(api(world.operator).get(f"imports/{source['id']}/"), 404, "not_found")
    world.draft()
    rows = maker.rows("instructions/", import_id=source["id"])
    brief = maker.rows(f"imports/{source['id']}/rows/", limit=2)
    assert [each.pop("row") for each in brief] == [2, 3, 4]
    assert brief == [{name: each[name] for name in brief[0]} for each in reversed(rows)]

    for person, name, refusal, action in [
        (world.checker, "sign", "wrong_state", None),
        (world.maker, "submit", None, "submitted"),
        (world.maker, "sign", "already_signed", None),
        (world.checker, "sign", None, "signed"),
        (world.operator, "confirm", None, "confirmed"),
        (world.operator, "execute", "same_person", None),
        (world.reviewer, "execute", None, "released"),
        (world.operator, "record-payment", "not_the_executor", None),
        (world.reviewer, "record-payment", None, "payment_recorded"),
    ]:
        logged = Event.objects.filter(pk__gt=Event.objects.latest("pk").pk, actor=person.username)
        assert refusals(bulk(api(person), name, rows)) == [refusal] * 3, name
        expected = f"instruction.{action}" if action else "attempt.refused"
        assert sorted(logged.values_list("action", "subject_name")) == sorted(
            (expected, each["number"]) for each in rows
        )
        world.work()

    assert world.balance().book == Decimal("50000000.00") - Decimal("3003.06")


def test_a_batch_that_is_not_as_stated_is_refused_whole(world, api):
    checker, both = api(world.checker), [world.submitted("100.10"), world.submitted("200.20")]
    unknown = {"id": uuid.uuid4(), "digest": "x", "amount": "1.00"}

    problem(bulk(checker, "sign", both, count=3), 409, "batch_mismatch")
    assert (
        "300.30"
        in problem(bulk(checker, "sign", both, total="300.31"), 409, "batch_mismatch")["detail"]
    )
    problem(bulk(checker, "sign", [*both, both[0]]), 400, "invalid_batch")
    problem(bulk(checker, "sign", [*both, unknown]), 404, "not_found")
    problem(bulk(checker, "sign", [unknown] * 10_001), 400, "max_length")
    assert not Signature.objects.filter(signer=world.checker).exists()

    stale = vars(both[1]) | {"digest": "x"}
    assert refusals(bulk(checker, "sign", [both[0], stale])) == [None, "stale_digest"]


def test_changes_whose_events_cannot_be_written_are_rolled_back(world, api, monkeypatch):
    checker, both = api(world.checker), [world.submitted(), world.submitted()]
    monkeypatch.setattr(audit.rules, "hash_of", lambda event: 1 / 0)

    with pytest.raises(ZeroDivisionError):
        bulk(checker, "sign", both)

    assert {each.state for each in Instruction.objects.all()} == {"signing"}
    assert not Signature.objects.filter(signer=world.checker).exists()
