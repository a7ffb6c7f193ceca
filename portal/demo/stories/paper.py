"""What operators key from scans: a clearing house's notice, and a fax awaiting its seal check."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import time

from authorizations.rules.authority import SigningRole
from common import clock
from common.business_time import instant
from common.capital_words import in_words
from common.money import format_amount
from funds.rules.vocabulary import Kind
from instructions.rules.content import Content
from instructions.services import inspecting, keying
from instructions.services.drafting import as_attachment
from portal.demo.seeding import cast, pictures
from portal.demo.seeding.cast import CLEARING_HOUSE, GROWTH, UNDERWRITER
from portal.demo.seeding.stage import Stage, Story, content, minutes, seen, store
from portal.demo.stories.notices import CAPTIONS


def exchange_settlement(stage: Stage) -> Story:
    yield instant(stage.days.week[-1], time(9, 6))
    owed = content(CLEARING_HOUSE, Kind.CLEARING, "7294518.63", "场内证券交易净额交收")
    instruction = keying.key_clearing_notice(
        actor=stage["operator"],
        fund_code=GROWTH.code,
        content=_with_scan(owed, "资金交收通知", CLEARING_HOUSE.payee_name),
        arrived_at=clock.now() - minutes(14),
    )
    yield minutes(4.5)
    inspecting.inspect(actor=stage["reviewer"], seen=seen(instruction), agrees={"elements": True})
    yield minutes(2.1)
    yield from stage.pay([instruction])


def fax(stage: Stage) -> Story:
    yield stage.days.queue_at + minutes(17)
    bonds = (UNDERWRITER, Kind.INVESTMENT, "3207046.58", "示例通信可转债认购款")
    written = content(*bonds, payment_date=stage.days.due)
    signers = [(stage["maker"], SigningRole.MAKER), (stage["checker"], SigningRole.CHECKER)]
    signatures = [(CAPTIONS[role], user.name) for user, role in signers]
    keying.key_paper(
        actor=stage["operator"],
        fund_code=GROWTH.code,
        content=_with_scan(written, "划款指令", cast.FIRMS[cast.MANAGER], signatures),
        arrived_at=clock.now() - minutes(6),
        words_on_paper=in_words(written.amount),
        signers=signers,
    )


def _with_scan(
    written: Content, title: str, firm: str, signatures: Sequence[tuple[str, str]] = ()
) -> Content:
    rows = [
        ("付款户名", GROWTH.name),
        ("付款账号", GROWTH.account),
        ("收款户名", written.payee_name),
        ("收款账号", written.payee_account),
        ("收款开户行", f"{written.payee_bank}（行号 {written.payee_bank_code}）"),
        ("大写金额", f"人民币{in_words(written.amount)}"),
        ("小写金额", f"¥{format_amount(written.amount)}"),
        ("划款日期", written.payment_date.isoformat()),
        ("款项事由", written.purpose),
    ]
    scan = store(f"{title}扫描件", pictures.sheet(title, rows, firm, signatures))
    return replace(written, attachments=(as_attachment(scan),))


STORIES = [exchange_settlement, fax]
