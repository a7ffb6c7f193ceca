"""An ordinary week: payments that go through, money that comes in, and nights that pass."""

from collections.abc import Sequence
from datetime import time
from functools import partial

from common.bank_details import BankDetails
from common.business_time import ONE_DAY, instant, start_of
from funds.rules.vocabulary import Kind
from instructions.models import Instruction
from instructions.services.templates import save_template
from ledger.rules import RequestKind
from portal.demo.seeding.cast import (
    BOND,
    BROKER,
    FUTURES,
    GROWTH,
    LISTED,
    OTHER,
    REGISTRAR,
    UNDERWRITER,
    SampleFund,
)
from portal.demo.seeding.stage import Stage, Story, content, minutes

Payment = tuple[BankDetails, Kind, str, str]

_BONDS = (BROKER, Kind.INVESTMENT)
_NEW_BONDS = (UNDERWRITER, Kind.INVESTMENT)
_REDEMPTION = (REGISTRAR, Kind.REDEMPTION)
_MARGIN = (FUTURES, Kind.FUTURES_MARGIN)
_REDEEMED = "基金赎回款"
_TEMPLATES = {Kind.REDEMPTION: "每日赎回款", Kind.FUTURES_MARGIN: "期货保证金入金"}
_STANDARD, _MINSHENG, _BOC, _CITIC, _CMB, _ABC = LISTED

# How many working days ago, when, in which fund, and what was paid.
_RUNS: list[tuple[int, time, SampleFund, list[Payment]]] = [
    (5, time(9, 12), _MINSHENG, [
        (*_REDEMPTION, "2186430.52", _REDEEMED),
        (*_BONDS, "5012328.77", "示例能源公司债认购款"),
    ]),
    (5, time(13, 26), _BOC, [
        (*_BONDS, "8034109.59", "示例科技可转债认购款"),
        (*_REDEMPTION, "964205.18", _REDEEMED),
    ]),
    (4, time(9, 41), _ABC, [
        (*_REDEMPTION, "18642077.35", _REDEEMED),
        (*_BONDS, "30045616.44", "示例交通短期融资券认购款"),
    ]),
    (4, time(14, 8), OTHER, [(*_NEW_BONDS, "4006575.34", "样本水务公司债认购款")]),
    (3, time(10, 17), _CITIC, [
        (*_BONDS, "20061369.86", "示例城建中期票据认购款"),
        (*_BONDS, "6009041.10", "示例港务公司债认购款"),
        (*_REDEMPTION, "3470912.64", _REDEEMED),
    ]),
    (2, time(9, 33), _CMB, [
        (*_REDEMPTION, "1528376.09", _REDEEMED),
        (*_BONDS, "3004931.51", "示例食品可转债认购款"),
    ]),
    (2, time(10, 52), GROWTH, [
        (*_MARGIN, "2400000.00", "股指期货保证金入金"),
        (*_REDEMPTION, "873164.27", _REDEEMED),
    ]),
    (1, time(9, 24), _STANDARD, [
        (*_REDEMPTION, "2735918.46", _REDEEMED),
        (*_BONDS, "12018082.19", "示例电力绿色债券认购款"),
        (*_BONDS, "4507397.26", "示例制造可转债认购款"),
    ]),
]  # fmt: skip

_CASH = [
    (5, GROWTH, RequestKind.RECEIPT, "6418250.73", "申购款净额"),
    (4, _ABC, RequestKind.RECEIPT, "42307618.90", "申购款净额"),
    (3, BOND, RequestKind.FREEZE, "1500000.00", "协助执行冻结（示例）"),
    (2, _STANDARD, RequestKind.RECEIPT, "9152044.38", "申购款净额"),
    (1, _STANDARD, RequestKind.CHARGE, "186.50", "汇划手续费"),
]


def payment_run(
    days_ago: int, at: time, fund: SampleFund, payments: Sequence[Payment], stage: Stage
) -> Story:
    if days_ago > len(stage.days.week):
        return
    yield instant(stage.days.week[-days_ago], at)
    instructions = yield from stage.send(fund, *(content(*each) for each in payments))
    yield minutes(2 + 1.3 * days_ago)
    yield from stage.pay(instructions)
    if fund in (_STANDARD, GROWTH):
        _save_templates(stage, instructions)


def _save_templates(stage: Stage, instructions: Sequence[Instruction]) -> None:
    for each in instructions:
        if name := _TEMPLATES.get(Kind(each.kind)):
            save_template(actor=stage["maker"], instruction_id=each.pk, name=name)


def cash_movements(stage: Stage) -> Story:
    for days_ago, fund, kind, amount, note in _CASH:
        if days_ago <= len(stage.days.week):
            yield instant(stage.days.week[-days_ago], time(14, 35)) + minutes(3.7 * days_ago)
            stage.move_cash(fund, kind, amount, note)


def nights(stage: Stage) -> Story:
    """Gives the sweep its turn at each midnight, when instructions fall due or expire."""
    midnight = start_of(stage.days.week[0] + ONE_DAY)
    while midnight + minutes(1) < stage.days.start:
        yield midnight
        midnight += ONE_DAY


STORIES = [*(partial(payment_run, *run) for run in _RUNS), cash_movements, nights]
