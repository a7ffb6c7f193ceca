from dataclasses import replace

import pytest

from funds.rules.presets import PRESETS, Preset
from instructions.models import CallBack
from instructions.queries import lookup
from instructions.rules.states import BankOutcome
from instructions.services import declaring, paying
from ledger.queries import entries_of
from ledger.rules import Balance
from tests.support.refusals import refused
from tests.support.steps import (
    confirm,
    execute,
    record_payment,
    reject,
    standing,
    step,
    trail,
)
from tests.support.world import PHONE, STRANGER, seen

pytestmark = pytest.mark.usefixtures("fund_first")

OPENING = 50_000_000


def declare(actor, instruction, outcome, **changes):
    stated = {"evidence": "The bank's log", "bank_reference": "HVPS9"} | changes
    declaring.declare(actor=actor, seen=seen(instruction), outcome=BankOutcome(outcome), **stated)
    return lookup.pending_declarations([instruction.pk])[instruction.pk]


def approve(actor, declaration):
    instruction = seen(declaration.instruction)
    return declaring.approve(actor=actor, seen=instruction, declaration_id=declaration.pk)


def test_one_operator_confirms_and_a_different_one_executes(world):
    instruction = world.judged()
    with refused("not_confirmed"):
        execute(world, instruction)
    for unready in (world.judged(payee=STRANGER), world.received()):
        with refused("wrong_state"):
            confirm(world, unready)

    confirm(world, instruction)
    with refused("wrong_state"):
        step(paying.confirm, world.reviewer, instruction)
    with refused("same_person"):
        step(paying.execute, world.operator, instruction)
    for outsider in (world.maker, world.admin, world.auditor):
        with refused("wrong_role"):
            step(paying.execute, outsider, instruction)

    assert execute(world, instruction).state == "paying"
    for too_late in (execute, reject):
        with refused("wrong_state"):
            too_late(world, instruction)


def test_one_call_to_an_authorized_number_covers_many_instructions(world):
    terms = replace(PRESETS[Preset.STANDARD], portal_signing_is_callback=False)
    instructions = [world.judged(fund=world.add_fund(terms=terms)), world.judged()]
    with refused("callback_required"):
        confirm(world, instructions[0])
    with refused("unauthorized_contact"):
        confirm(world, instructions[0], call=paying.Call("Maker", "13900000000"))

    batch = [seen(each) for each in instructions]
    outcomes = paying.confirm(actor=world.operator, seen=batch, call=paying.Call("Maker", PHONE))

    assert [each.instruction.callback for each in outcomes] == [CallBack.objects.get()] * 2
    assert all(trail(each)[-2:] == ["called_back", "confirmed"] for each in instructions)


def test_the_executor_records_the_reference_and_a_worker_posts_one_debit(world):
    instruction = world.paying("100.00")
    assert world.balance() == Balance(book=OPENING, reserved=100)
    with refused("not_the_executor"):
        record_payment(world.operator, instruction)
    with refused("required"):
        record_payment(world.reviewer, instruction, " ")

    record_payment(world.reviewer, instruction)
    with refused("wrong_state"):
        record_payment(world.reviewer, instruction, "HVPS2")
    with refused("wrong_state"):
        declare(world.operator, instruction, "failed")

    assert world.after_work(instruction).state == "executed"
    assert world.balance() == Balance(book=OPENING - 100)
    postings = entries_of(world.fund).get(source=instruction.pk).postings.all()
    assert {(each.book, each.amount) for each in postings} == {("cash", -100), ("payment", 100)}


def test_silence_raises_one_alarm_and_never_ends_or_repeats_the_payment(world):
    instruction = world.paying("100.00")
    for moment, alarms in [("09:59:59", 0), ("10:00", 1), ("2026-11-20 09:00", 1)]:
        world.move_to(moment)
        assert world.after_work(instruction).state == "paying"
        assert trail(instruction).count("payment_overdue") == alarms

    assert world.after_work(record_payment(world.reviewer, instruction)).state == "executed"
    assert world.balance() == Balance(book=OPENING - 100)


def test_declaring_a_failure_takes_two_operators_and_evidence_and_frees_the_cash(world):
    instruction = world.paying("50000000.00")
    with refused("required"):
        declare(world.reviewer, instruction, "failed", evidence="")
    with refused("wrong_state"):
        declare(world.reviewer, instruction, "returned")

    declaration = declare(world.reviewer, instruction, "failed", bank_reference="")
    with refused("same_person"):
        approve(world.reviewer, declaration)
    with refused("declaration_pending"):
        record_payment(world.reviewer, instruction)
    with refused("declaration_pending"):
        declare(world.operator, instruction, "paid")

    assert standing(approve(world.operator, declaration)) == ("rejected", "payment_failed")
    assert world.balance() == Balance(book=OPENING)
    assert world.judged("50000000.00").state == "verified"


def test_a_declined_declaration_changes_nothing_and_an_approved_one_posts_the_payment(world):
    instruction = world.paying("100.00")
    mistaken = declare(world.operator, instruction, "failed")
    declaring.decline(
        actor=world.reviewer, seen=seen(instruction), declaration_id=mistaken.pk, reason="It went"
    )
    with refused("required"):
        declare(world.operator, instruction, "paid", bank_reference="")

    declaration = declare(world.operator, instruction, "paid", file=world.specimen)
    with refused("wrong_state"):
        approve(world.reviewer, mistaken)
    paid = approve(world.reviewer, declaration)

    assert (paid.state, paid.bank_reference) == ("executed", "HVPS9")
    assert world.balance() == Balance(book=OPENING - 100)


def test_returned_money_is_one_reversing_entry_and_funds_what_was_waiting(world):
    world.fund = world.add_fund("boc", cash="100.00")
    instruction, waiting = world.executed("80.00"), world.judged("90.00")
    with refused("wrong_state"):
        declare(world.operator, instruction, "failed")

    declaration = declare(world.operator, instruction, "returned")

    assert standing(approve(world.reviewer, declaration)) == ("returned", "returned")
    with refused("wrong_state"):
        approve(world.reviewer, declaration)
    entries = entries_of(world.fund).order_by("id").values_list("amount", "balance_after")
    assert list(entries) == [(100, 100), (-80, 20), (80, 100)]
    assert world.after_work(waiting).state == "verified"
