"""The first manager's lists, a deposit, and a correction notice that is being acted on."""

from datetime import time, timedelta
from decimal import Decimal

from common import clock
from common.refusals import Refusal
from funds.rules.calendar import CALENDAR_UNKNOWN
from portal.demo.seeding import cast
from portal.demo.seeding.cast import BROKER, GROWTH
from portal.demo.seeding.stage import Stage, Story, minutes
from supervision.models import Deposit, Listing
from supervision.rules.caps import DepositType
from supervision.rules.corrections import Move
from supervision.rules.lists import ListKind, Party
from supervision.services import corrections, deciding, proposing

_BANK = "样本银行股份有限公司"
# The published payee is on both lists, so that other programs' payments to it are not held.
_PARTIES = (
    Party(ListKind.COUNTERPARTY, BROKER.payee_name),
    Party(ListKind.DEPOSIT_BANK, BROKER.payee_name, licensed=True),
    Party(ListKind.DEPOSIT_BANK, _BANK, licensed=True),
    Party(ListKind.RELATED_PARTY, "示例控股集团有限公司"),
)


def lists(stage: Stage) -> Story:
    yield minutes(200)  # by when every fund has been opened
    codes = [fund.code for fund in (*cast.LISTED, GROWTH)]
    proposed = proposing.propose_names(actor=stage["maker"], fund_codes=codes, parties=_PARTIES)
    yield minutes(12)
    deciding.confirm(Listing, actor=stage["operator"], ids=[each.pk for each in proposed])


def unreported_deposit(stage: Stage) -> Story:
    yield stage.days.ago(2, time(10, 41))
    today = clock.today()
    deposit = proposing.enter_deposit(
        actor=stage["operator"],
        fund_code=GROWTH.code,
        name=_BANK,
        amount=Decimal("20000000.00"),
        deposit_type=DepositType.FIXED_TERM,
        placed_date=today - timedelta(days=45),
        maturity_date=today + timedelta(days=135),
        reference=stage.reference("CD"),
    )
    yield minutes(8.5)
    deciding.confirm(Deposit, actor=stage["reviewer"], ids=[deposit.pk])
    try:
        notice = corrections.raise_correction(
            actor=stage["operator"],
            fund_code=GROWTH.code,
            title="定期存款证实书原件未移交托管人保管",
            text="样本银行 2,000 万元定期存款的证实书原件至今未移交我部，请说明原因并移交。",
        )
    except Refusal as refusal:
        if refusal.ground is CALENDAR_UNKNOWN:  # its deadline would lie beyond the calendar
            return
        raise
    yield stage.days.ago(1, time(14, 12))
    corrections.make_move(
        actor=stage["maker"],
        correction_id=notice.pk,
        move=Move.REPLY,
        text="原件留存于存款行，我司已通知该行派专人于本周内送达贵部。",
    )
