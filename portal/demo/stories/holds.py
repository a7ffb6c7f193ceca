"""The live queue's holds. Each can be ended from the pages."""

from datetime import time

from common import clock
from common.business_time import instant
from funds.rules.vocabulary import Kind
from instructions.services import querying, revoking
from ledger.rules import RequestKind
from portal.demo.seeding.cast import ACCOUNTANTS, BOND, GROWTH, REGISTRAR, SMALL, UNDERWRITER
from portal.demo.seeding.stage import Stage, Story, content, minutes, seen
from supervision import services as register


def late(stage: Stage) -> Story:
    """It asks to arrive in less than the two working hours that the terms allow."""
    yield stage.days.queue_at + minutes(5)
    due = stage.days.due
    arrive_by = time(clock.now().hour + 2 if due == clock.today() else 10)
    bonds = (UNDERWRITER, Kind.INVESTMENT, "4806312.33", "示例汽车可转债认购款")
    yield from stage.send(GROWTH, content(*bonds, payment_date=due, arrive_by=arrive_by))


def short_of_funds(stage: Stage) -> Story:
    """The receipt that would cure it awaits a second operator."""
    yield stage.days.queue_at + minutes(7)
    redemption = (REGISTRAR, Kind.REDEMPTION, "5127483.91", "基金赎回款")
    yield from stage.send(SMALL, content(*redemption, payment_date=stage.days.due))
    yield minutes(13)
    stage.enter_cash(SMALL, RequestKind.RECEIPT, "2450816.07", "证券卖出交收款")


def duplicate(stage: Stage) -> Story:
    yield stage.days.queue_at + minutes(9)
    bonds = (UNDERWRITER, Kind.INVESTMENT, "5008219.18", "示例租赁公司债认购款")
    twice = content(*bonds, payment_date=stage.days.due)
    yield from stage.send(BOND, twice, twice)


def unregistered_payee(stage: Stage) -> Story:
    """The payee has been proposed, and awaits the custodian."""
    yield stage.days.queue_at + minutes(15)
    audit_fee = (ACCOUNTANTS, Kind.OTHER, "68000.00", "年度审计费")
    yield from stage.send(GROWTH, content(*audit_fee, payment_date=stage.days.due))
    yield minutes(2.6)
    register.propose_payee(actor=stage["maker"], fund_code=GROWTH.code, details=ACCOUNTANTS)


def query_and_revocation(stage: Stage) -> Story:
    yield stage.days.queue_at + minutes(2)
    due = stage.days.due
    queried, unwanted = yield from stage.send(
        BOND,
        content(
            UNDERWRITER, Kind.INVESTMENT, "8512602.74", "示例文旅私募债认购款", payment_date=due
        ),
        content(REGISTRAR, Kind.REDEMPTION, "2094735.50", "基金赎回款", payment_date=due),
    )
    yield minutes(4.2)
    querying.raise_query(
        actor=stage["operator"],
        seen=seen(queried),
        text="请提供本期债券的认购协议和缴款通知书。",
        suspends=True,
        wants_documents=True,
        reply_by=instant(due, time(16)),
    )
    for signer in ("maker", "checker"):
        yield minutes(3.1)
        reason = "登记机构更正了赎回数据，金额有误。"
        revoking.revoke(actor=stage[signer], seen=seen(unwanted), reason=reason)


STORIES = [late, short_of_funds, duplicate, unregistered_payee, query_and_revocation]
