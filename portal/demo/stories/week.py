"""An ordinary week: payments that go through, money that comes in, and nights that pass."""

from datetime import time

from common.business_time import ONE_DAY, start_of
from funds.rules.vocabulary import Kind
from instructions.services.templates import save_template
from ledger.rules import RequestKind
from portal.demo.seeding.cast import BROKER, OTHER, REGISTRAR, STANDARD, UNDERWRITER
from portal.demo.seeding.stage import Stage, Story, content, minutes


def other_managers_day(stage: Stage) -> Story:
    yield stage.days.ago(5, time(10, 17))
    instructions = yield from stage.send(
        OTHER,
        content(UNDERWRITER, Kind.INVESTMENT, "4006575.34", "样本水务公司债认购款"),
        content(UNDERWRITER, Kind.INVESTMENT, "2503698.63", "样本燃气可转债认购款"),
    )
    yield minutes(6.5)
    yield from stage.pay(instructions)


def subscriptions_arrive(stage: Stage) -> Story:
    yield stage.days.ago(2, time(14, 42))
    stage.move_cash(STANDARD, RequestKind.RECEIPT, "9152044.38", "申购款净额")


def yesterdays_payments(stage: Stage) -> Story:
    yield stage.days.ago(1, time(9, 24))
    instructions = yield from stage.send(
        STANDARD,
        content(REGISTRAR, Kind.REDEMPTION, "2735918.46", "基金赎回款"),
        content(BROKER, Kind.INVESTMENT, "4507397.26", "公司债认购款"),
        content(BROKER, Kind.INVESTMENT, "8034109.59", "示例电力绿色债券认购款"),
        content(BROKER, Kind.INVESTMENT, "6009041.10", "示例制造可转债认购款"),
    )
    yield minutes(3.3)
    yield from stage.pay(instructions)
    for instruction, name in zip(instructions, ("每日赎回款", "债券认购款"), strict=False):
        save_template(actor=stage["maker"], instruction_id=instruction.pk, name=name)


def nights(stage: Stage) -> Story:
    """Gives the sweep its turn at each midnight, when instructions fall due or expire."""
    midnight = start_of(stage.days.week[0] + ONE_DAY)
    while midnight + minutes(1) < stage.days.start:
        yield midnight
        stage.sweep()
        midnight += ONE_DAY


STORIES = [other_managers_day, subscriptions_arrive, yesterdays_payments, nights]
