"""From release to the outgoing folder: each payment in one file, each file at most once."""

from datetime import timedelta

import pytest
from django.db import DatabaseError, connection, transaction

from banking import folders, tasks
from banking.models import FiledPayment, PaymentFile
from banking.services import delivering, filing
from common import clock
from common.xml import read_message
from funds.rules.vocabulary import Rail
from funds.services.work import lock_fund
from instructions.rules.states import BankOutcome
from instructions.services import declaring, paying, revoking
from instructions.services.rails import set_rail
from ledger.rules import RequestKind
from notifications.models import Notification
from portal.alerts import reminders
from tests.support import steps
from tests.support.rail import Bank, oddities, says, states
from tests.support.refusals import refused
from tests.support.steps import TOMORROW
from tests.support.world import seen
from tests.unit.files.samples import validate


@pytest.fixture
def bank(world, settings, tmp_path):
    return Bank(world, settings, tmp_path)


class Crash(BaseException):
    """Nothing in the portal catches it, as nothing catches a killed process."""


def numbers_in(content):
    message = read_message(content, "CstmrCdtTrfInitn", "pain.001")
    return message.texts("PmtInf/CdtTrfTxInf/PmtId/EndToEndId")


def later(world):
    world.move_to(clock.now() + delivering.CLAIM_LASTS)
    tasks.send_payments()


def test_a_release_waits_for_its_date_and_then_goes_in_exactly_one_file(world, bank):
    (instruction,) = bank.released(payment_date=TOMORROW)
    tasks.send_payments()
    assert (states(instruction), bank.collect()) == (["verified"], [])
    with refused("wrong_state"):
        steps.execute(world, instruction)

    world.move_to("2026-11-17 09:00")
    tasks.send_payments()
    tasks.send_payments()

    file = PaymentFile.objects.get()
    assert (states(instruction), file.state) == (["paying"], "delivered")
    assert bank.collect() == [bytes(file.document.content)]
    assert numbers_in(bank.collected[0]) == [instruction.number]
    assert world.balance().reserved == instruction.amount == file.total
    with refused("too_late_to_revoke"):
        steps.revoke(world.maker, instruction)
    with refused("wrong_rail"):
        steps.record_payment(world.reviewer, instruction)


def test_any_hold_voids_the_release_even_one_found_at_the_last_check(world, bank):
    (revoked,) = bank.released()
    (short,) = bank.released(payment_date=TOMORROW)
    steps.revoke(world.maker, revoked)
    revoking.withdraw(actor=world.maker, seen=seen(revoked), reason="By mistake")
    tasks.send_payments()
    assert (states(revoked), revoked.released_at, revoked.confirmed_at) == (
        ["verified"],
        None,
        None,
    )

    steps.reject(world, revoked)
    world.move_cash("50000000.00", kind=RequestKind.FREEZE)
    world.move_to("2026-11-17 09:00")
    tasks.send_payments()

    assert (states(short), short.released_by, bank.collect()) == (["held"], None, [])
    assert steps.trail(short)[-2:] == ["held", "release_voided"]


def test_a_release_that_missed_its_day_expires_rather_than_goes_late(world, bank):
    (instruction,) = bank.released()
    world.move_to("2026-11-17 00:00")
    tasks.send_payments()
    assert (states(instruction), bank.collect()) == (["rejected"], [])


def test_what_reaches_the_bank_is_valid_against_the_published_schema(bank):
    bank.released(2, remark="<甲> & 乙")
    tasks.send_payments()
    (content,) = bank.collect()
    validate(content, "pain.001.001.09")


def test_files_are_bounded_and_the_rest_follow(bank, monkeypatch):
    monkeypatch.setattr(filing, "LARGEST_FILE", 2)
    numbers = [each.number for each in bank.released(3)]
    for _ in range(3):
        tasks.send_payments()
    assert sorted(map(numbers_in, bank.collect())) == [numbers[:2], numbers[2:]]


def test_the_rail_changes_only_while_nothing_is_under_way(world, bank):
    def to_book(actor):
        set_rail(actor=actor, fund_code=world.fund.code, rail=Rail.BOOK, reason="Gateway down")

    with refused("wrong_rail"):  # the page that the operator read said to pay by hand
        steps.step(paying.execute, world.reviewer, world.confirmed(), rail=Rail.BOOK)
    bank.released()
    for _ in ("released", "paying"):
        with refused("rail_in_use"):
            to_book(world.admin)
        tasks.send_payments()
    bank.answer(PaymentFile.objects.get(), group=says("ACSC"))
    with refused("wrong_role"):
        to_book(world.operator)
    to_book(world.admin)
    assert world.paying().state == "paying"


def test_the_database_itself_demands_exactly_one_file_sent_at_most_once(world, bank):
    file, filed = bank.sent()
    bank.released()

    def start_without_a_file():
        with lock_fund(world.fund.pk) as work:
            paying.start_released(work, most=1)
        connection.check_constraints()

    for forbidden, message in [
        (start_without_a_file, "in no payment file"),
        (lambda: FiledPayment.objects.create(instruction=filed, file=file), "duplicate key"),
        (lambda: PaymentFile.objects.update(state="stored"), "Invalid transition"),
    ]:
        with pytest.raises(DatabaseError, match=message), transaction.atomic():
            forbidden()


def test_no_crash_pays_twice(world, bank, monkeypatch):
    points = [
        # Where, whether after that step, whether the bank collects at once; copies, state.
        (filing, "_store", True, False, 1, "delivered"),
        (folders, "stage", False, False, 1, "delivered"),
        (folders, "stage", True, False, 1, "delivered"),
        (delivering, "_claim", True, False, 0, "in_doubt"),
        (folders, "publish", True, False, 1, "delivered"),
        (folders, "publish", True, True, 1, "in_doubt"),
        (delivering, "mark_delivered", True, True, 1, "in_doubt"),
        (folders, "discard_staged", False, True, 1, "delivered"),
    ]
    for module, name, after, collects, copies, state in points:
        (instruction,) = bank.released()

        real = getattr(module, name)

        def crash(*args, real=real, after=after):
            if after:
                real(*args)
            raise Crash

        with monkeypatch.context() as patch, pytest.raises(Crash):  # noqa: PT012
            patch.setattr(module, name, crash)
            patch.setattr("pathlib.Path.unlink", lambda *_, **__: None)  # the dead do not tidy up
            tasks.send_payments()
        if collects:
            bank.collect()
        later(world)
        bank.collect()
        later(world)

        file = PaymentFile.objects.get(payments__instruction=instruction)
        found = [each for each in bank.collect() if instruction.number in numbers_in(each)]
        assert (len(found), file.state) == (copies, state), name
        assert file.incidents.count() == (state == "in_doubt")
        assert states(instruction) == ["paying"]
    assert not list((folders.outgoing() / ".staging").iterdir())


def test_a_worker_that_stalls_past_its_claim_cannot_deliver(world, bank, monkeypatch):
    bank.released()
    publish = folders.publish

    def stall(*args):
        tasks.send_payments()
        assert oddities() == []  # a fresh claim is left alone
        later(world)
        publish(*args)

    monkeypatch.setattr(folders, "publish", stall)
    tasks.send_payments()
    assert (bank.collect(), oddities()) == ([], ["in_doubt"])


def test_an_answer_ends_the_doubt_about_a_delivery(world, bank, monkeypatch):
    def fail_after_renaming(*args, publish=folders.publish):
        publish(*args)
        bank.collect()
        raise OSError

    monkeypatch.setattr(folders, "publish", fail_after_renaming)
    file, instruction = bank.sent()
    assert file.state == "in_doubt"
    bank.answer(file, says("ACSC", instruction))
    assert states(file, instruction) == ["delivered", "executed"]


def test_a_missing_folder_is_retried_but_never_with_a_declared_payment(
    world, bank, settings, tmp_path
):
    share = settings.BANK_OUTGOING_DIR = tmp_path / "share"
    plain, _ = bank.sent()
    disputed, maybe_failed = bank.sent()
    overtaken, failed, _ = bank.sent(2)
    assert (oddities(), share.exists()) == (["undeliverable"] * 3, False)
    waiting = bank.declare(maybe_failed, BankOutcome.FAILED, approved=False)
    bank.declare(failed, BankOutcome.FAILED)

    share.mkdir()
    tasks.send_payments()
    assert states(plain, disputed, overtaken) == ["delivered", "stored", "withheld"]

    declaring.decline(
        actor=world.reviewer, seen=seen(maybe_failed), declaration_id=waiting, reason="Repaired"
    )
    tasks.send_payments()
    assert (len(bank.collect()), oddities()[3:]) == (2, ["withheld"])
    reminders.sweep()
    assert (
        Notification.objects.get(recipient=world.operator, key="bank.exception_raised").count == 4
    )


def test_a_file_that_the_bank_leaves_lying_is_reported_once(world, bank):
    bank.sent()
    bank.collect()
    lying, _ = bank.sent()
    for moment, reports in [("09:39", 0), ("09:40", 1), ("11:00", 1)]:
        world.move_to(moment)
        tasks.send_payments()
        assert (oddities(), lying.incidents.count()) == (["uncollected"] * reports, reports)


def test_silence_counts_from_the_filing_and_only_raises_the_alarm(world, bank):
    (instruction,) = bank.released(payment_date=TOMORROW)
    world.move_to("2026-11-17 09:00")
    tasks.send_payments()
    bank.answer(PaymentFile.objects.get(), group=says("ACCP"))
    assert "payment_overdue" not in steps.trail(instruction)

    for wait in (timedelta(minutes=30), timedelta(days=2)):
        world.move_to(clock.now() + wait)
        world.work()
        tasks.send_payments()
        assert steps.trail(instruction).count("payment_overdue") == 1
    assert (states(instruction), len(bank.collect())) == (["paying"], 1)


@pytest.mark.parametrize(
    ("outcome", "state"), [(BankOutcome.FAILED, "rejected"), (BankOutcome.PAID, "executed")]
)
def test_no_outcome_is_declared_while_the_bank_can_still_collect_the_file(
    world, bank, outcome, state
):
    _, instruction = bank.sent()
    pk = bank.declare(instruction, outcome, approved=False)

    with refused("file_uncollected"):
        declaring.approve(actor=world.reviewer, seen=seen(instruction), declaration_id=pk)
    bank.collect()
    declaring.approve(actor=world.reviewer, seen=seen(instruction), declaration_id=pk)

    assert states(instruction) == [state]
