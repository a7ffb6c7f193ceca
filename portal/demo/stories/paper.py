"""A fax that an operator has keyed, and that awaits its seal check."""

from dataclasses import replace

from authorizations.rules.authority import SigningRole
from common import clock
from common.capital_words import in_words
from common.money import format_amount
from funds.rules.vocabulary import Kind
from instructions.rules.content import Content
from instructions.services import keying
from instructions.services.drafting import as_attachment
from portal.demo.seeding import cast, pictures
from portal.demo.seeding.cast import GROWTH, UNDERWRITER
from portal.demo.seeding.stage import Stage, Story, content, minutes, store
from portal.demo.stories.notices import CAPTIONS


def fax(stage: Stage) -> Story:
    yield stage.days.queue_at + minutes(17)
    bonds = (UNDERWRITER, Kind.INVESTMENT, "3207046.58", "示例通信可转债认购款")
    written = content(*bonds, payment_date=stage.days.due)
    signers = [(stage["maker"], SigningRole.MAKER), (stage["checker"], SigningRole.CHECKER)]
    signatures = [(CAPTIONS[role], user.name) for user, role in signers]
    paper = pictures.sheet("划款指令", _rows(written), cast.FIRMS[cast.MANAGER], signatures)
    keying.key_paper(
        actor=stage["operator"],
        fund_code=GROWTH.code,
        content=replace(written, attachments=(as_attachment(store("划款指令传真件", paper)),)),
        arrived_at=clock.now() - minutes(6),
        words_on_paper=in_words(written.amount),
        signers=signers,
    )
    stage.sweep()


def _rows(written: Content) -> list[tuple[str, str]]:
    return [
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


STORIES = [fax]
