from decimal import Decimal

from django.db import connection
from django.test.utils import CaptureQueriesContext

from banking.models import Item
from banking.queries import reconciliation as queries
from banking.services import breaks, days
from funds.services.work import lock_fund
from instructions.rules.states import BankOutcome
from instructions.services import declaring, paying
from ledger.queries import open_expected, overdue_expected
from ledger.rules import RequestKind
from ledger.services import expected, requests
from notifications.models import Notification
from tests.support.refusals import refused
from tests.support.statements import (
    bank_lines,
    day_of,
    debit_for,
    import_lines,
    line,
    open_breaks,
)
from tests.support.world import PAYEE, TODAY, at, seen


def by_hand(world, amount, reference):
    return requests.enter(
        actor=world.operator,
        fund_code=world.fund.code,
        kind=RequestKind.RECEIPT,
        amount=Decimal(amount),
        reference=reference,
    )


def book(world, item):
    entered = breaks.enter_proposal(actor=world.operator, item_id=item.pk)
    requests.approve(actor=world.reviewer, request_id=entered.request_id)


def sign_off(person, date=None):
    day = day_of(date)
    return days.sign_off(actor=person, day_id=day.pk, digest=day.digest)


def told(person):
    mine = Notification.objects.filter(recipient=person, key__startswith="reconciliation.")
    return [each.key.partition(".")[2] for each in mine.order_by("pk")]


def expect(world, source, amount, due):
    with lock_fund(world.fund.pk) as work:
        return expected.expect_receipt(
            work, source=source, amount=Decimal(amount), due_at=at(due), reference=source
        )


def test_a_day_whose_lines_all_match_is_signed_off_by_both_sides(world):
    one, two, three = (world.executed() for _ in range(3))
    receipt = world.move_cash("700.00")

    import_lines(
        world,
        debit_for(one),
        line(-two.amount, reference=two.bank_reference),
        line(-three.amount, counterparty_account=PAYEE.payee_account),
        line("700.00", reference=receipt.reference),
    )

    bases = [each.match.basis for each in bank_lines()]
    assert bases == ["number", "reference", "particulars", "reference"]
    assert (day_of().difference, day_of().standing) == (0, "to_sign")
    assert sign_off(world.operator).standing == "awaits_manager"
    for person, code in [
        (world.reviewer, "wrong_state"),
        (world.auditor, "wrong_role"),
        (world.other_maker, "not_found"),
    ]:
        with refused(code):
            sign_off(person)
    assert told(world.checker) == ["to_sign_off"]
    assert sign_off(world.checker).standing == "reconciled"


def test_a_later_change_reopens_the_day_and_a_stale_page_cannot_sign_it(world):
    import_lines(world)
    sign_off(world.maker)
    signed = sign_off(world.operator)

    world.move_cash("5.00")

    assert (day_of().standing, open_breaks(world)) == ("reopened", [("not_at_bank", "5.00", "")])
    assert told(world.maker) == ["reopened"]
    assert queries.voided_sign_offs(day_of()).count() == 2
    with refused("breaks_unresolved"):
        sign_off(world.operator)
    import_lines(world, line("5.00"))
    with refused("stale_digest"):
        days.sign_off(actor=world.operator, day_id=signed.pk, digest=signed.digest)
    assert sign_off(world.operator).book_closing == Decimal("50000005.00")


def test_proposals_take_two_operators_and_leave_yesterday_fit_to_sign(world):
    awaited = expect(world, "NS-1", "900.00", "15:00")
    world.move_to("2026-11-17 09:00")
    import_lines(world, line("900.00", TODAY), line("-25.00", TODAY, description="手续费"))
    receipt, charge = bank_lines()
    assert (receipt.proposal, receipt.expected, charge.proposal) == ("receipt", awaited, "charge")

    entered = breaks.enter_proposal(actor=world.operator, item_id=receipt.pk)
    with refused("wrong_state"):
        breaks.enter_proposal(actor=world.reviewer, item_id=receipt.pk)
    with refused("same_person"):
        requests.approve(actor=world.operator, request_id=entered.request_id)
    requests.decline(actor=world.reviewer, request_id=entered.request_id, reason="Check again")
    assert world.balance().book == Decimal("50000000.00")
    book(world, receipt)
    book(world, charge)

    assert (world.balance().book, open_breaks(world)) == (Decimal("50000875.00"), [])
    assert not open_expected().exists()
    assert queries.bridge(day_of(TODAY)) == queries.Bridge(0, 0, 875)
    with refused("wrong_state"):
        breaks.unmatch(actor=world.operator, item_id=receipt.pk, reason="To book it again")
    sign_off(world.operator, TODAY)
    import_lines(world, opening="50000875.00")
    assert (day_of(TODAY).standing, day_of().difference) == ("awaits_manager", 0)


def test_a_receipt_entered_by_hand_first_is_not_proposed_as_well(world):
    entered = by_hand(world, "900.00", "VOUCHER")
    import_lines(world, line("900.00", reference="BANK"))

    with refused("wrong_state"):
        breaks.enter_proposal(actor=world.reviewer, item_id=bank_lines()[0].pk)
    requests.approve(actor=world.reviewer, request_id=entered.pk)

    assert (world.balance().book, open_breaks(world)) == (Decimal("50000900.00"), [])


def test_a_receipt_taken_from_a_statement_is_not_booked_by_hand_as_well(world):
    import_lines(world, *[line("900.00", reference="BANK")] * 2)
    for each in bank_lines():
        book(world, each)

    with refused("already_booked"):
        by_hand(world, "900.00", "BANK")
    entered = by_hand(world, "900.00", "VOUCHER")
    with refused("suspected_duplicate"):
        requests.approve(actor=world.reviewer, request_id=entered.pk)
    assert world.balance().book == Decimal("50001800.00")

    requests.approve(actor=world.reviewer, request_id=entered.pk, is_separate=True)
    assert open_breaks(world) == [("not_at_bank", "900.00", "")]


def test_a_line_points_to_its_instruction_until_the_books_catch_up(world):
    instruction = world.paying("800.00")
    back = debit_for(instruction, amount="800.00", reversal=True)
    import_lines(world, debit_for(instruction), back)
    assert open_breaks(world) == [("still_paying", "-800.00", ""), ("not_in_books", "800.00", "")]
    assert {each.instruction_id for each in bank_lines()} == {instruction.pk}

    references = {instruction.pk: "HVPS1"}
    paying.record_payment(
        actor=world.reviewer, seen=[seen(instruction)], bank_references=references
    )
    world.work()
    assert open_breaks(world) == [("return_not_booked", "800.00", "")]

    step = {"seen": seen(instruction)}
    declaring.declare(
        actor=world.operator,
        **step,
        outcome=BankOutcome.RETURNED,
        evidence="退汇",
        bank_reference="TH1",
    )
    declaration = instruction.declarations.get()
    declaring.approve(actor=world.reviewer, **step, declaration_id=declaration.pk)
    assert open_breaks(world) == []


def test_amounts_that_differ_are_one_break_that_is_matched_by_hand(world):
    instruction = world.executed("800.00")
    import_lines(world, debit_for(instruction, amount="-810.00"))
    assert open_breaks(world) == [("amounts_differ", "-810.00", "")]
    assert told(world.reviewer) == ["breaks_found"]
    (debit,) = bank_lines()
    step = {"actor": world.operator, "item_id": debit.pk, "reason": "With its charge"}

    with refused("invalid_match") as caught:
        breaks.match(**step, others=[debit.counterpart_id])
    assert caught.value.figures["amount"] == "10.00"
    world.move_cash("10.00", kind="charge")
    others = list(Item.objects.filter(origin="books").values_list("pk", flat=True))
    with refused("wrong_role"):
        breaks.match(**step | {"actor": world.maker}, others=others)

    assert breaks.match(**step, others=others).match.basis == "hand"
    assert open_breaks(world) == []
    with refused("wrong_state"):
        breaks.match(**step, others=others)


def test_an_undone_match_stays_undone_and_blocks_later_days_until_explained(world):
    import_lines(world, debit_for(world.executed("800.00")))
    sign_off(world.maker)
    world.move_to("2026-11-17 18:00")

    breaks.unmatch(actor=world.operator, item_id=bank_lines()[0].pk, reason="Not ours")
    import_lines(world, opening="49999200.00")

    assert day_of(TODAY).standing == "reopened"
    assert [problem for problem, *_ in open_breaks(world)] == ["not_in_books", "not_at_bank"]
    assert not queries.days_to_sign(world.maker).exists()
    with refused("breaks_unresolved"):
        sign_off(world.maker)
    for item in queries.breaks(world.operator):
        breaks.explain(actor=world.operator, item_id=item.pk, reason="The bank is correcting it")
    assert sign_off(world.maker).standing == "awaits_custodian"


def test_an_imports_queries_do_not_grow_with_its_lines(world):
    import_lines(world, line("1.00"))
    counts, balance = [], Decimal("50000001.00")
    for size in (2, 200):
        with CaptureQueriesContext(connection) as asked:
            import_lines(world, *[line("1.00")] * size, opening=balance)
        counts.append(len(asked))
        balance += size

    assert len(bank_lines()) == 203
    assert counts[0] == counts[1]


def test_a_receipt_fulfils_one_expectation_and_an_early_one_must_quote_it(world):
    first, second = (expect(world, source, "900.00", "15:00") for source in ("NS-1", "NS-2"))
    later = expect(world, "NS-3", "70.00", "2026-11-18 15:00")
    assert expect(world, "NS-1", "900.00", "15:00") == first

    requests.approve(actor=world.reviewer, request_id=by_hand(world, "900.00", "NS-2").pk)
    world.move_cash("70.00")
    assert list(open_expected()) == [first, later]
    assert list(overdue_expected(at("15:00:01"))) == [first]
    assert expect(world, "NS-4", "70.00", "15:00").entry.amount == 70

    with lock_fund(world.fund.pk) as work:
        expected.cancel(work, source=first.source)
        with refused("wrong_state"):
            expected.cancel(work, source=second.source)
    assert list(open_expected()) == [later]
