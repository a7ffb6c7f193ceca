from decimal import Decimal

from accounting.services import dividends, settling
from funds.rules.vocabulary import Kind
from instructions.queries.forecast import forecasts
from notifications.models import Notification
from portal.alerts import settlement as alarms
from tests.support import steps
from tests.support.refusals import refused
from tests.support.settlement import november, pay, proposed_dividend, sent_dividend, sign_fully
from tests.support.steps import standing
from tests.support.valuations import agree_values


def value_at(world, unit_value):
    """100,000,000 units of class A."""
    agree_values(world, {"2026-11-13": Decimal(unit_value) * 100_000_000}, unit_value=unit_value)


def approve(world, dividend, **arguments):
    return dividends.approve(actor=world.operator, dividend_id=dividend.pk, **arguments)


def test_a_dividend_takes_three_people_and_its_cash_part_is_paid_once(world):
    value_at(world, "1.05")
    dividend = proposed_dividend(world)
    assert proposed_dividend(world) == dividend
    with refused("dividend_exists"):
        proposed_dividend(world, cash_amount=Decimal("1.00"))
    with refused("same_person"):
        dividends.send(actor=world.maker, dividend_id=dividend.pk)
    with refused("not_found"):
        approve(world, dividend)
    dividends.send(actor=world.checker, dividend_id=dividend.pk)
    with refused("wrong_role"):
        dividends.approve(actor=world.approver, dividend_id=dividend.pk)

    assert approve(world, dividend).reviewed["after"] == "1.0000"
    with refused("wrong_state"):
        approve(world, dividend)
    settling.sweep()

    draft = world.fund.instructions.get()
    assert (draft.kind, draft.amount, draft.payment_date) == ("dividend", 3_000_000, november(19))
    for advance in (lambda: None, lambda: sign_fully(world, draft)):
        advance()
        days = forecasts([world.fund])[world.fund.pk].days
        assert [day.balance for day in days[2:5]] == [50_000_000, 47_000_000, 47_000_000]
    with refused("wrong_state"):
        dividends.withdraw(actor=world.maker, dividend_id=dividend.pk, reason="Second thoughts")
    world.move_to("2026-11-19 09:30")
    pay(world, world.after_work(draft))
    settling.sweep()
    assert (world.balance().book, world.fund.instructions.count()) == (47_000_000, 1)


def test_a_review_says_when_it_lacks_a_valuation_and_counts_earlier_dividends(world):
    first = sent_dividend(world)
    with refused("valuation_missing"):
        approve(world, first, note="It looks fine")
    value_at(world, "1.09")
    approve(world, first)

    second = sent_dividend(world, record_date=november(18))
    with refused("below_par") as caught:
        approve(world, second, note="It looks fine")

    assert [caught.value.figures[name] for name in ("distributed", "after")] == ["0.1000", "0.9900"]
    dividends.decline(actor=world.operator, dividend_id=second.pk, reason="Below par")
    assert Notification.objects.filter(recipient=world.maker, key="dividend.declined").exists()


def test_a_total_far_from_units_times_rate_needs_a_note(world):
    value_at(world, "1.20")
    dividend = sent_dividend(world, cash_amount=Decimal("3050000.01"))

    with refused("dividend_total"):
        approve(world, dividend)

    assert approve(world, dividend, note="Large subscription on Monday").state == "approved"


def test_an_unpaid_dividend_is_raised_again_and_chased_until_it_is_withdrawn(world):
    value_at(world, "1.20")
    dividend = approve(world, sent_dividend(world))
    assert standing(world.judged(kind=Kind.DIVIDEND)) == ("held", "outside_settlement")
    steps.reject(world, sign_fully(world, world.fund.instructions.get(state="draft")))
    world.move_to("2026-11-20 09:00")
    settling.sweep()
    alarms.sweep()

    again = world.fund.instructions.get(state="draft")
    assert again.payment_date == november(20)
    assert Notification.objects.filter(recipient=world.operator, key="dividend.overdue").exists()

    dividends.withdraw(actor=world.maker, dividend_id=dividend.pk, reason="Cancelled")
    settling.sweep()
    assert not world.fund.instructions.filter(state="draft").exists()


def test_a_money_style_fund_only_reinvests(world):
    fund = world.add_fund("abc")
    with refused("no_cash_dividend"):
        proposed_dividend(world, fund)

    dividend = approve(world, sent_dividend(world, fund, cash_amount=Decimal(0)))

    assert (dividend.state, fund.instructions.count()) == ("approved", 0)


def test_what_the_custodian_declined_or_the_terms_forbid_does_not_pass_when_entered_by_hand(world):
    dividends.decline(actor=world.operator, dividend_id=sent_dividend(world).pk, reason="Below par")
    assert standing(world.judged(kind=Kind.DIVIDEND)) == ("held", "outside_settlement")

    in_cash = world.judged(kind=Kind.DIVIDEND, fund=world.add_fund("abc"))
    assert standing(in_cash) == ("held", "settlement_mismatch")
