from datetime import date, time, timedelta
from decimal import Decimal

from funds.rules.vocabulary import Kind
from instructions.queries import timeliness
from instructions.queries.timeliness import Tally, tallies
from instructions.rules.findings import Check
from instructions.services import holds, paying
from tests.support.world import STRANGER, seen

YEAR = date(2026, 1, 1), date(2026, 12, 31)


def pay(world, instruction):
    paying.confirm(actor=world.operator, seen=[seen(instruction)])
    paying.execute(actor=world.reviewer, seen=[seen(instruction)])
    references = {instruction.pk: instruction.number}
    paying.record_payment(
        actor=world.reviewer, seen=[seen(instruction)], bank_references=references
    )
    assert world.after_work(instruction).state == "executed"


def holds_by_reason(funds, first, last):
    return timeliness.by_reason(timeliness.holds(funds, first, last))


def november(world):
    return tallies([world.fund], *YEAR)[world.fund.pk, 11]


def test_verdicts_are_counted_by_fund_and_month_of_payment(world):
    other = world.add_fund()
    world.judged(fund=other)
    world.submitted()
    world.judged()
    world.judged(kind=Kind.IPO)
    world.judged(payment_date=date(2026, 12, 1))
    world.move_to("15:00:01")
    world.judged()

    assert tallies([world.fund], *YEAR) == {
        (world.fund.pk, 11): Tally(on_time=1, past_target=1, late=1),
        (world.fund.pk, 12): Tally(on_time=1),
    }
    assert [each.lateness for each in timeliness.late([world.fund], *YEAR)] == [
        timedelta(seconds=1)
    ]


def test_the_custodians_delay_leaves_out_time_spent_held(world):
    clean, held = world.judged(arrive_by=time(14)), world.judged(payee=STRANGER)
    world.move_to("14:00")
    holds.accept(actor=world.operator, seen=[seen(held)], reason="Checked")
    world.move_to("14:10")
    pay(world, clean)
    pay(world, held)

    tally = november(world)

    assert (tally.executed, tally.executed_after_arrival_time) == (2, 1)
    assert tally.longest_delay == timedelta(hours=4, minutes=40)
    assert tally.mean_delay == timedelta(hours=2, minutes=25)
    assert [(each, each.delay) for each in timeliness.slowest([world.fund], *YEAR)] == [
        (clean, timedelta(hours=4, minutes=40)),
        (held, timedelta(minutes=10)),
    ]


def test_an_early_instructions_delay_starts_when_its_payment_date_opens(world):
    instruction = world.judged(payment_date=date(2026, 11, 18), arrive_by=time(10))
    world.move_to("2026-11-18 09:20")
    world.work()
    pay(world, instruction)

    assert november(world).mean_delay == timedelta(minutes=20)
    assert november(world).executed_after_arrival_time == 0


def test_a_hold_counts_once_for_each_reason_even_after_it_ends(world):
    held = world.judged("60000000", payee=STRANGER)
    world.judged(payee=STRANGER)
    world.move_cash("1")
    world.work()
    world.move_cash("20000000")
    holds.reject(actor=world.operator, seen=[seen(held)], reason="Unknown payee")

    assert holds_by_reason([world.fund], *YEAR) == {Check.PAYEE: 2, Check.FUNDS: 1}
    assert not holds_by_reason([world.fund], date(2026, 11, 17), date(2026, 11, 30))


def test_one_late_instruction_keeps_the_rate_below_a_hundred():
    assert Tally(on_time=99_999, late=1).on_time_percent == Decimal("99.9")
