"""The demo's simulated bank. It sees only the two folders, and keeps its own record.

It never reads the portal's database, so reconciling against its statement is a real comparison.
"""

import json
from dataclasses import asdict, dataclass
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

from django.conf import settings

from banking import folders
from banking.rules.answers import Answer, Status
from banking.rules.simulated import write_pain002
from banking.rules.statements import Entry, Statement
from common import clock
from common.money import ZERO
from common.tables.units import YUAN
from common.xml import Node, read_message
from portal.demo.seeding.cast import BY_FILE
from portal.stack.folder import exclusive, write_private

# Either of these in a purpose or remark has the payment rejected, as if its account were closed.
MAGIC_WORDS = ("模拟拒绝", "SIMULATE-REJECT")


@dataclass(frozen=True, kw_only=True)
class Transfer:
    at: str
    account: str
    batch_id: str
    end_to_end_id: str
    amount: str
    payee_name: str
    payee_account: str
    text: str
    reference: str
    refusal: str  # a reason code, or empty if it was paid

    @property
    def moment(self) -> datetime:
        return datetime.fromisoformat(self.at)


def _folder(name: str) -> Path:
    folder = Path(settings.DATA_DIR) / "simulated-bank" / name
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def work() -> None:
    """Settle what the last round accepted, then collect and accept what is new."""
    if not settings.DEMO:
        return
    with exclusive(_folder("record")) as is_ours:
        if not is_ours:
            return
        for path in folders.arrivals(_folder("accepted")):
            _settle(path)
        for path in folders.arrivals(folders.outgoing()):
            path.replace(_folder("collected") / path.name)
        for path in folders.arrivals(_folder("collected")):
            _answer(path, "A", group=Status(code="ACCP"))
            path.replace(_folder("accepted") / path.name)


def _settle(path: Path) -> None:
    record = _folder("record") / f"{path.stem}.json"
    if not record.exists():  # else a crash came between paying and answering
        write_private(record, json.dumps([asdict(each) for each in _pay(path)]))
    statuses = tuple(
        Status(
            code="RJCT" if each.refusal else "ACSC",
            reason_codes=(each.refusal,) if each.refusal else (),
            bank_reference=each.reference,
            batch_id=each.batch_id,
            end_to_end_id=each.end_to_end_id,
            amount=Decimal(each.amount),
        )
        for each in _read(record)
    )
    _answer(path, "S", payments=statuses)
    path.replace(_folder("settled") / path.name)


def _pay(path: Path) -> list[Transfer]:
    message = read_message(path.read_bytes(), "CstmrCdtTrfInitn", "pain.001")
    orders = [(batch, each) for batch in message.all("PmtInf") for each in batch.all("CdtTrfTxInf")]
    now, serial = clock.now(), len(transfers()) + 1
    return [_transfer(*order, now, n) for n, order in enumerate(orders, start=serial)]


def _transfer(batch: Node, order: Node, now: datetime, serial: int) -> Transfer:
    purpose, remark = order.text("RmtInf/Strd/AddtlRmtInf"), order.text("RmtInf/Ustrd")
    refused = any(word in f"{purpose} {remark}".upper() for word in MAGIC_WORDS)
    return Transfer(
        at=now.isoformat(timespec="seconds"),
        account=batch.text("DbtrAcct/Id/Othr/Id"),
        batch_id=batch.text("PmtInfId"),
        end_to_end_id=order.text("PmtId/EndToEndId"),
        amount=order.text("Amt/InstdAmt"),
        payee_name=order.text("Cdtr/Nm"),
        payee_account=order.text("CdtrAcct/Id/Othr/Id"),
        text=purpose,
        reference=f"SIM{now:%Y%m%d}{serial:08d}",
        refusal="AC04" if refused else "",
    )


def _answer(
    path: Path, suffix: str, *, group: Status | None = None, payments: tuple[Status, ...] = ()
) -> None:
    answer = Answer(
        message_id=f"{path.stem}-{suffix}",
        original_message_id=path.stem,
        group=group,
        payments=payments,
    )
    folder, name = folders.incoming(), f"SIMULATED-{answer.message_id}.xml"
    content = write_pain002(answer, created_at=clock.now())
    folders.publish(folders.stage(folder, name, content), folder, name)


def _read(record: Path) -> list[Transfer]:
    return [Transfer(**each) for each in json.loads(record.read_bytes())]


def transfers() -> list[Transfer]:
    found = [each for record in _folder("record").glob("*.json") for each in _read(record)]
    return sorted(found, key=lambda each: each.reference)


def statement(day: date) -> Statement:
    """Of the sample fund's account: its opening balance, less all that this bank has paid."""
    paid = [each for each in transfers() if each.account == BY_FILE.account and not each.refusal]
    earlier = sum((Decimal(each.amount) for each in paid if each.moment.date() < day), ZERO)
    entries = tuple(
        Entry(
            date=day,
            booked_time=each.moment.time(),
            amount=-Decimal(each.amount),
            reference=each.reference,
            end_to_end_id=each.end_to_end_id,
            counterparty_name=each.payee_name,
            counterparty_account=each.payee_account,
            description=each.text,
        )
        for each in paid
        if each.moment.date() == day
    )
    opening = Decimal(BY_FILE.cash) - earlier
    return Statement(
        account=BY_FILE.account,
        currency=YUAN,
        opening=opening,
        closing=opening + sum(entry.amount for entry in entries),
        opening_date=day,
        closing_date=day,
        reference=f"SIMULATED-{day:%Y%m%d}-{len(entries)}",
        entries=entries,
    )
