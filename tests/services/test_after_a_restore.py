from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import DatabaseError, transaction

from audit.models import Event
from banking import tasks
from banking.models import PaymentFile
from banking.services import filing
from common import clock
from instructions.models import Instruction
from instructions.rules.states import BankOutcome
from instructions.services import paying, revoking
from instructions.services.steps import only
from ledger.refusals import CANNOT_COVER
from portal.evidence.agreement import disagreements
from recovery.queries import Checklist
from recovery.rules import issued_after_restore
from recovery.services import finding, resuming
from tests.support.rail import Bank, oddities, states
from tests.support.recovery import find_paid, record, restored, resume, stating
from tests.support.refusals import refused
from tests.support.world import STRANGER, codes, seen

CASH = Decimal("50000000.00")


@pytest.fixture
def bank(world, settings, tmp_path):
    return Bank(world, settings, tmp_path)


def pay(world, instruction):
    paying.confirm(actor=world.operator, seen=[seen(instruction)])
    return only(paying.execute(actor=world.reviewer, seen=[seen(instruction)]))


def test_nothing_is_executed_until_two_operators_have_reconciled_and_resumed(world):
    instruction, pause = world.confirmed(), restored(world)

    with refused("payments_paused"):
        pay(world, instruction)
    with refused("not_reconciled"):
        resuming.resume(**stating(pause, world.reviewer))
    resuming.reconcile(**stating(pause, world.operator))
    with refused("payments_paused"):
        pay(world, instruction)
    with refused("same_person"):
        resuming.resume(**stating(pause, world.operator))
    resuming.resume(**stating(pause, world.reviewer))

    assert pay(world, instruction).state == "paying"
    trail = Event.objects.filter(chain=world.fund.audit_key, action__startswith="payments.")
    assert [(each.action, each.actor) for each in trail.order_by("id")] == [
        ("payments.paused", ""),
        ("payments.reconciled", "operator"),
        ("payments.resumed", "reviewer"),
    ]
    with refused("wrong_state"):
        resuming.reconcile(**stating(pause, world.operator))


def test_the_database_itself_starts_no_payment_during_a_pause(world):
    instruction, _pause = world.judged(), restored(world)
    operators = {"confirmed_by": world.operator, "released_by": world.reviewer}

    with pytest.raises(DatabaseError, match="paused"), transaction.atomic():
        Instruction.objects.filter(pk=instruction.pk).update(state="paying", **operators)


def test_the_nightly_check_expects_voided_confirmations_and_found_payments(world):
    _voided, paid_since = world.confirmed(), world.judged()

    find_paid(world, restored(world), paid_since)

    assert Instruction.objects.get(pk=paid_since.pk).state == "executed"
    assert list(disagreements(world.fund)) == []


def test_each_fund_is_resumed_by_itself(world):
    _first, other = world.fund, world.add_fund()
    resume(world, restored(world))

    assert world.paying().state == "paying"
    with refused("payments_paused"):
        world.paying(fund=other)


@pytest.mark.parametrize("person", ["maker", "auditor", "admin"])
def test_only_operators_reconcile(world, person):
    with refused("wrong_role"):
        resuming.reconcile(**stating(restored(world), getattr(world, person)))


def test_books_that_differ_from_the_bank_by_a_fen_are_not_reconciled(world):
    pause = restored(world)

    for difference in (Decimal("0.01"), Decimal("-0.01")):
        with refused("not_reconciled"):
            resuming.reconcile(**stating(pause, world.operator, difference))
    with refused("balances_incomplete"):
        resuming.reconcile(**stating(pause, world.operator) | {"balances": {}})
    resuming.reconcile(**stating(pause, world.operator))
    with refused("not_reconciled"):
        resuming.resume(**stating(pause, world.reviewer, Decimal("-0.01")))


def test_books_that_have_moved_must_be_reconciled_again(world):
    pause = restored(world)
    resuming.reconcile(**stating(pause, world.operator))
    world.move_cash("5.00")

    with refused("not_reconciled"):
        resuming.resume(**stating(pause, world.reviewer))


def test_a_released_instruction_goes_in_no_file_even_after_the_pause(world, bank):
    (instruction,), pause = bank.released(), restored(world)

    tasks.send_payments()
    resume(world, pause)
    tasks.send_payments()

    assert bank.collect() == []
    assert states(instruction) == ["verified"]
    assert (instruction.confirmed_by, instruction.released_by) == (None, None)


def test_a_file_that_the_backup_shows_as_unsent_is_never_sent(world, bank):
    (instruction,) = bank.released()
    filing.file_payments(fund_id=world.fund.pk)
    pause = restored(world)

    tasks.send_payments()
    with refused("not_reconciled"):
        resuming.reconcile(**stating(pause, world.operator))
    bank.declare(instruction, BankOutcome.PAID)
    resume(world, pause)
    tasks.send_payments()

    assert bank.collect() == []
    assert (PaymentFile.objects.get().state, oddities()) == ("in_doubt", ["in_doubt"])
    assert states(instruction) == ["executed"]


def test_a_payment_found_at_the_bank_is_posted_once_and_never_sent(world, bank):
    (released,), held = bank.released(amount="100.00"), world.judged("20.00", payee=STRANGER)
    pause = restored(world)
    unjudged = world.received("3.00")

    find_paid(world, pause, released, held, unjudged)
    resume(world, pause)
    tasks.send_payments()

    assert states(released, held, unjudged) == ["executed"] * 3
    assert (held.bank_reference, codes(held)) == (f"BANK-{held.number}", [])
    assert (world.balance().book, world.balance().reserved) == (CASH - 123, 0)
    assert bank.collect() == []
    assert codes(world.judged("100.00")) == ["suspected_duplicate"]


def test_a_found_payment_counts_only_once_another_operator_approves_it(world):
    instruction, pause = world.judged(), restored(world)
    decision = {"pause_id": pause.pk, "payment_ids": record(world, pause, instruction)}

    with refused("wrong_state"):
        record(world, pause, instruction)
    with refused("same_person"):
        finding.approve(actor=world.operator, **decision)
    with refused("not_reconciled"):
        resuming.reconcile(**stating(pause, world.operator))
    finding.decline(actor=world.reviewer, reason="Another fund's debit", **decision)
    with refused("wrong_state"):
        finding.approve(actor=world.reviewer, **decision)

    assert (states(instruction), world.balance().book) == (["verified"], CASH)
    assert list(Checklist(pause).unpaid) == [instruction]


def test_only_an_unpaid_instruction_of_the_fund_can_be_found_paid(world):
    unsigned, paid = world.submitted(), world.executed()
    elsewhere = world.judged(fund=world.add_fund())
    pause = restored(world)

    for instruction, code in [
        (unsigned, "wrong_state"),
        (paid, "wrong_state"),
        (elsewhere, "not_found"),
    ]:
        with refused(code):
            record(world, pause, instruction)


def test_money_that_has_left_takes_the_cash_reserved_for_others(world):
    reserved, short = world.judged("40000000.00"), world.judged("30000000.00")

    find_paid(world, restored(world), short)
    world.work()

    assert states(short, reserved) == ["executed", "held"]
    assert world.balance().available == Decimal("20000000.00")


def test_a_found_payment_cannot_overdraw_the_account(world):
    instruction, pause = world.judged("50000000.01"), restored(world)
    ids = record(world, pause, instruction)

    with refused(CANNOT_COVER.code):
        finding.approve(actor=world.reviewer, pause_id=pause.pk, payment_ids=ids)

    assert (states(instruction), world.balance().book) == (["held"], CASH)


def test_a_revocation_of_what_was_found_paid_lapses(world):
    instruction = world.judged()
    revoking.revoke(actor=world.maker, seen=seen(instruction), reason="Wrong amount")

    find_paid(world, restored(world), instruction)

    assert instruction.revocations.get().state == "lapsed"


def test_nothing_expires_while_the_bank_may_have_paid_it(world):
    paid, unpaid = world.judged(), world.judged()
    world.move_to(clock.now() + timedelta(days=1))
    pause = restored(world)

    world.work()
    assert states(paid, unpaid) == ["verified", "verified"]
    find_paid(world, pause, paid)
    resume(world, pause)

    assert states(paid, unpaid) == ["executed", "rejected"]


def test_numbers_and_message_ids_of_lost_work_are_never_given_out_again(world, bank):
    """Each rolled-back block is work that is lost when the same backup is restored again."""
    given = []
    for restores_first in (False, True, True):
        with transaction.atomic():
            if restores_first:
                resume(world, restored(world))
            file, instruction = bank.sent()
            given += [file.name, file.message_id, instruction.number]
            transaction.set_rollback(True)
        world.move_to(clock.now() + timedelta(minutes=5))

    assert len(set(given)) == 9


def test_numbers_leap_even_if_the_clock_is_behind(traveller):
    assert issued_after_restore(900_000_000, clock.now()) == 901_000_000


def test_a_backup_taken_during_a_pause_keeps_the_earlier_gap_and_is_reconciled_afresh(world):
    first = restored(world)
    resuming.reconcile(**stating(first, world.operator))
    world.move_to("11:00")

    again = restored(world)

    assert (again.pk, again.backup_at, again.reconciled_by) == (first.pk, first.backup_at, None)
