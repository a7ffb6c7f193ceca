"""An afternoon of the past week on which each instruction ended in a different way."""

from datetime import time

from funds.rules.vocabulary import Kind
from instructions.models import Instruction
from instructions.rules.states import BankOutcome
from instructions.services import declaring, drafting, holds, revoking, signing
from portal.demo.seeding.cast import FUTURES, GROWTH, REGISTRAR, UNDERWRITER
from portal.demo.seeding.stage import Stage, Story, all_seen, content, minutes, seen, taken


def bad_afternoon(stage: Stage) -> Story:
    yield stage.days.ago(4, time(13, 14))
    slip, *drafts = stage.draft(
        GROWTH,
        content(REGISTRAR, Kind.REDEMPTION, "837164.27", "基金赎回款"),
        content(REGISTRAR, Kind.REDEMPTION, "873164.27", "基金赎回款"),
        content(UNDERWRITER, Kind.INVESTMENT, "1502465.75", "示例物流公司债认购款"),
        content(
            FUTURES, Kind.FUTURES_MARGIN, "1350000.00", "期货追加保证金", arrive_by=time(14, 30)
        ),
        content(UNDERWRITER, Kind.IPO, "2003287.67", "示例医药网下申购缴款"),
        content(UNDERWRITER, Kind.INVESTMENT, "7010547.95", "示例地产公司债认购款"),
        content(REGISTRAR, Kind.OTHER, "12640.18", "赎回款利息补差"),
    )
    redemption, bounced, urgent, too_late, unwanted, forgotten = drafts
    taken(drafting.discard(actor=stage["maker"], seen=[seen(slip)]))
    yield from stage.submit(GROWTH, drafts)
    # A second signature by the maker leaves a refusal in the trail. At midnight it expires.
    signing.sign(actor=stage["maker"], seen=all_seen([forgotten]))
    yield from stage.sign(GROWTH, drafts[:-1])

    yield minutes(4.3)
    operator = stage["operator"]
    taken(holds.accept(actor=operator, seen=[seen(urgent)], reason="已电话沟通，尽力执行。"))
    taken(holds.reject(actor=operator, seen=[seen(too_late)], reason="已过网下申购缴款时点。"))
    yield from stage.pay([redemption, bounced, urgent])
    yield from _revoke(stage, unwanted)
    yield from _come_back(stage, bounced)


def _revoke(stage: Stage, instruction: Instruction) -> Story:
    for signer in ("maker", "checker"):
        yield minutes(3.4)
        revoking.revoke(actor=stage[signer], seen=seen(instruction), reason="发行人取消本期发行。")
    yield minutes(5.1)
    revoking.confirm(actor=stage["operator"], seen=seen(instruction))


def _come_back(stage: Stage, instruction: Instruction) -> Story:
    yield stage.days.ago(3, time(15, 37))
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


STORIES = [bad_afternoon]
