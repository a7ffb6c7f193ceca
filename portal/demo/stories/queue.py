"""The live queue: something for each person to do next."""

from functools import partial

from funds.rules.vocabulary import Kind
from portal.demo.seeding.cast import FUTURES, GROWTH, UNDERWRITER
from portal.demo.seeding.stage import Stage, Story, content, minutes


def at_every_step(stage: Stage) -> Story:
    days = stage.days
    yield days.same_day_at + minutes(1)
    due = partial(content, payment_date=days.due)
    later = partial(content, payment_date=days.following or days.due)
    # The last day of the calendar has none after it, and by now today's IPO cut-off may be past.
    ipo = Kind.IPO if days.following else Kind.INVESTMENT
    at_the_bank, to_execute, to_confirm, due_later, to_approve, to_check, _draft = stage.draft(
        GROWTH,
        content(UNDERWRITER, Kind.INVESTMENT, "3918406.22", "示例水务公司债认购款"),
        due(UNDERWRITER, Kind.INVESTMENT, "9014794.52", "示例高速中期票据认购款"),
        due(FUTURES, Kind.FUTURES_MARGIN, "1860000.00", "股指期货保证金入金"),
        later(UNDERWRITER, ipo, "6283150.40", "示例芯片网下申购缴款", remark="B990011WXFX999001"),
        due(UNDERWRITER, Kind.INVESTMENT, "25038356.16", "示例电网债券认购款"),
        due(FUTURES, Kind.FUTURES_MARGIN, "756290.84", "国债期货追加保证金"),
        due(UNDERWRITER, Kind.INVESTMENT, "3505753.42", "示例环保可转债认购款"),
    )
    checked = [at_the_bank, to_execute, to_confirm, due_later, to_approve]
    yield from stage.submit(GROWTH, [*checked, to_check])
    yield from stage.sign(GROWTH, checked)
    yield days.queue_at + minutes(22)
    stage.confirm([at_the_bank, to_execute])
    yield minutes(2.4)
    stage.execute([at_the_bank])


STORIES = [at_every_step]
