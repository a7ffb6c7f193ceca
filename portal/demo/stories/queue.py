"""The live queue: something for each person to do next."""

from funds.rules.vocabulary import Kind
from instructions.services import signing
from portal.demo.seeding.cast import BOND, FUTURES, GROWTH, OTHER, REGISTRAR, UNDERWRITER
from portal.demo.seeding.stage import Stage, Story, content, minutes, seen, taken


def at_the_bank(stage: Stage) -> Story:
    """One is executed, and the other awaits the bank's reference."""
    yield stage.days.same_day_at + minutes(1)
    instructions = yield from stage.send(
        BOND,
        content(REGISTRAR, Kind.REDEMPTION, "3918406.22", "基金赎回款"),
        content(UNDERWRITER, Kind.INVESTMENT, "9014794.52", "示例高速中期票据认购款"),
    )
    yield stage.days.queue_at + minutes(19)
    yield from stage.release(instructions)
    stage.record(instructions[:1])


def with_the_custodian(stage: Stage) -> Story:
    """One to execute, and the rest to confirm."""
    yield stage.days.queue_at + minutes(3)
    due = stage.days.due
    instructions = yield from stage.send(
        GROWTH,
        content(REGISTRAR, Kind.REDEMPTION, "1642870.35", "基金赎回款", payment_date=due),
        content(FUTURES, Kind.FUTURES_MARGIN, "1860000.00", "股指期货保证金入金", payment_date=due),
    )
    yield minutes(2.5)
    stage.confirm(instructions[:1])
    bonds = (UNDERWRITER, Kind.INVESTMENT, "2503698.63", "样本燃气公司债认购款")
    yield from stage.send(OTHER, content(*bonds, payment_date=due))


def due_later(stage: Stage) -> Story:
    if following := stage.days.following:
        yield stage.days.queue_at + minutes(13)
        shares = (UNDERWRITER, Kind.IPO, "6283150.40", "示例芯片网下申购缴款")
        remark = "B990011000WXFX999001"
        yield from stage.send(GROWTH, content(*shares, payment_date=following, remark=remark))


def with_the_manager(stage: Stage) -> Story:
    """One for the approver, one for the checker, and a draft."""
    yield stage.days.queue_at + minutes(21)
    due = stage.days.due
    large, _small = yield from stage.submit(
        BOND,
        content(
            UNDERWRITER, Kind.INVESTMENT, "25038356.16", "示例电网债券认购款", payment_date=due
        ),
        content(REGISTRAR, Kind.REDEMPTION, "756290.84", "基金转换转出款", payment_date=due),
    )
    yield minutes(2.3)
    taken(signing.sign(actor=stage["checker"], seen=[seen(large)]))
    yield minutes(1.8)
    bonds = (UNDERWRITER, Kind.INVESTMENT, "3505753.42", "示例环保可转债认购款")
    stage.draft(GROWTH, content(*bonds, payment_date=due))


STORIES = [at_the_bank, with_the_custodian, due_later, with_the_manager]
