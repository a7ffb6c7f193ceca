"""September 2026 and its fees, across National Day, for each preset.

What is expected is worked out here from the agreements: its own trading days, rates and lags.
"""

from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

import pytest

from accounting.services import fees, settling
from common.business_time import business_date
from funds.rules.presets import PRESETS, Preset
from instructions.rules.findings import Check, Effect
from instructions.services import drafting
from ledger.queries import entries_of, open_expected
from tests.support.settlement import pay, send_figures, sign_fully, start_settling, totals
from tests.support.standing import grant_standing_authority
from tests.support.valuations import agree_values, name_fee_payee
from tests.support.world import seen

# The exchanges close on 25 September and from 1 to 7 October, and on make-up weekends too.
TRADING_DAYS = [
    *(date(2026, 8, n) for n in (27, 28, 31)),
    *(date(2026, 9, n) for n in (1, 2, 3, 4, 7, 8, 9, 10, 11, 14, 15, 16, 17, 18)),
    *(date(2026, 9, n) for n in (21, 22, 23, 24, 28, 29, 30)),
    *(date(2026, 10, n) for n in (8, 9, 12, 13, 14)),
]
EVE, FIRST_DAY, AFTER_THE_HOLIDAY = date(2026, 8, 31), date(2026, 9, 1), date(2026, 10, 8)
SEPTEMBER = [date(2026, 9, n) for n in range(1, 31)]
OPENING = Decimal("50000000.00")

# Management and custody rates, sales service rates, the window's last day, and the channel.
AGREEMENTS = {
    "standard": ("1.00", "0.15", {}, 14, "portal"),
    "minsheng": ("1.20", "0.20", {"C": "0.40"}, 14, "portal"),
    "boc": ("1.20", "0.20", {}, 14, "standing"),
    "citic": ("0.30", "0.10", {}, 12, "portal"),
    "cmb": ("1.50", "0.25", {"C": "0.50"}, 14, "standing"),
    "abc": ("0.27", "0.08", {"A": "0.30", "B": "0.01", "C": "0.05"}, 12, "portal"),
}
LEFT_TO_THE_FUND = {
    "standard": {"management_rate": Decimal("1.00"), "custody_rate": Decimal("0.15")},
    "citic": {"management_rate": Decimal("0.30")},
}
# The sign, the n of T+n, and an everyday amount. Everyday amounts net to zero.
STREAMS = {
    "direct_subscriptions": (1, 1, "300000.00"),
    "agency_subscriptions": (1, 2, "200000.00"),
    "switches_in": (1, 3, "50000.00"),
    "redemptions": (-1, 3, "490000.00"),
    "redemption_fees": (-1, 3, "10000.00"),
    "switches_out": (-1, 3, "49000.00"),
    "switch_fees": (-1, 3, "1000.00"),
}
BUSY_DAYS = {
    date(2026, 9, 8): {"redemptions": "2835678.91", "redemption_fees": "18796.30"},
    date(2026, 9, 23): {"agency_subscriptions": "1400000.05"},
    date(2026, 9, 29): {"redemptions": "4590000.37"},
    date(2026, 9, 30): {
        "direct_subscriptions": "1100000.11",
        "agency_subscriptions": "800000.00",
        "switches_out": "124000.50",
    },
}


def traded(day):
    return {name: usual for name, (*_, usual) in STREAMS.items()} | BUSY_DAYS.get(day, {})


def net_on(day):
    today = TRADING_DAYS.index(day)
    return sum(
        sign * Decimal(traded(TRADING_DAYS[today - lag])[name])
        for name, (sign, lag, _usual) in STREAMS.items()
    )


def net_assets(day):
    n = (day - EVE).days
    return {
        "A": Decimal("612345678.91") + Decimal("731234.57") * n,
        "B": Decimal("40000123.45") + Decimal("1111.11") * n * n,
        "C": Decimal("238765432.10") - Decimal("412345.67") * n,
    }


def valuation_days(preset):
    """A money-style fund is valued on every calendar day."""
    days = [EVE + timedelta(days=n) for n in range((TRADING_DAYS[-1] - EVE).days)]
    return days if preset == "abc" else [day for day in days if day in TRADING_DAYS]


def septembers_fee(preset, percent, classes):
    fen = 0
    for day in SEPTEMBER:
        basis = net_assets(max(each for each in valuation_days(preset) if each < day))
        exact_fen = Fraction(sum(basis[name] for name in classes)) * Fraction(percent) / 365
        fen += int(exact_fen + Fraction(1, 2))
    return Decimal(fen) / 100


def septembers_fees(preset):
    management, custody, sales, *_ = AGREEMENTS[preset]
    return {
        ("management", ""): septembers_fee(preset, management, "ABC"),
        ("custody", ""): septembers_fee(preset, custody, "ABC"),
        **{("sales_service", name): septembers_fee(preset, sales[name], name) for name in sales},
    }


def open_fund(world, preset, channel):
    world.move_to(f"{EVE} 09:00")
    terms = replace(PRESETS[Preset(preset)], **LEFT_TO_THE_FUND.get(preset, {}))
    world.fund = world.add_fund(preset, terms=terms, cash=str(OPENING))
    start_settling(world, first_date=FIRST_DAY)
    send_figures(world, *(totals(day, **traded(day)) for day in TRADING_DAYS[:2]))
    for fee_type, share_class in septembers_fees(preset):
        name_fee_payee(world, fee_type, "2026-09", share_class=share_class)
    if channel == "standing":
        grant_standing_authority(world)


def work_a_day(world, preset, day, fees_paid_on):
    world.move_to(f"{day} 09:00")
    yesterday, instructions = TRADING_DAYS[TRADING_DAYS.index(day) - 1], world.fund.instructions
    unvalued = [each for each in valuation_days(preset) if yesterday <= each < day]
    agree_values(world, {each: net_assets(each) for each in unvalued})
    send_figures(world, totals(yesterday, **traded(yesterday)))
    if day >= SEPTEMBER[-1]:  # before then the sweeps have nothing to find, and only take time
        settling.sweep()
        fees.raise_due()
    if drafts := list(instructions.filter(state="draft")):
        sign_fully(world, *(dated(world, each, fees_paid_on) for each in drafts))
    world.work()
    if due := list(instructions.filter(state="verified", payment_date=day)):
        pay(world, *due)
    if net_on(day) > 0:
        world.move_cash(net_on(day))


def dated(world, draft, fees_paid_on):
    if draft.kind != "fee":
        return draft
    content = replace(draft.content, payment_date=fees_paid_on)
    return drafting.edit(actor=world.maker, seen=seen(draft), content=content)


@pytest.mark.parametrize("preset", AGREEMENTS)
def test_a_month_across_national_day_ends_with_the_ledger_as_worked_out_by_hand(world, preset):
    *_rates, last_day, channel = AGREEMENTS[preset]
    # The portal pays on the window's first day. A manager keeps the cash until its last.
    fees_paid_on = AFTER_THE_HOLIDAY if channel == "standing" else date(2026, 10, last_day)
    days = [day for day in TRADING_DAYS if day >= FIRST_DAY]
    open_fund(world, preset, channel)

    for day in days:
        work_a_day(world, preset, day, fees_paid_on)

    nets = [(day, net_on(day)) for day in days if net_on(day)]
    assert [f"{day:%m-%d}" for day, _net in nets] == ["09-11", "09-28", "10-08", "10-09", "10-12"]
    owed = septembers_fees(preset)
    postings = [(EVE, OPENING), *nets, *((fees_paid_on, -amount) for amount in owed.values())]
    ledger = [(business_date(each.at), each.amount) for each in entries_of(world.fund)]
    assert Counter(ledger) == Counter(postings)
    closing = sum(amount for _day, amount in postings)
    assert (world.balance().book, world.balance().available) == (closing, closing)

    instructions = world.fund.instructions
    assert {(each.state, each.verdict) for each in instructions.all()} == {("executed", "on_time")}
    assert not open_expected([world.fund]).exists()
    paid = instructions.filter(kind="fee", fee_month="2026-09", channel=channel)
    assert {(each.fee_type, each.share_class): each.amount for each in paid} == owed
    assert {each.results[Check.FEE].finding.effect for each in paid} == {Effect.PASSES}
