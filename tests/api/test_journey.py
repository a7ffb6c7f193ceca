"""The routes that outside programs are written against, on an ordinary day."""

from decimal import Decimal

import pytest

from instructions.models import Instruction
from tests.support.api import created, instruction_body, ok, problem
from tests.support.shared import shared_rows
from tests.support.world import STRANGER, TODAY, codes


def reasons(shown):
    return [reason["code"] for reason in shown["reasons"]]


def test_a_program_takes_an_instruction_from_draft_to_executed(world, api):
    body = instruction_body(world.fund, amount="51356.21", arrive_by="14:00", reference="OMS-7")
    maker, balance = api(world.maker), f"funds/{world.fund.code}/balance/"

    draft = created(maker.post("instructions/", body))
    assert {name: draft[name] for name in body} == body
    assert (draft["state"], draft["channel"], draft["received_at"]) == ("draft", "api", None)
    assert draft["amount_in_words"].endswith("伍万壹仟叁佰伍拾陆元贰角壹分")
    cutoff = "2026-11-16T10:30:00+08:00"
    assert draft["timing"] == {"verdict": "on_time", "target": cutoff, "cutoff": cutoff}
    assert draft["reasons"] == draft["warnings"] == []

    assert ok(maker.step(draft, "submit"))["state"] == "signing"
    received = ok(api(world.checker).step(draft, "sign"))
    assert received["received_at"] == received["deemed_received_at"] == "2026-11-16T09:30:00+08:00"
    world.work()
    assert ok(maker.get(balance)) == {
        "book": "50000000.00",
        "frozen": "0.00",
        "reserved": "51356.21",
        "available": "49948643.79",
    }

    assert ok(api(world.operator).step(draft, "confirm"))["state"] == "verified"
    assert ok(api(world.reviewer).step(draft, "execute"))["state"] == "paying"
    ok(api(world.reviewer).step(draft, "record-payment", bank_reference="HVPS0001"))
    world.work()

    assert ok(maker.get(f"instructions/{draft['id']}/"))["state"] == "executed"
    assert ok(maker.get(balance))["book"] == "49948643.79"
    trail = api(world.auditor).rows(f"instructions/{draft['id']}/events/", limit=4)
    assert [event["action"].removeprefix("instruction.") for event in trail] == [
        *["drafted", "submitted", "signed", "received", "verified", "reserved"],
        *["confirmed", "released", "payment_recorded", "executed"],
    ]


def test_a_repeated_key_gets_the_first_draft_even_after_its_payment_date(world, api):
    body, maker = instruction_body(world.fund), api(world.maker)
    first = created(maker.post("instructions/", body, key="k1"))
    world.move_to("2026-11-18 09:00")

    assert created(maker.post("instructions/", body, key="k1"))["id"] == first["id"]
    changed = body | {"amount": "1.00"}
    problem(maker.post("instructions/", changed, key="k1"), 409, "idempotency_conflict")
    problem(maker.post("instructions/", body), 400, "date_in_past")
    assert Instruction.objects.count() == 1


def test_optional_fields_may_be_null(world, api):
    optional = ["account", "arrive_by", "remark", "priority", "reference", "amount_in_words"]
    optional += ["fee_type", "fee_month", "share_class", "trade_number", "attachments"]
    optional += ["counterparty", "trade_date", "deposit_type", "maturity_date"]
    body = instruction_body(world.fund, **dict.fromkeys(optional))

    draft = created(api(world.maker).post("instructions/", body))

    assert draft["account"] == world.fund.accounts.get().number
    assert (draft["remark"], draft["priority"], draft["attachments"]) == ("", None, [])


def test_a_wrong_check_digit_warns_and_does_not_refuse(world, api):
    body = instruction_body(world.fund, payee_bank_code="102100099997")

    (warning,) = created(api(world.maker).post("instructions/", body))["warnings"]

    assert warning["code"] == "bank_code_check_digit"
    assert "102100099997" in warning["message"]


def test_capital_words_that_are_given_must_spell_the_amount(world, api):
    body = instruction_body(world.fund, amount_in_words="人民币壹佰贰拾伍万元整")

    created(api(world.maker).post("instructions/", body))
    wrong = body | {"amount": "1250000.01"}
    problem(api(world.maker).post("instructions/", wrong), 400, "words_disagree")


def test_each_step_takes_its_own_person_state_and_digest(world, api):
    instruction = world.submitted()
    operator = api(world.operator)

    problem(api(world.maker).step(instruction, "sign"), 409, "already_signed")
    problem(api(world.approver).step(instruction, "sign"), 403, "no_authority")
    problem(api(world.checker).step(instruction, "sign", digest="0" * 64), 409, "stale_digest")
    problem(operator.step(instruction, "confirm"), 404, "not_found")
    ok(api(world.checker).step(instruction, "sign"))
    problem(operator.step(instruction, "confirm"), 409, "wrong_state")
    world.work()
    problem(operator.step(instruction, "execute"), 409, "not_confirmed")
    ok(operator.step(instruction, "confirm"))
    problem(operator.step(instruction, "execute"), 403, "same_person")
    ok(api(world.reviewer).step(instruction, "execute"))
    problem(api(world.reviewer).step(instruction, "execute"), 409, "wrong_state")
    not_mine = operator.step(instruction, "record-payment", bank_reference="X")
    problem(not_mine, 403, "not_the_executor")
    too_late = api(world.maker).step(instruction, "revoke", reason="Wrong payee")
    problem(too_late, 409, "too_late_to_revoke")


def test_a_hold_names_its_reasons_and_is_accepted_or_rejected(world, api):
    first, second = (world.judged(payee=STRANGER) for _each in range(2))
    operator = api(world.operator)
    held = ok(operator.get(f"instructions/{first.pk}/"))
    assert (held["state"], reasons(held)) == ("held", ["unregistered_payee"])

    problem(operator.step(held, "accept", reason=" "), 400, "blank")
    problem(operator.step(held, "accept", reason="OK", reasons_digest="0"), 409, "stale_digest")
    accepted = operator.step(held, "accept", reason="OK", reasons_digest=held["reasons_digest"])
    assert ok(accepted)["state"] == "verified"
    rejected = ok(operator.step(second, "reject", reason="Unknown payee"))
    assert rejected["reasons"] == [
        {"code": "rejected_by_custodian", "message": "The custodian rejected it: Unknown payee"}
    ]


def test_a_shortfall_is_cured_by_a_receipt_and_the_managers_word(world, api):
    fund = world.add_fund(cash="100.00")
    short = world.judged("180.00", fund=fund)
    assert codes(short) == ["insufficient_funds"]
    problem(api(world.operator).step(short, "accept", reason="Please"), 409, "cannot_accept")

    body = {"fund": fund.code, "amount": "80.00", "reference": "R1"}
    receipt = created(api(world.operator).post("receipts/", body))
    ok(api(world.reviewer).post(f"receipts/{receipt['id']}/approve/"))
    world.work()
    world.move_to("11:00")
    kept = ok(api(world.maker).step(short, "keep"))

    assert (kept["state"], kept["deemed_received_at"]) == ("verified", "2026-11-16T11:00:00+08:00")
    assert world.balance(fund).available == Decimal(0)


@pytest.mark.parametrize(
    ("moment", "verdict"),
    [("14:59:59", "on_time"), ("15:00:00", "on_time"), ("15:00:01", "past_cutoff")],
)
def test_the_preview_the_draft_and_the_worker_agree_at_the_cutoff(world, api, moment, verdict):
    maker, asked = api(world.maker), {"fund": world.fund.code, "kind": "investment"}
    world.move_to(moment)

    preview = ok(maker.get("timing/", **asked, payment_date=TODAY))
    draft, judged = (
        ok(maker.get(f"instructions/{each.pk}/")) for each in (world.draft(), world.judged())
    )

    assert preview["verdict"] == verdict
    assert draft["timing"] == judged["timing"] == preview
    assert reasons(judged) == ([] if verdict == "on_time" else ["past_cutoff"])


def test_the_preview_gives_every_shared_timing_case(world, api):
    rows = shared_rows("cases/timing.csv")
    presets = {row["preset"] for row in rows}
    funds = {preset: world.add_fund(preset, cash="0", notice=False) for preset in presets}

    for row in rows:
        asked = {name: row[name] for name in ("kind", "payment_date", "arrive_by", "received_at")}
        answer = ok(api(world.maker).get("timing/", fund=funds[row["preset"]].code, **asked))
        assert answer == {name: row[name] for name in ("verdict", "target", "cutoff")}, row


def test_the_preview_reads_any_offset_and_refuses_days_that_are_not_known_to_work(world, api):
    maker, route = api(world.maker), f"timing/?fund={world.fund.code}&kind=other&payment_date="

    for instant in ("07:00:01Z", "15:00:01+08:00", "15:00:01%2B08:00", "15:00:01"):
        answer = ok(maker.get(f"{route}{TODAY}&received_at={TODAY}T{instant}"))
        assert answer["verdict"] == "past_cutoff"
    assert (
        "2026-11-23" in problem(maker.get(f"{route}2026-11-21"), 400, "not_working_day")["detail"]
    )
    problem(maker.get(f"{route}2031-03-03"), 400, "calendar_unknown")
    problem(maker.get(f"{route}{TODAY}&arrive_by=18:00"), 400, "invalid_arrival_time")
    problem(maker.get(f"{route}{TODAY}&arriveby=10:00"), 400, "unknown_field")
