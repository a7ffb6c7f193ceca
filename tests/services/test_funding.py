from datetime import timedelta
from decimal import Decimal

import pytest

from common import clock
from funds.rules.vocabulary import Kind
from instructions.services import holds, review
from ledger.models import Posting
from ledger.rules import Balance, RequestKind
from ledger.services import accounts, requests
from tests.support.refusals import refused
from tests.support.steps import (
    TOMORROW,
    accept,
    execute,
    keep,
    reject,
    standing,
    step,
    trail,
)
from tests.support.supervision import list_parties, valued_at
from tests.support.world import STRANGER, at

pytestmark = pytest.mark.usefixtures("fund_first")

SHORT = ("held", "insufficient_funds")


@pytest.fixture
def on_arrival(world):
    """A world whose fund has 100, is cured on arrival, and pays an IPO last."""
    world.fund = world.add_fund("boc", cash="100.00")
    return world


@pytest.fixture
def on_notice(world):
    world.fund = world.add_fund("standard", cash="100.00")
    return world


def states(world, *instructions):
    return [world.after_work(each).state for each in instructions]


def a_minute_later(world):
    world.move_to(clock.now() + timedelta(minutes=1))
    return world


def test_cash_is_reserved_to_the_last_fen_and_no_other_fund_makes_up_a_shortfall(on_arrival):
    world = on_arrival
    assert world.judged("100.00").state == "verified"

    short = world.judged("0.01")

    assert (standing(short), short.reasons[0].figures) == (SHORT, {"short_amount": "0.01"})
    assert world.balance() == Balance(book=100, reserved=100)
    with refused("cannot_accept"):
        accept(world, short)


def test_one_account_of_a_fund_does_not_pay_for_another(on_arrival):
    world = on_arrival
    accounts.open_account(
        actor=world.admin, fund_code=world.fund.code, number="2200", name="专户", bank="示例银行"
    )
    assert standing(world.judged("10.00", account="2200")) == SHORT


@pytest.mark.parametrize("prompt", [True, False], ids=["prompt worker", "late worker"])
def test_on_arrival_it_is_deemed_received_when_the_money_suffices(on_arrival, prompt):
    world = on_arrival
    instruction = world.received("150.00")
    for moment, amount in [("10:00", "30.00"), ("14:59", "20.00"), ("15:30", "5.00")]:
        if prompt:
            world.work()
        world.move_to(moment)
        world.move_cash(amount)

    cured = world.after_work(instruction)

    assert standing(cured) == ("verified",)
    assert (cured.received_at, cured.deemed_received_at) == (at("09:30"), at("14:59"))
    assert world.balance().available == 5


def test_a_cure_after_the_cutoff_is_late_even_if_an_earlier_lateness_was_accepted(on_arrival):
    world = on_arrival
    world.move_to("15:10")
    instruction = accept(world, world.judged("150.00"))
    world.move_to("16:30")
    world.move_cash("50.00")

    assert standing(world.after_work(instruction)) == ("held", "past_cutoff")
    assert world.balance().reserved == 0
    assert accept(world, instruction).deemed_received_at == at("16:30")
    assert world.balance().reserved == 150


def test_an_instruction_due_today_is_never_verified_without_its_cash(on_arrival):
    world = on_arrival
    world.move_to("15:10")
    instruction = accept(world, world.judged("150.00"))
    world.move_cash("50.00")  # in the very instant of receipt, so the acceptance still stands

    assert world.after_work(instruction).state == "verified"
    assert world.balance().reserved == 150


def test_on_notice_money_alone_does_not_cure(on_notice):
    world = on_notice
    instruction = world.judged("150.00")
    world.move_to("10:00")
    world.move_cash("50.00")
    assert world.after_work(instruction).awaits_keeping
    assert world.balance().reserved == 0

    world.move_to("11:00")
    kept = keep(world, instruction)

    assert (kept.state, kept.deemed_received_at) == ("verified", at("11:00"))
    assert trail(kept)[-4:] == ["kept", "cured", "verified", "reserved"]


def test_on_notice_the_managers_word_may_come_before_the_money(on_notice):
    world = on_notice
    instruction = world.judged("150.00")
    with refused("no_authority"):
        step(holds.keep, world.add_person("clerk", world.manager), instruction)
    with refused("wrong_role"):
        step(holds.keep, world.operator, instruction)
    assert standing(keep(world, instruction)) == SHORT
    with refused("wrong_state"):
        keep(world, instruction)

    world.move_to("14:00")
    world.move_cash("50.00")
    world.move_to("16:00")
    cured = world.after_work(instruction)

    assert (cured.state, cured.deemed_received_at) == ("verified", at("14:00"))


def test_on_notice_a_word_after_the_cutoff_is_late_and_each_shortfall_needs_its_own(on_notice):
    world = on_notice
    instruction = world.received("150.00")
    a_minute_later(world).move_cash("50.00")
    assert standing(world.after_work(instruction)) == SHORT

    world.move_to("15:00:01")
    assert standing(keep(world, instruction)) == ("held", "past_cutoff")
    assert accept(world, instruction).state == "verified"

    a_minute_later(world).move_cash("1.00", kind="freeze")
    a_minute_later(world).move_cash("1.00", kind="unfreeze")
    assert world.after_work(instruction).awaits_keeping


def test_waiting_instructions_are_funded_by_priority_and_then_by_receipt(on_arrival):
    world = on_arrival
    earliest, later, urgent = (
        a_minute_later(world).judged(amount, priority=priority)
        for amount, priority in [("203.00", None), ("201.00", None), ("202.00", 5)]
    )

    a_minute_later(world).move_cash("110.00")
    assert states(world, earliest, later, urgent) == ["held", "held", "verified"]
    a_minute_later(world).move_cash("200.00")
    assert states(world, earliest, later) == ["verified", "held"]


@valued_at()
def test_one_that_waits_blocks_lower_priorities_and_ipo_payments_until_it_ends(on_arrival):
    world = on_arrival
    list_parties(world)
    large = world.judged("500.00", priority=1)
    lower, ipo = world.judged("10.00", priority=2), world.judged("11.00", kind=Kind.IPO)
    same, unranked = world.judged("12.00", priority=1), world.judged("13.00")

    assert states(world, lower, ipo, same, unranked) == ["held", "held", "verified", "verified"]
    assert lower.reasons[0].figures == ipo.reasons[0].figures == {"number": large.number}
    reject(a_minute_later(world), large)
    assert states(world, lower, ipo) == ["verified", "verified"]


def test_a_held_instruction_reserves_nothing_and_may_find_its_cash_gone(on_arrival):
    world = on_arrival
    held = world.judged("80.00", payee=STRANGER)
    other = world.judged("70.00")

    assert standing(accept(world, held)) == SHORT
    reject(a_minute_later(world), other)
    assert standing(world.after_work(held)) == ("verified",)


def test_a_later_date_reserves_at_its_opening_with_the_cash_that_expiry_frees(on_notice):
    world = on_notice
    never_paid = world.judged("100.00")
    second = world.judged("70.00", payment_date=TOMORROW, priority=2)
    first = world.confirmed("80.00", payment_date=TOMORROW, priority=1)
    assert states(world, first, second) == ["verified", "verified"]
    with refused("not_due"):
        execute(world, first)

    world.move_to("2026-11-17 15:30")

    assert states(world, never_paid, first, second) == ["rejected", "verified", "held"]
    assert execute(world, first).deemed_received_at == at("09:30")
    assert world.balance().reserved == 80


def test_a_day_that_opens_on_more_than_one_pass_keeps_the_waiting_order(on_notice, monkeypatch):
    world = on_notice
    monkeypatch.setattr(review, "LARGEST_PASS", 1)
    tomorrows = [world.judged(f"8{n}.00", payment_date=TOMORROW, priority=n) for n in (2, 1)]
    todays = world.judged("100.00")

    world.move_to("2026-11-17 00:01")

    assert states(world, todays, *tomorrows) == ["rejected", "held", "verified"]


@pytest.mark.parametrize("kind", ["freeze", "charge"])
def test_a_freeze_or_charge_takes_back_the_last_reservations_and_never_a_payment(on_arrival, kind):
    world = on_arrival
    at_the_bank = world.paying("10.00")
    early, last, urgent = (
        a_minute_later(world).confirmed(amount, priority=priority)
        for amount, priority in [("29.00", None), ("30.00", None), ("31.00", 1)]
    )

    with refused("insufficient_funds") as caught:
        world.move_cash("90.01", kind=kind)
    assert caught.value.figures == {"short_amount": "0.01"}
    assert world.balance() == Balance(book=100, reserved=100)

    a_minute_later(world).move_cash("20.00", kind=kind)
    with refused("wrong_state"):
        execute(world, last)
    assert states(world, at_the_bank, early, urgent) == ["paying", "verified", "verified"]
    assert world.after_work(last).reasons[0].figures == {"short_amount": "20.00"}
    assert world.balance().available == 10


def test_what_a_freeze_leaves_over_is_shared_in_the_waiting_order(on_arrival):
    world = on_arrival
    minor = world.judged("30.00", priority=2)
    major = a_minute_later(world).judged("70.00", priority=1)

    world.move_to("10:00")
    world.move_cash("60.00", kind="freeze")
    assert states(world, major, minor) == ["held", "held"]

    world.move_to("11:00")
    world.move_cash("60.00", kind="unfreeze")
    assert states(world, major, minor) == ["verified", "verified"]
    assert world.after_work(major).deemed_received_at == at("11:00")


def test_an_instruction_that_still_fits_after_a_freeze_is_left_as_it_was(on_notice):
    world = on_notice
    large, small = world.judged("80.00"), a_minute_later(world).confirmed("10.00")

    world.move_to("15:30")
    world.move_cash("50.00", kind="freeze")

    assert standing(world.after_work(large)) == SHORT
    assert execute(world, small).deemed_received_at == at("09:31")


def test_cash_entered_by_hand_counts_once_and_only_after_a_second_operator(on_arrival):
    world = on_arrival

    def enter(amount="50.00", actor=world.operator, key="key"):
        return requests.enter(
            actor=actor,
            fund_code=world.fund.code,
            kind=RequestKind.RECEIPT,
            amount=Decimal(amount),
            reference="R1",
            request_key=key,
        )

    request = enter()
    assert enter() == request
    for code, attempt in [
        ("idempotency_conflict", lambda: enter("51.00")),
        ("too_long", lambda: enter(key="k" * 201)),
        ("invalid_amount", lambda: enter("-1.00")),
        ("wrong_role", lambda: enter(actor=world.maker)),
        ("same_person", lambda: requests.approve(actor=world.operator, request_id=request.pk)),
        ("wrong_role", lambda: requests.approve(actor=world.admin, request_id=request.pk)),
        ("more_than_frozen", lambda: world.move_cash("0.01", kind="unfreeze")),
        ("wrong_state", lambda: world.move_cash("1.00", kind="opening")),
    ]:
        with refused(code):
            attempt()
    declined = requests.decline(actor=world.operator, request_id=enter(key="").pk, reason="Twice")
    assert world.balance().book == 100

    requests.approve(actor=world.reviewer, request_id=request.pk)
    for decided in (request, declined):
        with refused("wrong_state"):
            requests.approve(actor=world.reviewer, request_id=decided.pk)
    assert world.balance().book == 150
    postings = Posting.objects.filter(entry__account__fund=world.fund, book="cash")
    assert sum(each.amount for each in postings) == 150
