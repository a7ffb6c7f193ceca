"""Two statements of one fund: a day that both sides signed off, and one that still has breaks."""

from datetime import date, time
from decimal import Decimal

from banking.models import Day
from banking.rules.simulated import write_camt053
from banking.rules.statements import Entry, Statement
from banking.services import days, statements
from common import clock
from common.business_time import business_date
from common.money import ZERO
from common.tables.units import YUAN
from instructions.models import Instruction
from ledger import models as ledger
from ledger.rules import EntryKind
from portal.demo.seeding.cast import GROWTH
from portal.demo.seeding.stage import Stage, Story, minutes

# In no book: a charge that the portal proposes, and a debit that somebody must look into.
_STRAYS = [
    ("-186.00", "", "", "跨行汇划手续费"),
    ("-52300.00", "样本信息服务有限公司", "9907000000078901", "委托收款"),
]


def statements_arrive(stage: Stage) -> Story:
    first, last = stage.days.week[-4:][0], stage.days.week[-1]
    if first < last:
        yield stage.days.ago(4, time(17, 20))
        _import_statement(stage, since=first)
        day = Day.objects.get(account__number=GROWTH.account, date=first)
        for signer in ("operator", "checker"):
            yield minutes(7.4)
            days.sign_off(actor=stage[signer], day_id=day.pk, digest=day.digest)
    yield stage.days.ago(1, time(17, 25))
    _import_statement(stage, since=stage.days.week[-4:][first < last], has_strays=True)


def _import_statement(stage: Stage, *, since: date, has_strays: bool = False) -> None:
    """The bank tells what the books hold, from `since` to today."""
    today = clock.today()
    posted = list(ledger.Entry.objects.filter(account__number=GROWTH.account).order_by("pk"))
    moved = [e for e in posted if business_date(e.at) >= since and e.kind != EntryKind.OPENING]
    instructions = Instruction.objects.in_bulk([entry.source for entry in moved])
    lines = [_line(entry, instructions.get(entry.source)) for entry in moved]
    opening = posted[-1].balance_after - sum(line.amount for line in lines)
    lines += [
        Entry(
            date=today,
            amount=Decimal(amount),
            reference=stage.reference("YW"),
            counterparty_name=name,
            counterparty_account=account,
            description=words,
        )
        for amount, name, account, words in _STRAYS
        if has_strays
    ]
    statement = Statement(
        account=GROWTH.account,
        currency=YUAN,
        opening=opening,
        closing=opening + sum((line.amount for line in lines), ZERO),
        opening_date=since,
        closing_date=today,
        reference=stage.reference("DZ"),
        entries=tuple(lines),
    )
    content = write_camt053(statement, created_at=clock.now())
    statements.import_file(actor=stage["operator"], name=f"对账单{today}.xml", content=content)


def _line(entry: ledger.Entry, instruction: Instruction | None) -> Entry:
    day, amount = business_date(entry.at), entry.amount
    if instruction is None:
        return Entry(
            date=day, amount=amount, reference=entry.reference, description=entry.description
        )
    is_return = entry.kind == EntryKind.RETURN
    return Entry(
        date=day,
        amount=amount,
        reference=entry.description if is_return else instruction.bank_reference,
        end_to_end_id=instruction.number,
        counterparty_name=instruction.payee_name,
        counterparty_account=instruction.payee_account,
        description="退汇" if is_return else instruction.purpose,
        reversal=is_return,
    )
