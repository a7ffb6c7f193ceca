"""The live queue's holds. Each can be ended from the pages."""

from datetime import time
from functools import partial

from common import clock
from common.business_time import instant
from funds.rules.vocabulary import Kind
from instructions.services import querying, revoking
from ledger.rules import RequestKind
from portal.demo.seeding.cast import ACCOUNTANTS, GROWTH, REGISTRAR, SMALL, UNDERWRITER
from portal.demo.seeding.stage import Stage, Story, content, minutes, seen
from supervision import services as register


def held_for_each_reason(stage: Stage) -> Story:
    yield stage.days.queue_at + minutes(6)
    day = stage.days.due
    due = partial(content, payment_date=day)
    # Less than the two working hours that the terms allow.
    too_soon = time(clock.now().hour + 2 if day == clock.today() else 10)
    twice = due(UNDERWRITER, Kind.INVESTMENT, "5008219.18", "示例租赁公司债认购款")
    queried, unwanted, *_others = yield from stage.send(
        GROWTH,
        due(UNDERWRITER, Kind.INVESTMENT, "8512602.74", "示例文旅私募债认购款"),
        due(UNDERWRITER, Kind.INVESTMENT, "2094735.50", "示例港务短期融资券认购款"),
        due(UNDERWRITER, Kind.INVESTMENT, "4806312.33", "示例汽车可转债认购款", arrive_by=too_soon),
        due(ACCOUNTANTS, Kind.OTHER, "68000.00", "年度审计费"),
        twice,
        twice,
    )
    yield minutes(4.2)
    register.propose_payee(actor=stage["maker"], fund_code=GROWTH.code, details=ACCOUNTANTS)
    querying.raise_query(
        actor=stage["operator"],
        seen=seen(queried),
        text="请提供本期债券的认购协议和缴款通知书。",
        suspends=True,
        wants_documents=True,
        reply_by=instant(day, time(16)),
    )
    yield minutes(6.1)
    reason = "主承销商更正了配售结果，金额有误。"
    revoking.revoke(actor=stage["maker"], seen=seen(unwanted), reason=reason)


def short_of_funds(stage: Stage) -> Story:
    """The receipt that would cure it awaits a second operator."""
    yield stage.days.queue_at + minutes(9)
    redemption = (REGISTRAR, Kind.REDEMPTION, "5127483.91", "基金赎回款")
    yield from stage.send(SMALL, content(*redemption, payment_date=stage.days.due))
    yield minutes(11)
    stage.enter_cash(SMALL, RequestKind.RECEIPT, "2450816.07", "证券卖出交收款")


STORIES = [held_for_each_reason, short_of_funds]
