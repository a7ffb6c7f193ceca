import os
import time
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import translation

from banking import folders, tasks
from banking.models import BankAnswer, Incident
from banking.services import answering, filing, incidents
from common import wording
from instructions.rules.states import BankOutcome
from instructions.services import declaring
from tests.support.rail import Bank, oddities, says, states
from tests.support.refusals import refused
from tests.support.world import seen

CASH = Decimal("50000000.00")


@pytest.fixture
def bank(world, settings, tmp_path):
    return Bank(world, settings, tmp_path)


def test_accepted_waits_settled_posts_and_rejected_frees_with_its_reason(world, bank):
    file, paid, failed, unlisted = bank.sent(3)
    bank.answer(file, group=says("ACSP"))
    assert (states(paid, failed), world.balance().book) == (["paying"] * 2, CASH)

    final = says("ACSC", paid, bank_reference="B1"), says("RJCT", failed, "AC04", reason="已销户")
    for _ in ("first", "repeated under another id"):
        bank.answer(file, *final, group=says("PART"))
    bank.answer(file, group=says("ACCP"))  # overtaken on the way

    assert states(paid, failed, unlisted) == ["executed", "rejected", "paying"]
    assert (world.balance().book, world.balance().reserved) == (CASH - paid.amount, unlisted.amount)
    assert (paid.bank_reference, oddities()) == ("B1", [])
    (why,) = failed.reasons
    assert wording.sentence(why.key, why.figures).endswith("The account is closed, 已销户")
    with translation.override("zh-hans"):
        assert "账户已销户" in wording.sentence(why.key, why.figures)

    world.move_to("2026-11-19 10:00")
    late = bank.answer(file, says("ACCC", unlisted))
    assert (states(unlisted), unlisted.bank_reference) == (["executed"], late.message_id)


def test_nothing_odd_moves_money(world, bank):
    file, one, two, three, four = bank.sent(4)
    for payments, group, raised in [
        ([says("RJCT", one)], says("RJCT", "", "DU01"), ["duplicate"]),
        ([says("RJCT", one, "AC01")], None, ["contradicts"]),  # of which copy?
        ([says("ACSC", two, amount=two.amount + 1)], None, ["amount_differs"]),
        ([says("ACSC", two)], None, ["contradicts"]),
        ([says("ACSC", three), says("RJCT", three)], None, ["not_understood"]),
        ([says("RJCT", "GARBLED")], says("ACSC"), ["unknown_payment"]),
        ([], says("PART"), ["says_nothing"]),
    ]:
        answer = bank.answer(file, *payments, group=group)
        assert [each.oddity for each in answer.incidents.all()] == raised
    assert bank.answer("NOT-OURS", says("ACSC", four)).incidents.get().oddity == "unknown_file"
    assert states(one, two, three, four) == ["paying"] * 4
    assert (world.balance().book, world.balance().reserved) == (CASH, file.total)

    bank.answer(file, says("RJCT", four, "AM05"))
    bank.answer(file, says("ACSC", four))  # the first copy was paid after all
    assert bank.answer(file, says("RJCT", four)).incidents.get().oddity == "contradicts"
    assert states(four) == ["executed"]


def test_an_answer_after_a_declaration_is_an_exception_and_voids_one_that_it_contradicts(
    world, bank
):
    file, declared, waiting = bank.sent(2)
    bank.collect()
    bank.declare(declared, BankOutcome.FAILED)
    pk = bank.declare(waiting, BankOutcome.FAILED, approved=False)

    bank.answer(file, group=says("ACSC"))

    assert (states(declared, waiting), oddities()) == (["rejected", "paying"], ["declared"])
    with refused("wrong_state"):
        declaring.approve(actor=world.reviewer, seen=seen(waiting), declaration_id=pk)
    bank.declare(waiting, BankOutcome.PAID)
    assert world.balance().book == CASH - waiting.amount


def test_a_file_that_the_bank_answers_before_it_is_sent_is_never_sent(world, bank):
    (instruction,) = bank.released()
    file = filing.file_payments(fund_id=world.fund.pk)
    bank.answer(file, group=says("ACSC"))
    tasks.send_payments()
    assert (states(file, instruction), bank.collect()) == (["withheld", "paying"], [])
    assert oddities() == ["never_sent", "withheld"]


def test_the_incoming_folder_copes_with_half_written_unreadable_and_repeated_files(
    world, bank, monkeypatch
):
    file, instruction = bank.sent()
    content, folder = bank.pain002(file, says("ACSC", instruction)), folders.incoming()
    arriving = {"half.xml": content[:200], "junk.xml": b"\0junk", "next.xml.part": content}
    for name, some in arriving.items():
        (folder / name).write_bytes(some)
        os.utime(folder / name, (time.time(), time.time()))
    tasks.read_answers()
    assert not BankAnswer.objects.exists()

    (folder / "half.xml").write_bytes(content)
    with monkeypatch.context() as patch:  # as if it died between the commit and the move
        patch.setattr(folders, "move_aside", lambda *_: None)
        tasks.read_answers()
    (folder / "again.xml").write_bytes(content)
    world.move_to("09:32")
    tasks.read_answers()

    assert world.after_work(instruction).state == "executed"
    assert [bytes(a.document.content) for a in BankAnswer.objects.order_by("id")] == [
        content,
        b"\0junk",
    ]
    assert (oddities(), list(folders.arrivals(folder))) == (["unreadable"], [])
    assert [len(list(folder.glob(f"{n}/*/*"))) for n in ("processed", "unreadable")] == [2, 1]


def test_only_an_operator_uploads_or_resolves_and_resolving_takes_a_note(world, bank):
    file, _ = bank.sent()
    with refused("wrong_role"):
        answering.upload(actor=world.auditor, name="a", content=bank.pain002(file))
    bank.answer(file)
    bank.answer("NOT-OURS")
    for pk in Incident.objects.values_list("pk", flat=True):
        for actor, note, code in [
            (world.maker, "Seen", "not_found"),
            (world.auditor, "Seen", "wrong_role"),
            (world.operator, " ", "required"),
        ]:
            with refused(code):
                incidents.resolve(actor=actor, incident_id=pk, note=note)
        assert incidents.resolve(actor=world.operator, incident_id=pk, note="Seen").note == "Seen"
        with refused("wrong_state"):
            incidents.resolve(actor=world.reviewer, incident_id=pk, note="Again")
    assert Incident.objects.filter(resolved_by=world.operator).count() == 2


def test_queries_do_not_grow_with_the_file(world, bank):
    def cost(count):
        bank.released(count)
        with CaptureQueriesContext(connection) as queries:
            tasks.send_payments()
            file = world.fund.payment_files.latest("id")
            bank.answer(file, group=says("RJCT"))
        return len(queries)

    assert cost(1) == cost(4)
