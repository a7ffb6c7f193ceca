from dataclasses import replace
from datetime import time
from decimal import Decimal

import pytest
from django.db import DatabaseError, transaction

from accounting.models import Payout, Settlement
from accounting.services import clearing_accounts, registrar, settling
from common import clock
from funds.rules.vocabulary import Kind
from instructions.queries.forecast import forecasts
from instructions.services import drafting, signing
from notifications.models import Notification
from portal.alerts import settlement as alarms
from tests.support import steps
from tests.support.refusals import refused
from tests.support.settlement import (
    day_of,
    november,
    owe_today,
    pay,
    propose_account,
    send_figures,
    sign_fully,
    start_settling,
    take,
    totals,
)
from tests.support.standing import grant_standing_authority
from tests.support.steps import standing
from tests.support.world import PAYEE, STRANGER, TODAY, at, seen


def sweep(world):
    world.work()
    settling.sweep()
    world.work()


def told(user, prefix="settlement."):
    messages = Notification.objects.filter(recipient=user, key__startswith=prefix).order_by("id")
    return [each.key.removeprefix(prefix) for each in messages for _ in range(each.count)]


def outlook(fund, **options):
    return [day.balance for day in forecasts([fund], **options)[fund.pk].days[:2]]


def test_a_net_payable_waits_for_every_days_figures_and_becomes_one_instruction(world):
    start_settling(world)
    owed = {
        "redemptions": "900",
        "redemption_fees": "4.50",
        "switches_out": "60",
        "switch_fees": "1",
    }
    send_figures(world, totals(11, switches_in="20", direct_subscriptions="7777", **owed))
    send_figures(world, totals(13, direct_subscriptions="100", redemptions="5"))
    sweep(world)

    assert day_of(world.fund, 16).missing == [november(12)]
    assert not world.fund.instructions.exists()

    for _twice in range(2):
        send_figures(world, totals(12, agency_subscriptions="200.25"))
        sweep(world)

    draft = world.fund.instructions.get()
    assert (draft.kind, draft.amount, draft.payee) == ("redemption", Decimal("645.25"), PAYEE)
    assert (draft.payment_date, draft.arrive_by, draft.cutoff_at) == (TODAY, time(15), at("13:00"))
    pay(world, sign_fully(world, draft))
    sweep(world)
    assert (day_of(world.fund, 16).progress, world.fund.instructions.count()) == ("paid", 1)
    assert world.balance().book == Decimal("49999354.75")


def test_the_database_allows_one_settlement_a_day_and_one_live_instruction_for_it(world):
    settlement = owe_today(world).settlement
    for forbidden in (
        lambda: Settlement.objects.create(fund=world.fund, date=TODAY, net=1, due_at=clock.now()),
        lambda: settlement.payouts.create(fund=world.fund, lineage=world.draft().lineage),
        lambda: Payout.objects.update(ended_at=clock.now()),
        lambda: world.fund.registrar_figures.update(redemptions=1),
    ):
        with pytest.raises(DatabaseError), transaction.atomic():
            forbidden()


def test_a_net_receivable_is_expected_follows_a_correction_and_is_chased_until_it_comes(world):
    owe_today(world, "500.00", stream="direct_subscriptions")
    send_figures(world, totals(13, direct_subscriptions="450"), reason="One cheque bounced")
    assert outlook(world.fund) == [50_000_450] * 2

    for moment in ("15:00", "15:01", "16:00", "2026-11-17 08:00", "2026-11-17 09:00"):
        world.move_to(moment)
        alarms.sweep()
    assert outlook(world.fund) == [50_000_000] * 2
    world.move_cash("450.00")
    world.move_to("2026-11-18 09:00")
    alarms.sweep()

    assert told(world.operator).count("receipt_overdue") == 2
    assert day_of(world.fund, 16).progress == "received"
    assert not world.fund.instructions.exists()


def test_an_edited_amount_is_held_with_the_difference_whatever_the_kind_becomes(world):
    draft = owe_today(world).instruction
    content = replace(draft.content, amount=Decimal("1000.01"), kind=Kind.OTHER)

    held = sign_fully(world, drafting.edit(actor=world.maker, seen=seen(draft), content=content))

    assert standing(held) == ("held", "settlement_mismatch")
    assert held.reasons[0].figures["difference_amount"] == "0.01"
    assert not held.reasons[0].is_acceptable


def test_a_correction_replaces_what_is_unsent_holds_what_is_sent_and_carries_what_is_paid(world):
    first = owe_today(world).instruction
    with refused("figures_exist"):
        send_figures(world, totals(11, redemptions="1100"))
    take(signing.submit, world.maker, [first])
    send_figures(world, totals(11, redemptions="1100"), reason="Late file")
    assert standing(world.after_work(first)) == ("rejected", "superseded")

    second = sign_fully(world, day_of(world.fund, 16).instruction)
    send_figures(world, totals(11, redemptions="1200"), reason="Again")
    assert standing(world.after_work(second)) == ("held", "settlement_mismatch")
    send_figures(world, totals(11, redemptions="1100"), reason="It was right")
    pay(world, world.after_work(second))

    send_figures(world, totals(11, redemptions="1070"), reason="A redemption was cancelled")
    (carried,) = day_of(world.fund, 17).legs
    assert (carried.amount, carried.carried_from) == (30, TODAY)
    assert day_of(world.fund, 16).net == -1100
    history = world.fund.registrar_figures.filter(trade_date=november(11)).order_by("version")
    assert [each.redemptions for each in history] == [1000, 1100, 1200, 1100, 1070]


def test_a_past_day_that_netted_to_nothing_is_settled_and_one_that_lacked_figures_is_not(world):
    owe_today(world, "0")
    world.move_to("2026-11-18 09:30")

    send_figures(world, totals(11, redemptions="70"), reason="Missed")
    send_figures(world, totals(16, direct_subscriptions="5"))

    assert [day_of(world.fund, n).net for n in (16, 17, 19)] == [0, 5, -70]


def test_what_expires_is_raised_again_and_what_was_rejected_then_needs_signatures(world):
    grant_standing_authority(world, kinds=["redemption"])
    first = world.after_work(owe_today(world).instruction)
    assert (first.channel, first.state) == ("standing", "verified")

    world.move_to("2026-11-17 00:01")
    sweep(world)
    second = day_of(world.fund, 16).instruction
    assert (second.channel, second.state, second.payment_date.day) == ("standing", "verified", 17)

    steps.reject(world, second)
    sweep(world)
    world.move_to("2026-11-18 00:01")
    sweep(world)
    sweep(world)
    tries = [(each.state, each.payment_date.day) for each in day_of(world.fund, 16).instructions]
    assert tries == [("draft", 18), ("discarded", 17), ("rejected", 17), ("rejected", 16)]


def test_hand_written_payments_go_through_until_the_portal_raises_their_like(world):
    waiting = world.judged(kind=Kind.REDEMPTION, payment_date=november(20))
    assert standing(waiting) == ("verified",)

    draft = owe_today(world, "77.00").instruction

    assert standing(world.after_work(waiting)) == ("held", "outside_settlement")
    assert standing(world.judged(kind=Kind.DIVIDEND)) == ("verified",)
    assert standing(sign_fully(world, draft)) == ("verified",)


def test_a_hand_written_payment_stands_for_the_same_net_and_casts_doubt_on_another(world):
    start_settling(world)
    exact = steps.accept(world, world.judged("1000.00", kind=Kind.REDEMPTION))
    send_figures(world, totals(11, redemptions="1000"), totals(12, redemptions="40"), totals(13))
    assert day_of(world.fund, 16).instructions == [exact]

    guessed = world.judged("39.00", kind=Kind.REDEMPTION, payment_date=november(17))
    steps.accept(world, guessed)
    send_figures(world, totals(16))
    held = sign_fully(world, day_of(world.fund, 17).instruction)
    assert standing(held) == ("held", "outside_settlement")
    assert held.reasons[0].figures["number"] == guessed.number


def test_nothing_is_raised_to_an_account_that_the_custodian_has_not_confirmed(world):
    account = propose_account(world)
    send_figures(world, totals(11, redemptions="9"), totals(12), totals(13))
    assert not world.fund.instructions.exists()
    with refused("wrong_role"):
        clearing_accounts.confirm(actor=world.checker, account_id=account.pk)
    with refused("wrong_role"):
        registrar.send_figures(actor=world.operator, fund_code=world.fund.code, days=[totals(10)])
    with refused("not_found"):
        clearing_accounts.drop(actor=world.other_maker, account_id=account.pk)

    clearing_accounts.confirm(actor=world.operator, account_id=account.pk)
    world.register_payee(STRANGER)
    start_settling(world, details=STRANGER)

    raised = [(each.state, each.payee) for each in day_of(world.fund, 16).instructions]
    assert raised == [("draft", STRANGER), ("discarded", PAYEE)]


def test_missing_figures_and_an_unpaid_net_each_raise_their_alarms_once(world):
    start_settling(world)
    send_figures(world, totals(11, redemptions="1000"), totals(12))
    heard = {}
    for moment in ("11:59", "12:00", "15:00", "15:01", "15:02"):
        world.move_to(moment)
        alarms.sweep()
        heard[moment] = told(world.maker, "settlement.figures_")
    assert list(heard.values()) == [[], *[["needed"]] * 2, *[["needed", "overdue"]] * 2]

    send_figures(world, totals(13, direct_subscriptions="1"), totals(16))
    send_figures(world, totals(12, redemptions="5"), reason="Missed")
    for moment in ("15:03", "15:30", "2026-11-17 08:59", "2026-11-17 14:00"):
        world.move_to(moment)
        alarms.sweep()
    assert sorted(told(world.operator, "settlement.payment_")) == ["near", "overdue", "overdue"]


def test_the_forecast_counts_a_net_once_at_every_step_for_both_sides(world):
    fund = world.add_fund(cash="5000.00")
    start_settling(world, fund)
    send_figures(world, totals(11, redemptions="1000"), totals(12, redemptions="300"), fund=fund)
    seen_by_both = [(outlook(fund), outlook(fund, sent_only=True))]

    send_figures(world, totals(13), fund=fund)
    instruction = day_of(fund, 16).instruction
    for advance in (
        lambda: None,
        lambda: take(signing.submit, world.maker, [instruction]),
        lambda: take(signing.sign, world.checker, [instruction]),
        world.work,
        lambda: pay(world, instruction),
    ):
        advance()
        seen_by_both.append((outlook(fund), outlook(fund, sent_only=True)))

    assert seen_by_both == [([4000, 3700], [4000, 3700])] * 6


def test_both_sides_are_warned_once_before_the_day_that_would_fall_short(
    world, django_assert_max_num_queries
):
    fund = world.add_fund(cash="100.00")
    start_settling(world, fund)
    send_figures(world, totals(11), totals(12), totals(13, redemptions="130"), fund=fund)

    alarms.warn_of_shortfalls()
    world.move_to("2026-11-17 09:00")
    with django_assert_max_num_queries(20):
        alarms.warn_of_shortfalls()

    for person in (world.maker, world.operator):
        (message,) = Notification.objects.filter(recipient=person, key="cash.shortfall_ahead")
        assert message.items[0]["figures"] == {"short_amount": "30.00", "date": "2026-11-18"}


def test_a_net_that_expired_while_being_revoked_then_needs_signatures(world):
    grant_standing_authority(world, kinds=["redemption"])
    steps.revoke(world.maker, world.after_work(owe_today(world).instruction))

    world.move_to("2026-11-17 00:01")
    sweep(world)

    assert day_of(world.fund, 16).instruction.state == "draft"


def test_a_redemption_entered_by_hand_is_held_whatever_its_account(world):
    start_settling(world)
    world.register_payee(STRANGER)

    held = world.judged(kind=Kind.REDEMPTION, payee=STRANGER)

    assert standing(held) == ("held", "outside_settlement")
