"""What went wrong in the past week, and how each case ended."""

from datetime import datetime, time

from common.business_time import instant
from funds.rules.vocabulary import Kind
from instructions.rules.states import BankOutcome
from instructions.services import declaring, drafting, holds, revoking, signing
from portal.demo.seeding.cast import BOND, FUTURES, GROWTH, REGISTRAR, UNDERWRITER
from portal.demo.seeding.stage import Stage, Story, all_seen, content, minutes, seen, taken


def late_but_paid_or_rejected(stage: Stage) -> Story:
    yield _days_ago(stage, 4, time(15, 6))
    urgent, other = yield from stage.send(
        GROWTH,
        content(FUTURES, Kind.FUTURES_MARGIN, "1350000.00", "股指期货追加保证金"),
        content(UNDERWRITER, Kind.INVESTMENT, "2003287.67", "示例医药可转债认购款"),
    )
    yield minutes(4.3)
    operator = stage["operator"]
    taken(
        holds.accept(actor=operator, seen=[seen(urgent)], reason="大额支付系统尚未关闭，尽力执行。")
    )
    taken(holds.reject(actor=operator, seen=[seen(other)], reason="已过缴款时点，请改日重新发送。"))
    yield minutes(1.5)
    yield from stage.pay([urgent])


def revoked(stage: Stage) -> Story:
    yield _days_ago(stage, 3, time(13, 14))
    (instruction,) = yield from stage.send(
        BOND, content(UNDERWRITER, Kind.INVESTMENT, "7010547.95", "示例地产公司债认购款")
    )
    for signer in ("maker", "checker"):
        yield minutes(3.4)
        revoking.revoke(actor=stage[signer], seen=seen(instruction), reason="发行人取消本期发行。")
    yield minutes(5.1)
    revoking.confirm(actor=stage["operator"], seen=seen(instruction))


def returned(stage: Stage) -> Story:
    yield _days_ago(stage, 2, time(10, 5))
    (instruction,) = yield from stage.send(
        BOND, content(UNDERWRITER, Kind.INVESTMENT, "1502465.75", "示例物流公司债认购款")
    )
    yield from stage.pay([instruction])
    yield minutes(212)
    declaring.declare(
        actor=stage["operator"],
        seen=seen(instruction),
        outcome=BankOutcome.RETURNED,
        evidence="收款行退汇报文：附言缺少认购编号，无法入账。",
        bank_reference=stage.reference("TH"),
    )
    yield minutes(6.6)
    declaration = instruction.declarations.get()
    declaring.approve(
        actor=stage["reviewer"], seen=seen(instruction), declaration_id=declaration.pk
    )


def never_signed(stage: Stage) -> Story:
    """The maker signs twice, which leaves a refusal in the trail. At midnight it expires."""
    yield _days_ago(stage, 2, time(14, 21))
    submitted = yield from stage.submit(
        GROWTH, content(REGISTRAR, Kind.OTHER, "12640.18", "赎回款利息补差")
    )
    yield minutes(2.2)
    signing.sign(actor=stage["maker"], seen=all_seen(submitted))


def discarded(stage: Stage) -> Story:
    yield _days_ago(stage, 1, time(11, 2))
    drafts = stage.draft(BOND, content(REGISTRAR, Kind.REDEMPTION, "482913.60", "基金赎回款"))
    yield minutes(3.8)
    taken(drafting.discard(actor=stage["maker"], seen=all_seen(drafts)))


def _days_ago(stage: Stage, days: int, at: time) -> datetime:
    """Or as long ago as the calendar allows."""
    return instant(stage.days.week[-days:][0], at)


STORIES = [late_but_paid_or_rejected, revoked, returned, never_signed, discarded]
