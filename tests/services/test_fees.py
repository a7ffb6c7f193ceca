"""On 365,000,000.00 of net assets, a rate of 1% accrues 10,000.00 a day."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from django.db import IntegrityError, transaction

from accounting.queries.fee_statements import fee_book
from accounting.rules.fees import Fee, Month
from accounting.services import fee_payees, fees, valuations
from funds.rules.calendar import Basis
from funds.rules.presets import PRESETS, Preset
from funds.rules.vocabulary import Kind, Role
from funds.services import terms as terms_services
from instructions.models import Instruction
from instructions.queries.forecast import forecasts
from instructions.rules.findings import Check
from instructions.rules.states import BankOutcome
from instructions.services import declaring, holds, paying, querying, revoking, signing
from instructions.services.steps import only
from notifications.models import Notification
from portal.alerts import reminders
from portal.views.waiting import also_waiting
from supervision import services as register
from tests.support.refusals import refused
from tests.support.standing import grant_standing_authority
from tests.support.valuations import agree_values, figures, name_fee_payee, working_days
from tests.support.world import STRANGER, codes, seen

ASSETS = {"A": "292000000.00", "C": "73000000.00"}
CUSTODY, NOVEMBER = Fee.named("custody", ""), Month.parse("2026-11")
NOVEMBERS_CUSTODY_FEE = "60000.00"  # 0.20%, for 30 days


def in_december(world, preset=Preset.MINSHENG, *, without=()):
    """On the first working day, with November valued."""
    world.fund = world.add_fund(preset)
    world.move_to("2026-12-01 09:30")
    days = [day for day in working_days("2026-10-30", "2026-11-30") if day.day not in without]
    agree_values(world, dict.fromkeys(days, ASSETS))


def fee(month="2026-11", fee_type="custody", **more):
    return {"kind": Kind.FEE, "fee_type": fee_type, "fee_month": month, **more}


def raised(world):
    """What one more sweep adds."""
    before = set(world.fund.instructions.values_list("pk", flat=True))
    fees.raise_due()
    world.work()
    return list(world.fund.instructions.exclude(pk__in=before).order_by("sequence"))


def send(world, draft):
    submitted = only(signing.submit(actor=world.maker, seen=[seen(draft)]))
    return world.after_work(only(signing.sign(actor=world.checker, seen=[seen(submitted)])))


def pay(world, instruction):
    this = [seen(instruction)]
    only(paying.confirm(actor=world.operator, seen=this))
    only(paying.execute(actor=world.reviewer, seen=this))
    references = {instruction.pk: instruction.number}
    only(paying.record_payment(actor=world.reviewer, seen=this, bank_references=references))
    return world.after_work(instruction)


def accept(world, instruction):
    return only(holds.accept(actor=world.operator, seen=[seen(instruction)], reason="Checked"))


def money_out(world):
    return sum(day.money_out for day in forecasts([world.fund])[world.fund.pk].days)


def told(key):
    return set(Notification.objects.filter(key=key).values_list("recipient__username", flat=True))


def test_each_fee_is_drafted_once_and_counted_once_in_the_forecast(world):
    in_december(world)
    assert (raised(world), money_out(world)) == ([], 0)  # no payee, so nothing is presumed
    name_fee_payee(world, "management", "2026-11")
    name_fee_payee(world, "sales_service", "2026-11", share_class="C")
    name_fee_payee(world, "custody", "2026-12")
    assert money_out(world) == 384000

    management, sales = raised(world)

    assert (management.state, management.amount, sales.amount) == ("draft", 360000, 24000)
    assert (sales.share_class, sales.payment_date) == ("C", date(2026, 12, 1))
    assert (raised(world), money_out(world)) == ([], 384000)
    verified = send(world, management)
    assert (verified.state, verified.results[Check.FEE].key) == ("verified", "fee_as_accrued")
    assert money_out(world) == 24000  # the other is reserved

    pay(world, verified)
    world.move_to("2026-12-01 23:00")
    assert raised(world) == []
    world.move_to("2026-12-02 14:30")  # too near the cut-off for today
    (again,) = raised(world)
    assert (again.share_class, again.payment_date) == ("C", date(2026, 12, 3))
    assert world.after_work(sales).state == "discarded"
    world.move_to("2026-12-04 09:00")
    assert len(raised(world)) == 1


def test_an_automatic_fee_that_expires_is_raised_again_and_one_that_is_rejected_is_not(world):
    in_december(world, Preset.BOC)
    grant_standing_authority(world)
    name_fee_payee(world, "custody", "2026-11")
    world.move_to("2026-12-04 09:30")
    (first,) = raised(world)
    assert (first.channel, first.state, first.amount) == ("standing", "verified", 60000)

    world.move_to("2026-12-05 00:01")
    assert codes(world.after_work(first)) == ["expired"]
    (second,) = raised(world)
    assert (second.state, second.payment_date) == ("verified", date(2026, 12, 7))

    only(holds.reject(actor=world.operator, seen=[seen(second)], reason="In doubt"))
    world.move_to("2026-12-08 09:30")
    assert raised(world) == []
    assert any("Not yet instructed" in line.title for line in also_waiting(world.maker))
    reminders.sweep()
    assert {"maker", "operator"} <= told("fee.due")

    ask = {"fund_code": world.fund.code, "fee": CUSTODY, "month": NOVEMBER}
    with refused("wrong_role"):
        fees.prepare(actor=world.operator, **ask)
    late = send(world, fees.prepare(actor=world.maker, **ask))
    assert (late.state, late.results[Check.FEE].key) == ("verified", "fee_outside_window")
    with refused("already_exists"):
        fees.prepare(actor=world.maker, **ask)


def test_missing_values_are_named_and_a_wrong_amount_is_held_once_they_come(world):
    in_december(world, without=[11, 12])
    name_fee_payee(world, "custody", "2026-11")
    world.move_to("2026-12-02 09:30")
    reminders.sweep()
    assert raised(world) == []
    assert "operator" in told("fee.blocked")
    assert told("valuation.overdue") == {"maker", "checker", "approver"}

    held = world.judged("60000.01", **fee())
    assert codes(held) == ["missing_data"]
    assert held.reasons[0].figures["cause"]["figures"]["missing_date"] == [
        "2026-11-11",
        "2026-11-12",
    ]
    assert accept(world, held).state == "verified"

    agree_values(world, dict.fromkeys(["2026-11-11", "2026-11-12"], ASSETS))
    held = world.after_work(held)
    assert codes(held) == ["fee_mismatch"]
    assert held.reasons[0].figures["difference_amount"] == "0.01"
    with refused("cannot_accept"):
        accept(world, held)

    assert codes(world.judged(**fee("2099-12"))) == ["missing_data"]
    assert codes(world.judged(**fee(fee_type="sales_service", share_class="B"))) == ["missing_data"]
    assert codes(world.judged(**fee(fee_type="sales_service", share_class="c"))) == ["fee_mismatch"]


def test_a_months_fee_is_paid_once_and_again_only_after_the_money_came_back(world):
    in_december(world, Preset.BOC)
    grant_standing_authority(world)
    name_fee_payee(world, "custody", "2026-11")
    (automatic,) = raised(world)
    tomorrow = {"payment_date": date(2026, 12, 2)}
    by_hand = world.judged(NOVEMBERS_CUSTODY_FEE, **fee(share_class="X"), **tomorrow)
    assert codes(by_hand) == ["fee_repeated"]
    with refused("cannot_accept"):
        accept(world, by_hand)

    only(paying.confirm(actor=world.operator, seen=[seen(automatic)]))
    only(paying.execute(actor=world.reviewer, seen=[seen(automatic)]))
    row = Instruction.objects.filter(pk=by_hand.pk)
    with transaction.atomic():
        row.update(state="verified", confirmed_by=world.operator, released_by=world.reviewer)
        with pytest.raises(IntegrityError, match="one_payment_per_fee_month"):
            row.update(state="paying")
    this = {"actor": world.reviewer, "seen": [seen(automatic)]}
    only(paying.record_payment(**this, bank_references={automatic.pk: "HVPS1"}))
    world.work()
    third = world.judged(NOVEMBERS_CUSTODY_FEE, **fee(), **tomorrow)
    assert [world.after_work(each).state for each in (by_hand, third)] == ["rejected"] * 2

    declaring.declare(
        actor=world.operator,
        seen=seen(automatic),
        outcome=BankOutcome.RETURNED,
        evidence="Account closed",
        bank_reference="BACK1",
    )
    declaration = automatic.declarations.get()
    declaring.approve(actor=world.reviewer, seen=seen(automatic), declaration_id=declaration.pk)
    assert raised(world) == []
    world.register_payee(STRANGER)
    again = world.judged(NOVEMBERS_CUSTODY_FEE, payee=STRANGER, **fee())
    assert [reason.key for reason in again.reasons] == ["unregistered_payee/fee"]
    assert pay(world, accept(world, again)).state == "executed"
    assert world.balance().book == 50_000_000 - 60_000


def test_a_wrong_amount_is_cured_by_an_amendment_that_alone_is_paid(world):
    in_december(world)
    wrong = world.judged("61000.00", **fee())
    right = replace(wrong.content, amount=Decimal(NOVEMBERS_CUSTODY_FEE))
    step = {"seen": seen(wrong), "reason": "Wrong amount"}

    amendment = send(world, revoking.amend(actor=world.maker, content=right, **step))
    assert codes(amendment) == ["original_open"]
    revoking.revoke(actor=world.checker, **step)
    revoking.confirm(actor=world.operator, seen=seen(wrong))

    assert pay(world, world.after_work(amendment)).state == "executed"
    assert "fee_repeated" in codes(world.judged(NOVEMBERS_CUSTODY_FEE, **fee()))


def test_a_value_corrected_after_payment_is_settled_with_the_next_month_and_only_then(world):
    in_december(world)
    name_fee_payee(world, "custody", "2026-11")
    pay(world, send(world, *raised(world)))
    # A Friday's value carries three days, each of which gains 200.00.
    agree_values(world, {"2026-11-13": {**ASSETS, "A": "328500000.00"}}, reason="Mispriced")
    november = fee_book(world.fund).statement(CUSTODY, NOVEMBER)
    assert (november.adjustment, november.due, raised(world)) == (600, 60000, [])

    world.move_to("2027-02-01 09:30")
    agree_values(world, dict.fromkeys(working_days("2026-12-01", "2027-01-29"), ASSETS))
    december, january = raised(world)
    assert (december.amount, january.amount) == (62600, 62000)

    pay(world, send(world, december))
    assert pay(world, send(world, january)).state == "executed"
    paid = fee_book(world.fund).paid_months(CUSTODY)
    assert [(each.adjustment, each.carried) for each in paid] == [(600, 0), (0, 600), (0, 0)]


def test_a_first_month_is_short_and_a_new_rate_counts_from_the_next_day(world):
    terms = replace(PRESETS[Preset.MINSHENG], inception_date=date(2026, 11, 16))
    world.fund = world.add_fund(Preset.MINSHENG, terms=terms)
    world.move_to("2026-11-20 10:00")
    proposal = terms_services.propose(
        actor=world.add_person("manager_admin", world.manager, Role.ADMIN),
        fund_code=world.fund.code,
        based_on=1,
        terms=replace(terms, custody_rate=Decimal("0.10")),
        reason="Fee cut",
    )
    terms_services.approve(actor=world.admin, proposal_id=proposal.pk)
    world.move_to("2026-12-01 09:30")
    agree_values(world, dict.fromkeys(working_days("2026-11-16", "2026-11-30"), ASSETS))
    name_fee_payee(world, "custody", "2026-10")

    (draft,) = raised(world)

    assert (draft.fee_month, draft.amount) == ("2026-11", 4 * 2000 + 10 * 1000)


def test_a_fee_payee_counts_only_while_confirmed_and_on_the_register(world):
    in_december(world)
    first = name_fee_payee(world, "custody", "2026-11")
    other = world.register_payee(STRANGER)
    ask = {"fund_code": world.fund.code, "payee_id": other.pk, "first_month": NOVEMBER}
    with refused("unknown_fee"):
        fee_payees.propose(actor=world.maker, fee=Fee.named("sales_service", "A"), **ask)
    second = fee_payees.propose(actor=world.maker, fee=CUSTODY, **ask)
    with refused("already_proposed"):
        fee_payees.propose(actor=world.maker, fee=CUSTODY, **ask)
    with refused("wrong_role"):
        fee_payees.confirm(actor=world.maker, fee_payee_id=second.pk)
    assert fee_book(world.fund).payees == {CUSTODY: first}

    fee_payees.confirm(actor=world.operator, fee_payee_id=second.pk)
    assert fee_book(world.fund).payees == {CUSTODY: second}

    register.remove_payee(actor=world.operator, payee_id=other.pk)
    assert raised(world) == []


def suspend(world, instruction):
    ask = {"seen": seen(instruction), "text": "In doubt", "suspends": True}
    querying.raise_query(actor=world.operator, **ask)


def ask_to_revoke(world, instruction):
    revoking.revoke(actor=world.maker, seen=seen(instruction), reason="In doubt")


@pytest.mark.parametrize("stop", [suspend, ask_to_revoke])
def test_a_fee_that_somebody_was_stopping_never_goes_again_unsigned(world, stop):
    in_december(world, Preset.BOC)
    grant_standing_authority(world)
    name_fee_payee(world, "custody", "2026-11")
    stop(world, *raised(world))

    world.move_to("2026-12-02 09:30")
    world.work()
    assert raised(world) == []

    fees.prepare(actor=world.maker, fund_code=world.fund.code, fee=CUSTODY, month=NOVEMBER)
    for day in ("03", "04"):
        world.move_to(f"2026-12-{day} 09:30")
        assert [each.state for each in raised(world)] == ["draft"]


def test_a_month_before_the_first_is_not_owed_and_is_paid_only_on_an_operators_word(world):
    in_december(world)
    name_fee_payee(world, "custody", "2026-12")
    assert fee_book(world.fund).statement(CUSTODY, NOVEMBER).progress == "earlier"

    held = world.judged(NOVEMBERS_CUSTODY_FEE, **fee())

    assert codes(held) == ["fee_before_first_month"]
    assert accept(world, held).state == "verified"


def test_ending_a_fees_payee_does_not_lift_the_hold_on_a_payment_to_another(world):
    in_december(world)
    agreed = name_fee_payee(world, "custody", "2026-11")
    world.register_payee(STRANGER)
    held = world.judged(NOVEMBERS_CUSTODY_FEE, payee=STRANGER, **fee())

    fee_payees.end(actor=world.maker, fee_payee_id=agreed.pk)

    assert codes(world.after_work(held)) == ["unregistered_payee"]


def test_a_fee_is_flagged_when_the_sides_have_come_to_differ_on_one_of_its_days(world):
    in_december(world)
    lower = figures("2026-11-13", {**ASSETS, "A": "290000000.00"}, unit_value="0.99")
    valuations.enter(actor=world.operator, figures={world.fund.code: [lower]}, reason="Mispriced")

    found = world.judged(NOVEMBERS_CUSTODY_FEE, **fee()).results[Check.FEE]

    assert (found.key, found.figures["date"]) == (
        "fee_on_disputed_values/differing",
        ["2026-11-13"],
    )


def test_both_sides_forecast_a_fee_once_while_it_is_being_signed(world):
    in_december(world)
    name_fee_payee(world, "custody", "2026-11")
    only(signing.submit(actor=world.maker, seen=[seen(*raised(world))]))

    for sent_only in (False, True):
        days = forecasts([world.fund], sent_only=sent_only)[world.fund.pk].days
        assert sum(day.money_out for day in days) == 60000


def test_a_new_calendar_leaves_past_months_as_they_were(world):
    in_december(world)
    agree_values(world, dict.fromkeys(working_days("2026-09-30", "2026-10-29"), ASSETS))
    proposal = terms_services.propose(
        actor=world.add_person("manager_admin", world.manager, Role.ADMIN),
        fund_code=world.fund.code,
        based_on=1,
        terms=replace(world.fund.terms, calendar=Basis.STATUTORY),
        reason="Bank days",
    )
    terms_services.approve(actor=world.admin, proposal_id=proposal.pk)

    # Saturday 10 October was a statutory working day, and has no value.
    assert fee_book(world.fund).statement(CUSTODY, Month.parse("2026-10")).accrued == 62000
